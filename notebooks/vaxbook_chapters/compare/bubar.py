"""The experiment of Bubar et al. (2021) on our model: which of five orders saves the most lives."""

from typing import Any

import numpy as np

from vaxbook_chapters.compare.campaign import Campaign, Week, simulate
from vaxbook_chapters.compare.model import Epidemic
from vaxbook_chapters.compare.rules import first, follow
from vaxbook_chapters.ma import bubar
from vaxbook_lib.numerics import Array

NUMBERS = np.linspace(1.1, 2, 19)  # basic reproduction numbers
SUPPLIES = np.arange(1, 51) / 100
SPEEDS = (0.002, 0.001)  # doses a day, per head
# Their names for the orders, and the ages that each serves first.
STRATEGIES = {
    "kids": (0, 20),
    "adults": (20, 50),
    "twentyplus": (20, 90),
    "elderly": (60, 90),
    "all": (0, 90),
}
_DAYS = 365


def best_strategies(place: bubar.Bubar, speed: float, numbers: Array = NUMBERS) -> Array:
    """Return the name of the order with fewest deaths, by reproduction number and supply."""
    shares = place.people / place.people.sum()
    unit = Epidemic(
        shares,
        beta=bubar.SUSCEPTIBILITY[:, None] * place.contacts / shares,
        durations=np.full(len(shares), float(bubar.INFECTIOUS_DAYS)),
        fatality=bubar.FATALITY,
        efficacy=place.efficacy,
        initial_infected=place.seed,
        initial_exposed=place.seed,
        latent_days=bubar.LATENT_DAYS,
    )
    per_basic = unit.reproduction_number() / unit.reproduction_number(shares)
    chosen = np.array([(low <= place.ages) & (place.ages < up) for low, up in STRATEGIES.values()])
    order, supply = first(chosen[:, None]), np.full((len(chosen), len(SUPPLIES)), speed)

    def rule(week: Week) -> Array:
        week.supply[...] = np.clip(SUPPLIES - week.number * speed, 0, speed)
        return order(week)

    days = min(_DAYS, round(SUPPLIES[-1] / speed))
    daily: dict[str, Any] = {"acceptance": 1 - place.refusal, "test_first": False, "period_days": 1}
    campaigns = [Campaign(unit.at(per_basic * R0), supply, days, _DAYS, **daily) for R0 in numbers]
    plan = follow(simulate(campaigns[0], rule).doses)  # with no test, the same in every epidemic
    deaths = [simulate(campaign, plan).total("deaths") for campaign in campaigns]
    return np.array(list(STRATEGIES))[np.argmin(deaths, axis=1)]
