"""The branch and bound, against the simulator and against brute force."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from vaxbook_chapters.rao import proof
from vaxbook_chapters.rao.campaign import Campaign, follow, simulate
from vaxbook_chapters.rao.model import METRICS, NEW_YORK, Model
from vaxbook_chapters.rao.optimise import grid, optimum
from vaxbook_chapters.rao.policies import pro_rata, rule
from vaxbook_chapters.rao.proof import prove
from vaxbook_lib.errors import UserError

YEAR = Campaign(0.04, days_after=275)
BOXES, PLANS = 12, 24


def random_problem(rng):
    """Other ages, contacts and deliveries than the paper's, with as many doses as can be proved."""
    n = rng.integers(2, 6)
    model = Model(
        shares=rng.dirichlet(np.full(n, 8)),
        beta=rng.random((n, n)) ** 3,
        durations=rng.uniform(4, 15, n),
        fatality=10 ** rng.uniform(-4, -1, n),
        life_years=rng.uniform(5, 70, n),
        efficacy=rng.uniform(0.3, 1),
        initial_infected=10 ** rng.uniform(-5, -2),
    ).with_reproduction_number(rng.uniform(0.7, 3))
    days, periods, after = rng.integers(3, 20), rng.integers(1, 5), rng.choice([0, 60, 300])
    room = model.advance(model.start(), days * (periods - 1))[0].min()
    return model, Campaign(rng.uniform(0.3, 1) * room / periods, days, periods, after)


def losses(model, campaign, objective, plans):
    """By the chapter's simulator, in shorter steps than its own. Axes: delivery, plan, group."""
    a_day = int(8 * (model.beta @ model.shares).max()) + 1
    period = campaign.period_days * a_day
    doses = np.zeros((campaign.periods * period + campaign.days_after * a_day, *plans.shape[1:]))
    doses[: campaign.periods * period : period] = plans
    each_step = Campaign(1, 1 / a_day, len(doses))
    return simulate(model, each_step, follow(doses), check=False).total(objective)


@settings(max_examples=40)
@given(st.integers(0, 2**32), st.sampled_from(METRICS[:3]))
@example(22082657, "infections")  # so fast an epidemic that daily steps would not do
def test_no_bound_exceeds_the_loss_of_a_plan_in_its_box(seed, objective):
    rng = np.random.default_rng(seed)
    model, campaign = random_problem(rng)
    n, periods = len(model.shares), campaign.periods
    centres = rng.dirichlet(np.full(n, 0.5), (periods, BOXES, 1))
    others = rng.dirichlet(np.full(n, 0.2), (periods, BOXES, PLANS))
    size = np.geomspace(1e-3, 1, BOXES)[:, None, None]
    plans = campaign.supply * ((1 - size) * centres + size * others)
    V = plans.cumsum(axis=0).transpose(0, 3, 1, 2)
    problem = proof._problem(model, campaign, objective, V[..., 0, :1], 1e-5)
    low, high = problem.tighten(V.min(axis=-1), V.max(axis=-1))
    assert (low[..., None] <= V + 1e-12).all() and (high[..., None] >= V - 1e-12).all()

    reference = problem.fill(low, high, rng.random(low.shape))
    bounds, at_reference, (least, most) = problem.bound(low, high, reference)
    true = losses(model, campaign, objective, plans.reshape(periods, -1, n)).reshape(BOXES, -1)
    assert (bounds * (1 - 1e-5) <= true.min(axis=1)).all()
    assert bounds[0] > 0.99 * true[0].min()
    # Each plan's own loss lies within what the ranges of worth allow, on both sides.
    ends = [worth[..., None] * (V - reference[..., None]) for worth in (least, most)]
    saved = (at_reference[:, None] - true) / true
    assert (saved <= np.maximum(*ends).sum(axis=(0, 1)) / true + 1e-5).all()
    assert (saved >= np.minimum(*ends).sum(axis=(0, 1)) / true - 1e-5).all()


