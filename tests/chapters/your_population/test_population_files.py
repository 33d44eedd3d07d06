"""Each layout of a population gives the people that were written, or a useful refusal."""

import numpy as np
import pytest

from vaxbook_chapters.your_population.inputs.options import Options
from vaxbook_chapters.your_population.inputs.population import read_population
from vaxbook_lib.errors import UserError

PEOPLE = [1_250_500, 3_000_250, 800_000]
BOUNDS = (0, 20, 65)
CLEAN = "age,population\n0-19,1250500\n20-64,3000250\n65+,800000\n"
WIDE = (
    '"Region, subregion, country or area *",Reference date (as of 1 July),age0,age20,age65\n'
    "Côte Verte,2020,1250.5,3000.25,800\n"
)
LONG = (
    "LocID,Location,Variant,Time,AgeGrp,AgeGrpStart,AgeGrpSpan,PopMale,PopFemale,PopTotal\n"
    "1,Utopia,Medium,2020,0-19,0,20,600,650.5,1250.5\n"
    "1,Utopia,Medium,2020,20-64,20,45,1500,1500.25,3000.25\n"
    "1,Utopia,Medium,2020,65+,65,-1,300,500,800\n"
)
SAME = {
    "clean": CLEAN,
    "no header": CLEAN.split("\n", 1)[1],
    "epydemix": CLEAN.replace("age,population", "group_name,value"),
    "name and value": CLEAN.replace("age,population", "name,value"),
    "other language": CLEAN.replace("age,population", "Alter,Einwohner"),
    "socialmixr": '"","lower.age.limit","population"\n"1",0,1250500\n"2",20,3000250\n"3",65,8e+05',
    "bounds alone": "0,1250500\n20,3000250\n65,800000\n",
    "pyramid": "Age,M,F\n0-19,1000000,250500\n20-64,3000000,250\n65+,300000,500000\n",
    "German pyramid": "Alter,M,W\n0-19,1000000,250500\n20-64,3000000,250\n65+,300000,500000\n",
    "census": CLEAN.replace("population", "Number\nTotal population,5050750"),
    "a title with commas": "People by age, both sexes, July\n" + CLEAN + "10 rows\n",
    "a place, not a unit": "Thousand Oaks\n" + CLEAN,
    "a size, not a unit": "A city of five million\n" + CLEAN,
    "another column's unit": CLEAN.replace("\n", ",7\n").replace(",7", ",Income (thousands)", 1),
    "unit in the title": "Unit: thousand persons\nage,n\n0-19,1250.5\n20-64,3000.25\n65+,800\n",
    "sexes and total": "Age,Male,Female,Total\n0-19,1,2,1250500\n20-64,1,2,3000250\n65+,1,2,800000",
    "a row per sex": "sex,age,n\nM,0-19,1e6\nM,20-64,3e6\nM,65+,3e5\nF,0-19,250500\n"
    "F,20-64,250\nF,65+,5e5\n",
    "titles and total": "Census, 2020\n\n" + CLEAN.upper() + "Total,5050750\nSource: made up\n",
    "out of order": "people,band\n800000,65+\n1250500,0 to 19\n3000250,20 to 64\n",
    "thousands commas": 'age,n\n0-19,"1,250,500"\n20-64,"3,000,250"\n65+,"800,000"\n',
    "thousands points": "age;n\n0-19;1.250.500\n20-64;3.000.250\n65+;800.000\n",
    "thousands spaces": "age;n\n0-19;1\u00a0250\u00a0500\n20-64;3 000 250\n65+;800 000\n",
    "stated unit": "age,Population (thousands)\n0-19,1250.5\n20-64,3000.25\n65+,800\n",
    "UN wide": "\ufeff" + WIDE,
    "UN wide, ranges": WIDE.replace("age0,age20,age65", "0-19,20-64,65+"),
    "wide, lower bounds": "town,0,20,65\nYork,1250500,3000250,800000\n",
    "sexes first, and a total": "sex,age,n\nmale,0,1e6\nmale,20,3e6\nmale,65,3e5\n"
    "female,0,250500\nfemale,20,250\nfemale,65,5e5\nTotal,,5050750\n",
    "wide, people": "0-19,20-64,65+,Total\n1250500,3000250,800000,5050750\n",
    "UN long": LONG,
    "UN long, dates": LONG.replace("0-19", "19-Jan"),
    "UN long, decimal commas": LONG.replace(",", ";").replace(".", ","),
    "workbook": {"Notes": [["Made up in", 2020]], "Data": [[0, 1250500], [20, 3000250], [65, 8e5]]},
}


