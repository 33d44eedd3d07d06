"""The optimisers, against finite differences, brute force and other solvers."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

from vaxbook_chapters.chen import optimise, policies
from vaxbook_chapters.chen.model import Goal, Model, simulate
from vaxbook_lib.numerics import gekko_runs

SUPPLY = np.full(84, 10_000.0)


def test_dose_values_are_the_derivatives():
    model, goal, plan = Model(), Goal(1, 10, 0.1), np.full((30, 5), 500.0)
    run = simulate(model, SUPPLY[:30], policies.follow(plan))
    nudges = np.eye(150).reshape(150, 30, 5).swapaxes(0, 1)
    fewer, more = (
        simulate(model, SUPPLY[:30], policies.follow(plan[:, None] + sign * nudges))
        for sign in (-1, 1)
    )
    slopes = (fewer.cost(goal) - more.cost(goal)) / 2
    assert optimise.dose_values(model, run, goal).ravel() == pytest.approx(slopes, rel=1e-5)
    drain = optimise.dose_values(model, run, Goal(), survivor=np.eye(5))[:, 3].ravel()
    assert drain == pytest.approx((fewer.end.S - more.end.S)[:, 3] / 2, abs=1e-7)


@pytest.mark.parametrize("goal", [Goal(cases=1), Goal(deaths=1)])
def test_static_shares_are_as_good_as_slsqp_finds(goal):
    def cost(weights):
        return simulate(Model(), SUPPLY, policies.static(weights / weights.sum())).cost(goal)

    other = minimize(
        lambda x: np.log(cost(x)), np.full(5, 0.2), method="SLSQP", bounds=[(0, 1)] * 5, tol=1e-9
    )
    shares = optimise.best_shares(Model(), SUPPLY, goal)
    assert cost(shares) <= cost(other.x) * (1 + 1e-5)
    assert shares == pytest.approx(other.x / other.x.sum(), abs=0.02)


def test_two_day_infections_are_affine_in_the_doses():
    plans = np.random.default_rng(2).uniform(0, 2000, (2, 2, 5))
    plans = np.concatenate([plans, plans.mean(1, keepdims=True)], axis=1)
    a, b, middle = simulate(Model(), SUPPLY[:2], policies.follow(plans)).cost(Goal(infections=1))
    assert middle == pytest.approx((a + b) / 2, rel=1e-12)


def test_looking_ahead_counts_infections_that_are_never_confirmed():
    model = Model(contacts=np.diag([0.2, *[0.005] * 4]), ascertainment=np.array([0, 1, 1, 1, 1]))
    assert optimise.look_ahead(model, SUPPLY[:7], 7).doses[0] == pytest.approx([10_000, 0, 0, 0, 0])


def test_looking_one_day_ahead_is_myopic():
    myopic = simulate(Model(), SUPPLY, policies.myopic)
    assert optimise.look_ahead(Model(), SUPPLY, 1).doses == pytest.approx(myopic.doses)


@pytest.mark.skipif(not gekko_runs(), reason="gekko's executable does not run here")
@pytest.mark.parametrize(
    ("beta", "doses", "goal"),
    [(1.4, 2e4, Goal(cases=1)), (2.5, 2e4, Goal(cases=1)), (1.4, 1e4, Goal(deaths=1))],
)
def test_the_dynamic_optimum_agrees_with_gekko(beta, doses, goal):
    problem = Model(beta), np.full(35, doses), goal
    expected = optimise.best_plan_gekko(*problem).cost(goal)
    assert optimise.best_plan(*problem).cost(goal) == pytest.approx(expected, rel=2e-5)


@pytest.mark.skipif(not gekko_runs(), reason="gekko's executable does not run here")
def test_gekko_leaves_its_starting_plan_when_the_objective_is_small():
    problem = Model(beta=0.6), SUPPLY[:28], Goal(cases=0.01)
    start = simulate(*problem[:2], policies.myopic).cases.sum()
    found = optimise.best_plan_gekko(*problem).cases.sum()
    assert found == pytest.approx(optimise.best_plan(*problem).cases.sum(), rel=2e-5)
    assert found < start * (1 - 1e-4)


def test_slsqp_finishes_a_week_only_when_rescaled():
    least = optimise.look_ahead(Model(), SUPPLY[:7], 7).infections.sum()
    scaled, unfinished = optimise._week_by_slsqp(Model(), SUPPLY[:7], scaled=True)
    assert not unfinished and scaled.infections.sum() == pytest.approx(least, rel=1e-4)
    rough, unfinished = optimise._week_by_slsqp(Model(), SUPPLY[:7], scaled=False)
    assert unfinished and rough.infections.sum() > least * (1 + 1e-4)


@settings(max_examples=25)
@given(
    beta=st.sampled_from([0, 0.3, 1.4, 3, 10]),
    seeds=st.sampled_from([0, 3400, 1e5]),
    doses=st.sampled_from([0, 1, 1e4, 1e5, 1e8]),
    days=st.integers(2, 30),
    goal=st.sampled_from([Goal(cases=1), Goal(deaths=1), Goal(1, 10)]),
)
def test_the_dynamic_optimum_is_feasible_and_beats_the_rest(beta, seeds, doses, days, goal):
    model, supply = Model(beta, seed_infections=seeds, seed_cases=seeds), np.full(days, doses)
    best = optimise.best_plan(model, supply, goal)
    assert (best.doses.sum(1) <= supply * (1 + 1e-9)).all()
    shares = optimise.best_shares(model, supply, goal)
    rivals = simulate(model, supply, policies.static(shares)), optimise.look_ahead(model, supply, 7)
    assert best.cost(goal) <= min(rival.cost(goal) for rival in rivals) * (1 + 1e-6)
