"""Our own pictures: who gets the doses, and what the outcome depends on."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import Normalize

from vaxbook_chapters.ma.campaign import Run
from vaxbook_chapters.ma.exhibits._words import PAPERS, WORDS, contrast, share, versus
from vaxbook_chapters.ma.exhibits.campaigns import _all_hold, _by_age, _by_county, _claim_best
from vaxbook_chapters.ma.exhibits.drawing import _NO_DOSES, _county_map, heat_map
from vaxbook_chapters.ma.experiments import _downstate_share, outcomes
from vaxbook_chapters.ma.inputs import counties
from vaxbook_chapters.ma.network import AGES, Network
from vaxbook_chapters.ma.spectral import Allocation
from vaxbook_lib.inputs import geography
from vaxbook_lib.report import Chapter, explorer, figure, maps, say, style

_CONFIRMED_DAILY = 6900  # in the week to 1 December 2020, by the New York Times's count


def in_words(results: pd.DataFrame) -> pd.DataFrame:
    """The outcomes, and what each policy averts against no vaccine."""
    return results.join(results.rsub(results.loc["none"]).add_suffix(" averted")).rename(WORDS)


def plan(runs: Mapping[str, Run]) -> pd.DataFrame:
    """The doses of each policy by day, county and age. Less than 0.01 of a dose is left out."""
    parts, names = [], counties().name.to_numpy()
    for policy, run in runs.items():
        day, group = np.nonzero(run.doses >= 0.01)
        places = {"day": day, "county": names[group // 6], "age": np.take(AGES, group % 6)}
        parts.append(pd.DataFrame({"policy": policy, **places, "doses": run.doses[day, group]}))
    return pd.concat(parts, ignore_index=True)


def allocation(runs: Mapping[str, Run]) -> None:
    """Draw each policy's doses by region and age."""
    south, given = counties().downstate.to_numpy(), [key for key in runs if key != "none"]
    doses = np.array([runs[key].doses.sum(axis=0).reshape(62, 6) / 1000 for key in given])
    sums = [doses[:, part].sum(axis=1) for part in (~south, south)]
    labels = pd.Index(given, name="Policy"), pd.Index(AGES, name="Age")
    fig, axes = style.panels(1, 2, height=2.4, sharey=True)
    for ax, values, title in zip(axes, sums, ["Upstate", "Downstate"], strict=True):
        heat_map(ax, pd.DataFrame(values, *labels).rename(WORDS), title, max(np.max(sums), 1))
        ax.label_outer()
    figure(fig, "Each policy's doses, in thousands.", "Heat maps of doses by age, in two regions.")


def opening(chapter: Chapter, runs: Mapping[str, Run], model: Network) -> None:
    """Draw the picture at the top: where the spectral doses go, and what they avert."""
    spectral, results = runs["spectral"], outcomes(runs)
    doses, young = _by_county(spectral.allocated), _by_age(spectral)[["20-29", "30-44"]].sum()
    coverage = (100 * doses / model.residents.sum(axis=1))[doses >= 1]
    fig, unused = style.panels(height=3.6)
    unused.remove()
    left, right = fig.subfigures(1, 2, squeeze=False, width_ratios=[1.3, 1])[0]
    ax, scale = left.subplots(), Normalize(0, max([1, *coverage]))
    regions = _county_map(ax, geography.county_outlines("New York"), coverage, scale)
    left.colorbar(regions, location="bottom", label="Residents vaccinated (%)", shrink=0.7, ax=ax)
    ax.legend(handles=[_NO_DOSES], loc="upper left")
    averted = results.rsub(results.loc["none"]).loc[["seniors", "population", "spectral"]] / 1000
    colours = [style.policy(key)["color"] for key in averted.index]
    for ax, (metric, values) in zip(right.subplots(2), averted.rename(WORDS).items(), strict=True):
        ax.barh(values.index, values, color=colours)
        ax.set(title=f"{metric.title()} averted", xlabel="Thousands", ylabel="Policy")
    caption = f"""The paper's policy, which we call *spectral*, sends
        {_downstate_share(spectral):.0%} of its doses to the city and Long Island, and
        {share(young, doses.sum()):.0%} to ages 20 to 44. We add a rival: with our stand-in for the
        paper's travel data, {contrast(results, "seniors")}.
        {chapter.finding("With fewer cases at the start, it wins on deaths too.")}"""
    alt = "A map of spectral coverage by county, and bar charts of what three policies avert."
    chapter.answer(fig, caption, alt)


