"""A campaign of weekly deliveries on Rao's model or an `Epidemic`: nobody is vaccinated twice.

Every quantity is a share of the whole population. Groups lie on the last axis, youngest first.
The model's `beta` and `fatality` and the weekly supply may have leading axes: a batch of settings.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from itertools import pairwise
from math import ceil
from typing import Any

import numpy as np

from vaxbook_chapters.compare.model import Epidemic, _Equations
from vaxbook_chapters.rao.model import Model
from vaxbook_lib.errors import UserError
from vaxbook_lib.numerics import Array
from vaxbook_lib.parameters import refuse_unknown

METRICS = ("infections", "deaths")


@dataclass(frozen=True, eq=False)
class Campaign:
    """Deliveries on days 0, 7, 14, ..., with outcomes counted up to a horizon."""

    model: Model
    weekly_supply: Array | float  # doses in each delivery
    weeks: int  # deliveries; those on or after the horizon are not made
    horizon_days: int
    acceptance: Array | float = 1.0  # share of each group that is willing to be vaccinated
    test_first: bool = True  # if not, doses also go to those already infected, and are wasted
    schedule: Array | float = 1.0  # each delivery, as a multiple of `weekly_supply`
    period_days: int = 7  # between deliveries

    def __post_init__(self) -> None:
        if np.any(getattr(self.model, "already_vaccinated", 0) > np.asarray(self.acceptance)):
            raise UserError(
                "already_vaccinated exceeds acceptance, which counts all who are willing, "
                "vaccinated or not. Raise acceptance."
            )

    @property
    def deliveries(self) -> int:
        """The number of deliveries before the horizon."""
        return min(self.weeks, ceil(self.horizon_days / self.period_days))

    @property
    def shape(self) -> tuple[int, ...]:
        """The axes of the batch, then the groups."""
        supply = np.asarray(self.weekly_supply)[..., None]
        return np.broadcast(self.model.beta[..., 0], self.model.fatality, supply).shape

    @property
    def _supplies(self) -> Array:
        multiples = np.broadcast_to(self.schedule, self.weeks)[: self.deliveries]
        return np.multiply.outer(multiples, self.weekly_supply + np.zeros(self.shape[:-1]))

    @property
    def _queue(self) -> Array:
        """Those waiting on day 0."""
        model = Epidemic.like(self.model)
        eligible = model.start()[0] if self.test_first else model.shares
        return (self.acceptance - model.already_vaccinated) * eligible

    @property
    def _stops(self) -> Array:
        """The days between which the equations do not change."""
        model, end = Epidemic.like(self.model), self.horizon_days
        weekly = np.arange(0, end, self.period_days)
        days = [weekly, weekly[: self.deliveries] + model.protection_delay_days, [model.reopen_day]]
        if 0 < (gap := ceil(3 * model.latent_days)) < self.period_days:
            # The backward pass retraces each step, which a short latent period makes unstable.
            days.append(np.add.outer(weekly, np.arange(gap, self.period_days, gap)).ravel())
        return np.unique(np.minimum(np.concatenate([*days, [end]]), end))


@dataclass(frozen=True, eq=False)
class Week:
    """What a rule knows when a delivery arrives."""

    number: int  # from 0
    model: Model
    S: Array  # open to infection once all earlier doses work; the protected count by their risk
    I: Array
    waiting: Array  # willing, never vaccinated and, if tested, susceptible: the most it can take
    supply: Array
    susceptible: Array | float = 1.0  # share of the waiting


Rule = Callable[[Week], Array]


@dataclass(frozen=True, eq=False)
class Run:
    """A simulated campaign. The first axis is time: deliveries for `doses`, else `days`."""

    days: Array  # 0, 7, 14, ..., the horizon
    doses: Array
    S: Array  # susceptible and unprotected, before any doses of that day
    I: Array
    escape: Array  # chance that an unprotected person has not been infected since day 0
    infections: Array  # since day 0
    deaths: Array  # since day 0
    _states: Any = None  # on each of the campaign's stops
    _reach: Any = None  # share of each delivery's recipients who are susceptible as it takes effect

    def total(self, metric: str) -> Array:
        """Return the infections or the deaths of all groups, up to the horizon."""
        refuse_unknown(metric, METRICS, "outcome")
        return getattr(self, metric)[-1].sum(axis=-1)


def simulate(campaign: Campaign, rule: Rule) -> Run:
    """Run a campaign under a rule, cutting its doses down to the waiting and to the supply."""
    model, shape = Epidemic.like(campaign.model), campaign.shape
    stops, supplies = campaign._stops, campaign._supplies
    equations = cache(partial(_Equations, shape=shape))

    def spread(flat: Array) -> Array:  # the loop keeps the groups and the batch on one axis
        return flat.reshape(*flat.shape[:-1], *shape, order="F")

    waiting = np.full(shape, campaign._queue).ravel("F")
    state = model._first_state().repeat(waiting.size // shape[-1], axis=-1)
    escape, uninfected = np.ones(waiting.size), np.full(shape, model._uninfected).ravel("F")
    plan: list[Array] = []
    reach: list[Array] = []  # of each delivery's recipients, the share not infected so far
    due: dict[float, int] = {}  # the day on which a delivery takes effect, and its number
    path = [(state, escape, 0 * state[0], 0 * escape)]
    for day, following in pairwise(stops.tolist()):
        now, number = model._on(day), len(plan)
        if day == number * campaign.period_days and number < len(supplies):
            reach.append(np.ones(waiting.size) if campaign.test_first else uninfected * escape)
            coming = model.efficacy * sum(plan[k] * reach[k] for k in due.values())
            S = np.maximum(model._open(state) - model.infection_blocking * coming, 0)
            # The rule gets copies, so that changing them in place moves no limit and cures nobody.
            S, I, queue, hit = spread(np.array([S, state[-1].sum(axis=0), waiting, reach[-1]]))
            asked = rule(Week(number, now, S, I, queue, np.array(supplies[number]), hit))
            plan.append(_feasible(asked, spread(waiting), supplies[number], number).ravel("F"))
            waiting, due[day + model.protection_delay_days] = waiting - plan[-1], number
        if (working := due.pop(day, None)) is not None:
            state = model._protect(state, model.efficacy * (plan[working] * reach[working]))
        before, (state, ended, spared) = state, equations(now).advance(state, following - day)
        escape = escape * spared
        for pending in due.values():
            reach[pending] = reach[pending] * spared
        if campaign.test_first and len(plan) < len(supplies):
            waiting = np.maximum(np.minimum(waiting * spared, state[0, 0]), 0)
        path.append((state, escape, before[0] - state[0], ended))
    states, escapes, infected, ended = (spread(np.array(part)) for part in zip(*path, strict=True))
    days = np.append(np.arange(0, campaign.horizon_days, campaign.period_days), stops[-1])
    kept = stops.searchsorted(days) if len(days) < len(stops) else slice(None)
    infections, deaths = infected.sum(axis=1).cumsum(0), model.fatality * ended.cumsum(0)
    S, I = states[kept, 0, 0], states[kept, -1].sum(axis=1)
    totals = escapes[kept], infections[kept], deaths[kept]
    doses, reached = spread(np.array([plan, reach]))
    return Run(days.astype(int), doses, S, I, *totals, states, reached)


def _feasible(asked: Array, waiting: Array, supply: Array, number: int) -> Array:
    try:
        doses = np.minimum(np.maximum(asked, 0), waiting, out=np.empty_like(waiting))
    except (ValueError, TypeError):
        groups = waiting.shape[-1]
        raise UserError(f"A rule must return {groups} doses, one for each group.") from None
    total, supply = doses.sum(axis=-1, keepdims=True), supply[..., None]
    if np.isnan(total).any():
        raise UserError(f"The rule gave NaN doses in week {number + 1}: check its divisions.")
    # Rounding is let through, so that replaying a plan gives the same outcome to the last bit.
    over = total > supply * (1 + 1e-14)
    return doses * np.divide(supply, total, out=np.ones_like(total), where=over)
