"""The common model beside others' work: the maps of Bubar et al., and the papers' settings."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap, to_rgba
from matplotlib.patches import Patch

from vaxbook_chapters.chen.model import Model as Chen
from vaxbook_chapters.compare import bubar
from vaxbook_chapters.compare.campaign import Campaign, simulate
from vaxbook_chapters.compare.drawing import winner_map
from vaxbook_chapters.compare.exhibits.lesson import TIE, Tolls
from vaxbook_chapters.compare.inputs import published_maps
from vaxbook_chapters.compare.model import Epidemic
from vaxbook_chapters.compare.rules import RULES, spectral
from vaxbook_chapters.rao.model import NEW_YORK
from vaxbook_lib.numerics import Array
from vaxbook_lib.report import Chapter, figure, say, style, table

_ORDERS: dict[str, tuple[str, Any]] = {
    "kids": ("under 20 first", style.BLUE),
    "adults": ("20-49 first", style.PURPLE),
    "twentyplus": ("20+ first", style.ORANGE),
    "elderly": ("60+ first", (style.VERMILION, 0.25)),
    "all": ("all ages", style.GREEN),
}
_NUDGES = {
    "Rao": (4, -13),
    "Chen": (-36, -4),
    "Bertsimas": (-24, 8),
    "Ma, US 20%": (18, 5),
    "Ma, New York": (2, -16),
}


def outside_test(chapter: Chapter, ours: Mapping[float, Array]) -> None:
    theirs = published_maps() if chapter.inputs == "source" else {}
    sides = {"Ours": ours} | ({"Bubar et al.": theirs} if theirs else {})
    shape = (2, 2) if theirs else (1, 2)
    fig, axes = style.panels(*shape, height=2 * shape[0] + 1, sharex=True, sharey=True)
    colours = ListedColormap([to_rgba(colour) for _, colour in _ORDERS.values()])
    panels = [(speed, who, maps[speed]) for speed in ours for who, maps in sides.items()]
    for ax, (speed, who, best) in zip(axes.flat, panels, strict=True):
        codes = np.vectorize(list(_ORDERS).index)(best)
        ax.pcolormesh(100 * bubar.SUPPLIES, bubar.NUMBERS, codes, cmap=colours, vmin=0, vmax=4)
        ax.set_title(f"{who}: {speed:.1%} a day")
        rows, columns = np.nonzero(ours[speed] != theirs.get(speed, best))
        ax.plot(100 * bubar.SUPPLIES[columns], bubar.NUMBERS[rows], "kx")
    seen = [_ORDERS[name] for name in _ORDERS if any(name in best for _, _, best in panels)]
    keys = [Patch(facecolor=colour, label=label) for label, colour in seen]
    fig.legend(handles=keys, loc="outside upper center", ncols=5)
    fig.supxlabel("Doses per 100 people", fontsize=11)
    fig.supylabel("Basic reproduction number", fontsize=11)
    names = ["speed", "basic_reproduction_number", "doses"]
    where = pd.MultiIndex.from_product([list(ours), bubar.NUMBERS, bubar.SUPPLIES], names=names)
    chapter.save("bubar_maps", pd.Series(np.ravel(list(ours.values())), where, name="best"))
    if theirs:
        same = " and ".join(str((ours[speed] == theirs[speed]).sum()) for speed in ours)
        guess = " and ".join(str((theirs[speed] == "elderly").sum()) for speed in ours)
        result = f"The maps agree in {same} of their 950 cells; crosses mark the rest. "
        result += f"Answering “60+” everywhere would get {guess}."
    else:
        result = "**This run makes no comparison:** it needs `vaxbook data fetch compare`."
        result += " The contacts here are our fitted stand-in." * (chapter.inputs == "embedded")
    figure(
        fig,
        f"The order with fewest deaths in a year, at two speeds of vaccination. {result}",
        "Maps of the best order over doses and basic reproduction number. Ages 20-49 come first "
        "along the bottom, where the epidemic is slow, and ages 60 and over elsewhere.",
    )


def settings() -> pd.DataFrame:
    chen = Chen()
    seeds = (3 * chen.seed_infections + chen.seed_cases) / chen.population
    rows = [
        ("Rao", NEW_YORK.reproduction_number(), 0.12, 12, 90, NEW_YORK.initial_infected, "old"),
        ("Chen", chen.reproduction_number, 84 * 10_000 / chen.population, 12, 84, seeds, "old"),
        ("Bertsimas", 0.73, 0.275, 13, 90, 0.021, "old"),
        ("Ma, US 5%", 1.15, 0.05, 4, 500, 0.005, "young"),
        ("Ma, US 20%", 1.15, 0.20, 14, 500, 0.005, "young"),
        ("Ma, US 50%", 1.15, 0.50, 36, 500, 0.005, "young"),
        ("Ma, New York", 1.0697, 0.05, 2, 500, 0.062, "young"),
    ]
    columns = ["paper", "R", "doses", "weeks", "days", "infected", "favours"]
    return pd.DataFrame(rows, columns=columns).set_index("paper")


def agreement(chapter: Chapter, papers: pd.DataFrame, maps: Mapping[float, Array]) -> None:
    chapter.save("papers", papers)
    table(
        papers.drop(columns="weeks").rename(columns={"old / young": "oldest ÷ spreaders"}),
        {"R": ".2f", "doses": ".0%", "infected": ".2%", "oldest ÷ spreaders": ".2f"},
        "Each paper's setting, whom it favours for saving lives, and our ratio of deaths there.",
    )
    agree = (papers["old / young"] > 1 + TIE) == (papers["favours"] == "young")
    old, young = (agree[papers["favours"] == side] for side in ("old", "young"))
    american = papers.filter(like="US", axis=0)
    cells = np.abs(bubar.NUMBERS - 1.15).argmin(), (100 * american.doses - 1).round().astype(int)
    on_theirs = (maps[0.002][cells] == "adults").sum()
    reading = f""" So it explains the disagreement **only in part**. A short count is enough to
        favour the old, but the band's edges depend on the population. Ma's three American settings
        use the model of Bubar et al., and on our map of it ages 20-49 come first in {on_theirs} of
        the 3. Ma's New York starts with too many infected for our band. There the paper tries no
        policy that favours the old, and [our replication](ma.ipynb) finds that 65+ first would
        win in Ma's own model too."""
    say(f"""The common model sides with {old.sum()} of the {len(old)} settings that favour the old,
        and {young.sum()} of the {len(young)} that favour the young.{chapter.finding(reading)}""")


