"""DELPHI-V: the epidemic by age with vaccination, and the settings of the decision problem."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from vaxbook_chapters.bertsimas.delphi import DETECTED, DETECTION, PROGRESSION, Forecast
from vaxbook_chapters.bertsimas.sites import Region
from vaxbook_lib.errors import UserError
from vaxbook_lib.numerics import Array

DAYS = 88
AGES = (0, 10, 50, 60, 70, 80)
CLASSES = ("0-9", "10-49", "50-59", "60-69", "70-79", "80+")
# Whether infections among the vaccinated count in the flow out of S, and in the flow into E_k.
DYNAMICS = {"printed": (1, 1), "authors": (1, 0), "blocking": (0, 0)}

Policy = Callable[[int, Array], Array]  # (day, eligible people) -> doses, by state and class


@dataclass(frozen=True, eq=False)
class Epidemic:
    """People by state and class on the first day; rates by day, state and class."""

    people: Array
    susceptible: Array
    exposed: Array
    infectious: Array
    dying: Array
    transmission: Array
    mortality: Array

    @classmethod
    def by_age(cls, forecast: Forecast, people: Array, risk: Array) -> "Epidemic":
        """Split a forecast over classes by size, and its mortality in the ratios of `risk`."""
        share = people / people.sum(axis=1, keepdims=True)
        start = forecast.susceptible, forecast.exposed, forecast.infectious, forecast.dying
        S, E, I, dying = (level[:, None] * share for level in start)
        transmission = forecast.transmission[:DAYS, :, None] * np.ones(len(risk))
        mortality = forecast.mortality[:DAYS, :, None] * risk / (share @ risk)[:, None]
        return cls(people, S, E, I, dying, transmission, mortality)


@dataclass(frozen=True, eq=False)
class Problem:
    """An epidemic, a map and a campaign. An infinite bound switches its constraint off."""

    epidemic: Epidemic
    regions: tuple[Region, ...]
    sites: int = 100  # N
    daily_doses: float = 1e6  # B
    efficacy: float = 0.9  # beta
    dynamics: str = "authors"
    ages: tuple[int, ...] = (10, 50, 60, 70)  # lower ages of the classes offered a dose
    site_margin: float = 5  # Theta_L, (25)
    supply_spread: float = 0.5  # theta_V, (26)
    state_margin: float = 0.1  # theta_P, (27)
    daily_change: float = 0.1  # theta_S, (24)
    exposed_weight: float = 0.01  # lambda_E
    distance_weight: float = 1e-6  # lambda_D, deaths a person-km
    corrected_pool: bool = False  # count the never-vaccinated susceptibles, in place of (22)
    freeze_total: bool = False  # Optimize feeds E from the frozen I + I', as in section 4.1

    def __post_init__(self) -> None:
        states, candidates = len(self.regions), int(self.candidates.sum())
        if not states <= self.sites <= candidates:
            raise UserError(
                f"sites is {self.sites}, but each of the {states} states needs one and there are "
                f"{candidates} candidates. Open {'more' if self.sites < states else 'fewer'} sites."
            )
        if not self.ages or not set(self.ages) <= set(AGES):
            raise UserError(f"ages must list the lower ages of classes, from {list(AGES)}.")
        if self.dynamics not in DYNAMICS:
            raise UserError(f"dynamics must be one of {', '.join(DYNAMICS)}.")

    @property
    def states(self) -> list[str]:
        """The names of the states."""
        return [region.name for region in self.regions]

    @property
    def candidates(self) -> Array:
        """The number of candidate sites in each state."""
        return np.array([len(region.candidates) for region in self.regions])

    @property
    def shares(self) -> Array:
        """Each state's share of the population."""
        return self.epidemic.people.sum(axis=1) / self.epidemic.people.sum()

    @property
    def offered(self) -> Array:
        """Whether each class may be vaccinated."""
        return np.isin(AGES, self.ages)

    @cached_property
    def unvaccinated(self) -> "Run":
        """The epidemic with no vaccine."""
        return simulate(self, lambda day, eligible: 0 * eligible)

    def within(self, states: list[str], sites: int, daily_doses: float) -> "Problem":
        """Return the same problem for a few states."""
        keep = [self.states.index(state) for state in states]
        parts = (getattr(self.epidemic, field.name)[..., keep, :] for field in fields(Epidemic))
        few = replace(self, sites=sites, regions=tuple(self.regions[j] for j in keep))
        return replace(few, epidemic=Epidemic(*parts), daily_doses=daily_doses)


