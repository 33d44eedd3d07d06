"""Inputs of the Ma chapter: New York's counties, and the population of Bubar et al."""

import json
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from vaxbook_chapters.ma.bubar import Bubar
from vaxbook_chapters.ma.network import Network
from vaxbook_lib.inputs import geography, sources
from vaxbook_lib.numerics import Array
from vaxbook_lib.paths import ROOT

DOWNSTATE = (36005, 36047, 36059, 36061, 36081, 36085, 36103)  # five boroughs and Long Island
MANHATTAN = 36061
CENSUS_BANDS = (
    ("<5",),
    ("5-9", "10-14", "15-19"),
    ("20-24", "25-29"),
    ("30-34", "35-44"),
    ("45-54", "55-59", "60-64"),
    ("65-74", "75-84", ">84"),
)


def counties() -> pd.DataFrame:
    """New York's 62 counties in the model's order, with a column that marks those downstate."""
    table = geography.counties("New York").sort_index()
    return table.assign(downstate=table.index.isin(DOWNSTATE))


def estimates() -> dict[str, Any]:
    """The project's own fits, which make up the embedded inputs."""
    return json.loads((ROOT / "data/estimates/ma.json").read_text(encoding="utf-8"))


def new_york(inputs: str, dwell: float = 800, downstate_dwell: float = 1000) -> Network:
    """The state on 1 December 2020, with six age groups, from "source" or "embedded" inputs."""
    data = observed_counties() if inputs == "source" else modelled_counties(estimates())
    return Network(dwell=np.where(counties().downstate, downstate_dwell, dwell), **data)


def united_states(inputs: str) -> Bubar:
    """Bubar et al.'s model of the United States, from "source" or "embedded" inputs."""
    return observed_decades() if inputs == "source" else modelled_decades(estimates())


def all_counties() -> Network:
    """The 3,142 US counties, from source files. Nobody is immune, and all stay home 800 minutes."""
    residents, trips = _census(geography.counties().sort_index())
    nobody = np.zeros(len(residents))
    return Network(residents, trips, nobody + 800, cases=nobody, deaths=nobody)


def _census(places: pd.DataFrame) -> tuple[Array, csr_array]:
    """The residents of these counties by age, and the commuters among them."""
    from scipy.io import loadmat

    bands = [[f"Pop{sex}{x}2010" for x in row for sex in ("Male", "Fmle")] for row in CENSUS_BANDS]
    file, columns = sources.path("county_age_2010/abridged_couties.csv"), np.hstack(bands)
    census = pd.read_csv(file, encoding="utf-8", index_col=0, usecols=["countyFIPS", *columns])
    census = census.groupby(level=0).first().reindex([f"{fips:05}" for fips in places.index])
    residents = np.column_stack([census[band].sum(axis=1) for band in bands])
    # Two counties renamed since 2010 have no ages there, and get those of the others.
    missing, shares = ~residents.any(axis=1), residents.sum(axis=0) / residents.sum()
    residents[missing] = np.outer(places.population_2010[missing], shares)

    order = pd.read_csv(sources.path("pei_commuting/CountyPopulation.csv"), encoding="latin-1")
    rows = pd.Index(order.FIPS).get_indexer(places.index)
    saved = loadmat(sources.path("pei_commuting/commutedata.mat"), squeeze_me=True)
    work, home = (saved[name].astype(int) - 1 for name in ("nl", "part"))
    return residents, csr_array((saved["C"].astype(float), work, home))[rows][:, rows]


@cache
def observed_counties() -> dict[str, Any]:
    """Residents by age, commuters, cases and deaths, read from the source files."""
    reports = pd.read_csv(sources.path("jhu_ny/ny_counties_2020-12-01.csv"), encoding="utf-8")
    reports = reports.set_index("FIPS").loc[counties().index]
    cases, deaths = reports[["Confirmed", "Deaths"]].to_numpy(float).T
    residents, trips = _census(counties())
    return {"residents": residents, "trips": trips.toarray(), "cases": cases, "deaths": deaths}


def observed_decades() -> Bubar:
    """Bubar et al.'s population and contact matrix, read from their files."""
    from rdata import read_rds

    *shares, total = np.ravel(read_rds(sources.path("bubar/age_demographics_USA.RData")))
    contacts = read_rds(sources.path("bubar/C_USA_bytens_overall.RData"))
    return Bubar(total * np.array(shares), np.array(contacts, dtype=float))


@cache
def _layout() -> tuple[Array, Array, Array]:
    """Population in 100,000s, kilometres between counties, and kilometres to Manhattan."""
    table = counties()
    centres = table[["latitude", "longitude"]]
    distance = geography.great_circle_km(centres, centres)
    return table.population_2010.to_numpy() / 1e5, distance, distance[table.index == MANHATTAN][0]


def gravity_trips(level: float, pull: float, push: float, reach_km: float) -> Array:
    """Trips between counties for each trip within one: more to large, near destinations."""
    size, distance, _ = _layout()
    trips = level * size**pull / size[:, None] ** push * np.exp(-distance / reach_km)
    np.fill_diagonal(trips, 1)
    return trips


def case_rates(far: float, near: float, reach_km: float, crowding: float) -> Array:
    """Confirmed cases per resident: higher near Manhattan and in large counties."""
    size, _, from_manhattan = _layout()
    return (far + near / (1 + (from_manhattan / reach_km) ** 4)) * size**crowding


def smooth_contacts(
    making: Array, receiving: Array, own: Array, decay: float, elderly: float
) -> Array:
    """Contacts between decades: a product that fades with the gap in age, plus own-age mixing."""
    decade = np.arange(len(own))
    contacts = np.outer(making, receiving) * np.exp(-decay * abs(decade[:, None] - decade))
    contacts[7:, 6:] *= elderly
    return contacts + np.diag(own)


def modelled_counties(fits: dict[str, Any]) -> dict[str, Any]:
    """Residents by age, trips, cases and deaths, from the census totals and fitted formulas."""
    people = counties().population_2010.to_numpy(float)
    cases = people * case_rates(**fits["cases"])
    residents = np.outer(people, fits["age_shares"]) / sum(fits["age_shares"])
    trips, deaths = gravity_trips(**fits["trips"]), fits["deaths_per_case"] * cases
    return {"residents": residents, "trips": trips, "cases": cases, "deaths": deaths}


def age_pyramid(level: float, midpoint: float, width: float) -> Array:
    """People by decade: level when young, and falling along a logistic curve in old age."""
    return level / (1 + np.exp((Bubar.ages + 5 - midpoint) / width))


def modelled_decades(fits: dict[str, Any]) -> Bubar:
    """The United States by decade, from fitted formulas."""
    return Bubar(age_pyramid(**fits["pyramid"]), smooth_contacts(**fits["contacts"]))
