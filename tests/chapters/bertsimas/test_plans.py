from dataclasses import replace
from itertools import combinations, product

import clarabel
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vaxbook_chapters.bertsimas import highs, plans
from vaxbook_chapters.bertsimas.exhibits.robustness import _ends
from vaxbook_chapters.bertsimas.literal import optimise_literally
from vaxbook_chapters.bertsimas.model import AGES, DYNAMICS
from vaxbook_chapters.bertsimas.optimise import Step, count_bounds
from vaxbook_chapters.bertsimas.plans import audit, descend, improve, uniform
from vaxbook_chapters.bertsimas.sites import Region, apportion, top_cities
from vaxbook_lib.errors import UserError


def harm_with_no_doses(run, entering):
    start = run.problem.epidemic
    S, E, I, deaths = start.susceptible, start.exposed, start.infectious, start.dying.sum()
    r_I, r_d = np.log(2) / 5, np.log(2) / 2
    for out, into, m in zip(run.leaving, entering, start.mortality, strict=True):
        deaths += (0.2 * r_d * m * I).sum()
        S, E, I = (1 - out) * S, (1 - r_I) * E + into * S, (1 - r_d) * I + r_I * E
    return deaths + 0.01 * (E + I).sum()


def splits(sites, most):
    return [y for y in product(*(range(1, n + 1) for n in most)) if sum(y) == sites]


@pytest.mark.parametrize(
    "changes", [{"dynamics": "authors"}, {"dynamics": "printed"}, {"freeze_total": True}]
)
def test_the_fast_step_reaches_the_literal_objective(country, changes):
    problem = replace(country, **changes).within(["Idaho", "Nevada"], 3, 40_000)
    run = uniform(problem, [1, 2]).run
    objective, counts = optimise_literally(run)
    fast_counts, change = Step(run).choose()
    assert list(fast_counts) == counts
    frozen = run.leaving if problem.freeze_total else run.entering
    assert harm_with_no_doses(run, frozen) + change == pytest.approx(objective, rel=1e-7)


def test_p_median_matches_enumeration(country):
    region = country.regions[country.states.index("Ohio")]
    n = len(region.candidates)
    assert n >= 16  # too many for `best` to enumerate
    for count in (3, 4):
        least = min(map(region.travel, combinations(range(n), count)))
        assert region.travel(region.best(count)) == pytest.approx(least)


@settings(max_examples=15)
@given(st.integers(0, 1000))
def test_p_median_is_exact_when_its_relaxation_is_fractional(seed):
    km = np.random.default_rng(seed).random((25, 13))  # no geometry, so often fractional
    region = Region("test", tuple("abcdefghijklm"), np.ones(13), np.zeros((13, 2)), np.ones(25), km)
    least = min(map(region.travel, combinations(range(13), 4)))
    assert region.travel(region.best(4)) == pytest.approx(least)


@given(st.lists(st.floats(0.01, 1), min_size=3, max_size=3), st.integers(3, 12))
def test_apportion_minimises_the_distance_from_the_quotas(weights, sites):
    weights, most = np.array(weights), np.array([3, 4, 5])
    quota = sites * weights / weights.sum()
    counts = apportion(weights, sites, most)
    assert tuple(counts) in splits(sites, most)
    least = min(np.abs(quota - y).sum() for y in splits(sites, most))
    assert np.abs(quota - counts).sum() == pytest.approx(least)


def test_top_cities_takes_each_largest_city_then_the_largest_left(few):
    sizes = [np.array(x) for x in ([1, 9, 8, 7], [2, 3], [6, 10])]
    regions = tuple(replace(r, sizes=x) for r, x in zip(few.regions, sizes, strict=True))
    assert list(top_cities(regions, 3)) == [1, 1, 1]
    assert list(top_cities(regions, 6)) == [3, 1, 2]


def test_best_uniform_matches_enumeration(few):
    most = max(uniform(few, y).lives_saved for y in splits(few.sites, few.candidates))
    assert plans.best_uniform(few).lives_saved == pytest.approx(most)


@settings(max_examples=20)
@given(
    doses=st.sampled_from([0, 1, 5e3, 6e4, 1e9]),
    efficacy=st.sampled_from([0, 0.5, 1]),
    dynamics=st.sampled_from(list(DYNAMICS)),
    ages=st.sets(st.sampled_from(AGES), min_size=1),
    spread=st.sampled_from([0, 0.5, 10]),
    change=st.sampled_from([0, 0.1, 1]),
)
def test_optimised_plans_obey_the_paper(few, doses, efficacy, dynamics, ages, spread, change):
    problem = replace(few, daily_doses=doses, efficacy=efficacy, dynamics=dynamics)
    problem = replace(problem, ages=tuple(ages), supply_spread=spread, daily_change=change)
    problem = replace(problem, state_margin=0.2)
    plan = descend(uniform(problem, [2, 2, 2]))
    breaches = audit(plan, problem)
    assert max(breaches.values()) < 0.9 + 1e-6 * doses, breaches
    assert plan.counts.sum() == problem.sites


