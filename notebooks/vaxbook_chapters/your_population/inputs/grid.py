"""A CSV, TSV or xlsx file as rows of text, with messages that point at a cell."""

import csv
import datetime
import re
import sys
import warnings
import zipfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from vaxbook_lib.errors import UserError
from vaxbook_lib.text import read_text

from .cells import MISSING, _by_numbers, band, is_number
from .names import listing, matching, quote

MAX_MEGABYTES = 250
MAX_GROUPS = 150
MAX_COLUMNS = 400
HEAD_ROWS = 60  # a table starts within this many filled rows
LONG_COLUMNS = {
    "contacts": "age_contactor, age_cotactee and mean_number_of_contacts",
    "population": "country, year, sex, age and population",
}

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
# Not NFKC, which would turn the footnote mark of 12² into a digit.
_TYPOGRAPHY: dict[int, str | None] = {
    **{code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)},
    **dict.fromkeys(map(ord, "\u00a0\u2009\u202f\u3000"), " "),
    **dict.fromkeys(map(ord, "\u2010\u2011\u2012\u2013\u2014\u2212"), "-"),
    **dict.fromkeys(map(ord, "\x00\u200b\u200e\u200f\ufeff")),
    0x2019: "'",
}
_TYPOGRAPHIC = re.compile(f"[{''.join(map(chr, _TYPOGRAPHY))}]")
_NOT_READ = {
    rb"\xd0\xcf\x11\xe0": "an old xls workbook, not CSV, TSV or xlsx. Save it as one of these.",
    rb"RD[ABX]\d\n|X\n\0\0": "R data. Save the table from R with write.csv.",
    rb"\x1f\x8b|BZh\d|\xfd7zXZ": "compressed. Unpack it; or, if it is R data, use R's write.csv.",
    rb"PK.*opendocument": "an ods workbook. Save it as CSV or xlsx.",
}
_YEARS_OF_AGE = {"cp932": "歳", "gbk": "岁", "cp949": "세", "cp1251": " лет"}
_FOOTNOTE = re.compile(r"(?s)\d\d?\t+(?=[^\W\d]|\W)\S+ \S+ (.*\.|.{30,})")
_UNQUOTED_INTERVAL = re.compile(r"(?<![^,\r\n])(\[\d+, ?(?:\d+|Inf)[)\]])(?![^,\r\n])")


class Row(NamedTuple):
    """A row's number in the file, from 1, and its cells up to the last filled one."""

    line: int
    cells: list[str]

    def at(self, column: int) -> str:
        """Return the text in a column, counted from 0; empty past the end of the row."""
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[int]:
        """The columns that hold something."""
        return [column for column, cell in enumerate(self.cells) if cell]

    @property
    def first(self) -> str:
        """The first thing in the row."""
        return next(filter(None, self.cells))

    @property
    def has_number(self) -> bool:
        """Whether any cell is a number."""
        return any(map(is_number, self.cells))

    @property
    def has_band(self) -> bool:
        """Whether any cell could be an age label."""
        return any(map(band, self.cells))

    @property
    def is_remark(self) -> bool:
        """Whether the row is a comment, a note on the source or a numbered footnote."""
        note = re.match(r"(?i)(sources?|notes?|exported)\b", self.first)
        comment = re.match(r"#(?![A-Z/0]+[!?]$|N/A$)", self.first)  # but not #REF! and its kin
        footnote = len(self.filled) == 2 and _FOOTNOTE.fullmatch("\t".join(self.cells))
        return bool(comment or footnote or (note and len(self.filled) <= 3))

    @property
    def _is_unanswered(self) -> bool:
        """Whether the row ends in NA, NA, as R writes a band in which nobody was surveyed."""
        return len(self.filled) > 1 and all(self.at(i).lower() in MISSING for i in self.filled[-2:])

    @property
    def _is_data(self) -> bool:
        """Whether the row holds numbers or should, unlike a title or a note."""
        aged = re.match(r"[5-9]\d|1\d\d", self.first) and _by_numbers(self.first)  # the oldest
        expected = self.has_number or self.has_band or aged or self._is_unanswered
        return bool(expected) and not self.is_remark


