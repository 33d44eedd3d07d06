"""One least-spectral-radius solve: Newton's method against the SDP, and at a nation's size."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from benchmarks.cases import Growth, Limit, Race
from vaxbook_chapters.ma.inputs import all_counties, new_york
from vaxbook_chapters.ma.network import Network
from vaxbook_chapters.ma.spectral import least_radius, least_radius_sdp, radius
from vaxbook_lib.inputs import geography, sources
from vaxbook_lib.numerics import Array


def first_delivery(counties: int = 62, ages: bool = False) -> tuple[Array, Array, float, float]:
    """The problem of day 0 in New York, or in as many counties as asked for, nearest first."""
    model = new_york("embedded")
    if counties != len(model.trips):
        table = geography.counties()
        centres = table[["latitude", "longitude"]]
        nearest = geography.great_circle_km(centres.loc[[36061]], centres)[0].argsort()[:counties]
        people = table.population_2010.to_numpy(float)[nearest]
        distance = geography.great_circle_km(centres.iloc[nearest], centres.iloc[nearest])
        trips = 0.15 * (people / people[:, None]) ** 0.7 * np.exp(-distance / 21)
        np.fill_diagonal(trips, 1)
        cases, dwell = np.resize(model.cases / model.residents.sum(axis=1), counties), 800.0
        model = replace(model, residents=people[:, None], trips=trips, cases=cases * people)
        model = replace(model, dwell=np.full(counties, dwell), deaths=0 * people)
    model = model if ages else model.without_ages()
    budget = 0.0033 * model.people.sum()
    return model.next_generation(model.start), model.room(model.start), budget, model.efficacy


def newton(counties: int = 62, ages: bool = False) -> Callable[[], float]:
    problem = first_delivery(counties, ages)
    least_radius(*problem)
    return lambda: least_radius(*problem).radius


def programme(solver: str) -> Callable[[], float]:
    matrix, susceptible, _, efficacy = problem = first_delivery()
    least_radius_sdp(np.eye(2), np.ones(2), 1, 1, solver)  # loads cvxpy and the solver
    return lambda: radius(matrix, susceptible - efficacy * least_radius_sdp(*problem, solver))


def invented_nation(counties: int = 3142) -> Network:
    """Counties of very unequal size on six islands, each sending commuters to its 19 nearest."""
    random = np.random.default_rng(0)
    places = random.random((counties, 2))
    places[:50, 0] += 10 * (1 + np.arange(50) % 5)
    size = np.exp(random.normal(10.2, 1.5, counties))
    residents = size[:, None] * random.dirichlet([12, 38, 28, 40, 54, 28], counties)
    residents[0, :2] = 0
    distance, work = KDTree(places).query(places, 20)
    home = np.arange(counties).repeat(20)
    flows = np.where(distance > 0, 0.1, 1) * np.exp(-50 * distance) * np.sqrt(size[work])
    trips = csr_array(((flows * (distance < 2)).ravel(), (home, work.ravel())))
    cases = size * random.uniform(0, 0.03, counties) * residents.all(axis=1)
    return Network(residents, trips, random.uniform(750, 850, counties), cases, 0 * cases)


def national(invented: bool) -> Callable[[], float]:
    real = not invented and sources.choose("ma", "auto") == "source"
    model = all_counties() if real else invented_nation()

    def solve() -> float:
        fresh = replace(model)  # so that building the factors and finding beta are timed too
        matrix, room = fresh.next_generation(fresh.start), fresh.room(fresh.start)
        best = least_radius(matrix, room, 0.05 * fresh.people.sum(), fresh.efficacy)
        assert best.certified
        return best.radius

    return solve


RACES = [
    Race(
        work="Ma, one 62-group solve",
        baseline=f"cvxpy with {name}",
        aim=aim,
        plain=partial(programme, name.upper()),
        tuned=newton,
        tolerance=tolerance,
        method="An interior-point Newton method on the leading eigenvector, with its certificate, "
        "against the semidefinite programme at the solver's default accuracy. The answer is the "
        "spectral radius left by New York's first delivery; both sides are warmed up.",
    )
    for name, aim, tolerance in [("SCS", 50, 1e-4), ("Clarabel", 1000, 1e-7)]
]

GROWTH = [
    Growth(
        work="Ma, one certified solve",
        usual_size="62 counties",
        usual=newton,
        large_size="620 counties",
        large=partial(newton, 620),
        method="The 620 counties nearest to Manhattan, linked by a gravity model, without ages. "
        "Each Newton step factors one dense matrix, so ten times the counties need up to 1,000 "
        "times the arithmetic and 100 times the memory for the matrix.",
    )
]

LIMITS = [
    Limit(
        work=f"Ma, one certified solve of 18,852 groups, {name}",
        prepare=partial(national, invented),
        seconds=5,
        megabytes=300,
        method=f"{network} Six ages, and doses for 5% of people. The matrix is never formed.",
    )
    for name, invented, network in [
        ("US", False, "The 3,142 counties or, without source data, the invented ones."),
        ("invented", True, "3,142 random counties that differ in immunity and time at home."),
    ]
]
