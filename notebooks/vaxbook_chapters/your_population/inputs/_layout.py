"""Step 1, find the table: its header, and rows that each say in full what they count."""

import math
import re
from collections.abc import Callable, Iterator
from itertools import accumulate, pairwise

from ._words import names_of, says, says_only
from .cells import MISSING, _by_numbers, band, is_number, is_total
from .grid import Grid, Row, usual
from .tables import columns_named

AGE = f"({names_of('age')})(s|grp|group|band|range|class)?(years)?|groupname|group|band"
LOWER_BOUND = "agegrpstart|loweragelimit|agestart|agefrom|minage|agemin"
A_YEAR = r"(?<!\d)(?:1[89]|2[0-3])\d\d(?!\d)"


def are_labels(texts: list[str]) -> bool:
    """Tell labels from values: they are mostly words, or ages from 0 up, or count from 1."""
    texts = [text for text in texts if not is_total(text)]
    words = [text for text in texts if not is_number(text) and text.lower() not in MISSING]
    if 2 * len(words) > len(texts) or any(map(band, words)):
        return True
    texts = texts[:-1] if words == texts[-1:] and len(texts) > 3 else texts  # it may be a total
    ages = [found.first for found in map(band, texts) if found]
    rising = ages[:1] == [0] and ages == sorted({*ages})
    return len(ages) == len(texts) > 1 and (rising or ages == [*range(1, len(ages) + 1)])


def find_population(grid: Grid, may_be_wide: bool) -> tuple[Row, bool]:
    """Return the names of the columns, blank if there are none, and whether they are ages."""
    head = grid.head()
    for k, row in enumerate(head):
        if may_be_wide and _heads_ages(row, head[k + 1 :]):
            return _spelled_out(grid, _joined(head[: k + 1])), True
    head = [row for row in head if not row.is_remark]
    last_age = max((row.line for row in head if row.has_band), default=math.inf)
    names = (r for r in head if columns_named(r, f"{AGE}|{LOWER_BOUND}") and not r.has_band)
    named = next((row for row in names if row.line < last_age), None)
    k, width = _first_counts(grid, head, named)
    if may_be_wide and not named and _numbers_its_columns(*head[k : k + 2]):
        return _spelled_out(grid, head[k]), True
    return _spelled_out(grid, _header_above(head, k, width, named)), False


def _header_above(head: list[Row], k: int, width: int, named: Row | None) -> Row:
    """Return the headings above row `k`, without long titles or a row of units."""
    above, start = head[:k], head[k]
    if not (named or any(len(row.cells) >= max(width, len(start.cells)) for row in above[-3:])):
        return Row(start.line - 1, [""] * max(len(start.cells), start.filled[0] + width))
    last = above[-1]
    if above[-2:-1] == [named] and above[-2].filled == last.filled and not columns_named(last, AGE):
        above.pop()
    widest = max(len(row.cells) for row in head if row.line >= (named or last).line)
    return _joined([row for row in above if len(row.cells) <= widest])


def _heads_ages(row: Row, below: list[Row]) -> bool:
    """Say whether a row has numbers below several ages in words, or six that climb from 0."""
    bands = {i: found for i, text in enumerate(row.cells) if (found := _by_numbers(text))}
    bands = {i: b for i, b in bands.items() if any(is_number(other.at(i)) for other in below)}
    sure = [i for i in bands if bands[i].last is not None or band(row.at(i))]
    worded = {bands[i] for i in sure if not is_number(row.at(i))}
    ages = [found.first for found in bands.values()]
    ladder = ages[ages.index(0) :][:6] if 0 in ages else []
    several = len(worded) > 1 or (len(ladder) == 6 and ladder == sorted({*ladder}))
    return several and columns_named(row, r"[xv]\d+|col(umn)?\d+") != row.filled


def _numbers_its_columns(row: Row, below: Row | None = None) -> bool:
    """Say whether a row's numbers read as labels from left to right, but not downwards."""
    columns = [i for i in row.filled if is_number(row.at(i))]
    if not (below and are_labels([*map(row.at, columns)])) or columns_named(row, AGE):
        return False
    if _has_range(row) or _has_range(below) or says(below.first, "stage of life"):
        return False
    down = [row.at(columns[0]), below.at(columns[0])]
    return is_number(down[1]) and down[0] != down[1] and not are_labels(down)


