"""Labels, small tables and phrases that the exhibits share."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from vaxbook_chapters.chen.model import GROUPS, Run
from vaxbook_lib.numerics import Array
from vaxbook_lib.report import Chapter
from vaxbook_lib.report.exhibit import Exhibit

Runs = Mapping[Any, Run]
METRICS = ["cases", "deaths"]
NAMES = {
    "none": "no vaccine",
    "pro_rata": "pro rata",
    "static_optimum": "best fixed shares",
    "old_first": "old-first",
    "infection_first": "infection-first",
    "myopic_passing_over": "myopic, passing over",
    "two_day": "two-day myopic",
    "seven_day": "seven-day myopic",
    "mixed": "myopic and pro rata",
    "gini": "myopic, Gini bound",
    "optimal_cases": "fewest cases",
    "optimal_deaths": "fewest deaths",
}


def captioned(chapter: Chapter, fig: Figure, finding: str) -> tuple[Figure, str, str]:
    """A figure, its caption and its alt text, which state the finding only where it is true."""
    chart = str(fig.get_label())
    return fig, chapter.finding(finding, chart), f"{chart} {chapter.finding(finding)}"


@contextmanager
def drawn(chapter: Chapter, name: str, data: Any, fig: Figure, finding: str) -> Iterator[Exhibit]:
    """An exhibit that opens with a figure."""
    with chapter.exhibit(name, data) as exhibit:
        exhibit.figure(*captioned(chapter, fig, finding))
        yield exhibit


def printed(chapter: Chapter, group: str, *exhibits: str) -> list[Any]:
    """The paper's numbers for a chart; none if the parameters are not the paper's."""
    return [] if chapter.altered else [chapter.published(name, group) for name in exhibits]


def by_age(values: Array, first_day: int = 0) -> pd.DataFrame:
    """Label an array of days by ages."""
    return pd.DataFrame(values, pd.RangeIndex(len(values), name="day") + first_day, GROUPS)


def outcomes(runs: Runs) -> pd.DataFrame:
    """Total cases and deaths of some named runs."""
    return pd.DataFrame({name: run.totals() for name, run in runs.items()}).T.rename_axis("policy")


def shares(frame: pd.DataFrame) -> pd.DataFrame:
    """Each row in per cent of its total."""
    return 100 * frame.div(frame.sum(axis=1), axis=0).fillna(0)


def part(amount: float, whole: float) -> float:
    """A ratio, taken as 0 when there is nothing to divide."""
    return float(amount / whole) if whole else 0.0


def versus(run: Run, rival: Run, *metrics: str) -> str:
    """Some outcomes compared, or both: '3.4% fewer cases and 2.0% more deaths'."""
    phrases = []
    for metric in metrics or METRICS:
        change = part(run.totals()[metric] - rival.totals()[metric], rival.totals()[metric])
        size = f"{abs(change):.1%} {'more' if change > 0 else 'fewer'}"
        phrases.append(f"{size if abs(change) >= 5e-4 else 'no fewer'} {metric}")
    return " and ".join(phrases)


def correlation(curve: pd.Series) -> float:
    """How nearly a curve is a rising (1) or falling (-1) straight line."""
    return float(np.corrcoef(curve.index, curve)[0, 1]) if np.ptp(curve) > 1e-6 else 0.0
