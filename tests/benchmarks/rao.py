"""Rao's exhaustive search, in batches against one allocation at a time, and the proof."""

from collections.abc import Callable
from functools import partial

from benchmarks.cases import Growth, Limit, Race
from vaxbook_chapters.rao.campaign import Campaign
from vaxbook_chapters.rao.model import NEW_YORK
from vaxbook_chapters.rao.optimise import grid, optimum, search
from vaxbook_chapters.rao.proof import prove
from vaxbook_lib.numerics import Array

SUPPLY, DAYS, START = 0.08, 30, NEW_YORK.start()
SAMPLE = slice(100, None, 100)
POINTS = grid(SUPPLY, START[0])


def one_at_a_time() -> Callable[[], float]:
    from scipy.integrate import solve_ivp

    def rates(day: float, flat: Array) -> Array:
        return NEW_YORK.rates(flat.reshape(2, -1)).ravel()

    def infections(doses: Array) -> float:
        state = NEW_YORK.vaccinate(START, doses)
        end = solve_ivp(rates, (0, DAYS), state.ravel(), rtol=1e-6, atol=1e-12).y[:, -1]
        return NEW_YORK.losses(state, end.reshape(2, -1))[0]

    return lambda: min(infections(doses) for doses in POINTS[SAMPLE])


def in_batches(step: float = 0.001) -> Callable[[], float]:
    def work() -> float:
        points = grid(SUPPLY, START[0], step)
        search(NEW_YORK, START, DAYS, points)
        return search(NEW_YORK, START, DAYS, points[SAMPLE])[1][0]

    return work


def proof(days: int) -> Callable[[], float]:
    campaign = Campaign(0.04, days_after=days - 90)
    doses = optimum(NEW_YORK, campaign, "deaths").doses

    def work() -> float:
        gap = prove(NEW_YORK, campaign, "deaths", doses).gap
        assert gap <= 1e-4
        return gap

    return work


RACES = [
    Race(
        work="Rao, the largest grid search",
        baseline="one solve_ivp call per point",
        aim=500,
        plain=one_at_a_time,
        tuned=in_batches,
        tolerance=1e-6,
        method=f"All {len(POINTS):,} splits of an 8% supply are simulated for 30 days, 5,000 at a "
        "time, by fixed-step RK4. The baseline (RK45, relative tolerance 1e-6, about the accuracy "
        "of those steps) is timed on every hundredth split and scaled up. The answer compared is "
        "the fewest infections within that sample.",
        plain_share=len(POINTS[SAMPLE]) / len(POINTS),
    )
]

GROWTH = [
    Growth(
        work="Rao, a grid search",
        usual_size=f"{len(POINTS):,} splits",
        usual=in_batches,
        large_size="924,176 splits",
        large=partial(in_batches, SUPPLY / 175),
        method="A finer grid. Time and the list of splits must grow with their number; the "
        "simulation's own memory does not, as it works in batches of fixed size.",
    )
]

LIMITS = [
    Limit(
        work=f"Rao, a proof to 0.01%, {days} days",
        prepare=partial(proof, days),
        seconds=5,
        megabytes=300,
        method="Branch and bound for deaths with three deliveries of 4%, from the local optimum.",
    )
    for days in (90, 365)
]
