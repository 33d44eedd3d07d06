"""Age bands: from a file's labels, or its size, to lower bounds; and back to labels."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from vaxbook_lib.errors import UserError

from ._words import says
from .cells import OLDEST, Band, _by_numbers, band, is_date, is_number, number
from .grid import MAX_GROUPS, Grid
from .names import quote
from .options import Options
from .tables import Cell

PREM = tuple(range(0, 80, 5))
UNLABELLED = {
    16: ("Prem's", PREM),
    18: ("Mistry's", (*PREM, 80, 84)),
    85: ("Mistry's", tuple(range(85))),
}
SINGLE_YEARS_FROM = 50  # this many groups numbered 0, 1, 2, ... can only be years of age


class Ages(NamedTuple):
    """Rising lower bounds, and the place in the file of each."""

    bounds: tuple[int, ...]
    order: list[int]


def band_labels(bounds: Sequence[int]) -> list[str]:
    """Label bands as "5 to 9" and "75+", which no spreadsheet takes for a date or a formula."""
    closed = [f"{a} to {b - 1}" if b > a + 1 else str(a) for a, b in pairwise(bounds)]
    return [*closed, f"{bounds[-1]}+"]


def in_brief(bounds: Sequence[int]) -> str:
    """Describe bands on one line."""
    labels = band_labels(bounds)
    return ", ".join(labels if len(labels) <= 6 else [*labels[:2], "...", *labels[-3:]])


def rising(parameter: str, bounds: Sequence[int]) -> tuple[int, ...]:
    """Check that a parameter's lower bounds rise."""
    if any(a >= b for a, b in pairwise(bounds)):
        raise UserError(f"{parameter} must be lower bounds that rise, such as [0,20,65].")
    return tuple(bounds)


def _read_labels(labels: Sequence[Cell]) -> list[Band | None]:
    """Read labels together, so that their order tells what one age in unknown words means."""
    bands = [_by_numbers(label.text) for label in labels]
    wordings = [re.sub(r"\d", "", label.text) for label in labels]
    for i, found in enumerate(bands):
        if found and found.last is None and not band(labels[i].text):
            others = [other for k, other in enumerate(bands) if other and k != i]
            if others and (wordings.count(wordings[i]) == 1 or any(b.last for b in others)):
                bands[i] = _placed(found.first, others)
    return bands


def _placed(age: int, others: list[Band]) -> Band | None:
    """Read an age as "under" if it is the lowest, "over" if the highest, or else as one year."""
    firsts = [other.first for other in others]
    if age >= max(firsts):
        return Band(age, math.inf)
    if 0 < age <= min(firsts) <= age + 1:
        return Band(0, min(firsts) - 1)
    free = not any(first <= age <= (last or first) for first, last in others)
    return Band(age, None) if free and (age == 0 or age + 1 in firsts) else None


def _are_numbered(bands: Sequence[Band | None]) -> bool:
    """Say whether the labels only count the groups, from 0 or 1."""
    starts = (0, 1) if len(bands) < SINGLE_YEARS_FROM else (1,)
    return any({*bands} == {Band(k + i, None) for i in range(len(bands))} for k in starts)


def read_ages(grid: Grid, labels: Sequence[Cell], size: int, options: Options) -> Ages:
    """Find the bands of `size` groups from their labels (there may be none) and the options."""
    if not 2 <= size <= MAX_GROUPS:
        raise grid.error(f"{size} age group(s), but the limits are 2 and {MAX_GROUPS}.")
    option = "contact_bands" if grid.parameter == "contacts" else "population_bands"
    given = rising(option, getattr(options, option))
    labels = labels if any(label.text for label in labels) else []
    bands = _read_labels(labels)
    read = [found for found in bands if found]
    order = sorted(range(size), key=lambda i: read[i].first if len(read) == size else i)
    if len(read) == size and not given and not _are_numbered(read):
        return Ages(_from_labels(grid, [labels[i] for i in order], [read[i] for i in order]), order)
    if not given and len(options.age_bands) == size:
        given, option = rising("age_bands", options.age_bands), "age_bands"
    if not given:
        return Ages(_assumed(grid, labels, size, option), order)
    if len(given) != size:
        raise grid.error(f"{size} age groups, but {option} has {len(given)}. Give one for each.")
    if len(labels) == 2 and grid.parameter == "population":
        _check_two(grid, labels, given[1])
    stated = {i: found.first for i, found in enumerate(bands) if found and found.last is not None}
    for i, first in zip(order, given, strict=True):
        if i in stated and abs(stated[i] - first) > 1:
            problem = f"{quote(labels[i].text)} is not the band from {first} in {option}."
            raise grid.error(f"{problem} Put both in order of age.", *labels[i][1:])
    grid.notes["Age bands"] = f"{size}, as given by {option}: {in_brief(given)}"
    if labels and not read:
        grid.notes["Groups"] = ", ".join(quote(label.text) for label in labels)
    return Ages(given, order)


