"""Dynamic policies and their compromises with fairness: the paper's sections 5.2, 5.3, EC.1."""

import numpy as np
import pandas as pd

from vaxbook_chapters.chen import optimise, policies
from vaxbook_chapters.chen.exhibits import _words as words
from vaxbook_chapters.chen.exhibits._words import METRICS, NAMES, Runs, by_age, drawn, outcomes
from vaxbook_chapters.chen.exhibits.drawing import _finished, age_lines, daily_doses_by_age
from vaxbook_chapters.chen.model import _SUPPLY, GROUPS, Model, Run, ramp, simulate
from vaxbook_lib.numerics import Array
from vaxbook_lib.report import Chapter, style

_ByAim = dict[str, Runs]
_BOUNDS = pd.Index(np.arange(9) / 10, name="bound")  # five groups cannot exceed a Gini of 0.8
_SCORED, _AXIS = "by head count", "Bound on the Gini index, ε"


def _spells(run: Run) -> pd.DataFrame:
    """The first day and the length of each group's first spell as the day's main one, in order."""
    days = np.flatnonzero(run.doses.sum(1))
    main = pd.DataFrame({"day": days, "age": np.take(GROUPS, run.doses[days].argmax(1))})
    spells = main.groupby((main["age"] != main["age"].shift()).cumsum())
    found = spells.agg(age=("age", "first"), start=("day", "first"), days=("day", "size"))
    return found.drop_duplicates("age").set_index("age")


def _mixing(run: Run) -> float:
    """The share of doses that go to any but the day's main group."""
    return words.part((run.doses.sum(1) - run.doses.max(1)).sum(), run.doses.sum())


def _beside_table_12(chapter: Chapter, policy: str, runs: Runs) -> pd.DataFrame:
    cases, deaths = (chapter.published("table_12", metric).loc[policy] for metric in METRICS)
    rows = {"Table 12": [cases["total"], deaths["total"], cases["75+"]]}
    rows |= {k: [*run.totals().values(), run.cases[:, -1].sum()] for k, run in runs.items()}
    return pd.DataFrame(rows, [*METRICS, "cases at 75+"]).T


def ranking(chapter: Chapter, runs: Runs) -> None:
    """The totals of Table 12 as a picture, and the order that the paper draws from them."""
    totals, names = outcomes(runs), chapter.published("table_12", "cases").index[::-1]
    fig, axes = style.panels(1, 2, height=2.6, sharey=True)
    labels = [NAMES[name] for name in names]
    for ax, metric in zip(axes, METRICS, strict=True):
        ax.barh(labels, totals[metric][names], 0.6, color=style.SKY, label="ours")
        for paper in words.printed(chapter, metric, "table_12"):
            ax.plot(paper["total"][names], labels, "k", label="paper", **style.PUBLISHED)
        ax.set(xlabel=metric.capitalize(), ylabel="Policy" if ax is axes[0] else "")
        ax.locator_params("x", nbins=3)
        style.thousands(ax.xaxis)
    _finished(fig, "Bar charts of cases and deaths under five dynamic policies.")
    finding = "The totals of Table 12. Four policies are close to the paper's; old-first is not."
    with drawn(chapter, "text_dynamic", totals, fig, finding) as exhibit:
        same = np.allclose(runs["death_weighted"].doses, runs["old_first"].doses)
        worst = totals.idxmax()
        exhibit.claim("Weighting the myopic policy by fatality gives old-first", same)
        exhibit.claim("Infection-first has the most deaths", worst["deaths"] == "infection_first")
        exhibit.claim("Old-first has the most cases", worst["cases"] == "old_first")
        exhibit.claim("Two-day has the fewest of both", (totals.idxmin() == "two_day").all())
        exhibit.note = f"""The paper ranks old-first last for cases. In our runs it has
            {words.versus(runs["old_first"], runs["two_day"])} than the paper's best myopic policy.
            We come close to its totals for the other rules, and do not know why this differs."""
    best = {"Two-day is the best of the rules": chapter.holds("text_dynamic", "Two-day")}
    chapter.conclude("myopic_is_best", best, note=exhibit.note)


def figure_7(chapter: Chapter, myopic: Run) -> None:
    """The coefficients of programme (9) along the myopic policy's path."""
    force = by_age(myopic.force)
    fig = age_lines({"": 100 * force}, "Day", "Daily risk of infection, %")
    finding = """The myopic policy serves the highest curve that still has susceptible people: the
        oldest first, and after five weeks the children."""
    with drawn(chapter, "fig_7", force, fig, finding) as exhibit:
        exhibit.compare("last_day", force.idxmax(axis=1).eq("75+").cumprod().sum() - 1)


