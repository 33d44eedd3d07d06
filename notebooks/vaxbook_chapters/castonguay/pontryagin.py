"""Costates along a simulated path, and how far that path is from Pontryagin's condition."""

from dataclasses import dataclass

import numpy as np

from vaxbook_chapters.castonguay import model as seir
from vaxbook_chapters.castonguay.model import Model, Outcome, eligible
from vaxbook_chapters.castonguay.plans import pack, unpack
from vaxbook_lib.numerics import Array, fill_by_priority, rk4


@dataclass(frozen=True, eq=False)
class Prices:
    """Shadow prices at the times of an outcome, in dollars of month 0."""

    costates: Array  # the cost of one more person in each compartment
    dose_values: Array  # the fall in the Hamiltonian for one more dose
    gap: float  # the integral of what moving doses to where they are worth most would save


def hamiltonian(model: Model, discount: Array, state: Array, doses: Array, costate: Array) -> Array:
    """The cost now plus the future cost of the change in the state, for each jurisdiction."""
    now = discount * seir.running_costs(model, state, doses).sum(axis=0)
    return now + (costate * seir.rates(model, state, doses)).sum(axis=0)


def shadow_prices(model: Model, outcome: Outcome) -> Prices:
    """Integrate the costates back from zero at the horizon, using no result of the optimiser."""
    import casadi

    n = len(model.start)
    symbols = [casadi.SX.sym("x", size) for size in (1, 5 * n, 2 * n, 5 * n)]
    discount, state, doses, costate = unpack(symbols[0]), *(unpack(x, -1, n) for x in symbols[1:])
    total = casadi.sum1(pack(hamiltonian(model, discount, state, doses, costate)))
    gradient = casadi.Function("H", symbols, [casadi.gradient(total, x) for x in symbols[1:3]])

    def slopes(time: float, state: Array, doses: Array, costate: Array) -> tuple[Array, Array]:
        found = gradient(np.exp(-seir.DISCOUNT * time), *map(np.ravel, (state, doses, costate)))
        by_state, value = found[0].full().reshape(5, n), -found[1].full().reshape(2, n)
        # Where everyone eligible is served, one more such person would take one more dose: from
        # spare capacity if there is any, else from the jurisdiction that values it least.
        scarce = doses.sum(axis=1, keepdims=True) > 0.999 * model.capacity
        least = np.where(doses > 1e-3 * model.capacity, value, value.max()).min(1, keepdims=True)
        full = doses > 0.999 * eligible(state)
        by_state[[0, 2]] -= full * np.maximum(value - scarce * np.maximum(least, 0), 0)
        return by_state, value

    def step_back(costate: Array, k: int) -> Array:
        time, state, doses = (x[k : k + 2].mean(axis=0) for x in path)
        return rk4(lambda p: slopes(time, state, doses, p)[0], costate, outcome.times[1])

    path, costates = (outcome.times, outcome.states, outcome.doses), np.zeros(outcome.states.shape)
    for k in reversed(range(len(costates) - 1)):
        costates[k] = step_back(costates[k + 1], k)
    values = np.array([value for _, value in map(slopes, *path, costates)])
    best = fill_by_priority(model.capacity[:, 0], eligible(outcome.states) * (values > 0), values)
    gap = np.trapezoid((values * (best - outcome.doses)).sum(axis=(1, 2)), outcome.times)
    return Prices(costates, values, float(gap))
