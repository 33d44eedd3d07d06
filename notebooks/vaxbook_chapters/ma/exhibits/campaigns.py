"""The paper's figures of New York. They print no numbers, so we test what their captions say."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from vaxbook_chapters.ma.campaign import Run
from vaxbook_chapters.ma.exhibits._words import PAPERS, WORDS, contrast, share
from vaxbook_chapters.ma.exhibits.drawing import county_maps, heat_map, line_panels
from vaxbook_chapters.ma.experiments import _downstate_share, outcomes
from vaxbook_chapters.ma.inputs import counties
from vaxbook_chapters.ma.network import AGES, CONTACTS, SUSCEPTIBILITY, Network
from vaxbook_lib.inputs.geography import county_outlines
from vaxbook_lib.numerics import Array
from vaxbook_lib.report import Chapter, style
from vaxbook_lib.report.exhibit import Exhibit

_AGES = pd.Index(AGES, name="Age")


def _by_age(run: Run) -> pd.Series:
    return pd.Series(run.allocated.reshape(-1, 6).sum(axis=0), _AGES)


def _by_county(groups: Array) -> pd.Series:
    return pd.Series(groups.reshape(62, -1).sum(axis=1), counties().index)


def _claim_best(exhibit: Exhibit, results: pd.DataFrame, where: str = "") -> None:
    """Test that no other row has fewer infections or deaths than the spectral policy's."""
    for metric, values in results.items():
        lead = share(values["spectral"], values.drop("spectral").min())
        exhibit.claim(f"Spectral has the fewest {metric}{where} (ratio to next)", lead < 1, lead)


def _all_hold(chapter: Chapter, *figures: str) -> dict[str, bool | None]:
    return {f"Figure {name.upper()}": chapter.holds(f"fig_{name}") for name in figures}


def _supplied(run: Run, model: Network) -> tuple[pd.DataFrame, pd.Series]:
    """Doses by age as the supply grows, and the supply at which each age is 1% vaccinated."""
    daily = run.doses[: run.last_day].reshape(-1, 62, 6).sum(axis=1)
    given = pd.DataFrame(np.vstack([np.zeros(6), daily]).cumsum(axis=0), columns=AGES)
    given.index = (100 * given.sum(axis=1) / model.people.sum()).rename("Supply (% of residents)")
    entered = given / model.residents.sum(axis=0) > 0.01
    return given, entered.idxmax()[entered.any()].sort_values(kind="stable")


