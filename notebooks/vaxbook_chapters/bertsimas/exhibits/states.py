"""The plans state by state: the benchmarks' rules, Figure 6 and the appendix."""

from dataclasses import replace

import numpy as np
import pandas as pd

from vaxbook_chapters.bertsimas.exhibits.drawing import state_map
from vaxbook_chapters.bertsimas.exhibits.lesson import _BENCHMARKS, _WORDS, _gain
from vaxbook_chapters.bertsimas.inputs import saved_result
from vaxbook_chapters.bertsimas.model import DAYS
from vaxbook_chapters.bertsimas.plans import Plan, audit, descend
from vaxbook_lib import scorecard
from vaxbook_lib.inputs import geography
from vaxbook_lib.numerics import Array
from vaxbook_lib.report import Chapter, style

_SOLVER_GAP = 1e-3  # of the objective: where the solver stops in the authors' repository


def _moved(counts: Array, others: Array) -> int:
    """The number of sites that must change state to turn one plan into the other."""
    return int(np.abs(counts - others).sum() // 2)


def benchmarks(chapter: Chapter, plans: dict[str, Plan]) -> None:
    """Test the stated rules for the benchmarks, and every plan against every constraint."""
    problem = plans["proposed"].run.problem
    lives = {name: plan.lives_saved for name, plan in plans.items()}
    ruled = pd.DataFrame({name: plans[name].counts for name in _BENCHMARKS}, problem.states)
    with chapter.exhibit("text_rules", ruled.rename_axis("state")) as exhibit:
        exhibit.compare("benchmarks", lives)
        if chapter.inputs == "source":
            apart = [_moved(ruled[name], saved_result(name).sites) for name in _BENCHMARKS]
            exhibit.note += f""" The stated rules move {apart[0]} of the authors' top cities,
            {apart[1]} of their sites by population and {apart[2]} of those by cases. The gain over
            the top cities is then {_gain(lives["proposed"], lives["top_cities"]):.1f}%."""
    breaches = pd.DataFrame({name: audit(plan, problem) for name, plan in plans.items()})
    in_doses = ~breaches.index.str.match(r"\((15|16|17|25)")
    broken = breaches.gt(np.where(in_doses, 1 + 1e-6 * problem.daily_doses, 1e-6), axis=0)
    with chapter.exhibit("text_baselines", broken) as exhibit:
        caption = "Constraints that hold, to one dose plus a millionth of the daily budget."
        marks = broken.map(lambda fails: "no" if fails else "✓")
        exhibit.table(marks.rename(columns=_WORDS), caption=caption)
        for name in [*_BENCHMARKS, "proposed"]:
            exhibit.claim(f"{name} satisfies every constraint", not broken[name].any())


def figure_6(chapter: Chapter, plans: dict[str, Plan]) -> None:
    """Map who gains, and judge whether any state is hurt."""
    proposed, base = plans["proposed"], plans["population"].run
    problem, sent = proposed.run.problem, proposed.supply.sum(axis=0)
    states = pd.Index(problem.states, name="state")
    share = pd.Series(100 * (sent / sent.sum() - problem.shares) if sent.any() else 0.0, states)
    extra = pd.Series(proposed.run.saved - base.saved, states)
    fig, (top, bottom) = style.panels(2, 1, height=6.2)
    outlines = geography.state_outlines()
    state_map(top, outlines, share, "Share of doses less share\nof people, points", signed=True)
    state_map(bottom, outlines, extra, "Extra lives saved", signed=True)
    by_state = pd.DataFrame({"extra share": share, "extra lives": extra})
    with chapter.exhibit("fig_6", by_state) as exhibit:
        caption = "Doses against population (top), and lives against the population plan (bottom)."
        alt = "Two maps of the states, orange for more doses or lives saved and blue for fewer."
        exhibit.figure(fig, caption, alt)
        exhibit.compare("extra lives", extra)
        more, less = ["Texas", "Florida", "New York"], ["California", "Pennsylvania", "Illinois"]
        exhibit.claim(f"{', '.join(more)} get more than their share", (share[more] > 0).all())
        exhibit.claim(f"{', '.join(less)} get less", (share[less] < 0).all())
    with chapter.exhibit("text_losses", extra.rename("extra lives")) as exhibit:
        exhibit.table(extra.nsmallest(4).to_frame("extra lives"), ",.0f", "The lowest four states.")
        exhibit.claim("in our plan", extra.min() >= -100, round(extra.min()))
        if chapter.inputs == "source":
            theirs = (base.deaths[-1] - saved_result("proposed").deaths).min()
            exhibit.claim("in the authors' saved plan", theirs >= -100, round(theirs))
            spent = proposed.under(problem).run.saved - base.saved
            exhibit.note = f"""{extra.idxmin()} loses {-extra.min():.0f} lives in our plan, where
            (22) makes the optimiser leave some of the old unvaccinated. With the same supplies
            given to the oldest first, the most is {-spent.min():.0f}. In the authors' saved
            plan it is {-theirs:.0f}; the difference is within their solver's tolerance."""
    saved = chapter.holds("text_losses", "saved") if chapter.inputs == "source" else None
    stated = {"seven states gain 100 lives": (extra >= 100).sum() >= 7}
    stated["none loses 100 in the authors' saved plan"] = saved
    note = f"""If a state may lose about 100 lives: the most is {-extra.min():.0f} in our plan, and
    under 100 in the authors'. Against sites by population, the gains add up to
    {extra[extra > 0].sum():,.0f} lives and the losses to {-extra[extra < 0].sum():,.0f}."""
    chapter.conclude("fairness", stated, {"none does in ours": extra.min() >= -100}, note)


def table_a1(chapter: Chapter, proposed: Plan) -> None:
    """Compare the proposed plan with the printed one, and show how nearly they tie."""
    problem, paper = proposed.run.problem, chapter.published("table_a1", "plan")
    ours = pd.DataFrame({"sites": proposed.counts}, pd.Index(problem.states, name="state"))
    ours["doses a day"] = proposed.supply.sum(axis=0) / (DAYS + 1)
    chosen = zip(problem.regions, proposed.counts, strict=True)
    names = {r.name: sorted(r.candidates[i] for i in r.best(n)) for r, n in chosen}
    ours["places"] = [", ".join(places) for places in names.values()]
    with chapter.exhibit("table_a1", ours) as exhibit:
        exhibit.compare("plan", ours)
        if len(several := ours.loc[ours.sites >= 3, ["sites", "places"]]):
            exhibit.table(several, caption="States with 3 sites or more.")
        same_state = np.minimum(ours.sites, paper.sites).sum()
        exhibit.check("sites in the same state", 100, same_state, tolerance=3)
        if chapter.inputs == "source" and not chapter.altered:
            cities, saved = exhibit.entry["cities"], saved_result("proposed")
            same_city = sum(len(set(names[state]) & set(cities[state])) for state in names)
            doses = [ours["doses a day"], saved.doses / (DAYS + 1)]
            near = [((x / paper["doses a day"] - 1).abs() <= 0.05).sum() for x in doses]
            printed = descend(replace(proposed, counts=paper.sites.to_numpy()), move_sites=False)
            exhibit.note = f"""{same_state} sites are in the paper's states and {same_city} in its
            cities, and doses are within 5% in {near[0]} states. The authors' saved run behind Table
            2 is as far from print: {100 - _moved(paper.sites, saved.sites)} sites and {near[1]}
            states. Ours is not the best of all plans: the printed counts change its objective by
            {printed.objective - proposed.objective:+.0f} deaths, and the authors' solver stops
            within {_SOLVER_GAP * proposed.objective:.0f}."""


def _agreement(amounts: pd.DataFrame, rounded: bool = True) -> pd.DataFrame:
    """Tabulate the shares of FEMA's states, and whether FEMA and the plan lean the same way."""
    shares = amounts / amounts.sum()
    shares = np.floor(100 * shares + 0.5 + 1e-9) / 100 if rounded else shares
    lean = np.sign(shares.sub(shares.population, axis=0).round(9))
    rows = amounts.join(shares.add_suffix(" share")).assign(agree=1 * (lean.proposed == lean.FEMA))
    return pd.concat([rows, rows.sum().to_frame("Total").T]).rename_axis("state")


def fema(chapter: Chapter, population: Plan) -> None:
    """Redo the arithmetic of Tables A3 and A4 on the printed Tables A1 and A2."""
    opened = scorecard.published("bertsimas", chapter.inputs)["table_a2"]["opened"]
    real = pd.DataFrame(opened, ["sites", "doses a day", "cities"]).T.infer_objects()
    with chapter.exhibit("table_a2", real.rename_axis("state")) as exhibit:
        exhibit.table(real)
    paper = chapter.published("table_a1", "plan").loc[real.index]
    pro_rata = pd.Series(population.counts, population.run.problem.states)[real.index]
    thousands, planned = real["doses a day"] / 1000, (paper["doses a day"] / 1000).round()
    evenly = (pro_rata * thousands.sum() / real.sites.sum()).round(3)
    sites, doses = (real.sites, paper.sites, pro_rata), (thousands, planned, evenly)
    for name, columns in {"table_a3": sites, "table_a4": doses}.items():
        amounts = pd.concat(columns, axis=1, keys=["FEMA", "proposed", "population"])
        with chapter.exhibit(name, _agreement(amounts)) as exhibit:
            exhibit.compare("shares", _agreement(amounts))
            exhibit.checks.clear()  # shown side by side, but printed numbers cannot test themselves
            exhibit.note += f""" The flags compare shares rounded to two decimals. Unrounded,
            {_agreement(amounts, rounded=False).agree["Total"]:.0f} of the 13 states agree."""
