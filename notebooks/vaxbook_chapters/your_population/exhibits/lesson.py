"""The chapter's tables and figures, and the sentences that read them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from vaxbook_chapters.compare.campaign import METRICS, Run
from vaxbook_chapters.compare.drawing import WORDS, line, plan_figure, regret_figure
from vaxbook_chapters.compare.optimum import regret
from vaxbook_chapters.compare.rules import RULES
from vaxbook_chapters.your_population.inputs.merging import Community
from vaxbook_lib.numerics import Array
from vaxbook_lib.report import Chapter, escape, explorer, figure, say, style, table

_VACCINATING = [name for name in RULES if name != "none"]

Runs = Mapping[str, Run]


def _edges(place: Community) -> Array:
    return np.append(place.bounds, max(place.bounds[-1] + 5, 100))


def _who(place: Community, doses: Array) -> str:
    """Say in words how a plan divides its doses between young and old."""
    given = doses.sum(axis=0)
    if not given.any():
        return "gives no doses"
    cut = min(place.bounds[1:], key=lambda age: abs(age - 60), default=None)
    if cut is None:
        return "has only one band to serve"
    older = given[np.array(place.bounds) >= cut].sum() / given.sum()
    return f"gives {older:.0%} of its doses to those aged {cut} and over"


def what_was_read(chapter: Chapter, place: Community) -> None:
    bands = pd.Index(place.labels, name="band")
    chapter.save("contacts", pd.DataFrame(place.contacts, bands, place.labels))
    chapter.save("population", pd.DataFrame({"people": place.people}, bands))
    rows = [(part, *note) for part, notes in place.notes.items() for note in notes.items()]
    found = pd.DataFrame(rows, columns=["input", "topic", "finding"])
    chapter.save("inputs", found)
    for part, notes in found.groupby("input", sort=False):
        table(notes.set_index("topic")[["finding"]], caption=part)
    if "Warning" in place.notes["Together"]:
        say(f"**Warning.** {escape(place.notes['Together']['Warning'])}")
    if chapter.parameters["symmetrise"]:
        say(
            "The model uses the symmetrised matrix. The picture and `contacts.csv` show it as read."
        )
    edges = _edges(place)
    fig, (left, right) = style.panels(1, 2, height=3.1)
    left.stairs(place.people / np.diff(edges), edges, fill=True, color=style.BLUE)
    left.set(xlabel="Age, years", ylabel="People per year of age")
    style.thousands(left.yaxis)
    cells = right.pcolormesh(edges, edges, place.contacts / np.diff(edges), cmap="cividis", vmin=0)
    right.set(xlabel="Age of the contact, years", ylabel="Age of the person, years")
    fig.colorbar(cells, label="Contacts a day,\nper year of age")
    figure(
        fig,
        "The people and their contacts, per year of age so that wide bands do not loom large. The "
        f"last band is drawn to age {edges[-1]}. Expect a bright diagonal, as people meet their "
        "own age, and fainter lines a generation to either side.",
        "A histogram of the population by age, beside a heat map of daily contacts between ages."
        + chapter.finding(" The map is brightest on its diagonal, among teenagers."),
    )


def in_words(totals: pd.DataFrame) -> pd.DataFrame:
    return totals.astype(float).rename(index=WORDS)


def save_plans(chapter: Chapter, place: Community, runs: Runs) -> None:
    for name, file in (("optimum", "plan"), ("robust", "robust_plan")):
        if name in runs:
            weeks = pd.RangeIndex(1, len(runs[name].doses) + 1, name="week")
            bands = pd.Index(place.labels, name="band")
            plan = pd.DataFrame(place.people.sum() * runs[name].doses, weeks, bands)
            chapter.save(file, plan.stack().rename("doses"))


def plans(chapter: Chapter, place: Community, runs: Runs, objective: str) -> None:
    names = ("old_first", "robust" if "robust" in runs else "spectral", "optimum")
    shown = {name: place.people.sum() * runs[name].doses for name in names}
    figure(
        plan_figure(shown, place.labels, "Doses"),
        f"Who is served each week. The best plan for {objective} {_who(place, shown['optimum'])}."
        + chapter.finding(
            " It does what no rule does: it first stops the epidemic, through teenagers and "
            "adults near 40, and then turns to the oldest."
        ),
        f"Charts of doses by week and age band under: {', '.join(WORDS[name] for name in names)}.",
    )


def simple_rules(chapter: Chapter, place: Community, races: Mapping[str, Runs], aim: str) -> None:
    frame = pd.DataFrame({m: regret(races[m], m) for m in METRICS}).loc[_VACCINATING].astype(float)
    chapter.save("regret", frame.rename_axis("policy"))
    figure(
        regret_figure({m: frame[m].to_dict() for m in METRICS}),
        "Regret of each rule; shorter is better. For infections the best plan "
        f"{_who(place, races['infections']['optimum'].doses)}; for deaths it "
        f"{_who(place, races['deaths']['optimum'].doses)}."
        + chapter.finding(
            " This epidemic can be stopped, and the rules that try to are far ahead."
        ),
        "Bar charts of each rule's extra infections and extra deaths over the best plan found.",
    )
    fig, axes = style.panels(1, 2)
    for name in ("none", "old_first", "spectral", "optimum"):
        run = races[aim][name]
        for ax, series in zip(axes, (run.I, run.deaths), strict=True):
            ax.plot(run.days, place.people.sum() * series.sum(axis=-1), **line(name))
    for ax, quantity in zip(axes, ["People infectious", "Deaths so far"], strict=True):
        ax.set(xlabel="Day", ylabel=quantity, ylim=(0, None))
        style.thousands(ax.yaxis)
    fig.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    figure(
        fig,
        "Oldest first aims to make the wave less deadly, and spreaders first to make it smaller. "
        "If a curve of deaths is still rising at the horizon, some of that plan's gain may be only "
        "a delay: try a larger `horizon_days`.",
        "Line charts of people infectious and of cumulative deaths, with no vaccine and 3 plans.",
    )


def wrong_number(chapter: Chapter, place: Community, scan: Array, runs: Runs, aim: str) -> None:
    shares = pd.DataFrame(regret(runs, aim), pd.Index(scan, name="reproduction_number"))
    chapter.save("regret_by_reproduction_number", shares)
    totals = place.people.sum() * pd.DataFrame({k: run.total(aim) for k, run in runs.items()}, scan)
    extra = totals.sub(totals["optimum"], axis="index")
    fig, axes = style.panels(1, 2)
    fourth = "robust" if "robust" in runs else "pro_rata"
    for name in ("old_first", "spectral", "your plan", fourth):
        axes[0].plot(100 * shares[name], **line(name))
        axes[1].plot(extra[name], **line(name))
    for ax, measure in zip(axes, ["%", "people"], strict=True):
        ax.set(xlabel="True reproduction number", ylabel=f"Extra {aim}, {measure}")
        style.thousands(ax.yaxis)
    fig.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    worst = extra.max().round(6)
    safest = worst[_VACCINATING].idxmin()
    figure(
        fig,
        "The cost of each choice against the best plan for the true $R$. A large share of a small "
        f"epidemic can be few people. At worst, your plan leaves {worst['your plan']:z,.0f} extra "
        f"{aim}. The rule with the best worst case is {WORDS[safest]}, with {worst[safest]:z,.0f}.",
        "Line charts of the extra outcomes of four choices over the best plan, in per cent and in "
        "people, against the true reproduction number.",
    )


def slider(place: Community, scan: Array, runs: Runs, aim: str, number: float) -> None:
    edges, shares, extra = _edges(place), place.people / place.people.sum(), regret(runs, aim)
    control, age, covered = "Reproduction number", "Age, years", "Vaccinated, %"
    rows = [
        (R, name, middle, 100 * round(share, 3))
        for name in ("old_first", "spectral", "optimum")
        for R, row in zip(scan, runs[name].doses.sum(axis=0) / shares, strict=True)
        for middle, share in zip((edges[:-1] + edges[1:]) / 2, row, strict=True)
    ]
    readings = {
        R: f"The best plan {_who(place, runs['optimum'].doses[:, k])}. Oldest first has "
        f"{extra['old_first'][k]:.0%} more {aim}, and spreaders first "
        f"{extra['spectral'][k]:.0%} more."
        for k, R in enumerate(scan)
    }
    frame = pd.DataFrame(rows, columns=[control, "policy", age, covered])
    nearest = scan[np.abs(scan - number).argmin()]
    explorer(frame, control, age, covered, "policy", readings, nearest, labels=WORDS)
