"""The paper's inputs and priority orders: Tables 1, 2 and D1, the scenarios and the extensions."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from vaxbook_chapters.rao.campaign import Campaign, Run, simulate
from vaxbook_chapters.rao.exhibits.drawing import _AIMS
from vaxbook_chapters.rao.model import AGES, METRICS, NEW_YORK, PEOPLE, Model
from vaxbook_chapters.rao.policies import alpha, rule, score
from vaxbook_lib.numerics import Array, solve_convex
from vaxbook_lib.report import Chapter, say, show_source, table

_Trials = dict[tuple[int, int, str], Run]  # by days in a period, supply in per cent, and aim
_LENGTHS, _PERCENTS = (7, 15, 30), range(9)


def _run(model: Model, campaign: Campaign, aim: str) -> Run:
    return simulate(model, campaign, rule(model, campaign, aim), check=False)


def _orders(model: Model, trials: _Trials | None = None) -> pd.DataFrame:
    """Return the cells of Table 2, running the rule unless its trials are given."""
    found: dict[str, dict[str, str]] = {}
    for aim, days, n in product(METRICS, _LENGTHS, _PERCENTS):
        run = trials[days, n, aim] if trials else _run(model, Campaign(n / 100, days), aim)
        for period, state in enumerate(run.states[:-1], start=1):
            order = " ".join(map(str, 1 + np.argsort(-score(model, state, aim))))
            found.setdefault(f"{aim}, {days} days, period {period}", {})[f"{n}%"] = order
    return pd.DataFrame(found).T.rename_axis("decision")


def _bounds(model: Model) -> pd.Series:
    found: dict[str, float] = {}
    for days in _LENGTHS:
        caps = 100 * alpha(model, model.start(), days) / model.start()[0].sum()
        found |= {f"sum, {days} days": caps.sum(), f"smallest, {days} days": caps.min()}
    return pd.Series(found, name="per cent of the susceptible").rename_axis("bound")


def table_1(chapter: Chapter, model: Model) -> None:
    """Show the parameters, and recompute the rows that the paper derives."""
    columns = {"share": model.shares, "days infected": model.durations, "fatality": model.fatality}
    ages = pd.Index(AGES, name="ages")
    by_age = pd.DataFrame(columns | {"life years": model.life_years, "QALYs": model.qalys}, ages)
    mu = model.fatality / model.durations
    derived = {
        "days infected": 11 + 8 * np.array([0.02, 0.15, 0.26, 0.46]),  # 8 days more if severe
        "death rate, μ": mu,
        "recovery rate, γ": 1 / model.durations - mu,
    }
    with chapter.exhibit("table_1", by_age.assign(death_rate=mu)) as exhibit:
        exhibit.table(by_age, dict.fromkeys(by_age, ".2f") | {"share": ".2%", "fatality": ".3%"})
        beta = pd.DataFrame(model.beta, ages, AGES)
        exhibit.table(beta, ".3f", "Transmission rates a day: the column infects the row.")
        exhibit.compare("derived", pd.DataFrame(derived, ages).T)


def algorithm_1(chapter: Chapter) -> None:
    """Show the paper's pseudocode as the package's code."""
    with chapter.exhibit("algorithm_1") as exhibit:
        exhibit.note = "Each period: rank the groups, fill them in order, and run the epidemic on."
    show_source(score, rule)


def table_2(chapter: Chapter, model: Model, trials: _Trials) -> None:
    """Show each distinct set of priority orders once, with the cases in which it arises."""
    orders = _orders(model, trials)
    in_words = orders.map(lambda order: ", ".join(AGES[int(k) - 1] for k in order.split()))
    keys = pd.MultiIndex.from_product([_LENGTHS, [1, 2, 3], _PERCENTS], names=["days", "k", "N"])
    cells = pd.DataFrame(in_words.to_numpy().reshape(4, -1).T, keys, list(_AIMS.values()))
    if (cells.iloc[:, 1:].nunique(axis=1) == 1).all():
        cells = cells.iloc[:, :2].rename(columns={"Deaths": "Deaths, life years or QALYs"})
    usual = cells.value_counts().index[0]
    rows = {"Every case not listed below": list(usual)}
    for (days, period, *order), same in cells.groupby(["days", "k", *cells], sort=False):
        if tuple(order) != usual:
            supplies = ", ".join(f"{n}%" for n in same.index.unique("N"))
            rows[f"{days} days, period {period}, at {supplies}"] = order
    with chapter.exhibit("table_2", orders) as exhibit:
        shown = pd.DataFrame(rows, cells.columns).T.rename_axis("Case")
        exhibit.table(shown, caption="Ages from first served to last, by period and supply.")
        exhibit.compare("orders", orders)
    if not chapter.altered:
        say("""The three aims that count deaths always give the same list, oldest first: the young
            have more years to lose, but not enough to make up for their low fatality. Ages 20-39
            lead against infections, until large deliveries have quietened the epidemic among
            them.""")


def table_d1(chapter: Chapter, model: Model) -> None:
    """Check the bounds on the supply, and show the evidence for our reading of the inputs."""
    with chapter.exhibit("table_d1", _bounds(model)) as exhibit:
        exhibit.compare("bounds", _bounds(model))
    say("""The proofs hold while the supply fits within the *sum* of the caps. The authors' earlier
        paper (2021), which gave the scores, needed it to fit within the *smallest*.""")
    orders, bounds = chapter.published("table_2", "orders"), chapter.published("table_d1", "bounds")
    m = NEW_YORK
    readings = {
        "ours: 12% immune": m,
        **{f"{share:.0%} immune": replace(m, immune=share) for share in (0, 0.11, 0.13)},
        "age shares as printed": replace(m, shares=m.shares.round(2)),
        "rows of β infect columns": replace(m, beta=m.beta.T),
        "death rate at 40-64 as printed": replace(m, fatality=m.fatality * [1, 1, 0.1, 1]),
    }
    rounding = [0.05, 0.05, 0.5, 0.05]
    failures = {
        name: {
            "cells of Table 2": (_orders(other).loc[orders.index] != orders).sum().sum(),
            "bounds": ((_bounds(other)[bounds.index] - bounds).abs() > rounding).sum(),
        }
        for name, other in readings.items()
    }
    caption = """What fails under each reading of the inputs, of 324 cells and 4 bounds. We chose
        ours without Figures 2, 4 and 6, so they are a separate check on it."""
    table(pd.DataFrame(failures).T, caption=caption)


def scenarios(chapter: Chapter, model: Model, trials: _Trials) -> None:
    """Repeat Table 2 with more people infected, under two readings of the paper's sentence."""
    rows, orders = {}, _orders(model, trials)
    for who, factor in product(["infected", "infected and immune"], [2, 5, 10]):
        infected = factor * model.initial_infected
        immune = model.immune if who == "infected" else factor * model.immune
        rows[who, f"× {factor}"] = [np.nan] * 3
        if infected + immune < 1:
            scaled = replace(model, initial_infected=infected, immune=immune)
            changed = (_orders(scaled) != orders).to_numpy()
            caps = _bounds(scaled)["sum, 30 days"]
            rows[who, f"× {factor}"] = [changed.sum(), changed[9:].sum(), caps]
    columns = ["cells changed", "of them, not for infections", "sum of 30-day caps, %"]
    frame = pd.DataFrame(rows, columns).T.rename_axis(["multiplied", "by"])
    with chapter.exhibit("text_scenarios", frame) as exhibit:
        shown = frame.rename(lambda by: by.replace("× ", "×"))
        exhibit.table(shown, ".0f", "Changes to Table 2. A dash marks over 100% of the people.")
        for factor, count in frame.loc["infected", "cells changed"].items():
            exhibit.claim(f"No cell changes with the infected {factor}", count == 0, count)


