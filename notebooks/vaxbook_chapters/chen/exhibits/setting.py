"""The model, the values that it leaves out, and the city's data: sections 3, 4 and EC.2."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from vaxbook_chapters.chen import fit, inputs, policies
from vaxbook_chapters.chen.exhibits._words import METRICS, by_age, drawn, part, shares
from vaxbook_chapters.chen.exhibits.drawing import age_lines
from vaxbook_chapters.chen.model import _SUPPLY, CONTACTS, GROUPS, RATIOS, Model, simulate
from vaxbook_lib.inputs import sources
from vaxbook_lib.report import Chapter, diagram

_DAYS = "Days from 17 March 2020"
_Counts = dict[str, pd.DataFrame]  # cases and deaths, by day and age
_SYMBOLS = [
    ("β", "beta", "transmission rate, per day", "printed"),
    ("α", "alpha", "relative infectiousness in P and A", "printed"),
    ("De", "latent_days", "days from exposure to being infectious", "printed"),
    ("Dp", "presymptomatic_days", "days from then to symptoms", "printed"),
    ("Dr", "recovery_days", "days from symptoms to recovery", "printed"),
    ("Dq", "isolation_days", "days from confirmation to isolation", "printed"),
    ("Dh", "hospital_days", "days in isolation", "printed"),
    ("N", "population", "people, all susceptible on day 0", "printed"),
    ("κ", "transmission_factor", "factor on the force of infection", "fitted"),
    ("E, P, A", "seed_infections", "people in each on day 0", "fitted"),
    ("I", "seed_cases", "confirmed cases on day 0", "fitted, loosely"),
]


def figure_1(chapter: Chapter) -> None:
    """The compartments of one age group."""
    boxes = {"S": (0, 1), "E": (1, 1), "P": (2, 1), "I": (2, 2), "H": (3, 2), "A": (2, 0)}
    names = {"S": "Susceptible", "E": "Exposed", "P": "Presymptomatic", "I": "Ascertained"}
    names |= {"A": "Unascertained", "H": "Isolated", "R": "Removed"}
    arrows: list[Any] = [("S", "E", "f"), ("E", "P", "1/De"), ("P", "I", "r/Dp")]
    arrows += [("P", "A", "(1 − r)/Dp"), ("I", "H", "1/Dq"), ("H", "R", "1/Dh")]
    arrows += [("I", "R", "1/Dr"), ("A", "R", "1/Dr", 0.45), ("S", "V", "v doses")]
    labels = {box: f"{name}\n{box}" for box, name in names.items()} | {"V": "Vaccinated\n(in R)"}
    with chapter.exhibit("fig_1") as exhibit:
        exhibit.figure(
            diagram(boxes | {"R": (3, 1), "V": (0, 0)}, arrows, labels),
            "One age group. Each $D$ is a mean stay in days, and $r$ the share confirmed.",
            """Diagram of compartments. Susceptible leads to exposed and presymptomatic, then splits
            into ascertained, who may be isolated, and unascertained. All end as removed.""",
        )


def tables_1_to_4(chapter: Chapter, model: Model) -> None:
    """The paper's inputs, which are shown and not checked."""
    symbols = pd.DataFrame(_SYMBOLS, columns=["symbol", "in code", "meaning and unit", "source"])
    symbols.insert(3, "value", [getattr(model, name) for name in symbols["in code"]])
    changed = symbols["value"] != [getattr(Model(), name) for name in symbols["in code"]]
    symbols.loc[changed, "source"] = "yours"
    ages = chapter.published("text_totals", "totals").rename_axis("age")
    ages["population ratio"], ages["fatality rate"] = RATIOS, model.fatality
    for name, frame, formats in [
        ("table_1", symbols.set_index("symbol"), None),
        ("table_2", ages, None),
        ("table_3", pd.DataFrame(model.contacts, GROUPS, GROUPS).rename_axis("at risk"), ".4f"),
        ("table_4", pd.DataFrame([model.ascertainment], ["r"], GROUPS), ".3f"),
    ]:
        with chapter.exhibit(name, frame) as exhibit:
            exhibit.table(frame, formats)


