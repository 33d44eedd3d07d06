"""The paper's figures on the model of Bubar et al."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from vaxbook_chapters.ma import bubar
from vaxbook_chapters.ma.campaign import LATE, Day, Run, Spectral, ages_first, deliveries, simulate
from vaxbook_chapters.ma.exhibits._words import contrast, share, versus
from vaxbook_chapters.ma.exhibits.campaigns import _all_hold, _claim_best
from vaxbook_chapters.ma.exhibits.drawing import heat_map, line_panels
from vaxbook_chapters.ma.experiments import outcomes
from vaxbook_lib.numerics import Array
from vaxbook_lib.report import Chapter, style, table

_Contests = Mapping[float, Mapping[float, Mapping[str, Run]]]  # by R0, supply and policy
_SETTINGS: dict[str, tuple[list[float], list[float]]] = {
    "fig_4": ([1.15], [0.05, 0.2, 0.5]),
    "fig_5": ([1.05, 1.15, 1.25], [1]),
    "fig_s15": ([1.05], [0.05, 0.2, 0.5]),
    "fig_s16": ([1.25], [0.05, 0.2, 0.5]),
    "fig_s17": ([1.0, 1.1, 1.2], [1]),
    "fig_s18": ([1.3, 1.35], [1]),
}


def _percent(contests: _Contests) -> float:
    return 100 / contests[1.15][1]["60+"].states[0, : bubar.KEEN_EARLY].sum()


def _tolls(contests: _Contests) -> pd.DataFrame:
    deaths = {r0: outcomes(runs[1]).deaths for r0, runs in contests.items()}
    return _percent(contests) * pd.DataFrame(deaths).T.rename_axis("R0")


def window(chapter: Chapter, contests: _Contests) -> None:
    """Deaths against R0 with unlimited supply."""
    tolls, close = _tolls(contests), ["20-49", "60+", "spectral"]
    excess = tolls.sub(tolls["60+"], axis=0).div(tolls["60+"].clip(lower=1e-12), axis=0)
    ahead, winners = excess.index[excess.spectral < -1e-9], tolls.idxmin(axis=1)
    panels = {"Deaths (% of people)": tolls[close], "Deaths, against 60+ (%)": 100 * excess[close]}
    caption = f"""With unlimited supply, the spectral policy leaves fewer deaths than 60+ first at
        these $R_0$: {", ".join(f"{r0:g}" for r0 in ahead) or "none"}. At 1.15 it leaves
        {versus(*tolls.loc[1.15, ["spectral", "20-49"]])} the plain rule of ages 20 to 49 first."""
    with chapter.exhibit("text_window", tolls) as exhibit:
        alt = "Line charts of deaths against R0 under the spectral policy and two rules by age."
        exhibit.figure(line_panels(panels, marker="."), caption, alt)
        edge = share(*tolls.loc[1.0, ["60+", "spectral"]])
        exhibit.claim("60+ is best at 1.0 (ratio to spectral)", winners[1.0] == "60+", edge)
        inside = set(winners.loc[1.05:1.25])
        exhibit.claim("Spectral is best from 1.05 to 1.25", inside == {"spectral"})
        exhibit.claim("60+ is best from 1.3 on", set(winners.loc[1.3:]) == {"60+"})


def curves(chapter: Chapter, name: str, contests: _Contests) -> None:
    """One of the figures of the epidemic through time, with a row for each setting."""
    r0s, supplies = _SETTINGS[name]
    settings = {f"R0 {r0:.2f}, supply {x:.0%}": (r0, x) for r0 in r0s for x in supplies}
    percent, frames, finals, given = _percent(contests), {}, {}, {}
    for key in bubar.STRATEGIES if name == "fig_4" else []:
        given[f"{key}, supply 5%"] = contests[1.15][0.05][key].allocated
    for title, (r0, stock) in settings.items():
        runs = contests[r0][stock]
        ill = {key: run.states[:, LATE].sum(axis=1) for key, run in runs.items()}
        dead = {key: run.deaths for key, run in runs.items()}
        frames[title, "Infectious (%)"] = percent * pd.DataFrame(ill).rename_axis("Day")
        frames[title, "Dead so far (%)"] = percent * pd.DataFrame(dead).rename_axis("Day")
        finals[title], given[title] = percent * outcomes(runs), runs["spectral"].allocated
    doses = pd.DataFrame(given, pd.Index(bubar.DECADES, name="Age")).T.rename_axis("Policy")
    doses = 100 * doses.div(doses.sum(axis=1).clip(lower=1), axis=0)
    with chapter.exhibit(name, pd.concat(finals, names=["setting"])) as exhibit:
        exhibit.figure(
            line_panels(frames),
            " ".join(f"{title}: {contrast(final, '60+')}." for title, final in finals.items()),
            "Line charts of the infectious and the dead over 500 days, under six policies.",
        )
        fig, ax = style.panels(height=1.3 + 0.33 * len(doses))
        heat_map(ax, doses, "Share of doses (%)")
        caption = "Doses while the epidemic lasts. Rows that name an $R_0$ are spectral."
        exhibit.figure(fig, caption, "Heat map of each policy's doses by decade of age.")
        for title, (r0, stock) in settings.items():
            final, old_win = finals[title], r0 in (1.0, 1.3, 1.35)
            _claim_best(exhibit, final[["infections"]] if old_win else final, f" at {title}")
            if old_win:
                lead = share(final.deaths["60+"], final.deaths.drop("60+").min())
                exhibit.claim(f"60+ has the fewest deaths at {title} (ratio)", lead < 1, lead)
            if (r0, stock) == (1.15, 0.05):
                first = doses.loc[title]
                exhibit.claim("Ages 30-39 get the most", first.idxmax() == "30-39", first.max())


def oldest_then(chapter: Chapter, contests: _Contests, country: bubar.Bubar) -> None:
    """Our addition: the oldest for two weeks, and then those who spread most."""
    blend = _tolls(contests).loc[[1.0, 1.15, 1.35], ["60+", "spectral"]]
    schedule = deliveries(1, bubar.DAILY_RATE)
    for later, rule in {"spectral": Spectral(1, warm=True), "20-49": ages_first(20, 50)}.items():

        def policy(model: bubar.Bubar, today: Day, rule: Any = rule) -> Array:
            return (ages_first(80) if today.number < 14 else rule)(model, today)

        runs = {r0: simulate(replace(country, r0=r0), policy, schedule) for r0 in blend.index}
        blend[f"80+, then {later}"] = _percent(contests) * outcomes(runs).deaths
    chapter.save("oldest_then_spectral", blend)
    caption = "Our addition: deaths (% of people) if those of 80 and over get the first two weeks."
    table(blend, ".4f", caption)


def conclude(chapter: Chapter, changes: Mapping[str, Mapping[float, Mapping[str, Run]]]) -> None:
    """Judge the claim about Bubar's model, given its contest after each of some `changes`."""
    deaths = pd.DataFrame({key: outcomes(x[0.5]).deaths for key, x in changes.items()}).T
    table(deaths[["60+", "spectral"]], ",.0f", "Deaths at R0 = 1.15 with a supply of 50%.")
    kept = (deaths.spectral < deaths["60+"]).drop("no change")
    checks = _all_hold(chapter, "4", "5", "s15", "s16")
    checks["From R0 = 1.05 to 1.25"] = chapter.holds("text_window", "Spectral")
    note = f"""With Bubar's settings, from R0 = 1.05 to 1.25. At 1.15, 60+ first wins again with
        {", or ".join(kept.index[~kept]) or "none of our changes"}."""
    chapter.conclude("window", checks, {f"With {change}": ok for change, ok in kept.items()}, note)
