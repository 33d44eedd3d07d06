"""The age-structured SAPHIRE model: parameters, equations (1)-(7) and the simulator.

Age groups lie on the last axis of every array. Axes before it are a batch of epidemics run at
once, and the arrays of a `Run` have the day in front of those.
"""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from vaxbook_lib.errors import UserError
from vaxbook_lib.numerics import Array

GROUPS = ["0-17", "18-44", "45-64", "65-74", "75+"]
# Tables 2 to 4 of the paper. The ratios sum to 1.001, as printed.
RATIOS = np.array([0.228, 0.384, 0.245, 0.080, 0.064])
CASES = np.array([6590, 74828, 77460, 25307, 24607])
FATALITY = np.array([0, 0.009062308, 0.051878418, 0.170265658, 0.348790219])
CONTACTS = np.array(
    [
        [0.0657, 0.0255, 0.0000, 0.0000, 0.0000],
        [0.0151, 0.0551, 0.0053, 0.0053, 0.0053],
        [0.0000, 0.0084, 0.0832, 0.0131, 0.0130],
        [0.0000, 0.0256, 0.0400, 0.0397, 0.0397],
        [0.0000, 0.0320, 0.0496, 0.0496, 0.0878],
    ]
)
ASCERTAINMENT = np.array([0.014, 0.105, 0.142, 0.142, 0.183])
_SUPPLY = np.full(84, 10_000.0)  # the paper's usual one


class State(NamedTuple):
    """People in each compartment, by age."""

    S: Array
    E: Array
    P: Array
    A: Array
    I: Array
    H: Array
    R: Array


@dataclass(frozen=True, eq=False)
class Model:
    """The paper's parameters, and the three it leaves unstated, which are fitted to its results."""

    beta: float = 1.4
    alpha: float = 0.55
    latent_days: float = 2.9
    presymptomatic_days: float = 2.3
    recovery_days: float = 2.9
    isolation_days: float = 6.0
    hospital_days: float = 30.0
    population: float = 1_580_000
    contacts: Array = field(default_factory=CONTACTS.copy)  # the row is the person at risk
    ascertainment: Array = field(default_factory=ASCERTAINMENT.copy)
    fatality: Array = field(default_factory=FATALITY.copy)
    transmission_factor: float = 5.0
    seed_infections: float = 3400  # in each of E, P and A on day 0
    seed_cases: float = 1000  # in I on day 0

    def __post_init__(self) -> None:
        if 1 / self.recovery_days + 1 / self.isolation_days > 1:
            raise UserError("isolation_days is too short for a step of one day; lengthen it.")

    @property
    def sizes(self) -> Array:
        """People in each age group."""
        return self.population * RATIOS

    @property
    def transmission(self) -> Array:
        """Daily risk to a person of the row's group from one ascertained case in the column's."""
        return self.transmission_factor * self.beta * self.contacts / self.sizes

    @property
    def reproduction_number(self) -> float:
        """R0: the largest eigenvalue of the next-generation matrix."""
        r, in_i = self.ascertainment, 1 / (1 / self.recovery_days + 1 / self.isolation_days)
        days = self.alpha * (self.presymptomatic_days + (1 - r) * self.recovery_days) + r * in_i
        return float(abs(np.linalg.eigvals(self.sizes[:, None] * self.transmission * days)).max())

    def start(self) -> State:
        """The state on day 0. Seeds follow the ages of the cases, and come on top of S = N."""
        ages, none = CASES / CASES.sum(), np.zeros(5)
        hidden = self.seed_infections * ages
        return State(self.sizes, hidden, hidden, hidden, self.seed_cases * ages, none, none)


def force_of_infection(model: Model, state: State) -> Array:
    """The day's risk of infection for a susceptible person of each group."""
    infectious = state.I + model.alpha * (state.P + state.A)
    return np.einsum("...ij,...j->...i", model.transmission, infectious)


