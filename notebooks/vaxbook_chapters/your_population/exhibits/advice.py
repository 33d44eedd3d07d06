"""The brief at the top of the page, and the lines that the command prints."""

from collections.abc import Mapping
from dataclasses import replace
from html import escape

import numpy as np
import pandas as pd

from vaxbook_chapters.compare.campaign import METRICS, Campaign, Run, simulate
from vaxbook_chapters.compare.drawing import WORDS
from vaxbook_chapters.compare.model import Epidemic
from vaxbook_chapters.compare.robust import worlds
from vaxbook_chapters.compare.rules import follow
from vaxbook_chapters.your_population import planning
from vaxbook_chapters.your_population.inputs.merging import Community
from vaxbook_lib.numerics import Array
from vaxbook_lib.report import Chapter, table
from vaxbook_lib.report.display import _folded, table_html

_OPEN_WEEKS = 16  # a longer plan is folded

Contests = Mapping[str, dict[str, Run]]


def report(
    chapter: Chapter,
    place: Community,
    unscaled: Campaign,
    runs: Mapping[str, Run],
    contests: Contests,
) -> None:
    objective, people = chapter.parameters["objective"], place.people.sum()
    contests = {doubt: {k: _mean(run) for k, run in row.items()} for doubt, row in contests.items()}
    mean = " (means over the range, unless R is named)" if "robust" in runs else ""
    rows = [
        (doubt, name, *(people * float(run.total(metric)) for metric in METRICS))
        for doubt, contest in contests.items()
        for name, run in contest.items()
    ]
    frame = pd.DataFrame(rows, columns=["assumption", "policy", *METRICS])
    chapter.save("sensitivity", frame)
    shown = frame.pivot_table(objective, "assumption", "policy", sort=False).rename_axis("if")
    caption = f"{objective.capitalize()}, with the plan held fixed{mean}."
    table(shown.rename(columns=WORDS), ",.0f", caption)

    # A gain is worth reporting if it is a person, and a hundredth of the toll with no vaccine.
    least = max(1 / people, float(runs["none"].total(objective)) / 100)
    weekly = _in_order(place, runs.get("robust", runs["optimum"]).doses)
    lines = {
        "Order of priority": _order(place, weekly),
        "Effect": _effect(runs, people, objective, chapter.parameters["reproduction_number"]),
        "Insurance": _insurance(chapter, unscaled, runs, people),
        "Warning": _warning(chapter, place, unscaled, runs["optimum"].doses, least),
    }
    lines = {topic: " ".join(text.split()) for topic, text in lines.items() if text}
    chapter.save("advice", pd.DataFrame(lines.items(), columns=["topic", "finding"]))
    lines["Check the inputs"] = place.notes["Together"].get("Warning", "")
    plan = table_html(weekly.map(lambda doses: f"{doses:,.0f}" if doses >= 0.5 else ""))
    heading = "The weekly plan, in doses"
    plan = _folded(heading, plan) if len(weekly) > _OPEN_WEEKS else f"<p><b>{heading}</b></p>{plan}"
    chapter.brief(
        f'<div class="vax-brief"><p><b>Brief for {escape(_name(place))}.</b> '
        f"{escape(_setting(chapter, unscaled, people))}</p>"
        + "".join(f"<p><b>{k}.</b> {escape(text)}</p>" for k, text in lines.items() if text)
        + ("" if weekly.empty else plan)
        + f"<p><b>Assumptions.</b> {_assumptions(chapter, unscaled, people)}</p>"
        + f"<p><b>What would change the advice{mean}.</b></p>"
        + _what_would_change(contests, objective, people, least)
        + "<p><small><i>Spreaders first</i> gives each delivery to the ages that slow the epidemic "
        "most. This is the best plan that we found in a simple model, with one dose and no "
        "waning. It is a starting point for discussion, not medical advice.</small></p></div>"
    )


def _name(place: Community) -> str:
    notes = place.notes["Population"]
    return notes.get("Country", "an invented town" if "invented" in notes["File"] else "your place")


def _setting(chapter: Chapter, campaign: Campaign, people: float) -> str:
    given = chapter.parameters
    ends = given["reproduction_range"] or [given["reproduction_number"]]
    number = " to ".join(f"{R:g}" for R in ends)
    return (
        f"There are {people:,.0f} people, and {people * campaign._supplies.sum():,.0f} doses come "
        f"by week {campaign.deliveries}. Today, on day 0, each case infects {number} others (R). "
        f"The aim is the fewest {given['objective']} by day {given['horizon_days']}."
    )


def _assumptions(chapter: Chapter, campaign: Campaign, people: float) -> str:
    model = Epidemic.like(campaign.model)
    by_band = model.immune, model.already_vaccinated, campaign.acceptance
    immune, vaccinated, willing = ((model.shares * share).sum() for share in by_band)
    delay, imported = model.protection_delay_days, people * model.imported_risk
    return " ".join(
        [
            f"{people * model.initial_infected:,.0f} people are infectious, {immune:.0%} are "
            f"immune and {vaccinated:.0%} vaccinated. In all, {willing:.0%} accept a dose,",
            "and only the never infected get one." if campaign.test_first else "immune or not.",
            f"A dose works in {model.efficacy:.0%} of people,",
            f"after {delay:g} days:" if delay else "at once:",
            f"they cannot die, and lose {model.infection_blocking:.0%} of their risk of infection.",
            f"On day {model.reopen_day} contacts change, to a level that would make today's R "
            f"{model.reopen_reproduction_number:g}."
            if model.reopen_day
            else "Contacts and restrictions never change.",
            f"Up to {imported:,.1f} people a day are infected from outside."
            if imported
            else "No infection comes from outside.",
            "Death rates by age are",
            "your own." if chapter.parameters["fatality"] else "those of COVID-19 in 2020.",
            "Susceptibility by age is your own."
            if chapter.parameters["susceptibility"]
            else "Children catch it as easily as adults.",
        ]
    )


