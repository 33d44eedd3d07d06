"""The solutions that Castonguay et al. saved, read for comparison only."""

import warnings
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from vaxbook_lib.inputs import sources
from vaxbook_lib.numerics import Array

_SCENARIOS = {"PC": ("PT", "1PS"), "PN": ("PN", "3PN"), "TC": ("ST", "2SS"), "TN": ("SN", "4SN")}
_SUFFIXES = {
    ("vaccine", "optimal"): ("I{}s{}", "uV{}s{}"),
    ("vaccine", "ad_hoc"): ("I{}s{}_ah", "uV{}s{}_ah"),
    ("drug", "optimal"): ("I{}s{}_D", "uD{}s{}"),
    ("drug", "ad_hoc"): ("I{}s{}_Dah", "uD{}s{}_ah"),
}


@dataclass(frozen=True, eq=False)
class SavedPath:
    """One saved solution: a row for each time and a column for each State."""

    times: Array
    infectious: Array
    doses: Array

    @property
    def cases(self) -> Array:
        """Person-months infectious in each State, over the paper's four months."""
        from scipy.interpolate import CubicSpline

        return CubicSpline(self.times, self.infectious).integrate(0, 4)


def _workspace(name: str, dataset: str = "castonguay_results") -> dict[str, Any]:
    from scipy.io.matlab import MatReadWarning, loadmat

    with warnings.catch_warnings(action="ignore", category=MatReadWarning):  # a name is repeated
        return loadmat(sources.path(f"{dataset}/{name}.mat"), squeeze_me=True)


def _states(saved: dict[str, Any], pattern: str, label: str) -> Array:
    return np.column_stack([saved[pattern.format(state, label)] for state in (1, 2)])


def saved_paths() -> dict[tuple[str, int, str, str], SavedPath]:
    """The saved solutions by intervention, capacity in per cent, scenario and policy."""
    paths, untreated = {}, _workspace("workspaceNoControls")
    for scenario, (file, label) in _SCENARIOS.items():
        saved, idle = _workspace(f"workspace{file}_Gauss"), _states(untreated, "I{}s_no{}", label)
        for (kind, policy), level in product(_SUFFIXES, (5, 10, 15)):
            columns = (_states(saved, name, f"{level:02}") for name in _SUFFIXES[kind, policy])
            paths[kind, level, scenario, policy] = SavedPath(saved["ts"], *columns)
            paths[kind, level, scenario, "none"] = SavedPath(untreated["ts"], idle, 0 * idle)
    return paths


def saved_sweep() -> pd.DataFrame:
    """The saved sweep of the workability cost, for the drug in scenario TC; gains in per cent."""
    return _saved_sweep("drug", "workability_cost", "TC")[["gain", "ratio"]]


def _saved_sweep(kind: str, parameter: str, scenario: str) -> pd.DataFrame:
    """A saved sweep by the parameter's value, with the capacity at which it was run."""
    symbol = "Cadj" if parameter == "workability_cost" else f"q{kind[0].upper()}"
    ending = "_Drug" if (symbol, kind) == ("Cadj", "drug") else ""
    name = f"Workspace_{symbol}_{_SCENARIOS[scenario][0]}{ending}"
    saved = _workspace(name, "castonguay_results" if "ST_Drug" in name else "castonguay_sweeps")
    line = {"variance": saved[f"{kind.title()}Prop"], "ratio": saved["CostProp"]}
    line |= {"gain": -100 * saved[f"{kind.title()}Infection"], "capacity": saved["SCAR"]}
    return pd.DataFrame(line, index=saved[symbol.upper()].astype(float).round(2))
