"""NYC Health's counts for spring 2020, on the days and age groups of Chen et al."""

from pathlib import Path

import numpy as np
import pandas as pd

from vaxbook_chapters.chen.model import GROUPS, RATIOS
from vaxbook_lib.numerics import Array

CITY_POPULATION = 8_622_698  # the five boroughs in 2017; turns the published rates into Table 2
DATES = pd.date_range("2020-03-17", "2020-06-08")  # days 0 to 83


def reported_by(folder: Path, date: str) -> pd.DataFrame:
    """Cumulative cases and deaths by age, from the rates per 100,000 published on one date."""
    # Row labels and the name of the case column change from file to file.
    rates = pd.read_csv(folder / "by-age" / f"{date}.csv", encoding="utf-8-sig", nrows=5)
    rates = rates.rename(columns={"COVID_CASE_RATE": "CASE_RATE"})[["CASE_RATE", "DEATH_RATE"]]
    counts = rates.fillna(0).to_numpy() * RATIOS[:, None] * CITY_POPULATION / 100_000
    return pd.DataFrame(counts, index=GROUPS, columns=["cases", "deaths"])


def cumulative_by_age(folder: Path) -> tuple[Array, Array]:
    """Cumulative cases and deaths on days 9 to 83, by date of report; 28-30 March interpolated."""
    dates = DATES[9:].strftime("%Y-%m-%d")
    gaps = {"2020-03-28", "2020-03-29", "2020-03-30"}
    rows = {date: np.ravel(reported_by(folder, date)) for date in dates if date not in gaps}
    counts = pd.DataFrame(rows).T.reindex(dates).interpolate().to_numpy().reshape(-1, 5, 2)
    return counts[..., 0].copy(), counts[..., 1].copy()


def citywide(folder: Path) -> pd.DataFrame:
    """Daily cases by date of diagnosis and deaths by date of death, on days 0 to 83."""
    daily = pd.read_csv(folder / "case-hosp-death.csv", encoding="utf-8-sig", index_col=0)
    daily = daily.loc[DATES.strftime("%m/%d/%Y"), ["CASE_COUNT", "DEATH_COUNT"]]
    return pd.DataFrame(daily.to_numpy(), columns=["cases", "deaths"])
