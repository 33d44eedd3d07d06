"""Tables as statistics offices lay them out give the right people, at once or as a message advises.

The files in `files/` and the tables here are invented. Real ones are read from $VAXBOOK_DATA.
"""

import ast
import os
import re
import shlex
from dataclasses import fields
from itertools import pairwise, product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vaxbook_chapters.your_population import inputs
from vaxbook_chapters.your_population.inputs import _selection
from vaxbook_chapters.your_population.inputs.contacts import read_contacts
from vaxbook_chapters.your_population.inputs.loading import load_community
from vaxbook_chapters.your_population.inputs.options import Options
from vaxbook_chapters.your_population.inputs.population import read_population
from vaxbook_lib import parameters
from vaxbook_lib.errors import UserError

FILES = Path(__file__).parent / "files"
PEOPLE = [200_000, 500_000, 200_000]
MATRIX = np.array([[8, 5, 0.5], [2, 9, 1], [0.5, 2.5, 2]])


def advised(reader, path, **options):
    """Read a file; if that is refused, read it again with the words that the message offers."""
    try:
        return reader(str(path), Options(**options))
    except UserError as error:
        if "For example, add: " not in str(error):
            raise
        words = shlex.split(str(error).rpartition("For example, add: ")[2])
    assert set(words[::3]) == {"-p"}
    for name, value in zip(words[1::3], words[2::3], strict=True):
        options[name] = int(value) if name == "year" else value
    return reader(str(path), Options(**options))


def community(contacts="c_ok", population="p_ok", **options):
    paths = (str(FILES / f"{name}.csv") for name in (contacts, population))
    return load_community(*paths, Options(**options))


@pytest.mark.parametrize(
    ("name", "options", "total"),
    [
        ("p_01_total_in_german", {}, 900_000),
        ("p_01_total_in_german", {"population_bands": [0, 20, 65]}, 900_000),
        ("p_02_total_without_label", {}, 900_000),
        ("p_04_sex_codes", {}, 900_000),
        ("p_04_sex_codes", {"population_where": "sex=1+2"}, 900_000),
        ("p_04_sex_codes", {"population_where": "SEX=1"}, 442_000),
        ("p_05_statcan_shape", {"year": 2025}, 900_000),
        ("p_05_statcan_shape", {"population_column": "2"}, 890_000),
        ("p_06_owid_shape", {"country": "Erewhon"}, 900_000),
        ("p_07_long_with_other_names", {"year": 2019}, 1_000_000),
        ("p_08_undata_shape", {}, 20_000),
        ("p_08_undata_shape", {"country": "Erewhon"}, 20_000),
        ("p_09_regions_by_code", {"country": "E1"}, 700_000),
        ("p_09_regions_by_code", {"population_where": "code=E1+W1"}, 900_000),
        ("p_12_region_and_country", {"country": "Erewhon (Fed. States of)"}, 900_000),
    ],
)
def test_population_file(name, options, total):
    read = read_population(str(FILES / f"{name}.csv"), Options(**options))
    assert read.people.sum() == total
    assert "Warning" not in read.notes


@pytest.mark.parametrize("name", ["p_01_total_in_german", "p_02_total_without_label"])
def test_a_bound_for_the_total_is_refused(name):
    with pytest.raises(UserError, match="3 age groups, but population_bands has 4"):
        community(population=name, population_bands=[0, 20, 65, 100])


def test_what_was_skipped_is_reported():
    skipped = community(population="p_05_statcan_shape", year=2025).notes["Population"]["Skipped"]
    assert all(text in skipped for text in ("All ages", "Median age", "Footnotes"))


def test_a_second_place_of_the_name_is_mentioned():
    notes = community(population="p_12_region_and_country", country="Erewhon").notes
    assert "'Erewhon (Fed. States of)' also matches" in notes["Together"]["Warning"]


def test_words_on_the_axes_turn_the_matrix_once():
    for orientation in ("auto", "columns"):
        turned = community("c_03_participant_in_columns", "p_03", orientation=orientation)
        assert turned.contacts[0, 1] == 2.9