def _linear_program(model: Model, campaign: Campaign, aim: str) -> Array:
    import cvxpy as cp

    state, v, mu = model.start(), cp.Variable(4), model.fatality / model.durations
    (S, I), (least, most) = state, campaign.limits(model, state, given=np.zeros(4))
    slope = cp.multiply(S - model.efficacy * v, model.beta @ I) - I / model.durations
    infected = cp.pos(I + campaign.period_days * slope) / I.sum()  # at the end of the line (3)
    harm = [np.ones(4), mu, mu * model.life_years, mu * model.qalys][METRICS.index(aim)]
    constraints = [v >= least, v <= most, cp.sum(v) <= campaign.supply]
    solve_convex(cp.Problem(cp.Minimize(harm / harm.max() @ infected), constraints), "HIGHS")
    return np.asarray(v.value)


def extensions(chapter: Chapter, model: Model) -> None:
    """Check the rule with a floor and with refusal against a solver, and show their price."""
    floors: dict[str, dict[str, Array]] = {}
    for part, aim in product([0, 0.25, 0.5, 0.75, 1], METRICS[:2]):
        run = _run(model, Campaign(0.04, equity=part), aim)
        floors.setdefault(f"{part:.0%}", {})[f"{aim}, when they are the aim"] = run.total(aim)
    refusals = {}
    for willing, form in product([1, 0.7, 0.5, 0.3], ["each period", "once"]):
        campaign = Campaign(0.08, 15, acceptance=willing, ask_again=form != "once")
        run = _run(model, campaign, "deaths")
        refusals[f"{willing:.0%}, {form}"] = {
            "deaths": PEOPLE * run.total("deaths"),
            "doses per susceptible over 65": run.doses[:, 3].sum() / model.start()[0, 3],
        }
    both = {"equity": PEOPLE * pd.DataFrame(floors).T, "acceptance": pd.DataFrame(refusals).T}
    with chapter.exhibit("text_extensions", pd.concat(both, names=["extension", "level"])) as shown:
        for what, part, willing in [("neither", 0, 1), ("a floor", 0.5, 1), ("refusal", 0, 0.3)]:
            trial = Campaign(0.2, periods=1, equity=part, acceptance=willing)
            apart = [
                _run(model, trial, a).doses - _linear_program(model, trial, a) for a in METRICS
            ]
            shown.claim(f"With {what}, the rule solves the program", np.abs(apart).max() < 1e-9)
        caption = "With part of each delivery shared by population: 30-day periods, 4% supply."
        shown.table(both["equity"], ",.0f", caption)
        shown.table(both["acceptance"], ".2f", "By acceptance: 15-day periods, 8% supply.")
    say("""The paper gives no numbers for these two limits. Its acceptance applies anew in each
        period, as if those who refused could change their minds; `ask_again = False` applies it
        once. The checks give the simplified problem for one delivery of 20% to a solver that knows
        neither scores nor caps. Each loss rises in step with the end of the line (3), cut off at
        zero, so this is a linear program:""")
    show_source(_linear_program)
