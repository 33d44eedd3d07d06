"""Steps 1 and 3 for a square of contacts, with labels on both sides, one side or none."""

import re

from ._columns import Columns
from ._layout import A_YEAR, are_labels, in_sections
from ._words import says_only
from .cells import _by_numbers, band, is_number, is_total
from .grid import LONG_COLUMNS, Grid, Row, usual

ONE_SQUARE = "Give each age group a row and a column, and each matrix a title of its own above it."


def find_square(grid: Grid, where: str) -> tuple[Row, Columns]:
    """Return a header with each label above its column, and the columns of ages and contacts."""
    header = _header(grid)
    _drop_repeats(grid, header)
    below = (row for row in grid.head() if row.line > header.line)
    if not (body := [row for row in below if row._is_data and not _is_year(row)]):
        raise grid.error("no numbers below the header.", header.line)
    width, counts = max(len(row.cells) for row in [header, *body]), _number_columns(header, body)
    side = _side(header, body, counts.start, blank=width + 1)
    # Several matrices may be stacked, named in columns on the left or by titles above them.
    names = side < width and any(header.at(i) for i in range(counts.start) if i != side)
    named, titled = bool(where or (header.has_band and names)), _is_titled(grid, body, counts)
    _check_shape(grid, body, counts, stacked=named or titled)
    cells = [header.at(i) if named else "" for i in range(width)]
    cells[counts.start : counts.stop] = _labels(header, counts, [row.at(side) for row in body])
    header = Row(header.line, cells)
    return in_sections(grid, header, _is_title) if titled else header, Columns([side], counts, True)


def _header(grid: Grid) -> Row:
    """Return the row that labels a matrix's columns, or else an empty one above its numbers."""
    head = [row for row in grid.head() if not row.is_remark]
    if not (numeric := [row for row in head if row.has_number or row._is_unanswered]):
        raise grid.error("no numbers. It should hold a square matrix, or Prem's long table.")
    width = usual(len(row.filled) for row in numeric)

    def is_title(row: Row) -> bool:
        worded = _is_year(row) or not (is_number(row.first) or band(row.first))
        return worded and len(row.filled) < width and sum(map(is_number, row.cells)) < 2

    top = next(row for row in numeric if not is_title(row))
    above = [row for row in head if row.line < top.line and len(row.filled) > 1]
    # The corner may be blank, and so may the label of a total.
    above = [row for row in above if len(row.filled) >= width - (2 if row.has_band else 1)]
    header = max(reversed(above), key=lambda r: sum(map(bool, map(band, r.cells))), default=None)
    body = [row for row in numeric if row.line >= top.line and not is_total(row.first)]
    if len(body) > 2 and not (header and header.has_band):
        # Numbers can be labels too, but a square of numbers with a filled corner is all contacts.
        corner, *rest = texts = body[0].cells[min(row.filled[0] for row in body) :]
        needed = len(body) == len(texts) + 1 or (is_number(corner) and not is_number(texts[-1]))
        blank = not (is_number(corner) or _by_numbers(corner))
        if (needed and are_labels(texts)) or (blank and are_labels(rest)):
            return top
    return header or Row(top.line - 1, [])


def _is_year(row: Row) -> bool:
    return len(row.filled) == 1 and bool(re.fullmatch(A_YEAR, row.first))


def _is_title(row: Row) -> bool:
    """Say whether a row may name the matrix below it, unlike "Age of contact"."""
    axis = says_only(row.first, "age", "participant", "contacted", "filler", "joining")
    return _is_year(row) or not (row._is_data or axis)


def _is_titled(grid: Grid, body: list[Row], counts: range) -> bool:
    """Say whether there are rows for several matrices, with a title above the first and another."""
    titles = [row.line for row in grid.head() if _is_title(row) and row.line < body[-1].line] or [0]
    return len(body) > 1.5 * len(counts) > 1.5 and titles[0] < body[0].line < titles[-1]


def _drop_repeats(grid: Grid, header: Row) -> None:
    """Drop the headers of stacked matrices. Where their corners differ, these are the titles."""

    def repeats(row: Row) -> bool:
        corner = row.at(0) == header.at(0) or not (is_number(row.at(0)) or _by_numbers(row.at(0)))
        return corner and row.cells[1:] == header.cells[1:] != []

    rows, titled = grid.rows, len({row.at(0) for row in grid.head() if repeats(row)} - {""}) > 1
    grid.rows = lambda: (
        Row(row.line, [row.first]) if repeats(row) else row
        for row in rows()
        if titled or not repeats(row)
    )


def _number_columns(header: Row, body: list[Row]) -> range:
    """Return the columns between the labels on the left and any remarks on the right."""
    width = usual(len(row.cells) for row in body)
    numeric = [i for i in range(width) if any(is_number(row.at(i)) for row in body)]
    end = 1 + max([0, *numeric, *(i for i in header.filled if band(header.at(i)))])

    def is_side(i: int) -> bool:
        texts = [row.at(i) for row in body if row.at(i)]
        named = header.has_band and not _by_numbers(header.at(i))
        needed = end - i == len(body) and all(map(is_number, texts))
        return bool(named or not texts or (are_labels(texts) and not needed))

    return range(next((i for i in range(end) if not is_side(i)), end - 1), end)


def _side(header: Row, body: list[Row], end: int, blank: int) -> int:
    """Return the column left of the numbers whose labels are most like the header's."""
    across = {*map(_by_numbers, header.cells)} - {None}
    down = {i: {_by_numbers(row.at(i)) for row in body} for i in range(end)}
    sides = [i for i in down if sum(bool(row.at(i)) for row in body) > 1]
    return max(sides, key=lambda i: (len(down[i] & across), len(down[i]), i), default=blank)


def _labels(header: Row, counts: range, beside: list[str]) -> list[str]:
    """Return the label of each column. R writes them with no corner, so one cell to the left."""
    labels = [*filter(None, header.cells)]
    no_corner = len(labels) == len(counts) and (_by_numbers(labels[0]) or labels[0] in beside)
    return labels if no_corner else [*map(header.at, counts)]


def _check_shape(grid: Grid, body: list[Row], counts: range, stacked: bool) -> None:
    if len(body) > 2 * len(counts) + 1 and not stacked:
        problem = f"not square: too many rows for {len(counts)} columns of numbers."
        remedy = f"A long table needs the columns {LONG_COLUMNS['contacts']}."
        raise grid.error(f"{problem} Is it the population? {ONE_SQUARE} {remedy}")
    for row in body:
        if any(map(is_number, row.cells[counts.stop :])) and not is_total(row.first):
            problem = f"not square: this row has more than {len(counts)} entries."
            raise grid.error(f"{problem} Remove the extra ones.", row.line, counts.stop)