def _in_order(place: Community, plan: Array) -> pd.DataFrame:
    """Doses by week, for the bands that get any, in order of the mean week of their doses."""
    weeks = pd.RangeIndex(1, len(plan) + 1, name="week")
    weekly = pd.DataFrame(place.people.sum() * plan, weeks, place.labels)
    weekly = weekly.loc[:, weekly.max() >= 0.5]
    mean_week = weekly.mul(weeks, axis="index").sum() / weekly.sum()
    return weekly[mean_week.round(6).sort_values(kind="stable").index]


def _order(place: Community, weekly: pd.DataFrame) -> str:
    if weekly.empty:
        return "No dose is given: there is no supply, nobody waiting, or nothing to gain."
    given = weekly.sum()
    reached = (given / pd.Series(place.people, place.labels))[given.index]
    main = reached[(given >= 0.01 * given.sum()) | (reached >= 0.05)]
    steps = "; ".join(f"{band} ({share:.0%})" for band, share in main.items())
    rest = " Other ages get few doses or none." if len(main) < len(place.labels) else ""
    return f"By age, with the share that this plan vaccinates: {steps}.{rest}"


def _count(people: float, metric: str) -> str:
    return f"{people:z,.0f} {metric.removesuffix('s') if round(people) == 1 else metric}"


def _effect(runs: Mapping[str, Run], people: float, objective: str, number: float) -> str:
    def compared(metric: str) -> str:
        names = "robust" if "robust" in runs else "optimum", "none", "old_first"
        plan, none, old = (round(people * float(runs[name].total(metric))) for name in names)
        gap = f"{'averts' if plan < old else 'adds'} {abs(old - plan):,}"
        return f"""{_count(plan, metric)}, against {none:,} with no vaccine and {old:,} with oldest
            first. Compared with oldest first it {"changes nothing" if plan == old else gap}"""

    outcomes = ". It leaves ".join(map(compared, dict.fromkeys([objective, "deaths"])))
    return f"At R = {number:g} the plan leaves {outcomes}."


def _insurance(chapter: Chapter, unscaled: Campaign, runs: Mapping[str, Run], people: float) -> str:
    if "robust" not in runs:
        return ""
    names = ("reproduction_range", "reproduction_number", "objective")
    (low, high), number, objective = map(chapter.parameters.__getitem__, names)
    every = replace(unscaled, model=Epidemic.like(unscaled.model).at(worlds(low, high)))
    plans = follow(runs["robust"].doses), follow(runs["optimum"].doses)
    hedged, bet = (people * simulate(every, plan).total(objective).mean() for plan in plans)
    price = people * (runs["robust"].total(objective) - runs["optimum"].total(objective))
    outside = "" if low <= number <= high else " Your reproduction_number is outside the range."
    return f"""This is the robust plan (robust_plan.csv). Over R from {low:g} to {high:g} it leaves
        {hedged:,.0f} {objective} on average, against {bet:,.0f} for the plan made for {number:g}
        alone (plan.csv). If R is {number:g}, the insurance costs
        {_count(float(price), objective)}.{outside}"""


def _warning(
    chapter: Chapter, place: Community, unscaled: Campaign, plan: Array, least: float
) -> str:
    """Name the smallest errors in R, one each way, at which a rule overturns the plan."""
    number, objective = chapter.parameters["reproduction_number"], chapter.parameters["objective"]
    factors, people = np.geomspace(1, planning.MODEST, 9)[1:], place.people.sum()
    numbers = (number * np.array([factors, 1 / factors])).round(2 if number >= 0.1 else 12)
    batch = replace(unscaled, model=Epidemic.like(unscaled.model).at(numbers))
    contest, found = planning.contest(batch, place, plan), []
    for side, row in enumerate(numbers):
        for step, other in enumerate(row):
            runs = {name: planning._one(run, side, step) for name, run in contest.items()}
            if rival := planning.overturned_by(runs, objective, least):
                found.append(f"if it is {other:.3g}, {_loss(runs, rival, objective, people)}")
                break
    remedy = " For one plan that suits a range of R, set reproduction_range."
    if chapter.parameters["reproduction_range"]:
        remedy = " That is plan.csv, not the robust plan."
    opening = f"A modest error in R would reverse the advice for R = {number:g}"
    return f"{opening}: {'; '.join(found)}.{remedy}" if found else ""


def _mean(run: Run) -> Run:
    series = {name: getattr(run, name) for name in ("doses", *METRICS)}
    means = {name: x.reshape(len(x), -1, x.shape[-1]).mean(axis=1) for name, x in series.items()}
    return replace(run, **means)


def _loss(runs: Mapping[str, Run], rival: str, objective: str, people: float) -> str:
    theirs, ours = (people * runs[name].total(objective) for name in (rival, "plan"))
    return f"{WORDS[rival]} leaves {theirs:,.0f} {objective} and the plan {ours:,.0f}"


def _what_would_change(contests: Contests, objective: str, people: float, least: float) -> str:
    _, *doubts = contests
    rivals = {doubt: planning.overturned_by(contests[doubt], objective, least) for doubt in doubts}
    items = [
        f"<li>If {doubt}, {_loss(contests[doubt], rival, objective, people)}.</li>"
        for doubt, rival in rivals.items()
        if rival
    ]
    stands = "; ".join(doubt for doubt, rival in rivals.items() if not rival)
    return (f"<ul>{''.join(items)}</ul>" if items else "<p>Nothing that we tried.</p>") + (
        f"<p>No rule that serves other ages does clearly better if: {stands}.</p>" * bool(stands)
    )
