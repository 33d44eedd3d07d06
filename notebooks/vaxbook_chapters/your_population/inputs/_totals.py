"""Step 4, drop totals: keep the groups that count everyone once, without subtotals or repeats."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from ._columns import Long
from ._words import says
from .bands import _are_numbered, _read_labels
from .cells import Band, _by_numbers, band, is_date, is_total
from .grid import MAX_GROUPS, Grid
from .names import listing, quote
from .tables import Cell, _estimates

MANY = 10  # no true band holds half the people of more groups than this


def labels_of(long: Long, side: int = 0) -> list[Cell]:
    """Return the age labels of one side of a long table."""
    return list(dict.fromkeys(labels[side] for labels in long))


def add_up(long: Long, side: int, read: Callable[[list[Cell]], np.ndarray]) -> np.ndarray:
    """Read all the cells together, and add up those of each label of one side."""
    places = {label: k for k, label in enumerate(labels_of(long, side))}
    owners = [places[labels[side]] for labels, cells in long.items() for _ in cells]
    return np.bincount(owners, read([cell for cells in long.values() for cell in cells]))


def people_once(grid: Grid, long: Long) -> Long:
    """Return a population without its totals, and warn of any that its ages do not add up to."""
    long = _with_sexes_added(grid, long)
    labels, counts = labels_of(long), add_up(long, 0, lambda cs: _estimates(c.text for c in cs))
    bands = [_by_numbers(label.text) for label, n in zip(labels, counts, strict=True) if n >= 0]
    top = max((found.first + 1 for found in bands if found), default=0)
    for k, label in enumerate(labels):
        if top and says(label.text, "open") and not _by_numbers(label.text):  # above all others
            labels[k] = label._replace(text=f"{top}+")
    kept = _groups(grid, labels, counts)
    _check_sums(grid, labels, counts, kept)
    return {(labels[k],): cells for k, cells in enumerate(long.values()) if k in kept}


def contacts_once(grid: Grid, long: Long) -> Long:
    """Return a matrix without its margins, which only labelled rows and columns can be."""
    for side in (0, 1):
        labels = labels_of(long, side)
        named = len(labels) <= 2 * MAX_GROUPS and any(label.text for label in labels)
        if named and not _are_numbered(_read_labels(labels)):
            sums = add_up(long, side, lambda cs: np.nan_to_num(_estimates(c.text for c in cs)))
            kept = {labels[k] for k in _groups(grid, labels, sums)}
            long = {pair: cells for pair, cells in long.items() if pair[side] in kept}
    return long


def _with_sexes_added(grid: Grid, long: Long) -> Long:
    """Pair labels such as "0-4, female" and "0-4, male", unless their total is given."""
    ages = {label: str(found) for [label] in long if (found := _by_numbers(label.text))}
    in_order = sorted(ages, key=ages.__getitem__)
    males, females = ([a for a in in_order if says(a.text, sex)] for sex in ("male", "female"))
    if not (males and females):
        return long
    if [ages[label] for label in males] != [ages[label] for label in females]:
        raise grid.error("the sexes have different age bands. Give both the same.")
    both = {(a,): cells for [a], cells in long.items() if not says(a.text, "male", "female")}
    given = {ages.get(label) for [label] in both}
    pairs = zip(males, females, strict=True)
    return both | {(m,): long[m,] + long[f,] for m, f in pairs if ages[m] not in given}


def _groups(grid: Grid, labels: Sequence[Cell], counts: np.ndarray) -> list[int]:
    """Return the age groups to keep. Labels decide where they can, and counts only where not."""
    aged = {i: found for i, found in enumerate(_read_labels(labels)) if found}
    if len(blank := [label for label in labels if not label.text]) > len(aged) / 2 > 1:
        raise grid.error("the age label is missing. Fill it in.", *blank[0][1:])
    kept = [i for i, label in enumerate(labels) if i in aged or not _is_aside(label.text)]
    if tiles := _finest(aged, counts, step=1) or _finest(aged, counts, step=0):
        lowest, highest = aged[tiles[0]], aged[tiles[-1]]
        complete = lowest.first == 0 and (highest.last == math.inf or highest.first >= 100)
        kept = [i for i in kept if i in tiles or not (complete or i in aged)]
    sums = _sums(grid, labels, aged, counts, kept)
    kept = [i for i in kept if i not in sums]
    if skipped := [label.text or "no label" for i, label in enumerate(labels) if i not in kept]:
        grid._note("Skipped", f"Totals, overlaps or not ages: {listing(skipped)}.")
    return kept


def _sums(
    grid: Grid, labels: Sequence[Cell], aged: dict[int, Band], counts: np.ndarray, kept: list[int]
) -> list[int]:
    """Return the groups that only their counts show to be totals. Stop if that may be chance."""
    ages = [] if _are_numbered(list(aged.values())) else [i for i in kept if i in aged]
    if len(ages) > 3 and aged[ages[-1]].last is None:
        ages.pop()  # a code such as 99 or 101 may stand for the total
    suspects = [i for i in kept if i not in ages and _may_be_total(labels[i].text, bool(ages))]
    if ages and (aged[ages[-1]].last or math.inf) < 79:  # the oldest may follow, named in words
        suspects = [i for i in suspects if i != ages[-1] + 1 or not labels[i].text]
    sums = [i for i in suspects if _is_sum(i, labels[i].text, counts, ages, kept)]
    if sums and len(kept) <= MANY and (not ages or sums[0] in aged):
        problem = "this group equals all the others together. If it is their total, label it Total."
        remedy = "If not, label the groups with their ages, as in '0 to 19' and '65+'."
        raise grid.error(f"{problem} {remedy}", *labels[sums[0]][1:])
    return sums


def _is_aside(text: str) -> bool:
    return is_total(text) or says(text, "statistic", "share") or text == "999"


def _may_be_total(text: str, among_ages: bool) -> bool:
    """A word such as "adults" is a subtotal among ages, but a group among other words."""
    return not is_date(text) and (among_ages or not says(text, "stage of life"))


def _finest(bands: dict[int, Band], counts: np.ndarray, step: int) -> list[int]:
    """Return the most bands that hold every age once; a band starts `step` after the last."""
    chains: dict[float, list[int]] = {min((b.first for b in bands.values()), default=0): []}
    for i, (first, last) in sorted(bands.items(), key=lambda item: item[1].first):
        end = first + 1 if last is None else last + step
        if first in chains and not np.isnan(counts[i]):
            chains[end] = max(chains.get(end, []), [*chains[first], i], key=len)
    whole = [chain for chain in chains.values() if chain and _covers(chain, bands, counts)]
    return max(whole, key=len, default=[])


def _covers(chain: list[int], bands: dict[int, Band], counts: np.ndarray) -> bool:
    """Say whether the other bands add nothing: no older ages, and no second table."""
    top = bands[chain[-1]]
    tiles = {bands[i]: counts[i] for i in chain}
    others = {i: found for i, found in bands.items() if i not in chain}
    oldest = [b.first if top.last is None else b.last or b.first for b in others.values()]
    repeats = [tiles[b] == counts[i] for i, b in others.items() if b in tiles and counts[i] >= 0]
    none_older = max(oldest, default=0) <= (top.last or top.first)
    return none_older and all(repeats) and len(repeats) < len(chain)


def _is_sum(i: int, label: str, counts: np.ndarray, ages: list[int], kept: list[int]) -> bool:
    """Say whether a group with no age adds up the ages beside it, or at either end all others."""
    fewest = 3 if ages and label else 2  # one of three often equals the other two by chance
    if not counts[i] > 0:
        return False
    rounding = 0.01 if len(kept) > MANY else 0.002
    at_an_end = i in (kept[0], kept[-1]) and len(kept) > fewest
    if at_an_end and math.isclose(counts[i], counts[kept].sum() - counts[i], rel_tol=rounding):
        return True
    runs = [j for j in reversed(ages) if j < i], [j for j in ages if j > i]
    sums = [total for run in runs for total in np.cumsum(counts[run])[fewest - 1 :]]
    return not band(label) and bool(np.isclose(sums, counts[i], rtol=1e-4).any())


def _check_sums(grid: Grid, labels: Sequence[Cell], counts: np.ndarray, kept: list[int]) -> None:
    """Warn of a total or a wider band that was left out, if its parts do not add up to it."""
    bands = _read_labels(labels)
    starts = {found.first: counts[i] for i in kept if (found := bands[i])}
    for i, label in enumerate(labels):
        first, last = bands[i] or Band(0, math.inf)
        end = (last or first) + 1
        parts = [count for start, count in starts.items() if first <= start < end]
        if i in kept or not (bands[i] or is_total(label.text)):
            continue
        if first in starts and (end in starts or end == math.inf):
            if abs(counts[i] - sum(parts)) > 0.01 * counts[i] + len(parts) / 2:
                doubt = f"is {counts[i]:,.10g}, but its ages add up to {sum(parts):,.10g}."
                grid._note("Warning", f"The count of {quote(label.text)} {doubt}")
        elif bands[i] and len(kept) < MANY and len(parts) < 2 and counts[i] > 0:
            grid._note("Warning", f"{quote(label.text)} is left out, as part of other bands.")
