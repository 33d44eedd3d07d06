"""Fit the small formulas that stand in for the Ma chapter's source files."""

import json
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from scipy.special import kl_div

from vaxbook_chapters.ma import bubar
from vaxbook_chapters.ma import inputs as ma
from vaxbook_chapters.ma.campaign import Spectral, ages_first, by_population, deliveries, simulate
from vaxbook_chapters.ma.experiments import _downstate_share, outcomes
from vaxbook_chapters.ma.network import Network
from vaxbook_lib.numerics import Array
from vaxbook_lib.paths import write_whole

SCARCE, AMPLE = deliveries(0.05, 0.0033), deliveries(1, bubar.DAILY_RATE)
PROVENANCE = {
    "made_by": "vaxbook calibrate ma",
    "trips": "gravity model; multinomial likelihood of each county's shares of commuters",
    "cases": "confirmed cases per resident on 2020-12-01; least squares in logs",
    "deaths_per_case": "one ratio for every county; Poisson likelihood",
    "age_shares": "one age structure for every county; multinomial likelihood; three decimals",
    "pyramid": "logistic curve through the US population by decade; least squares in logs",
    "contacts": "Poisson deviance plus 100 times the squared log errors of both leading "
    "eigenvectors of the next-generation matrix",
    "agreement": "how closely the fits follow the data, and outcomes on the fits as a ratio to "
    "outcomes on the data, at the chapter's default parameters; close contests on both",
}
CREDIT = [
    "Cases and deaths: COVID-19 Data Repository, CSSE, Johns Hopkins University (Dong et al. 2020)",
    "Ages: US Census Bureau, 2010, through the county table of Altieri et al. (2020)",
    "Commuting: US Census Bureau, through Pei et al., Nature 598 (2021)",
    "US contacts and population: Bubar et al., Science 371 (2021), from Prem et al. (2020) and "
    "UN World Population Prospects 2019",
]


def _fit(errors: Callable[..., Array], **guess: Any) -> dict[str, Any]:
    """The positive values, named and shaped like `guess`, with the least sum of squared errors."""
    ends = np.cumsum([np.size(value) for value in guess.values()])

    def named(logs: Array) -> dict[str, Any]:
        parts = np.split(np.exp(logs), ends[:-1])
        return {name: part.squeeze() for name, part in zip(guess, parts, strict=True)}

    start = np.log(np.hstack(list(guess.values())))
    best = least_squares(lambda x: errors(**named(x)), start, "3-point", ftol=1e-14, xtol=1e-14)
    return {name: _rounded(value) for name, value in named(best.x).items()}


def _rounded(values: Any) -> Any:
    return np.vectorize(lambda value: float(f"{value:.4g}"))(values).tolist()


def _deviance(seen: Array, expected: Array) -> Array:
    """Errors whose squares add up to the Poisson deviance."""
    return (np.sign(seen - expected) * np.sqrt(2 * np.abs(kl_div(seen, expected)))).ravel()


def _shares(trips: Array) -> Array:
    return trips / trips.sum(axis=1, keepdims=True)


def _leading_vectors(contacts: Array) -> Array:
    """The logs of the right and left leading eigenvectors, each scaled to sum to one."""
    matrix = bubar.SUSCEPTIBILITY[:, None] * contacts
    power = np.linalg.matrix_power(matrix / matrix.sum(axis=1).mean(), 256)
    return np.log(np.hstack([power.sum(axis=1), power.sum(axis=0)]) / power.sum())


