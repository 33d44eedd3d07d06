"""Static policies: the paper's section 5.1."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from vaxbook_chapters.chen import policies
from vaxbook_chapters.chen.exhibits import _words as words
from vaxbook_chapters.chen.exhibits._words import METRICS, Runs, drawn, outcomes, printed
from vaxbook_chapters.chen.exhibits.drawing import age_lines
from vaxbook_chapters.chen.model import GROUPS, Goal, Model, Run, ramp, simulate
from vaxbook_lib.numerics import Array
from vaxbook_lib.report import Chapter, figure, say

_Solve = Callable[[Array, Goal], Run]


def _doses(runs: Runs, index: str = "daily supply") -> pd.DataFrame:
    """The first day's doses by age, a row for each static run."""
    return pd.DataFrame({k: run.offered[0] for k, run in runs.items()}, GROUPS).T.rename_axis(index)


def by_supply(chapter: Chapter, optima: dict[str, Runs], static: Runs) -> None:
    """Tables 5 and 7 as one picture, and what the best shares gain over pro rata."""
    frames = {f"fewest {aim}": _doses(runs) for aim, runs in optima.items()}
    points = printed(chapter, "doses", "table_5", "table_7")
    fig = age_lines(frames, "Daily supply", "Doses a day", paper=points)
    finding = """Tables 5 and 7. For the fewest deaths nobody under 45 gets any. For the fewest
        cases, adults under 65 get most of an ample supply."""
    figure(*words.captioned(chapter, fig, finding))
    best = static["static_deaths"]
    wasted = words.part((best.offered - best.doses).sum(), best.offered.sum())
    speed = "Why give the small 75+ group so much? To reach them before the wave does."
    say(f"""The best shares for deaths give {words.versus(best, static["pro_rata"], "deaths")} than
        pro rata, and waste {wasted:.0%} of their doses. {chapter.finding(speed)}""")


def tables_5_to_8(chapter: Chapter, model: Model, optima: dict[str, Runs]) -> None:
    """The best doses, the same per 10,000 people, and their outcomes in Figure 5."""
    for aim, name, per_head in [("deaths", "table_5", "table_6"), ("cases", "table_7", "table_8")]:
        doses = _doses(optima[aim])
        with chapter.exhibit(name, doses) as exhibit:
            exhibit.compare("doses", doses)
        rates, points = 10_000 * doses / model.sizes, printed(chapter, "per_10000", per_head)
        fig = age_lines({"": rates}, "Daily supply", "Doses per 10,000 people", paper=points)
        with drawn(chapter, per_head, rates, fig, "Per head, the oldest get most.") as exhibit:
            exhibit.compare("per_10000", rates)
    fewest = pd.DataFrame({aim: outcomes(runs)[aim] for aim, runs in optima.items()})
    fig = age_lines(fewest, "Daily supply", "Fewest attainable", sharey=False)
    finding = "The return on a larger supply falls quickly for deaths and slowly for cases."
    with drawn(chapter, "fig_5", fewest.rename_axis("daily supply"), fig, finding) as exhibit:
        exhibit.claim("Deaths have falling returns", (np.diff(fewest["deaths"], 2) > 0).all())
        r2 = words.correlation(fewest["cases"]) ** 2
        exhibit.claim("Cases are almost linear: R² is at least 0.97", r2 >= 0.97, round(r2, 3))