@pytest.mark.parametrize("stalls", [False, True])
def test_the_interior_point_methods_agree_with_the_simplex_method(few, monkeypatch, stalls):
    if stalls:
        hurried = clarabel.DefaultSettings()
        hurried.max_iter = 2
        monkeypatch.setattr(clarabel, "DefaultSettings", lambda: hurried)
    step = Step(plans.unfair(few).unvaccinated)
    program = step.cost, np.zeros(step.cost.size), np.ones(step.cost.size)
    rows = step.rows + step.smoothness
    best = step.cost @ highs.solve(highs.program(*program, rows))
    assert step.cost @ highs._solve_inside(*program, rows) == pytest.approx(best, rel=1e-8)


def test_the_ends_of_figure_9_are_those_of_many_sets_of_trials(few):
    proposed, cities = uniform(few, [1, 4, 1]), uniform(few, [2, 2, 2])
    # Lives saved in a state are in proportion to its mortality.
    factors = np.random.default_rng(1).uniform(0.8, 1.2, (20_000, 50, 3))
    gains = 100 * (factors @ proposed.run.saved / (factors @ cities.run.saved) - 1)
    ends = np.quantile([gains.min(axis=1), gains.max(axis=1)], [0.025, 0.5, 0.975], axis=1)
    assert _ends(proposed, cities, "mortality") == pytest.approx(ends, abs=0.02 * np.ptp(ends))


def test_the_audit_notices_each_kind_of_breach(few):
    plan = improve(uniform(few, [2, 2, 2]))
    jumpy = plan.supply * np.where(np.arange(len(plan.supply)) == 5, 0.5, 1)[:, None]
    twice = replace(plan.run, doses=2 * plan.run.doses)
    spoilt = {
        ("(15)", "(16)", "(17)", "(20)"): replace(plan, counts=np.array([0, 2, 2])),
        ("(19)", "(26)", "(27)"): replace(plan, supply=2 * plan.supply),
        ("(21)", "(24)"): replace(plan, supply=jumpy),
        ("(22)", "(23)"): replace(plan, run=twice),
        ("(25)",): replace(plan, counts=np.array([1, 4, 1])),
    }
    strict = replace(few, site_margin=1)
    for numbers, bad in spoilt.items():
        found = {name[:4] for name, breach in audit(bad, strict).items() if breach > 0.2}
        assert found >= set(numbers)


def test_no_plan_beats_the_upper_bound(few):
    printed = replace(few, dynamics="printed")
    lives = {
        name: p.lives_saved for name, p in plans.six_plans(printed, np.array([3, 1, 2])).items()
    }
    assert lives["locations"] >= max(lives["top_cities"], lives["population"], lives["cases"])
    assert max(lives.values()) <= plans.upper_bound(printed) < 1.05 * lives["full"]


def test_a_restart_from_a_problem_of_another_shape_changes_nothing(few):
    earlier = improve(uniform(few, [2, 2, 2])).under(replace(few, ages=AGES))
    cold = improve(replace(earlier, basis=None), move_sites=False)
    assert improve(earlier, move_sites=False).objective == pytest.approx(cold.objective)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sites": 50}, "sites is 50, but each of the 51 states needs one"),
        ({"sites": 501}, "500 candidates"),
        (
            {"sites": 51},
            "site_margin 5 need 52: California.* must have 2. Raise site_margin to 5.2",
        ),
        ({"site_margin": 0.5}, "at least 1 in Alaska, but site_margin 0.5 allows only 0"),
        ({"state_margin": 0}, "Alaska, but state_margin 0 and supply_spread 0.5 allow only 0"),
        ({"sites": 490}, "site_margin 5 asks for at least .* its candidates allow"),
        ({"ages": (65,)}, "ages must list"),
        ({"dynamics": "other"}, "dynamics must be"),
    ],
)
def test_a_conflict_is_named(country, changes, message):
    with pytest.raises(UserError, match=message):
        count_bounds(replace(country, **changes))


def test_51_sites_are_allowed_from_the_margin_that_the_message_names(country):
    fewest, most = count_bounds(replace(country, sites=51, site_margin=5.2))
    assert set(fewest) == set(most) == {1}
    with pytest.raises(UserError, match="California"):
        count_bounds(replace(country, sites=51, site_margin=5.1))