def step(model: Model, state: State, doses: Array, force: Array) -> State:
    """Advance one day: vaccinate, then infect, and move people on."""
    S, E, P, A, I, H, R = state
    infected = (S - doses) * force
    incubated, onset = E / model.latent_days, P / model.presymptomatic_days
    confirmed, isolated = model.ascertainment * onset, I / model.isolation_days
    out_a, out_i, out_h = A / model.recovery_days, I / model.recovery_days, H / model.hospital_days
    return State(
        S=S - doses - infected,
        E=E + infected - incubated,
        P=P + incubated - onset,
        A=A + onset - confirmed - out_a,
        I=I + confirmed - out_i - isolated,
        H=H + isolated - out_h,
        R=R + out_a + out_i + out_h + doses,
    )


def cases_and_deaths(model: Model, state: State) -> tuple[Array, Array]:
    """The day's confirmed cases (those entering I) and deaths (a share of those leaving I, H)."""
    resolved = state.I / model.recovery_days + state.H / model.hospital_days
    return model.ascertainment * state.P / model.presymptomatic_days, model.fatality * resolved


class Day(NamedTuple):
    """What a policy knows when it decides."""

    number: int
    supply: float
    state: State
    force: Array
    model: Model


Policy = Callable[[Day], Array]


class Goal(NamedTuple):
    """The weights of an objective: `Goal(cases=1, deaths=10)` is cases + 10 × deaths."""

    cases: float = 0.0
    deaths: float = 0.0
    infections: float = 0.0


class Run(NamedTuple):
    """An epidemic by day and age. `doses` is the part of `offered` that found a susceptible."""

    states: State
    end: State
    force: Array
    offered: Array
    doses: Array
    infections: Array
    cases: Array
    deaths: Array

    def cost(self, goal: Goal) -> Array:
        """The objective's value, for each epidemic of the batch."""
        daily = goal.cases * self.cases + goal.deaths * self.deaths
        return (daily + goal.infections * self.infections).sum(0).sum(-1)

    def totals(self) -> dict[str, float]:
        """Confirmed cases and deaths over all days and ages."""
        return {"cases": float(self.cases.sum()), "deaths": float(self.deaths.sum())}


def simulate(model: Model, supply: Array, policy: Policy, start: State | None = None) -> Run:
    """Run a policy for as many days as `supply` has. Doses beyond a group's S are wasted."""
    state = model.start() if start is None else start
    history, lent = [], deepcopy(model)  # a policy gets copies, in case it writes on them
    for number, available in enumerate(supply):
        force = np.minimum(force_of_infection(model, state), 1)  # a risk cannot exceed 1
        seen = State._make([np.array(part) for part in state])
        offer = np.array(policy(Day(number, available, seen, force.copy(), lent)), dtype=float)
        if offer.shape[-1:] != (5,) or not offer.size:
            raise UserError("A policy must return five numbers of doses, one for each age group.")
        if number == 0:  # the model or the policy may be a batch
            force, _, *parts = np.broadcast_arrays(force, offer, *state)
            state = State(*parts)
        doses = np.minimum(offer, state.S)
        history.append((force, offer, doses, *state))
        state = step(model, state, doses, force)
    force, offered, doses, *parts = (np.array(series) for series in zip(*history, strict=True))
    if not ((offered >= 0).all() and (supply * (1 + 1e-6) + 1e-6 >= offered.sum(-1).T).all()):
        raise UserError("A policy must return doses of 0 or more that sum to at most the supply.")
    states = State(*parts)
    infections = (states.S - doses) * force
    return Run(states, state, force, offered, doses, infections, *cases_and_deaths(model, states))


def ramp(increase: float, limit: float, days: int, dynamic: bool = False) -> Array:
    """The rising supply (8): γ × (1, 2, 3, ...), or (0, 0, 2, 2, ...) for the dynamic tables."""
    day = np.arange(days)
    return np.minimum(increase * (day // 2 * 2 if dynamic else day + 1), limit).astype(float)
