"""The campaign, the rules and the optimum, against independent solvers and conservation laws."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import minimize

from vaxbook_chapters.compare.campaign import METRICS, Campaign, Week, simulate
from vaxbook_chapters.compare.optimum import race, regret
from vaxbook_chapters.compare.rules import RULES, follow, growth_slopes, pro_rata, spectral
from vaxbook_chapters.compare.values import direct_values, dose_values
from vaxbook_chapters.rao.model import NEW_YORK, Model
from vaxbook_lib.errors import UserError


def ages(groups, reproduction_number):
    age = np.linspace(0, 90, groups)
    active = np.exp(-(((age - 25) / 45) ** 2))
    beta = (1 + 4 * np.exp(-abs(age[:, None] - age) / 5)) * np.outer(active, active)
    people = np.exp(-age / 80)
    model = Model(people / people.sum(), beta, np.full(groups, 6.0), 5e-6 * 10 ** (age / 20))
    return model.with_reproduction_number(reproduction_number)


def growth_rate(model, S):
    return np.linalg.eigvals(S[:, None] * model.beta - np.diag(1 / model.durations)).real.max()


def check_feasible(campaign, run):
    willing = campaign.acceptance * campaign.model.start()[0]
    assert (run.doses >= 0).all()
    assert (run.doses.sum(axis=-1) <= campaign.weekly_supply * (1 + 1e-12)).all()
    assert (run.doses.sum(axis=0) <= willing * (1 + 1e-12)).all()


def test_simulation_matches_an_adaptive_solver_that_follows_the_waiting():
    model, acceptance = NEW_YORK.with_reproduction_number(2.5), np.array([0.5, 0.6, 0.7, 0.8])
    run = simulate(Campaign(model, 0.05, 12, 100, acceptance), RULES["old_first"])

    def rates(_, state):
        S, I, waiting, _, _ = state.reshape(5, 4)
        risk, ending = model.beta @ I, I / model.durations
        flows = [-risk * S, risk * S - ending, -risk * waiting, risk * S, model.fatality * ending]
        return np.ravel(flows)

    S, I = model.start()
    state = np.array([S, I, acceptance * S, 0 * S, 0 * S])
    for week, length in enumerate([7] * 14 + [2]):
        left = 0.05 * (week < 12)
        for group in (3, 2, 1, 0):
            dose = min(left, state[2, group])
            state[[0, 2], group] -= 0.9 * dose, dose
            left -= dose
            if week < 12:
                assert run.doses[week, group] == pytest.approx(dose, abs=1e-6)
        solved = solve_ivp(rates, (0, length), state.ravel(), rtol=1e-10, atol=1e-14)
        state = solved.y[:, -1].reshape(5, 4)
    assert run.infections[-1] == pytest.approx(state[3], rel=1e-4)
    assert run.deaths[-1] == pytest.approx(state[4], rel=1e-4)


def test_a_failed_dose_is_not_repeated():
    model = replace(NEW_YORK, efficacy=0.5, initial_infected=0)
    run = simulate(Campaign(model, 1.0, 4, 28, acceptance=0.8), pro_rata)
    assert run.doses.sum(axis=0) == pytest.approx(0.8 * model.start()[0])
    assert run.S[-1] == pytest.approx(0.6 * model.start()[0])


def test_a_batch_equals_its_settings_one_by_one():
    models = [NEW_YORK.with_reproduction_number(number) for number in (1.3, 2.2)]
    supplies = np.array([0.01, 0.04])
    batch = replace(NEW_YORK, beta=np.array([model.beta for model in models]))
    together = race(Campaign(batch, supplies[:, None], 6, 120), "deaths")
    for row, column in np.ndindex(2, 2):
        alone = race(Campaign(models[column], supplies[row], 6, 120), "deaths")
        for name, run in alone.items():
            expected = together[name].total("deaths")[row, column]
            assert run.total("deaths") == pytest.approx(expected, rel=1e-3)


def test_growth_slopes_are_derivatives_of_the_eigenvalue():
    S, h = NEW_YORK.start()[0] * [1, 0.3, 0.8, 0], 1e-7
    steps = [growth_rate(NEW_YORK, S + h * unit) - growth_rate(NEW_YORK, S) for unit in np.eye(4)]
    assert growth_slopes(NEW_YORK, S) == pytest.approx(np.array(steps) / h, rel=1e-4)


@pytest.mark.parametrize("supply", [0.01, 0.15, 0.4])
def test_spectral_rule_matches_a_general_solver(supply):
    S, I = NEW_YORK.start()
    doses = spectral(Week(0, NEW_YORK, S, I, S, np.array(supply)))
    best = minimize(
        lambda v: 100 * growth_rate(NEW_YORK, S - 0.9 * v),
        supply * NEW_YORK.shares,
        bounds=[(0, most) for most in S],
        constraints={"type": "eq", "fun": lambda v: v.sum() - supply},
        tol=1e-10,
    )
    before = growth_rate(NEW_YORK, S)
    fall = before - growth_rate(NEW_YORK, S - 0.9 * doses)
    assert fall == pytest.approx(before - best.fun / 100, rel=5e-3)


@pytest.mark.parametrize("objective", METRICS)
@pytest.mark.parametrize("model", [NEW_YORK.with_reproduction_number(1.6), ages(4, 3)])
def test_dose_values_match_finite_differences(model, objective):
    campaign, h = Campaign(model, np.ones(12), 3, 150), 1e-6
    plan, steps = np.full((3, 1, 4), 0.01), np.eye(12).reshape(3, 4, 12).swapaxes(1, 2)
    fewer, more = (simulate(campaign, follow(plan + s * h * steps)) for s in (-1, 1))
    slopes = (fewer.total(objective) - more.total(objective)) / (2 * h)
    values = dose_values(campaign, more, objective)[:, 0]
    assert values.ravel() == pytest.approx(slopes, rel=5e-3)


def test_a_group_that_infects_nobody_has_only_direct_value():
    model = replace(NEW_YORK, beta=NEW_YORK.beta * [1, 1, 1, 0]).with_reproduction_number(1.8)
    campaign = Campaign(model, 0.01, 6, 84)
    run = simulate(campaign, pro_rata)
    whole, direct = dose_values(campaign, run, "deaths"), direct_values(campaign, run)
    assert direct[:, 3] == pytest.approx(whole[:, 3], rel=0.03)
    assert (direct[:, :3] < whole[:, :3] / 2).all()


@pytest.mark.parametrize(("number", "objective"), [(1.5, "deaths"), (3, "infections")])
def test_optimum_matches_slsqp_where_groups_run_out(number, objective):
    campaign = Campaign(NEW_YORK.with_reproduction_number(number), 0.12, 4, 140, acceptance=0.8)

    @cache  # the solver asks for the loss, the limits and their slopes at each point
    def evaluate(*x):
        # The variables are shares of the waiting; the batch holds the finite differences.
        shares = np.vstack([x, x - 1e-7 * np.eye(16)]).reshape(17, 4, 4)
        roomy = replace(campaign, weekly_supply=np.ones(17))
        run = simulate(roomy, lambda week: (1e-6 + shares[:, week.number]) * week.waiting)
        rows = np.vstack([np.log(run.total(objective)), 0.12 - run.doses.sum(axis=-1)])
        return rows[:, 0].copy(), (rows[:, :1] - rows[:, 1:]) / 1e-7

    spare = {"fun": lambda x: evaluate(*x)[0][1:], "jac": lambda x: evaluate(*x)[1][1:]}
    best = minimize(
        lambda x: tuple(part[0] for part in evaluate(*x)),
        np.full(16, 0.1),
        jac=True,
        bounds=[(0, 1 - 1e-6)] * 16,
        constraints={"type": "ineq"} | spare,
        method="SLSQP",
    )
    runs = race(campaign, objective)
    assert runs["optimum"].total(objective) == pytest.approx(np.exp(best.fun), rel=2e-3)
    assert min(regret(runs, objective)[name] for name in RULES) > 2e-3


@settings(max_examples=40)
@given(
    groups=st.integers(1, 6),
    number=st.sampled_from([0, 0.5, 1.2, 2, 10]),
    supply=st.sampled_from([0, 1e-9, 0.01, 0.2, 1]),
    horizon=st.integers(1, 50),
    infected=st.sampled_from([0, 1e-12, 0.001, 0.5]),
    efficacy=st.sampled_from([0, 0.6, 1]),
    acceptance=st.lists(st.sampled_from([0, 0.3, 1]), min_size=6, max_size=6),
    objective=st.sampled_from(METRICS),
)
def test_every_plan_is_feasible_and_no_rule_beats_the_optimum(
    groups, number, supply, horizon, infected, efficacy, acceptance, objective
):
    model = replace(ages(groups, number), initial_infected=infected, efficacy=efficacy)
    campaign = Campaign(model, supply, 4, horizon, np.array(acceptance[:groups]))
    runs = race(campaign, objective)
    for run in runs.values():
        check_feasible(campaign, run)
        left = run.S[-1] + run.infections[-1] + efficacy * run.doses.sum(axis=0)
        assert left == pytest.approx(run.S[0])
        assert runs["optimum"].total(objective) <= run.total(objective)


def test_single_years_of_age_and_an_empty_group():
    model = ages(120, 1.8)
    model = replace(model, shares=np.append(model.shares[:-1], 0))
    campaign = Campaign(model, 0.06, 6, 120, np.linspace(0.5, 0.9, 120))
    runs = race(campaign, "deaths")
    check_feasible(campaign, runs["optimum"])
    assert min(regret(runs, "deaths")[name] for name in RULES) > 1e-3


def test_a_rule_that_asks_too_much_is_cut_down():
    campaign = Campaign(NEW_YORK, 0.1, 12, 84)
    run = simulate(campaign, lambda week: np.array([-1, 5, 0, 5]))
    check_feasible(campaign, run)
    assert run.doses[0].sum() == pytest.approx(0.1)


def test_mistakes_are_named():
    campaign = Campaign(NEW_YORK, 0.01, 2, 14)
    with pytest.raises(UserError, match="NaN doses in week 1"):
        simulate(campaign, lambda week: week.S * np.nan)
    with pytest.raises(UserError, match="objective"):
        race(campaign, "qalys")
