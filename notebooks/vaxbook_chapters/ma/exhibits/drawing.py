"""The kinds of figure that the Ma chapter draws many times."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from vaxbook_chapters.ma.exhibits._words import WORDS
from vaxbook_lib.report import style
from vaxbook_lib.report.maps import choropleth

_BOROUGHS = (36005, 36047, 36061, 36081, 36085)
_NO_DOSES = Patch(facecolor="0.9", edgecolor="0.45", label="no doses")
_LOOKS: dict[str, Any] = style.POLICIES | {
    "under 20": {"color": style.SKY, "linestyle": ":"},
    "20-49": {"color": style.BLUE, "linestyle": "-", "linewidth": 1.2},
    "20+": {"color": style.ORANGE, "linestyle": "-."},
    "60+": style.policy("seniors"),
    "all ages": style.policy("population"),
}


def line_panels(
    frames: Mapping[Any, pd.DataFrame], bars: pd.Series | None = None, **options: Any
) -> Figure:
    """Draw each frame's columns against its index, two panels to a row, under one legend.

    A key is its panel's y label, or a pair of title and y label. `bars` adds a bar chart.
    """
    count = len(frames) + (bars is not None)
    rows = (count + 1) // 2
    fig, axes = style.panels(rows, 2, height=0.8 + 2.3 * rows, squeeze=False)
    legend = {}
    for ax, (key, frame) in zip(axes.flat, frames.items(), strict=False):
        title, label = key if isinstance(key, tuple) else ("", key)
        for name, fallback in zip(frame, style.ordered(frame.shape[1]), strict=True):
            look = _LOOKS.get(name, fallback)
            (legend[WORDS.get(name, name)],) = ax.plot(frame[name], **look, **options)
        ax.set(xlabel=frame.index.name, ylabel=label, title=title)
        style.thousands(ax.yaxis)
    if bars is not None:
        ax = axes.flat[count - 1]
        ax.barh(bars.index, bars, color=style.policy("spectral")["color"])
        ax.set(xlabel=bars.name, ylabel=bars.index.name, xlim=(0, max(1.05 * bars.max(), 1)))
        style.thousands(ax.xaxis)
    if count % 2:
        axes.flat[-1].set_axis_off()
        axes.flat[-1].legend(legend.values(), legend, loc="center", handlelength=3)
    else:
        fig.legend(legend.values(), legend, loc="outside upper center", ncols=6, columnspacing=1)
    return fig


def _county_map(ax: Axes, outlines: Mapping[int, Any], values: pd.Series, scale: Normalize) -> Any:
    """Draw the counties, with the city enlarged in the corner that Pennsylvania leaves empty."""
    if city := {fips: outlines[fips] for fips in _BOROUGHS if fips in outlines}:
        inset = ax.inset_axes((0.18, -0.05, 0.36, 0.35))
        choropleth(inset, city, values, scale)
        place: dict[str, Any] = {"transform": inset.transAxes, "clip_on": False}
        inset.add_patch(Rectangle((-0.04, -0.03), 1.08, 1.06, fill=False, lw=0.5, **place))
        inset.text(-0.12, 0.5, "City", ha="right", size=9, **place)
    return choropleth(ax, outlines, values, scale)


def county_maps(
    outlines: Mapping[int, Any],
    columns: Mapping[str, pd.DataFrame],
    from_zero: bool = True,
    across: bool = False,
) -> Figure:
    """Draw a column of maps for each frame, on one colour scale, with a map for each series.

    With `across`, each frame gets a row instead. A county whose value is nan is grey.
    """
    series = next(iter(columns.values())).shape[1]
    rows, cols = (len(columns), series) if across else (series, len(columns))
    fig, axes = style.panels(rows, cols, 0.9 + (1.7 if across else 2.3) * rows, squeeze=False)
    for line, (label, frame) in zip(axes if across else axes.T, columns.items(), strict=True):
        low = 0 if from_zero else frame.min(axis=None)
        scale = Normalize(low, max(frame.fillna(0).max(axis=None), low + 1))
        for ax, name in zip(line, frame, strict=True):
            regions = _county_map(ax, outlines, frame[name], scale)
            ax.set_title(WORDS.get(name, name))
        side = "right" if across else "bottom"
        fig.colorbar(regions, ax=line, location=side, label=label, shrink=0.85, pad=0.02)
    if any(frame.isna().any(axis=None) for frame in columns.values()):
        fig.legend(handles=[_NO_DOSES], loc="outside lower left")
    return fig


def heat_map(ax: Axes, frame: pd.DataFrame, title: str, top: float = 1) -> None:
    """Draw a table as coloured cells of whole numbers, on a scale that reaches at least `top`."""
    top = max(frame.max(axis=None), top)
    ax.imshow(frame, cmap="cividis", aspect="auto", vmin=0, vmax=top)
    for (row, column), value in np.ndenumerate(frame.to_numpy()):
        ink = "black" if value > top / 2 else "white"
        ax.text(column, row, f"{value:z.0f}", ha="center", va="center", color=ink, size=10)
    ax.set_xticks(range(frame.shape[1]), frame.columns, rotation=45, size=10)
    ax.set_yticks(range(len(frame)), frame.index, size=10)
    ax.set(xlabel=frame.columns.name, ylabel=frame.index.name, title=title)