def _check_two(grid: Grid, labels: Sequence[Cell], bound: int) -> None:
    """Two numbers that are not ages or codes may be the first column of a table laid out wide."""
    first, second = sorted(number(label.text) or 0 for label in labels)
    from_zero = first == 0 and all(is_number(label.text) for label in labels)
    if second > first + 1 and (second > OLDEST or (from_zero and abs(second - bound) > 1)):
        problem = f"{second:g} may be a count. Label the two groups, as in '0 to 49' and '50+'."
        raise grid.error(problem, *labels[1][1:])


def _assumed(grid: Grid, labels: Sequence[Cell], size: int, option: str) -> tuple[int, ...]:
    """Return the usual bands of so many unlabelled groups; refuse labels that are not ages."""
    remedy = f"Set {option} to the lower bounds of its {size} groups, written like [0,20,65]."
    unread = [label for label, b in zip(labels, _read_labels(labels), strict=True) if not b]
    if words := [label for label in unread if not is_date(label.text)]:
        # Among ages, it may be a total: a bound for it would count people twice.
        remedy = remedy if 2 * len(words) > size else "Correct it or remove it."
        raise grid.error(f"{quote(words[0].text)} is not an age band. {remedy}", *words[0][1:])
    if unread:
        problem = f"{quote(unread[0].text)} is an age label turned into a date."
        raise grid.error(f"{problem} {remedy}", *unread[0][1:])
    if size not in UNLABELLED and size < SINGLE_YEARS_FROM:
        raise grid.error(f"no age labels, so the bands are unknown. {remedy}")
    whose, bounds = UNLABELLED.get(size, ("single years", tuple(range(size))))
    assumption = f"assumed to be {whose}: {in_brief(bounds)} (if not, set {option})"
    grid.notes["Age bands"] = f"{size} with no age labels, {assumption}"
    return bounds


def _from_labels(grid: Grid, labels: list[Cell], bands: list[Band]) -> tuple[int, ...]:
    """Check that sorted bands leave no gap and do not overlap, and return their lower bounds."""
    bounds, ends = [found.first for found in bands], [found.last for found in bands]
    before = re.split(r"(?i)\d|>=|≥|ge", labels[-1].text)[0]
    if says(before, "over") and ends[-2] == bounds[-1]:
        bounds[-1] += ends[0] != bounds[1] or len(bounds) == 2  # "over 64" after 20-64
    # 0-5, 5-10, ... name the next band's first year; then all the labels must.
    stated = [i for i, end in enumerate(ends[:-1]) if end is not None and bounds[i] > 0]
    step = 0 if all(ends[i] == bounds[i + 1] for i in stated or [0]) else 1
    for i, (first, following) in enumerate(pairwise(bounds)):
        if (end := ends[i]) is None:
            yearly = len(bounds) >= SINGLE_YEARS_FROM and following + 1 in bounds
            end = first if yearly and following > first + 1 else following - step
        if first == following or following not in (end + step, end + (i == 0)):
            fault = "leaves a gap after" if following > end + step else "overlaps"
            problem = f"{quote(labels[i + 1].text)} {fault} {quote(labels[i].text)}."
            raise grid.error(f"{problem} Give each age once, in one table.", *labels[i + 1][1:])
    grid.notes["Age bands"] = f"{len(bounds)}, from the labels: {in_brief(bounds)}"
    if ends[-1] not in (None, math.inf):
        grid.notes["Age bands"] += f" (the last, {quote(labels[-1].text)}, is taken as open-ended)"
    if (ends[-1] or math.inf) < 60:
        grid._note("Warning", f"The ages end at {quote(labels[-1].text)}. Are older ones missing?")
    return tuple(bounds)
