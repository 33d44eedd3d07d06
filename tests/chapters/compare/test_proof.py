"""The weekly campaign, handed to Rao's branch and bound."""

from dataclasses import replace

import numpy as np
import pytest

from vaxbook_chapters.compare.campaign import Campaign, simulate
from vaxbook_chapters.compare.model import Epidemic
from vaxbook_chapters.compare.optimum import race
from vaxbook_chapters.compare.proof import prove
from vaxbook_chapters.compare.rules import follow, old_first
from vaxbook_chapters.rao.model import NEW_YORK

USUAL = Campaign(Epidemic.like(NEW_YORK).at(1.2), 0.01, 12, 500)


def test_the_default_plan_is_a_global_optimum():
    best = race(USUAL, "deaths")["optimum"]
    found = prove(USUAL, "deaths", best, gap=1e-3)
    assert found.gap <= 1e-3 and found.bound < best.total("deaths") < 1.001 * found.bound


@pytest.mark.parametrize("days", [500, 80, 3])
def test_both_simulators_agree_on_the_plan_that_the_search_returns(days):
    campaign = replace(USUAL, horizon_days=days)
    oldest = simulate(campaign, old_first)
    found = prove(campaign, "infections", oldest, gap=1e-3)
    again = simulate(campaign, follow(found.doses)).total("infections")
    assert [found.loss, found.best] == pytest.approx([oldest.total("infections"), again], rel=1e-4)
    assert str(found).startswith("not the best")


@pytest.mark.parametrize(
    "change",
    [
        {"infection_blocking": 0.5},
        {"latent_days": 3},
        {"protection_delay_days": 7},
        {"imported_risk": 1e-5},
        {"already_vaccinated": np.array([0, 0, 0, 0.5])},
        {"reopen_day": 100, "reopen_reproduction_number": 2},
        {"test_first": False},
        {"acceptance": 0.7},
        {"schedule": np.linspace(0, 2, 12)},
    ],
)
def test_with_anything_added_to_raos_model_the_optimum_is_called_local(change):
    name = next(iter(change))
    of_model = {"model": replace(USUAL.model, **change)} if hasattr(USUAL.model, name) else change
    campaign = replace(USUAL, horizon_days=120, **of_model)
    words = str(prove(campaign, "deaths", simulate(campaign, old_first)))
    assert "local" in words and name in words
