"""Sections 3.1 and 5 of the paper: the forecast, and mortality by age."""

import numpy as np
import pandas as pd

from vaxbook_chapters.bertsimas import delphi, inputs
from vaxbook_chapters.bertsimas.calibration import FIRST_DAY, observed
from vaxbook_chapters.bertsimas.model import CLASSES, DAYS
from vaxbook_chapters.bertsimas.mortality import mortality_program
from vaxbook_lib.numerics import Array
from vaxbook_lib.report import Chapter, diagram, style


def figure_1(chapter: Chapter) -> None:
    """Draw the response (1)."""
    t = pd.Index(np.linspace(0, 40, 161), name="day")
    gamma = pd.Series(delphi.response(t.to_numpy(), 10, 1 / 5, 1, 25, 2), t, name="response")
    fig, ax = style.panels(height=2.6)
    ax.plot(gamma)
    for day, phase in {3: "normal life", 11: "clampdown", 18.5: "floor", 25: "relapse"}.items():
        ax.text(day, 1.95, phase, ha="center")
    ax.set(xlabel="Day", ylabel=r"Response $\gamma(t)$", ylim=(0, 2.2))
    with chapter.exhibit("fig_1", gamma) as exhibit:
        caption = r"With $\omega=5$, $t_\text{int}=10$, $c=1$, $t_\text{jump}=25$, $\sigma=2$."
        alt = "Line chart of the response against time: an S-shaped fall, then a peak on day 25."
        exhibit.figure(fig, caption, alt)


def figure_2(chapter: Chapter, data: inputs.Inputs) -> None:
    """Draw our fits of DELPHI, and how far their forecasts part."""
    dates = pd.date_range(FIRST_DAY, periods=inputs.START + DAYS, name="date")
    fits = {name: (inputs.estimate(name), dates) for name in ["forecast", "narrow", "hindsight"]}
    fits |= {"authors": (data.forecast, dates[-DAYS:])} if chapter.inputs == "source" else {}
    curves = {
        name: pd.DataFrame(np.sum(fit.run(), axis=2).T[: len(days)], days, ["cases", "deaths"])
        for name, (fit, days) in fits.items()
    }
    fig, axes = style.panels(2, 1, height=5, sharex=True)
    for ax, what in zip(axes, ["cases", "deaths"], strict=True):
        for name, dashes in zip(curves, ["-", "--", ":", "-."], strict=False):
            ax.plot(curves[name][what], dashes, label=name)
        ax.axvline(dates[-DAYS], color=style.GREY, linewidth=1)
        ax.set(ylabel=f"{what.capitalize()} a day", ylim=(0, 1.3 * curves["hindsight"][what].max()))
        style.thousands(ax.yaxis)
    for ax, counts in zip(axes, observed() if chapter.inputs == "source" else [], strict=False):
        weekly = counts.sum(axis=1).diff().rolling(7, center=True).mean()[dates[::7]]
        ax.plot(weekly, color=style.BLACK, label="observed", markersize=4, **style.PUBLISHED)
    axes[1].set_xlabel("Month")
    axes[1].xaxis.set_major_formatter(lambda day, _: f"{pd.Timestamp(day, unit='D'):%b}")
    fig.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    totals = ", ".join(f"{name} {x.cases[-DAYS:].sum() / 1e6:.1f}" for name, x in curves.items())
    with chapter.exhibit("fig_2", pd.concat(curves, axis=1)) as exhibit:
        caption = f"""Fits that agree on the past part ways after 1 February (grey line). Millions
        of cases from then on: {totals}."""
        exhibit.figure(fig, caption, "Line charts of the nation's daily cases and deaths, by fit.")


def figure_4(chapter: Chapter) -> None:
    """Draw the flow of data."""
    counts, cdc, census = "Cases and deaths\nby state", "Cases and deaths\nby age", "People by\nage"
    forecast, rates = "DELPHI\nforecast", "Mortality by\nstate, age, day"
    start, places, plan = "Size of\neach class", "Cities and\ncounties", "Sites and\ndoses"
    boxes = {counts: (0.0, 2), cdc: (1, 2), census: (2, 2), places: (3, 2), forecast: (0, 1)}
    boxes |= {rates: (1, 1), start: (2, 1), "DELPHI-V": (1.5, 0), plan: (3, 0)}
    arrows = [(counts, forecast), (forecast, rates), (cdc, rates), (census, rates), (census, start)]
    arrows += [(box, "DELPHI-V") for box in (forecast, rates, start)]
    fig = diagram(boxes, [*arrows, ("DELPHI-V", plan), (places, plan)])
    with chapter.exhibit("fig_4") as exhibit:
        caption = "Raw data (top) become the inputs of DELPHI-V, which the optimiser steers."
        exhibit.figure(fig, caption, "Flow diagram from four sources of data to a plan.")


def _by_month(rates: Array) -> pd.DataFrame:
    """Average over states and days, in per cent. The paper's months end on days 28 and 58."""
    months = [100 * np.nanmean(days, axis=(0, 1)) for days in np.split(rates, [29, 59])]
    return pd.DataFrame(months, pd.Index(["February", "March", "April"], name="month"), CLASSES)


def mortality(chapter: Chapter, data: inputs.Inputs) -> None:
    """Compare Table 1 with the closed form that gives it, and with the paper's program."""
    rates = data.epidemic().mortality
    with chapter.exhibit("table_1", _by_month(rates)) as exhibit:
        exhibit.compare("mortality", _by_month(rates))
        if chapter.inputs == "source":
            gap = np.abs(rates - inputs.saved_mortality("heur")).max()
            exhibit.claim("every rate is within 1e-12 of the authors' saved rates", gap < 1e-12)
    found = mortality_program(data.forecast, data.people, data.risk)
    programmed, solved = _by_month(found), np.isfinite(found[0, :, 0])
    with chapter.exhibit("text_mortality", programmed) as exhibit:
        exhibit.compare("mortality", programmed)
        exhibit.note += f""" Our local optimum has {programmed.at["February", "80+"]:.0f}% for ages
        80+ in February, in the {solved.sum()} states where we find one; the closed form has
        {100 * rates[:29, solved, 5].mean():.0f}% there."""
        if chapter.inputs == "source":
            stored = _by_month(inputs.saved_mortality("optim")).at["February", "80+"]
            exhibit.note += f" A second set of rates in the authors' repository has {stored:.0f}%."
