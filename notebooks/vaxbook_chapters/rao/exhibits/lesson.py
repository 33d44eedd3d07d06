"""The lesson's own pictures and tables: the model, your scenario, and longer horizons."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from vaxbook_chapters.rao.campaign import Campaign, Run, day_by_day, follow, simulate
from vaxbook_chapters.rao.exhibits.drawing import _AIMS, stack_by_age
from vaxbook_chapters.rao.model import AGES, NEW_YORK, PEOPLE, Model
from vaxbook_chapters.rao.optimise import optimum
from vaxbook_chapters.rao.policies import alpha, score
from vaxbook_chapters.rao.proof import Proof
from vaxbook_lib.errors import SolverError
from vaxbook_lib.numerics import Array
from vaxbook_lib.report import Chapter, diagram, explorer, figure, say, style, table

_Runs = dict[str, Run]
_POLICIES = {
    "none": "No vaccine",
    "rule": "Rule for deaths",
    "young_first": "Rule for infections",
    "pro_rata": "By population",
    "optimum": "Local optimum",
}
_LOSSES = _AIMS | {"life_years": "Life years lost", "qalys": "QALYs lost"}


def compartments() -> None:
    """Draw the flows within one age group."""
    fig = diagram(
        {"Susceptible": (0, 0.45), "Infected": (1, 0), "Immune": (2, 0.45), "Dead": (2, -0.1)},
        [
            ("Susceptible", "Infected", r"$\lambda_i$"),
            ("Infected", "Immune"),
            ("Infected", "Dead", r"$\mu_i$"),
            ("Susceptible", "Immune", r"vaccination, $\eta v_i$"),
        ],
    )
    alt = "Flow diagram: the susceptible become infected, then immune or dead, or are vaccinated."
    figure(fig, "One age group. Those who recover are immune; vaccination is a short cut.", alt)


def age_groups() -> None:
    """Show who spreads the disease and who dies of it, in the paper's model."""
    m = NEW_YORK
    columns = {
        "People, %": 100 * m.shares,
        "Others infected by a case": m.next_generation(m.start()[0]).sum(axis=0),
        "Deaths per 1,000 cases": 1000 * m.fatality,
        "Years lost with a death": m.life_years,
    }
    formats = dict(zip(columns, [".0f", ".2f", ".1f", ".0f"], strict=True))
    table(pd.DataFrame(columns, pd.Index(AGES, name="Ages")), formats)


def scores() -> None:
    """Show the scores on day 0 in the paper's model."""
    found = {name: score(NEW_YORK, NEW_YORK.start(), aim) for aim, name in _AIMS.items()}
    frame = pd.DataFrame(found, pd.Index(AGES, name="Ages"))
    table(100 * frame / frame.max(), ".1f", "The paper's scores on day 0, by aim; the top is 100.")


def straight_line() -> None:
    """Draw the forecast (3) beside the full model for the oldest group, in the paper's model."""
    m, start, days = NEW_YORK, NEW_YORK.start(), np.arange(31)
    fig, axes = style.panels(1, 2, height=2.3, sharey=True)
    cap = alpha(m, start, 30)[3]
    cases = {"No doses": 0, "Doses up to the cap": cap}
    for ax, (title, dose) in zip(axes, cases.items(), strict=True):
        doses = np.array([[0, 0, 0, dose]])
        path = PEOPLE * np.array(day_by_day(m, Campaign(dose, periods=1), doses).states)[:, 1, 3]
        slope = PEOPLE * m.rates(m.vaccinate(start, doses[0]))[1, 3]
        ax.plot(days, path, label="Full model")
        ax.plot(days, path[0] + slope * days, "--", label="Straight line (3)")
        ax.set(title=title, xlabel="Day")
    axes[0].set(ylabel="Infected, ages 65+", ylim=(0, None))
    axes[0].legend(loc="lower left")
    style.thousands(axes[0].yaxis)
    figure(
        fig,
        caption=f"The oldest group in `NEW_YORK`. Its cap is {cap:.1%} of the population, or "
        f"{cap / start[0, 3]:.0%} of its susceptible. With so many doses the line says that nobody "
        "will be infected on day 30. The full model does not.",
        alt="Two line charts over 30 days. With doses up to the cap, the straight line falls to "
        "zero while the full model's curve levels off well above it.",
    )


def in_people(outcomes: pd.DataFrame) -> pd.DataFrame:
    """Return the scenario's losses per head as totals for New York State."""
    names = _POLICIES | {"rule": "The paper's rule"}
    return (PEOPLE * outcomes).rename(index=names, columns=_LOSSES).rename_axis("In New York State")


