"""The SEIR epidemic in several jurisdictions, what it costs, and its simulation.

Time is in months, and people are shares of one jurisdiction. A state has the rows S, E, I, R, N
and doses have the rows vaccine, drug; both have a column for each jurisdiction. The equations use
arithmetic alone, so they serve for arrays of numbers, of CasADi symbols and of gekko variables.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from vaxbook_lib.errors import SolverError, UserError
from vaxbook_lib.numerics import Array

MONTH = 365 / 12
ONSET = MONTH / 3
RECOVERY = MONTH / 5
MORTALITY = RECOVERY * 0.0178 / (1 - 0.0178)
DISABILITY = 0.133
DISCOUNT = 0.015 / 12
LIFE_VALUE = 1e7
PRICES = np.array([[40.0], [1500.0]])
ONE_PERSON = 1e-7
NOMINAL_PEAK = 0.1  # the prevalence of which drug capacity is a share
NONCOMPLIANCE = 2.2 * 0.32 * (RECOVERY + MORTALITY)
WANING = 1 / 6
PAPER_AGES = (8.46, 8.77)
TABLE_A2 = ((0.9074, 0.0103, 0.0143, 0.0667, 1.0), (0.8662, 0.0138, 0.0196, 0.0986, 1.0))
STEPS_PER_INTERVAL = 8

Start = tuple[tuple[float, ...], ...]
Policy = Callable[[float, Array], Array]


@dataclass(frozen=True)
class Model:
    """One setting of the planner's problem. The defaults are the paper's base case for vaccine."""

    vaccine_capacity: float = 0.1
    drug_capacity: float = 0.0
    vaccine_efficacy: float = 0.65
    drug_efficacy: float = 0.65
    workability_cost: float = 1e4
    immunity_loss_rate: float = 0.0
    cross_transmission: float = 0.0
    reproduction_number: float = 2.2 * 0.65
    months: float = 4.0
    start: Start = TABLE_A2  # S, E, I, R, N of each jurisdiction

    @property
    def transmission(self) -> float:
        """The rate of transmission within a jurisdiction, a month."""
        return self.reproduction_number * (RECOVERY + MORTALITY)

    @property
    def capacity(self) -> Array:
        """The vaccine and the drug that all jurisdictions share each month, as a column."""
        per_head = np.vstack([self.vaccine_capacity, NOMINAL_PEAK * self.drug_capacity])
        return len(self.start) * per_head

    @property
    def intervals(self) -> int:
        """How many time intervals resolve this horizon and the fastest growth possible."""
        removal, contact = RECOVERY + MORTALITY, self.transmission + self.cross_transmission
        growth = math.sqrt((ONSET - removal) ** 2 / 4 + ONSET * contact) - (ONSET + removal) / 2
        return max(30, math.ceil(self.months * max(7.5, 2 * growth)))


@dataclass(frozen=True, eq=False)
class Outcome:
    """A simulated campaign. Time is the first axis of each array and jurisdiction the last."""

    times: Array
    states: Array
    doses: Array
    totals: Array  # the running integrals of `tallies`

    @property
    def infectious(self) -> Array:
        """I at each time."""
        return self.states[:, 2]

    @property
    def cases(self) -> Array:
        """The paper's cumulative cases, person-months infectious, in each jurisdiction."""
        return self.totals[-1, 0]

    @property
    def infections(self) -> Array:
        """New infections in each jurisdiction."""
        return self.totals[-1, 1]

    @property
    def costs(self) -> Array:
        """Discounted damages, cost of doses and workability cost."""
        return self.totals[-1, 2:].sum(-1)

    @property
    def cost(self) -> float:
        """The planner's objective J."""
        return float(self.costs.sum())


def incidence(model: Model, state: Array) -> Array:
    """New infections a month. Travellers meet the mean prevalence of the other jurisdictions."""
    S, _, I, _, N = state
    here = I / N
    elsewhere = (here.sum(keepdims=True) - here) / (len(N) - 1)
    return S * (model.transmission * here + model.cross_transmission * elsewhere)


def rates(model: Model, state: Array, doses: Array) -> Array:
    """The rates of change of S, E, I, R and N."""
    _, E, I, R, _ = state
    infected, waned = incidence(model, state), model.immunity_loss_rate * R
    protected, cured = model.vaccine_efficacy * doses[0], model.drug_efficacy * doses[1]
    dS = waned - infected - protected
    dE = infected - ONSET * E
    dI = ONSET * E - (RECOVERY + MORTALITY) * I - cured
    dR = RECOVERY * I + protected + cured - waned
    return np.array([dS, dE, dI, dR, -MORTALITY * I])