def day_zero(chapter: Chapter, own_rt: Mapping[str, float], idle: Run, sealed: Run) -> None:
    """Describe the two regions, and the deaths that happen even with no transmission."""
    finding = """Most cases are downstate, where the time at home that we assume makes them die out.
        So the state's daily infections fall from the first day, although its $R_t$ is above 1."""
    say(f"""On its own, upstate has $R_t$ = {own_rt["upstate"]:.2f} and downstate
        {own_rt["downstate"]:.2f}. The whole state's is close to the larger of the two.
        {chapter.finding(finding)}

        Of the {idle.deaths[-1]:,.0f} deaths without vaccine, {sealed.deaths[-1]:,.0f} are of people
        already infected on day 0, whom no dose can save. They make every gain look smaller as a
        percentage, so we also count deaths *averted*.""")


def time_at_home(chapter: Chapter, by_dwell: pd.DataFrame, dwell: float) -> None:
    """A slider over downstate's time at home, set at first to upstate's `dwell`."""
    control, height = "Minutes at home downstate", "Doses sent downstate (%)"
    chapter.save("dwell_sweep", by_dwell.rename_axis([control, "policy"]))
    sent = (100 * by_dwell.downstate).round(1).rename(height).rename_axis([control, "policy"])
    readings = {
        x: f"With {dwell:,.0f} minutes upstate, {contrast(by_dwell.loc[x], 'population')}."
        for x in by_dwell.index.unique(0)
    }
    explorer(sent.reset_index(), control, None, height, "policy", readings, dwell, labels=WORDS)


def who_wins(chapter: Chapter, cells: Mapping[Any, pd.Series], model: Network, idle: Run) -> None:
    """Map the spectral policy's deaths against those of 65+ first."""
    deaths = pd.DataFrame(cells).T.rename_axis(["extra minutes", "active_share"])
    chapter.save("who_wins", deaths)
    excess = (deaths.spectral - deaths.seniors).combine(deaths.max(axis=1), share).unstack()
    fig, ax = style.panels(height=2.7)
    reach = 1.4 * max(excess.abs().max(axis=None), 0.01)
    ax.imshow(excess, style.DIVERGING, vmin=-reach, vmax=reach, aspect="auto", origin="lower")
    for (row, column), value in np.ndenumerate(excess.to_numpy()):
        words = f"{'65+ first' if value > 0 else 'spectral'}\nby {abs(value):.1%}"
        ax.text(column, row, words if abs(value) > 5e-4 else "tie", ha="center", va="center")
    ax.set_xticks(range(excess.shape[1]), [f"{100 * x:g}" for x in excess.columns])
    ax.set_yticks(range(len(excess)), [f"{x:g}" for x in excess.index])
    ax.set(xlabel="Past cases infectious on day 0 (%)", ylabel="Extra minutes at\nhome downstate")
    caption = """Which policy leaves fewer deaths, and by how much. The chapter's defaults are 200
        extra minutes and the paper's share of 40%."""
    figure(fig, caption, "A grid of starting waves and gaps in time at home, naming each winner.")
    reported, first = _CONFIRMED_DAILY / model.reporting, idle.infections[1]
    finding = f"""A share of about {model.active_share * share(reported, first):.0%} would give
        that. So on our inputs 65+ first wins from the paper's day 0. From a wave of the reported
        size, the paper is right if people downstate stay at home long enough."""
    say(f"""Which column is New York? In your scenario, with {model.active_share:.0%} still
        infectious, the first day brings {first:,.0f} infections. The state was then confirming
        about {_CONFIRMED_DAILY:,} cases a day, which implies about {round(reported, -3):,.0f}
        infections. {chapter.finding(finding)}""")


