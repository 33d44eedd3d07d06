"""The model, the scenario, Table 2 and what lies behind it, as the lesson shows them."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from vaxbook_chapters.bertsimas.delphi import DETECTED, DETECTION
from vaxbook_chapters.bertsimas.exhibits.drawing import mark_sites, state_map
from vaxbook_chapters.bertsimas.inputs import saved_result
from vaxbook_chapters.bertsimas.model import CLASSES, DAYS, Problem
from vaxbook_chapters.bertsimas.plans import Plan
from vaxbook_lib.inputs import geography
from vaxbook_lib.numerics import Array
from vaxbook_lib.report import Chapter, diagram, explorer, figure, say, style, table

_BENCHMARKS = ["top_cities", "population", "cases"]
_WORDS = {"top_cities": "top cities"}


def _gain(lives: Any, base: Any) -> Any:
    """Extra lives saved, in per cent; zero if there is nothing to save."""
    return 100 * (lives - base) / np.where(base > 1e-6, base, np.inf)


def figure_3(chapter: Chapter) -> None:
    """Draw the compartments."""
    boxes = {"S": (0, 1), "E": (1, 1), "I": (2, 1), "H": (3, 1), "D": (4, 1)}
    boxes |= {"S'": (0, 0), "E'": (1, 0), "I'": (2, 0), "M": (3, 0)}
    arrows = [("S", "E", "$f$"), ("E", "I", "$r^I$"), ("I", "H"), ("H", "D"), ("I'", "M")]
    arrows += [("S", "S'", r"$\beta V_k$"), ("S'", "E'", "$f$"), ("E'", "I'", "$r^I$")]
    labels = {"H": "Will die", "D": "Dead", "M": "Immune"}
    for letter, word in {"S": "Susceptible", "E": "Exposed", "I": "Infectious"}.items():
        labels |= {letter: f"{word}\n${letter}_k$", f"{letter}'": f"{word}\n${letter}'$"}
    with chapter.exhibit("fig_3") as exhibit:
        caption = "One age class (top) and the protected (bottom). Those who recover are not drawn."
        alt = "Flow diagram: a dose moves people to a parallel chain of infection with no deaths."
        exhibit.figure(diagram(boxes, arrows, labels), caption, alt)


def dose_worth(country: Problem, worth: Array) -> None:
    """Draw the value of a dose by age, and by state."""
    fig, axes = style.panels(1, 3, height=2.5, sharey=True)
    for ax, state in zip(axes, ["Texas", "New York", "California"], strict=True):
        by_age = 1e3 * worth[:, country.states.index(state)]
        for k in reversed(range(1, 5)):
            ax.plot(by_age[:, k], label=CLASSES[k], **style.ordered(6)[k])
        ax.set(title=state, xlabel="Day of the dose")
    axes[0].set_ylabel("Deaths averted\nby 1,000 doses")
    axes[2].legend(title="Age")
    caption = "What the optimiser sees. A dose's worth depends on age and on place, and it fades."
    figure(fig, caption, "Line charts of the value of doses by day and age, in three states.")


def in_words(lives: pd.Series) -> pd.DataFrame:
    """Return the scenario as a reader sees it."""
    gains = _gain(lives, lives.top_cities)
    shown = pd.DataFrame({"lives saved": lives, "gain over top cities, %": gains})
    return shown.rename(index=_WORDS).rename_axis("plan")


def doses_given(plans: dict[str, Plan]) -> pd.DataFrame:
    """Return each plan's doses by day, state and age, leaving out those that round to nothing."""
    states = plans["proposed"].run.problem.states
    labels = {"policy": list(plans), "day": range(DAYS), "state": states, "age": CLASSES}
    index = pd.MultiIndex.from_product(list(labels.values()), names=list(labels))
    doses = np.ravel([plan.run.doses for plan in plans.values()])
    return pd.DataFrame({"doses": doses}, index)[doses >= 0.005]


def allocation(plans: dict[str, Plan]) -> None:
    """Draw where and to whom the proposed plan gives its doses."""
    doses, problem = plans["proposed"].run.doses / 1e6, plans["proposed"].run.problem
    by_state, pro_rata = doses.sum(axis=(0, 2)), plans["population"].run.doses.sum(axis=(0, 2))
    most = np.argsort(by_state, kind="stable")[-8:]
    names = [f"{problem.states[j]} ({plans['proposed'].counts[j]})" for j in most]
    fig, (left, right) = style.panels(1, 2, height=3)
    left.barh(names, by_state[most], color=style.BLUE, label="proposed")
    left.plot(pro_rata[most] / 1e6, names, "D", color=style.ORANGE, label="population plan")
    left.set(xlabel="Doses, millions", ylabel="State (sites)")
    left.legend(loc="lower left", bbox_to_anchor=(-0.4, 1), ncols=2, columnspacing=1)
    offered = np.flatnonzero(problem.offered)[::-1]
    colours, ages = [style.ordered(6)[k]["color"] for k in offered], np.take(CLASSES, offered)
    right.stackplot(range(DAYS), doses.sum(axis=1).T[offered], labels=ages, colors=colours, ec="w")
    right.set(xlabel="Day", ylabel="Doses a day, millions")
    right.legend(title="Age", loc="center left", bbox_to_anchor=(1, 0.5), reverse=True)
    caption = "The proposed plan: the eight states that give most doses, and all doses by age."
    figure(fig, caption, "Bars of doses by state, beside stacked areas of daily doses by age.")


