"""Cases worked out by hand, and the limits that every simulator keeps."""

import numpy as np
import pytest

from vaxbook_chapters.castonguay import model as seir
from vaxbook_chapters.castonguay.control import scenarios, starts, supplied
from vaxbook_chapters.castonguay.exhibits.lesson import _who_goes_first
from vaxbook_chapters.castonguay.model import Model, Outcome, simulate
from vaxbook_chapters.castonguay.plans import Plan, priority, replay, run
from vaxbook_chapters.castonguay.study import _NODES, _measure, _scarce_until, fewer
from vaxbook_lib.errors import UserError

# Rows S, E, I, R, N. Prevalence is 10% in the first State and 40% in the second.
STATE = np.array([[0.6, 0.1], [0.1, 0.1], [0.1, 0.2], [0.2, 0.1], [1.0, 0.5]])
DOSES = np.array([[0.1, 0.02], [0.04, 0.2]])


def test_travellers_meet_the_other_states_prevalence():
    model = Model(reproduction_number=0, cross_transmission=2)
    assert seir.incidence(model, STATE) == pytest.approx([0.6 * 2 * 0.4, 0.1 * 2 * 0.1])
    three = np.column_stack([STATE, [1, 0, 0, 0, 1]])
    assert seir.incidence(model, three) == pytest.approx([0.24, 0.01, 0.5])


def test_each_flow_has_its_own_rate():
    model = Model(vaccine_efficacy=0.5, drug_efficacy=0.25, immunity_loss_rate=0.3)
    infected = 8.8568 * 0.6 * 0.1
    wanted = [0.06 - infected - 0.05, infected - 1.01389, 1.01389 - 0.61936 - 0.01]
    wanted += [0.60833 + 0.05 + 0.01 - 0.06, -0.011025]
    assert seir.rates(model, STATE, DOSES)[:, 0] == pytest.approx(wanted, abs=2e-5)


def test_the_rule_follows_people_and_patients_and_doses_have_their_prices():
    assert seir.rule_shares(STATE)[:, 0] == pytest.approx([2 / 3, 1 / 3], rel=1e-6)
    assert seir.running_costs(Model(), STATE, DOSES)[1] == pytest.approx([64, 300.8])


def test_the_papers_capacities_and_scenarios():
    assert supplied(Model(), "drug", 0.15).capacity[:, 0] == pytest.approx([0, 0.03])
    rates = {k: (m.immunity_loss_rate, m.cross_transmission) for k, m in scenarios(Model()).items()}
    wanted = {"PC": (0, 0), "PN": (0, 4.36), "TC": (0.167, 0), "TN": (0.167, 4.36)}
    assert rates == {name: pytest.approx(pair, abs=1e-3) for name, pair in wanted.items()}


def test_the_opening_doses_of_the_rule_and_of_each_priority():
    drug = Model(0, 0.1)  # 0.02 courses for 0.0143 and 0.0196 patients
    rule = Plan.steady(np.ones(2), ad_hoc=True)
    opening = np.array([run(drug, plan).doses[0, 1] for plan in (rule, *starts(drug))])
    wanted = np.array([[0.008437, 0.011563], [0.0143, 0.0057], [0.0004, 0.0196]])
    assert opening == pytest.approx(wanted, abs=1e-6)


def test_under_the_rule_a_state_cannot_take_what_the_other_declines():
    model = Model(start=((0.9, 0, 0.01, 0.09, 1), (0.03, 0, 0.01, 0.96, 1)))
    assert run(model, Plan.steady(np.ones(2), ad_hoc=True)).doses[0, 0] == pytest.approx(
        [0.1, 0.03]
    )


def test_a_priority_lists_the_states_in_the_order_served():
    three = Model(0, 0.1, start=((0.9, 0, 0.02, 0.08, 1),) * 3)  # 0.03 courses
    assert run(three, priority([2, 0, 1])).doses[0, 1] == pytest.approx([0.01, 0, 0.02], abs=1e-8)


def test_twice_the_patients_make_twice_the_cases_and_later_costs_count_less():
    few, many = (
        simulate(
            Model(reproduction_number=0, start=((0.8, 0, ill, 0, 1),) * 2), lambda *_: 0 * DOSES
        )
        for ill in (0.1, 0.2)
    )
    assert fewer(few, many) == pytest.approx(50)
    removal = 365 / 12 / 5 / 0.9822
    damages = (0.133 + 0.0178 * removal) * 1e7 * 0.2
    assert few.cost == pytest.approx(damages / (removal + 0.00125), rel=1e-6)


