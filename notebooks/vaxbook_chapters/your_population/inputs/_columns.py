"""Step 3, find ages and counts: which columns hold them, and from any layout one long table."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from . import _selection
from ._layout import A_YEAR, AGE, LOWER_BOUND
from ._selection import YEAR, Table, find_columns, key
from ._words import names_of, says
from .bands import _read_labels
from .cells import _by_numbers, band, is_number, is_total
from .grid import Row
from .names import quote
from .tables import PLACE, Cell, _estimates, cell, columns_named

_UNIT = "((in)?(thousands?|millions?|persons)|x?1?000s?)?"
TOTAL = f"(poptotal|({names_of('total')})(population|sexes|sexos|ages)?){_UNIT}"
COUNT = f"({names_of('count')}|populationsize|obsvalue|n){_UNIT}"
MALE, FEMALE = (f"(pop)?({names_of(sex)}){_UNIT}" for sex in ("male", "female"))
SEX = names_of("sex")
NOT_COUNT = f"{AGE}|{LOWER_BOUND}|{YEAR}|agegrpspan|upperagelimit|midperiod|.*id|index|.*code"

# The cells that add up to each count, by its age labels: one for people, and two for contacts.
Long = dict[tuple[Cell, ...], list[Cell]]


class Columns(NamedTuple):
    """The columns of ages and of counts. If `across`, the heading of each count is an age too."""

    ages: Sequence[int]
    counts: Sequence[int]
    across: bool = False


def long_table(table: Table, columns: Columns) -> Long:
    """Narrow the rows to one table, and list its cells by age. An age given twice stays two."""
    ages, counts, across = columns
    table.narrow(ages, counts)
    earlier: dict[object, list[Row]] = defaultdict(list)
    known: dict[object, Cell] = {}
    long: Long = defaultdict(list)
    for row in table.rows:
        if len(ages) == 2 and any(is_total(row.at(i) or row.first) for i in ages):
            continue
        same = earlier[key(row, ages, table.added)]
        if same and len(ages) != 1:
            problem = f"the same ages as row {same[0].line}. Keep one, or name each in a column."
            raise table.grid.error(problem, row.line)
        labels = [known.setdefault((i, key(row, [i]), len(same)), cell(row, i)) for i in ages]
        same.append(row)
        for i in counts:
            long[(*labels, cell(table.header, i)) if across else (*labels,)].append(cell(row, i))
    parts = len({key(row, [], table.added) for row in table.rows})
    for names, cells in long.items():
        rows = len({line for _, line, _ in cells})
        if rows < parts and not any(is_total(name.text or "all") for name in names[: len(ages)]):
            problem = f"this age has {rows} of the {parts} rows that are added up."
            raise table.grid.error(f"{problem} Give it one for each.", cells[0].line)
    return dict(long)


def wide_columns(table: Table) -> Columns:
    """Find the counts of a population that has a column for each age."""
    header = table.header
    numeric = {i for row in table.rows[:100] for i in row.filled if is_number(row.at(i))}
    bands = _read_labels([cell(header, i) for i in range(len(header.cells))])
    ages = [i for i in header.filled if band(header.at(i)) or (bands[i] and i in numeric)]
    if not ages:
        raise table.grid.error("no counts below the ages.", header.line)
    table.rows = [r for r in table.rows if any(is_number(r.at(i)) for i in ages)] or table.rows
    # A damaged label among or just after the ages is kept, lest its people be dropped.
    known = columns_named(header, f"{NOT_COUNT}|{COUNT}|{MALE}|{FEMALE}")
    damaged = [i for i in numeric if i not in known and ages[0] < i <= ages[-1] + 1]
    distinct = {(header.at(i), *(r.at(i) for r in table.rows)): i for i in sorted(ages + damaged)}
    table.grid.notes["Layout"] = "wide, a column for each age band"
    return Columns([], list(distinct.values()), across=True)


def tall_columns(table: Table, age_column: str, population_column: str) -> Columns:
    """Find the ages and counts of a population that has a row for each age."""
    grid, header = table.grid, table.header
    used = sorted({column for row in table.rows for column in row.filled})
    if len(used) == 1:
        if all(row.has_band for row in table.rows) and not any(header.cells):
            raise grid.error("one column, of ages or group numbers. Add the counts beside it.")
        return Columns([used[0] + 1], used)  # every label is blank
    given = find_columns(grid, header, "age_column", age_column)[:1] if age_column else used
    age = max(given, key=lambda column: _signs_of_ages(table, column))
    _refuse_older_ages_beside(table, age, used)
    counts = _count_columns(table, used, age, population_column)
    source = " + ".join(quote(header.at(i)) if header.at(i) else str(i + 1) for i in counts)
    grid.notes["Layout"] = f"a row for each age band, counts from column {source}"
    return Columns([age], counts)


def _refuse_older_ages_beside(table: Table, age: int, used: list[int]) -> None:
    """A yearbook may fold its table, so that the ages go on in another column."""
    bands = {i: [b for b in map(_by_numbers, table.names(i)[:500]) if b] for i in used}
    for i, others in bands.items():
        alike = table.header.at(i).casefold() == table.header.at(age).casefold() != ""
        if bands[age] and others and (alike or sum(b.last is not None for b in others) > 1):
            left, right = sorted([b.first for b in each] for each in (bands[age], others))
            if max(left) < min(right):
                problem = f"the ages are in two columns, {min(i, age) + 1} and {max(i, age) + 1}."
                raise table.grid.error(f"{problem} Move one half of the table below the other.")


def _signs_of_ages(table: Table, column: int) -> tuple[float, ...]:
    """List the signs that a column holds ages, the strongest first."""
    header, texts = table.header, table.names(column)[:500]
    bands = [found for found in map(_by_numbers, texts) if found]
    named = column in columns_named(header, f"{AGE}|{LOWER_BOUND}")
    named |= says(header.at(column), "age") and len(bands) > 1
    other = f"{COUNT}|{TOTAL}|{MALE}|{FEMALE}|{PLACE}|{YEAR}|{SEX}"
    return (
        named,
        len(bands) / len(texts) if named else 0,
        sum(found.last is not None for found in bands) > 1,  # ranges
        2 * len(bands) > len(texts) > 1 and min(found.first for found in bands) == 0,  # from birth
        column not in columns_named(header, other),
        len(texts) > 1 and sum(map(is_number, texts)) <= len(bands),  # unlike counts
        bool(header.at(column)),  # unlike row numbers
    )


def _count_columns(table: Table, used: list[int], age: int, wanted: str) -> list[int]:
    """Return the column of counts, or the columns to add, such as those of the sexes."""
    grid, header = table.grid, table.header
    named = find_columns(grid, header, "population_column", wanted) if wanted else []
    if not (columns := named or _numeric(table, used, age)):
        raise grid.error("no column of counts beside the ages. Check age_column.")
    for choice in (c for c in table.choices if c.wanted and not c.columns):
        if headings := _selection.meant(
            choice.wanted, [*map(header.at, columns)]
        ):  # of a year or a place
            columns = [i for i in columns if header.at(i) in headings]
            grid.notes[_selection.topic(choice.parameter)] = choice.wanted
    if named and len(columns) in (1, len(wanted.split("+"))):
        return columns
    under_total = [i for i in columns if any(map(is_total, header.at(i).split(": ")[:-1]))]
    for preferred in (columns_named(header, TOTAL), columns_named(header, COUNT), under_total):
        columns = [i for i in columns if i in preferred] or columns
    return _of_everyone(table, _of_one_year(table, columns))


def _numeric(table: Table, used: list[int], age: int) -> list[int]:
    """Return the columns of numbers; not codes, row numbers or percentages, if others remain."""
    header = table.header
    taken = {age, *columns_named(header, f"{NOT_COUNT}|{SEX}")}
    taken.update(*(choice.columns for choice in table.choices))
    numeric = [i for i in used if i not in taken and any(map(is_number, table.names(i)))]
    few = len(table.rows) / len(table.names(age)) + 1  # a code for each table
    codes = [i for i in numeric if i < age and (len(table.names(i)) <= few or not header.at(i))]
    return [i for i in numeric if i not in codes and not says(header.at(i), "share")] or numeric


def _of_one_year(table: Table, columns: list[int]) -> list[int]:
    """If every column has a year and they differ, ask which, and go on with the latest."""
    years = {"".join(re.findall(A_YEAR, table.header.at(i))[-1:]) for i in columns}
    if "" in years or len(years) == 1:
        return columns
    by_size = {year: np.array(int(year)) for year in sorted(years, reverse=True)}
    [latest] = table.ask("columns for several years.", "year", by_size)
    return [i for i in columns if latest in re.findall(A_YEAR, table.header.at(i))]


def _of_everyone(table: Table, columns: list[int]) -> list[int]:
    """Return the only column, or those that count everyone once; or else ask."""
    sexes = [i for i in columns if _selection.is_sex(table.header.at(i))]
    if len(sexes) == 2 or (len(columns) == 1 and not sexes):
        return sexes or columns
    places = {_selection.column_name(table.header, i): i for i in columns}
    counts = np.nan_to_num(_estimates(row.at(i) for i in columns for row in table.rows[:500]))
    parts = dict(zip(places, counts.reshape(len(columns), -1), strict=True))
    names = _selection.everyone(parts) or _selection.sum_of_others(parts)
    problem = "cannot tell which column counts everyone."
    return [places[name] for name in names or table.ask(problem, "population_column", parts)]
