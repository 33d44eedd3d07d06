"""The folded experiments at the end of the chapter."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from vaxbook_chapters.compare.campaign import METRICS, Campaign, Rule, Run, Week, simulate
from vaxbook_chapters.compare.drawing import WORDS, line, regret_figure, winner_map
from vaxbook_chapters.compare.exhibits.lesson import PER, TIE, plans_figure
from vaxbook_chapters.compare.optimum import race, regret
from vaxbook_chapters.compare.rules import RULES, follow, old_first, pro_rata, spectral
from vaxbook_chapters.compare.values import best_doses, direct_values
from vaxbook_chapters.rao import campaign as rao
from vaxbook_chapters.rao.model import NEW_YORK, Model
from vaxbook_chapters.rao.optimise import optimum
from vaxbook_lib.numerics import Array, fill_by_priority
from vaxbook_lib.report import Chapter, figure, say, style, table

_VACCINATING = [name for name in RULES if name != "none"]
_LEADERS = ("old_first", "spectral")
_DRAWS = 100

Setting = Callable[..., Campaign]


def horizon_and_start(chapter: Chapter, R: Array, supply: float, setting: Setting) -> None:
    two_years = {name: simulate(setting(R, supply, 728), RULES[name]) for name in _LEADERS}
    horizons, starts = two_years["old_first"].days[4:], np.geomspace(1e-4, 0.1, 13)
    by_day = {name: run.deaths[4:].sum(-1).T for name, run in two_years.items()}
    started = [setting(R, supply, initial_infected=infected) for infected in starts]
    by_start = {
        name: np.transpose([simulate(each, RULES[name]).total("deaths") for each in started])
        for name in _LEADERS
    }
    fig, axes = style.panels(1, 2, height=3.8, sharey=True)
    keys = winner_map(axes[0], horizons, R, by_day)
    axes[1].set(xscale="log", xlabel="Infected on day 0, %", title="Counted to day 500")
    keys |= winner_map(axes[1], 100 * starts, R, by_start)
    axes[1].xaxis.set_major_formatter("{x:g}")
    axes[0].set(xlabel="Horizon, days", ylabel="Reproduction number", ylim=(R[0], 2.5))
    axes[0].set_title("An early start")
    fig.legend(handles=list(keys.values()), loc="outside upper center", ncols=2)
    cuts = {"horizon_days": (horizons, by_day), "initial_infected": (starts, by_start)}
    for file, (axis, cut) in cuts.items():
        index = pd.MultiIndex.from_product([R, axis], names=["reproduction_number", file])
        chapter.save(f"by_{file}", pd.DataFrame({k: v.ravel() for k, v in cut.items()}, index))
    figure(
        fig,
        f"The rule with fewer deaths (oldest first in a tie), with doses for {supply:.0%}."
        + chapter.finding(" The spreaders need months to pull ahead, and an early start."),
        "Two maps of the best rule by reproduction number: against the horizon, and against the "
        "share infected at the start.",
    )


def regrets(chapter: Chapter, campaign: Campaign, runs: Mapping[str, Run], objective: str) -> None:
    races = {m: runs if m == objective else race(campaign, m) for m in METRICS}
    frame = pd.DataFrame({m: regret(races[m], m) for m in METRICS}).loc[_VACCINATING].astype(float)
    chapter.save("regret", frame.rename_axis("policy"))
    figure(
        regret_figure({m: frame[m].to_dict() for m in METRICS}),
        "Each rule's *regret* in your scenario: its excess over the best plan found for that "
        "outcome. A better plan would only raise it.",
        "Bar charts of each rule's extra infections and extra deaths over the best plan found.",
    )


def regret_map(chapter: Chapter, setting: Setting) -> None:
    numbers, supplies = [0.9, 1.05, 1.2, 1.35, 1.5, 1.75, 2, 2.5, 3], [0.12, 0.24, 0.48]
    points = pd.MultiIndex.from_product([numbers, supplies], names=["reproduction_number", "doses"])
    grids = {days: setting(*points.to_frame().to_numpy().T, days) for days in (84, 500)}
    raced = {(m, days): race(grid, m) for m in METRICS for days, grid in grids.items()}
    frames = {key: pd.DataFrame(regret(runs, key[0]), points) for key, runs in raced.items()}
    frame = pd.concat(frames, names=["objective", "horizon_days"]).sort_index()[_VACCINATING]
    chapter.save("regret_map", frame)
    fig, axes = style.panels(2, 2, height=5.8, sharex=True, sharey=True)
    for ax, (metric, days) in zip(axes.flat, raced, strict=True):
        for name in _VACCINATING:
            shown = 100 * frames[metric, days][name].xs(0.24, level="doses")
            ax.plot(shown, clip_on=False, **line(name))
        ax.set_yscale("symlog", linthresh=10, linscale=0.6)
        ax.set(title=f"{metric.capitalize()} to day {days}")
    ax.set_ylim(0, None)
    style.thousands(ax.yaxis)
    fig.supxlabel("Reproduction number", fontsize=11)
    fig.supylabel("Regret, % (logarithmic above 10)", fontsize=11)
    fig.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=3)
    figure(
        fig,
        "Regret with doses for 24% of the people and an early start.",
        "Four line charts of regret against the reproduction number, for infections and deaths at "
        "a short and a long horizon.",
    )
    least = frame.loc["deaths", 500].min(axis=1).to_numpy()
    number, doses = points[hardest := least.argmax()]
    say(f"""Over {len(points)} settings, spreaders first has at most
        {frame.loc["infections", "spectral"].max():.1%} more **infections** than the best plan. For
        **deaths** over 500 days, some rule is within 1% of it in {(least < 0.01).sum()}.""")
    if least[hardest] >= 0.01:
        plans_figure(
            {name: raced["deaths", 500][name].doses[:, hardest] for name in (*_LEADERS, "optimum")},
            f"At $R$ = {number:g} with doses for {doses:.0%}, even the best rule has "
            f"{least[hardest]:.0%} more deaths than the best plan."
            + chapter.finding(" That checks the spread, protects the old, then ends the epidemic."),
        )
    _three_methods({grid: raced["deaths", days]["old_first"] for days, grid in grids.items()})


def _death_weighted(week: Week) -> Array:
    risk = week.model.force(week.I) * week.model.fatality / week.model.durations
    return fill_by_priority(week.supply, week.waiting, risk)


def _alternate(campaign: Campaign) -> Run:
    run = simulate(campaign, pro_rata)
    for _ in range(5):
        plan, _ = best_doses(campaign, run, direct_values(campaign, run))
        run = simulate(campaign, follow(plan))
    return run


def _three_methods(oldest: Mapping[Campaign, Run]) -> None:
    def gap(method: Callable[[Campaign], Run]) -> float:
        gaps = [method(at).total("deaths") / run.total("deaths") - 1 for at, run in oldest.items()]
        return np.floor(1000 * np.abs(gaps).max() + 1) / 1000

    say(f"""Rao's rule for deaths ranks groups by their risk of infection times their death rate,
        and Bertsimas alternates a simulation with a linear program that holds that risk fixed. Both
        count only the life of the person vaccinated. Over these settings their deaths are within
        {gap(lambda grid: simulate(grid, _death_weighted)):.1%} and {gap(_alternate):.1%} of those
        under plain oldest first.""")


def uncertainty(chapter: Chapter, campaign: Campaign, base: Model, objective: str) -> None:
    number, rng = chapter.parameters["reproduction_number"], np.random.default_rng(2020)
    matrices = base.beta * rng.lognormal(0, 0.25, (_DRAWS, 4, 4))
    fatalities = base.fatality * rng.lognormal(0, 0.5, (_DRAWS, 4))
    known = [replace(base, beta=beta).with_reproduction_number(number).beta for beta in matrices]
    factors = np.array([np.ones(_DRAWS), rng.lognormal(0, 0.25, _DRAWS)])
    worlds = replace(base, beta=factors[..., None, None] * known, fatality=fatalities)
    drawn = race(replace(campaign, model=worlds), objective)
    kinds = ["R known", "R uncertain"]
    index = pd.MultiIndex.from_product([kinds, range(_DRAWS)], names=["experiment", "draw"])
    outcomes = pd.DataFrame({k: run.total(objective).ravel() for k, run in drawn.items()}, index)
    chapter.save("uncertainty", outcomes.assign(reproduction_number=number * factors.ravel()))
    say(rf"""We draw {_DRAWS} worlds around your scenario, multiplying each $\beta_{{ij}}$ and each
        $\xi_i$ by its own log-normal factor, with standard deviations in logs of 0.25 and 0.5. Each
        is run with $R$ as you set it, and with $R$ uncertain by a further 0.25. These spreads are
        assumptions. The rules and the best plan know which world they are in.""")
    for kind in kinds:
        ours = outcomes.loc[kind, _VACCINATING]
        extra = PER * ours.sub(outcomes.loc[kind, "optimum"], axis=0)
        wins = ours.le((1 + TIE) * ours.min(axis=1), axis=0).mean()
        columns = {"wins": wins, "mean extra": extra.mean(), "worst extra": extra.max()}
        formats = dict(zip(columns, [".0%", ",.0f", ",.0f"], strict=True))
        caption = f"Rules within 0.1% share a win; “extra” is {objective} per 100,000 people."
        table(pd.DataFrame(columns).rename(index=WORDS), formats, f"{kind}. {caption}")


def _in_both_forms(rule: Rule, number: float, supply: float) -> dict[str, float]:
    model = NEW_YORK.with_reproduction_number(number)

    def policy(period: int, state: Array, given: Array) -> Array:
        return rule(Week(period, model, state[0], state[1], state[0], np.array(supply)))

    again = float(rao.simulate(model, rao.Campaign(supply, 7, 12, 416), policy).total("deaths"))
    once = float(simulate(Campaign(model, supply, 12, 500), rule).total("deaths"))
    return {"dosed again": PER * again, "dosed once": PER * once, "change": once / again - 1}


def against_rao(chapter: Chapter) -> None:
    usual = NEW_YORK.with_reproduction_number(1.2)
    theirs = optimum(usual, rao.Campaign(0.01, 7, 12, 416), "deaths").total("deaths")
    ours = race(Campaign(usual, 0.01, 12, 500), "deaths")["optimum"].total("deaths")
    say(f"""These checks use the default model. Where no group runs out of people, Rao's problem and
        ours are the same. At $R$ = 1.2 with doses for 12%, that chapter's solver leaves
        {PER * theirs:.3f} deaths per 100,000 in 500 days, and ours {PER * ours:.3f}. Where a group
        does run out they differ, because Rao lets a person whose dose failed be dosed again.""")
    rows = {
        (number, f"{12 * supply:.0%}", rule.__name__): _in_both_forms(rule, number, supply)
        for number, supply in ((1.2, 0.01), (1.2, 0.02), (1.5, 0.04), (2, 0.02))
        for rule in (old_first, spectral)
    }
    forms = pd.DataFrame.from_dict(rows, orient="index").rename_axis(["R", "doses", "rule"])
    chapter.save("second_doses", forms)
    formats = {"dosed again": ".1f", "dosed once": ".1f", "change": "+.0%"}
    table(forms.rename(index=WORDS), formats, "Deaths per 100,000, in Rao's form and in ours.")
