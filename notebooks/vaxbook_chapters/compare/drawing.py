"""Pictures of a race between rules: weekly plans, regrets, and maps of the winner."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from vaxbook_lib.report import style

WORDS = {
    "none": "no vaccine",
    "old_first": "oldest first",
    "force": "most exposed first",
    "spectral": "spreaders first",
    "young_first": "young adults first",
    "pro_rata": "pro rata",
    "cases": "by cases",
    "optimum": "best plan found",
    "robust": "robust plan",
}
MOST_STACKED = 6  # more groups than this cannot be told apart in a stacked bar
_HATCHES = {"old_first": "", "spectral": "", "force": "///", "pro_rata": "...", "cases": "xxx"}
_HANDICAPS = {"old_first": 0, "spectral": 0.001}  # 0.01 for the rest: near ties draw no pattern


def line(name: str) -> dict[str, Any]:
    """The label, colour and dashes of a policy's line."""
    looks = {"your plan": "optimum", "robust": "rule", "young_first": "locations"}
    return {"label": WORDS.get(name, name), **style.policy(looks.get(name, name))}


def plan_figure(plans: Mapping[str, NDArray[Any]], labels: Sequence[str], unit: str) -> Figure:
    """Draw plans (deliveries by groups) side by side: stacked bars or, for many, heat maps."""
    fig, axes = style.panels(1, len(plans), height=3.4, sharey=True, squeeze=False)
    names = [label.replace("$", r"\$") for label in labels]
    colours = [look["color"] for look in style.ordered(len(names))]
    most = max(plan.max() for plan in plans.values()) or 1
    for ax, (title, plan) in zip(axes[0], plans.items(), strict=True):
        weeks = np.arange(len(plan)) + 1
        if len(names) <= MOST_STACKED:
            for doses, top, colour in zip(plan.T, plan.cumsum(axis=1).T, colours, strict=True):
                some = doses > 0  # most bars are empty, and each is slow to draw
                ax.bar(weeks[some], doses[some], 0.8, (top - doses)[some], fc=colour, ec="white")
        else:
            edges = np.arange(len(plan) + 1) + 0.5, np.arange(len(names) + 1) - 0.5
            cells = ax.pcolormesh(*edges, plan.T, vmin=0, vmax=most, cmap="cividis")
        ax.set(title=WORDS.get(title, title).capitalize(), xlabel="Week")
        ax.set_xlim(0.5, len(plan) + 0.5)
        ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    first = axes[0, 0]
    if len(names) <= MOST_STACKED:
        first.set(ylabel=unit, ylim=(0, None))
        style.thousands(first.yaxis)
        keys = [Patch(color=colour) for colour in colours]
        fig.legend(keys, names, loc="outside upper center", ncols=len(names))
    else:
        every = -(-len(names) // 10)
        rows = range(len(names) - 1, -1, -every)  # from the oldest, which must have a label
        first.set(ylabel="Age", yticks=rows, yticklabels=[names[row] for row in rows])
        fig.colorbar(cells, ax=axes[0], label=unit, format="{x:,.10g}")
    return fig


def regret_figure(regrets: Mapping[str, Mapping[str, Any]]) -> Figure:
    """Draw a panel of bars for each metric, from each policy's excess as a share of the best."""
    fig, axes = style.panels(1, len(regrets), height=2.8, sharey=True, squeeze=False)
    for ax, (metric, shares) in zip(axes[0], regrets.items(), strict=True):
        excess = 100 * np.array(list(shares.values()), dtype=float)
        words = [WORDS.get(name, name) for name in shares]
        bars = ax.barh(words, excess, color=[style.policy(name)["color"] for name in shares])
        ax.bar_label(bars, [f"{value:,.{int(value < 10)}f}%" for value in excess], padding=3)
        ax.set(xlabel=f"Extra {metric}, %", xlim=(0, 1.3 * max(excess.max(), 1)))
    axes[0, 0].set(ylabel="Rule")
    axes[0, 0].invert_yaxis()
    return fig


def winner_map(ax: Any, x: Any, y: Any, deaths: Mapping[str, NDArray[Any]]) -> dict[str, Artist]:
    """Colour a plane by the rule with fewest deaths (rows follow `y`); return the legend's keys.

    Near ties go to oldest-first, then to the spectral rule. The lines mark where oldest-first has
    half, and twice, the deaths of its best rival.
    """
    names = [name for name in _HATCHES if name in deaths]
    logs = np.log(np.maximum([deaths[name] for name in names], 1e-300))
    ranked = logs + np.array([_HANDICAPS.get(name, 0.01) for name in names])[:, None, None]
    keys: dict[str, Artist] = {}
    for rank, name in enumerate(names):
        # Each rule paints over those before it wherever it beats them all.
        lead = ranked[:rank].min(axis=0) - ranked[rank] if rank else np.ones_like(logs[0])
        colour = 1 - (1 - np.array(to_rgba(style.policy(name)["color"]))) * (0.8 if rank else 0.25)
        if (ranked.argmin(axis=0) == rank).any() or not rank:
            ax.contourf(x, y, lead, [0, np.inf], colors=[colour], hatches=[_HATCHES[name]])
            keys[name] = Patch(facecolor=colour, hatch=_HATCHES[name], label=WORDS[name])
    ratio = logs[0] - logs[1:].min(axis=0)
    for level, dashes, word in ((2, "-", "twice"), (0.5, ":", "half")):
        if ratio.min() < np.log(level) < ratio.max():
            ax.contour(x, y, ratio, [np.log(level)], colors="0.3", linewidths=1, linestyles=dashes)
            label = f"oldest first has {word} the deaths"
            [keys[word]] = ax.plot([], [], dashes, color="0.3", linewidth=1, label=label)
    return keys
