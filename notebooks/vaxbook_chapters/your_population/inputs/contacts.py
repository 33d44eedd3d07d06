"""Contact matrices: square with or without labels, or long with one row per pair of bands."""

import re
from dataclasses import dataclass
from itertools import product

import numpy as np

from ._columns import Columns, Long, long_table
from ._selection import select_rows
from ._square import ONE_SQUARE, find_square
from ._totals import contacts_once, labels_of
from ._words import says, says_only
from .bands import _are_numbered, _read_labels, band_labels, read_ages
from .cells import MISSING
from .grid import LONG_COLUMNS, Grid, Row, open_grid
from .names import fold, quote
from .options import Options
from .tables import Cell, columns_named, read_numbers

_AGE = "(age)?(group|band)?"
CONTACTOR = f"{_AGE}(contactor|from|part(icipant)?){_AGE}|agegroup|var1"
CONTACTEE = f"{_AGE}(con?tactee|to|co?nt){_AGE}|contactage(group)?|age(group)?contact|var2"
VALUE = "mean(numberof)?contacts|contacts|value|mean|mest|freq"
SHARE_ROUNDING = 0.03  # shares printed to two decimals miss one by about this much


@dataclass(frozen=True)
class Contacts:
    """A matrix whose row is the person making the contacts, with what was noted in reading it."""

    bounds: tuple[int, ...]
    matrix: np.ndarray
    notes: dict[str, str]


def read_contacts(path: str, options: Options) -> Contacts:
    """Read a contact matrix, with its bands in order of age."""
    grid = open_grid("contacts", path, options.sheet, options.country)
    head = grid.head()
    header, columns = _find_long(grid) or find_square(grid, options.contacts_where)
    table = select_rows(grid, header, options)
    long = contacts_once(grid, long_table(table, columns))
    bounds, down, across = _in_order(grid, labels_of(long, 0), labels_of(long, 1), options)
    matrix = _matrix(grid, long, down, across, options)
    if columns.across:
        grid.notes["Layout"] = f"square, {len(bounds)} by {len(bounds)}"
        cells = [long[pair][0] for pair in product(down, across)]
        heading = _participants_above(grid, head, cells, options.orientation)
        sides = ["the row", "the column"]
    else:
        grid.notes["Layout"] = "long, one row for each pair of age bands"
        heading, sides = "", [f"column {quote(header.at(i))}" for i in columns.ages]
    turned = bool(heading) or options.orientation == "columns"
    reason = f"headed {quote(heading)}" if heading else f"orientation {options.orientation}"
    finding = f"{sides[turned]} is taken as the person making the contacts ({reason})"
    grid.notes["Orientation"] = finding
    matrix = matrix.T if turned else matrix
    _check_zeros(grid, bounds, matrix)
    return Contacts(bounds, _from_shares(grid, matrix, options), grid.notes)


def _find_long(grid: Grid) -> tuple[Row, Columns] | None:
    """Return the header of a long table, with the columns of the two ages and the contacts."""
    for row in grid.head():
        i, j, value = (columns_named(row, name)[:1] for name in (CONTACTOR, CONTACTEE, VALUE))
        if i and j and value:
            return row, Columns(i + j, value)
        if columns_named(row, "agecon?tactee|meannumberofcontacts"):
            problem = f"a long table needs the columns {LONG_COLUMNS['contacts']}."
            raise grid.error(problem, row.line)
    return None


def _in_order(
    grid: Grid, down: list[Cell], across: list[Cell], options: Options
) -> tuple[tuple[int, ...], list[Cell], list[Cell]]:
    """Return the bands, and the rows and columns in their order, each by its labels if any."""
    if len(down) != len(across):
        problem = f"not square: {len(down)} rows and {len(across)} columns of numbers."
        raise grid.error(f"{problem} {ONE_SQUARE}", down[-1].line)
    sides = [labels for labels in (down, across) if any(label.text for label in labels)]
    same = {fold(c.text) for c in across} == {fold(c.text) for c in down}
    if not (same or any(_read_labels(across))):
        sides = sides[:1]
    sides = [s for s in sides if not _are_numbered(_read_labels(s))] or sides or [down]
    rows, columns = (read_ages(grid, s, len(down), options) for s in (sides[0], sides[-1]))
    if len(sides) == 1 and rows.order != sorted(rows.order):
        label = sides[0][next(i for k, i in enumerate(rows.order) if i != k)]
        problem = f"{quote(label.text)} is out of order, and only one side has age labels."
        raise grid.error(f"{problem} Label both rows and columns, or sort by age.", *label[1:])
    down, across = [down[i] for i in rows.order], [across[j] for j in columns.order]
    for k, (i, j) in enumerate(zip(down, across, strict=True)):
        if (same and fold(i.text) != fold(j.text)) or rows.bounds[k] != columns.bounds[k]:
            problem = f"column {quote(j.text)} does not match row {quote(i.text)}."
            raise grid.error(f"{problem} Give both the same bands.", *j[1:])
    return rows.bounds, down, across