def _site_map(ax: Axes, plan: Plan, values: pd.Series, label: str) -> None:
    state_map(ax, geography.state_outlines(), values, label)
    chosen = zip(plan.run.problem.regions, plan.counts, strict=True)
    mark_sites(ax, {region.name: region.places[region.best(n)] for region, n in chosen})


def figure_5(chapter: Chapter, proposed: Plan) -> None:
    """Map the proposed sites."""
    counts = pd.Series(proposed.counts, proposed.run.problem.states, name="sites")
    fig, ax = style.panels(height=3.1)
    _site_map(ax, proposed, counts, "Sites")
    largest = counts[["California", "Texas", "Florida", "New York"]]
    listed = ", ".join(f"{state} {count}" for state, count in largest.items())
    with chapter.exhibit("fig_5", counts.rename_axis("state")) as exhibit:
        caption = f"The proposed sites (dots). The four largest states get: {listed}."
        exhibit.figure(fig, caption, "Map of the states, coloured by their number of sites.")
        others = counts.drop(largest.index)
        exhibit.claim("the four largest states get the most sites", largest.min() >= others.max())
        exhibit.claim("they get 6 to 10 each", largest.between(6, 10).all(), listed)


def table_2(chapter: Chapter, compared: dict[str, Plan], by_rule: pd.Series) -> None:
    """Compare the lives saved with the paper's, and draw the picture at the top of the chapter."""
    lives = pd.Series({name: plan.lives_saved for name, plan in compared.items()})
    gains = _gain(lives, lives.top_cities)
    saved = pd.DataFrame({"lives saved": lives, "gain, %": gains, "by the stated rules": by_rule})
    paper = pd.concat([chapter.published("table_2", k) for k in ["benchmarks", "optimised plans"]])
    with chapter.exhibit("table_2", saved.rename_axis("plan")) as exhibit:
        exhibit.compare("benchmarks", lives)
        exhibit.compare("optimised plans", lives)
        exhibit.claim("the plans rank as in the paper", lives.rank().equals(paper.rank()))
        if chapter.inputs == "source":
            runs = {name: compared[name].run for name in _BENCHMARKS}
            for name, run in (runs | {"none": runs["cases"].problem.unvaccinated}).items():
                gap = np.abs(run.deaths[-1] - saved_result(name).deaths).max()
                exhibit.claim(f"{name}: each state is within 1 death of the authors' run", gap < 1)
    _answer(chapter, compared["proposed"], lives[[*_BENCHMARKS, "proposed"]], paper)


def _answer(chapter: Chapter, proposed: Plan, lives: pd.Series, paper: pd.Series) -> None:
    problem, gain = proposed.run.problem, _gain(lives.proposed, lives.top_cities)
    to_come = problem.unvaccinated.deaths[-1] - problem.epidemic.dying.sum(axis=1)
    rate = pd.Series(1e5 * to_come / problem.epidemic.people.sum(axis=1), problem.states)
    fig, (top, bottom) = style.panels(2, 1, height=4.9, height_ratios=[2.8, 1])
    _site_map(top, proposed, rate, "Deaths to come, per 100,000")
    labels = ["Sites in the largest cities", "Sites by population", "Sites by cases", "Proposed"]
    for label, (name, saved) in zip(labels, lives.items(), strict=True):
        bottom.barh(label, saved, color=style.policy(name)["color"], alpha=0.55)
        bottom.text(0, label, f"  {label}: {saved:z,.0f}", va="center")
    if not chapter.altered:
        bottom.plot(paper[lives.index], labels, color=style.BLACK, **style.PUBLISHED)
    bottom.set(xlabel=f"Lives saved in {DAYS} days" + chapter.finding(" (circles: the paper)"))
    bottom.set(yticks=[], ylim=(3.6, -0.6))
    style.thousands(bottom.xaxis)
    whose = "the authors' forecast" if chapter.inputs == "source" else "our stand-in forecast"
    caption = f"""The proposed sites (dots), on {whose} of deaths with no vaccine. Below, four plans
    for the same doses. The proposal's gain over the largest cities is {gain:z.0f}%."""
    chapter.answer(fig, caption, "Map of forecast deaths and sites, above bars of lives saved.")


