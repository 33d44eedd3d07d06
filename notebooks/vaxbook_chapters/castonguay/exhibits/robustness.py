"""Plans made for one scenario and given in another: Figures 8, A10-A12, A23 and A24."""

from itertools import product

import numpy as np
import pandas as pd

from vaxbook_chapters.castonguay.exhibits.drawing import robustness_panels
from vaxbook_chapters.castonguay.model import Outcome
from vaxbook_chapters.castonguay.study import LEVELS, SCENARIOS, Study, _Key, fewer
from vaxbook_lib.report import Chapter
from vaxbook_lib.report.exhibit import Exhibit

_Replays = dict[tuple[_Key, str], Outcome]  # by the true setting and the scenario assumed
_MISTAKES = [["ad hoc", "travel wrong"], ["immunity wrong", "both wrong"]]
_FIGURES = {"fig_8": ("vaccine", 10), "fig_a23": ("vaccine", 5), "fig_a24": ("vaccine", 15)}
_FIGURES |= {"fig_a10": ("drug", 5), "fig_a11": ("drug", 10), "fig_a12": ("drug", 15)}
_READING = """ With no travel (left), it has more than any. Mistaking travel matters more than
mistaking immunity. With the drug, most mistaken plans lose to the rule (Figures A10-A12), so the
paper advises keeping the rule for the drug until more is known."""


def _mistakes(study: Study, replays: _Replays, kind: str, level: int) -> pd.DataFrame:
    """Per cent more cases and spending than the optimum that the paper shows."""
    rows = []
    for truth, assumed in product(SCENARIOS, repeat=2):
        _, rule, best = study.as_paper[kind, level, truth].values()
        end = rule if truth == assumed else replays[(kind, level, truth), assumed]
        mistake = _MISTAKES[truth[0] != assumed[0]][truth[1] != assumed[1]]
        spending = end.costs[1:].sum() / max(best.costs[1:].sum(), 1e-12)
        rows.append((truth, mistake, -fewer(end, best), 100 * (spending - 1)))
    return pd.DataFrame(rows, columns=["panel", "mistake", "cases", "spending"])


def _vaccine_claims(exhibit: Exhibit, wide: pd.DataFrame, beaten: int, level: int) -> None:
    cases, spending = wide["cases"], wide["spending"]
    for what, change in (("cases", cases.abs()), ("spending", spending.abs())):
        count = (change["immunity wrong"] < change["travel wrong"]).sum()
        words = f"in most scenarios, wrong immunity changes {what} less than wrong travel"
        exhibit.claim(words, count > 2, f"in {count} of 4")
    for truth, words in SCENARIOS.items():
        exhibit.claim(f"{words}: the rule spends less", spending.loc[truth, "ad hoc"] < 0)
        if truth.endswith("N"):
            extra = spending.loc[truth, "travel wrong"]
            exhibit.claim(f"{words}: assuming no travel raises spending", extra > 0, extra)
    words = f"with no travel, the rule is {'not ' if level == 15 else ''}always the worst"
    exhibit.claim(words, (beaten > 0) == (level == 15), f"{beaten} of 6 replays are worse")
    if level == 10:
        travel, both = cases.loc["TC", ["travel wrong", "both wrong"]]
        evidence = f"{both:.3f} for both, {travel:.3f} for travel alone"
        exhibit.claim("panel C: both mistakes add fewer cases than one", both < travel, evidence)


def wrong_plans(chapter: Chapter, study: Study, replays: _Replays, *names: str) -> None:
    """The mistaken plans against the rule of thumb, from the optima that the paper shows."""
    for name in names:
        kind, level = _FIGURES[name]
        frame = _mistakes(study, replays, kind, level)
        wide = frame.pivot(index="panel", columns="mistake")
        by_truth = wide["cases"].gt(wide["cases", "ad hoc"], axis=0).sum(axis=1)
        worse = by_truth.sum()
        caption = f"The rule of thumb has fewer cases than {worse} of the 12 mistaken {kind} plans."
        caption += chapter.finding(_READING) if name == "fig_8" else ""
        with chapter.exhibit(name, frame) as exhibit:
            alt = f"Scatter plots of the change in spending against that in cases. {caption}"
            exhibit.figure(robustness_panels(frame, shared=kind == "vaccine"), caption, alt)
            if kind == "vaccine":
                _vaccine_claims(exhibit, wide, by_truth[["PC", "TC"]].sum(), level)
            else:
                exhibit.claim("most mistaken plans lose to the rule", worse > 6, f"{worse} of 12")


def drug_supply(chapter: Chapter, study: Study, replays: _Replays) -> None:
    """Two sentences that compare Figures A10-A12."""
    frames = [_mistakes(study, replays, "drug", n).set_index(["mistake", "panel"]) for n in LEVELS]
    capacities = [study._capacity(("drug", level, "PC")) for level in LEVELS]
    cases = pd.concat([frame.cases for frame in frames], axis=1, keys=capacities).sort_index()
    with chapter.exhibit("text_drug_supply") as exhibit:
        for truth in ("PC", "TC"):
            losses = cases.loc["ad hoc", truth]
            words = f"{SCENARIOS[truth]}: the rule loses less as supply grows"
            exhibit.claim(words, (np.diff(losses) < 0).all(), ", ".join(f"{x:.2f}" for x in losses))
    with chapter.exhibit("text_drug_mistake") as exhibit:
        caption = "Per cent more cases from a mistake about travel, at each capacity."
        shown = cases.loc["travel wrong"].rename(SCENARIOS).rename_axis("truth")
        exhibit.table(shown, "z.2f", caption)
        for truth in ("PN", "TN"):
            words = f"{SCENARIOS[truth]}: assuming no travel loses more as supply grows"
            exhibit.claim(words, (np.diff(cases.loc["travel wrong", truth]) > 0).all())