def _readings(chapter: Chapter) -> pd.DataFrame:
    """Each reading's unknowns, and its errors on the fitted numbers and on unseen ones."""
    benchmarks = chapter.published("text_static", "outcomes").loc[["uniform", "pro_rata"]]
    totals = [chapter.published("table_12", m).at["infection_first", "total"] for m in METRICS]
    targets = np.append(benchmarks, [*totals, chapter.published("fig_10", "cases")[0]])
    doses, table_9 = (chapter.published("table_9", g).to_numpy() for g in ("doses", "outcomes"))
    rows = {}
    for name, (static, dynamic) in {
        "matrix as printed": fit._recover(targets, CONTACTS.T, seeds=2),
        "one seed": fit._recover(targets, CONTACTS, seeds=1),
        "two seeds": fit._recover(targets, CONTACTS, seeds=2),
        "round values": (Model(seed_infections=7800), Model()),
    }.items():
        fixed = simulate(static, _SUPPLY, policies.static(doses / doses.sum(1)[:, None]))
        unseen = np.sum([fixed.cases, fixed.deaths], axis=(1, 3)) / table_9.T
        fitted = fit._seven_totals(static, dynamic) / targets
        seeds = static.seed_infections, dynamic.seed_infections, static.seed_cases
        errors = [np.sqrt(np.mean((ratio - 1) ** 2)) for ratio in (fitted, unseen)]
        rows[name] = np.r_[np.ravel(static.transmission_factor), *seeds, errors]
    columns = ["κ", "static seed", "dynamic seed", "I(0)", "7 fitted", "Table 9"]
    return pd.DataFrame(rows, columns).T


def equations_as_printed(chapter: Chapter) -> None:
    """Equations (1) and (2) taken literally, and the fit of what they leave out."""
    literal = Model(seed_infections=7800, contacts=CONTACTS.T, transmission_factor=1)
    totals = simulate(literal, _SUPPLY, policies.static(policies.PRO_RATA)).totals()
    with chapter.exhibit("text_equations", pd.Series(totals, name="pro_rata")) as exhibit:
        exhibit.compare("pro_rata", totals)
        exhibit.note = f"As printed, R0 is {literal.reproduction_number:.2f}. {exhibit.note}"
        if not chapter.altered:
            fits, formats = _readings(chapter), [".2f", *[",.0f"] * 3, ".1%", ".1%"]
            caption = """Each reading's unknowns, and its root mean square error on the 7 fitted
                totals and on the 18 outcomes of Table 9, which the fit has not seen."""
            exhibit.table(fits, dict(zip(fits, formats, strict=True)), caption)


def against_the_data(chapter: Chapter, model: Model) -> None:
    """Figures 2 to 4, what the text says of them, and the estimation repeated."""
    seeded = replace(model, seed_infections=model.seed_infections * np.array([[1], [2], [0.5]]))
    spring = simulate(seeded, np.zeros(84), policies.no_vaccine)
    daily, so_far = {metric: by_age(getattr(spring, metric)[:, 0]) for metric in METRICS}, {}
    if chapter.inputs == "source":
        counts = inputs.cumulative_by_age(sources.path("nychealth"))
        so_far = {m: by_age(c, fit.BURN_IN - 1) for m, c in zip(METRICS, counts, strict=True)}
    _curves(chapter, daily, so_far)
    _shares(chapter, daily, so_far)
    _estimation(chapter, so_far)
    onsets, (cases, *reseeded) = spring.states.P[:, 0].sum(0), spring.cases.sum((0, 2))
    confirmed = 100 * part(onsets @ model.ascertainment, onsets.sum())
    change = 100 * part(np.abs(reseeded - cases).mean(), cases)
    estimates = {"infections that are confirmed": confirmed, "mean change in cases": change}
    with chapter.exhibit("text_estimates", pd.Series(estimates, name="per cent")) as exhibit:
        exhibit.compare("percentages", estimates)


