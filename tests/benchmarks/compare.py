"""The proof for the comparison's default, and a what-if from Python."""

from collections.abc import Callable

import vaxbook_lib
from benchmarks.cases import Limit
from vaxbook_chapters.compare.campaign import Campaign
from vaxbook_chapters.compare.optimum import race
from vaxbook_chapters.compare.proof import prove
from vaxbook_chapters.rao.model import NEW_YORK


def proof() -> Callable[[], float]:
    campaign = Campaign(NEW_YORK.with_reproduction_number(1.2), 0.01, 12, 500)
    best = race(campaign, "deaths")["optimum"]

    def work() -> float:
        gap = prove(campaign, "deaths", best, gap=1e-3, seconds=60).gap
        assert gap <= 1e-3
        return gap

    return work


def what_if() -> Callable[[], float]:
    vaxbook_lib.scenario("chen")
    return lambda: vaxbook_lib.scenario("chen", daily_doses=5000).at["myopic", "deaths"]


LIMITS = [
    Limit(
        work="The comparison, a proof to 0.1%",
        prepare=proof,
        seconds=60,
        megabytes=300,
        method="The same for its default scenario: 48 doses, and deaths over 500 days.",
    ),
    Limit(
        work='`scenario("chen", daily_doses=5000)`',
        prepare=what_if,
        seconds=2,
        megabytes=300,
        method="Eleven policies, once an earlier call has loaded the libraries.",
    ),
]