def test_orientation_overrules_the_words_on_the_axes():
    kept = community("c_03_participant_in_columns", "p_03", orientation="rows")
    assert kept.contacts[0, 1] == 1.5
    assert "The columns are headed" in kept.notes["Together"]["Warning"]


def test_the_released_default_of_orientation_needs_no_file():
    town = load_community("", "", Options())
    assert load_community("", "", Options(orientation="rows")).notes == town.notes


def test_rates_per_pair():
    assert community("c_10_per_pair", contact_units="per_pair").contacts == pytest.approx(MATRIX)
    assert "per_pair" in community("c_10_per_pair").notes["Together"]["Warning"]


def test_a_band_that_was_not_surveyed():
    with pytest.raises(UserError, match=r"row 2.*not surveyed"):
        community("c_11_children_not_surveyed")
    assert (
        "0 to 19 have no contacts" in community("c_11_filled_as_told").notes["Together"]["Warning"]
    )


def test_stacked_squares_are_added_as_advised():
    read = advised(read_contacts, FILES / "c_13_stacked_squares.csv", country="AA")
    assert read.matrix == pytest.approx(MATRIX)


def long(header, row, labels, *dimensions, counts=PEOPLE):
    """A row for each age and each name of every dimension, whose factors scale the counts."""
    lines = [header]
    for *picked, (label, count) in product(
        *map(dict.items, dimensions), zip(labels, counts, strict=True)
    ):
        people = round(count * np.prod([factor for _, factor in picked]))
        lines.append(row.format(*(name for name, _ in picked), age=label, n=people))
    return "\n".join(lines) + "\n"


