"""Each layout of a contact matrix gives the numbers that were written, or a useful refusal."""

import datetime
import gzip
import itertools
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vaxbook_chapters.your_population.inputs import grid
from vaxbook_chapters.your_population.inputs.bands import PREM, band_labels
from vaxbook_chapters.your_population.inputs.cells import band
from vaxbook_chapters.your_population.inputs.contacts import read_contacts
from vaxbook_chapters.your_population.inputs.options import Options
from vaxbook_lib.errors import UserError

MATRIX = np.array([[7.5, 4.25, 0.5], [2.125, 9, 0], [0.75, 3, 1.5]])
BOUNDS = (0, 20, 65)
LABELS = ["0-19", "20-64", "65+"]
BARE = "7.5,4.25,0.5\n2.125,9,0\n0.75,3,1.5\n"


def square(header=None, side=None, matrix=MATRIX):
    rows = [",".join(f"{value:g}" for value in row) for row in matrix]
    rows = [f"{label},{row}" for label, row in zip(side, rows, strict=True)] if side else rows
    return "\n".join([header, *rows] if header else rows) + "\n"


def labelled(labels, corner="", matrix=MATRIX):
    return square(",".join([corner, *labels]), labels, matrix)


def long(layers):
    labels = ["0 to 19", "20 to 64", "65+"]
    lines = ["iso3c,setting,location_contact,age_contactor,age_cotactee,mean_number_of_contacts"]
    for key, factor in layers.items():
        for j, i in itertools.product(range(3), repeat=2):
            lines.append(f"{key},{labels[i]},{labels[j]},{factor * MATRIX[i, j]}")
    return "\n".join(lines)


def distinct(size):
    return 1 + np.arange(size * size).reshape(size, size) / 8


CLEAN = labelled(LABELS)
SAME = {
    "labelled": CLEAN,
    "named corner": labelled(LABELS, "Age group"),
    "socialmixr": labelled(['"[0,20)"', '"[20,65)"', '"65+"'], '""'),
    "infinite bound": labelled(['"[0,20)"', '"[20,65)"', '"[65,Inf)"'], '"age.group"'),
    "finite bound": labelled(['"[0,20)"', '"[20,65)"', '"[65,120)"']),
    "unquoted intervals": labelled(["[0,20)", "[20,65)", "[65,Inf)"]),
    "header alone": square('"[0,20)","[20,65)","65+"'),
    "numeric header alone": square("0,20,65"),
    "side alone": square(side=LABELS),
    "lower bounds": labelled(["0", "20", "65"]),
    "lower bounds, named corner": labelled(["0", "20", "65+"], "age"),
    "no corner": square(",".join(LABELS), LABELS),
    "write.table": square(",".join(LABELS), LABELS).replace(",", " "),
    "row numbers": square('"",' + ",".join(LABELS), ['"1"', '"2"', '"3"']),
    "row numbers and labels": square(",age," + ",".join(LABELS), ["1,0-19", "2,20-64", "3,65+"]),
    "sample sizes": square("age,n," + ",".join(LABELS), ["0-19,90", "20-64,120", "65+,70"]),
    "column numbers": square(",V1,V2,V3", LABELS),
    "names mended by R": square(",X0.19,X20.64,X65.", LABELS),
    "words": labelled(["Under 20", "20–64 YEARS", "65 and over"]),
    "strictly over": labelled(["<20", "20-64", ">64"]),
    "shared ends": labelled(["0-20", "20-65", "over 65"]),
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "titles": "Contacts, 2020\n# made up\n\n" + CLEAN + ",,,\nSource: none, 2020\n",
    "59 titles": "".join(f"Title line {i}\n" for i in range(59)) + CLEAN,
    "German": labelled(["unter 20", "20 bis unter 65", "65 und älter"]),
    "padded title": "Contacts 2020,,,\n" + CLEAN.replace("\n", ",\r\n\r\n"),
    "remarks": CLEAN.replace("\n", ",checked\n"),
    "margin": "".join(f",{line}\n" for line in CLEAN.splitlines()),
    "totals": labelled([*LABELS, "Total"], matrix=np.pad(MATRIX, (0, 1), constant_values=9)),
    "out of order": labelled(LABELS[::-1], matrix=MATRIX[::-1, ::-1]),
    "columns out of order": square(",65+,20-64,0-19", LABELS, MATRIX[:, ::-1]),
    "R's exponent": labelled(['"[0,20)"', '"[20,65)"', '"[65,1e+03)"']),
    "guarded from dates": labelled([f'="{label}"' for label in LABELS]),
    "names and ages": labelled(["Children (0-19)", "Adults (20-64)", "Seniors (65+)"]),
    "named side": square(",," + ",".join(LABELS), ["Participant,0-19", ",20-64", ",65+"]),
    "melted": "Var1,Var2,Freq\n"
    + "".join(f"{LABELS[i]},{LABELS[j]},{value}\n" for (i, j), value in np.ndenumerate(MATRIX)),
    "long": long({"AAA,overall,all": 1, "AAA,overall,home": 0.5, "AAA,urban,all": 2}),
    "long, one setting": long({"AAA,rural,all": 1}),
    "long, four locations": long(
        {f"AAA,overall,{place}": 0.25 for place in ("home", "work", "school", "others")}
    ),
}


