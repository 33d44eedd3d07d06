"""From the chapter's parameters to a campaign, and the doubts that a plan must face."""

from collections.abc import Sequence
from dataclasses import replace
from operator import call

import numpy as np

from vaxbook_chapters.compare.campaign import Campaign, Run, Week, simulate
from vaxbook_chapters.compare.model import Epidemic
from vaxbook_chapters.compare.robust import worlds
from vaxbook_chapters.compare.rules import first, follow, old_first, spectral
from vaxbook_chapters.your_population.inputs.merging import AGES, Community
from vaxbook_lib.errors import UserError
from vaxbook_lib.numerics import Array

MODEST = 1.5  # an error in the reproduction number, as a factor either way
_FEWEST_OPEN = 0.02  # below this, transmission must be so fast that a simulation takes minutes
_CONTESTANTS = ("plan", "old_first", "young_first", "spectral")


def fatalities(place: Community, given: Sequence[float] = ()) -> Array:
    """Return each band's deaths per infection: those given, or by Ma's formula."""
    by_age = 10 ** (-3.27 + 0.0524 * np.minimum(AGES, 89)) / 100
    return place.per_band("fatality", given) if given else place.band_means(by_age)


def susceptibilities(place: Community, given: Sequence[float]) -> Array:
    """Return each band's relative risk from one contact."""
    if given and not any(given):
        raise UserError("susceptibility is 0 in every band, so nobody can be infected.")
    return place.per_band("susceptibility", given or [1])


def immunity(place: Community, immune: float, by_age: Sequence[float]) -> Array | float:
    """Return the share immune on day 0, from the one of two parameters that is set."""
    if immune and by_age:
        raise UserError("immune and immune_by_age are both set. Keep one.")
    return place.per_band("immune_by_age", by_age) if by_age else immune


def _too_few_open(model: Epidemic) -> bool:
    open_share = model._open(model._first_state()).sum()
    return bool(np.any(model.already_vaccinated) and open_share < _FEWEST_OPEN)


def checked(model: Epidemic) -> Epidemic:
    """Return the model, unless earlier doses leave too few people to have an epidemic."""
    if _too_few_open(model):
        raise UserError(
            f"already_vaccinated leaves under {_FEWEST_OPEN:.0%} of the people open to infection, "
            "too few for reproduction_number. Lower it, efficacy or infection_blocking."
        )
    return model


def deliveries(
    weekly_supply: float, weeks: int, schedule: Sequence[float], people: float
) -> tuple[float, Array]:
    """Return the largest delivery per head, and each week's as a multiple of it.

    A schedule counts doses if any entry is above 1, and is otherwise in shares of the population.
    """
    if not schedule:
        return weekly_supply, np.ones(weeks)
    largest = max(schedule)
    if largest > 1 and any(0 < doses < 1 for doses in schedule):
        raise UserError("supply_schedule mixes numbers of doses with shares below 1. Use one kind.")
    if largest > max(people, 1):
        raise UserError(f"supply_schedule has more doses in a week than the {people:,.0f} people.")
    return largest / (people if largest > 1 else 1), np.array(schedule) / (largest or 1)


def ends(reproduction_range: Sequence[float]) -> tuple[float, float]:
    """Return the two ends of a range."""
    if len(reproduction_range) != 2:
        raise UserError("reproduction_range needs the lowest and the highest value, as in [1.1,2].")
    return reproduction_range[0], reproduction_range[1]


def doubts(campaign: Campaign, number: float, bounds: Sequence[float]) -> dict[str, Campaign]:
    """Return the campaign as it was planned for, and then with one assumption changed.

    With `bounds`, each is a batch over that range, unless R is what changes. At one R, a robust
    plan would lose the price of its insurance, whatever else was changed.
    """
    base, believed = Epidemic.like(campaign.model), worlds(*bounds) if bounds else np.array(number)

    def world(R: Array | float = believed, **changes: float) -> Campaign:
        return replace(campaign, model=Epidemic.like(base, **changes).at(R))

    found = {"all is as you set it": world()}
    for other in filter(None, bounds or [number / MODEST, number * MODEST]):
        found[f"R is {other:.3g}"] = world(other)
    if base.infection_blocking:
        found["the vaccine blocks no infection"] = world(infection_blocking=0)
    if base.infection_blocking < 1 and not _too_few_open(replace(base, infection_blocking=1)):
        found["the vaccine fully blocks infection"] = world(infection_blocking=1)
    if base.reopen_day:
        found["contacts never change"] = world(reopen_day=0, reopen_reproduction_number=0)
    elif 0 < believed.mean() < 2.5 and campaign.horizon_days > 180:
        reopened = world(reopen_day=180, reopen_reproduction_number=2.5)
        found["a reopening on day 180 takes R to 2.5"] = reopened
    if 0 < 10 * base.initial_infected < (1 - np.max(base.immune)) / 2:
        found["ten times as many are infected"] = world(initial_infected=10 * base.initial_infected)
    if not base.imported_risk:
        found["1 in 100,000 is infected from outside each day"] = world(imported_risk=1e-5)
    if not base.protection_delay_days:
        found["protection takes 28 days"] = world(protection_delay_days=28)
    short = replace(world(), weekly_supply=campaign.weekly_supply / 2)
    found["half the doses arrive and the plan is halved throughout"] = short
    return found


def young_adults(place: Community) -> Array:
    """Mark the bands that are mostly aged 20 to 49, or else the one that is most so."""
    shares = place.band_means((AGES >= 20) & (AGES < 50))
    return shares >= min(0.5, shares.max())


def contest(campaign: Campaign, place: Community, plan: Array) -> dict[str, Run]:
    """Simulate a fixed plan and three simple rules, side by side in one batch."""
    rules = [follow(plan), old_first, first(young_adults(place)), spectral]

    def each(week: Week) -> Array:
        seen = week.S, week.I, week.waiting, week.supply, np.asarray(week.susceptible)
        views = [Week(week.number, week.model, *view) for view in zip(*seen, strict=True)]
        return np.stack(np.broadcast_arrays(*map(call, rules, views)))

    supply = np.full((len(rules), *campaign.shape[:-1]), campaign.weekly_supply)
    run = simulate(replace(campaign, weekly_supply=supply), each)
    return {name: _one(run, k) for k, name in enumerate(_CONTESTANTS)}


def _one(run: Run, *setting: int) -> Run:
    series = ("doses", "S", "I", "escape", "infections", "deaths")
    return Run(run.days, *(getattr(run, name)[:, *setting] for name in series))


def overturned_by(runs: dict[str, Run], objective: str, least: float) -> str | None:
    """Name the best rule, if any, that gives over a third of the doses to others and does better.

    Better means at least 5% fewer infections or deaths than the plan, and `least` fewer per head.
    """
    losses = {name: float(run.total(objective)) for name, run in runs.items()}
    splits = {k: run.doses.sum(axis=0) / max(run.doses.sum(), 1e-300) for k, run in runs.items()}
    rivals = [
        name
        for name in runs
        if np.abs(splits[name] - splits["plan"]).sum() / 2 > 1 / 3
        and losses[name] <= min(0.95 * losses["plan"], losses["plan"] - least)
    ]
    return min(rivals, key=losses.__getitem__, default=None)