AGES = ["0-19", "20-64", "65+"]
TOTALLED = [900_000, *PEOPLE]
OFFICES = {
    "packed columns and flags": long(
        "freq,unit,age,sex,geo\\TIME_PERIOD\t2019 \t2020 ",
        "A,NR,{age},{0},{1}\t: \t{n} p",
        ["TOTAL", "Y_LT20", "Y20-64", "Y_GE65", "UNK"],
        {"F": 0.6, "M": 0.4, "T": 1},
        {"AT": 0.5, "DE": 1},
        counts=[*TOTALLED, 0],
    ),
    "codes beside labels": long(
        "ITTER107,Territorio,SEXISTAT1,Sesso,ETA1,Età,STATCIV2,Stato civile,TIME,Value,Flags",
        "IT,Italia,{0},{age},{1},2020,{n},",
        ["TOTAL,totale", "Y_UN19,fino a 19 anni", "Y20-64,20-64 anni", "Y_GE65,65 anni e più"],
        {"1,maschi": 0.5, "2,femmine": 0.5, "9,totale": 1},
        {"1,nubile/celibe": 0.3, "2,coniugata/o": 0.7, "99,totale": 1},
        counts=TOTALLED,
    ),
    "dates in words": long(
        "Grupo quinquenal de edad;Sexo;Periodo;Total",
        "{age};{0};{1};{n}",
        ["Todas las edades", "De 0 a 19 años", "De 20 a 64 años", "65 y más años"],
        {"Ambos sexos": 1, "Hombres": 0.49, "Mujeres": 0.51},
        {"1 de julio de 2020": 1, "1 de enero de 2020": 0.99},
        counts=TOTALLED,
    ),
    "sexes without a total": long(
        '"region","ålder","kön","2020"',
        '"00 Riket","{age} år","{0}",{n}',
        AGES,
        {"män": 0.3, "kvinnor": 0.7},
    ),
    "sex codes without a total": long(
        "SEXE;AGED;NB", "{0};{age};{n}", [0, 20, 65], {1: 0.48, 2: 0.52}
    ),
    "two rows of headings": ";31.12.2019;;;31.12.2020;;\n;"
    "männlich;weiblich;Insgesamt;männlich;weiblich;Insgesamt\n"
    "unter 20 Jahre;1;2;3;90000;110000;200000\n20 bis unter 65 Jahre;1;2;3;250000;250000;500000\n"
    "65 Jahre und mehr;1;2;3;80000;120000;200000\nInsgesamt;3;6;9;420000;480000;900000\n",
    "year of birth": "Année de naissance;Âge révolu;Nombre d'hommes;Nombre de femmes;Ensemble\n"
    "2019;0;90 000;110 000;200 000\n1999;20;250 000;250 000;500 000\n"
    "1954 ou avant;65 ou plus;80 000;120 000;200 000\nTotal;;420 000;480 000;900 000\n",
    "Japanese": long(
        "男女別,年齢,人口（千人）",
        "{0},{age},{n}",
        ["総数", "0～19歳", "20～64歳", "65歳以上", "（再掲）15歳未満"],
        {"男女計": 1, "男": 0.5, "女": 0.5},
        counts=[900, 200, 500, 200, 150],
    ),
    "states": long(
        "SUMLEV,REGION,STATE,NAME,SEX,AGE,ESTBASE2010_CIV,POPEST2020_CIV",
        "40,{0},{1},{age},7,{n}",
        [999, 0, 20, 65],
        {"2,39,Ohio": 1, "3,48,Texas": 0.5},
        {0: 1, 1: 0.4, 2: 0.6},
        counts=TOTALLED,
    ),
    "percentages and margins": "Label (Grouping),X!!Total!!Estimate,"
    "X!!Total!!Margin of Error,X!!Percent!!Estimate,X!!Male!!Estimate,X!!Female!!Estimate\n"
    + long(
        "AGE,,,,,",
        '   {age},"{n:,}",±5,2.5%,(X),(X)',
        [
            "Total population",
            "Under 20 years",
            "20 to 64 years",
            "65 years and over",
            "16 years and over",
            "65 years and over",
            "Sex ratio (males per 100 females)",
        ],
        counts=[*TOTALLED, 750_000, 200_000, 97],
    ),
    "a code for each series": long(
        "REF_DATE,GEO,Gender,Age group,UOM,SCALAR_FACTOR,VECTOR,VALUE,STATUS",
        "{0},Canada,{1},{age},Persons,units,v{n},{n},",
        ["All ages", "0 to 19 years", "20 to 64 years", "65 years and older", "Median age"],
        {2019: 0.9, 2020: 1},
        {"Total - gender": 1, "Men+": 0.45, "Women+": 0.55},
        counts=[*TOTALLED, 41],
    ),
    "sexes in the labels": long(
        "Country Name,Country Code,Series Name,2019 [YR2019],2020 [YR2020]",
        '{0},"Population ages {age}, {1}",..,{n}',
        ["00-19", "20-64", "65 and above"],
        {"Erewhon,ERE": 1, "Lilliput,LIL": 0.1},
        {"female": 0.6, "male": 0.4},
    ),
    "wide, by area": "Mid-2020\nCode,Name,Geography,All ages,Aged 0-19,Aged 20-64,Aged 65+\n"
    "K1,EREWHON,Country,900000,200000,500000,200000\nE1,NORTH,Region,9,2,5,2\n",
    "wide, sexes side by side": ",Males,,,Females,,\nArea,0-19,20-64,65+,0-19,20-64,65+\n"
    "Erewhon,100000,250000,100000,100000,250000,100000\n",
    "wide, a row per sex": "Sex,0-19,20-64,65+,Summa\nM,1e5,2e5,1e5,4e5\nF,1e5,3e5,1e5,5e5\n",
    "unknown words": "Umri;Watu\nchini ya 20;200000\nmiaka 20 hadi 64;500000\n"
    "65 na zaidi;200000\nJumla;900000\n",
    "unknown total column": "Umri,Mjini,Vijijini,Jumla\n0-19,5e4,15e4,2e5\n"
    "20-64,2e5,3e5,5e5\n65+,1e5,1e5,2e5\n",
    "subtotals": long(
        "age,n",
        "{age},{n}",
        ["0-19", "20-64", "Not retired", "65+", "20+", "0-64"],
        counts=[2e5, 5e5, 7e5, 2e5, 7e5, 7e5],
    ),
    "shared ends and a subtotal": long(
        "Leeftijd;Aantal",
        "{age};{n}",
        ["0 tot 20 jaar", "20 tot 65 jaar", "65 jaar of ouder", "0 tot 65 jaar"],
        counts=[*PEOPLE, 7e5],
    ),
    "a total among lower bounds": long("age,n", "{age},{n}", ["Jumla", 0, 20, 65], counts=TOTALLED),
    "merged cells": "Sex,Age,Count\nMales,0-19,1e5\n,20-64,2e5\n,65+,1e5\n"
    "Females,0-19,1e5\n,20-64,3e5\n,65+,1e5\n",
    "sections": "Age,Count\nMales\n0-19,1e5\n20-64,2e5\n65+,1e5\n"
    "Females\n0-19,1e5\n20-64,3e5\n65+,1e5\n",
    "sections that hold their totals": "Age,Count\nBoth sexes,9e5\n0-19,2e5\n20-64,5e5\n65+,2e5\n"
    "Male,4e5\n0-19,1e5\n20-64,2e5\n65+,1e5\nFemale,5e5\n0-19,1e5\n20-64,3e5\n65+,1e5\n",
    "a multiplier": long(
        "AGE,OBS_VALUE,UNIT_MULT",
        "{age},{n},3",
        ["Y0T19", "Y20T64", "Y_GE65"],
        counts=[200, 500, 200],
    ),
    "a row of units": long(
        "SEX,AGE,N\ncode,years,thousands",
        "{0},{age},{n}",
        AGES,
        {1: 0.5, 2: 0.5},
        counts=[200, 500, 200],
    ),
    "a third gender": long("sex,age,n", "{0},{age},{n}", AGES, {"F": 0.5, "M": 0.49, "X": 0.01}),
    "merged ages": "People by age and sex\n,,,2020\nRiket,0-19 år,män,1e5\n,,kvinnor,1e5\n"
    ",20-64 år,män,2e5\n,,kvinnor,3e5\n,65+ år,män,1e5\n,,kvinnor,1e5\n",
    "wide, merged places": "Region,Sex,0-19,20-64,65+\nOslo,Men,1e5,2e5,1e5\n,Women,1e5,3e5,1e5\n"
    "Bergen,Men,1,2,1\n,Women,1,3,1\n",
    "sections that open with a total": "Edad,2020\nAmbos sexos\nTotal,9e5\n0-19,2e5\n20-64,5e5\n"
    "65+,2e5\nHombres\nTotal,4e5\n0-19,1e5\n20-64,2e5\n65+,1e5\n",
    "marital status with no total": long(
        "civilstånd,ålder,2020", "{0},{age},{n}", AGES, {"ogifta": 0.5, "gifta": 0.4, "skilda": 0.1}
    ),
    "sexes under a total": ";Deutsche;;Insgesamt;\n;männlich;weiblich;männlich;weiblich\n"
    "0-19;9;9;1e5;1e5\n20-64;9;9;2e5;3e5\n65+;9;9;1e5;1e5\n",
    "sexes of a part": "Age,Inhabitants,Men (foreign),Women (foreign)\n"
    + long("", "{age},{n},700,800", AGES),
    "columns with no total": "Age,Urban,Rural\n0-19,15e4,5e4\n20-64,3e5,2e5\n65+,1e5,1e5\n",
    "a total that shows the thousands mark": "Edad;Total\nTodas;1.200.000\nNo consta;300.000\n"
    "0-19;200.000\n20-64;500.000\n65+;200.000\n",
    "up to": long("age,n", "{age},{n}", ["up to 19", "20 to 64", "65 and up"]),
    "text for the shell": long(
        "district,age,n", "{0},{age},{n}", AGES, {"it's $(a) `b` &;c=d": 1, "e": 0.5}
    ),
    "59 titles": "".join(f"Title line {i}\n" for i in range(59)) + long("age,n", "{age},{n}", AGES),
}


