"""The control problem stated as it is written, in gekko."""

import numpy as np

from vaxbook_chapters.castonguay import model as seir
from vaxbook_chapters.castonguay.model import Model
from vaxbook_chapters.castonguay.plans import Plan, run
from vaxbook_lib.numerics import Array, gekko_model, solve_gekko

SIZES = np.array([[1], [0.02], [0.02], [1], [1]])  # typical S, E, I, R and N
DOLLARS = 1e5


def gekko_plan(model: Model, start: Plan, intervals: int = 40) -> tuple[Plan, float]:
    """Minimise the cost, with doses constant on each interval: the plan and gekko's cost."""
    n, guess = len(model.start), run(model, start, intervals)
    ends = slice(None, None, seir.STEPS_PER_INTERVAL)
    times, states, given = guess.times[ends], guess.states[ends], guess.doses[ends]
    with gekko_model() as m:
        m.time = times
        # The solver sees numbers near 1: scaled states, and doses as parts of capacity.
        scaled, parts = np.empty((5, n), dtype=object), np.zeros((2, n), dtype=object)
        for row, i in np.ndindex(5, n):
            scaled[row, i] = m.Var(states[:, row, i] / SIZES[row], lb=0)  # fixed at month 0
        state = SIZES * scaled
        for kind in np.flatnonzero(model.capacity):
            capacity = model.capacity[kind, 0]
            for i in range(n):
                parts[kind, i] = m.MV(given[:, kind, i] / capacity, 0, 1, fixed_initial=False)
                parts[kind, i].STATUS, parts[kind, i].DCOST = 1, 0  # free to move, at no charge
                m.Equation(parts[kind, i] <= seir.eligible(state)[kind, i] / capacity)
            m.Equation(parts[kind].sum() <= 1)
        doses = model.capacity * parts

        change = seir.rates(model, state, doses) / SIZES
        m.Equations([x.dt() == rate for x, rate in zip(scaled.flat, change.flat, strict=True)])
        clock, cost, last = m.Var(times), m.Var(0), m.Param(1.0 * (times == times[-1]))
        spending = seir.running_costs(model, state, doses).sum() / DOLLARS
        m.Equations([clock.dt() == 1, cost.dt() == m.exp(-seir.DISCOUNT * clock) * spending])
        m.Minimize(100 * last * cost)

        m.options.IMODE, m.options.NODES, m.options.MV_TYPE = 6, 3, 0  # collocation, in steps
        m.options.SOLVER, m.options.MAX_ITER = 3, 500  # IPOPT
        solve_gekko(m)
    states, steps = SIZES * _paths(scaled, len(times)), model.capacity * _paths(parts, len(times))
    padded = np.concatenate([steps[:1], steps[:-1], steps[-2:-1]])
    return Plan.from_doses(model, states, (padded[:-1] + padded[1:]) / 2), cost[-1] * DOLLARS


def _paths(variables: Array, length: int) -> Array:
    """The solved values of an array of gekko variables and zeros, with time first."""
    paths = [list(x.value) if hasattr(x, "value") else np.zeros(length) for x in variables.flat]
    return np.transpose(paths).reshape(length, *variables.shape)