def table_12(chapter: Chapter, runs: Runs) -> None:
    """Outcomes by age, and another reading of the old-first row."""
    ours = {}
    for metric, totals in outcomes(runs).items():
        sums = [getattr(run, metric).sum(0) for run in runs.values()]
        ours[metric] = pd.DataFrame(sums, totals.index, GROUPS).assign(total=totals)
    with chapter.exhibit("table_12", pd.concat(ours, axis=1)) as exhibit:
        for metric, frame in ours.items():
            exhibit.compare(metric, frame)
        if chapter.altered:
            return
        turns = np.ceil(Model().sizes[::-1] / 10_000).astype(int)  # days for each, oldest first
        calendar = policies.follow(10_000 * np.repeat(np.eye(5)[::-1], turns, axis=0))
        nearest = simulate(Model(seed_infections=7800), _SUPPLY, calendar)
        old = {"as defined": runs["old_first"], "whole days by head count, static seed": nearest}
        caption = "The old-first row: as defined, which we score, and the nearest other reading."
        exhibit.table(_beside_table_12(chapter, "old_first", old), ",.0f", caption)
        low = 1 - (ours["cases"] / chapter.published("table_12", "cases")).at["old_first", "total"]
        exhibit.note = f"Our old-first has {low:.0%} fewer cases than printed. {exhibit.note}"


def seven_days(chapter: Chapter, runs: Runs) -> None:
    """Whether looking further ahead helps, and a likely cause of the paper's seven-day row."""
    totals = outcomes(runs).loc[["two_day", "seven_day"]]
    with chapter.exhibit("text_seven_day", totals) as exhibit:
        exhibit.table(totals.rename(NAMES), ",.0f")
        helps = (totals.loc["seven_day"] < totals.loc["two_day"]).all()
        exhibit.claim("Looking seven days ahead is no better than two", not helps)
        if chapter.altered:
            return
        rough, unfinished = optimise._week_by_slsqp(Model(), _SUPPLY, scaled=False)
        scaled, _ = optimise._week_by_slsqp(Model(), _SUPPLY, scaled=True)
        tried = {"ours": runs["seven_day"], "SLSQP, in doses": rough, "SLSQP, rescaled": scaled}
        frame = _beside_table_12(chapter, "seven_day", tried)
        frame["mixed doses, %"] = pd.Series({k: 100 * _mixing(run) for k, run in tried.items()})
        caption = f"""Local searches. SLSQP has one random start a week, and in doses it fails to
            converge in {unfinished} of 12 weeks."""
        exhibit.table(frame, ",.0f", caption)


def figures_6_and_8(chapter: Chapter, runs: Runs, optima: Runs) -> None:
    """Whom four policies serve on each day, and the claim that the old come first."""
    plans = {"Old-first": by_age(runs["old_first"].doses), "Myopic": by_age(runs["myopic"].doses)}
    myopic, old = (_spells(runs[name]).reindex(GROUPS) for name in ("myopic", "old_first"))
    doses, fig = pd.concat(plans, axis=1), daily_doses_by_age(plans)
    finding = "Both start with the oldest. The myopic policy moves on sooner, and to children."
    with drawn(chapter, "fig_6", doses, fig, finding) as exhibit:
        exhibit.compare("switches", myopic["start"])
        for age in ("65-74", "45-64"):
            short, long = myopic.at[age, "days"], old.at[age, "days"]
            claim = f"Myopic's first spell on {age} is shorter than old-first's"
            exhibit.claim(claim, short < long, f"{short:.0f} days against {long:.0f}")
        exhibit.claim("Old-first still serves 45-64 after day 34", old.loc["45-64"].sum() > 35)
    plans = {f"{n.capitalize()}-day": by_age(runs[f"{n}_day"].doses) for n in ("two", "seven")}
    doses, fig = pd.concat(plans, axis=1), daily_doses_by_age(plans)
    finding = "Both follow the myopic policy's order, and serve one group on almost every day."
    with drawn(chapter, "fig_8", doses, fig, finding) as exhibit:
        exhibit.compare("switches", _spells(runs["two_day"])["start"])
        for name in ("two_day", "seven_day"):
            ours, least = _mixing(runs[name]), _mixing(runs["myopic"])
            claim = f"The {NAMES[name]} policy mixes groups more than the myopic"
            exhibit.claim(claim, ours > least, f"{ours:.1%} of doses against {least:.1%}")
    stated = {"The myopic policy switches as described": chapter.holds("fig_6")}
    stated["So does the two-day policy"] = chapter.holds("fig_8", "switches")
    first = {m: GROUPS[optima[f"optimal_{m}"].doses[0].argmax()] for m in METRICS}
    wider = {f"Our optimum for {m} starts with 75+": first[m] == "75+" for m in METRICS}
    chapter.conclude("old_then_young", stated, wider)


