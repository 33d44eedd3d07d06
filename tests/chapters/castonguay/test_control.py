from dataclasses import replace
from functools import cache

import casadi
import numpy as np
import pytest

from vaxbook_chapters.castonguay import control
from vaxbook_chapters.castonguay.collocation import build
from vaxbook_chapters.castonguay.control import local_optima, policies, scenarios, solve, supplied
from vaxbook_chapters.castonguay.exhibits.paths import _dose_gap, _saved
from vaxbook_chapters.castonguay.minimax import minimax
from vaxbook_chapters.castonguay.model import TABLE_A2, Model
from vaxbook_chapters.castonguay.plain import gekko_plan
from vaxbook_chapters.castonguay.plans import Plan, run
from vaxbook_chapters.castonguay.pontryagin import shadow_prices
from vaxbook_chapters.castonguay.study import Study, fewer
from vaxbook_lib.errors import SolverError
from vaxbook_lib.inputs import sources
from vaxbook_lib.numerics import gekko_runs

EVEN = Plan.steady(np.ones(2))
DRUG = supplied(Model(), "drug", 0.1)
solved = cache(policies)


@pytest.mark.parametrize("ad_hoc", [False, True])
def test_the_assembled_derivatives_equal_automatic_ones(ad_hoc):
    solver, rng = build(3, (0, 1), ad_hoc, 2), np.random.default_rng(0)
    problem = solver.oracle()
    z, p = casadi.MX.sym("z", problem.numel_in(0)), rng.uniform(0.5, 1, problem.numel_in(1))
    cost, rows = problem(z, p)
    at, weights = rng.uniform(0.5, 1, z.numel()), rng.normal(size=rows.numel())
    hessian = casadi.triu(casadi.hessian(2 * cost + casadi.dot(weights, rows), z)[0])
    automatic = casadi.Function("automatic", [z], [casadi.jacobian(rows, z), hessian])(at)
    ours = [solver.get_function("nlp_jac_g")(at, p)[1]]
    ours.append(solver.get_function("nlp_hess_l")(at, p, 2, weights))
    for found, wanted in zip(ours, automatic, strict=True):
        assert found.full() == pytest.approx(wanted.full(), rel=1e-9, abs=1e-9)


@pytest.mark.parametrize(("model", "gap"), [(Model(), 1e-5), (DRUG, 1e-3)])
def test_gekko_finds_the_same_cost(model, gap):
    if not gekko_runs():
        pytest.skip("gekko's executable does not run on this machine")
    plan, _ = gekko_plan(model, control.starts(model)[0])
    assert run(model, plan).cost == pytest.approx(solved(model)["optimal"].outcome.cost, rel=gap)


@pytest.mark.parametrize("model", [Model(), DRUG])
def test_costates_are_the_slopes_of_the_optimal_cost(model):
    def optimum(extra):
        first = np.add(TABLE_A2[0], [0, 0, extra, 0, 0])
        return solved(replace(model, start=(tuple(first), TABLE_A2[1])))["optimal"].outcome

    prices = shadow_prices(model, optimum(0))
    slope = (optimum(1e-4).cost - optimum(-1e-4).cost) / 2e-4
    assert prices.costates[0, 2, 0] == pytest.approx(slope, rel=0.005)
    assert prices.gap < 0.01 * shadow_prices(model, solved(model)["ad_hoc"].outcome).gap


def test_the_better_of_the_drugs_two_optima_is_reported_whichever_state_is_first():
    model = scenarios(DRUG)["TC"]
    better, worse = (found.outcome for found in local_optima(model))
    assert better.cost < 0.99 * worse.cost
    assert policies(model)["optimal"].outcome.cost == better.cost
    # Pontryagin's condition holds in the shallower valley too.
    assert shadow_prices(model, worse).gap < 1e-5 * worse.cost
    swapped = policies(replace(model, start=TABLE_A2[::-1]))["optimal"].outcome
    assert swapped.cases[::-1] == pytest.approx(better.cases, rel=1e-6)


@pytest.mark.parametrize("model", [Model(vaccine_capacity=0), Model(vaccine_efficacy=0)])
def test_no_vaccine_or_a_useless_one_is_not_given(model):
    found = policies(model)
    assert found["optimal"].outcome.cost == pytest.approx(found["none"].outcome.cost, rel=1e-7)


def test_an_unconfirmed_cost_is_retried_on_finer_grids_and_then_refused(monkeypatch):
    sizes = []

    def boastful(model, guess, ad_hoc):
        sizes.append(len(guess.times) - 1)
        return EVEN, 0.9 * guess.cost

    monkeypatch.setattr(control, "collocate", boastful)
    with pytest.raises(SolverError, match="but its plan costs"):
        solve(Model(), EVEN)
    assert sizes == [240, 480, 720, 1200]


def test_a_failed_solve_is_retried(monkeypatch):
    wanted, collocate = solve(Model(), EVEN).outcome.cost, control.collocate

    def fails_once(*_):
        monkeypatch.setattr(control, "collocate", collocate)
        raise SolverError("IPOPT ended")

    monkeypatch.setattr(control, "collocate", fails_once)
    assert solve(Model(), EVEN).outcome.cost == pytest.approx(wanted, rel=1e-6)


def test_minimax_has_no_regret_in_one_scenario_and_beats_each_optimum_in_four():
    models = list(scenarios(Model()).values())
    optima = [solved(model)["optimal"] for model in models]
    best = [found.outcome.cost for found in optima]
    assert run(models[0], minimax(models[:1], best[:1])).cost == pytest.approx(best[0], rel=2e-5)

    def worst(plan):
        return max(run(model, plan).cost - cost for model, cost in zip(models, best, strict=True))

    assert worst(minimax(models, best)) < min(worst(found.plan) for found in optima)


def test_the_smallest_gain_survives_a_grid_four_times_as_fine():
    model = scenarios(supplied(Model(), "drug", 0.05))["TN"]
    usual, finer = control.outcomes(model), policies(model, refine=4)
    best, rule = (run(model, finer[x].plan, 4 * model.intervals) for x in ("optimal", "ad_hoc"))
    assert fewer(best, rule) == pytest.approx(fewer(usual["optimal"], usual["ad_hoc"]), rel=0.03)


@pytest.mark.parametrize("name", ["PC", "PN", "TC", "TN"])
def test_the_vaccine_plan_widens_the_gap_in_total_cases_only_with_no_travel(name):
    _, rule, best = (found.outcome for found in solved(scenarios(Model())[name]).values())
    assert (np.ptp(best.cases) > np.ptp(rule.cases)) == name.endswith("C")


@pytest.mark.skipif(not sources.present("castonguay_results"), reason="needs the saved solutions")
@pytest.mark.parametrize("kind", ["vaccine", "drug"])
def test_we_match_the_authors_saved_solutions_and_the_rule_does_not(kind):
    key, model = (kind, 15, "TN"), scenarios(supplied(Model(), kind, 0.15))["TN"]
    found = control.outcomes(model)
    for name, outcome in found.items():
        assert outcome.cases == pytest.approx(_saved()[*key, name].cases, rel=1e-3)
    study, theirs = Study({key: model}, {key: found}, {key: found}), _saved()[*key, "optimal"]
    assert _dose_gap(study, key, "optimal", theirs) < 2 < _dose_gap(study, key, "ad_hoc", theirs)
