"""Rules that turn what is known on a day into that day's doses."""

from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import milp
from scipy.sparse import block_diag

from vaxbook_chapters.chen.model import RATIOS, Day, Policy
from vaxbook_lib.errors import SolverError
from vaxbook_lib.numerics import Array, _time_limit, fill_by_priority, fill_by_share

PRO_RATA = RATIOS / RATIOS.sum()
_RANKINGS = np.array(list(permutations(range(5))))


def no_vaccine(day: Day) -> Array:
    """Give no doses."""
    return np.zeros(5)


def follow(plan: Array) -> Policy:
    """Give the doses of a table with one row a day."""
    return lambda day: plan[day.number]


def static(shares: ArrayLike, pass_on: bool = False) -> Policy:
    """Give each group a fixed share. What it cannot use is wasted, or with `pass_on` shared out."""
    fixed = np.asarray(shares, dtype=float)
    if pass_on:
        return lambda day: fill_by_share(day.supply, day.state.S, fixed)
    return lambda day: day.supply * fixed


def by_priority(priority: ArrayLike) -> Policy:
    """Serve the groups in a fixed order, highest priority first."""
    return lambda day: fill_by_priority(day.supply, day.state.S, priority)


def old_first(day: Day) -> Array:
    """Serve the oldest group that still has susceptible people."""
    return fill_by_priority(day.supply, day.state.S, np.arange(5))


def infection_first(day: Day) -> Array:
    """Split the supply in proportion to the share of each group that is infected."""
    infected = (day.state.E + day.state.P + day.state.A + day.state.I) / day.model.sizes
    total = infected.sum(-1, keepdims=True)
    return day.supply * infected / np.where(total > 0, total, 1)


def myopic(day: Day) -> Array:
    """Serve the group at greatest risk today, which solves the paper's linear programme (9)."""
    return fill_by_priority(day.supply, day.state.S, day.force)


def myopic_passing_over(day: Day) -> Array:
    """As `myopic`, but skip any group too small to take a whole day's supply."""
    room = np.where(day.supply <= day.state.S, day.state.S, 0)
    return fill_by_priority(day.supply, room, day.force)


def death_weighted(day: Day) -> Array:
    """As `myopic`, with each group's risk weighted by its fatality rate."""
    return fill_by_priority(day.supply, day.state.S, day.force * day.model.fatality)


def mixed(myopic_share: float) -> Policy:
    """Give part of the supply pro rata, wasting any surplus, and the rest myopically."""

    def policy(day: Day) -> Array:
        fair = (1 - myopic_share) * day.supply * PRO_RATA
        return fair + fill_by_priority(myopic_share * day.supply, day.state.S - fair, day.force)

    return policy


def _maximise(gain: Array, rows: Any, limits: Array, most: Any = np.inf) -> Array:
    """The x from 0 to `most` with the greatest gain · x, subject to rows @ x <= limits."""
    with _time_limit("HiGHS") as seconds:
        options = {"presolve": False, "time_limit": seconds}
        found = milp(-gain, bounds=(0, most), constraints=(rows, -np.inf, limits), options=options)
        if not found.success:
            raise SolverError(f"HiGHS failed: {found.message}")
    return np.maximum(found.x, 0)


def myopic_lp(gini_bound: ArrayLike | None = None, only_susceptible: bool = True) -> Policy:
    """The paper's linear programme (9) or, given a bound on the Gini index, its (EC.2).

    The gaps between five values sum to the greatest Σ (2 rank − 4) × value, so the bound is a row
    for each ranking. Several bounds make a batch of epidemics, whose programmes are solved as one.
    """
    bounds = np.asarray(1 if gini_bound is None else gini_bound, dtype=float)
    rows = [np.vstack([np.ones(5), (2 * _RANKINGS - 4 - 5 * b) / RATIOS]) for b in bounds.flat]
    matrix, limits = block_diag(rows, "csc"), np.tile([1] + [0] * len(_RANKINGS), bounds.size)

    def policy(day: Day) -> Array:
        force, left, _ = np.broadcast_arrays(day.force, day.state.S, bounds[..., None])
        useful = (force * left).any(-1, keepdims=True)
        risk = force / np.where(useful, force.max(-1, keepdims=True), 1)  # solvers like sizes of 1
        room = np.minimum(left.ravel() / (day.supply or 1), 1) if only_susceptible else 1
        shares = _maximise(risk.ravel(), matrix, limits, room)  # of today's supply
        return day.supply * useful * shares.reshape(force.shape)

    return policy


def _gini_by_head_count(gini_bound: ArrayLike) -> Policy:
    """Programme (EC.2) with each group limited by its people not yet vaccinated, not by S."""
    programme, waiting = myopic_lp(gini_bound), np.zeros(5)

    def policy(day: Day) -> Array:
        nonlocal waiting
        waiting = day.model.sizes if day.number == 0 else waiting
        doses = programme(day._replace(state=day.state._replace(S=waiting)))
        waiting = np.maximum(waiting - doses, 0)
        return doses

    return policy