def plan(campaign: Campaign, runs: _Runs) -> pd.DataFrame:
    """Return the doses per head of the whole population, a row for each policy, day and group."""
    days = campaign.period_days * np.arange(campaign.periods)
    index = pd.MultiIndex.from_product([list(runs), days, AGES], names=["policy", "day", "ages"])
    return pd.DataFrame({"doses": np.ravel([run.doses for run in runs.values()])}, index)


def allocation(
    chapter: Chapter, aim: str, campaign: Campaign, runs: _Runs, longer: Campaign, later: _Runs
) -> None:
    """Draw the rule's doses beside the optimum's for two horizons."""
    shown, words = {"The paper's rule": runs["rule"]}, []
    for counted, race in [(campaign, runs), (longer, later)]:
        day = counted.periods * counted.period_days + counted.days_after
        shown[f"Optimum to day {day}"] = race["optimum"]
        ours, best = (PEOPLE * race[name].total(aim) for name in ("rule", "optimum"))
        words.append(f"by day {day}, {ours:,.0f} with the rule and {best:,.0f} with the optimum")
    fig, axes = style.panels(1, 3, height=2.6, sharey=True)
    for ax, (title, run) in zip(axes, shown.items(), strict=True):
        count = len(run.doses)
        stack_by_age(ax, pd.DataFrame(100 * run.doses, range(1, count + 1), AGES))
        ax.set(title=title, xlabel="Delivery", xticks=range(0, count, 1 + count // 7))
    axes[0].set(ylabel="Doses, % of population", ylim=(0, None))
    fig.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    parting = chapter.finding(
        "The later horizon turns the first doses to ages 20-39, who spread most."
    )
    figure(
        fig,
        caption=f"Who gets each delivery. {_LOSSES[aim]}: {'; '.join(words)}. {parting}",
        alt=f"Stacked bars of doses by age for the rule and for two optima. {parting}",
    )


def life_years_plan(best_plan: Callable[[Model, float], Array]) -> None:
    """Show the notebook's gekko plan for the paper's model, and check it against `optimum`."""
    campaign = Campaign(0.04)
    best = optimum(NEW_YORK, campaign, "life_years")
    try:
        doses = best_plan(NEW_YORK, campaign.supply)
        run = simulate(NEW_YORK, campaign, follow(doses), check=False)
        check = f"""That plan loses {PEOPLE * run.total("life_years"):,.0f} life years; the
            package's faster `optimum` loses {PEOPLE * best.total("life_years"):,.0f}."""
    except SolverError:
        doses, check = best.doses, "gekko found no solution here, so this plan is from `optimum`."
    mostly = ", then ".join(AGES[group] for group in doses.argmax(axis=1))
    say(
        f"For `NEW_YORK` with a supply of 4%, the three deliveries go mainly to ages **{mostly}**, "
        f"where the rule gives all three to the oldest. {' '.join(check.split())}"
    )


def excess_table(chapter: Chapter, excesses: dict[tuple[int, int], dict[str, float]]) -> None:
    """Show how far the rule is above the optimum within the paper's horizons."""
    frame = pd.DataFrame(excesses).T.rename(columns=_AIMS)
    frame = frame.rename(index="{}%".format, level=1).rename_axis(["Days in a period", "Supply"])
    chapter.save("regret_by_supply", frame.xs(30).rename_axis("supply"))
    shown = frame.loc[[(7, "8%"), (15, "8%"), (30, "1%"), (30, "4%"), (30, "8%")]]
    table(shown, ".1f", "How much more the rule loses than the local optimum, %, in five cases.")
    if not chapter.altered:
        say("""Over three short periods the rule is all but optimal. Over three months it falls
            behind in life years, and in deaths too if the deliveries are large.""")


def horizons(chapter: Chapter, races: dict[int, _Runs]) -> None:
    """Show a slider over the last day on which deaths are counted."""
    tolls = PEOPLE * pd.DataFrame(races).T.map(lambda run: run.total("deaths"))
    doses = [100 * race["optimum"].doses.sum(axis=0) for race in races.values()]
    mixes = pd.DataFrame(doses, tolls.index, AGES)
    saved = tolls.join(mixes.add_prefix("optimal doses, "))
    chapter.save("horizons", saved.rename_axis("last day counted"))
    control, y = "Last day counted", "Deaths for every 100 under the local optimum"
    relative = (100 * tolls.div(tolls["optimum"], axis=0)).round().stack()
    readings = {
        day: f"The rule for deaths leaves {row['rule']:,.0f} dead. The optimum leaves "
        f"{row['optimum']:,.0f}, and gives {mixes['65+'][day] / mixes.loc[day].sum():.0%} of its "
        "doses to ages 65+."
        for day, row in tolls.iterrows()
    }
    frame = relative.rename_axis([control, "policy"]).rename(y).reset_index()
    explorer(frame, control, None, y, "policy", readings, start=180, labels=_POLICIES)
    days = tolls.index[tolls["young_first"].round() < tolls["rule"].round()]
    say(
        f"Day {days[0]} is the first horizon on the slider at which aiming at infections saves "
        "more lives than aiming at deaths."
        if len(days)
        else "At none of these horizons does aiming at infections save more lives."
    )


def closing(proof: Proof, proofs: dict[str, Proof]) -> None:
    """Draw the two bounds as they close, and list what is proved of the optima."""
    if proof.history:
        boxes, lower, upper = np.transpose([(0, 0, proof.loss), *proof.history])
        fig, ax = style.panels(height=2.7)
        ax.plot(boxes, PEOPLE * upper, color=style.VERMILION, label="Best plan met so far")
        ax.plot(boxes, PEOPLE * lower, "--", color=style.BLUE, label="No plan can do better")
        ax.fill_between(boxes, PEOPLE * lower, PEOPLE * upper, color=style.GREY, alpha=0.15)
        ax.set(xlabel="Boxes examined", ylabel="Deaths in a year", xscale="symlog", xlim=0)
        for axis in (ax.xaxis, ax.yaxis):
            style.thousands(axis)
        ax.legend(loc="upper right")
        caption = f"""The global optimum lies in the grey band. We start from the rule's
            {PEOPLE * proof.loss:,.0f} deaths, and end between {PEOPLE * proof.bound:,.1f} and
            {PEOPLE * proof.best:,.1f}."""
        figure(fig, caption, f"An upper and a lower bound against the work done. {caption}")
    found = pd.Series(proofs, name="Our optimum is").map(str)
    table(found.rename_axis("Problem"))


def four_epidemics(
    chapter: Chapter,
    model: Model,
    races: dict[int, _Runs],
    epidemics: dict[str, Model],
    elsewhere: dict[tuple[str, int], float],
) -> pd.DataFrame:
    """Show and return the rule's deaths over the optimum's, by epidemic and last day counted."""
    base = chapter.finding("Base case: a slow wave", otherwise="Your parameters")
    ratios = 1 + pd.Series(elsewhere).unstack() / 100
    ratios.loc[base] = [
        races[day]["rule"].total("deaths") / races[day]["optimum"].total("deaths") for day in ratios
    ]
    models = {base: model} | epidemics
    ratios = ratios.loc[list(models)].rename_axis("Epidemic")
    shown = ratios.add_prefix("Day ")
    shown.insert(0, "R on day 0", [m.reproduction_number() for m in models.values()])
    chapter.save("horizons_by_epidemic", shown)
    caption = "Deaths under the rule, as a multiple of the local optimum's."
    table(shown, ".2f", f"{caption} R is the reproduction number.")
    if not chapter.altered:
        say("""The rule does worst when the epidemic is barely growing and has hardly begun: doses
            for its main spreaders can then nearly stop it. A faster wave can only be delayed, so
            the optimum's lead fades once the wave has passed. After a late start, there is little
            time for indirect protection to compound.""")
    _answer(chapter, races[90], ratios)
    return ratios


def _answer(chapter: Chapter, race: _Runs, ratios: pd.DataFrame) -> None:
    fig, (left, right) = style.panels(1, 2, 3.5, width_ratios=[4, 5], gridspec_kw={"wspace": 0.08})
    for name in ("pro_rata", "rule", "optimum"):
        label, toll = _POLICIES[name].replace(" ", "\n", 1), PEOPLE * race[name].total("deaths")
        left.bar_label(left.bar(label, toll, color=style.policy(name)["color"]), fmt="{:,.0f}")
    left.set(title="The paper's 90 days", xlabel="Policy", ylabel="Deaths")
    left.tick_params(axis="x", labelsize=9)
    left.margins(y=0.1)
    colours = [style.BLUE, style.VERMILION, style.ORANGE, style.PURPLE]
    for (name, row), marker, colour in zip(ratios.iterrows(), "os^D", colours, strict=True):
        right.plot(row, marker=marker, markersize=5, color=colour, label=name)
    right.set(title="Counting for longer", xlabel="Last day counted", xticks=ratios.columns)
    right.set(ylabel="Rule's deaths ÷ optimum's")
    fig.legend(loc="outside lower right", ncols=2)
    soon, late = (f"{ratios[day].min():.2f} to {ratios[day].max():.2f}" for day in (90, 365))
    finding = f"""In four versions of the epidemic, the rule leaves {soon} times the optimum's
        deaths by day 90, and {late} times after a year."""
    chapter.answer(
        fig,
        caption=f"""Three monthly deliveries, each for 4% of the people. Left: doses shared by
            population, by the rule, or by the best plan that our solver finds (a local optimum).
            Right: the same deliveries, judged for longer than in the paper. {finding}""",
        alt=f"Bars of deaths under three policies, and lines by the last day counted. {finding}",
    )
