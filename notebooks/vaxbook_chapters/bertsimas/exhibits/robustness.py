"""Section 6.2 of the paper: the gain under changes of the model."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from vaxbook_chapters.bertsimas.exhibits.lesson import _gain
from vaxbook_chapters.bertsimas.exhibits.states import _SOLVER_GAP, _moved
from vaxbook_chapters.bertsimas.inputs import susceptibility
from vaxbook_chapters.bertsimas.model import Problem, follow, oldest_first, simulate
from vaxbook_chapters.bertsimas.optimise import Step
from vaxbook_chapters.bertsimas.plans import BLOCK, Plan
from vaxbook_lib.numerics import Array
from vaxbook_lib.report import Chapter, style

_KEPT, _AFRESH, _REGRET = "proposed sites", "optimised afresh", "lives gained by moving"
_GAIN, _TRIALS = "Gain over top cities, %", 50
_LEAST_TREND = 0.1  # points of gain: one more step of Algorithm 1 can move it by 0.06


def _stress(cities: Plan, kept: Plan, afresh: Plan) -> dict[str, float]:
    return {
        _KEPT: _gain(kept.lives_saved, cities.lives_saved),
        _AFRESH: _gain(afresh.lives_saved, cities.lives_saved),
        "sites moved": _moved(kept.counts, afresh.counts),
        _REGRET: afresh.lives_saved - kept.lives_saved,
        "solver gap": _SOLVER_GAP * kept.objective,
    }


def _scaled(problem: Problem, rate: str, factor: Array) -> Problem:
    changed = {rate: getattr(problem.epidemic, rate) * factor}
    return replace(problem, epidemic=replace(problem.epidemic, **changed))


def figure_7(chapter: Chapter, trials: dict[tuple[str, float], tuple[Plan, ...]]) -> float:
    """Draw the gain against effectiveness and budget; return the most that new sites add."""
    gains = pd.DataFrame({key: _stress(*plans) for key, plans in trials.items()}).T
    budget = trials["budget", 1][0].run.problem.daily_doses
    fig, axes = style.panels(1, 2, height=2.8, sharey=True)
    for ax, varied, unit in zip(axes, ["efficacy", "budget"], [1, budget / 1e6], strict=True):
        rows = gains.loc[varied]
        ax.plot(unit * rows.index, rows[_KEPT], marker="o", label=_KEPT)
        ax.plot(unit * rows.index, rows[_AFRESH], "--", marker="x", label=_AFRESH)
    axes[0].set(xlabel="Effectiveness", ylabel=_GAIN)
    axes[1].set(xlabel="Doses a day, millions")
    axes[0].legend()
    kept, perturbed = gains[_KEPT], gains.drop([("efficacy", 0.9), ("budget", 1)])
    beaten = int((perturbed[_REGRET] > perturbed["solver gap"]).sum())
    with chapter.exhibit("fig_7", gains.rename_axis(["varied", "value"])) as exhibit:
        why = """The scarcer the doses, the more it pays to aim them. Effectiveness hardly matters,
        as it scales every plan alike."""
        caption = f"The gain is {kept.min():z.0f}% to {kept.max():z.0f}%. {chapter.finding(why)}"
        exhibit.figure(fig, caption, "Line charts of the gain against effectiveness and budget.")
        rises, falls = np.diff(kept["efficacy"]), -np.diff(kept["budget"])
        exhibit.claim("the gain rises with effectiveness", rises.min() > _LEAST_TREND)
        exhibit.claim("the gain falls with the budget", falls.min() > _LEAST_TREND)
        exhibit.claim("the gain is 15% to 35%", kept.between(15, 35).all(), round(kept.min(), 1))
        exhibit.claim("the sites do as well as new ones in all settings but one", beaten <= 1)
        near = (100 + kept) / (100 + gains[_AFRESH]) >= 0.98
        exhibit.claim("the sites save within 2% of a plan optimised afresh", near.all())
        exhibit.note = f"""New sites win in {beaten} of {len(perturbed)} changed settings, and the
        paper has one. A win under about {gains["solver gap"].mean():.0f} lives, the tolerance of
        the authors' solver, is a tie. A trend needs {_LEAST_TREND} points at each step."""
    note = f"We get {kept.min():.0f}% to {kept.max():.0f}%."
    chapter.conclude("scarcity", {"trends and range": chapter.holds("fig_7", "gain")}, note=note)
    return gains[_REGRET].max()


def figure_8(chapter: Chapter, problem: Problem, stress: Callable[..., Any], regret: float) -> None:
    """Draw the gain under two changes of the model, by the lesson's `stress`; judge the sites."""
    variants = {"no transmission": replace(problem, dynamics="blocking")}
    if chapter.inputs == "source":
        variants["infection by age"] = _scaled(problem, "transmission", susceptibility())
    gains = pd.DataFrame({name: _stress(*stress(p)) for name, p in variants.items()}).T
    fig, ax = style.panels(height=2.4)
    gains[[_KEPT, _AFRESH]].plot.barh(ax=ax, legend=False, width=0.8)
    for bar in ax.containers[1]:
        bar.set_hatch("//")
    ax.set(xlabel=_GAIN, ylabel="Change")
    fig.legend(loc="outside upper center", ncols=2, reverse=True)
    with chapter.exhibit("fig_8", gains.rename_axis("change")) as exhibit:
        caption = f"New sites change the lives saved by at most {gains[_REGRET].abs().max():,.0f}."
        alt = "Bar chart of the gain with the proposed sites and with new sites, for each change."
        exhibit.figure(fig, caption, alt)
        for name, lost in gains[_REGRET].items():
            exhibit.claim(f"{name}: keeping the sites costs under 50 lives", lost < 50, round(lost))
    kept = {"with another vaccine or budget": chapter.holds("fig_7", "the sites")}
    kept["with another model"] = chapter.holds("fig_8") if chapter.inputs == "source" else None
    note = f"In Figure 7, new sites save at most {regret:.0f} more lives."
    chapter.conclude("sites", kept, note=note)


