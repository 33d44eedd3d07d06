"""The paper's 24 settings once solved, and the measurements that its statements are tested by."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from vaxbook_chapters.castonguay.model import Model, Outcome
from vaxbook_lib.numerics import Array

KINDS, LEVELS = ["vaccine", "drug"], [5, 10, 15]
SCENARIOS = {
    "PC": "lasting immunity, no travel",
    "PN": "lasting immunity, travel",
    "TC": "waning immunity, no travel",
    "TN": "waning immunity, travel",
}
# The start and the paper's 60 collocation points, as parts of the horizon: Gauss-Legendre nodes.
_NODES = np.append(0, (1 + np.polynomial.legendre.leggauss(60)[0]) / 2)

_Key = tuple[str, int, str]  # intervention, capacity level, scenario


def fewer(outcome: Outcome, reference: Outcome) -> float:
    """How many per cent fewer cases an outcome has than a reference."""
    return 100 * (1 - outcome.cases.sum() / reference.cases.sum())


def _scarce_until(setting: Model, kind: str, found: dict[str, Outcome]) -> float:
    """When the use of capacity falls below 99% for good; the horizon, if it was never so high."""
    row, rule, best = KINDS.index(kind), found["ad_hoc"], found["optimal"]
    used = np.minimum(rule.doses.sum(-1), best.doses.sum(-1))[:, row] / setting.capacity[row]
    times = np.linspace(0, setting.months, 4001)
    scarce = times[np.interp(times, best.times, used) > 0.99]
    return float(scarce[-1]) if len(scarce) > 80 else setting.months


def _measure(
    setting: Model, kind: str, found: dict[str, Outcome], nodes: Array = _NODES
) -> dict[str, float]:
    """How the optimal plan differs from the ad hoc one while doses are scarce."""
    row, end = KINDS.index(kind), _scarce_until(setting, kind, found)
    none, rule, best = found.values()
    evenly, sampled = np.linspace(0, end, 1001), nodes * setting.months

    def first_state(outcome: Outcome, when: Array) -> Array:
        return np.interp(when, outcome.times, outcome.doses[:, row, 0] / setting.capacity[row])

    departure = first_state(best, evenly) - first_state(rule, evenly)
    planned, usual = (first_state(outcome, sampled[sampled <= end]) for outcome in (best, rule))
    # The paper takes the variance of the departure in doses for the drug, relative for vaccine.
    unit = setting.capacity[row] if kind == "drug" else 1 / np.maximum(usual, 1e-9)
    gaps = [np.abs(np.diff(outcome.infectious)).mean() for outcome in (rule, best)]
    return {
        "gain": fewer(best, rule),
        "prevented": fewer(best, none),
        "lead": departure.mean(),  # State 1's extra share of capacity
        "opening": departure[0],
        "amplitude": np.abs(departure).max(),
        "swing": np.abs(np.diff(departure)).sum(),  # all its movement, up and down
        "all to one": evenly[1] * (np.abs(first_state(best, evenly) - 0.5) > 0.495).sum(),
        "variance": (unit * (planned - usual)).var(ddof=1),
        "ratio": best.costs[2] / max(best.costs[1], 1e-12),
        "State 1": best.cases[0] - rule.cases[0],
        "State 2": best.cases[1] - rule.cases[1],
        "gap now": gaps[1] - gaps[0],
        "gap in cut": np.ptp(best.cases - none.cases) - np.ptp(rule.cases - none.cases),
    }


@dataclass(frozen=True, eq=False)
class Study:
    """Each setting's outcomes by policy, with the best plan found and with the paper's."""

    settings: dict[_Key, Model]
    solved: dict[_Key, dict[str, Outcome]]
    as_paper: dict[_Key, dict[str, Outcome]]

    @cached_property
    def _facts(self) -> pd.DataFrame:
        rows = {key: _measure(x, key[0], self.solved[key]) for key, x in self.settings.items()}
        return pd.DataFrame(rows).T.sort_index()

    def _capacity(self, key: _Key) -> str:
        return f"{100 * getattr(self.settings[key], f'{key[0]}_capacity'):.3g}%"

    def _label(self, key: _Key) -> str:
        return f"{SCENARIOS[key[2]]}, {self._capacity(key)}"
