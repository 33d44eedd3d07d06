"""The paper's two tables, its closing statements, and our verdict on its claims."""

from itertools import product

import numpy as np
import pandas as pd

from vaxbook_chapters.castonguay import model as seir
from vaxbook_chapters.castonguay.study import KINDS, LEVELS, SCENARIOS, Study, fewer
from vaxbook_lib.report import Chapter

_US_PEOPLE = 328.2e6


def tables(chapter: Chapter, setting: seir.Model) -> None:
    """Tables A1 and A2, from a setting with waning and travel."""
    rows = [
        ("βii", "transmission", setting.transmission, "a month", "from R₀"),
        ("βij", "cross_transmission", setting.cross_transmission, "a month", "from R₀ with travel"),
        ("σ", "ONSET", seir.ONSET, "a month", "3 days latent"),
        ("γ", "RECOVERY", seir.RECOVERY, "a month", "5 days to recover"),
        ("ω", "immunity_loss_rate", setting.immunity_loss_rate, "a month", "6 months immune"),
        ("φ", "MORTALITY", seir.MORTALITY, "a month", "1.78% of cases die"),
        ("r", "DISCOUNT", seir.DISCOUNT, "a month", "1.5% a year"),
        ("w", "DISABILITY", seir.DISABILITY, "lives a month", "printed as 0.13"),
        ("qV", "vaccine_efficacy", setting.vaccine_efficacy, "share", "printed"),
        ("qD", "drug_efficacy", setting.drug_efficacy, "share", "printed"),
        ("cV", "PRICES[0]", seir.PRICES[0, 0], "dollars", "printed"),
        ("cD", "PRICES[1]", seir.PRICES[1, 0], "dollars", "printed"),
        ("cA", "workability_cost", setting.workability_cost, "dollars", "printed"),
        ("c", "LIFE_VALUE", seir.LIFE_VALUE, "dollars", "printed"),
    ]
    columns = ["symbol", "code", "value", "unit", "origin in the paper"]
    symbols = pd.DataFrame(rows, columns=columns).set_index("symbol")
    with chapter.exhibit("table_a1", symbols) as exhibit:
        exhibit.table(symbols, caption="The values in use; βij applies with travel, ω with waning.")
        exhibit.compare("rates", symbols["value"])
    start = pd.DataFrame(seir.burn_in(seir.PAPER_AGES), ["State 1", "State 2"], list("SEIRN"))
    with chapter.exhibit("table_a2", start) as exhibit:
        exhibit.compare("start", start)


def gains(chapter: Chapter, study: Study) -> None:
    """The paper's general statements."""
    gain = study._facts.gain.unstack()
    vaccine = gain.loc["vaccine"]
    cases = {key: found["optimal"].cases for key, found in study.solved.items()}
    pairs = product(KINDS, LEVELS, "PT")
    spared = np.array([cases[kind, n, f"{x}N"] - cases[kind, n, f"{x}C"] for kind, n, x in pairs])
    shown = gain.set_axis([f"{k}, {study._capacity((k, n, 'PC'))}" for k, n in gain.index])
    with chapter.exhibit("text_gains", gain.rename_axis(["intervention", "capacity"])) as exhibit:
        exhibit.table(shown.rename(columns=SCENARIOS), "z.3f", "The gain in cases, per cent.")
        exhibit.claim("departing from the rule prevents cases in all 24", (gain > 0).all(axis=None))
        words = f"the vaccine gain is largest with {SCENARIOS['PC']} and least supply"
        exhibit.claim(words, vaccine.stack().idxmax() == (5, "PC"))
        for name, line in vaccine.items():
            way, sign = ("falls", -1) if name.endswith("C") else ("rises", 1)
            words = f"{SCENARIOS[name]}: the vaccine gain {way} as capacity grows"
            exhibit.claim(words, (sign * np.diff(line) > 0).all())
        exhibit.claim("not travelling lowers cases in both States, always", (spared > 0).all())
        exhibit.claim("not travelling helps State 1 more", (spared[:, 0] > spared[:, 1]).all())


