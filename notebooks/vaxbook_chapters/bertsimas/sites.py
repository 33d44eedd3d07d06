"""Where sites stand: the counting rules of the benchmarks, and the best places within a state."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from math import comb
from typing import Any

import numpy as np
from scipy import sparse

from vaxbook_chapters.bertsimas import highs
from vaxbook_lib.numerics import Array


@dataclass(frozen=True, eq=False)
class Region:
    """One state's candidate sites and counties."""

    name: str
    candidates: tuple[str, ...]
    sizes: Array  # people at each candidate
    places: Array  # latitude and longitude of each candidate
    weights: Array  # people in each county
    km: Array  # from county to candidate
    _best: dict[int, Array] = field(default_factory=dict, init=False, repr=False)

    def travel(self, chosen: Any) -> float:
        """Return the person-km from the counties to the nearest of the chosen candidates."""
        return float(self.weights @ self.km[:, list(chosen)].min(axis=1))

    def best(self, count: int) -> Array:
        """Return the `count` candidates with least travel: an exact p-median, kept for reuse."""
        if count not in self._best:
            n = len(self.candidates)
            if comb(n, count) <= 500:
                sets = np.array(list(combinations(range(n), count)))
                self._best[count] = sets[np.argmin(self.weights @ self.km[:, sets].min(axis=2))]
            else:
                self._relaxation.changeRowBounds(0, count, count)
                x = highs.solve(self._relaxation)[:n]
                if np.abs(x - x.round()).max() > 1e-6:  # rare: it is nearly always whole
                    x = highs.solve(self._program(count, whole=True))[:n]
                self._best[count] = np.flatnonzero(x > 0.5)
        return self._best[count]

    @cached_property
    def _relaxation(self) -> Any:
        return self._program(1, whole=False)  # kept, so that each count starts from the last

    def _program(self, count: int, whole: bool) -> Any:
        counties, n = self.km.shape
        opened = sparse.kron(np.ones((counties, 1)), sparse.eye(n))
        rows = [
            ([np.ones((1, n)), None], count, count),  # (15)
            ([-opened, sparse.eye(counties * n)], -1, 0),  # (17)
            ([None, sparse.kron(sparse.eye(counties), np.ones((1, n)))], 1, 1),  # (18)
        ]
        cost = np.append(np.zeros(n), self.weights[:, None] * self.km / self.weights.mean())
        return highs.program(cost, 0, 1, rows, whole & (np.arange(cost.size) < n))


def top_cities(regions: tuple[Region, ...], sites: int) -> Array:
    """Count the sites in each state: one in its largest city, then the largest cities left."""
    others = [(size, j) for j, r in enumerate(regions) for size in np.sort(r.sizes)[:-1]]
    chosen = [j for _, j in sorted(others, reverse=True)[: sites - len(regions)]]
    return 1 + np.bincount(np.array(chosen, dtype=int), minlength=len(regions))


def apportion(weights: Array, sites: int, most: Array) -> Array:
    """Give each state one site, then each further site to the state furthest below its quota."""
    quota, counts = sites * weights / weights.sum(), np.ones(len(weights), dtype=int)
    for _ in range(sites - len(weights)):
        counts[np.argmax(np.where(counts < most, quota - counts, -np.inf))] += 1
    return counts


def knapsack(gain: Array, sites: int, most: Array) -> Array:
    """Return the counts, from 1 to `most` in each state j, with most total gain[count - 1, j]."""
    best: dict[int, tuple[float, list[int]]] = {0: (0.0, [])}  # by the number of sites used
    for j, limit in enumerate(most):
        before, best = best, {}
        for used, (total, counts) in before.items():
            for count in range(1, min(limit, sites - used, len(gain)) + 1):
                value = total + gain[count - 1, j]
                if used + count not in best or value > best[used + count][0]:
                    best[used + count] = (value, [*counts, count])
    return np.array(best[sites][1])
