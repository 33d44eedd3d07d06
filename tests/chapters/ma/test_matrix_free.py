"""The solve that never forms the matrix, against the one that does, and at a nation's size."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import csr_array, csr_matrix

from benchmarks.ma import invented_nation
from vaxbook_chapters.ma import inputs, newton
from vaxbook_chapters.ma.campaign import Spectral, deliveries, simulate
from vaxbook_chapters.ma.newton import Factored
from vaxbook_chapters.ma.spectral import least_radius, radius
from vaxbook_lib.errors import SolverError
from vaxbook_lib.inputs import sources
from vaxbook_lib.numerics import fill_by_priority

needs_source = pytest.mark.skipif(
    sources.choose("ma", "auto") != "source", reason="needs the source data of the Ma chapter"
)


@pytest.fixture
def never_formed(monkeypatch):
    monkeypatch.delattr(Factored, "toarray")


def problem(model, supply=0.05):
    room = model.room(model.start)
    return model.next_generation(model.start), room, supply * model.people.sum(), model.efficacy


def sparse(model, kind=csr_array):
    return replace(model, trips=kind(model.trips))


@pytest.mark.parametrize("supply", [0, 0.0033, 0.05, 0.5, 2])
@pytest.mark.parametrize("data", ["embedded", pytest.param("source", marks=needs_source)])
def test_it_equals_the_dense_solve_on_new_york(data, supply, request):
    state = inputs.new_york(data)
    dense = least_radius(*problem(state, supply))
    request.getfixturevalue("never_formed")
    free = least_radius(*problem(sparse(state), supply))
    assert dense.certified and free.certified
    assert free.radius == pytest.approx(dense.radius, rel=1e-8)
    assert free.doses == pytest.approx(dense.doses, abs=0.5)


@pytest.mark.parametrize("kind", [csr_array, csr_matrix])
def test_sparse_trips_give_the_same_campaign(kind):
    state, schedule = inputs.new_york("embedded"), deliveries(0.01, 0.005, days=5)
    dense, free = (simulate(model, Spectral(), schedule) for model in (state, sparse(state, kind)))
    assert free.states == pytest.approx(dense.states, abs=0.01)
    assert radius(*problem(state)[:2]) == pytest.approx(state.rt, rel=1e-9)


def test_a_small_matrix_is_formed(monkeypatch):
    monkeypatch.delattr(newton, "bicgstab")
    assert least_radius(*problem(sparse(inputs.new_york("embedded").without_ages()))).certified


def test_if_iterating_fails_a_matrix_that_fits_is_formed_and_a_larger_is_refused(monkeypatch):
    monkeypatch.setattr(newton, "bicgstab", lambda _, right, **__: (np.nan * right, -1))
    assert least_radius(*problem(invented_nation(60))).certified
    with pytest.raises(SolverError, match="2,400 groups"):
        least_radius(*problem(invented_nation(400)))


def test_a_perfect_vaccine_for_everybody_leaves_nothing(never_formed):
    assert least_radius(*problem(replace(invented_nation(60), efficacy=1), 2)).radius < 1e-12


@pytest.mark.parametrize(
    "nation", [invented_nation, pytest.param(inputs.all_counties, marks=needs_source)]
)
def test_the_policy_proves_a_nations_optimum_in_little_memory(nation, never_formed):
    model, policy = nation(), Spectral()
    tracemalloc.start()
    seeded = replace(model, cases=model.cases + 1e-3 * model.residents.min(axis=1))
    simulate(seeded, policy, np.array([0.05]))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    (best,) = policy.solved.values()
    matrix, room, budget, efficacy = problem(seeded)
    assert len(room) == 18_852 and best.certified and peak < 100e6
    assert best.doses.sum() == pytest.approx(budget)
    assert (best.doses >= 0).all() and (best.doses <= room).all()
    # Lanczos's method, not the certificate, measures two nearby rivals.
    for priority in (room, -room):
        rival = 0.9 * best.doses + 0.1 * fill_by_priority(budget, room, priority)
        assert best.radius < radius(matrix, room - efficacy * rival) < seeded.rt


@needs_source
def test_every_county_has_residents_and_new_yorks_are_the_chapters():
    nation, places = inputs.all_counties(), inputs.geography.counties().sort_index()
    assert nation.residents.sum(axis=1) == pytest.approx(places.population_2010, rel=0.1)
    rows = np.flatnonzero(places.state == "New York")
    assert np.array_equal(nation.trips[rows][:, rows].toarray(), inputs.new_york("source").trips)