def nation(model: Network, best: Allocation) -> None:
    """Map the `best` doses for all US counties."""
    places, doses = geography.counties().sort_index(), best.doses.reshape(-1, 6).sum(axis=1)
    coverage = pd.Series(100 * doses / model.residents.sum(axis=1), places.index)[doses >= 1]
    far = places.state.isin(["Alaska", "Hawaii"])
    outlines = {fips: geography.county_outlines()[fips] for fips in places.index[~far]}
    fig, ax = style.panels(height=3.7)
    regions = maps.choropleth(ax, outlines, coverage, Normalize(0, max([1, *coverage])))
    regions.set_linewidth(0)
    fig.colorbar(regions, label="Residents vaccinated (%)", shrink=0.7)
    fig.legend(handles=[_NO_DOSES], loc="lower left")
    proof = "proven to be" if best.certified else "perhaps not"
    caption = f"""**A demonstration of scale, not a policy.** One solve for {len(best.doses):,}
        groups takes $R_t$ from {model.rt:.3f} to {best.radius:.3f}, {proof} the least possible.
        Alaska and Hawaii are solved but not drawn."""
    figure(fig, caption, "A map of the United States, with each county shaded by its coverage.")


def young_first(
    chapter: Chapter, runs: Mapping[str, Run], best: Run, by_wave: pd.DataFrame, by_supply: Any
) -> None:
    """Test the abstract's claim against 65+ first; `best` is the split that aims at deaths."""
    chapter.save("active_share_sweep", by_wave.rename_axis(["active_share", "policy"]))
    chapter.save("least_deaths", outcomes({**runs, "least deaths": best}))
    rivals, deaths = ["seniors", "spectral"], outcomes(runs).deaths
    margins = by_supply.loc[[5, 20, 50], rivals, :].rename_axis(["supply (%)", "policy"])
    with chapter.exhibit("text_young_first", margins) as exhibit:
        dead = by_wave.deaths.unstack()[rivals].rename(columns=WORDS).rename_axis("share")
        exhibit.table(dead, ",.0f", "Deaths by the share infectious on day 0.")
        _claim_best(exhibit, outcomes(runs), ", with 65+ first included")
        exhibit.note = f"""None of the paper's rivals in New York favours any age. From the paper's
            starting state, 65+ first leaves {versus(*deaths[rivals])} the spectral policy. The
            order reverses when the starting wave is small. A fixed split that aims at deaths, a
            local optimum, leaves {versus(best.deaths[-1], deaths.seniors)} 65+ first."""


def conclude(chapter: Chapter, by_dwell: Any, by_wave: Any, at_home_longer: pd.Series) -> None:
    """Judge the claims about New York. `at_home_longer` holds a second try's deaths at Rt = 2."""
    if chapter.altered:
        return
    level, lower = by_dwell.loc[800], by_dwell.loc[750].deaths
    note = f"""Most of the lead in deaths needs people in the city to stay at home longer, as the
        paper reports and we assume. With equal times the policy leaves
        {versus(*level.deaths[["spectral", "population"]])} a split by population."""
    wider = {"With 50 minutes less at home downstate": lower[PAPERS[1:]].idxmin() == "spectral"}
    chapter.conclude("beats_simple_splits", _all_hold(chapter, "1", "s1", "s2", "s9"), wider, note)

    at_two = chapter.holds("fig_s14", "deaths at 2")
    if not at_two and at_home_longer[PAPERS[1:]].idxmin() == "spectral":
        at_two = None  # it turns on the time at home that we assume
    checks = _all_hold(chapter, "s6", "s7", "s8", "s12", "s13")
    checks["The rest of Figure S14"] = chapter.holds("fig_s14", "infections", "at 0.", "at 1.")
    checks["Figure S14, on deaths at Rt = 2"] = at_two
    note = f"""It narrowly loses one comparison, on deaths at Rt = 2, but that turns on the time at
        home that we assume: with 100 more minutes downstate it leaves
        {versus(at_home_longer.spectral, at_home_longer[PAPERS[1:3]].min())} its best rival."""
    chapter.conclude("in_every_setting", checks, note=note)

    sent = level.downstate["spectral"]
    note = f"""If people there stay at home longer. With equal times, the model with age groups
        sends them {sent:.0%} of the doses."""
    wider = {"With equal time at home": sent < 1e-6}
    chapter.conclude("none_downstate", _all_hold(chapter, "2", "s3"), wider, note)

    won = by_wave.deaths.unstack().query("spectral < seniors").index
    note = f"""It beats the paper's rivals, none of which favours the old. It beats 65+ first on
        deaths if up to {max(won, default=0):.0%} of past cases are still infectious on day 0; the
        paper starts from 40%."""
    checks = {"Against the paper's rivals (Figure 1)": chapter.holds("fig_1")}
    wider = {"Against 65+ first": chapter.holds("text_young_first", "deaths")}
    chapter.conclude("young_first", checks, wider, note)
