"""The lesson's own pictures and sentences."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from vaxbook_chapters.castonguay.exhibits.drawing import STATES
from vaxbook_chapters.castonguay.model import MONTH, STEPS_PER_INTERVAL, Model, Outcome, eligible
from vaxbook_chapters.castonguay.pontryagin import Prices
from vaxbook_chapters.castonguay.study import KINDS, SCENARIOS, Study, _scarce_until, fewer
from vaxbook_lib.numerics import Array
from vaxbook_lib.report import Chapter, diagram, explorer, figure, say, style, table

_WORDS = {"none": "no doses", "ad_hoc": "rule of thumb", "optimal": "optimal"}


def _each_state(ax: Any, times: Array, values: Array, **labels: Any) -> None:
    pair = [{"color": STATES[1]}, {"color": STATES[2], "linestyle": "--"}]
    for i, look in enumerate(pair if values.shape[1] == 2 else style.ordered(values.shape[1])):
        ax.plot(times, values[:, i], label=f"State {i + 1}", **look)
    ax.set(**labels)


def top_picture(chapter: Chapter, study: Study) -> None:
    """The two waves, and State 1's share of each intervention."""
    fig, (waves, *axes) = style.panels(1, 3, 2.9, subplot_kw={"xlabel": "Month"})
    none = study.solved["vaccine", 10, "PC"]["none"]
    _each_state(waves, none.times, 100 * none.infectious, title="No doses", ylabel="Infectious, %")
    for row, (kind, ax) in enumerate(zip(KINDS, axes, strict=True)):
        setting, found = study.settings[kind, 10, "PC"], study.solved[kind, 10, "PC"]
        when = none.times < _scarce_until(setting, kind, found)
        for name, look in (("optimal", {"color": "k"}), ("ad_hoc", style.policy("ad_hoc"))):
            share = 100 * found[name].doses[when, row, 0] / setting.capacity[row]
            ax.plot(none.times[when], share, label=_WORDS[name], **look)
        ax.set(title=kind.title(), ylim=(-2, 103))
    axes[0].set_ylabel("State 1's share of supply, %")
    for ax in (waves, axes[1]):
        ax.legend(handlelength=1.4, borderaxespad=0)
    finding = "On the whole, the best plans favour State 1, which starts with fewer infections."
    finding = chapter.finding(finding, "State 1 has your youngest outbreak, State 2 your oldest.")
    vaccine, drug = (study._facts.gain[kind, 10, "PC"] for kind in KINDS)
    caption = f"""{finding} Against the rule of thumb, the optimal plan has {vaccine:z.1f}% fewer
    cases with the vaccine and {drug:z.1f}% fewer with the drug ({SCENARIOS["PC"]})."""
    alt = "Line charts of two epidemics, and of State 1's share of the vaccine and of the drug."
    chapter.answer(fig, caption, f"{alt} {finding}")


def figure_1(chapter: Chapter) -> None:
    """The compartments."""
    places = {"S": (0, 0), "E": (1, 0), "I": (2, 0), "R": (3, 0), "J": (0, -1), "D": (2, -1)}
    words = ["Susceptible\n$S_i$", "Exposed\n$E_i$", "Infectious\n$I_i$", "Immune\n$R_i$"]
    words += ["Other State's\ninfectious, $I_j$", "Dead"]
    flows: list[tuple[Any, ...]] = [("S", "E", r"$\lambda_i$"), ("E", "I", r"$\sigma$")]
    flows += [("I", "R", r"$\gamma$"), ("I", "D", r"$\varphi$"), ("I", "R", "", 0.7)]
    flows += [("J", "S", r"contact, $\beta_{ij}$"), ("R", "S", r"waning, $\omega$", 0.45)]
    flows += [("S", "R", "vaccine, $q_V u_{Vi}$", -0.22)]
    fig = diagram(places, flows, dict(zip(places, words, strict=True)))
    fig.set_figheight(3.6)
    fig.axes[0].set_ylim(-1.4, 1.5)
    fig.axes[0].text(2.6, -0.75, "drug, $q_D u_{Di}$", ha="center", fontsize=10)
    caption = "Vaccine removes people before they are infected; the drug ends infections early."
    with chapter.exhibit("fig_1") as exhibit:
        exhibit.figure(fig, caption, f"Flow diagram from susceptible to immune or dead. {caption}")


