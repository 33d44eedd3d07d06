"""The SEIR model of Bubar et al. (2021), on which the paper tests its policy a second time.

Values that the paper does not print are those of Bubar et al.'s public repository.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from vaxbook_chapters.ma import campaign
from vaxbook_chapters.ma.campaign import DEAD, EARLY, LATE, PROTECTED, UNPROTECTED, WAITING
from vaxbook_chapters.ma.spectral import radius
from vaxbook_lib.numerics import Array

DECADES = ("0-9", "10-19", "20-29", "30-39", "40-49", "50-59", "60-69", "70-79", "80+")
SUSCEPTIBILITY = np.array([0.40, 0.38, 0.79, 0.86, 0.80, 0.82, 0.88, 0.74, 0.74])
FATALITY = np.array([0.000981, 0.00328, 0.01095, 0.0366, 0.1223, 0.4089, 1.366, 4.566, 15.26]) / 100
LATENT_DAYS, INFECTIOUS_DAYS = 3, 5
DAILY_RATE = 0.002
_BANDS = {"under 20": (0, 20), "20-49": (20, 50), "20+": (20,), "60+": (60,), "all ages": (0,)}
STRATEGIES = {name: campaign.ages_first(*band) for name, band in _BANDS.items()}
# Three more rows count the exposed, infectious and recovered who still want a dose.
KEEN_EARLY, KEEN_LATE, KEEN_RECOVERED = range(DEAD + 1, DEAD + 4)
ELIGIBLE = [WAITING, KEEN_EARLY, KEEN_RECOVERED]
# Each slice pairs all cases at one stage with those among them who still want a dose.
_EXPOSED, _ILL, _WELL = (slice(row, None, KEEN_EARLY - EARLY) for row in range(EARLY, DEAD))


@dataclass(frozen=True, eq=False)
class Bubar:
    """Nine decades of age. EARLY cases are exposed, LATE ones infectious."""

    people: Array
    contacts: Array  # daily contacts of one person of the row's age with the column's age
    r0: float = 1.15
    efficacy: float = 0.9
    refusal: float = 0.3
    seed: float = 0.0025  # the share exposed on day 0; as many again are infectious
    ages: ClassVar[Array] = np.arange(0, 90, 10)

    @cached_property
    def start(self) -> Array:
        """The state on day 0."""
        well, keen, cases = 1 - 2 * self.seed, 1 - self.refusal, np.array([self.seed, self.seed])
        shares = [keen * well, self.refusal * well, 0, *cases, 0, 0, *(keen * cases), 0]
        return np.outer(shares, self.people)

    @cached_property
    def transmission(self) -> Array:
        """Contacts times susceptibility, scaled to the basic reproduction number."""
        scale = self.r0 / INFECTIOUS_DAYS / radius(self.contacts, SUSCEPTIBILITY)
        return scale * SUSCEPTIBILITY[:, None] * self.contacts

    def rate(self, state: Array) -> Array:
        """The change per day in each compartment."""
        force = self.transmission @ (state[LATE] / (self.people - state[DEAD]))
        change = np.zeros(state.shape)
        change[:PROTECTED] = -force * state[:PROTECTED]
        onset, ending = state[_EXPOSED] / LATENT_DAYS, state[_ILL] / INFECTIOUS_DAYS
        change[_EXPOSED] = -onset - change[WAITING]
        change[EARLY] -= change[UNPROTECTED]
        change[_ILL], change[_WELL] = onset - ending, (1 - FATALITY) * ending
        change[DEAD] = FATALITY * ending[0]
        return change

    def next_generation(self, state: Array) -> Array:
        """The K, not symmetric, for which the spectral radius of diag(susceptible) K is Rt."""
        return INFECTIOUS_DAYS * self.transmission / (self.people - state[DEAD])

    def room(self, state: Array) -> Array:
        """Everyone who wants a dose and is not infectious: nobody is tested for immunity."""
        return state[ELIGIBLE].sum(axis=0)

    def protection(self, state: Array) -> Array:
        """People protected by one dose, given that some go to people already infected."""
        return self.efficacy * state[WAITING] / np.maximum(self.room(state), 1e-300)

    def vaccinate(self, state: Array, doses: Array) -> Array:
        """The state just after these doses."""
        after = state.copy()
        taken = state[ELIGIBLE] * (doses / np.maximum(self.room(state), 1e-300))
        after[ELIGIBLE] -= taken
        after[PROTECTED] += self.efficacy * taken[0]
        after[UNPROTECTED] += (1 - self.efficacy) * taken[0]
        return after