def rising_supply(chapter: Chapter, model: Model, supply: Array, full: Run, static: _ByAim) -> None:
    """Table 13, and Figure 9 against the two-day policy with a `full` supply."""
    ramps = {gamma: ramp(gamma, supply[0], len(supply), dynamic=True) for gamma in static["cases"]}
    runs: dict[str, Runs] = {
        "two_day": {g: optimise.look_ahead(model, ramps[g], days=2) for g in ramps},
        "old_first": {g: simulate(model, ramps[g], policies.old_first) for g in ramps},
        "infection_first": {g: simulate(model, ramps[g], policies.infection_first) for g in ramps},
    }
    runs |= {f"static_{aim}": static[aim] for aim in static}
    ours = {m: pd.DataFrame({name: outcomes(runs[name])[m] for name in runs}) for m in METRICS}
    with chapter.exhibit("table_13", pd.concat(ours, axis=1).rename_axis("gamma")) as exhibit:
        for metric, frame in ours.items():
            exhibit.compare(metric, frame)
    plan = by_age(runs["two_day"][100].doses)
    slow, usual = _spells(runs["two_day"][100])["days"], _spells(full)["days"]
    finding = "With γ = 100 the policy still starts with the oldest, and stays with them longer."
    with drawn(chapter, "fig_9", plan, daily_doses_by_age({"Two-day": plan}), finding) as exhibit:
        exhibit.claim("It starts with 75+, then 65-74", list(slow.index[:2]) == ["75+", "65-74"])
        days = slow.get("75+", 0)
        exhibit.claim("It spends twice as long on 75+", days >= 2 * usual.get("75+", 0), days)


def figure_10(chapter: Chapter, mixtures: Runs) -> None:
    """Outcomes by the share of the supply that is given myopically."""
    totals = outcomes(mixtures).rename_axis("myopic share")
    gain = 100 * (totals.loc[0] - totals) / (totals.loc[0] - totals.loc[1])
    cases, deaths = gain.at[0.3, "cases"], gain.at[0.2, "deaths"]
    points = words.printed(chapter, "cases", "fig_10")
    fig = age_lines(totals, "Myopic share of the supply, λ", "People", sharey=False, paper=points)
    finding = f"""Giving 30% of the supply myopically brings {cases:.0f}% of the myopic policy's
        gain in cases over pro rata; for deaths, 20% brings {deaths:.0f}%."""
    with drawn(chapter, "fig_10", totals, fig, finding) as exhibit:
        exhibit.compare("cases", totals["cases"])
        exhibit.compare("gain", {"cases, at 0.3": cases, "deaths, at 0.2": deaths})
        exhibit.claim("Both curves fall", (np.diff(totals, axis=0) < 0).all())
        exhibit.claim("Returns diminish at every step", (np.diff(totals, 2, axis=0) > 0).all())
    checks = {"The gains and their falling returns reproduce": chapter.holds("fig_10")}
    chapter.conclude("fairness_is_cheap", checks, note=finding)


def gini_figures(chapter: Chapter, model: Model, supply: Array) -> None:
    """Figures EC.1 to EC.4, under three readings of the limit on a group's doses."""
    runs = {
        "as printed": simulate(model, supply, policies.myopic_lp(_BOUNDS)),
        "without the limit": simulate(model, supply, policies.myopic_lp(_BOUNDS, False)),
        _SCORED: simulate(model, supply, policies._gini_by_head_count(_BOUNDS)),
    }
    for name, metric in {"fig_ec1": "cases", "fig_ec2": "deaths"}.items():
        curves = pd.DataFrame({k: getattr(r, metric).sum((0, 2)) for k, r in runs.items()}, _BOUNDS)
        fig = age_lines({"": curves.iloc[:, ::-1]}, _AXIS, metric.capitalize())
        finding = f"""The paper calls the curve almost linear. By head count it levels off at the
            end, and a straight line has an R² of {words.correlation(curves[_SCORED]) ** 2:.3f}."""
        with drawn(chapter, name, curves, fig, finding) as exhibit:
            exhibit.claim("The curve falls at every step", (np.diff(curves[_SCORED]) < 0).all())
    given = {k: pd.DataFrame(run.offered.sum(0), _BOUNDS, GROUPS) for k, run in runs.items()}
    split = {reading: words.shares(doses) for reading, doses in given.items()}
    fig = age_lines({k: split[k] for k in (_SCORED, "as printed")}, _AXIS, "Share of doses, %")
    finding = "By head count, a looser bound tends to move doses from 18-44 to those over 64."
    with drawn(chapter, "fig_ec3", pd.concat(split, axis=1), fig, finding) as exhibit:
        for age, sign, word in [("18-44", -1, "falls"), ("65-74", 1, "rises"), ("75+", 1, "rises")]:
            trend = words.correlation(split[_SCORED][age])
            claim = f"The share of {age} {word} with the bound: a correlation of 0.5 or stronger"
            exhibit.claim(claim, sign * trend >= 0.5, round(trend, 2))
    covered = {reading: 100 * doses / model.sizes for reading, doses in given.items()}
    fig = age_lines({k: covered[k] for k in (_SCORED, "as printed")}, _AXIS, "Coverage, %")
    finding = "At a bound of 0 every group has the same coverage; a loose one favours the old."
    with drawn(chapter, "fig_ec4", pd.concat(covered, axis=1), fig, finding) as exhibit:
        exhibit.compare("coverage", covered[_SCORED].loc[0])
