"""Populations by age: tall with a row per band, or wide with a column per band."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from . import _columns, _layout, _selection, _totals
from ._words import says
from .bands import read_ages
from .cells import is_number
from .grid import Grid, Row, open_grid
from .options import Options
from .tables import columns_named, read_numbers

AGE, LOWER_BOUND, YEAR = _layout.AGE, _layout.LOWER_BOUND, _selection.YEAR
TOTAL, COUNT, NOT_COUNT = _columns.TOTAL, _columns.COUNT, _columns.NOT_COUNT
MALE, FEMALE = _columns.MALE, _columns.FEMALE
IN_PEOPLE = "people|persons|loweragelimit"
UNITED_NATIONS = "pop(total|male|female)|regionsubregioncountryorarea|referencedateasof1july"
# A unit, but not "Thousand Oaks", "a city of five million" or "deaths per thousand".
STATED_UNIT = (
    r"(?im)(?<!per )(?:thousands|millions|'000|(?<![\d,])1?,?000s\b|(?:[(x]|\bin) ?1?[,. ]?000\b)"
    r"|(?:^|\bin |population |[(\[:,_] ?)(?:thousand|million)(?: persons| people)?(?:[)\]]|$)"
)
UNITS = {"people": 1, "thousands": 1e3, "millions": 1e6}
MOST_PEOPLE = 2e10
LARGEST_COUNTRY = 2e9


@dataclass(frozen=True)
class Population:
    """People in each band, with what was noted in reading them."""

    bounds: tuple[int, ...]
    people: np.ndarray
    notes: dict[str, str]


def read_population(path: str, options: Options) -> Population:
    """Read a population, in people, with its bands in order of age."""
    country = options.population_country or options.country
    grid = open_grid("population", path, options.population_sheet, country)
    header, wide = _layout.find_population(grid, may_be_wide=not options.age_column)
    table = _selection.select_rows(grid, header, options)
    if wide:
        columns = _columns.wide_columns(table)
    else:
        columns = _columns.tall_columns(table, options.age_column, options.population_column)
    long = _totals.people_once(grid, _columns.long_table(table, columns))
    bounds, order = read_ages(grid, _totals.labels_of(long), len(long), options)
    counts = _totals.add_up(long, 0, lambda cells: read_numbers(grid, cells, options.decimal_mark))
    titles = _titles(table, header.filled if wide else columns.counts)
    people = _people(grid, counts[order], header, titles, wide and bounds[-1] == 100, options)
    return Population(bounds, people, grid.notes)


def _titles(table: _selection.Table, columns: Sequence[int]) -> str:
    """Return the text that may state a unit: titles, the columns' names and the first row."""
    header = table.header
    powers = [table.rows[0].at(i) for i in columns_named(header, "unitmult(iplier)?")]
    texts = [*map(header.at, columns), *table.rows[0].cells]
    texts += [{"3": "thousands", "6": "millions"}.get(power, "") for power in powers]
    for row in table.grid.head():
        if header.line < row.line < table.rows[0].line and not row.has_number:
            texts += map(row.at, columns)
        elif row.line <= header.line:
            texts += row.cells if len(row.filled) < len(header.filled) else [row.first]
    return "\n".join(text for text in texts if not is_number(text))


def _people(
    grid: Grid, counts: np.ndarray, header: Row, titles: str, like_un: bool, options: Options
) -> np.ndarray:
    """Turn counts into people, in the units that the options or the file give."""
    total = counts.sum()
    if total == 0:
        raise grid.error("every count is zero.")
    if options.total_people:
        grid.notes["Units"] = f"counts adding up to {total:,.10g}, scaled to total_people"
        return counts * (options.total_people / total)
    units, reason = options.population_units, "as population_units says"
    if units == "auto":
        units, reason = _units(grid, counts, header, titles, like_un)
    if (people := total * UNITS[units]) > MOST_PEOPLE:
        problem = f"read as {units}, it holds {people:.3g} people, more than are alive."
        raise grid.error(f"{problem} Check population_units and decimal_mark.")
    grid.notes["Units"] = f"{units}, {reason}"
    return counts * UNITS[units]


def _units(
    grid: Grid, counts: np.ndarray, header: Row, titles: str, like_un: bool
) -> tuple[str, str]:
    """Return the units that the file states or suggests, and the reason."""
    total, whole = counts.sum(), bool(np.all(counts == np.round(counts)))
    stated = re.search(STATED_UNIT, titles)
    small, possible = total < LARGEST_COUNTRY / 1e3, total < MOST_PEOPLE / 1e3
    if possible and (stated or says(titles, "thousands")):
        units = "millions" if stated and "million" in stated[0].lower() else "thousands"
        return units, "as the heading says"
    if columns_named(header, UNITED_NATIONS) or (like_un and not whole and small):
        return "thousands", "as in UN tables (if not, set population_units)"
    if abs(total - 1) < 0.02 or abs(total - 100) < (0.01 if whole else 1):
        problem = f"the counts add up to {total:.4g}, like shares and unlike people."
        raise grid.error(f"{problem} Set total_people to the size of the population.")
    unsure = (like_un or not whole) and small and not columns_named(header, IN_PEOPLE)
    if unsure or (like_un and not whole and possible):
        problem = f"the counts add up to {total:,.10g}, which may be people or thousands."
        raise grid.error(f"{problem} Set population_units to people, thousands or millions.")
    return "people", "as no other unit is stated (if not, set population_units)"
