"""Our own fit of DELPHI to each state's cases and deaths, as counted by The New York Times."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from vaxbook_chapters.bertsimas import delphi
from vaxbook_chapters.bertsimas.delphi import DETECTED, DETECTION, PROGRESSION, Forecast
from vaxbook_lib.inputs import geography, sources
from vaxbook_lib.numerics import Array
from vaxbook_lib.paths import write_whole

FIRST_DAY = pd.Timestamp("2020-10-01")  # DELPHI's t = 0
RATES = ["alpha", "t_int", "steepness", "c", "t_jump", "sigma", "death_rate", "m_0", "decay"]
LEVELS = ["susceptible", "exposed", "infectious", "dying"]


@dataclass(frozen=True)
class Recipe:
    """The data that a fit sees, and the settings that differ between fits."""

    last_day: str
    least_sigma: float  # days
    latest_change: float  # upper bound on t_int and t_jump, days
    jump_starts: tuple[float, ...]
    scale_by_bounds: bool = False  # size the steps by each range, not by the Jacobian


RECIPES = {
    "forecast": Recipe("2021-01-30", 50, 150, (20, 50, 95)),
    "rescaled": Recipe("2021-01-30", 50, 150, (20, 50, 95), scale_by_bounds=True),
    "narrow": Recipe("2021-01-30", 10, 150, (20, 50, 95)),
    "hindsight": Recipe("2021-04-30", 10, 250, (50, 95, 190)),
}

HEADER = """\
# DELPHI fitted to each state by `vaxbook calibrate bertsimas`; t counts days from {first}.
# Fit "{name}": cumulative cases and deaths up to {last}, with sigma at least {sigma:g} days.
# The parameters are weakly identified: use them together, and read no meaning into any one.
# Derived from data from The New York Times, based on reports from state and local health agencies
# (github.com/nytimes/covid-19-data, us-states.csv). Its terms apply to this file in place of the
# project's licence: non-commercial use only, with credit to The New York Times.
"""


def observed() -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return cumulative cases and deaths by date and state, from the source data."""
    counts = pd.read_csv(sources.path("nytimes/us-states.csv"), parse_dates=["date"])
    wide = counts.pivot(index="date", columns="state").fillna(0)
    states = state_populations().index
    return wide["cases"][states].astype(float), wide["deaths"][states].astype(float)


def state_populations() -> pd.Series:
    """Return each state's population in 2019, in alphabetical order."""
    return geography.counties().groupby("state").population_2019.sum()


def forecast_from(fit: Any, population: Any, days: int) -> Forecast:
    """Build a forecast from a table, or a mapping of arrays, with the RATES and the LEVELS."""
    p = {name: np.asarray(fit[name]) for name in RATES + LEVELS}
    t = np.arange(days)[:, None]
    gamma = delphi.response(t, p["t_int"], p["steepness"], p["c"], p["t_jump"], p["sigma"])
    return Forecast(
        transmission=p["alpha"] * gamma / np.asarray(population),
        mortality=delphi.case_fatality(t, p["m_0"], p["decay"]),
        **{name: p[name] for name in [*LEVELS, "death_rate"]},
    )


def fit_state(cases: pd.Series, deaths: pd.Series, population: float, recipe: Recipe) -> pd.Series:
    """Fit nine rates and three starting levels to one state's cumulative counts.

    The result is the best of a few local searches, each stopped after 60 evaluations. Its `misfit`
    is the weighted root-mean-square error, as a share of the final counts.
    """
    from scipy.optimize import least_squares

    window = slice(FIRST_DAY - pd.Timedelta(days=1), recipe.last_day)
    counts = np.array([cases.loc[window], deaths.loc[window]])
    target = counts[:, 1:] - counts[:, :1]
    days = target.shape[1]
    weights = np.sqrt(np.arange(1, days + 1)) * np.array([[1], [1 / 3]]) / target[:, -1:]
    weights /= np.sqrt(days * (days + 1) / 2)
    infections = max(target[0, 6] / 7, 1) / DETECTED  # a day, in the first week
    dead = max(target[1, 13] / 14, 0.1)

    def unpack(x: Array) -> dict[str, Array]:
        # The last three unknowns are log-factors on the levels that would sustain those flows.
        fit = dict(zip(RATES, x, strict=False))
        E, I = infections / PROGRESSION * np.exp(x[9]), infections / DETECTION * np.exp(x[10])
        S = population - counts[0, 0] / DETECTED - E - I
        dying = dead / fit["death_rate"] * np.exp(x[11])
        return fit | dict(zip(LEVELS, (S, E, I, dying), strict=True))

    def residuals(batch: Array) -> Array:
        model = np.cumsum(forecast_from(unpack(batch), population, days).run(), axis=1)
        return (weights[..., None] * (model - target[..., None])).reshape(2 * days, -1)

    latest = recipe.latest_change
    low = np.array([0.05, -100, 0, 0, 0, recipe.least_sigma, 0.02, 0.001, -0.01, -2, -2, -2])
    high = np.array([1.5, latest, 0.5, 5, latest, 200, 0.3, 0.1, 0.05, 2, 2, 2])
    steps = 1e-7 * (high - low)

    def jacobian(x: Array) -> Array:
        both = residuals(np.column_stack([x, x[:, None] + np.diag(steps)]))
        return (both[:, 1:] - both[:, :1]) / steps

    fits = [
        least_squares(
            lambda x: residuals(x[:, None])[:, 0],
            [0.4, 60, 0.015, 0.3, t_jump, 60, 0.05, 0.015, 0, 0, 0, 0],
            jacobian,
            bounds=(low, high),
            x_scale=high - low if recipe.scale_by_bounds else "jac",
            max_nfev=60,
        )
        for t_jump in recipe.jump_starts
    ]
    best = min(fits, key=lambda fit: fit.cost)
    return pd.Series(unpack(best.x) | {"misfit": np.sqrt(2 * best.cost)})


def calibrate(out: Path) -> list[Path]:
    """Fit every state by every recipe, write a table for each into `out`, and return the files."""
    from tqdm import tqdm

    (cases, deaths), populations = observed(), state_populations()
    texts = {}
    for name, recipe in RECIPES.items():
        fits = {
            state: fit_state(cases[state], deaths[state], populations[state], recipe)
            for state in tqdm(populations.index, desc=f"bertsimas, {name}", unit="state")
        }
        header = HEADER.format(
            first=FIRST_DAY.date(), name=name, last=recipe.last_day, sigma=recipe.least_sigma
        )
        rows = pd.DataFrame(fits).T.rename_axis("state")
        body = rows.to_csv(float_format="%.6g", lineterminator="\n")
        texts[out / f"bertsimas_{name}.csv"] = header + body
    for path, text in texts.items():
        write_whole(path, text)
    return list(texts)
