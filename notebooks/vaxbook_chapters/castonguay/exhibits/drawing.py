"""The four kinds of figure in Castonguay et al., each drawn from a long frame."""

import re
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from vaxbook_chapters.castonguay.study import SCENARIOS
from vaxbook_lib.report import style

STATES = {1: style.BLUE, 2: style.VERMILION}
_POLICIES: dict[str, dict[str, Any]] = {
    "optimal": {"label": "optimal"},
    "ad_hoc": {"label": "rule of thumb", "linestyle": ":"},
    "saved": {"label": "authors' file", "markersize": 5, "markevery": 3} | style.PUBLISHED,
}
_MISTAKES: dict[str, dict[str, Any]] = {
    "immunity wrong": {"marker": "P", "color": style.BLUE},
    "travel wrong": {"marker": "*", "color": style.VERMILION, "markersize": 12},
    "both wrong": {"marker": "s", "color": style.PURPLE},
    "ad hoc": {"marker": "D", "color": style.GREEN, "label": "rule of thumb"},
}


def _grid(rows: int, columns: int, top: float, **options: Any) -> tuple[Figure, Any]:
    """Panels within fixed margins, which draw in half the time of an automatic layout."""
    fig, axes = style.panels(rows, columns, 4.6, squeeze=False, **options)
    fig.set_layout_engine(None)
    fig.subplots_adjust(left=0.14, bottom=0.11, right=0.98, top=top, wspace=0.25, hspace=0.12)
    for ax in axes.flat:
        ax.locator_params(nbins=5, steps=[1, 2, 5, 10])
    return fig, axes


def _by_state(frame: pd.DataFrame, labels: dict[str, str], share_y: Any = "row") -> Figure:
    """A column for each `panel`, a row for each quantity, and a line for each State and policy."""
    panels, title_lines = frame.groupby("panel", sort=False), 2 + frame.panel.str.count("\n").max()
    fig, axes = _grid(2, len(panels), 0.915 - 0.035 * title_lines, sharex="col", sharey=share_y)
    looks: dict = {i: {"color": colour, "linewidth": 2.8 - 0.7 * i} for i, colour in STATES.items()}
    for column, (name, panel) in zip(axes.T, panels, strict=True):
        title = re.sub("^[PT][CN]", lambda code: SCENARIOS[code[0]].replace(", ", ",\n"), name)
        title = title.replace(" immunity", "") if len(panels) > 3 else title
        column[0].set_title(title.replace("State", "from State"), fontsize=10, y=1)
        column[1].set_xlabel("Month")
        for (state, policy), line in panel.groupby(["state", "policy"]):
            for ax, quantity in zip(column, labels, strict=True):
                ax.plot(line["month"], line[quantity], **looks[state], **_POLICIES[policy])
    for ax, label in zip(axes[:, 0], labels.values(), strict=True):
        ax.set_ylabel(label)
    keys = [Line2D([], [], label=f"State {i}", **look) for i, look in looks.items()]
    keys += [Line2D([], [], color="k", **_POLICIES[policy]) for policy in frame.policy.unique()]
    fig.legend(handles=keys, loc="upper center", ncols=len(keys), columnspacing=1.2)
    return fig


def path_panels(frame: pd.DataFrame) -> Figure:
    """Doses above and prevalence below, from panel, policy, state, month, doses and infectious."""
    labels = {"doses": "Doses a month,\n% of a State", "infectious": "Infectious,\n% of a State"}
    peaks = frame.groupby("panel")["infectious"].max()
    # On one scale, a large epidemic would flatten a small one beside it.
    fig = _by_state(frame, labels, "row" if peaks.max() < 2 * peaks.min() else False)
    for ax in fig.axes[: len(peaks)]:
        ax.set_ylim(-0.04 * frame.doses.max(), 1.04 * frame.doses.max() + 1e-9)
    return fig


def cumulative_panels(frame: pd.DataFrame) -> Figure:
    """The change in cumulative cases, from panel, policy, state, month, relative and absolute."""
    labels = {"relative": "Change in cases, %", "absolute": "Change in cases\nper million"}
    fig = _by_state(frame, labels)
    fig.subplots_adjust(left=0.18, right=0.96, wspace=0.15)
    style.thousands(fig.axes[-1].yaxis)
    return fig


def robustness_panels(frame: pd.DataFrame, shared: bool = False) -> Figure:
    """Each mistake's change in cases and spending, from panel, mistake, cases and spending."""
    fig, axes = _grid(2, 2, 0.86, sharex=shared, sharey=shared)
    fig.subplots_adjust(bottom=0.12, hspace=0.4)
    for ax, (title, panel) in zip(axes.flat, frame.groupby("panel", sort=False), strict=True):
        ax.axhline(0, color=style.GREY, linewidth=0.7)
        ax.axvline(0, color=style.GREY, linewidth=0.7)
        for row in panel.itertuples():
            look = {"label": row.mistake, "markersize": 8} | _MISTAKES[row.mistake]
            ax.plot(row.cases, row.spending, linestyle="none", alpha=0.85, **look)
        ax.set_title(f"Truth: {SCENARIOS.get(title, title)}", fontsize=10, y=1)
        ax.margins(0.12)
    fig.supxlabel("Change in cases from the true optimum, %", fontsize=11)
    fig.supylabel("Change in spending, %", fontsize=11)
    fig.legend(*axes[0, 0].get_legend_handles_labels(), loc="upper center", ncols=4)
    return fig


def sweep_panels(
    frame: pd.DataFrame, label: str, log: bool, saved: pd.DataFrame | None = None
) -> Figure:
    """Three measures against a parameter, from scenario, value, variance, gain and ratio."""
    names = ["Variance of\nthe departure", "Gain in cases, %", "Workability cost\n÷ cost of doses"]
    fig, axes = style.panels(3, 1, 6.2, sharex=True)
    for ax, measure, name in zip(axes, ["variance", "gain", "ratio"], names, strict=True):
        for (scenario, line), marker in zip(frame.groupby("scenario"), "osD^", strict=True):
            dashes = "-" if scenario.endswith("C") else "--"
            words = SCENARIOS.get(scenario, scenario)
            (ours,) = ax.plot(line["value"], line[measure], marker + dashes, ms=4, label=words)
            if saved is not None:
                ax.plot(saved.loc[scenario, measure], ms=9, c=ours.get_color(), **style.PUBLISHED)
        ax.set_ylabel(name)
    axes[1].set_yscale("symlog", linthresh=1e-3)  # the gain spans decades, and reaches zero
    axes[-1].set(xlabel=label, xscale="log" if log else "linear")
    fig.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    return fig