def _curves(chapter: Chapter, daily: _Counts, so_far: _Counts) -> None:
    """Figures 2 and 3, and the order of the peaks."""
    curves = pd.DataFrame({metric: frame.sum(axis=1) for metric, frame in daily.items()})
    city = inputs.citywide(sources.path("nychealth")) if so_far else pd.DataFrame()
    fig = age_lines(curves, _DAYS, "People a day", sharey=False, data=[city[m] for m in city])
    finding = "With no vaccine, the model's cases and deaths both peak in the fourth week."
    with drawn(chapter, "fig_2", curves, fig, finding) as exhibit:
        if so_far:
            exhibit.compare("rmse", np.sqrt(((curves - city)["deaths"][fit.BURN_IN :] ** 2).mean()))
            lag = curves["cases"].idxmax() - city["cases"].rolling(7, center=True).mean().idxmax()
            exhibit.claim("Cases peak within a week of the city's", abs(lag) <= 7, lag)
    cases = {"model": daily["cases"]} | ({"data": so_far["cases"].diff()} if so_far else {})
    finding = "Adults aged 18 to 64 make up most cases. In the model, older groups peak earlier."
    with drawn(chapter, "fig_3", daily["cases"], age_lines(cases, _DAYS, "Cases a day"), finding):
        peaks = {k: v.rolling(7, center=True).mean().idxmax() for k, v in cases.items()}
    with chapter.exhibit("text_peaks") as exhibit:
        if so_far:
            exhibit.table(pd.DataFrame(peaks).T, caption="Day on which the seven-day mean peaks.")
            ours, seen = (np.subtract.outer(p.to_numpy(), p.to_numpy()) for p in peaks.values())
            opposite = (ours * seen < 0).sum() // 2
            exhibit.claim("No pair of groups peaks in the opposite order", opposite == 0, opposite)


def _shares(chapter: Chapter, daily: _Counts, so_far: _Counts) -> None:
    """Figure 4, and the sentences on deaths, each by the measure that the paper gives for it."""
    ours = {metric: shares(frame.cumsum()) for metric, frame in daily.items()}
    seen = {metric: shares(frame) for metric, frame in so_far.items()}
    gaps = {m: (ours[m] - seen[m]).abs().max(axis=1).loc[fit.BURN_IN :].to_numpy() for m in seen}
    fig = age_lines(ours, _DAYS, "Share so far, %", data=[s.iloc[2::6] for s in seen.values()])
    finding = "The oldest group has about an eighth of the cases and half the deaths."
    with drawn(chapter, "fig_4", pd.concat(ours, axis=1), fig, finding) as exhibit:
        for metric, (*_, gap) in gaps.items():
            exhibit.claim(f"Final shares of {metric} are within 5 points", gap < 5, round(gap, 1))
    with chapter.exhibit("text_deaths") as exhibit:
        if so_far:
            found, actual = daily["deaths"].sum(), so_far["deaths"].iloc[-1]
            low, adults = 1 - found.sum() / actual.sum(), (found / actual)[1:]
            first, *_, last = gaps["deaths"]
            exhibit.claim("Deaths are underestimated", low > 0, f"by {low:.0%}")
            exhibit.claim("The daily error is the printed one", chapter.holds("fig_2", "rmse"))
            closing = f"from {first:.1f} points apart to {last:.1f}"
            exhibit.claim("The ages' shares approach the city's", last < first, closing)
            exhibit.note = f"""The paper backs "slightly" with its error of 83 a day, and "very
                close" with the shares of Figure 4, so we test those. The counts are further off:
                from our seed, the model has {low:.0%} too few deaths in all, and {adults.min():.0%}
                to {adults.max():.0%} of each adult group's."""


def _estimation(chapter: Chapter, so_far: _Counts) -> None:
    """Tables 2 to 4, made again from the city's files."""
    if not so_far:
        with chapter.exhibit("text_refit"), chapter.exhibit("text_totals"):
            return
    folder = sources.path("nychealth")
    dated = inputs.reported_by(folder, "2020-06-08")
    with chapter.exhibit("text_totals", dated) as exhibit:
        exhibit.compare("totals", dated)
        exhibit.table(inputs.reported_by(folder, "2020-06-17"), ",.0f", "Reported by 17 June.")
    cases, deaths = (so_far[metric].diff().to_numpy()[1:] for metric in METRICS)
    fits = {"printed": Model(seed_infections=7800)}
    for name, weighted in {"weighted": True, "unweighted": False}.items():
        fits[name] = fit.refit(fits["printed"], cases, deaths, weighted)
    rows = {("r", name): m.ascertainment for name, m in fits.items()}
    rows |= {("diagonal of τ", name): m.contacts.diagonal() for name, m in fits.items()}
    refits = pd.DataFrame(rows, GROUPS)
    with chapter.exhibit("text_refit", refits.T.rename_axis(["estimate", "fit"])) as exhibit:
        exhibit.table(refits.T, ".3f", "Least squares by SLSQP, from the paper's estimates.")
        for name in ("r", "diagonal of τ"):
            for age, (theirs, _, ours) in refits[name].iterrows():
                exhibit.check(f"{name}, {age}", theirs, round(ours, 3), relative=0.1)