def fit() -> dict[str, Any]:
    """Fit every formula of `vaxbook_chapters.ma.inputs` to the source files."""
    data, country = ma.observed_counties(), ma.observed_decades()
    people, flows = data["residents"].sum(axis=1), _shares(data["trips"])

    def trips(**values: float) -> Array:
        return _deviance(flows, _shares(ma.gravity_trips(**values)))

    def cases(**values: float) -> Array:
        return np.log(ma.case_rates(**values) * people / data["cases"])

    def pyramid(**values: float) -> Array:
        return np.log(ma.age_pyramid(**values) / country.people)

    def contacts(**values: Any) -> Array:
        fitted = ma.smooth_contacts(**values)
        vectors = _leading_vectors(fitted) - _leading_vectors(country.contacts)
        scale = np.log(values["receiving"][3])  # only the product of the two factors matters
        return np.hstack([_deviance(country.contacts, fitted), 10 * vectors, scale])

    ones = np.ones(len(country.people))
    return {
        "trips": _fit(trips, level=0.1, pull=1, push=1, reach_km=30),
        "cases": _fit(cases, far=0.01, near=0.01, reach_km=100, crowding=0.1),
        "deaths_per_case": _rounded(data["deaths"].sum() / data["cases"].sum()),
        "age_shares": (data["residents"].sum(axis=0) / people.sum()).round(3).tolist(),
        "pyramid": _fit(pyramid, level=4e7, midpoint=75, width=10),
        "contacts": _fit(contacts, making=2 * ones, receiving=ones, own=ones, decay=0.1, elderly=2),
    }


def _close_contests(state: Network, country: bubar.Bubar) -> dict[str, float]:
    """The results of the spectral policy that move most between the two sets of inputs."""
    level = replace(state, dwell=np.full(len(state.dwell), 800))
    ours, rival = (simulate(level, rule, SCARCE) for rule in (Spectral(), by_population))
    found = {
        "Equal time at home: doses sent downstate": _downstate_share(ours),
        "Equal time at home: deaths, relative to population": ours.deaths[-1] / rival.deaths[-1],
    }
    for r0 in (1.0, 1.3):
        model = replace(country, r0=r0)
        ours, rival = (
            simulate(model, rule, AMPLE) for rule in (Spectral(warm=True), ages_first(60))
        )
        found[f"R0 = {r0}: deaths, relative to 60+"] = ours.deaths[-1] / rival.deaths[-1]
    return found


def agreement(fits: dict[str, Any]) -> dict[str, Any]:
    """Measure the fits against the data, and the outcomes on one against those on the other."""
    state, country = ma.new_york("source"), ma.observed_decades()
    fitted = replace(state, **ma.modelled_counties(fits))
    between = ~np.eye(len(state.trips), dtype=bool)
    flows = [_shares(model.trips)[between] for model in (state, fitted)]
    rates = [np.log(model.cases / model.residents.sum(axis=1)) for model in (state, fitted)]
    cities, nation = (state, fitted), (country, ma.modelled_decades(fits))
    trials: dict[str, Any] = {
        "New York, by population": (cities, by_population, SCARCE),
        "New York, 65+ first": (cities, ages_first(65), SCARCE),
        "New York, spectral": (cities, Spectral(), SCARCE),
        "United States, 60+ first": (nation, ages_first(60), AMPLE),
        "United States, spectral": (nation, Spectral(warm=True), AMPLE),
    }
    ratios = {}
    for name, (models, policy, schedule) in trials.items():
        totals = outcomes({k: simulate(model, policy, schedule) for k, model in enumerate(models)})
        ratios[name] = (totals.loc[1] / totals.loc[0]).map(_rounded).to_dict()
    close = pd.DataFrame(map(_close_contests, cities, nation), ["source", "embedded"])
    return {
        "trip_correlation": _rounded(np.corrcoef(flows)[0, 1]),
        "case_correlation": _rounded(np.corrcoef(rates)[0, 1]),
        "outcome_ratios": ratios,
        "close_contests": close.map(_rounded).to_dict(),
    }


def calibrate(out: Path) -> list[Path]:
    """Fit the embedded inputs from source data, write ma.json into `out`, and return its path."""
    fits = fit()
    content = {"provenance": PROVENANCE, "credit": CREDIT, **fits, "agreement": agreement(fits)}
    write_whole(out / "ma.json", json.dumps(content, indent=2) + "\n")
    return [out / "ma.json"]