def in_words(yours: dict[str, Outcome]) -> pd.DataFrame:
    """The scenario's table for readers."""
    rows = {_WORDS[name]: [end.cost, 1e5 * MONTH * end.cases.mean()] for name, end in yours.items()}
    return pd.DataFrame(rows, ["cost J, dollars", "days infectious per 100,000 people"]).T


def plan_table(yours: dict[str, Outcome]) -> pd.DataFrame:
    """Each policy's doses a month, as a share of one State's people."""
    rows = [
        (name, end.times[STEPS_PER_INTERVAL * step], KINDS[row], state + 1, doses)
        for name, end in yours.items()
        for (step, row, state), doses in np.ndenumerate(end.doses[::STEPS_PER_INTERVAL])
    ]
    return pd.DataFrame(rows, columns=["policy", "month", "intervention", "state", "doses"])


def _who_goes_first(doses: Array, capacity: float) -> str:
    """The largest shares of the opening doses and of all, from doses by time and State."""
    given = doses[doses.sum(axis=1) > 0.001 * capacity]
    if not len(given):
        return "the optimal plan gives almost none."
    opening, overall = (x.sum(axis=0) / x.sum() for x in (given[:STEPS_PER_INTERVAL], given))
    tied = np.sort(opening)[-2] > opening.max() - 0.01
    first = f"**State {opening.argmax() + 1} goes first,** with {opening.max():.0%} of early doses."
    return f"""{"**no State goes first.**" if tied else first} Over the whole plan, State
    {overall.argmax() + 1} gets {overall.max():.0%}."""


def allocation(model: Model, yours: dict[str, Outcome]) -> None:
    """Say which State goes first, and draw the optimal plan."""
    (none, rule, best), rows = yours.values(), np.flatnonzero(model.capacity)
    fig, axes = style.panels(1, len(rows) + 1, 3.1, squeeze=False, subplot_kw={"xlabel": "Month"})
    for row, ax in zip(rows, axes[0], strict=False):
        kind, doses, capacity = KINDS[row].title(), best.doses[:, row], model.capacity[row, 0]
        full = np.flatnonzero(doses[0] > 0.99 * eligible(best.states[0])[row]) + 1
        bound = f" At first, State {' and '.join(map(str, full))} can take no more."
        order = " ".join(_who_goes_first(doses, capacity).split())
        say(f"{kind}: {order}{bound if len(full) else ''}")
        _each_state(ax, best.times, 100 * doses, title=kind, ylabel="Doses a month, % of a State")
        ax.set_ylim(-2 * capacity, 104 * capacity)
    last = axes[0, -1]
    _each_state(last, best.times, 100 * best.infectious, title="Epidemic", ylabel="Infectious, %")
    fig.legend(handles=last.lines, loc="outside upper center", ncols=5)
    caption = f"""The optimal plan. The rule of thumb prevents {fewer(rule, none):z.1f}% of cases,
    and optimising prevents {fewer(best, rule):z.2f}% of those that remain."""
    figure(fig, caption, "Line charts of each State's optimal doses and infections by month.")


def collocation(f: Callable[[Any], Any], h: float, ends: dict[str, float], exact: Any) -> None:
    """The cubic on one interval from x = 1 to each of two ends, and both slopes in the middle."""
    from scipy.interpolate import CubicHermiteSpline

    fig, axes = style.panels(1, 2, 3.1, sharey=True)
    days, near = np.linspace(0, h), np.array([-0.2, 0.2]) * h
    for ax, (title, end) in zip(axes, ends.items(), strict=True):
        cubic = CubicHermiteSpline([0, h], [1, end], [f(1), f(end)])
        tangent = cubic(h / 2) + near * f(cubic(h / 2))
        ax.plot(days, exact(days), label="true path", **style.policy("none"))
        ax.plot(days, cubic(days), label="cubic")
        ax.plot(h / 2 + near, tangent, "--", label="slope that the model demands")
        for name, day in zip("amb", (0, h / 2, h), strict=True):
            ax.plot(day, cubic(day), "o", color=style.BLUE)
            ax.annotate(f"$x_{name}$", (day, cubic(day)), (3, 7), textcoords="offset points")
        ax.set(title=title, xlabel="Day", ylim=(0, 1.15), xlim=(-0.3, 1.1 * h))
    axes[0].set_ylabel("Share still infectious")
    fig.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    caption = """Any end point gives a cubic with the right slope at both ends. Only one gives the
    right slope in the middle too, and that cubic lies almost on the true path."""
    figure(fig, caption, f"Two line charts of a cubic beside an exponential decay. {caption}")


