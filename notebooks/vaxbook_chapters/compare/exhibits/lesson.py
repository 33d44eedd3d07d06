"""The lesson's figures, and the sentences that read them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.patches import Patch

from vaxbook_chapters.compare.campaign import Campaign, Run
from vaxbook_chapters.compare.drawing import WORDS, line, plan_figure
from vaxbook_chapters.rao.model import AGES
from vaxbook_lib.numerics import Array
from vaxbook_lib.report import Chapter, explorer, figure, say, style, table

PER = 100_000
TIE = 1e-3  # two rules whose deaths differ by less than this share are level

Tolls = Mapping[str, Array]  # each rule's deaths so far, by week and setting


def per_100k(totals: pd.DataFrame) -> pd.DataFrame:
    shown = PER * totals.astype(float).rename(index=WORDS)
    return shown.add_suffix(" per 100,000", axis="columns")


def plan(runs: Mapping[str, Run]) -> pd.Series:
    doses = np.array([run.doses for run in runs.values()])
    axes = [list(runs), range(1, doses.shape[1] + 1), AGES]
    index = pd.MultiIndex.from_product(axes, names=["policy", "week", "group"])
    return pd.Series(doses.ravel(), index, name="doses")


def plans_figure(plans: Mapping[str, Array], caption: str) -> None:
    shown = {name: PER * doses for name, doses in plans.items()}
    alt = f"Stacked bars of weekly doses by age, under: {', '.join(WORDS[name] for name in plans)}."
    figure(plan_figure(shown, AGES, "Doses per 100,000 people"), caption, alt)


def scenario(chapter: Chapter, campaign: Campaign, runs: Mapping[str, Run], objective: str) -> None:
    plans_figure(
        {name: runs[name].doses for name in ("old_first", "spectral", "optimum")},
        f"Who is served each week. The best plan found minimises {objective}."
        + chapter.finding(" It gives the old nothing."),
    )
    days = runs["none"].days
    died = pd.DataFrame({name: PER * run.deaths.sum(-1) for name, run in runs.items()}, index=days)
    chapter.save("deaths_by_day", died.rename_axis("day"))
    fig, axes = style.panels(1, 2, height=2.8)
    for ax, shown in zip(axes, [died.loc[:182], died], strict=True):
        for name in ("none", "old_first", "spectral"):
            ax.plot(shown[name], **line(name))
        ax.set(xlabel="Day", title=f"To day {shown.index[-1]}")
    axes[0].set(ylabel="Deaths per 100,000 so far")
    axes[0].legend()
    behind = (died["old_first"] > (1 + TIE) * died["spectral"])[::-1].cummin()[::-1]
    crossing = "At the horizon, oldest first has no more deaths than spreaders first."
    if behind.any():
        day = behind.idxmax()
        crossing = f"From day {day} on, oldest first has more deaths than spreaders first."
    figure(
        fig,
        f"The same campaigns, early and late. {crossing}"
        + chapter.finding(
            " It does better over the 90 days that Rao counts, but leaves the wave growing."
        ),
        "Line charts of cumulative deaths with no vaccine, oldest first and spreaders first.",
    )


def _lead(tolls: Tolls, rival: str = "spectral") -> Array:
    """The logarithm of oldest first's deaths over a rival's, at the horizon."""
    return np.log(tolls["old_first"][-1] / tolls[rival][-1])


def _band(ax: Any, R: Array, doses: Array, lead: Array) -> None:
    ax.set_facecolor((style.VERMILION, 0.25))
    ax.contourf(100 * doses, R, lead, [TIE, np.inf], colors=[style.PURPLE])
    ax.set(ylim=(R[0], 2.5), yticks=[1, 1.5, 2, 2.5])


def _outline(ax: Any, R: Array, doses: Array, lead: Array, dashes: str, width: float) -> None:
    if lead.min() < TIE < lead.max():
        ax.contour(100 * doses, R, lead, [TIE], colors="black", linewidths=width, linestyles=dashes)


def front_map(chapter: Chapter, R: Array, doses: Array, tolls: Tolls) -> None:
    lead, by_age = _lead(tolls), _lead(tolls, "young_first")
    fig, ax = style.panels(height=5.4)
    _band(ax, R, doses, lead)
    _outline(ax, R, doses, lead, "-", 1.5)
    band = R[lead[:, doses.searchsorted(0.235)] > TIE]
    for x, y, turn, sign, title, reason in [
        (24, 2.15, 0, -1, "The oldest", "the epidemic is too fast to stop"),
        (45, 0.9, 0, -1, "The oldest", "it dies out either way"),
        (24, band.mean() if len(band) else 1, 17, 1, "The spreaders", "the doses can just stop it"),
    ]:
        if sign * lead[R.searchsorted(y), doses.searchsorted(x / 100 - 0.005)] > TIE:
            words = {"ha": "center", "rotation": turn, "rotation_mode": "anchor"}
            ax.text(x, y + 0.02, title, weight="bold", size=21, **words)
            ax.text(x + turn / 25, y - 0.11, chapter.finding(reason), size=16, **words)
    fig.suptitle("Who first, to save the most lives?", size=22, weight="bold")
    conditions = "If the vaccine blocks infection and restrictions stay"
    ax.set_title(chapter.finding(conditions, "With your parameters"), size=16)
    ax.set_xlabel("Vaccine doses per 100 people", fontsize=17)
    ax.set_ylabel("People infected by each case, $R$", fontsize=17)
    ax.tick_params(labelsize=16)
    chapter.answer(
        fig,
        "Oldest first against *spreaders first*, the rule that slows the epidemic most each week. "
        "Wherever spreaders first has fewer deaths, the map is purple. The campaign starts "
        f"early and lasts {chapter.parameters['weeks']} weeks. Deaths are counted for 500 days.",
        "Map of whom to vaccinate first to save the most lives, over doses and reproduction number."
        + chapter.finding(
            " The spreaders come first in a diagonal band where the doses can just stop the "
            "epidemic, and the oldest above and below it."
        ),
        name="front",
    )
    if lead.max() <= TIE:
        return say("With your parameters, spreaders first wins nowhere on this map.")

    def span(lead: Array, supply: float) -> str:
        wins = R[lead[:, doses.searchsorted(supply - 0.005)] > TIE]
        return f"{wins[0]:.2f} to {wins[-1]:.2f}" if len(wins) else "never"

    rivals = {"spreaders first": lead, "ages 20-39 first, then all": by_age}
    supplies = 0.12, 0.24, 0.48
    spans = {f"doses for {s:.0%}": [span(x, s) for x in rivals.values()] for s in supplies}
    table(pd.DataFrame(spans, list(rivals)), caption="For which R does a rule beat oldest first?")
    reading = """ Below the band either order ends the epidemic, so the deaths that matter come in
        the first weeks, when direct protection is quickest. Above it the doses are too few or too
        slow, and the wave is best met with the old protected. With many doses, *spreaders first*
        is no longer the same as *young adults first*."""
    say(f"""For $R$ up to {R[-1]:g}, oldest first has at worst {np.exp(lead.max()):.1f} times the
        deaths of spreaders first, and spreaders first {np.exp(-lead.min()):.1f} times those of
        oldest first.{chapter.finding(reading)}""")


def dose_worth(chapter: Chapter, R: Array, worth: Mapping[int, tuple[Array, Array]]) -> None:
    fig, axes = style.panels(1, 2, height=3.5, sharey=True)
    saved = {}
    for ax, (horizon, parts) in zip(axes, worth.items(), strict=True):
        for group, colour in ((3, style.VERMILION), (1, style.PURPLE)):
            for part, dashes, kind in zip(parts, "-:", ["all lives", "own life"], strict=True):
                label = f"{AGES[group]}: {kind}"
                lives = saved[f"{horizon} days, {label}"] = PER * part[:, group]
                ax.plot(R, np.maximum(lives, 1e-3), dashes, color=colour, label=label)
        young_ahead = parts[0][:, 1] > parts[0][:, 3]
        ax.fill_between(R, 1, where=young_ahead, transform=ax.get_xaxis_transform(), color="0.92")
        ax.set(title=f"Counted to day {horizon}", xlabel="Reproduction number", yscale="log")
    axes[0].set(ylabel="Lives saved per 100,000 doses")
    axes[0].yaxis.set_major_formatter("{x:,g}")
    fig.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    chapter.save("dose_values", pd.DataFrame(saved, index=pd.Index(R, name="reproduction_number")))
    figure(
        fig,
        "The worth of one more dose, when doses for 12% of the people are shared pro rata. The gap "
        "between a dotted line and its solid one is indirect protection. Grey marks any $R$ at "
        "which a dose to a young adult is worth more."
        + chapter.finding(" Over 84 days, that is only by delaying the wave past the count."),
        "Line charts of lives saved per dose against the reproduction number, for two ages."
        + chapter.finding(" With a long horizon, that of a young adult has a hump just above 1."),
    )
    every, own = worth[500]
    if len(ahead := R[every[:, 1] > every[:, 3]]):
        peak = every[:, 1].argmax()
        say(f"""Over 500 days, a dose to a young adult saves more lives than a dose to someone over
            65 for $R$ from {ahead[0]:.2f} to {ahead[-1]:.2f}. Its worth peaks at
            {R[peak]:.2f}, where {own[peak, 1] / every[peak, 1]:.1%} of it is the life of the person
            vaccinated.""")


def slider(chapter: Chapter, stops: Array, paths: Mapping[str, Run]) -> None:
    def reading(old: float, young: float) -> str:
        if np.isclose(old, young, rtol=0.005, atol=0):
            return "By day 500 the two rules are level."
        winner = WORDS["old_first" if old < young else "spectral"]
        return f"By day 500, {winner} has {1 - min(old, young) / max(old, young):.0%} fewer deaths."

    control, deaths = "Reproduction number", "Deaths per 100,000 so far"
    rows = [
        (stop, day, name, PER * toll)
        for name, run in paths.items()
        for day, row in zip(run.days[2::2], run.deaths[2::2].sum(-1), strict=True)
        for stop, toll in zip(stops, row, strict=True)
    ]
    curves = pd.DataFrame(rows, columns=[control, "Day", "policy", deaths])
    ends = map(reading, paths["old_first"].total("deaths"), paths["spectral"].total("deaths"))
    readings = dict(zip(stops, ends, strict=True))
    chapter.save("explorer", curves)
    explorer(curves, control, "Day", deaths, "policy", readings, 1.2, log=True, labels=WORDS)


def erasers(
    chapter: Chapter, R: Array, doses: Array, before: Tolls, altered: Mapping[str, Tolls]
) -> None:
    fig, axes = style.panels(2, 3, height=4.8, sharex=True, sharey=True)
    rows, columns, saved = R[::2], doses[1::2], {}
    for ax, (name, tolls) in zip(axes.flat, altered.items(), strict=True):
        _outline(ax, R, doses, _lead(before), "--", 1)
        _band(ax, rows, columns, _lead(tolls))
        ax.set_xlim(100 * columns[[0, -1]])
        ax.set_title(name, size=10)
        saved[name] = np.exp(_lead(tolls)).ravel()
    fig.supxlabel("Doses per 100 people", fontsize=11)
    fig.supylabel("Reproduction number on day 0", fontsize=11)
    keys = [Patch(color=style.PURPLE), Patch(facecolor=(style.VERMILION, 0.25))]
    keys += axes[0, 0].plot([], [], "k--", lw=1)
    labels = ["spreaders first wins", "it does not", "the band before"]
    fig.legend(keys, labels, loc="outside upper center", ncols=3)
    where = pd.MultiIndex.from_product([rows, columns], names=["reproduction_number", "doses"])
    chapter.save("altered_maps", ratios := pd.DataFrame(saved, where))
    reopened = next(ratios[name] for name in altered if "from day" in name)
    least_after_reopening = reopened[np.log(reopened) > TIE].index.get_level_values("doses").min()
    gone = [f"“{name}”" for name in altered if np.log(ratios[name].max()) <= TIE]
    figure(
        fig,
        "The map under six other assumptions. "
        + (f"No band is left with {' or '.join(gone)}." if gone else "Some band is left in each.")
        + chapter.finding(
            " A reopening moves it: the doses must now hold down the later epidemic, and the "
            f"spreaders win only with doses for {least_after_reopening:.0%} or more."
        ),
        "Six maps of which of two rules has fewer deaths, with any band of the first map dashed.",
    )


def variants(chapter: Chapter, outcomes: Mapping[str, Tolls]) -> None:
    ends = {name: {k: PER * toll[-1] for k, toll in row.items()} for name, row in outcomes.items()}
    frame = pd.DataFrame(ends, dtype=float).T
    chapter.save("variants", frame.rename_axis("change"))
    ratio = "oldest ÷ spreaders"
    shown = frame.rename(columns=WORDS).assign(**{ratio: frame.old_first / frame.spectral})
    formats = dict.fromkeys(shown, ",.1f") | {ratio: ".2f"}
    table(shown, formats, "Deaths per 100,000. Where the ratio is above 1, the spreaders win.")
    if not chapter.altered:
        say("""Delay and latency only trim the spreaders' lead. But a vaccine that does not block
            infection leaves them nothing to offer, and with so few doses a reopening brings the
            wave back to a place whose old are unprotected. More months of supply also help oldest
            first, which then reaches the spreaders in time.""")


def uncertain(
    chapter: Chapter, objective: str, numbers: Array, runs: Mapping[str, Run], robust: Array
) -> None:
    totals = pd.DataFrame({name: PER * run.total(objective) for name, run in runs.items()}, numbers)
    chapter.save("by_true_reproduction_number", totals.rename_axis("reproduction_number"))
    names = ["old_first", "spectral", "your plan", "robust"]
    extra = totals[names].sub(totals["optimum"], axis="index")
    fig, ax = style.panels(height=3)
    for name in names:  # the rules are broad, so that a plan which equals one shows on top of it
        broad = {"linewidth": 7, "alpha": 0.4, "linestyle": "-"} if name in names[:2] else {}
        ax.plot(extra[name], **line(name) | broad)
    ax.set(xlabel="True reproduction number", ylabel=f"Extra {objective} per 100,000")
    ax.legend(handlelength=3)
    figure(
        fig,
        "What each choice loses against the best plan for the true $R$. *Your plan* is the best "
        "one for your scenario's $R$, followed whatever happens.",
        f"Line chart of extra {objective} under four choices, against the true value of R.",
    )
    mean, to_old = extra.mean(), robust[:, 3].sum() / max(robust.sum(), 1e-300)
    moral = """ The two mistakes are not alike. Protecting the old in an epidemic that could have
        been stopped loses part of a small toll. Chasing the spreaders in one that cannot loses part
        of a large toll. That, more than the map, is the case for oldest first."""
    say(f"""Over the range, oldest first leaves on average {mean["old_first"]:z,.0f} extra
        {objective} per 100,000, spreaders first {mean["spectral"]:z,.0f}, and the robust plan
        {mean["robust"]:z,.0f}. The robust plan gives {to_old:.0%} of its doses to ages
        65+.{chapter.finding(moral)}""")
