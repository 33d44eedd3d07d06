"""A vaccination campaign, day by day, and the policies that direct it. Both models use it."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from vaxbook_chapters.ma.spectral import Allocation, least_radius
from vaxbook_lib.errors import UserError
from vaxbook_lib.numerics import Array, fill_by_share, rk4

# The rows of a state, in people. Its columns are groups. WAITING are the susceptible who can
# still take a dose, UNPROTECTED those who refused one or whose dose failed.
WAITING, UNPROTECTED, PROTECTED, EARLY, LATE, RECOVERED, DEAD = range(7)


@dataclass(frozen=True, eq=False)
class Day:
    """What a policy knows on the morning of a delivery."""

    number: int
    state: Array
    doses: float  # delivered today
    room: Array  # the most that each group can take


Policy = Callable[[Any, Day], Array]  # (model, today) -> doses by group


@dataclass(frozen=True, eq=False)
class Run:
    """A simulated campaign."""

    states: Array  # (day, compartment, group), from day 0
    doses: Array  # (day, group)
    last_day: int  # the first with less than one active case, or else the horizon

    @property
    def infections(self) -> Array:
        """People infected since day 0, by day."""
        ever = self.states[:, EARLY : DEAD + 1].sum(axis=(1, 2))
        return np.maximum(ever - ever[0], 0)

    @property
    def deaths(self) -> Array:
        """Deaths since day 0, by day."""
        return (self.states[:, DEAD] - self.states[0, DEAD]).sum(axis=1)

    @property
    def allocated(self) -> Array:
        """Doses by group that the policy gave while the epidemic lasted."""
        return self.doses[: self.last_day].sum(axis=0)


def deliveries(supply: float, daily_rate: float, interval: int = 1, days: int = 500) -> Array:
    """Doses per resident that arrive each day, in batches `interval` days apart."""
    due = daily_rate * interval * (1 + np.arange(days) // interval)
    return np.diff(np.minimum(due, supply), prepend=0)


def _checked(asked: Any, day: int, delivered: float, room: Array) -> Array:
    doses, fault = np.asarray(asked), f"On day {day} the policy"
    if doses.shape != room.shape or doses.dtype.kind not in "fiu":
        raise UserError(f"{fault} did not return {len(room)} numbers, one for each group.")
    fits = (doses >= -1e-6) & (doses <= room * (1 + 1e-9) + 1e-6)
    if not (fits.all() and doses.sum() <= delivered * (1 + 1e-7)):
        advice = "Keep each between 0 and today.room, and their sum within today.doses."
        raise UserError(f"{fault} gave doses that do not fit. {advice}")
    return doses


def simulate(model: Any, policy: Policy, schedule: Array) -> Run:
    """Each morning give out that day's doses in `schedule`, then let the epidemic run for a day.

    Once less than one case is active the epidemic is over, and any policy that vaccinates does so
    by population. Doses that exceed the delivery or a group's room are refused.
    """
    states = np.empty((len(schedule) + 1, *model.start.shape))
    states[0] = state = model.start
    given, last_day = np.zeros((len(schedule), len(model.people))), len(schedule)
    # A policy gets copies, so it can move neither its limits nor the epidemic. Spectral is safe,
    # and needs the model itself to recognise what it has solved.
    shown = model if type(policy) is Spectral else deepcopy(model)
    for day, delivered in enumerate(schedule * model.people.sum()):
        if day < last_day and state[EARLY : LATE + 1].sum() < 1:
            last_day, policy = day, no_vaccine if policy is no_vaccine else by_population
        if delivered > 0 and (room := model.room(state)).any():
            asked = policy(shown, Day(day, state.copy(), delivered, room.copy()))
            given[day] = _checked(asked, day, delivered, room)
            state = model.vaccinate(state, np.clip(given[day], 0, room))
        if day < last_day:
            state = rk4(model.rate, state, 1.0)
        states[day + 1] = state
    return Run(states, given, last_day)


def no_vaccine(model: Any, today: Day) -> Array:
    """Give nothing."""
    return np.zeros_like(today.room)


def by_population(model: Any, today: Day) -> Array:
    """Split the doses in proportion to residents."""
    return fill_by_share(today.doses, today.room, model.people)


def by_share(shares: Array) -> Policy:
    """The policy that splits doses in proportion to `shares`; groups with none are served last."""
    return lambda model, today: fill_by_share(today.doses, today.room, shares)


def ages_first(low: float, high: float = np.inf) -> Policy:
    """The policy that serves ages from `low` to below `high` by population, then the others."""

    def policy(model: Any, today: Day) -> Array:
        chosen = (low <= model.ages) & (model.ages < high)
        first = fill_by_share(today.doses, today.room * chosen, model.people)
        if (left := today.doses - first.sum()) < 1e-12 * today.doses:
            return first
        return first + fill_by_share(left, today.room - first, model.people)

    return policy


@dataclass(frozen=True, eq=False)
class Spectral:
    """The paper's policy: spend each delivery so as to leave the least spectral radius.

    It keeps its solutions in `solved`, so a campaign that begins like an earlier one is cheap.
    """

    starts: int = 8  # used only where the optimum cannot be certified
    solved: dict[tuple[Any, bytes, float], Allocation] = field(default_factory=dict)
    warm: bool = False  # only descend from the latest solution: quicker, but nothing is proven

    def __call__(self, model: Any, today: Day) -> Array:
        """Today's doses by group."""
        key = (model, today.state.tobytes(), today.doses)
        if key not in self.solved:
            matrix = getattr(model, "_factored", None) or model.next_generation(today.state)
            susceptible = today.state[WAITING] + today.state[UNPROTECTED]
            problem = (matrix, susceptible, today.doses, model.protection(today.state))
            last = next(reversed(self.solved.values())).doses if self.warm and self.solved else None
            self.solved[key] = least_radius(*problem, today.room, self.starts, last)
        return self.solved[key].doses.copy()