def levers(chapter: Chapter, added: dict[tuple[float, str], float]) -> None:
    """Show what sites and freedom of supply each add to the population plan."""
    columns = ["Freedom of supply, θV", "plan", "Lives saved beyond the population plan"]
    rows = pd.DataFrame([(*key, round(lives)) for key, lives in added.items()], columns=columns)
    readings = {x: f"A site gets {1 / (1 + x):.2g} to {1 + x:g} times the mean." for x, _ in added}
    readings[0] = "Every site gets the same."
    labels = {name: f"sites of the {name} plan" for _, name in added}
    explorer(rows, columns[0], None, columns[2], "plan", readings, start=0.5, labels=labels)
    moral = "So either lever can do most of the work, if fairness and distance let it."
    say(f"""Supply alone, at θV = 0.5, adds {added[0.5, "population"]:z,.0f} lives. Sites alone, at
    θV = 0, add {added[0, "proposed"]:z,.0f} in the proposed plan and {added[0, "locations"]:z,.0f}
    in the locations plan. {chapter.finding(moral)}""")


def all_ages(chapter: Chapter, lives: pd.Series, compared: dict[str, Plan]) -> None:
    """Set the gain from opening every age beside the gain from optimising."""
    base, proposed = compared["top_cities"].lives_saved, compared["proposed"].lives_saved
    say(f"""Opening the top cities' sites to all ages changes the lives saved by
    **{lives.top_cities - base:+z,.0f}**. Optimising sites and supplies instead changes them by
    **{proposed - base:+z,.0f}**. With all ages offered a dose, the gain from optimising is
    {_gain(lives.proposed, lives.top_cities):z.0f}%.
    {chapter.finding("So *who* may come matters more than *where*, though both matter.")}""")


def equations(chapter: Chapter, lives: pd.DataFrame, vanished: float) -> None:
    """Compare Table 2 with the printed equations, and judge the two claims that rest on it."""
    with chapter.exhibit("text_equations", lives.rename_axis("plan")) as exhibit:
        exhibit.compare("benchmarks", lives.printed)
    base = lives.loc["top_cities"]
    shown = pd.DataFrame({"top cities": base, "proposed": lives.loc["proposed"]})
    shown["gain, %"] = _gain(shown.proposed, base)
    caption = f"Lives saved. With the top cities, {vanished:z,.0f} people vanish under “authors”."
    table(shown.rename_axis("dynamics"), ",.0f", caption)

    def note(plan: str, condition: str) -> str:
        gain, extra = _gain(lives.loc[plan], base), lives.loc[plan] - base
        return f"""We get {gain.authors:.0f}% ({extra.authors:,.0f} lives){condition}. With the
        printed equations it is {gain.printed:.0f}% ({extra.printed:,.0f} lives)."""

    rules = """ if, as in the authors' repository, nobody over 80 gets a dose and the vaccinated
    infect no unvaccinated person"""
    stated = {"Table 2 reproduces": chapter.holds("table_2")}
    printed = {"it does so under the printed equations": chapter.holds("text_equations")}
    chapter.conclude("gain", stated, printed, note("proposed", rules))
    alone = chapter.holds("table_2", "locations", "benchmarks, top_cities")
    unfair = note("locations", ", ignoring fairness and distance as the paper does")
    chapter.conclude("locations", {"the locations plan reproduces": alone}, note=unfair)


def hindsight(replay: dict[str, Any], forecast: Problem, actual: Problem) -> pd.DataFrame:
    """Draw the forecast against what happened; show and return the proposed plan's gains."""
    runs = {"forecast": forecast.unvaccinated, "actual": actual.unvaccinated}
    cases = pd.DataFrame({k: r.infectious.sum((0, 2)) for k, r in runs.items()}, forecast.states)
    cases = 100 * DETECTED * DETECTION * cases.div(forecast.epidemic.people.sum(axis=1), axis=0)
    extreme = cases.forecast.nlargest(3).index
    fig, ax = style.panels(height=2.8)
    ax.scatter(cases.forecast, cases.actual, s=8 + 1500 * forecast.shares, alpha=0.6)
    ax.axline((0, 0), slope=1, color=style.GREY, linestyle=":", label="a perfect forecast")
    for state in dict.fromkeys(["Texas", "Michigan", "New York", *extreme]):
        ax.annotate(state, cases.loc[state], xytext=(7, -3), textcoords="offset points", size=9)
    ax.set(xlabel="Forecast cases per 100 people", ylabel="In hindsight, per 100")
    ax.set(xlim=(0, 1.15 * cases.forecast.max()), ylim=(0, 1.15 * cases.actual.max()))
    ax.legend(loc="lower right")
    whole, rest = (x.forecast.corr(x.actual) for x in (cases, cases.drop(extreme)))
    caption = f"""Cases from February to April; larger dots are larger states. The correlation is
    {whole:.2f}, or {rest:.2f} without the three highest forecasts."""
    figure(fig, caption, "Scatter plot of actual against forecast cases; many miss the diagonal.")
    lives = pd.DataFrame(replay).map(lambda plan: plan.lives_saved)
    gains = _gain(lives.loc["proposed"], lives.loc[["top_cities", "population"]])
    caption = "The proposed plan's gain, %. The paper's benchmark is the top cities."
    table(gains.rename(index=_WORDS).rename_axis("over"), "+z.1f", caption)
    return gains