@pytest.mark.parametrize("name", OFFICES)
def test_layout(save, name):
    read = advised(read_population, save(OFFICES[name]))
    assert (read.bounds, list(read.people)) == ((0, 20, 65), PEOPLE)


def test_a_national_code_page_keeps_its_units(save):
    path = save(OFFICES["Japanese"], encoding="cp932")
    assert list(read_population(path, Options()).people) == PEOPLE


def test_single_years_with_an_open_band(save):
    labels = ["Less than 1 year", "1 year", *(f"{age} years" for age in range(2, 100))]
    counts = [10] * 85 + [":"] * 15
    rows = [*zip(labels, counts, strict=True), ("Open-ended age class", 50), ("Total", 900)]
    read = read_population(save({"Data": [("AGE (Labels)", 2020), *rows]}), Options())
    assert (read.bounds[-1], read.people.sum()) == (85, 900)


@pytest.mark.parametrize("counts", [(200, 400, 200), (400, 200, 200), (200, 200, 400), (9, 9, 9)])
@pytest.mark.parametrize("labels", [AGES, [0, 20, 65], ["young", "adult", "old"]])
def test_a_band_that_equals_the_others_is_kept(save, labels, counts):
    path = save(long("age,n", "{age},{n}", labels, counts=counts))
    assert tuple(read_population(path, Options(age_bands=[0, 20, 65])).people) == counts


