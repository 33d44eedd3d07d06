"""The chapter's two kinds of chart. A figure's label describes it, without stating a finding."""

from collections.abc import Mapping
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from vaxbook_chapters.chen.model import GROUPS
from vaxbook_lib.report import style

_COLOURS = ["#D9B800", *mpl.colormaps["viridis"](np.linspace(0.95, 0, 5))[1:]]  # only one green
_AGE_LINES = [look | {"color": c} for look, c in zip(style.ordered(5), _COLOURS, strict=True)]
_OTHER_LINES = [style.policy(name) for name in ("myopic", "pro_rata", "infection_first")]
_HATCHES = ["..", "", "//", "", "xx"]


def age_lines(frames: Any, x: str, y: str, sharey: bool = True, **circles: list[Any]) -> Figure:
    """A titled panel for each frame or series, side by side, with a line for each column.

    Any other keyword, such as `paper`, names points to draw as circles, with a set for each panel.
    """
    fig, axes = style.panels(1, len(frames.keys()), 2.9, sharex=True, sharey=sharey, squeeze=False)
    for ax, (title, values) in zip(axes.flat, frames.items(), strict=True):
        frame = values.to_frame("ours") if isinstance(values, pd.Series) else values
        looks = _AGE_LINES if list(frame) == GROUPS else _OTHER_LINES
        for name, look in zip(frame, looks, strict=False):
            ax.plot(frame[name], label=name, **look)
        ax.set(title=title.capitalize(), xlabel=x, ylabel=y if ax is axes[0, 0] else "")
        ax.locator_params("x", nbins=9 // axes.size)
        style.thousands(ax.xaxis)
        style.thousands(ax.yaxis)
    for source, panels in circles.items():
        for ax, points in zip(axes.flat, map(pd.DataFrame, panels), strict=False):
            for name, look in zip(points, looks, strict=False):
                ax.plot(points[name], color=look["color"], markersize=5, **style.PUBLISHED)
            ax.plot([], "k", label=source, **style.PUBLISHED)
    parts = f" ({' and '.join(frames)})" if axes.size > 1 else ""
    return _finished(fig, f"Line chart of “{y}” against “{x}”{parts}.")


def daily_doses_by_age(plans: Mapping[str, pd.DataFrame]) -> Figure:
    """A strip for each plan, one above another, with each day's doses stacked by age."""
    fig, ax = style.panels(height=max(2.4, 0.9 + 0.32 * len(plans)))
    _strips(ax, plans)
    return _finished(fig, "Each day's doses by age. Pale grey is wasted, unused or not supplied.")


def _strips(ax: Any, plans: Mapping[str, pd.DataFrame]) -> None:
    """A strip for each plan, from the top down, as high as the most doses on any day."""
    doses = np.pad(np.array(list(plans.values())), [(0, 0), (0, 1), (0, 0)])  # to end the last day
    rows, days, most = -np.arange(len(plans)), np.arange(doses.shape[1]), doses.sum(2).max()
    ax.barh(rows, days[-1], 0.8, color="#E4E4E4", zorder=0)
    for row, heights in zip(rows, 0.8 * doses / (most or 1), strict=True):
        for k, top in enumerate(row - 0.4 + heights.cumsum(1).T):
            paint = {"facecolor": _COLOURS[k], "edgecolor": "white", "hatch": _HATCHES[k], "lw": 0}
            ax.fill_between(days, top - heights[:, k], top, step="post", label=GROUPS[k], **paint)
    ax.set_yticks(rows, list(plans))
    ax.set(xlabel="Day", ylabel=f"Doses, 0 to {most:,.0f}", xlim=(0, days[-1]))


def _finished(fig: Figure, description: str) -> Figure:
    """Label a figure, and give it the legend of its first panel."""
    handles, labels = fig.axes[0].get_legend_handles_labels()
    once = dict(zip(labels, handles, strict=True))
    fig.legend(once.values(), list(once), loc="outside upper center", ncols=6, columnspacing=1.2)
    fig.set_label(description)
    return fig
