"""Cases small enough to work out on paper, and the rules that a reader's policy must obey."""

import cvxpy as cp
import numpy as np
import pytest

from vaxbook_chapters.chen import policies
from vaxbook_chapters.chen.model import Day, Model, State, cases_and_deaths, simulate, step
from vaxbook_chapters.chen.model import force_of_infection as force
from vaxbook_lib.errors import UserError
from vaxbook_lib.numerics import solve_convex

ROUND = Model(
    beta=2,
    alpha=0.5,
    latent_days=2,
    presymptomatic_days=4,
    recovery_days=5,
    isolation_days=10,
    hospital_days=20,
    population=1000,  # groups of 228, 384, 245, 80 and 64
    ascertainment=np.full(5, 0.25),
    fatality=np.array([0, 0.1, 0.2, 0.3, 0.4]),
    contacts=np.eye(5) / 100,
)
STATE = State(*np.outer([50, 20, 16, 10, 30, 40, 0], np.ones(5)))
DAY = Day(0, 120, STATE, np.array([0.5, 0.1, 0.4, 0.2, 0.05]), ROUND)
SUPPLY = np.full(20, 10_000.0)


def test_one_day():
    assert force(ROUND, STATE)[3] == pytest.approx(5 * 2 * 0.01 * (30 + 13) / 80)
    tomorrow = step(ROUND, STATE, np.full(5, 10), np.full(5, 0.1))
    assert np.array(tomorrow)[:, 0] == pytest.approx([36, 14, 22, 11, 22, 41, 20])
    cases, deaths = cases_and_deaths(ROUND, STATE)
    assert cases == pytest.approx(np.ones(5))
    assert deaths == pytest.approx([0, 0.8, 1.6, 2.4, 3.2])


def test_seeds_follow_the_ages_of_the_cases():
    start = Model(seed_infections=208_792, seed_cases=0).start()
    assert np.array(start[1:4])[:, 4] == pytest.approx([24_607] * 3)


@pytest.mark.parametrize(
    ("policy", "doses"),
    [
        (policies.old_first, [0, 0, 20, 50, 50]),
        (policies.myopic, [50, 0, 50, 20, 0]),
        (policies.myopic_lp(), [50, 0, 50, 20, 0]),
        (policies.death_weighted, [0, 0, 50, 50, 20]),
        (policies.static([0, 0, 0.25, 0.25, 0.5]), [0, 0, 30, 30, 60]),
        (policies.static([0, 0, 0.25, 0.25, 0.5], pass_on=True), [0, 0, 35, 35, 50]),
    ],
)
def test_whom_a_policy_serves(policy, doses):
    assert policy(DAY) == pytest.approx(doses)


def test_passing_over_skips_a_group_smaller_than_the_supply():
    day = DAY._replace(state=STATE._replace(S=np.array([119, 500, 120, 500, 500])))
    assert policies.myopic_passing_over(day).tolist() == [0, 0, 120, 0, 0]


def test_infection_first_counts_four_compartments_per_head():
    infected = np.diag([228, 384, 2 * 245, 2 * 80, 64])
    day = DAY._replace(state=State(STATE.S, *infected, STATE.R))
    assert policies.infection_first(day) == pytest.approx([20, 20, 40, 40, 0])


def test_the_mixture_tops_up_its_pro_rata_part():
    doses = policies.mixed(0.5)(DAY._replace(supply=200.2))
    assert doses == pytest.approx([50, 38.4 + 5.4, 50, 50, 6.4])


def test_a_gini_bound_of_zero_stops_at_the_first_group_to_run_out():
    assert policies.myopic_lp(0)(DAY._replace(supply=1000)).sum() == pytest.approx(50 * 1001 / 384)


@pytest.mark.parametrize("bound", [0.1, 0.3, 0.6])
def test_a_row_for_each_ranking_is_the_gini_bound_as_printed(bound):
    doses = cp.Variable(5, nonneg=True)
    x = doses / ROUND.sizes
    gaps = sum(cp.abs(x[i] - x[j]) for i in range(5) for j in range(5))
    limits = [cp.sum(doses) <= DAY.supply, doses <= STATE.S, gaps <= 10 * bound * cp.sum(x)]
    most = solve_convex(cp.Problem(cp.Maximize(DAY.force @ doses), limits), "HIGHS")
    assert DAY.force @ policies.myopic_lp(bound)(DAY) == pytest.approx(most)


def test_by_head_count_everyone_is_vaccinated_once_in_every_run():
    policy = policies._gini_by_head_count(0)
    for _ in range(2):
        run = simulate(Model(), np.full(4, 600_000.0), policy)
        assert run.offered.sum(1) == pytest.approx([600_000, 600_000, 381_580, 0], abs=0.1)


def test_a_batch_of_gini_bounds_equals_its_members():
    together = simulate(Model(), SUPPLY, policies.myopic_lp([0.2, 0.6])).doses
    alone = simulate(Model(), SUPPLY, policies.myopic_lp(0.6)).doses
    assert together[:, 1] == pytest.approx(alone, abs=0.01)


@pytest.mark.parametrize(
    "doses", [100, [10_000], np.ones(4), np.ones((5, 1)), np.ones((0, 5)), None]
)
def test_misshapen_doses_are_refused(doses):
    with pytest.raises(UserError, match="five numbers"):
        simulate(Model(), SUPPLY, lambda day: doses)


def test_doses_beyond_the_susceptible_are_wasted():
    run = simulate(Model(beta=0), SUPPLY, lambda day: [0, 0, 0, 0, 10_000])
    assert (run.doses.sum(), run.offered.sum()) == pytest.approx((101_120, 200_000))


def test_a_policy_that_writes_on_its_day_changes_nothing():
    def careless(day):
        day.state.S[4] = day.force[3] = 0
        day.model.ascertainment[2] = day.model.fatality[4] = day.model.contacts[1, 1] = 0
        return np.zeros(5)

    expected = simulate(Model(), SUPPLY, policies.no_vaccine).totals()
    assert simulate(Model(), SUPPLY, careless).totals() == expected


def test_an_excess_is_refused_though_the_policy_reuses_its_array():
    doses = np.zeros(5)

    def early_excess(day):
        doses[4] = 50_000 * (day.number == 0)
        return doses

    with pytest.raises(UserError, match="at most the supply"):
        simulate(Model(), SUPPLY, early_excess)