def on_the_map(
    chapter: Chapter,
    R: Array,
    doses: Array,
    tolls: Mapping[float, Tolls],
    papers: pd.DataFrame,
    setting: Callable[..., Campaign],
) -> None:
    maps = {
        (days, infected): {name: toll[week] for name, toll in rules.items() if name in RULES}
        for infected, rules in tolls.items()
        for days, week in ((84, 12), (500, -1))
    }
    early, late = tolls
    ideal = {"imported_risk": 0, "protection_delay_days": 0, "initial_infected": 0}
    quiet = setting(1.0, doses, 7 * chapter.parameters["weeks"], **ideal)
    left = Epidemic.like(quiet.model)._open(simulate(quiet, spectral)._states[-1])
    stoppable = [1 / quiet.model.reproduction_number(S) for S in left]
    fig, axes = style.panels(2, 2, height=7, sharex=True, sharey=True)
    keys: dict[str, Any] = {}
    for (days, infected), deaths in maps.items():
        ax = axes[int(days == 500), int(infected == late)]
        keys |= winner_map(ax, 100 * doses, R, deaths)
        [dashed] = ax.plot(100 * doses, stoppable, "k--", lw=1.2, label="doses just stop it")
        ax.set(title=f"{days} days, {infected:.2%} infected", yscale="log", ylim=R[[0, -1]])
        ax.set_yticks([0.7, 1, 1.5, 2, 3], ["0.7", "1", "1.5", "2", "3"])
        ax.minorticks_off()
    for paper in papers.itertuples():
        ax = axes[int(paper.days == 500), int(paper.infected > early)]
        spot, mark = (100 * paper.doses, paper.R), "X" if paper.infected > 2 * late else "o"
        ax.plot(*spot, mark, color="black", markeredgecolor="white", markersize=9)
        if nudge := _NUDGES.get(paper.Index):
            ax.annotate(paper.Index.removesuffix(" 20%"), spot, nudge, "data", "offset points")
    american = papers.filter(like="US", axis=0)
    axes[1, 1].plot(100 * american.doses, american.R, color="black", lw=0.8)
    fig.supxlabel("Doses per 100 people", fontsize=11)
    fig.supylabel("Reproduction number", fontsize=11)
    fig.legend(handles=[*keys.values(), dashed], loc="outside upper center", ncols=3)
    where = pd.MultiIndex.from_product([R, doses], names=["reproduction_number", "doses"])
    flat = {at: pd.DataFrame({k: v.ravel() for k, v in m.items()}, where) for at, m in maps.items()}
    chapter.save("winner_map", pd.concat(flat, names=["horizon_days", "initial_infected"]))
    figure(
        fig,
        "The best of the five rules; near ties go to oldest first, then to spreaders first. Each "
        "paper is in the nearest panel, and a cross means that it starts with far more infected. "
        "The dashed line is the largest $R$ that the doses can bring down to 1."
        + chapter.finding(
            " The band follows it until the supply is large. The small island at 84 days is no "
            "victory: it only pushes the wave past the count."
        ),
        "Four maps of the best rule over doses and reproduction number, for a short and a long "
        "horizon and an early and a late start, with the papers' settings marked.",
    )