@settings(max_examples=10)
@given(st.integers(0, 2**32), st.sampled_from(METRICS[:2]))
def test_the_search_from_a_poor_plan_brackets_the_local_optimum(seed, objective):
    model, campaign = random_problem(np.random.default_rng(seed))
    poor = simulate(model, campaign, pro_rata(model, campaign)).doses
    found = prove(model, campaign, objective, poor, gap=1e-3, seconds=0.3)
    local = optimum(model, campaign, objective).doses
    assert found.bound <= losses(model, campaign, objective, local[:, None])[0]
    simulate(model, campaign, follow(found.doses))  # refuses a plan that breaks a limit
    again = losses(model, campaign, objective, found.doses[:, None])[0]
    assert again == pytest.approx(found.best, rel=1e-4)


def test_the_bounds_meet_at_the_best_of_a_grid_over_two_deliveries():
    campaign = Campaign(0.04, periods=2, days_after=90)
    splits = grid(0.04, NEW_YORK.start()[0], step=0.005)
    plans = np.array(list(product(splits, splits))).swapaxes(0, 1)
    least = simulate(NEW_YORK, campaign, follow(plans), check=False).total("deaths").min()
    found = prove(NEW_YORK, campaign, "deaths", plans[:, 0])
    assert 0.99 * least < found.bound <= found.best <= least * (1 + 1e-4)
    assert found.best <= found.bound * (1 + 1e-4)


@pytest.mark.parametrize(
    ("campaign", "aim"), [*product([Campaign(0.04)], METRICS), (YEAR, "deaths")]
)
def test_the_chapters_plans_are_global_optima(campaign, aim):
    found = prove(NEW_YORK, campaign, aim, optimum(NEW_YORK, campaign, aim).doses)
    assert 0 < found.gap <= 1e-4 and str(found) == "within 0.01% of the global optimum"
    _, lower, upper = np.transpose(found.history)
    assert (np.diff(lower) >= 0).all() and (np.diff(upper) <= 0).all()


def test_oldest_first_for_a_year_is_refuted_by_a_plan_that_can_be_given():
    oldest = simulate(NEW_YORK, YEAR, rule(NEW_YORK, YEAR, "deaths"))
    found = prove(NEW_YORK, YEAR, "deaths", oldest.doses)
    better = simulate(NEW_YORK, YEAR, follow(found.doses)).total("deaths")
    assert better < oldest.total("deaths") / 3 and str(found).startswith("not the best")


def test_when_time_runs_out_the_gap_reached_is_given():
    best = optimum(NEW_YORK, YEAR, "deaths")
    found = prove(NEW_YORK, YEAR, "deaths", best.doses, seconds=0)
    assert len(found.history) == 1 and found.gap > 1 and 0 < found.bound < best.total("deaths")
    assert float(str(found).split()[1].rstrip("%")) == pytest.approx(100 * found.gap, abs=0.01)


class Careful(Model):
    def force(self, I):
        return super().force(I) / (1 + 100 * I.sum())


@pytest.mark.parametrize(
    ("model", "campaign"),
    [
        (NEW_YORK, Campaign(0.08)),
        (NEW_YORK, Campaign(0.04, equity=0.5)),
        (NEW_YORK, Campaign(0.04, acceptance=0.5)),
        (replace(NEW_YORK, initial_infected=0), Campaign(0.04)),
        (Careful(**vars(NEW_YORK)), Campaign(0.04)),
    ],
)
def test_outside_its_conditions_nothing_is_claimed(model, campaign):
    plan = simulate(model, campaign, pro_rata(model, campaign)).doses
    found = prove(model, campaign, "deaths", plan)
    assert found.gap == np.inf and "local" in str(found)


@pytest.mark.parametrize("changes", [{"supply": 0}, {"efficacy": 0}])
def test_when_doses_change_nothing_any_plan_is_optimal(changes):
    model = replace(NEW_YORK, efficacy=changes.get("efficacy", 0.9))
    campaign = Campaign(changes.get("supply", 0.04))
    assert prove(model, campaign, "deaths", np.zeros((3, 4))).gap <= 1e-4


def test_a_plan_beyond_the_supply_is_refused():
    with pytest.raises(UserError, match="at most the supply"):
        prove(NEW_YORK, YEAR, "deaths", np.full((3, 4), 0.02))
