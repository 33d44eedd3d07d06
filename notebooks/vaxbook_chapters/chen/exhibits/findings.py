"""The reader's scenario, and our own results."""

import pandas as pd

from vaxbook_chapters.chen.exhibits import drawing
from vaxbook_chapters.chen.exhibits._words import NAMES, Runs, by_age, captioned, outcomes, versus
from vaxbook_lib.numerics import Array
from vaxbook_lib.report import Chapter, explorer, figure, say, style, table


def tidy_plan(runs: Runs) -> pd.DataFrame:
    """The doses that reach a susceptible person, a row for each policy, day and group."""
    doses = pd.concat({name: by_age(run.doses) for name, run in runs.items()}).stack()
    return doses.rename_axis(["policy", "day", "group"]).reset_index(name="doses")


def allocation(runs: Runs) -> None:
    """Whom each policy serves on each day."""
    plans = {NAMES.get(k) or k: by_age(run.doses) for k, run in runs.items() if k != "none"}
    fig = drawing.daily_doses_by_age(plans)
    figure(fig, str(fig.get_label()), "Strips of daily doses by age group, one for each policy.")


def headline(chapter: Chapter, scenario: Runs) -> None:
    """The picture at the top: five plans of the scenario, and what comes of each."""
    names = ("pro_rata", "static_optimum", "myopic", "old_first", "optimal_cases")
    runs = {NAMES.get(name, name): scenario[name] for name in names}
    fig, axes = style.panels(1, 3, height=2.9, sharey=True, width_ratios=[2.4, 1, 1])
    drawing._strips(axes[0], {name: by_age(run.doses) for name, run in runs.items()})
    for ax, (metric, totals) in zip(axes[1:], outcomes(runs).items(), strict=True):
        bars = ax.barh(range(0, -5, -1), totals, 0.5, color=style.GREY)
        ax.bar_label(bars, fmt="{:,.0f}", padding=2, fontsize=9)
        ax.set(xlabel=metric.capitalize(), xticks=[], xlim=(0, 2.1 * totals.max() or 1))
    drawing._finished(fig, "Five plans' doses by age (pale grey is unused), and their outcomes.")
    finding = f"""Change course, and start with the oldest. Fixed shares go on sending doses to
        groups with nobody left to protect (pale grey). In our runs, old-first has
        {versus(runs["old-first"], runs["pro rata"])} than pro rata."""
    chapter.answer(*captioned(chapter, fig, finding))


def by_transmission(old: Runs, myopic: Runs) -> None:
    """A slider over β, with the cases under old-first and under the myopic policy."""
    cases = {"old_first": outcomes(old)["cases"], "myopic": outcomes(myopic)["cases"]}
    control = "Transmission rate β"
    frame = pd.concat(cases, names=["rule", control]).round().reset_index(name="Cases")
    readings = {rate: f"Old-first has {versus(old[rate], myopic[rate])}." for rate in old}
    explorer(frame, control, None, "Cases", "rule", readings, start=1.4, labels=NAMES)


def dose_worth(chapter: Chapter, values: Array) -> None:
    """The adjoint along the myopic policy's path."""
    fig = drawing.age_lines({"": by_age(100 * values)}, "Day", "Cases averted per 100 doses")
    finding = """The worth of one more dose on the myopic policy's path. In weeks six and seven that
        policy serves children, for whom a dose is worth least: few of their infections are
        confirmed, and they meet nobody over 44."""
    figure(*captioned(chapter, fig, finding))


def dynamic_optima(chapter: Chapter, dynamic: Runs, optima: Runs) -> None:
    """Our optimal plans beside the paper's best rule and old-first."""
    runs = {name: dynamic[name] for name in ("two_day", "old_first")} | dict(optima)
    chapter.save("dynamic_optima", outcomes(runs))
    table(outcomes(runs).rename(NAMES), ",.0f")
    say(f"""The plan for cases has **{versus(runs["optimal_cases"], runs["two_day"], "cases")}**
        than the two-day policy. The plan for deaths has
        **{versus(runs["optimal_deaths"], runs["old_first"], "deaths")}** than old-first.""")


def passing_on(chapter: Chapter, contests: dict[str, Runs]) -> None:
    """Fixed shares with and without waste, and the claim that dynamic policies do better."""
    totals = pd.DataFrame({aim: outcomes(runs)[aim] for aim, runs in contests.items()})
    chapter.save("passing_on", totals.add_suffix(", when minimised"))
    table(totals, ",.0f", "Deaths with the shares for deaths, and cases with those for cases.")
    if chapter.altered:
        return
    say("""The two-day policy beats shares that waste their surplus, and loses to those that pass it
        on: **it wins mainly by wasting nothing.** But the best shares are now so unequal that they
        act as a priority list, which is a dynamic policy in all but name.""")
    lead = 1 - totals.iloc[2] / totals  # of the two-day policy, over each row
    stated = {f"Two-day has fewer {m} from the same start": lead[m].iloc[0] > 0 for m in lead}
    wider = {f"Fewer {m} than shares that waste nothing": lead[m].iloc[1] > 0 for m in lead}
    ratio = chapter.published("table_12", "deaths").at["two_day", "total"]
    ratio /= chapter.published("text_static", "outcomes").at["static_deaths", "deaths"]
    note = f"""If fixed shares waste their surplus, as the paper assumes. Its tables show
        {1 - ratio:.0%} fewer deaths, but we match them only by starting the fixed shares in a
        larger outbreak. From the same start we find {lead["deaths"].iloc[0]:.0%}."""
    chapter.conclude("dynamic_beats_static", stated, wider, note)