def curves(chapter: Chapter, name: str, runs: Mapping[str, Run], model: Network) -> None:
    """One of the figures of infections and deaths through time."""
    infections = pd.DataFrame({key: runs[key].infections for key in PAPERS}).rename_axis("Day")
    deaths = pd.DataFrame({key: runs[key].deaths for key in PAPERS}).rename_axis("Day")
    settled = (deaths >= 0.999 * deaths.iloc[-1]).all(axis=1).idxmax()
    new, shown = infections.diff(), min(50 * (settled // 50 + 1), 500)
    frames = {
        "Daily infections (1,000s)": new.loc[:shown] / 1000,
        "Infections averted (1,000s)": infections.rsub(infections.none, axis=0).loc[:shown] / 1000,
        "Deaths averted": deaths.rsub(deaths.none, axis=0).loc[:shown],
    }
    rival, results = new.drop(columns="spectral").min(axis=1), outcomes(runs).loc[PAPERS]
    ahead = (new.spectral <= rival + 0.5)[rival > 1]  # by day, while the epidemic lasts
    doses = (_by_age(runs["spectral"]) / 1000).rename("Doses (1,000s)") if model.has_ages else None
    data = pd.concat({"infections": infections, "deaths": deaths}, axis=1)
    with chapter.exhibit(name, data) as exhibit:
        exhibit.figure(
            line_panels(frames, doses),
            f"Over 500 days, {contrast(results, 'population')}. Where the paper draws totals, we "
            "draw what each policy averts." + model.has_ages * " The bars are the spectral doses.",
            "Charts of daily infections, and of infections and deaths averted, under each policy.",
        )
        _claim_best(exhibit, results)
        leading = share(ahead.sum(), len(ahead))
        exhibit.claim("It has the fewest new infections on most days", leading > 0.5, leading)
        if name == "fig_1" and doses is not None:
            young = share(doses[["20-29", "30-44"]].sum(), doses.sum())
            exhibit.claim("Ages 20-44 get almost all doses (over 90%)", young > 0.9, young)
        if name == "fig_s9":
            first = set(_supplied(runs["spectral"], model)[1].index[:4])
            exhibit.claim("The four bands from 5 to 64 enter first", first == set(AGES[1:5]))


def maps(chapter: Chapter, name: str, runs: Mapping[str, Run], scarce: bool = True) -> None:
    """One of the figures of doses by county."""
    doses = pd.DataFrame({key: _by_county(runs[key].allocated) for key in reversed(PAPERS[1:])})
    run, downstate = runs["spectral"], counties().downstate.to_numpy()
    people = _by_county(run.states[0].sum(axis=0))
    coverage, some = doses.div(people, axis=0), doses >= 1
    panels = {"Coverage (%)": 100 * coverage[some], "Doses (1,000s)": doses[some] / 1000}
    sent = ", ".join(f"{WORDS.get(key, key)} {_downstate_share(runs[key]):.0%}" for key in doses)
    data = pd.concat({"doses": doses, "coverage": coverage}, axis=1)
    with chapter.exhibit(name, data) as exhibit:
        caption = f"Downstate's share of the doses given while the epidemic lasts: {sent}."
        alt = "Six maps of New York's counties, showing coverage and doses under three policies."
        exhibit.figure(county_maps(county_outlines("New York"), panels, across=True), caption, alt)
        if scarce:
            total = doses.spectral[downstate].sum()
            exhibit.claim("Downstate gets no spectral doses", total < 1, round(total))
            return
        so_far = run.doses[: max(run.last_day, 1)].cumsum(axis=0)
        so_far = so_far.reshape(len(so_far), 62, -1).sum(axis=2)
        south, total = so_far[:, downstate].sum(axis=1), so_far.sum(axis=1)
        waited = total[south < 1].max(initial=0) / people.sum()
        exhibit.claim("Downstate is served later (supply used before it)", waited > 0, waited)
        fair = (south / total.clip(1)).max() * people.sum() / people[downstate].sum()
        exhibit.claim("Its coverage always trails the state's (top ratio)", fair < 1, fair)


def figure_3(chapter: Chapter, run: Run, model: Network) -> None:
    """The order of ages. The policy never looks ahead, so one ample `run` holds every supply."""
    given, entry = _supplied(run, model)
    steps = ", ".join(f"{age} at {at:.1f}%" for age, at in entry.items()) or "none"
    never, covered = [age for age in AGES if age not in entry], given / model.residents.sum(axis=0)
    with chapter.exhibit("fig_3", given) as exhibit:
        fig = line_panels({"Doses (millions)": given / 1e6, "Age covered (%)": 100 * covered})
        caption = f"The supply at which each age reaches 1% coverage, if it does in time: {steps}."
        exhibit.figure(fig, caption, "Line charts of spectral doses by age, against supply.")
        order, stated = ", ".join([*entry.index, *never]), "20-29, 30-44, 5-19, 45-64, 65+, 0-4"
        exhibit.claim(f"The order is {stated}", order == stated, order)


def the_end(chapter: Chapter, with_ages: Run, without_ages: Run) -> None:
    """How much vaccine the spectral policy has used when less than one case is active."""
    runs = {"with ages": with_ages, "without ages": without_ages}
    rows = [(run.last_day, run.allocated.sum() / run.states[0].sum()) for run in runs.values()]
    ends = pd.DataFrame(rows, pd.Index(runs, name="model"), ["last day", "doses per resident"])
    with chapter.exhibit("text_end", ends) as exhibit:
        caption = "Until less than one case is active, or until day 500. Later doses are left out."
        exhibit.table(ends, {"doses per resident": ".1%"}, caption)
        for model, used in ends["doses per resident"].items():
            exhibit.claim(f"It ends at 45-55% coverage, {model}", 0.45 <= used <= 0.55, used)


def figure_s5(chapter: Chapter, model: Network) -> None:
    """The paper's two reasons for passing over the city, on the `model` without ages."""
    well, downstate = _by_county(model.room(model.start)), counties().downstate.to_numpy()
    features = pd.DataFrame({"at home": model.dwell / 1440, "susceptible": well / model.people})
    south, north = (well[part].sum() / model.people[part].sum() for part in (downstate, ~downstate))
    panels = {
        "Share of the day at home (%)": 100 * features[["at home"]].add_prefix("a: assumed time "),
        "Susceptible on day 0 (%)": 100 * features[["susceptible"]].add_prefix("b: "),
    }
    with chapter.exhibit("fig_s5", features) as exhibit:
        fig = county_maps(county_outlines("New York"), panels, from_zero=False)
        caption = f"On day 0, {south:.0%} are susceptible downstate, and {north:.0%} upstate."
        exhibit.figure(fig, caption, "County maps of time at home, and of the susceptible share.")
        exhibit.claim("Downstate is less susceptible (ratio)", south < north, south / north)


def figure_s10(chapter: Chapter) -> None:
    """Contacts between ages, before and after weighting by susceptibility."""
    contacts = pd.DataFrame(CONTACTS, _AGES.rename("Age at risk"), _AGES.rename("Contact"))
    risks, least = contacts.mul(SUSCEPTIBILITY, axis=0), np.linalg.eigvalsh(CONTACTS).min()
    fig, (left, right) = style.panels(1, 2, height=3.5)
    heat_map(left, contacts, "Contacts")
    heat_map(right, risks, "Contacts × susceptibility")
    data = pd.concat({"contacts": contacts, "risk": risks}, axis=1)
    with chapter.exhibit("fig_s10", data) as exhibit:
        caption = """Left: schoolchildren have the most contacts. Right: they are taken to be half
            as susceptible as adults, and weighted by that, people in their twenties come first."""
        exhibit.figure(fig, caption, "Two heat maps of age against age.")
        exhibit.claim("The contacts are positive definite (least eigenvalue)", least > 0, least)


def sweep(chapter: Chapter, name: str, results: pd.DataFrame) -> None:
    """One of the figures of final outcomes against a setting."""
    label = results.index.names[0]
    wide = {metric: results[metric].unstack()[results.index.unique(1)] for metric in results}
    ratios = {key: x.spectral.combine(x[PAPERS[1:3]].min(axis=1), share) for key, x in wide.items()}
    spans = " and ".join(f"{x.min():.1%} to {x.max():.1%} for {key}" for key, x in ratios.items())
    panels = {f"{key.title()} (1,000s)": x / 1000 for key, x in wide.items()}
    with chapter.exhibit(name, results) as exhibit:
        caption = f"The spectral policy's totals, as a share of the paper's best rival's: {spans}."
        alt = f"Line charts of final infections and deaths under each policy. Across: {label}."
        exhibit.figure(line_panels(panels, marker="."), caption, alt)
        for setting in results.index.unique(0):
            _claim_best(exhibit, results.loc[setting].loc[PAPERS[1:]], f" at {setting:g}")
        if label.startswith("Supply"):
            exhibit.note = f"""The paper says that its lead is clearer with enough doses. Here the
                lead in deaths is widest at {ratios["deaths"].idxmin()}% supply."""
        if label.startswith("Days"):
            falling = all(frame[PAPERS[1:]].diff().max(axis=None) < 0 for frame in wide.values())
            exhibit.claim("Longer intervals, which deliver earlier, do better", falling)