@pytest.mark.parametrize(("label", "rounding"), [(91, 0), ("Jumla", 30)])
def test_a_total_after_single_years(save, label, rounding):
    text = long("age,n", "{age},{n}", [*range(91), label], counts=[100] * 91 + [9100 + rounding])
    assert read_population(save(text), Options()).people.sum() == 9100


@pytest.mark.parametrize(
    ("labels", "counts"),
    [
        (["vijana", "wazee", "Jumla"], [300, 600, 900]),
        (["young", "old", "Jumla"], [300, 600, 901]),
        (["a", "b", "c", "d"], [700, 100, 200, 400]),
        ([0, 20, 65, 100], [100, 200, 300, 600]),
    ],
)
def test_a_group_that_may_be_a_total_is_neither_counted_nor_dropped(save, labels, counts):
    bounds = [0, 20, 65, 100][: len(labels)]
    path = save(long("age,n", "{age},{n}", labels, counts=counts))
    for stated in ([], bounds, bounds[:-1]):
        with pytest.raises(UserError, match="If it is their total, label it Total"):
            read_population(path, Options(population_bands=stated))
    renamed = ["Total" if n == max(counts) else a for a, n in zip(labels, counts, strict=True)]
    path = save(long("age,n", "{age},{n}", renamed, counts=counts))
    people = read_population(path, Options(population_bands=bounds[:-1])).people
    assert people.sum() == sum(counts) - max(counts)


def test_a_stage_of_life_is_no_total(save):
    path = save("age,n\nkids,100\nteens,200\nadults,300\nelderly,600\n")
    assert read_population(path, Options(population_bands=[0, 10, 20, 65])).people.sum() == 1200


def test_advice_that_picks_one_part_says_so(save):
    path = save(long("status,age,n", "{0},{age},{n}", AGES, {"A": 0.7, "B": 0.3}))
    with pytest.raises(UserError, match=r"'A' may be only one part.*use \+"):
        read_population(path, Options())
    assert list(read_population(path, Options(population_where="status=A+B")).people) == PEOPLE


@pytest.mark.parametrize(
    "text",
    [
        long("code,district,age,n", "{0},{age},{n}", AGES, {"E1,York": 1, "E2,Leeds": 2}),
        "Region,Sex,0-19,20-64,65+\nAll,All,9e5,9e5,9e5\nYork,M,1e5,2e5,1e5\n,F,1e5,3e5,1e5\n",
        "age,Leeds,York\n0-19,4e5,2e5\n20-64,9e5,5e5\n65+,4e5,2e5\n",
    ],
)
def test_a_place_is_found_wherever_it_is_named(save, text):
    assert list(read_population(save(text), Options(country="York")).people) == PEOPLE


def test_a_count_that_looks_like_a_year_is_no_heading(save):
    labels, counts = ["0 bis 1 J.", "2 bis 87 J.", "88 u. mehr"], [2000, 2000, 1000]
    path = save(long("country,age,n", "Here,{age},{n}", labels, counts=counts))
    assert list(read_population(path, Options()).people) == counts


