"""Self-checks for the exercises. Each works at a fixed setting, whatever the parameters."""

from collections.abc import Callable
from typing import Any

import numpy as np

from vaxbook_chapters.ma.campaign import Policy, ages_first, by_share, deliveries, simulate
from vaxbook_chapters.ma.deaths import least_deaths
from vaxbook_chapters.ma.inputs import new_york
from vaxbook_chapters.ma.network import Network
from vaxbook_chapters.ma.spectral import least_radius, radius
from vaxbook_lib.numerics import Array
from vaxbook_lib.report.exercises import require, self_check


def _numbers(answer: Any, shape: tuple[int, ...], hint: str) -> Array:
    values = np.asarray(answer)
    require(values.shape == shape and values.dtype.kind in "fiu", hint)
    require(np.isfinite(values).all(), hint)
    return values


def _towns(home: Array) -> tuple[Array, Array]:
    """K and S for towns like the lesson's, with these minutes at home."""
    people, trips = np.full(len(home), 1e6), 200 + 7800 * np.eye(len(home))
    towns = Network(people[:, None], trips, home, people / 10, 0 * people, rt=1.1, reporting=1)
    return towns.next_generation(towns.start), towns.room(towns.start)


@self_check
def check_weaker_vaccine(share: float) -> str:
    """Check town 1's share of 200,000 doses that protect 60% of those who get them."""
    given = _numbers(share, (), "Give one number: town 1's share of the doses.")
    require(0 <= given <= 1, "Give a share between 0 and 1.")
    towns = _towns(np.array([830, 800]))
    weak, strong = (least_radius(*towns, 200_000, psi).doses[0] / 200_000 for psi in (0.6, 0.95))
    require(abs(given - strong) > 0.01, "That is the lesson's split. Which argument is efficacy?")
    require(abs(given - weak) <= 0.01, "Keep the lesson's towns and budget, and look at town 1.")
    return f"""Town 1's share falls from {strong:.0%} to {weak:.0%}. Town 2 is served until it is
        about level with town 1. A weaker vaccine needs more doses to get there, so fewer are left
        to share."""


@self_check
def check_fewest_doses(fewest_doses: Callable[..., Array]) -> str:
    """Score `fewest_doses(K, S, psi, target)` against the optimum, on three unequal towns."""
    matrix, susceptible = _towns(np.array([900, 830, 800]))
    for target in (0.9, 1.0):
        answer = fewest_doses(matrix.copy(), susceptible.copy(), 0.8, target)
        doses = _numbers(answer, (3,), "Return the doses of each town, in people.")
        require(((doses > -1) & (doses < susceptible + 1)).all(), "Keep doses between 0 and S.")
        left = radius(matrix, susceptible - 0.8 * doses)
        require(left < target + 1e-4, f"For a target of {target}, you leave Rt at {left:.3f}.")
        with_fewer = least_radius(matrix, susceptible, 0.998 * doses.sum(), 0.8).radius
        require(with_fewer > target, "You use more doses than needed. What is minimised?")
    return f"""Your {doses.sum():,.0f} doses are the fewest that bring three towns to $R_t = 1$.
        The constraint is the lesson's; the budget and the target have swapped roles."""


@self_check
def check_fewer_deaths(policy: Policy) -> str:
    """Score a policy's deaths against an optimiser's, on the embedded New York at the defaults."""
    model, schedule = new_york("embedded"), deliveries(0.05, 0.0033)
    yours, seniors = (simulate(model, x, schedule).deaths[-1] for x in (policy, ages_first(65)))
    score = f"You leave {yours:,.0f} deaths, and 65+ first leaves {seniors:,.0f}."
    require(yours < seniors - 1, f"{score} Who is most at risk, and where will the cases be?")
    best = simulate(model, by_share(least_deaths(model, schedule, steps=4)), schedule).deaths[-1]
    score += f" A few steps of an optimiser over fixed splits leave {best:,.0f}."
    require(yours < 1.02 * best, f"{score} Aim more narrowly.")
    return f"""{score} The spectral policy knows *where* the epidemic will last, and 65+ first knows
        *who* would die of it. A dose saves most where both are true."""


@self_check
def check_crossed_groups(doses: Any) -> str:
    """Check the best split of half a dose between two groups that mostly infect each other."""
    given = _numbers(doses, (2,), "Give two numbers: the doses of each group.")
    require(given.min() > -1e-6 and given.sum() < 0.5 + 1e-6, "Share out no more than 0.5.")
    crossed = np.array([[0.1, 1], [1, 0.1]])
    scan = [radius(crossed, 1 - 0.95 * np.array([x, 0.5 - x])) for x in np.linspace(0, 0.5, 101)]
    left = radius(crossed, 1 - 0.95 * given)
    require(left < min(scan) + 1e-3, f"You leave {left:.3f}. Draw the radius against the split.")
    return f"""You leave {left:.3f}, and the even split, at {scan[50]:.3f}, is the worst. $K$ has
        the eigenvalue {np.linalg.eigvalsh(crossed)[0]:.1f}, so it has no real square root, and the
        valley becomes a hill. A chain of infection that must pass through both groups is best cut
        hard in one place."""