def dose_worth(best: dict[str, Outcome], prices: dict[str, Prices]) -> None:
    """What one more dose is worth in each State, above the doses given."""
    fig, axes = style.panels(2, 2, 4.4, sharex=True)
    for row, (kind, (top, bottom)) in enumerate(zip(KINDS, axes.T, strict=True)):
        times, worth = best[kind].times, prices[kind].dose_values[:, row]
        _each_state(top, times, worth / 1e6, title=kind.title())
        _each_state(bottom, times, 100 * best[kind].doses[:, row], xlabel="Month")
    axes[0, 0].set_ylabel("Worth of a dose,\nmillion dollars")
    axes[1, 0].set_ylabel("Doses a month,\n% of a State")
    axes[0, 0].legend()
    caption = """Along the optimal path, and net of all costs, vaccine is worth the same in both
    States. The drug is worth more in State 1, which gets all that it can take."""
    figure(fig, caption, f"Line charts of a dose's worth and of doses by month. {caption}")


def ridge(chapter: Chapter, weights: Array, costs: list[float]) -> None:
    """The cost of the rules between the two priorities."""
    fig, ax = style.panels(height=2.7)
    ax.plot(weights, costs, "o-", markevery=len(costs) // 2)
    ax.set_xticks([0, 0.5, 1], ["0\nState 2 first", "0.5\nrule of thumb", "1\nState 1 first"])
    ax.set(xlabel="Weight on State 1", ylabel="Cost J, dollars")
    style.thousands(ax.yaxis)
    finding = "The rule of thumb is near the top of a ridge. A solver can roll down either side."
    caption = f"""The drug with {SCENARIOS["TC"]}: serving State 2 first costs {costs[0]:,.0f}
    dollars, and State 1 first {costs[-1]:,.0f}. {chapter.finding(finding)}"""
    figure(fig, caption, f"Line chart of cost against the weight on State 1. {caption}")


def drug_rule(chapter: Chapter, costs: pd.DataFrame) -> None:
    """How State 1 first does with the drug."""
    middle = costs.xs(10, level=1).loc["drug"].rename(index=SCENARIOS)
    table(middle, ",.0f", "The cost J with the drug at the middle capacity, in dollars.")
    wins = (costs["State 1 first"] < costs["rule of thumb"]).sum()
    moral = """So in this model, doubt about immunity and travel is no reason to keep the rule of
    thumb for the drug alone. Fairness may be one, for State 2 pays for the gain."""
    say(f"Rule (7) beats the rule of thumb in {wins} of the 12 settings. {chapter.finding(moral)}")


def lag_explorer(lagged: dict[int, dict[str, Outcome]]) -> None:
    """A slider over the weeks by which State 1's outbreak lags."""
    lag, doses = "Weeks by which State 1 lags", "Vaccinations a month in State 1, % of its people"
    curves, readings = [], {}
    for weeks, found in lagged.items():
        for name in ("ad_hoc", "optimal"):
            end, shown = found[name], slice(0, -1, len(found[name].times) // 40)
            line = {"Month": end.times[shown], doses: 100 * end.doses[shown, 0, 0]}
            curves.append(pd.DataFrame({lag: weeks, "policy": name} | line).round(2))
        gain = fewer(found["optimal"], found["ad_hoc"])
        readings[weeks] = f"The optimal plan has {gain:z.1f}% fewer cases than the rule of thumb."
    explorer(pd.concat(curves), lag, "Month", doses, "policy", readings, start=8, labels=_WORDS)