def table_9(chapter: Chapter, model: Model, supply: Array, solve: _Solve) -> None:
    """The best shares for cases + w × deaths, and the paper's own doses simulated."""
    doses, results = (chapter.published("table_9", group) for group in ("doses", "outcomes"))
    runs = {weight: solve(supply, Goal(1, weight)) for weight in doses.index}
    ours = _doses(runs, "death weight").join(outcomes(runs))
    replay = simulate(model, supply, policies.static(words.shares(doses) / 100))
    replayed = pd.DataFrame({m: getattr(replay, m).sum((0, 2)) for m in METRICS}, ours.index)
    theirs, best = (frame["cases"] + frame["deaths"] * ours.index for frame in (replayed, ours))
    slack, gap = (theirs / best - 1).max(), abs(replayed / results - 1).max(axis=None)
    points = printed(chapter, "doses", "table_9")
    fig = age_lines({"": ours[GROUPS]}, "Weight of a death", "Doses a day", paper=points)
    finding = "The more a death weighs, the more goes to the oldest."
    with drawn(chapter, "table_9", ours, fig, finding) as exhibit:
        exhibit.compare("doses", ours)
        exhibit.compare("outcomes", ours)
        exhibit.claim("The printed doses give the printed outcomes, within 1%", gap <= 0.01)
        exhibit.claim("Their objective is within 0.1% of our optimum's", slack < 1e-3)
        exhibit.note = f"""The objective is so flat that the paper's doses come within {slack:.2%}
            of our optimum. Simulating them gives every printed outcome within {gap:.1%}."""


def benchmarks(chapter: Chapter, model: Model, static: Runs) -> None:
    """The outcomes and the arithmetic that the text quotes, and the two claims on fixed shares."""
    totals, days = outcomes(static), len(static["uniform"].doses)
    with chapter.exhibit("text_static", totals) as exhibit:
        exhibit.compare("outcomes", totals)
    per_100 = 100 * days / model.population
    reach = {f"per 100 people, at {c:,} a day": c * per_100 for c in (2500, 15_000)}
    reach |= {"in all, at 2,500 a day": 2500 * days, "people aged 75+": model.sizes[-1]}
    with chapter.exhibit("text_coverage", pd.Series(reach, name="value")) as exhibit:
        exhibit.table(pd.DataFrame({"ours": reach}), ",.0f", "Doses over the whole campaign.")
    young = words.shares(_doses({m: static[f"static_{m}"] for m in METRICS}))[GROUPS[:3]].T.sum()
    checks = {f"Table {n} reproduces": chapter.holds(f"table_{n}") for n in (5, 7)}
    checks["Under-65s get most doses only for cases"] = young["deaths"] < 50 < young["cases"]
    note = f"""People under 65 get {young["deaths"]:.0f}% of the doses for the first aim and
        {young["cases"]:.0f}% for the second. Per head, the oldest get most for both."""
    chapter.conclude("aims_differ", checks, note=note)
    simple = totals.loc[["uniform", "pro_rata"]]
    saved = {m: 1 - totals.at[f"static_{m}", m] / simple[m] for m in METRICS}
    checks = {"The quoted outcomes reproduce": chapter.holds("text_static")}
    checks |= {f"Fewer {m} than both benchmarks": saved[m].min() > 0 for m in METRICS}
    spans = " or ".join(f"{s.min():.0%} to {s.max():.0%} of {m}" for m, s in saved.items())
    chapter.conclude("static_beats_benchmarks", checks, note=f"They save {spans}.")


def tables_10_and_11(chapter: Chapter, supply: Array, solve: _Solve) -> dict[str, Runs]:
    """The best shares when supply rises by γ a day; Table 13 repeats the outcomes."""
    optima: dict[str, Runs] = {}
    for name, aim, finding in [
        ("table_10", "deaths", "The slower the start, the more goes to those aged 75+."),
        ("table_11", "cases", "The doses stay spread over all adults, however slow the start."),
    ]:
        increases, goal = chapter.published(name, "shares").index, Goal(**{aim: 1})
        optima[aim] = runs = {g: solve(ramp(g, supply[0], len(supply)), goal) for g in increases}
        split, points = words.shares(_doses(runs, "gamma")), printed(chapter, "shares", name)
        fig = age_lines({"": split}, "Daily rise in supply, γ", "Doses, %", paper=points)
        with drawn(chapter, name, split.join(outcomes(runs)), fig, finding) as exhibit:
            exhibit.compare("shares", split)
            exhibit.compare("outcomes", outcomes(runs))
    return optima