@pytest.mark.parametrize("name", SAME)
def test_layout(save, name):
    read = read_population(save(SAME[name]), Options())
    assert read.bounds == BOUNDS
    np.testing.assert_allclose(read.people, PEOPLE, rtol=1e-14)


@pytest.mark.parametrize(("size", "end"), [(18, (80, 84)), (85, (83, 84)), (101, (99, 100))])
def test_group_index_is_an_age_only_for_single_years(save, size, end):
    text = "".join(f"{i:.16f},{500 + i:.16f}\n" for i in range(size))
    read = read_population(save(text), Options())
    assert read.bounds[-2:] == end
    assert list(read.people) == list(range(500, 500 + size))


def test_un_workbook(save):
    names = ["Index", "Variant", "Region, subregion, country or area *", "Notes", "Country code"]
    rows = [
        ["United Nations"],
        ["File POP/7-1: Total population by age group, 1950-2020 (thousands)"],
        [*[None] * 6, "Total population, both sexes combined"],
        [*names, "Reference date (as of 1 July)", "0-19", "20-64", "65+"],
        [1, "Estimates", "WORLD", None, 900, 2020, 9, 9, 9],
        [2, "Estimates", "Regions", "a", 1803, 2020, "...", "...", "..."],
        [3, "Estimates", "  Utopia", 7, 4, 2015, 1, 1, 1],
        [4, "Estimates", "  Utopia", 7, 4, 2020, 1250.5, 3000.25, 800],
    ]
    path = save({"ESTIMATES": rows, "MEDIUM VARIANT": rows[:5]})
    options = Options(country="Utopia", year=2020, population_sheet="estimates")
    np.testing.assert_allclose(read_population(path, options).people, PEOPLE)


MANY = LONG + "".join(
    LONG.split("\n", 1)[1].replace(old, new).replace(",800\n", ",1\n")
    for old, new in [("Utopia", "Erewhon"), ("2020", "2025"), ("Medium", "High")]
)
AMBIGUOUS = "age\tn\n0-19\t1,250\n20-64\t3,000\n65+\t800\n"
UNKNOWN_SEXES = SAME["pyramid"].replace("M,F", "Me,Ke")
YEARS = "age,2015,2020\n0-19,1,1250500\n20-64,2,3000250\n65+,3,800000\n"
UNSETTLED = [
    (UNKNOWN_SEXES, "Set population_column to one of 'Me', 'Ke'", {}),
    ("0-49,50-99,100+\n3000000.5,2000000.5,900.5\n", "may be people or thousands", {}),
    (YEARS, "Set year to one of '2020', '2015'", {}),
    (MANY, "Set population_country to one of 'Utopia', 'Erewhon'", {}),
    (MANY, "'Utopa'. Set population_country to one of 'Utopia'", {"country": "Utopa"}),
    (MANY, "Set year to one of '2020', '2025'", {"country": "utopia"}),
    (MANY, "Set variant to one of 'Medium', 'High'", {"country": "utopia", "year": 2020}),
    (WIDE, "no rows for '1990'", {"year": 1990}),
    (CLEAN.replace("3000250", "-5"), "row 3, column 2: -5 is negative", {}),
    (CLEAN.replace("1250500", ""), "row 2, column 2: the value is missing", {}),
    (CLEAN.replace("800000", ""), "row 4, column 2: the value is missing", {}),
    (CLEAN.replace("800000", "800,000"), "row 4, column 3: a number beyond", {}),
    (CLEAN.replace("20-64", "Oct-14"), "row 3, column 1: .* date. Set population_bands", {}),
    (CLEAN.replace("20-64,3000250\n", ""), "leaves a gap", {}),
    (CLEAN + "65+,5\n", "row 5, column 1: .* overlaps", {}),
    (CLEAN.replace("population", "male"), "Set population_column", {}),
    (WIDE.replace("age20", "age 2O"), "row 1, column 4: .* is not an age band", {}),
    (WIDE.replace("age65", "elderly"), "row 1, column 5: .* is not an age band", {}),
    ("".join(f"{age},9\n" for age in range(90) if age != 40), "'41' leaves a gap", {}),
    ("age,a,b\n0,1,2\n20,3,4\n", "Set population_column to one of 'a', 'b'", {}),
    ("0,10\n1,20\n2,40\n", "bands are unknown. Set population_bands", {}),
    ("age,n\n0,0.25\n20,0.6\n65,0.15\n", "like shares.*total_people", {}),
    ("age,n\n0,1250.5\n20,3000.25\n65,800\n", "Set population_units", {}),
    (AMBIGUOUS, "row 2, column 2: 1,250 may have .* decimal_mark", {}),
    (LONG.replace(",800\n", ",800000000\n"), "more than are alive", {}),
    ("".join(f"{i}.0,\n" for i in range(18)), "one column, of ages or group numbers", {}),
    ("age,n\n0,0\n20,0\n", "every count is zero", {}),
]