def _replay(proposed: Plan, cities: Plan, actual: Problem) -> tuple[Array, Array]:
    """Lives saved in each state by the proposed doses, and by the top cities."""
    return simulate(actual, follow(proposed.run.doses)).saved, cities.under(actual).run.saved


def _trials(proposed: Plan, cities: Plan, rate: str, factors: Array) -> pd.DataFrame:
    """The gain in each trial, under three readings of what the planner keeps."""
    rows, basis = [], None
    for factor in factors:
        actual = _scaled(proposed.run.problem, rate, factor)
        planned, base = _replay(proposed, cities, actual)
        unrevised = proposed.under(actual)
        supply, _, basis = Step(unrevised.run, block=BLOCK).supply(proposed.counts, basis)
        revised = simulate(actual, oldest_first(supply.repeat(BLOCK, axis=0)))
        lives = np.array([revised.lives_saved, unrevised.lives_saved, planned.sum()])
        rows.append(_gain(lives, base.sum()))
    return pd.DataFrame(rows, columns=["revised", "unrevised", "as planned"])


def _ends(proposed: Plan, cities: Plan, rate: str) -> Array:
    """The 2.5%, 50% and 97.5% points (rows) of the least and the most gain in 50 trials.

    States do not interact, so a trial may take each state from any of 20 evenly spaced errors.
    """
    errors = [_scaled(proposed.run.problem, rate, x) for x in np.linspace(0.81, 1.19, 20)]
    by_state = np.transpose([_replay(proposed, cities, actual) for actual in errors])
    random = np.random.default_rng(0)
    gains = _gain(*np.sum([random.choice(saved, 100_000, axis=1) for saved in by_state], axis=0))
    each = np.array([0.025, 0.5, 0.975]) ** (1 / _TRIALS)  # P(most < x) = P(one trial < x) ** 50
    return np.column_stack([np.quantile(gains, 1 - each[::-1]), np.quantile(gains, each)])


def figure_9(chapter: Chapter, proposed: Plan, cities: Plan, in_hindsight: pd.DataFrame) -> None:
    """Draw the gain under random errors of up to 20% in the rates, and judge its robustness."""
    rates, trials, ends = {"infection": "transmission", "mortality": "mortality"}, {}, {}
    nominal, random = _gain(proposed.lives_saved, cities.lives_saved), np.random.default_rng(2021)
    for name, rate in rates.items():
        factors = random.uniform(0.8, 1.2, (_TRIALS, len(cities.counts), 1))
        trials[name] = _trials(proposed, cities, rate, factors)
        ends[name] = _ends(proposed, cities, rate)
    gains = pd.concat(trials, names=["rate", "trial"])
    planned, (low, _, high) = gains["as planned"], ends["infection"]
    typical = pd.DataFrame([x[1] for x in ends.values()], list(ends), ["least", "most"])
    fig, axes = style.panels(1, 2, height=2.8, sharex=True, sharey=True)
    for ax, name in zip(axes, rates, strict=True):
        ax.hist(planned[name], np.histogram_bin_edges(planned.round(6), 20), color=style.SKY)
        ax.axvline(nominal, color=style.VERMILION, linestyle="--")
        ax.set(title=f"Errors in {name}", xlabel=_GAIN)
    axes[0].set_ylabel("Trials")
    axes[0].locator_params(axis="y", integer=True)
    with chapter.exhibit("fig_9", gains) as exhibit:
        caption = "Rates up to 20% wrong in each state, and doses as planned. Dashed: no error."
        exhibit.figure(fig, caption, "Histograms of the gain under errors in two kinds of rate.")
        exhibit.compare("range", typical)
        width = typical.most - typical.least
        exhibit.claim("the gain is always over 10%", planned.min() > 10, round(planned.min(), 1))
        exhibit.claim("infection matters more than mortality", width.infection > width.mortality)
        caption = """Gain in % in our 50 draws. Unrevised: the planned supplies go to the oldest
        first. Revised: so do supplies optimised for the true rates, eight days at a time."""
        spans = gains.groupby(level=0).agg(lambda x: f"{x.min():z.1f} to {x.max():z.1f}")
        exhibit.table(spans, caption=caption)
        exhibit.note += f""" In this run, 95% of the ranges for infection begin at {low[0]:.1f}%
        to {high[0]:.1f}% and end at {low[1]:.1f}% to {high[1]:.1f}%."""
    with chapter.exhibit("text_half", planned) as exhibit:
        higher = int((planned > nominal).sum())
        exhibit.claim("over half the trials gain more than with no error", higher > _TRIALS, higher)
        exhibit.note += f" We find it in {higher} of {len(planned)}."
    (_, late, revised), (_, pro_rata, _) = in_hindsight.to_numpy()
    stated = {"the gain is over 10% with errors of up to 20%": chapter.holds("fig_9", "always")}
    note = f"""If the errors are within 20%, as the paper tests: our least gain is then
    {planned.min():.0f}%. On our fit to the spring as it went, it is {late:.1f}%, or {revised:.1f}%
    with supplies revised in hindsight. Against sites by population the unrevised plan is
    {pro_rata:+.1f}%."""
    widely = {"it is over 10% on the epidemic as it went": late > 10}
    chapter.conclude("errors", stated, widely, note)
