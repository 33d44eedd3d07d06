from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vaxbook_chapters.castonguay import model as seir
from vaxbook_chapters.castonguay.model import Model, burn_in, rates, running_costs, simulate
from vaxbook_chapters.castonguay.plans import Plan, priority, replay, run
from vaxbook_lib.errors import SolverError

BOTH = Model(drug_capacity=0.1, immunity_loss_rate=0.2, cross_transmission=3)
IDLE = Plan.steady(np.ones(2), effort=0)
share = st.floats(0, 1)


def test_an_untreated_outbreak_obeys_the_final_size_relation():
    susceptible = burn_in([40])[0][0]
    # Deaths shrink N by under 1%, which the relation ignores.
    assert np.log(susceptible) == pytest.approx(-1.43 * (1 - susceptible), rel=0.02)


def test_the_printed_start_is_used_at_the_papers_ages_only():
    assert seir.starting_state([8.46, 8.77]) == seir.TABLE_A2
    near = np.array(seir.starting_state([8.4671, 8.7762]))
    assert near[:, :4] == pytest.approx(np.array(seir.TABLE_A2)[:, :4], abs=1.5e-4)
    assert near[:, :4].sum(axis=1) == pytest.approx(near[:, 4])


def test_the_note_on_the_starting_state_is_right():
    worded, day_later = (row[0] for row in burn_in(8 + np.array([21, 22]) / seir.MONTH))
    assert worded == pytest.approx(0.8787, abs=5e-5)
    assert round(24 * 0.001 / (worded - day_later)) == 5


def test_without_transmission_the_cost_has_a_closed_form():
    model = Model(reproduction_number=0, start=((0.9, 0, 0.1, 0, 1),) * 2)
    decay = seir.RECOVERY + seir.MORTALITY + seir.DISCOUNT
    exact = (0.133 + seir.MORTALITY) * 1e7 * 0.2 * (1 - np.exp(-4 * decay)) / decay
    assert run(model, IDLE).cost == pytest.approx(exact, rel=1e-6)


@given(share, share, share, share)
def test_workability_is_the_papers_formula_for_two_states(v1, v2, d1, d2):
    state = np.transpose(seir.TABLE_A2)
    (I1, I2), doses = state[2], np.array([[v1, v2], [d1, d2]])
    printed = 1e4 * (((I2 * d1 - I1 * d2) / (I1 + I2)) ** 2 + ((v1 - v2) / 2) ** 2)
    assert running_costs(Model(), state, doses)[2].sum() == pytest.approx(printed, abs=0.02)


@given(share, share)
def test_people_leave_only_by_death(vaccine, drug):
    change = rates(BOTH, np.transpose(seir.TABLE_A2), np.array([[vaccine] * 2, [drug] * 2]))
    assert change[:4].sum(axis=0) == pytest.approx(change[4])


@given(share, share, share, st.lists(share, min_size=3, max_size=3))
def test_any_plan_keeps_the_bounds_and_wastes_nothing(vaccine, drug, effort, weights):
    model = Model(vaccine, drug, start=(*seir.TABLE_A2, (0.2, 0.0, 0.0, 0.8, 1.0)))
    outcome = run(model, Plan.steady(np.array(weights), effort))
    room = outcome.states[:, [0, 2]]
    assert (outcome.doses >= 0).all() and (outcome.doses <= room + 1e-15).all()
    usable = np.minimum(model.capacity[:, 0], room.sum(-1))
    assert outcome.doses.sum(-1) == pytest.approx(effort * usable, abs=1e-12)


def test_the_compiled_simulator_agrees_with_a_rule_written_by_hand():
    def first_then_second(time, state):
        first = np.minimum(BOTH.capacity[:, 0], state[[0, 2], 0])
        return np.column_stack([first, BOTH.capacity[:, 0] - first])

    by_hand, compiled = simulate(BOTH, first_then_second), run(BOTH, priority([0, 1]))
    assert compiled.costs == pytest.approx(by_hand.costs, rel=1e-4)
    assert compiled.states == pytest.approx(by_hand.states, abs=2e-6)


def test_twin_jurisdictions_scale_the_cost():
    pair, five = (replace(BOTH, start=seir.TABLE_A2[:1] * n) for n in (2, 5))
    costs = [run(m, Plan.steady(np.ones(len(m.start)))).cost for m in (pair, five)]
    assert costs[1] == pytest.approx(2.5 * costs[0])


def test_a_replay_loses_what_nobody_can_take():
    model = Model(0, 0.1)
    planned = run(model, priority([0, 1]))
    assert replay(model, planned.doses).cost == pytest.approx(planned.cost, rel=1e-5)
    lopsided = replay(model, np.tile([[0, 0], [0.02, 0]], (2, 1, 1)))
    assert lopsided.doses[:, 1, 0] == pytest.approx(np.minimum(0.02, lopsided.infectious[:, 0]))
    assert not lopsided.doses[..., 1].any()


def test_a_greedy_policy_is_cut_to_capacity_and_a_broken_one_is_refused():
    outcome = simulate(Model(), lambda time, state: np.ones((2, 2)))
    assert outcome.doses.sum(-1).max(0) == pytest.approx([0.2, 0])
    with pytest.raises(SolverError, match="not numbers"):
        simulate(Model(), lambda time, state: np.full((2, 2), np.nan))
