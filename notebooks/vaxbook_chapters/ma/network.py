"""The paper's own model: counties linked by travel, with or without age groups."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array, issparse

from vaxbook_chapters.ma.campaign import EARLY, LATE, PROTECTED, UNPROTECTED, WAITING, Day
from vaxbook_chapters.ma.newton import Factored
from vaxbook_chapters.ma.spectral import radius
from vaxbook_lib.errors import UserError
from vaxbook_lib.numerics import Array, fill_by_share

AGES = ("0-4", "5-19", "20-29", "30-44", "45-64", "65+")
AGE_EDGES = (0, 5, 20, 30, 45, 65, 90)
CONTACTS = np.array(  # Gamma, the paper's (4.3)
    [
        [22.9768, 15.3439, 9.1141, 11.3077, 4.5509, 3.2704],
        [15.3439, 54.2639, 9.7226, 11.5955, 8.6947, 3.9597],
        [9.1141, 9.7226, 28.8528, 14.7380, 13.7316, 5.1510],
        [11.3077, 11.5955, 14.7380, 18.0776, 12.9846, 5.4702],
        [4.5509, 8.6947, 13.7316, 12.9846, 15.6485, 6.3227],
        [3.2704, 3.9597, 5.1510, 5.4702, 6.3227, 15.2828],
    ]
)
SUSCEPTIBILITY = np.array([0.400, 0.387, 0.790, 0.840, 0.830, 0.768])
ASYMPTOMATIC_DAYS, SYMPTOMATIC_DAYS = 5.0025, 6.2475
SYMPTOMATIC_SHARE = 19 / 81  # as in the paper's (4.2), though its text says 19%
ONSET = SYMPTOMATIC_SHARE / ASYMPTOMATIC_DAYS
# How cases and deaths up to day 0 divide among ages. The paper does not print them: assumed.
CASE_SHARES = np.array([0.02, 0.13, 0.19, 0.24, 0.28, 0.14])
DEATH_SHARES = np.array([0, 0, 0.005, 0.025, 0.17, 0.80])
_END_A, _END_S = 1 / ASYMPTOMATIC_DAYS, 1 / SYMPTOMATIC_DAYS
_MOVES = np.column_stack(  # what each flow adds to the seven rows of a state
    [
        [-1, 0, 0, 1, 0, 0, 0],  # an infection among the waiting
        [0, -1, 0, 1, 0, 0, 0],  # and among the unprotected
        [0, 0, 0, -_END_A, ONSET, _END_A - ONSET, 0],  # a day without symptoms
        [0, 0, 0, 0, -_END_S, _END_S, 0],  # a day with them
        [0, 0, 0, 0, 0, -1, 1],  # a death in place of a recovery
    ]
)


def fatality(edges: tuple[int, ...]) -> Array:
    """The share of infections that kill, as a plain mean over each band's years of age."""
    by_year = 10 ** (-3.27 + 0.0524 * np.arange(edges[-1])) / 100
    return np.add.reduceat(by_year, edges[:-1]) / np.diff(edges)


def travel_rates(trips: Array, dwell: Array) -> Array:
    """The share of a day that residents of county i (row) spend out and about in county l."""
    trips = csr_array(trips) if issparse(trips) else trips
    return trips * ((1 - dwell / 1440) / trips.sum(axis=1))[:, None]


def _visits(travel: Array, residents: Array) -> Array:
    present = residents @ travel
    visits = travel / np.sqrt(np.where(present > 0, present, 1))
    return csr_array(visits) if issparse(visits) else visits


def mixing_matrix(travel: Array, residents: Array) -> Array:
    """How much a resident of county i meets one of county j, summed over all meeting places."""
    visits = _visits(travel, residents)
    return visits @ visits.T


