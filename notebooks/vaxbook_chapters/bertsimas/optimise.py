"""The Optimize step of Algorithm 1, with the compartments and the individual sites eliminated."""

from typing import Any

import numpy as np
from scipy import sparse

from vaxbook_chapters.bertsimas import highs
from vaxbook_chapters.bertsimas.delphi import DETECTED, DETECTION, PROGRESSION
from vaxbook_chapters.bertsimas.model import DYNAMICS, Problem, Run
from vaxbook_lib.errors import UserError
from vaxbook_lib.numerics import Array


def dose_values(run: Run, exact: bool = False) -> Array:
    """Return the harm averted by one more dose, for every day, state and class, in one sweep.

    The infectious stay frozen as in `run`. With `exact` they respond, giving the true gradient.
    """
    problem, epidemic = run.problem, run.problem.epidemic
    # The harm still to come from one person in S, E or I (row 0), or in S', E' or I' (row 1).
    S, E, I = np.zeros((3, *run.at_risk.shape[1:]))
    E[0] = I[0] = problem.exposed_weight
    values = np.empty_like(run.doses)
    entering = run.entering if exact else run._frozen_entering
    for day in reversed(range(len(values))):
        onward = _feedback(run, day, S, E) if exact else 0
        S = (1 - run.leaving[day]) * S + np.array([entering[day], run.leaving[day]]) * E
        E = (1 - PROGRESSION) * E + PROGRESSION * I
        I = (1 - DETECTION) * I + onward
        I[0] += DETECTED * DETECTION * epidemic.mortality[day]
        values[day] = problem.efficacy * (S[0] - S[1])
    return values


def _feedback(run: Run, day: int, S: Array, E: Array) -> Array:
    """The harm that one person in I, or in I', does on one day by infecting others."""
    contacts = run.at_risk[day] * run.problem.epidemic.transmission[day]
    inflow = (contacts[0] * E[0]).sum(axis=1, keepdims=True)
    outflow = ((contacts * S).sum(axis=0) - contacts[1] * E[1]).sum(axis=1, keepdims=True)
    in_outflow, in_inflow = DYNAMICS[run.problem.dynamics]
    return np.array([inflow - outflow, in_inflow * inflow - in_outflow * outflow])


def eligibility(run: Run) -> tuple[Array, Array]:
    """Return (load, room): (22) and (23) hold if the sum over days of load * V is at most room."""
    problem, susceptible = run.problem, run.problem.epidemic.susceptible
    escaped = np.cumprod(1 - run.leaving, axis=0) / (1 - run.leaving)  # until each day begins
    if problem.corrected_pool:
        return 1 / escaped, susceptible
    exposed = escaped * run._frozen_entering
    later = np.cumsum(exposed[::-1], axis=0)[::-1]  # exposed from that day on
    return 1 - problem.efficacy * later / escaped, (1 - later[0]) * susceptible


def count_bounds(problem: Problem) -> tuple[Array, Array]:
    """Return the fewest and the most sites that each state can have, or name the conflict."""
    N, quota, margin = problem.sites, problem.sites * problem.shares, problem.site_margin
    fewest = np.maximum(np.ceil(quota - margin - 1e-9), 1)
    limits = {
        "its candidates allow": problem.candidates,
        f"site_margin {margin:g} allows": np.floor(quota + margin + 1e-9),
    }
    if problem.daily_doses > 0:  # the least supply of (26) must fit under the ceiling of (27)
        ceiling = (problem.shares + problem.state_margin) * N * (1 + problem.supply_spread)
        names = f"state_margin {problem.state_margin:g} and supply_spread {problem.supply_spread:g}"
        limits[f"{names} allow"] = np.floor(ceiling + 1e-9)
    remedy = "Loosen these bounds or change sites."
    for name, limit in limits.items():
        for j in np.flatnonzero(limit < fewest):
            rule = "one site a state" if fewest[j] == 1 else f"site_margin {margin:g}"
            raise UserError(
                f"With {N} sites, {rule} asks for at least {fewest[j]:.0f} in "
                f"{problem.states[j]}, but {name} only {limit[j]:.0f}. {remedy}"
            )
    most = np.min(list(limits.values()), axis=0)
    if fewest.sum() > N:
        j = fewest.argmax()
        # Each site after a state's first is forced while the margin is below one of these values.
        forced_below = np.sort((quota[:, None] - np.arange(1, N + 1)).ravel())[::-1]
        enough = np.ceil(10 * forced_below[N - len(quota)]) / 10
        raise UserError(
            f"sites is {N}, but one site a state and site_margin {margin:g} need "
            f"{fewest.sum():.0f}: {problem.states[j]}'s share by population is {quota[j]:.1f} "
            f"sites, so it must have {fewest[j]:.0f}. Raise site_margin to {enough:g}, or open "
            "more sites."
        )
    if most.sum() < N:
        rules = "the candidates, site_margin, state_margin and supply_spread"
        raise UserError(f"sites is {N}, but {rules} allow only {most.sum():.0f} in all. {remedy}")
    return fewest.astype(int), np.minimum(most, N - fewest.sum() + fewest).astype(int)


