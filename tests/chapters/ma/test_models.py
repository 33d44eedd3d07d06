from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from vaxbook_chapters.ma import bubar, network
from vaxbook_chapters.ma.campaign import (
    DEAD,
    EARLY,
    LATE,
    Spectral,
    ages_first,
    by_population,
    by_share,
    deliveries,
    no_vaccine,
    simulate,
)
from vaxbook_chapters.ma.deaths import least_deaths, lives_per_dose
from vaxbook_lib.errors import UserError
from vaxbook_lib.numerics import rk4

RANDOM = np.random.default_rng(0)
TOWNS = network.Network(
    residents=np.outer([3e5, 1e5, 2e4], [0.06, 0.19, 0.15, 0.2, 0.27, 0.13]),
    trips=np.array([[50.0, 2, 1], [9, 40, 0], [3, 3, 10]]),
    dwell=np.array([900.0, 800, 700]),
    cases=np.array([9e3, 1e3, 3e2]),
    deaths=np.array([400.0, 30, 5]),
)
COUNTRY = bubar.Bubar(RANDOM.uniform(1e6, 4e6, 9), RANDOM.random((9, 9)) + 4 * np.eye(9))


@pytest.mark.parametrize(("rt", "tolerance"), [(1.07, 1e-5), (4, 1e-3)])
def test_the_network_follows_the_papers_equations_in_shares(rt, tolerance):
    model = replace(TOWNS, rt=rt)
    people, travel = model.people, network.travel_rates(model.trips, model.dwell)
    mixing = travel @ np.diag(1 / (model.residents.sum(axis=1) @ travel)) @ travel.T
    flow = np.tile(network.SUSCEPTIBILITY, 3)[:, None] * np.kron(mixing, network.CONTACTS) * people
    s, early, late = model.start[[0, EARLY, LATE]] / people
    onset, factor, one = 19 / 81 / 5.0025, model.asymptomatic_factor, np.eye(18)
    new = np.block([[factor * s[:, None] * flow, s[:, None] * flow], [0 * one, 0 * one]])
    moves = np.block([[one / 5.0025, 0 * one], [-onset * one, one / 6.2475]])
    beta = rt / np.abs(np.linalg.eigvals(new @ np.linalg.inv(moves))).max()

    def rate(_, x):
        s, early, late, _ = x.reshape(4, -1)
        infected = beta * s * (flow @ (factor * early + late))
        cases = [infected - early / 5.0025, onset * early - late / 6.2475]
        return np.concatenate([-infected, *cases, model.death_rate * late])

    end = solve_ivp(rate, (0, 100), np.hstack([s, early, late, 0 * s]), rtol=1e-9, atol=1e-12)
    left, *_, dead = end.y[:, -1].reshape(4, -1)
    run = simulate(model, no_vaccine, np.zeros(100))
    assert run.infections[-1] == pytest.approx((s - left) @ people, rel=tolerance)
    assert run.deaths[-1] == pytest.approx(dead @ people, rel=tolerance)


def test_bubars_model_reaches_the_final_size_of_uniform_mixing():
    people = np.full(9, 1e6)
    model = bubar.Bubar(people, np.ones((9, 9)) / bubar.SUSCEPTIBILITY[:, None], r0=1.5, efficacy=1)
    run = simulate(model, by_population, deliveries(0.1, 0.1))
    well = 0.995 - 0.1 * 0.995 / 0.9975  # a few doses go to the exposed
    size = brentq(lambda z: z - well * (1 - np.exp(-1.5 * (z + 0.005))), 0.01, 1)
    # The dead leave the pool of contacts, which the closed form ignores.
    assert run.infections[-1] / people.sum() == pytest.approx(size, rel=0.02)
    assert run.deaths[-1] == pytest.approx((run.infections[-1] + 45e3) * bubar.FATALITY.mean())


@settings(max_examples=40)
@given(
    st.sampled_from([TOWNS, TOWNS.without_ages(), COUNTRY]),
    st.sampled_from([by_population, ages_first(60), Spectral(starts=2)]),
    st.floats(0, 2),
    st.floats(0, 1),
    st.floats(0, 1),
    st.integers(1, 5),
)
def test_people_and_doses_are_conserved(model, policy, supply, rate, efficacy, interval):
    schedule = deliveries(supply, rate, interval, days=12)
    run = simulate(replace(model, efficacy=efficacy), policy, schedule)
    assert run.states.min() > -1e-6
    assert np.allclose(run.states[:, : DEAD + 1].sum(axis=1), model.people, rtol=1e-12)
    assert run.doses.sum() <= supply * model.people.sum() * (1 + 1e-9)
    assert (run.doses.sum(axis=0) <= model.people).all()
    if supply < 0.5:
        assert run.doses.sum(axis=1) == pytest.approx(schedule * model.people.sum(), abs=1e-3)