def test_ages_that_stop_early_are_pointed_out(save):
    notes = read_population(save("age,n\n0-19,200\n20-39,300\n"), Options()).notes
    assert "The ages end at '20-39'" in notes["Warning"]


def test_the_oldest_are_not_taken_for_a_total(save):
    labels = ["0-19", "20-39", "40-64", "elderly"]
    with pytest.raises(UserError, match="'elderly' is not an age band"):
        read_population(save(long("age,n", "{age},{n}", labels, counts=[2, 2, 2, 6])), Options())


def test_the_contacts_of_two_sexes_are_not_added(save):
    rows = [f"{sex},{i},{j},2.5" for sex, i, j in product("MF", AGES, AGES)]
    with pytest.raises(UserError, match="contacts_where sex=M"):
        read_contacts(save("\n".join(["sex,age_from,age_to,contacts", *rows])), Options())


def test_parts_that_miss_their_total_are_pointed_out(save):
    path = save(long("age,n", "{age},{n}", ["Total", *AGES], counts=[2e6, *PEOPLE]))
    assert "add up to 900,000" in read_population(path, Options()).notes["Warning"]


def test_age_column_and_misspelt_choices(save):
    path = save("age,umri,n\n7,0,200000\n8,20,500000\n9,65,200000\n")
    assert read_population(path, Options(age_column="umri")).bounds == (0, 20, 65)
    for where, message in {"x=1": "no column 'x'", "n=3": "no rows for '3'", "n": "like"}.items():
        with pytest.raises(UserError, match=message):
            read_population(path, Options(population_where=where))


def test_a_table_too_long_to_hold_is_never_read_in_part(save, monkeypatch):
    monkeypatch.setattr(_selection, "MOST_ROWS", 9)
    path = save(long("town,age,n", "{0},{age},{n}", AGES, {"a": 1} | dict.fromkeys("bcde", 0.5)))
    assert list(advised(read_population, path).people) == PEOPLE
    with pytest.raises(UserError, match="too many rows"):
        read_population(path, Options())


@settings(derandomize=True, max_examples=120, deadline=None)
@given(st.data())
def test_a_dressed_table_gives_the_clean_numbers_or_a_refusal(tmp_path_factory, data):
    def any_of(*values):
        return data.draw(st.sampled_from(values))

    bounds = [0, *sorted(data.draw(st.sets(st.integers(2, 90), min_size=2, max_size=6)))]
    counts = [1000 * any_of(1, 2, 3, 4, 37) for _ in bounds]
    closed, last = any_of(
        ("{}-{}", "{}+"), ("{} bis {} J.", "{} u. mehr"), ("{} hadi {}", "{} zaidi")
    )
    labels = [closed.format(a, b - 1) for a, b in pairwise(bounds)]
    rows = list(zip([*labels, last.format(bounds[-1])], counts, strict=True))
    extras = [
        (any_of("Total", "Jumla", "", "999"), sum(counts)),
        (any_of(closed.format(0, bounds[2] - 1), "Vijana"), sum(counts[:2])),
        (last.format(bounds[1]), sum(counts[1:])),
        ("Median age", 40),
    ]
    for extra in data.draw(st.lists(st.sampled_from(extras), unique=True)):
        rows.insert(data.draw(st.integers(0, len(rows))), extra)
    sexes = any_of(
        {"T": 1},
        {"M": 0.5, "F": 0.5},
        {0: 1, 1: 0.4, 2: 0.6},
        {"Male": 0.3, "Female": 0.7, "All": 1},
    )
    places = any_of({"Here": 1}, {"There": 2, "Here": 1}, {"Here": 1, "There": 1, "Total": 2})
    header = f"{any_of('country', 'eneo')};{any_of('sex', 'jinsia')};{any_of('age', 'umri')};n"
    text = long(
        header,
        "{0};{1};{age};{n}",
        [r[0] for r in rows],
        places,
        sexes,
        counts=[r[1] for r in rows],
    )
    path = tmp_path_factory.getbasetemp() / "dressed.csv"
    path.write_text(
        any_of("", "Census;2020\n\n") + text + any_of("", "Notes\n1;Made up for a test.\n")
    )
    try:
        read = read_population(str(path), Options(country="Here"))
    except UserError:
        assert "jinsia" in header or "hadi" in closed  # only unknown words excuse a refusal
    else:
        assert (list(read.bounds), list(read.people)) == (bounds, counts)