@dataclass(frozen=True, eq=False)
class Run:
    """A simulated campaign, day by day."""

    problem: Problem
    still_infected: float  # the E_k and I_k after the last day
    doses: Array
    at_risk: Array  # S - beta V and S' + beta V, on an axis after the day
    leaving: Array  # the share of those at risk who leave S that day
    entering: Array  # the share who enter E_k: the same, except under the authors' dynamics
    infectious: Array  # the I_k

    @property
    def _frozen_entering(self) -> Array:
        """The share who enter E_k as the Optimize step sees it."""
        return self.leaving if self.problem.freeze_total else self.entering

    @cached_property
    def deaths(self) -> Array:
        """D + H + Q by the end of each day, in each state: the detected who died or will die."""
        epidemic = self.problem.epidemic
        doomed = DETECTED * DETECTION * epidemic.mortality * self.infectious
        return epidemic.dying.sum(axis=1) + doomed.sum(axis=2).cumsum(axis=0)

    @property
    def saved(self) -> Array:
        """Lives saved in each state, against no vaccine."""
        return self.problem.unvaccinated.deaths[-1] - self.deaths[-1]

    @property
    def lives_saved(self) -> float:
        """Lives saved in all states."""
        return float(self.saved.sum())

    @property
    def harm(self) -> float:
        """The first two terms of the objective (14)."""
        return float(self.deaths[-1].sum() + self.problem.exposed_weight * self.still_infected)


def simulate(problem: Problem, policy: Policy) -> Run:
    """Step equations (28)-(33) a day at a time. Doses that find nobody eligible are not given."""
    start, beta, offered = problem.epidemic, problem.efficacy, problem.offered
    in_outflow, in_inflow = DYNAMICS[problem.dynamics]
    moved, counted = np.array([[-beta, beta], [in_inflow, in_outflow]])[..., None, None]
    # Row 0 holds the unprotected S, E and I, and row 1 the vaccinated S', E' and I'.
    S, E, I = (np.stack([x, 0 * x]) for x in (start.susceptible, start.exposed, start.infectious))
    eligible, history = start.susceptible, []
    for day, rate in enumerate(start.transmission):
        V = _allowed(policy(day, eligible * offered), eligible * offered, problem.daily_doses, day)
        at_risk = S + moved * V
        sick, sick_vaccinated = I.sum(axis=2, keepdims=True)
        entering, leaving = risks = rate * (sick + counted * sick_vaccinated)
        history.append((V, at_risk, leaving, entering, I[0]))
        S, exposures = at_risk * (1 - leaving), at_risk * risks
        E, I = E + exposures - PROGRESSION * E, I + PROGRESSION * E - DETECTION * I
        lost = leaving * (eligible - V) if problem.corrected_pool else exposures[0]
        eligible = np.maximum(eligible - V - lost, 0)
    still_infected = float(E[0].sum() + I[0].sum())
    return Run(problem, still_infected, *map(np.array, zip(*history, strict=True)))


def _allowed(asked: Array, eligible: Array, budget: float, day: int) -> Array:
    """Cut a day's doses to between none and the eligible; refuse them if they cannot be given."""
    try:
        doses = np.minimum(np.maximum(np.asarray(asked, float), 0), eligible, out=0.0 * eligible)
    except (TypeError, ValueError):
        wanted = f"doses by state and class, of shape {eligible.shape}"
        raise UserError(f"The policy must return {wanted}.") from None
    if np.isnan(total := doses.sum()):
        raise UserError(f"The policy's doses on day {day} are not all numbers.")
    if total > budget * (1 + 1e-5) + 1e-5:
        raise UserError(f"The policy gives {total:,.0f} doses on day {day}: over daily_doses.")
    return doses


def oldest_first(supply: Array) -> Policy:
    """Give each state's supply of each day to its oldest eligible people."""

    def policy(day: int, eligible: Array) -> Array:
        waiting = eligible[:, ::-1]  # the order is fixed, so no sorting is needed
        left = np.asarray(supply[day])[..., None] - (waiting.cumsum(axis=1) - waiting)
        return np.minimum(np.maximum(left, 0), waiting)[:, ::-1]

    return policy


def follow(doses: Array) -> Policy:
    """Give the doses of a schedule by day, state and class."""
    return lambda day, eligible: doses[day]