def eligible(state: Array) -> Array:
    """The most that each jurisdiction may be given a month: S of vaccine and I of drug."""
    return state[..., [0, 2], :]


def rule_shares(state: Array) -> Array:
    """The ad hoc shares: vaccine by population, drug by the number infectious."""
    weights = state[..., [4, 2], :] + np.array([[0], [ONE_PERSON]])  # defined if nobody is ill
    return weights / weights.sum(axis=-1, keepdims=True)


def running_costs(model: Model, state: Array, doses: Array) -> Array:
    """Damages, the cost of doses and the workability cost, in dollars a month."""
    damages = (DISABILITY + MORTALITY) * LIFE_VALUE * state[2]
    departure = doses - rule_shares(state) * doses.sum(axis=1, keepdims=True)
    workability = model.workability_cost / 2 * (departure**2).sum(axis=0)
    return np.array([damages, (PRICES * doses).sum(axis=0), workability])


def tallies(model: Model, discount: Array, state: Array, doses: Array) -> Array:
    """What a simulation adds up: I, new infections and the three discounted costs."""
    costs = discount * running_costs(model, state, doses)
    return np.vstack([state[2], incidence(model, state), costs])


def _within_capacity(model: Model, doses: Array) -> Array:
    total = doses.sum(axis=-1, keepdims=True)
    over = total > model.capacity
    return doses * np.divide(model.capacity, total, out=np.ones(total.shape), where=over)


def simulate(model: Model, policy: Policy) -> Outcome:
    """Integrate the model with adaptive steps under any `policy(time, state) -> doses`.

    Doses below zero or beyond the eligible people are dropped, and a total beyond capacity is
    scaled down. Doses of the wrong shape, or that are not numbers, are refused.
    """
    from scipy.integrate import solve_ivp

    n = len(model.start)

    def given(time: float, state: Array) -> Array:
        asked = policy(time, state.copy())
        if np.shape(asked) != (2, n):
            raise UserError(f"a policy must return 2 rows, vaccine and drug, of {n} doses each")
        doses = np.clip(asked, 0, np.maximum(eligible(state), 0))
        if not np.isfinite(doses).all():
            raise SolverError(f"the policy's doses at month {time:.2f} are not numbers")
        return _within_capacity(model, doses)

    def change(time: float, values: Array) -> Array:
        state = values[: 5 * n].reshape(5, n)
        doses, discount = given(time, state), np.exp(-DISCOUNT * time)
        return np.append(rates(model, state, doses), tallies(model, discount, state, doses))

    times = np.linspace(0, model.months, STEPS_PER_INTERVAL * model.intervals + 1)
    first = np.append(np.transpose(model.start), np.zeros(5 * n))
    floor = np.repeat([1e-16, 1e-10, 1e-4], [5 * n, 2 * n, 3 * n])  # people, cases, dollars
    path = solve_ivp(change, (0, model.months), first, t_eval=times, rtol=1e-8, atol=floor)
    if not path.success:
        raise SolverError(f"the simulation failed: {path.message}")
    states, totals = np.split(path.y.T.reshape(-1, 10, n), 2, axis=1)
    return Outcome(times, states, np.array(list(map(given, times, states))), totals)


def burn_in(ages: Sequence[float]) -> Start:
    """Each jurisdiction's state, so many months after one person in ten million was exposed."""
    from scipy.integrate import solve_ivp

    def change(_: float, state: Array) -> Array:
        return rates(Model(), state.reshape(5, 2), np.zeros((2, 2))).ravel()

    seed, span = np.repeat([1 - ONE_PERSON, ONE_PERSON, 0, 0, 1], 2), (0, max(ages) + 1)
    path = solve_ivp(change, span, seed, "DOP853", dense_output=True, rtol=1e-10, atol=1e-20)
    return tuple(tuple(path.sol(age)[::2].tolist()) for age in ages)


def starting_state(ages: Sequence[float]) -> Start:
    """The printed Table A2 at the paper's two ages, and the burn-in at any others."""
    return TABLE_A2 if tuple(ages) == PAPER_AGES else burn_in(ages)