@pytest.mark.parametrize("name", SAME)
def test_layout(save, name):
    read = read_contacts(save(SAME[name]), Options())
    assert read.bounds == BOUNDS
    np.testing.assert_array_equal(read.matrix, MATRIX)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encoding(save, encoding):
    path = save("Enquête\n" + CLEAN.replace("-", "–"), encoding=encoding)
    np.testing.assert_array_equal(read_contacts(path, Options()).matrix, MATRIX)


@pytest.mark.parametrize(("size", "end"), [(16, (70, 75)), (18, (80, 84)), (85, (83, 84))])
@pytest.mark.parametrize("style", ["bare", "R", "pandas"])
def test_known_sizes_without_labels(save, size, end, style):
    text = {
        "bare": square(matrix=distinct(size)),
        "R": square(",".join(f"X{i + 1}" for i in range(size)), matrix=distinct(size)),
        "pandas": labelled([str(i) for i in range(size)], matrix=distinct(size)),
    }[style]
    read = read_contacts(save(text), Options())
    assert read.bounds[-2:] == end
    assert "assumed" in read.notes["Age bands"] or (style, size) == ("pandas", 85)
    np.testing.assert_array_equal(read.matrix, distinct(size))


def test_workbook_sheets(save):
    header = [f"X{i + 1}" for i in range(16)]
    sheets = {
        "Guinea-Bissau": [header, *distinct(16).tolist()],
        "Lao People's Democratic Republi": (2 * distinct(16)).tolist(),
        "Iran (Islamic Republic of)": (3 * distinct(16)).tolist(),
    }
    path = save(sheets)
    for factor, name in enumerate(["GUINEA BISSAU", "Lao People's Democratic Republic", "iran"], 1):
        for options in (Options(country=name), Options(sheet=name)):
            read = read_contacts(path, options)
            assert read.bounds == PREM
            np.testing.assert_array_equal(read.matrix, factor * distinct(16))
    for options in (Options(), Options(country="Guinea"), Options(sheet="Guinea")):
        with pytest.raises(UserError, match=r"sheet to .*Guinea-Bissau"):
            read_contacts(path, options)


def test_long_choices(save):
    path = save(long({"AAA,urban,all": 1, "BBB,urban,all": 2, "BBB,rural,home": 4}))
    read = read_contacts(path, Options(country="bbb", setting="Urban"))
    np.testing.assert_array_equal(read.matrix, 2 * MATRIX)
    assert read_contacts(path, Options(country="BBB", setting="rural")).notes["Location"] == "home"
    with pytest.raises(UserError, match="Set setting to one of 'urban', 'rural'"):
        read_contacts(path, Options(country="BBB"))