@dataclass
class Grid:
    """One table. `rows()` streams its filled rows afresh, so a long file is never held as cells.

    `notes` gathers what was found or assumed on the way, by topic, for the report.
    """

    parameter: str
    name: str
    rows: Callable[[], Iterator[Row]] = lambda: iter(())
    separator: str = ""
    notes: dict[str, str] = field(default_factory=dict)

    def error(self, problem: str, line: int | None = None, column: int | None = None) -> UserError:
        """Make the error for a problem of the file, or of a row or cell (`column` from 0)."""
        where = "" if line is None else f", row {line}"
        where += "" if column is None else f", column {column + 1}"
        return UserError(f"{self.parameter} file {self.name}{where}: {problem}")

    def _note(self, topic: str, finding: str) -> None:
        self.notes[topic] = f"{self.notes.get(topic, '')} {finding}".strip()

    def head(self) -> list[Row]:
        """Return the first rows: any titles, and enough of the table to know its shape."""
        return list(islice(self.rows(), 2 * HEAD_ROWS + MAX_GROUPS))

    def at_most(self, rows: Iterable[Row], limit: int) -> list[Row]:
        """Collect the rows of one table, and stop as soon as there are too many."""
        if len(kept := list(islice(rows, limit + 1))) > limit:
            advice = f"Merge some, or name a long table's columns {LONG_COLUMNS[self.parameter]}."
            raise self.error(f"too many rows for the limit of {MAX_GROUPS} age groups. {advice}")
        return kept


def usual(values: Iterable[int]) -> int:
    """Return the commonest of the rows' widths; on a tie, that of the lowest row."""
    return Counter(reversed(list(values))).most_common(1)[0][0]


def open_grid(parameter: str, path: str, sheet: str = "", country: str = "") -> Grid:
    """Open the file of the `contacts` or `population` parameter, by its content, not its suffix.

    Of a workbook's sheets it takes `sheet`, else `country`, else the only one with a table.
    """
    grid = Grid(parameter, Path(path).name or path)
    try:
        file = Path(path).expanduser()
        if not file.is_file():
            raise UserError(f"{parameter}: there is no file {file.absolute()}. Check the path.")
        _check_size(grid, file.stat().st_size)
        with file.open("rb") as stream:
            start = stream.read(100_000)
    except (OSError, RuntimeError) as error:
        raise grid.error(f"cannot be opened ({error}).") from None
    for signature, problem in _NOT_READ.items():
        if re.match(signature, start[:80], re.DOTALL):
            raise grid.error(problem)
    if start.startswith(b"PK\x03\x04"):
        _open_workbook(grid, file, sheet, country)
    else:
        _open_text(grid, _decoded(file, start))
    if not grid.head():
        raise grid.error("it is empty.")
    return grid


def _decoded(file: Path, start: bytes) -> str:
    """Read the text. The word for years of age gives away some national code pages."""
    for encoding, word in _YEARS_OF_AGE.items():
        if re.search(rb"\d" + re.escape(word.encode(encoding)), start):
            return file.read_text(encoding, errors="replace")
    return read_text(file)


def _check_size(grid: Grid, size: int) -> None:
    if size > MAX_MEGABYTES * 1e6:
        problem = f"{size / 1e6:,.0f} MB of data is over the limit of {MAX_MEGABYTES} MB."
        raise grid.error(f"{problem} Keep only the rows of your place and year.")


def _filled_rows(grid: Grid, records: Iterable[Iterable[str]]) -> Iterator[Row]:
    try:
        for line, record in enumerate(records, 1):
            cells = list(map(str.strip, record))
            while cells and not cells[-1]:
                cells.pop()
            if len(cells) > MAX_COLUMNS:
                problem = f"{len(cells):,} columns, but the limit is {MAX_GROUPS} age groups."
                raise grid.error(problem, line)
            if line % (500_000 if grid.separator else 20_000) == 0:
                print(f"Reading {grid.name}: row {line:,}", file=sys.stderr, flush=True)
            if cells:
                yield Row(line, cells)
    except csv.Error as error:
        raise grid.error(f"not a table ({error}). Look for an unclosed quote.") from None


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in re.finditer(r".*\n|.+", text))


