"""Inputs of the chapter on vaccination sites: the authors' files, or our estimates."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd

from vaxbook_chapters.bertsimas.calibration import forecast_from, observed, state_populations
from vaxbook_chapters.bertsimas.delphi import Forecast, case_fatality
from vaxbook_chapters.bertsimas.model import AGES, DAYS, Epidemic
from vaxbook_chapters.bertsimas.mortality import LONGEST_LAG
from vaxbook_chapters.bertsimas.sites import Region
from vaxbook_lib.inputs import geography, sources
from vaxbook_lib.numerics import Array
from vaxbook_lib.paths import ROOT

FOLDER = "delphi_vaccine_allocation"
START = 123  # 1 February 2021, in days from 1 October 2020
CANDIDATES = 500

# For the embedded inputs.
AGE_SHARES = np.array([0.12, 0.52, 0.13, 0.12, 0.07, 0.04])  # assumed: the nation's, to 1%
FEBRUARY_MORTALITY = np.array([0.008, 0.119, 0.882, 2.271, 6.101, 15.027]) / 100  # Table 1
COUNTY_SCALE = 0.73  # the authors' county weights over true populations, so lambda_D means the same


@dataclass(frozen=True, eq=False)
class Inputs:
    """What the chapter knows of the 51 states on 1 February 2021."""

    forecast: Forecast
    people: Array  # by state and class
    risk: Array  # deaths per case in each class, over that of all ages
    recent_cases: Array  # in the 14 days before
    regions: tuple[Region, ...]

    def epidemic(self, forecast: Forecast | None = None) -> Epidemic:
        """Split the forecast, or another one, by age."""
        return Epidemic.by_age(forecast or self.forecast, self.people, self.risk)


@cache
def load(inputs: str) -> Inputs:
    """Return the "source" or the "embedded" inputs."""
    return _source() if inputs == "source" else _embedded()


def fitted(name: str) -> pd.DataFrame:
    """Return each state's parameters and misfit in our fit of that name, one of the RECIPES."""
    path = ROOT / "data" / "estimates" / f"bertsimas_{name}.csv"
    return pd.read_csv(path, comment="#", index_col="state", encoding="utf-8")


def estimate(name: str) -> Forecast:
    """Return the epidemic of our fit of that name, which starts on 1 October 2020."""
    fit = fitted(name)
    return forecast_from(fit, state_populations()[fit.index], START + DAYS + LONGEST_LAG)


def saved_result(name: str) -> pd.DataFrame:
    """Return the sites, doses and deaths by state that the authors saved for one plan."""
    files = {"none": "no_vaccine", "top_cities": "baseline_cities", "full": "optimized_no_limits"}
    files |= {"population": "baseline_population", "cases": "baseline_cases"}
    files |= {"locations": "optimized_uniform", "proposed": "optimized_all_ok"}
    names = {"num_locations": "sites", "vac_distributions": "doses", "total_deaths": "deaths"}
    result = _read(f"results/{files[name]}.csv").set_index("state").rename(columns=names)
    return result[list(names.values())].round({"sites": 0}).astype({"sites": int})


def saved_mortality(name: str) -> Array:
    """Return the authors' mortality by day, state and class: "heur" or "optim"."""
    path = sources.path(f"{FOLDER}/mortality-rates-2021-{name}.npy")
    return np.load(path, allow_pickle=False).transpose(2, 0, 1)


def susceptibility() -> Array:
    """Return the authors' factors on infection by state and class, from CDC antibody surveys."""
    factors = _read("cdc-seroprevalence.csv").set_index("state").filter(like="Prevalence")
    return factors.loc[state_populations().index].to_numpy()


def _read(name: str) -> pd.DataFrame:
    return pd.read_csv(sources.path(f"{FOLDER}/{name}"), encoding="utf-8-sig")


def _regions(candidates: pd.DataFrame, counties: pd.DataFrame) -> tuple[Region, ...]:
    """Both tables have the columns state, people, latitude and longitude; candidates a name."""
    regions, place = [], ["latitude", "longitude"]
    for state, sites in candidates.groupby("state"):
        homes = counties[counties.state == state]
        km = geography.great_circle_km(homes[place], sites[place])
        columns = sites.people.to_numpy(), sites[place].to_numpy(), homes.people.to_numpy(float)
        regions.append(Region(str(state), tuple(sites["name"]), *columns, km))
    return tuple(regions)


def _located(table: pd.DataFrame, column: str) -> pd.DataFrame:
    degrees = table[column].str.strip("()").str.split(",", expand=True).astype(float)
    return table.assign(latitude=degrees[0], longitude=degrees[1])


def _source() -> Inputs:
    def by_class(table: pd.DataFrame) -> Array:
        return np.searchsorted(AGES, table.min_age, side="right")

    census, cdc = _read("population.csv"), _read("cdc-data.csv")
    people = census.groupby(["state", by_class(census)]).population.sum().unstack()
    cdc = cdc.groupby(by_class(cdc)).sum()

    fit = _read("delphi-parameters.csv").query("Country == 'US'").set_index("Province")
    fit, start = fit.loc[people.index], _read("initial_state_2021-02-01.csv").set_index("state")
    values = start.loc[people.index].assign(
        dying=start.hospitalized_dying + start.quarantined_dying,
        alpha=fit["Infection Rate"],
        t_int=fit["Median Day of Action"] - START,
        steepness=fit["Rate of Action"] / 20,
        c=fit["Jump Magnitude"],
        t_jump=fit["Jump Time"] - START,
        sigma=fit["Jump Decay"],
        death_rate=fit["Rate of Death"],
        m_0=fit["Mortality Rate"],
        decay=fit["Rate of Mortality Rate Decay"] / 20,
    )
    forecast = forecast_from(values, people.sum(axis=1), DAYS + LONGEST_LAG)
    # The rates behind Table 1 count the first day as t = 100, where the response counts 123.
    t = 100 + np.arange(DAYS + LONGEST_LAG)[:, None]
    mortality = case_fatality(t, values.m_0.to_numpy(), values.decay.to_numpy())

    cities = _located(_read("selected_centers_500_fullname.csv"), "city_geolocation")
    cities = cities.rename(columns={"city": "name", "city_pop": "people"})
    counties = _located(_read("counties_geo_clean.csv"), "geolocation")
    weights = _read("county_pop_clean_fullname.csv").set_index("county_state").filter(like="pop")
    counties["people"] = counties.fips_state.map(weights.sum(axis=1))

    cases = observed()[0]
    return Inputs(
        replace(forecast, mortality=mortality),
        people.to_numpy(float),
        (cdc.deaths / cdc.cases).to_numpy() * cdc.cases.sum() / cdc.deaths.sum(),
        (cases.loc["2021-01-31"] - cases.loc["2021-01-17"]).to_numpy(),
        _regions(cities, counties),
    )


def _embedded() -> Inputs:
    counties = geography.counties().rename(columns={"population_2019": "people"})
    ranked = counties.assign(later=lambda c: c.people < c.groupby("state").people.transform("max"))
    candidates = ranked.sort_values(["later", "people"], ascending=[True, False])[:CANDIDATES]
    fit = estimate("forecast")
    return Inputs(
        fit.after(START),
        np.outer(state_populations(), AGE_SHARES),
        FEBRUARY_MORTALITY / (AGE_SHARES @ FEBRUARY_MORTALITY),
        fit.run()[0][START - 14 : START].sum(axis=0),
        _regions(candidates, counties.assign(people=COUNTY_SCALE * counties.people)),
    )