@pytest.mark.parametrize(("text", "message", "options"), UNSETTLED, ids=[c[1] for c in UNSETTLED])
def test_refusal(save, text, message, options):
    with pytest.raises(UserError, match=message):
        read_population(save(text), Options(**options))


@pytest.mark.parametrize(
    ("text", "options", "people"),
    [
        (MANY, {"country": "UTOPIA", "year": 2020, "variant": "medium"}, PEOPLE),
        (WIDE + "World,2020,9,9,9\n", {"country": "x", "population_country": "cote verte"}, PEOPLE),
        (LONG, {"population_column": "popmale"}, [600_000, 1_500_000, 300_000]),
        (UNKNOWN_SEXES, {"population_column": "Me+3"}, PEOPLE),
        (YEARS, {"year": 2020}, PEOPLE),
        (LONG, {"population_units": "people"}, [1250.5, 3000.25, 800]),
        (AMBIGUOUS, {"decimal_mark": "point"}, [1250, 3000, 800]),
        (CLEAN.replace("20-64", "Oct-14"), {"population_bands": BOUNDS}, PEOPLE),
        (",Residents\na,1250500\nb,3000250\nc,800000\n", {"population_bands": BOUNDS}, PEOPLE),
        ("people\n1250500\n3000250\n800000\n", {"age_bands": BOUNDS}, PEOPLE),
        ("age,n\n0,25%\n20,60%\n65,15%\n", {"total_people": 1000}, [250, 600, 150]),
    ],
)
def test_parameters_settle_what_was_refused(save, text, options, people):
    read = read_population(save(text), Options(**options))
    assert read.bounds == BOUNDS
    np.testing.assert_allclose(read.people, people)


@pytest.mark.parametrize(
    "text", ["1,2\n300,600", "0,50\n300,600", "year,1,2,All\n2020,300,600,900"]
)
def test_two_groups_side_by_side(save, text):
    assert list(read_population(save(text), Options(population_bands=[0, 50])).people) == [300, 600]


@pytest.mark.parametrize(
    "text", ["0,50\n100,120", "49,99\n300,600", "Census,2020\nyoung,old\n300,600"]
)
def test_two_rows_that_may_run_either_way_are_refused(save, text):
    with pytest.raises(UserError, match=r"may be a count\. Label the two groups"):
        read_population(save(text), Options(population_bands=[0, 50]))