class Step:
    """The linear program in doses V and state supplies C, for one frozen epidemic.

    Doses are measured in daily budgets. With `block` above 1 they are constant for that many days
    at a time and (24) is left out, which makes a small program for choosing sites.
    """

    def __init__(self, run: Run, exact: bool = False, block: int = 1) -> None:
        self.problem = problem = run.problem
        self.unit = max(problem.daily_doses, 1.0)
        self.budget = problem.daily_doses / self.unit
        load, room = eligibility(run)
        value, load = (
            x[..., problem.offered].reshape(-1, block, *room[:, problem.offered].shape).sum(axis=1)
            for x in (dose_values(run, exact), load)
        )
        self.shape = T, J, K = value.shape
        self.cost = np.append(-self.unit * value, np.zeros(T * J))
        self.ceiling = np.tile(np.minimum(problem.shares + problem.state_margin, 1), T)  # (27)
        each, room = sparse.eye(T * J), room[:, problem.offered].ravel() / self.unit
        over_days = sparse.kron(np.ones((1, T)), sparse.eye(J * K))
        self.rows: highs.Rows = [
            ([None, sparse.kron(sparse.eye(T), np.ones((1, J)))], -np.inf, self.budget),  # (19)
            ([sparse.kron(each, np.ones((1, K))), -each], -np.inf, 0),  # (21)
            ([over_days @ sparse.diags(load.ravel()), None], -np.inf, room),  # (22), (23)
        ]
        self.smoothness: highs.Rows = []
        if block == 1 and np.isfinite(change := problem.daily_change):  # (24)
            today, tomorrow = sparse.eye(T * J - J, T * J), sparse.eye(T * J - J, T * J, J)
            no_doses = sparse.coo_array((T * J - J, T * J * K))
            self.smoothness = [
                ([no_doses, tomorrow - (1 + change) * today], -np.inf, 0),
                ([no_doses, tomorrow - (1 - change) * today], 0, np.inf),
            ]
        spread = 1 + problem.supply_spread
        self.per_site = 1 / problem.sites / spread, min(spread / problem.sites, 1)  # (26), (20)

    def supply(self, counts: Array, basis: Any = None) -> tuple[Array, Array, Any]:
        """Return the best supplies and doses for these counts, and a basis to restart from."""
        (T, J, K), (least, most) = self.shape, self.per_site
        sites = np.tile(counts, T)
        # A state whose sites were fixed elsewhere keeps their least supply, even above (27).
        C_high = np.maximum(np.minimum(most * sites, self.ceiling), least * sites)
        low = np.append(np.zeros(T * J * K), self.budget * least * sites)
        high = np.append(np.full(T * J * K, np.inf), self.budget * C_high)
        if self.problem.supply_spread > 2:  # long ramps of supply slow the simplex method
            x = highs._solve_inside(self.cost, low, high, self.rows + self.smoothness)
        else:
            solver = highs.program(self.cost, low, high, self.rows)
            if basis is not None:
                solver.setBasis(basis)  # ignored if it has another shape
            x, basis = highs.solve(solver), solver.getBasis()
            if self.smoothness:  # few of these rows bind, so it is quicker to add them last
                highs.add_rows(solver, self.smoothness)
                x = highs.solve(solver)
        V, C = np.split(self.unit * np.maximum(x, 0), [T * J * K])
        doses = np.zeros((T, J, len(self.problem.offered)))
        doses[..., self.problem.offered] = V.reshape(T, J, K)
        return C.reshape(T, J), doses, basis

    def choose(self, whole: bool = True) -> tuple[Array, float]:
        """Return the best site counts, and their distance term less the harm averted.

        One binary stands for each count that a state may have, priced by its p-median. With `whole`
        false the binaries are relaxed, and the value is a bound.
        """
        problem, (T, J, K), (least, most) = self.problem, self.shape, self.per_site
        fewest, limit = count_bounds(problem)
        options = [(j, n) for j in range(J) for n in range(fewest[j], limit[j] + 1)]
        state, count = np.transpose(options)
        price = [distance_term(problem, j, n) for j, n in options]
        pick = sparse.coo_array((np.ones(len(state)), (state, np.arange(len(state)))))
        sites = self.budget * sparse.kron(np.ones((T, 1)), pick * count)
        rows = [([*blocks, None], low, high) for blocks, low, high in self.rows + self.smoothness]
        rows += [
            ([None, None, pick], 1, 1),
            ([None, None, count[None]], problem.sites, problem.sites),  # (15)
            ([None, sparse.eye(T * J), -least * sites], 0, np.inf),  # (26)
            ([None, sparse.eye(T * J), -most * sites], -np.inf, 0),
        ]
        cost = np.append(self.cost, price)
        high = np.concatenate([np.full(T * J * K, np.inf), self.ceiling, np.ones(len(state))])
        binary = np.arange(cost.size) >= self.cost.size
        x = highs.solve(highs.program(cost, 0, high, rows, whole & binary))
        counts = pick @ (count * x[binary])
        return counts.round().astype(int) if whole else counts, float(cost @ x)


def distance_term(problem: Problem, state: int, count: int) -> float:
    """Return one state's part of the last term of (14), with its sites in the best places."""
    region = problem.regions[state]
    return problem.distance_weight and problem.distance_weight * region.travel(region.best(count))