def test_every_parameter_in_a_message_exists():
    known = {field.name for field in fields(Options)} | set(parameters.declared("your_population"))
    trees = [ast.parse(file.read_bytes()) for file in Path(inputs.__file__).parent.glob("*.py")]
    nodes = [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Constant)]
    texts = "|".join(node.value for node in nodes if isinstance(node.value, str))
    named = re.findall(r"\b(?:[Ss]et|see) ([a-z_]+)", texts) + re.findall(
        r" ([a-z]+_[a-z_]+)", texts
    )
    not_parameters = {"of", "per_person", "per_pair", "age_cotactee", "mean_number_of_contacts"}
    assert len(set(named)) > 12 and set(named) - not_parameters <= known


SAMPLES = Path(os.environ.get("VAXBOOK_DATA", "")) / "office_samples"
needs_samples = pytest.mark.skipif(not SAMPLES.is_dir(), reason="no $VAXBOOK_DATA/office_samples")


@needs_samples
@pytest.mark.parametrize(
    ("name", "options", "total"),
    [
        (
            "abs_population_data",
            {"population_where": "REGION=Victoria;TIME_PERIOD=2021-Q2"},
            6_649_066,
        ),
        ("china_undata", {}, 1_332_810_869),
        ("destatis_12411-0005", {"year": 2021}, 83_237_124),
        ("owid_population-by-age-group", {"country": "Austria", "year": 2020}, 8_920_015),
        ("statcan_1710000501-eng", {"year": 2025}, 41_651_653),
        ("uk_by_ctry", {"country": "E92000001"}, 55_977_178),
        ("us_nc-est2019-agesex-res", {"year": 2019}, 328_239_523),
    ],
)
def test_published_population(name, options, total):
    read = read_population(str(SAMPLES / f"p_{name}.csv"), Options(**options))
    assert read.people.sum() == total and "Warning" not in read.notes
    assert advised(read_population, SAMPLES / f"p_{name}.csv").people.sum() > 1e6


@needs_samples
def test_published_contacts():
    finland = read_contacts(str(SAMPLES / "c_reina_fin.csv"), Options()).matrix
    assert finland[0, 1] == 1.09 and finland[1].sum() == pytest.approx(13.6, abs=0.05)
    comix = str(SAMPLES / "c_comix_20200327.xlsx")
    imputed = read_contacts(comix, Options(sheet="All_contacts_imputed")).matrix
    assert (imputed[0, 1], imputed[1, 0]) == pytest.approx((0.4026, 0.1425), abs=1e-4)
    with pytest.raises(UserError, match="not surveyed"):
        read_contacts(comix, Options(sheet="All_contacts"))
    options = Options(country="Belgium", contact_units="per_pair", split_bands=True)
    belgium = load_community(str(SAMPLES / "c_belgium_cc15.csv"), "", options)
    daily = np.average(belgium.contacts.sum(axis=1), weights=belgium.people)
    assert daily == pytest.approx(7.4, abs=0.2)


@pytest.mark.parametrize(
    "text",
    [
        "Age,Total,Age,Total\n0-19,200,40-64,300\n20-39,250,65+,150\n",
        "Alter;Männer;Frauen;;Alter;Männer;Frauen\n0;11;12;;3;13;14\n1;21;22;;4;23;24\n2;31;32\n",
        "0 to 19,200,40 to 64,300\n20 to 39,250,65 and over,150\n",
    ],
)
def test_a_table_folded_into_two_halves_is_not_read_as_one_of_them(save, text):
    with pytest.raises(UserError, match="ages are in two columns"):
        advised(read_population, save(text))
