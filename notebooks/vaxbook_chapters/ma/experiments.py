"""The same policies on many variants of a model: the runs behind the paper's figures."""

from collections.abc import Mapping
from dataclasses import replace
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from vaxbook_chapters.ma import bubar, campaign
from vaxbook_chapters.ma.campaign import Run, Spectral, ages_first, deliveries, simulate
from vaxbook_chapters.ma.inputs import counties
from vaxbook_chapters.ma.network import Network, by_infections
from vaxbook_lib.numerics import Array


def outcomes(runs: Mapping[Any, Run]) -> pd.DataFrame:
    """Infections and deaths after day 0, with a row for each run."""
    totals = {name: [run.infections[-1], run.deaths[-1]] for name, run in runs.items()}
    return pd.DataFrame(totals, index=["infections", "deaths"]).T.rename_axis("policy")


def pooled(supply: float, daily_rate: float, interval: int) -> Array:
    """As `deliveries`, but in at most 20 batches: for sweeps, since each batch costs a solve."""
    days = np.count_nonzero(deliveries(supply, daily_rate))
    return deliveries(supply, daily_rate, max(interval, int(np.ceil(days / 20))))


def _downstate_share(run: Run) -> float:
    doses = run.allocated.reshape(62, -1).sum(axis=1)
    return doses[counties().downstate].sum() / doses.sum() if doses.any() else 0.0


def _vaccinate(model: Network, schedule: Array, spectral: Spectral) -> dict[str, Run]:
    rules: dict[str, Any] = {"population": campaign.by_population, "infection": by_infections}
    rules |= ({"seniors": ages_first(65)} if model.has_ages else {}) | {"spectral": spectral}
    return {name: simulate(model, rule, schedule) for name, rule in rules.items()}


def compare(model: Network, schedule: Array) -> pd.DataFrame:
    """New York's outcomes under each policy, and the share of its doses that goes downstate."""
    runs = _vaccinate(model, schedule, Spectral())
    return outcomes(runs).assign(downstate=[_downstate_share(run) for run in runs.values()])


def supplement(model: Network, supply: float, daily_rate: float, interval: int) -> SimpleNamespace:
    """The runs of the paper's supplement on one model of New York, and its three sweeps."""
    spectral = Spectral()  # shared, because a small campaign is the beginning of a large one
    batches = pooled(supply, daily_rate, interval)
    idle = {"none": simulate(model, campaign.no_vaccine, batches)}

    def runs(stock: float, every: int) -> dict[str, Run]:
        return _vaccinate(model, deliveries(stock, daily_rate, every), spectral)

    scarce = runs(supply, interval)

    def totals(*setting: Any) -> pd.DataFrame:
        return outcomes(scarce if setting == (supply, interval) else runs(*setting))

    by_supply = {x: totals(x / 100, interval) for x in (1, 5, 10, 15, 20, 30, 40, 50)}
    by_interval = {x: totals(supply, x) for x in (1, 2, 4, 8, 12, 16)}
    by_rt = {x: compare(replace(model, rt=x), batches) for x in (0.95, 1.1, 1.25, 1.5, 1.75, 2.0)}
    return SimpleNamespace(
        scarce=idle | scarce,
        ample=idle | runs(1, interval),
        by_supply=pd.concat(by_supply, names=["Supply (% of residents)"]),
        by_interval=pd.concat(by_interval, names=["Days between deliveries"]),
        by_rt=pd.concat(by_rt, names=["Rt on day 0"]).drop(columns="downstate"),
    )


def contest(
    country: bubar.Bubar, supplies: list[float], daily_rate: float = bubar.DAILY_RATE
) -> dict[float, dict[str, Run]]:
    """Bubar's five strategies and the spectral policy, at each supply."""
    rules: dict[str, campaign.Policy] = {**bubar.STRATEGIES, "spectral": Spectral(1, warm=True)}
    return {
        x: {key: simulate(country, rule, deliveries(x, daily_rate)) for key, rule in rules.items()}
        for x in supplies
    }
