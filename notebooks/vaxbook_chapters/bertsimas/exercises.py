"""Self-checks for the chapter's exercises. Each takes the lesson's fixed `few` or `country`."""

from collections.abc import Callable
from dataclasses import replace
from numbers import Real

import numpy as np

from vaxbook_chapters.bertsimas.model import CLASSES, Policy, Problem, simulate
from vaxbook_chapters.bertsimas.optimise import dose_values
from vaxbook_chapters.bertsimas.plans import improve, uniform, upper_bound
from vaxbook_chapters.bertsimas.sites import top_cities
from vaxbook_lib.numerics import Array
from vaxbook_lib.report.exercises import require, self_check


@self_check
def check_nearness(lives: float, few: Problem) -> str:
    """Check the lives that the charge for distance costs."""
    require(isinstance(lives, Real), "Give one number: a difference in lives saved.")
    start = uniform(few, top_cities(few.regions, few.sites))
    near, far = improve(start), improve(start.under(replace(few, distance_weight=0)))
    cost = far.lives_saved - near.lives_saved
    hint = "Let the sites move in both runs, and take the plan with the charge from the other."
    require(abs(lives - cost) <= 0.5 + 0.05 * abs(cost), hint)
    return f"""The charge takes the sites from {far.counts} to {near.counts}, costs {cost:z,.0f}
    lives, and cuts the mean journey by {1 - near.distance / far.under(few).distance:.0%}. Distance
    deters nobody in this model, so the charge is a judgement of value."""


@self_check
def check_blocking(model: Callable[[Problem, Array], float], few: Problem) -> str:
    """Check a plain model of a vaccine that blocks transmission."""
    counts = top_cities(few.regions, few.sites)
    for beta in (0.5, few.efficacy):
        run = uniform(replace(few, dynamics="blocking", efficacy=beta), counts).run
        deaths = model(replace(few, efficacy=beta), run.doses)
        require(isinstance(deaths, Real), "Return the deaths alone, as one number.")
        hint = f"With beta = {beta:g} the deaths are off. Who still counts in the risk f?"
        require(np.isclose(deaths, run.deaths[-1].sum(), rtol=1e-6), hint)
    printed = uniform(replace(few, dynamics="printed"), counts)
    return f"""With the top cities, blocking transmission takes the lives saved from
    {printed.lives_saved:,.0f} to {run.lives_saved:,.0f}. A dose now breaks chains too."""


@self_check
def check_freeze(ratio: float, country: Problem) -> str:
    """Check the true worth of a dose to a Texan of 70-79 on day 0, over its frozen worth."""
    require(isinstance(ratio, Real), "Give one number: the true worth over the frozen worth.")
    blocking = replace(country, dynamics="blocking").unvaccinated
    texas = country.states.index("Texas")
    ratios = dose_values(blocking, exact=True)[0, texas] / dose_values(blocking)[0, texas]
    old, young = ratios[CLASSES.index("70-79")], ratios[CLASSES.index("10-49")]
    hint = "Compare the fall in `harm` with the frozen worth of all 100 doses, under `blocking`."
    require(abs(ratio / old - 1) < 0.01, hint)
    return f"""The dose is worth {old:.2f} times what Algorithm 1 thinks, and one for ages 10-49
    {young:.0f} times. Freezing hides the infections that a dose prevents further down the chain,
    so the algorithm's end point need not be even a local optimum. `exact=True` adds them to the
    backward sweep, in `dose_values` and in `descend`."""


@self_check
def check_policy(policy: Policy, country: Problem) -> str:
    """Score a policy against the most that any plan can save under the printed equations."""
    printed = replace(country, dynamics="printed", corrected_pool=True)
    lives, best = simulate(printed, policy).lives_saved, upper_bound(printed)
    score = f"Your policy saves {lives:,.0f} lives, {lives / best:.1%} of the optimum, {best:,.0f}."
    require(lives >= 0.98 * best, f"{score} What does a group lose by waiting one more day?")
    return f"""{score} Waiting a day costs a group that day's risk of a fatal infection, so that
    risk says who cannot wait. It is the sites and the fairness that need a solver."""
