"""Beyond the paper: the fixed split of a campaign's doses that leaves the fewest deaths."""

import numpy as np

from vaxbook_chapters.ma.campaign import EARLY, LATE, PROTECTED, Run, by_share, no_vaccine, simulate
from vaxbook_chapters.ma.network import ASYMPTOMATIC_DAYS, ONSET, SYMPTOMATIC_DAYS, Network
from vaxbook_lib.numerics import Array, fill_by_priority, rk4


def lives_per_dose(model: Network, run: Run) -> Array:
    """Deaths averted by one more dose, by day and group, from the adjoint equations.

    Going back from the last day, they track the deaths that one more susceptible, asymptomatic
    or symptomatic person in each group would bring about, their own or others'.
    """

    def backwards(harm: Array) -> Array:
        added = harm[1] - harm[0]  # by infecting one susceptible
        at_stake = (susceptible * added).reshape(model.residents.shape)
        spread = (model.mixing @ at_stake @ model.transmission).ravel()
        early = model.asymptomatic_factor * spread + ONSET * harm[2] - harm[1] / ASYMPTOMATIC_DAYS
        late = spread + model.death_rate - harm[2] / SYMPTOMATIC_DAYS
        return np.array([force * added, early, late])

    harm, saved = np.zeros((3, len(model.people))), np.zeros(run.doses.shape)
    for day in reversed(range(run.last_day)):
        noon = (model.vaccinate(run.states[day], run.doses[day]) + run.states[day + 1]) / 2
        susceptible, force = noon[:PROTECTED].sum(axis=0), model.force(noon[EARLY], noon[LATE])
        harm = rk4(backwards, harm, 1.0)
        saved[day] = model.efficacy * harm[0]
    return saved


def least_deaths(model: Network, schedule: Array, steps: int = 20) -> Array:
    """Doses by group that locally minimise deaths when every delivery is split alike.

    Each Frank-Wolfe step moves part of the way to the plan that fills groups in order of lives
    saved per dose. A step is kept only if the simulation confirms that it saves lives.
    """
    if not schedule.any():
        return np.zeros(len(model.people))
    # A group is sure to have room for as many doses as would escape infection unvaccinated.
    caps = model.room(simulate(model, no_vaccine, schedule).states[schedule.nonzero()[0][-1]])
    supply = min(schedule.sum() * model.people.sum(), caps.sum())
    worth = schedule @ lives_per_dose(model, simulate(model, by_share(caps), schedule))
    # Only the first doses of a long campaign matter, so narrower splits are tried as starts too.
    starts = [caps, *(fill_by_priority(supply / part, caps, worth) for part in (1, 3, 10))]
    starts.append(model.people * (model.ages == model.ages.max()))
    tried = ((start, simulate(model, by_share(start), schedule)) for start in starts)
    plan, run = min(tried, key=lambda pair: pair[1].deaths[-1])
    plan, stride = supply * plan / plan.sum(), 1.0
    corner = fill_by_priority(supply, caps, schedule @ lives_per_dose(model, run))
    for _ in range(steps):
        trial = plan + stride * (corner - plan)
        outcome = simulate(model, by_share(trial), schedule)
        if outcome.deaths[-1] < run.deaths[-1]:
            plan, run = trial, outcome
            corner = fill_by_priority(supply, caps, schedule @ lives_per_dose(model, run))
        else:
            stride /= 2
    return plan