DATED = labelled(["0-4", "05-Sep", "10+"])
SHARES = labelled(LABELS, matrix=MATRIX / MATRIX.sum(axis=1, keepdims=True))
REFUSED = [
    (CLEAN.replace(",9,", ",-9,"), "row 3, column 3: -9 is negative"),
    (CLEAN.replace(",9,", ",,"), "row 3, column 3: the value is missing"),
    (CLEAN.replace(",9,", ",NA,"), "row 3, column 3: the value is missing"),
    (CLEAN.replace(",9,", ",inf,"), "row 3, column 3: 'inf' is not a number"),
    (CLEAN.replace(",9,", ",1e999,"), "row 3, column 3: 1e999 is too large"),
    (CLEAN.replace(",9,", ",9²,"), "row 3, column 3: .* is not a number"),
    (CLEAN.replace(",9,0", ",9"), "row 3, column 4: the value is missing"),
    (CLEAN.replace(",9,", ",9,5,"), "row 3, column 5: not square"),
    (CLEAN.replace("7.5,4.25,0.5", "NA,NA,NA"), "row 2, column 2: .* not surveyed"),
    (
        "Var1,Var2,Freq\n0-19,0-19,NA\n0-19,20+,NA\n20+,0-19,2\n20+,20+,9\n",
        "row 2, column 3: .* not surveyed",
    ),
    ("".join(f"{age},900\n" for age in range(5, 50, 5)), "Is it the population"),
    (BARE + "1.5,2,1\n", "row 4: not square: 4 rows and 3 columns"),
    (square(matrix=distinct(16)[1:]), "not square: 15 rows and 16 columns"),
    (square(matrix=distinct(17)[:, 1:]), "not square: 17 rows and 16 columns"),
    (square(matrix=distinct(17)[1:]), "not square: 16 rows and 17 columns"),
    (BARE, "bands are unknown. Set contact_bands"),
    (DATED, "row 3, column 1: '05-Sep' is an age label turned into a date. Set contact_bands"),
    (labelled(["0-4", "45421", "10+"]), "turned into a date"),
    (labelled(["young", "=1+1", "<b>old"]), "'young' is not an age band. Set contact_bands"),
    (labelled(["0-19", "25-64", "65+"]), "'25-64' leaves a gap after '0-19'"),
    (labelled(["0-19", "15-64", "65+"]), "'15-64' overlaps '0-19'"),
    (square(",0-17,18-64,65+", LABELS), "column '18-64' does not match row '20-64'"),
    (square("65+,0-19,20-64"), "row 1, column 2: '0-19' is out of order"),
    (SAME["long"].replace("age_cotactee", "x"), "needs the columns"),
    (SHARES, "rows add up to one whole.*daily_contacts.*contact_units"),
    (labelled(LABELS, matrix=MATRIX / MATRIX.sum()), "adds up to one.*contact_units"),
    (labelled(LABELS, matrix=0 * MATRIX), "every entry is zero"),
    (long({"AAA,overall,all": 1, "BBB,overall,all": 1}), "Set country to one of 'AAA', 'BBB'"),
    (long({"AAA,overall,home": 1, "AAA,overall,work": 1}), "Set location to"),
    (SAME["long, one setting"].rsplit("\n", 1)[0], r"row '65\+', column '65\+' .* missing"),
    (SAME["long, one setting"] + "\nAAA,rural,all,65+,65+,2", "row 11: the same ages as row 10"),
    (square(matrix=np.ones((151, 151))), "151 age group.*150"),
    (square(matrix=np.ones((2, 5000))), "limit is 150"),
    ("1.5,2\n" * 5000, "too many rows"),
    ("", "empty"),
    (gzip.compress(CLEAN.encode(), mtime=0), "Unpack it"),
    (b"RDX3\nX\n" + bytes(50), "R data"),
    ("only words\n", "no numbers"),
    (b"\xd0\xcf\x11\xe0" + bytes(100), "not CSV, TSV or xlsx"),
    (b"PK\x03\x04 cut short", "not a readable xlsx"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED, ids=[case[1] for case in REFUSED])
def test_refusal(save, content, message):
    with pytest.raises(UserError, match=message):
        read_contacts(save(content), Options())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("7.5", "", "row 1, column 1: the value is missing"),
        ("7.5", "#REF!", "row 1, column 1: '#REF!' is not a number"),
        ("4.25", "x", "row 1, column 2: 'x' is not a number"),
    ],
)
def test_a_damaged_first_row_is_not_taken_for_labels(save, old, new, message):
    with pytest.raises(UserError, match=message):
        read_contacts(save(BARE.replace(old, new)), Options(contact_bands=BOUNDS))


PARTICIPANTS_ABOVE = [
    ",Age of participant\n" + labelled(LABELS, matrix=MATRIX.T),
    ",Alter der Teilnehmer,,\n" + labelled(LABELS, "Kontakt", MATRIX.T),
    "Participant age\n" + labelled(LABELS, "Contact age", MATRIX.T),
    labelled(LABELS, "contact \\ participant", MATRIX.T),
    square("participant_age," + ",".join(LABELS) + "\ncontact_age,,,", LABELS, MATRIX.T),
]
PARTICIPANTS_BESIDE = [
    ",Age of contact\n" + labelled(LABELS, "Age of participant"),
    "Mean contacts, per participant\n" + CLEAN,
    "Participants\n" + CLEAN,
    labelled(LABELS, "participant/contact"),
    CLEAN.replace("\n", ",80\n").replace(",80", ",participants", 1),
]


@pytest.mark.parametrize("text", PARTICIPANTS_ABOVE + PARTICIPANTS_BESIDE)
def test_the_words_on_the_axes_say_who_makes_the_contacts(save, text):
    np.testing.assert_array_equal(read_contacts(save(text), Options()).matrix, MATRIX)