def test_the_papers_times_crowd_at_the_ends():
    # The first root of a Legendre polynomial lies at the angle 2.4048 / (degree + 1/2).
    assert len(_NODES) == 61
    assert _NODES[:2] == pytest.approx([0, np.sin(2.4048 / 121) ** 2], rel=1e-3)


def test_infections_are_the_susceptible_people_lost():
    outcome = run(Model(), Plan.steady(np.ones(2), effort=0))
    assert outcome.infections == pytest.approx(outcome.states[0, 0] - outcome.states[-1, 0])


def campaign(first, cases):
    """Four months in which State 1's doses, out of 0.2, follow straight lines through `first`."""
    doses, totals = np.zeros((5, 2, 2)), np.ones((5, 5, 2))
    doses[:, 0], totals[-1, 0] = np.column_stack([first, 0.2 - np.array(first)]), cases
    return Outcome(np.arange(5.0), np.ones((5, 5, 2)), doses, totals)


def test_the_measurements_of_a_plan_that_moves_steadily_to_state_1():
    found = {
        "none": campaign([0] * 5, [10, 10]),
        "ad_hoc": campaign([0.1] * 5, [5, 5]),
        "optimal": campaign([0, 0.05, 0.1, 0.15, 0.2], [2, 6]),
    }
    facts = _measure(Model(), "vaccine", found)
    wanted = {"gain": 20, "prevented": 60, "State 1": -3, "State 2": 1, "opening": -0.5, "lead": 0}
    assert {name: facts[name] for name in wanted} == pytest.approx(wanted)
    # The departure runs from -1 to 1. The squares of the 60 Legendre roots add up to 60 * 59 / 119.
    assert facts["variance"] == pytest.approx((60 * 59 / 119 + 1 - 1 / 61) / 60)


def test_doses_are_scarce_until_a_hundredth_of_capacity_is_idle():
    full, ebbing = campaign([0.1] * 5, [5, 5]), campaign([0.1] * 5, [5, 5])
    ebbing.doses[3:] *= 0.9  # a tenth of the way from month 2 to month 3, 99% is in use
    found = {"ad_hoc": full, "optimal": ebbing}
    assert _scarce_until(Model(), "vaccine", found) == pytest.approx(2.1, abs=0.002)
    assert _scarce_until(Model(vaccine_capacity=0.2), "vaccine", found) == 4


def test_a_policy_is_cut_to_zero_and_to_the_eligible_and_cannot_change_the_state():
    def meddler(time, state):
        state[2] = 0
        return [[-1, 0.05], [0.018, 0]]

    outcome = simulate(Model(drug_capacity=0.1, months=0.1), meddler)
    assert outcome.doses[0] == pytest.approx(np.array([[0, 0.05], [0.0143, 0]]))
    assert outcome.infectious.min() > 0.01


@pytest.mark.parametrize("doses", [0.1, [0.1, 0.1], np.zeros((2, 3)), None])
def test_misshapen_doses_are_refused(doses):
    with pytest.raises(UserError, match="2 rows"):
        simulate(Model(), lambda time, state: doses)


def test_plans_and_replays_are_cut_to_the_bounds():
    greedy = run(Model(), Plan.steady(np.array([2.0, -1.0]), effort=3))
    assert greedy.doses[0, 0] == pytest.approx([0.2, 0])
    for asked, given in ([0.3, 0.1], [0.15, 0.05]), ([-0.3, 0.4], [0, 0.2]):
        replayed = replay(Model(), np.tile([asked, [0.01, 0.01]], (2, 1, 1)))
        assert replayed.doses[0] == pytest.approx(np.array([given, [0, 0]]))


@pytest.mark.parametrize("row", [[np.nan, 1], [1, 1, 1]])
def test_broken_plans_and_replays_are_refused(row):
    with pytest.raises(UserError, match="must be numbers"):
        run(Model(), Plan.steady(np.array(row)))
    with pytest.raises(UserError, match="must be numbers"):
        replay(Model(), np.tile(row, (2, 2, 1)))


@pytest.mark.parametrize(
    ("early", "late", "words"),
    [
        ([1, 3], [4, 0], ["State 2 goes first", "75%", "1 gets 62%"]),
        ([1, 1], [1, 1], ["no State goes first"]),
        ([0, 0], [0, 0], ["almost none"]),
    ],
)
def test_the_scenario_says_which_state_goes_first(early, late, words):
    said = _who_goes_first(np.repeat([early, late], 10, axis=0), capacity=4)
    assert [word for word in words if word not in said] == []