def us_cases(chapter: Chapter, study: Study) -> None:
    """The gains scaled up to the United States, as we infer it, and as the model counts them."""
    extra = {}
    for key, found in study.solved.items():
        scaled = -fewer(found["ad_hoc"], study.as_paper[key]["optimal"]) / 100
        extra[key] = [scaled, (found["ad_hoc"].infections - found["optimal"].infections).mean()]
    people = _US_PEOPLE * pd.DataFrame(extra, ["scaled", "counted"]).T
    ranges = people.groupby(lambda key: f"{key[0]} {key[1]}%", sort=False).agg(["min", "max"])
    ranges = ranges.round(-2).rename(columns={"min": "least", "max": "most"})
    with chapter.exhibit("text_us_cases", ranges) as exhibit:
        exhibit.compare("ranges", ranges["scaled"])
        exhibit.table(ranges["counted"], "z,.0f", "The model's extra infections, at the best plan.")
    most = ranges.loc["vaccine 10%"].xs("most", level=1) / 1e6
    note = f"""The paper does not say how it scales up. A scaling that we chose to fit gives up to
    {most.scaled:.2f} million, but the model's own extra infections are at most {most.counted:.2f}
    million."""
    # A guessed scaling could confirm the figures, but cannot convict them.
    fits = chapter.holds("text_us_cases", "vaccine 10%") or None
    chapter.conclude("us_cases", {"our inferred scaling gives both ends": fits}, note=note)


def conclude(chapter: Chapter, study: Study, costs: pd.DataFrame) -> None:
    """Judge the other claims, given each drug setting's cost by the rule and State 1 first."""
    holds, gain = chapter.holds, study._facts.gain
    figures = ("fig_a2", "fig_a3")
    favoured = {name: holds(name, "State 1 is favoured", "gets everything") for name in figures}
    least, most = gain.loc["drug", :, ["PC", "PN"]].agg(["min", "max"])
    note = f"That has {least:.3f}% to {most:.1f}% fewer cases than the rule of thumb."
    chapter.conclude("drug_to_less_infected", favoured, note=note)

    keys = {level: ("drug", level, "TC") for level in LEVELS}
    excess = {n: study.as_paper[k]["optimal"].cost / costs.optimal[k] - 1 for n, k in keys.items()}
    reverses = {f"State 2 first is the cheapest at {n}%": x < 1e-6 for n, x in excess.items()}
    note = f"""We reproduce that plan, but it is a local optimum. Depending on supply, it costs
    {min(excess.values()):.1%} to {max(excess.values()):.1%} more than serving the
    less infected State first."""
    chapter.conclude("waning_reverses_drug", reverses, note=note)

    stated = {"State 1 gets more than its share": (study._facts.lead["vaccine"] > 0).all()}
    stated |= {name: holds(name, "better off") for name in ("fig_7", "fig_a21", "fig_a22")}
    stated |= {f"fig_{n}": holds(f"fig_{n}", "more equal") for n in ("6", "a16", "a17", "a18")}
    chapter.conclude("vaccine_to_less_infected", stated)

    stated = {"the gains": holds("text_gains", "in all 24", "is largest")}
    stated |= {name: holds(name, "departure smaller") for name in ("fig_5", "fig_a15")}
    note = f"The gain is small: at most {gain['vaccine'].max():.2f}% of cases with vaccine."
    chapter.conclude("departing_pays", stated, note=note)

    stated = {name: holds(name, "wrong immunity") for name in ("fig_8", "fig_a23", "fig_a24")}
    chapter.conclude("travel_matters_more", stated)

    wins = (costs["State 1 first"] < costs["rule of thumb"]).sum()
    stated = {name: holds(name) for name in ("fig_a10", "fig_a11", "fig_a12")}
    note = f"""True of fixed schedules. Always treating the younger outbreak first needs no
    forecast, and beats the rule of thumb in {wins} of the {len(costs)} settings."""
    wider = {"no rule without a forecast always does better": wins < len(costs)}
    chapter.conclude("keep_drug_rule", stated, wider, note)