def _participants_above(grid: Grid, head: list[Row], cells: list[Cell], orientation: str) -> str:
    """Return the name of the columns' axis, if it says that they are to make the contacts."""
    left, bottom = min(cell.column for cell in cells), max(cell.line for cell in cells)
    over: list[str] = []
    beside: list[str] = []
    for row in (row for row in head if row.line <= bottom):
        for i in row.filled:
            name, *second = re.split(r"[\\/]", row.at(i), maxsplit=1)  # rows \ columns
            if i < max(left, 1):
                beside.append(name)
                over += second
            elif not row.has_band:
                over.append(name)
    words = ("participant", "contacted", "filler", "joining")
    axes = [name for name in beside if says(name, *words[:2]) and says_only(name, *words)]
    above = [n for n in over + axes[:-1] if says(n, "participant") and says_only(n, *words)]
    by_rows = bool(axes) and says(axes[-1], "participant")
    if above and not by_rows and not any(says(name, "contacted") for name in over):
        if orientation != "rows":
            return above[0].strip()
        grid._note("Warning", f"The columns are headed {quote(above[0])}. Check orientation.")
    elif axes and by_rows == (orientation == "columns"):
        grid._note("Warning", f"The rows are headed {quote(axes[-1])}. Check orientation.")
    return ""


def _matrix(
    grid: Grid, long: Long, down: list[Cell], across: list[Cell], options: Options
) -> np.ndarray:
    for i, j in product(down, across):
        if (i, j) not in long:
            entry = f"row {quote(i.text)}, column {quote(j.text)}"
            raise grid.error(f"the entry for {entry} of the matrix is missing. Add it.")
    rows = [[long[i, j][0] for j in across] for i in down]
    for line in (*rows, *zip(*rows, strict=True)):
        if all(cell.text.lower() in MISSING for cell in line):
            problem = "a whole band is missing, as when it was not surveyed. Zeros would be wrong:"
            raise grid.error(f"{problem} use a matrix that estimates its contacts.", *line[0][1:])
    cells = [cell for pair in product(down, across) for cell in long[pair]]
    numbers = read_numbers(grid, cells, options.decimal_mark, options.contact_units != "totals")
    return numbers.reshape(len(down), len(down), -1).sum(axis=2)


def _check_zeros(grid: Grid, bounds: tuple[int, ...], matrix: np.ndarray) -> None:
    if not matrix.any():
        raise grid.error("every entry is zero, so nobody meets anybody.")
    one_way = matrix.any(axis=1) != matrix.any(axis=0)
    if ages := ", ".join(np.array(band_labels(bounds))[one_way]):
        doubt = "If they were not surveyed, the plan is unsound: use a matrix that estimates them."
        grid._note("Warning", f"Ages {ages} have no contacts one way, but some the other. {doubt}")


def _from_shares(grid: Grid, matrix: np.ndarray, options: Options) -> np.ndarray:
    """Turn shares into contacts by `daily_contacts`; without it, stop at what look like shares."""
    rows, columns = matrix.sum(axis=1), matrix.sum(axis=0)
    if options.daily_contacts:
        if len(options.daily_contacts) not in (1, len(matrix)) or not any(options.daily_contacts):
            raise grid.error(f"daily_contacts needs 1 or {len(matrix)} values, not all zero.")
        if options.contact_units not in ("auto", "per_person"):
            raise grid.error("daily_contacts is per person. Leave out either it or contact_units.")
        grid.notes["Units"] = "shares, each row scaled to add up to daily_contacts"
        return matrix * (np.array(options.daily_contacts) / np.where(rows > 0, rows, 1))[:, None]

    def add_to_one(sums: np.ndarray) -> bool:
        return abs(sums.max() - 1) <= SHARE_ROUNDING or np.allclose(sums, 100, rtol=0.005)

    if options.contact_units == "auto":
        remedy = "or contact_units to per_person to use the numbers as they are."
        if re.search(r"(^|_)F_[a-z]+_setting", grid.name):
            problem = "Mistry's F files hold shares for one setting. Use the M_overall file, "
            raise grid.error(f"{problem}or set daily_contacts, {remedy}")
        if add_to_one(rows) or add_to_one(columns):
            what = "rows" if add_to_one(rows) else "columns (see orientation)"
            problem = f"its {what} add up to one whole, like shares and unlike contacts."
            raise grid.error(f"{problem} Set daily_contacts to the contacts a day, {remedy}")
        if abs(matrix.sum() - 1) <= SHARE_ROUNDING:
            problem = "it adds up to one, like shares and unlike contacts."
            raise grid.error(f"{problem} Set contact_units to totals if of all contacts, {remedy}")
    grid.notes["Units"] = {
        "totals": "all contacts between two bands, divided here by the people of the row",
        "per_pair": "rates per pair of people, multiplied here by the column's people",
    }.get(options.contact_units, "contacts per person per day")
    return matrix