@pytest.mark.parametrize("label", ["", "Jumla"])
def test_margins_are_dropped_whatever_their_label(save, label):
    summed = np.pad(MATRIX, (0, 1))
    summed[-1], summed[:, -1] = summed.sum(axis=0), [*MATRIX.sum(axis=1), MATRIX.sum()]
    for labels in (LABELS, ["0", "20", "65"]):
        read = read_contacts(save(labelled([*labels, label], matrix=summed)), Options())
        np.testing.assert_array_equal(read.matrix, MATRIX)


def stacked(header, side=LABELS, above="{}\n"):
    blocks = {"Home": MATRIX / 4, "Work": MATRIX * 3 / 4}
    return "".join(above.format(n) + square(header.format(n), side, m) for n, m in blocks.items())


HEADER = "," + ",".join(LABELS)
STACKED = {
    "titles": "Made up\n" + stacked(HEADER) + "Source: none\n",
    "one header": HEADER + "\n" + stacked(""),
    "corners": stacked("{}" + HEADER, above=""),
    "named axis": stacked(HEADER, above="Setting,{}\n,Age of contact\n"),
    "lower bounds": stacked(",0,20,65", ["0", "20", "65"]),
    "no labels": stacked("", side=None),
}


@pytest.mark.parametrize("name", STACKED)
def test_matrices_stacked_under_titles(save, name):
    def matrix(**options):
        return read_contacts(save(STACKED[name]), Options(contact_bands=BOUNDS, **options)).matrix

    with pytest.raises(UserError, match=r"contacts_where '?section=.*Home\+.*Work"):
        matrix()
    np.testing.assert_allclose(matrix(contacts_where="section=Home+Work"), MATRIX)
    np.testing.assert_allclose(matrix(location="home"), MATRIX / 4)


def test_a_caption_does_not_name_the_next_matrix(save):
    with pytest.raises(UserError, match="a title of its own above it"):
        read_contacts(save(f"{CLEAN}Home\n{CLEAN}Work\n"), Options(location="home"))


def test_archives_and_prems_other_workbook_are_named(save, tmp_path):
    with zipfile.ZipFile(tmp_path / "packed.zip", "w") as archive:
        archive.writestr("matrix.csv", CLEAN)
    with pytest.raises(UserError, match=r"zip archive of 'matrix\.csv'"):
        read_contacts(str(tmp_path / "packed.zip"), Options())
    book = save({name: MATRIX.tolist() for name in ("Albania", "Morocco")})
    with pytest.raises(UserError, match="the second starts at Mozambique"):
        read_contacts(book, Options(country="Peru"))


def test_parameters_settle_what_was_refused(save):
    def matrix(content, name="file.csv", **options):
        return read_contacts(save(content, name), Options(**options)).matrix

    for content in (BARE, labelled(["young", "adult", "old"])):
        np.testing.assert_array_equal(matrix(content, contact_bands=BOUNDS), MATRIX)
        np.testing.assert_array_equal(matrix(content, age_bands=BOUNDS), MATRIX)
    dates = ["0-4", datetime.date(2024, 5, 9), "10+"]
    book = {"a": [[None, *dates], *([d, *row] for d, row in zip(dates, MATRIX, strict=True))]}
    for content in (DATED, book):
        np.testing.assert_array_equal(matrix(content, contact_bands=(0, 5, 10)), MATRIX)
        with pytest.raises(UserError, match=r"'10\+' is not the band from 65"):
            matrix(content, contact_bands=BOUNDS)
    np.testing.assert_allclose(matrix(SHARES, daily_contacts=list(MATRIX.sum(1))), MATRIX, 1e-5)
    np.testing.assert_array_equal(matrix(CLEAN, orientation="columns"), MATRIX.T)
    with pytest.raises(UserError, match="M_overall"):
        matrix(CLEAN, "Utopia_F_school_setting_85.csv")


def test_size_limit_is_checked_before_reading(save, tmp_path, monkeypatch):
    monkeypatch.setattr(grid, "MAX_MEGABYTES", 1)
    with zipfile.ZipFile(tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", bytes(3_000_000))
    for path in (save(bytes(3_000_000)), str(tmp_path / "packed.xlsx")):
        with pytest.raises(UserError, match="3 MB of data is over the limit of 1 MB"):
            read_contacts(path, Options())


@given(st.sets(st.integers(1, 150), min_size=1))
def test_our_labels_read_back(cuts):
    bounds = [0, *sorted(cuts)]
    assert [band(label).first for label in band_labels(bounds)] == bounds
