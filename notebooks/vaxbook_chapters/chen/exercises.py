"""Self-checks for the exercises, all at the paper's setting."""

from numbers import Real

import numpy as np

from vaxbook_chapters.chen import optimise, policies
from vaxbook_chapters.chen.model import _SUPPLY, Goal, Model, Policy, simulate
from vaxbook_lib.numerics import fill_by_priority
from vaxbook_lib.report.exercises import require, self_check


def _close(given: object, expected: float) -> bool:
    return isinstance(given, Real) and abs(float(given) / expected - 1) < 0.002


@self_check
def check_offers(late: float, short: float) -> str:
    """The deaths under old-first with a late supply and with a short one."""
    offers = np.where(np.arange(84) < 7, 0, _SUPPLY), _SUPPLY * 2 / 3
    tolls = [simulate(Model(), offer, policies.old_first).deaths.sum() for offer in offers]
    require(_close(late, tolls[0]), "Check the late offer: days 0 to 6 have no doses at all.")
    require(_close(short, tolls[1]), "Check the short offer: count deaths, over all 84 days.")
    return f"""The short offer has {offers[0].sum() - offers[1].sum():,.0f} fewer doses and
        {tolls[0] - tolls[1]:,.0f} fewer deaths. The doses that save most lives are those that reach
        the old before the wave does."""


@self_check
def check_worth(ratio: float) -> str:
    """A young adult's dose over a child's, in cases averted, on day 40 of the myopic policy."""
    run = simulate(Model(), _SUPPLY, policies.myopic)
    child, adult = optimise.dose_values(Model(), run, Goal(cases=1))[40, :2]
    require(_close(ratio, adult / child), "Follow the myopic policy's path, and count cases.")
    return f"""The adult's dose averts {adult / child:.1f} times as many cases, though the child
        runs {run.force[40, 0] / run.force[40, 1]:.1f} times the risk that day."""


@self_check
def check_policy(policy: Policy) -> str:
    """A policy, scored on cases against the myopic policy and the optimum."""
    run = simulate(Model(), _SUPPLY, policy)
    require(run.doses.shape == (84, 5), "Return five numbers a day, one for each age group.")
    cases, myopic = run.cases.sum(), simulate(Model(), _SUPPLY, policies.myopic).cases.sum()
    least = optimise.best_plan(Model(), _SUPPLY, Goal(cases=1)).cases.sum()
    score = f"Yours has {cases:,.0f} cases, myopic {myopic:,.0f}, and the optimum {least:,.0f}."
    require(cases <= 1.02 * least, f"{score} Is every infection equally likely to be counted?")
    return f"""{score} That closes {(myopic - cases) / (myopic - least):.0%} of the gap. The right
        objective is worth more than a longer look ahead."""


@self_check
def check_untested(deaths: float) -> str:
    """The deaths under old-first when doses are given without a test."""
    given, sizes = np.append(0, _SUPPLY.cumsum()), Model().sizes
    waiting = sizes - fill_by_priority(given, sizes, [range(5)])
    reached = -np.diff(waiting, axis=0) / np.maximum(waiting[:-1], 1)
    toll = simulate(Model(), _SUPPLY, lambda day: reached[day.number] * day.state.S).deaths.sum()
    require(_close(deaths, toll), "A dose works with chance S over those not yet vaccinated.")
    myopic = simulate(Model(), _SUPPLY, policies.myopic).deaths.sum()
    return f"""Old-first has {toll:,.0f} deaths without a test, and the myopic policy {myopic:,.0f}
        with one. Old-first reaches the old while most of them are still susceptible."""