def _separator(text: str) -> str:
    """Take the first separator that splits numbers off most lines; commas may be decimal marks."""
    sample = [line[:2000] for line in islice(filter(str.strip, _lines(text)), 2 * HEAD_ROWS)]

    def splits(line: str, separator: str) -> bool:
        cells = [*filter(None, map(str.strip, next(csv.reader([line], delimiter=separator))))]
        spaced = any(re.fullmatch(r"[\d+-]+ \d+", cell) and not is_number(cell) for cell in cells)
        return len(cells) > 1 and any(map(is_number, cells)) and not spaced

    scores = {s: sum(splits(line, s) for line in sample) for s in SEPARATORS}
    # Numbers in titles are no reason to split at spaces.
    if scores[" "] < len(sample) / 2 or max(scores[s] for s in "\t;|,") > 2:
        del scores[" "]
    enough = max(1, max(scores.values()) / 3)
    return next((separator for separator in scores if scores[separator] >= enough), ",")


def _open_text(grid: Grid, text: str) -> None:
    if re.search(r"[\x01-\x08\x0e-\x19]", text[:2000]):
        raise grid.error("not CSV, TSV or xlsx. Unpack it, or save it as one of these.")
    if not text.isascii() or "\x00" in text:
        text = _TYPOGRAPHIC.sub(lambda found: found[0].translate(_TYPOGRAPHY), text)
    if re.match(r"\w+(,\w+)+\\\w+ ?\t", text):  # several columns packed in one, and flags
        text = re.sub(r"\\\w+| [a-z]+\b", "", text).replace(",", "\t")
    grid.separator = _separator(text[:2_000_000])
    if grid.separator == "," and "[" in text[:10_000]:
        text = _UNQUOTED_INTERVAL.sub(r'"\1"', text)
    grid.rows = lambda: _filled_rows(
        grid, csv.reader(_lines(text), delimiter=grid.separator, skipinitialspace=True)
    )
    grid.notes["File"] = f"{grid.name}, text separated by {SEPARATORS[grid.separator]}"


def _cell_text(value: object) -> str:
    if isinstance(value, datetime.date):
        return value.strftime("%Y-%m-%d")
    if isinstance(value, float):
        # A fourth decimal keeps a stored 1.234 from being taken for 1234.
        return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value)).removesuffix(".0")
    return "" if value is None else str(value).translate(_TYPOGRAPHY)


def _sheet_rows(grid: Grid, sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Prem's workbooks declare one cell per sheet
    return _filled_rows(grid, (map(_cell_text, values) for values in sheet.values))


def _choose_sheet(grid: Grid, sheets: dict[str, Any], wanted: str, country: str) -> str:
    option = "sheet" if grid.parameter == "contacts" else "population_sheet"
    if named := matching(wanted or country, sheets):
        return wanted if wanted in named else named[0]
    if not wanted and (named := matching(grid.parameter, sheets)):
        return named[0]

    def holds_table(name: str) -> bool:
        head = islice(_sheet_rows(grid, sheets[name]), 2 * HEAD_ROWS)
        return sum(is_number(cell) for row in head for cell in row.cells) > 1

    tables = list(islice(filter(holds_table, sheets), 2))
    if len(tables) < 2 and not wanted:
        return (tables or list(sheets))[0]
    name = wanted or country
    problem = f"no sheet {quote(name)}." if name else "several sheets."
    if name and sheets.keys() & {"Albania", "Mozambique"}:
        problem += " Prem's first workbook ends at Morocco, and the second starts at Mozambique."
    raise grid.error(f"{problem} Set {option} to one of {listing(sheets, name)}.")


def _open_workbook(grid: Grid, file: Path, wanted: str, country: str) -> None:
    import openpyxl

    try:
        with zipfile.ZipFile(file) as archive:
            _check_size(grid, sum(member.file_size for member in archive.infolist()))
            if "[Content_Types].xml" not in archive.namelist():
                raise grid.error(f"a zip archive of {listing(archive.namelist())}. Unpack it.")
        with file.open("rb") as stream, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles, which are not read
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
            name = _choose_sheet(grid, {s.title: s for s in book.worksheets}, wanted, country)
            rows = list(_sheet_rows(grid, book[name]))
    except UserError:
        raise
    except Exception as error:  # openpyxl raises a dozen kinds for a damaged workbook
        problem = f"not a readable xlsx workbook ({type(error).__name__})."
        raise grid.error(f"{problem} Save it again, or as CSV.") from None
    grid.rows = lambda: iter(rows)
    grid.notes |= {"File": f"{grid.name}, a workbook", "Sheet": name}