@dataclass(frozen=True, eq=False)
class Network:
    """Groups are ordered by county, then by age. The transmission rate follows from `rt`."""

    residents: Array  # (county, age): either one column or the six of AGES
    trips: Array  # from county (row) to county, dense or sparse; only a row's proportions matter
    dwell: Array  # minutes a day at home, by county
    cases: Array  # confirmed up to day 0, by county
    deaths: Array  # up to day 0, by county
    rt: float = 1.0697
    efficacy: float = 0.95
    asymptomatic_factor: float = 0.6754
    active_share: float = 0.3975  # 1 - 8,333,018 recovered / 13,831,514 surviving US cases
    reporting: float = 0.217

    def without_ages(self) -> "Network":
        """The same counties with one group each."""
        return replace(self, residents=self.residents.sum(axis=1, keepdims=True))

    @property
    def has_ages(self) -> bool:
        """Whether counties are split into age groups."""
        return self.residents.shape[1] > 1

    @property
    def people(self) -> Array:
        """Residents by group."""
        return self.residents.ravel()

    @cached_property
    def ages(self) -> Array:
        """The youngest age in each group."""
        return np.resize(AGE_EDGES[:-1] if self.has_ages else 0, self.residents.size)

    @cached_property
    def death_rate(self) -> Array:
        """Deaths a day per symptomatic case (kappa), by group."""
        risk = fatality(AGE_EDGES if self.has_ages else (0, AGE_EDGES[-1]))
        return np.resize(risk / SYMPTOMATIC_SHARE / SYMPTOMATIC_DAYS, self.residents.size)

    @cached_property
    def start(self) -> Array:
        """The state on day 0, built from confirmed cases and deaths as in the paper's SI 4."""
        ever = np.kron(self.cases / self.reporting, CASE_SHARES if self.has_ages else 1)
        dead = np.minimum(np.kron(self.deaths, DEATH_SHARES if self.has_ages else 1), ever)
        if (ever > self.people).any():
            raise UserError("reporting is so low that infections outnumber residents. Raise it.")
        active, nobody = self.active_share * (ever - dead), np.zeros_like(ever)
        infected = [0.81 * active, 0.19 * active, ever - dead - active, dead]
        return np.array([self.people - ever, nobody, nobody, *infected])

    @cached_property
    def mixing(self) -> Array:
        """The matrix A-bar between counties."""
        return mixing_matrix(travel_rates(self.trips, self.dwell), self.residents.sum(axis=1))

    @property
    def infectious_days(self) -> float:
        """How long a case transmits, in days at the symptomatic rate."""
        return self.asymptomatic_factor * ASYMPTOMATIC_DAYS + SYMPTOMATIC_SHARE * SYMPTOMATIC_DAYS

    @cached_property
    def _shape(self) -> Factored:
        by_age = np.sqrt(np.outer(SUSCEPTIBILITY, SUSCEPTIBILITY)) * CONTACTS
        visits = _visits(travel_rates(self.trips, self.dwell), self.residents.sum(axis=1))
        return Factored(visits, by_age if self.has_ages else np.eye(1))

    @cached_property
    def _factored(self) -> Factored:
        return replace(self._shape, ages=self.beta * self.infectious_days * self._shape.ages)

    @cached_property
    def beta(self) -> float:
        """The transmission rate at which the reproduction number on day 0 is `rt`."""
        return self.rt / self.infectious_days / radius(self._shape, self.start[WAITING])

    @cached_property
    def transmission(self) -> Array:
        """The daily risk to a person of one age (row) from a case of another, before mixing."""
        return self.beta * (SUSCEPTIBILITY[:, None] * CONTACTS if self.has_ages else np.eye(1))

    def force(self, asymptomatic: Array, symptomatic: Array) -> Array:
        """The daily risk of infection in each group."""
        cases = self.asymptomatic_factor * asymptomatic + symptomatic
        return (self.mixing @ cases.reshape(self.residents.shape) @ self.transmission.T).ravel()

    def rate(self, state: Array) -> Array:
        """The change per day in each compartment."""
        infected = state[:PROTECTED] * self.force(state[EARLY], state[LATE])
        dying = self.death_rate * state[LATE, None]
        return _MOVES @ np.concatenate([infected, state[EARLY : LATE + 1], dying])

    def next_generation(self, state: Array) -> Any:
        """The symmetric K for which the spectral radius of diag(susceptible) K is Rt.

        It is an array, or a `Factored` if the trips are sparse. `least_radius` takes either.
        """
        return self._factored if issparse(self.trips) else self._factored.toarray()

    def room(self, state: Array) -> Array:
        """The most doses that each group can take: one for each unvaccinated susceptible."""
        return state[WAITING]

    def protection(self, state: Array) -> float:
        """People protected by one dose."""
        return self.efficacy

    def vaccinate(self, state: Array, doses: Array) -> Array:
        """The state just after these doses."""
        after = state.copy()
        after[WAITING] -= doses
        after[PROTECTED] += self.efficacy * doses
        after[UNPROTECTED] += (1 - self.efficacy) * doses
        return after


def by_infections(model: Network, today: Day) -> Array:
    """Split doses among counties by their cases up to day 0, and within one by population."""
    per_resident = model.cases / model.residents.sum(axis=1)
    return fill_by_share(today.doses, today.room, (per_resident[:, None] * model.residents).ravel())