def _first_counts(grid: Grid, head: list[Row], named: Row | None) -> tuple[int, int]:
    """Return where the table's body starts, and how many cells its rows usually fill."""

    def has_age(row: Row) -> bool:
        return bool(band(row.first) or _has_range(row)) and not re.match(r"\w+ \d+: ", row.first)

    def holds_years(row: Row) -> bool:
        years = all(re.fullmatch(A_YEAR, text) for text in row.cells if is_number(text))
        ranged = any(found and found.last is not None for found in map(_by_numbers, row.cells))
        return years and not (ranged or row.has_band or _by_numbers(row.first))

    numeric = [row for row in head if row.has_number and (not named or row.line > named.line)]
    if any(row.has_band for row in head):
        numeric = [row for row in numeric if not holds_years(row)]
    if not numeric:
        raise grid.error("no numbers. It should hold age bands and their people.")
    width = usual(len(row.filled) for row in numeric)
    k = head.index(next(r for r in numeric if named or len(r.filled) >= width or has_age(r)))
    while k and has_age(head[k - 1]) and not columns_named(head[k - 1], r"[xv]\d+"):
        k -= 1  # a first band whose count is missing
    return k, width


def _has_range(row: Row) -> bool:
    return any(found and found.last is not None for found in map(band, row.cells))


def _joined(rows: list[Row]) -> Row:
    """Join the last rows into names like "2020: Males". A heading spans the blanks after it."""
    width = max(len(row.cells) for row in rows[-4:])
    levels = [row for row in rows[-4:] if len(row.cells) >= min(width, 3) or not row.at(0)]
    main = max(reversed(levels), key=lambda row: len(row.filled))

    def heading(row: Row, column: int) -> str:
        spanning = next(filter(None, map(row.at, range(column, 0, -1))), "")
        return row.at(column) if row is main else spanning

    names = [": ".join(filter(None, (heading(row, i) for row in levels))) for i in range(1, width)]
    return Row(levels[-1].line, [main.at(0), *names])


def _spelled_out(grid: Grid, header: Row) -> Row:
    """Make each row of people say what is written once above it: a section, or merged cells."""
    below, rows = [row for row in grid.head() if row.line > header.line], grid.rows

    def is_section(row: Row) -> bool:
        """It heads the rows of one date or sex. That of a sex may hold its total."""
        name = row.first
        if len(row.filled) > 1:
            return name.isalpha() and len(name) > 1 and says_only(name, "male", "female")
        dated = re.fullmatch(rf"[\d./-]*{A_YEAR}[\d./-]*", name)
        return bool(dated or says(name, "male", "female", "total", "count")) and not band(name)

    openers = ((row, after.at(0)) for row, after in pairwise(below) if is_section(row))
    if any(band(text) or (is_total(text) and len(row.filled) == 1) for row, text in openers):
        return in_sections(grid, header, lambda row: row.line > header.line and is_section(row))
    # A blank below a name in the first column is a merged cell; but late in a table, a total.
    for k, (above, row) in enumerate(pairwise(row for row in below if row.has_number)):
        if above.at(0) and not row.at(0) and not (k and (band(above.at(0)) or is_total(row.first))):
            grid.rows = lambda: accumulate(rows(), _filled_down)
    return header


def _filled_down(above: Row, row: Row) -> Row:
    """Fill the blanks that begin a row from the one above, unless it is a total with no label."""
    is_label = band(row.first) or re.fullmatch(A_YEAR, row.first) or not is_number(row.first)
    start = row.filled[0] if is_label and len(row.filled) > 1 else 0
    cells = [*map(above.at, range(start)), *row.cells[start:]]
    return Row(row.line, cells) if above.has_number and row.has_number else row


def in_sections(grid: Grid, header: Row, is_title: Callable[[Row], bool]) -> Row:
    """Turn the titles between the rows into a last column, and return the header that names it."""
    width, rows = len(header.cells), grid.rows

    def titled() -> Iterator[Row]:
        section = ""
        for row in rows():
            if is_title(row):
                section = row.first if row.has_number else ": ".join(filter(None, row.cells))
            elif row.line > header.line and row._is_data:
                yield Row(row.line, [*map(row.at, range(width)), section, *row.cells[width:]])
            else:
                yield row

    grid.rows = titled
    return Row(header.line, [*header.cells, "section"])