def test_batches_come_at_the_start_of_each_interval():
    assert deliveries(0.05, 0.01, 2, days=7) == pytest.approx([0.02, 0, 0.02, 0, 0.01, 0, 0])


def test_seniors_are_filled_before_anyone_else():
    doses = simulate(TOWNS, ages_first(65), deliveries(0.2, 0.2, days=1)).doses[0]
    old = TOWNS.ages == 65
    assert doses[old] == pytest.approx(TOWNS.room(TOWNS.start)[old])
    assert doses[~old] / TOWNS.people[~old] == pytest.approx(doses[0] / TOWNS.people[0])


def test_infection_weighting_follows_each_countys_cases():
    doses = simulate(TOWNS, network.by_infections, deliveries(0.01, 0.01, days=1)).doses[0]
    assert doses.reshape(3, 6).sum(axis=1) == pytest.approx(4200 * TOWNS.cases / TOWNS.cases.sum())


def test_after_the_last_case_doses_go_by_population_unless_there_is_no_vaccine():
    over, schedule = replace(TOWNS, active_share=0), deliveries(0.01, 0.01, days=1)
    assert simulate(over, Spectral(), schedule).doses[0] == pytest.approx(0.01 * over.people)
    assert not simulate(over, no_vaccine, schedule).doses.any()


def test_stopping_at_the_last_case_loses_few_infections():
    model = replace(TOWNS, rt=0.8)
    run = simulate(model, no_vaccine, np.zeros(500))
    endless = rk4(model.rate, model.start, 500, steps=500)
    assert run.last_day < 500
    assert run.states[-1, 0].sum() == pytest.approx(endless[0].sum(), abs=3)


def test_remembered_solutions_change_nothing():
    shared, short = Spectral(), deliveries(0.035, 0.01, days=20)
    simulate(TOWNS, shared, deliveries(0.1, 0.01, days=20))
    again = simulate(TOWNS, shared, short)
    assert len(shared.solved) == 11
    assert np.array_equal(again.doses, simulate(TOWNS, Spectral(), short).doses)


@pytest.mark.parametrize("scale", [-1, 1, np.nan])
def test_a_policy_that_breaks_the_limits_is_refused(scale):
    with pytest.raises(UserError, match="day 0"):
        simulate(TOWNS, lambda model, today: scale * today.room, deliveries(0.01, 0.01))


def test_more_infections_than_residents_are_refused():
    with pytest.raises(UserError, match="reporting"):
        simulate(replace(TOWNS, reporting=0.01), no_vaccine, np.zeros(1))


@pytest.mark.parametrize("group", [2, 5, 15])
def test_lives_per_dose_match_a_finite_difference(group):
    schedule = np.zeros(200)
    schedule[10] = 1 / TOWNS.people.sum()
    base = simulate(TOWNS, no_vaccine, schedule)
    dosed = simulate(TOWNS, by_share(np.eye(18)[group]), schedule)
    saved = base.deaths[-1] - dosed.deaths[-1]
    assert lives_per_dose(TOWNS, base)[10, group] == pytest.approx(saved, rel=2e-3)


@pytest.mark.parametrize(("supply", "rate"), [(0.05, 0.005), (0.6, 0.002)])
def test_least_deaths_beats_the_simple_splits(supply, rate):
    schedule = deliveries(supply, rate, days=200)
    best = simulate(TOWNS, by_share(least_deaths(TOWNS, schedule, steps=8)), schedule)
    for policy in (by_population, ages_first(65), Spectral()):
        assert best.deaths[-1] < simulate(TOWNS, policy, schedule).deaths[-1]


def test_descending_from_the_day_before_finds_the_doses_of_a_fresh_solve():
    schedule = deliveries(0.4, 0.02, days=20)
    warm, fresh = (simulate(COUNTRY, x, schedule) for x in (Spectral(1, warm=True), Spectral(2)))
    assert warm.deaths[-1] == pytest.approx(fresh.deaths[-1], rel=1e-5)
    assert warm.allocated == pytest.approx(fresh.allocated, abs=1e-3 * fresh.allocated.sum())
