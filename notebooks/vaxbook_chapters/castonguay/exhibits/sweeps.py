"""The sweeps of the workability cost and of efficacy: Figures A13, A14, A25 and A26."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from vaxbook_chapters.castonguay.control import outcomes, supplied
from vaxbook_chapters.castonguay.exhibits.drawing import sweep_panels
from vaxbook_chapters.castonguay.inputs import _saved_sweep, saved_sweep
from vaxbook_chapters.castonguay.study import _NODES, SCENARIOS, Study, _measure
from vaxbook_lib.errors import SolverError
from vaxbook_lib.inputs import sources
from vaxbook_lib.report import Chapter, say
from vaxbook_lib.report.exhibit import Exhibit

_SWEEPS = {
    "fig_a13": ("drug", "workability_cost"),
    "fig_a14": ("drug", "drug_efficacy"),
    "fig_a25": ("vaccine", "workability_cost"),
    "fig_a26": ("vaccine", "vaccine_efficacy"),
}
_COSTS, _EFFICACIES = [10.0**power for power in range(1, 10)], [0.55, 0.65, 0.75, 0.85, 0.95]


def _swept(study: Study, name: str, scenario: str, capacity: float = 0) -> pd.DataFrame:
    """A figure's curves in one scenario, at the middle capacity or the one given."""
    (kind, parameter), rows = _SWEEPS[name], {}
    usual = study.settings[kind, 10, scenario]
    # The authors' files for Figure A14 have evenly spaced times.
    nodes = np.linspace(0, 1, 92 if scenario == "PC" else 62) if name == "fig_a14" else _NODES
    for value in _COSTS if parameter == "workability_cost" else _EFFICACIES:
        changes: dict = {parameter: value}
        setting = replace(supplied(usual, kind, capacity) if capacity else usual, **changes)
        refine = 3 if kind == "vaccine" and value >= 1e8 else 1  # to resolve a tiny departure
        try:
            known = study.solved[kind, 10, scenario] if setting == usual else None
            rows[value] = _measure(setting, kind, known or outcomes(setting, refine), nodes)
        except SolverError as error:
            if isinstance(error.__cause__, TimeoutError):  # a slow machine must not change a result
                raise
            say(f"One solve at `{parameter}` = {value:g} cannot be trusted, and is left out.")
            rows[value] = {}
    return pd.DataFrame(rows, ["variance", "gain", "ratio"], dtype=float).T.rename_axis("value")


def _workability_claims(exhibit: Exhibit, kind: str, where: str, line: pd.DataFrame) -> None:
    kept = line.gain / line.gain[10.0]
    words = "under a tenth of the gain is left at ten times the value of a life"
    exhibit.claim(f"{where}: {words}", kept[1e8] < 0.1, round(kept[1e8], 2))
    exhibit.claim(f"{where}: at first workability costs less than doses", line.ratio[10.0] < 1)
    if kind == "drug":
        stable = (kept.loc[:1e5] - 1).abs().max() < 0.1
        exhibit.claim(f"{where}: the gain is stable, to a tenth, from 10 to 100,000", stable)
    else:
        falls = (np.diff(line.variance[[1e2, 1e4, 1e6, 1e8]]) < 0).all()
        exhibit.claim(f"{where}: the departure falls with each hundredfold rise", falls)


def _efficacy_claims(exhibit: Exhibit, kind: str, where: str, line: pd.DataFrame) -> None:
    rises = line.diff().iloc[1:] > 0
    exhibit.claim(f"{where}: the gain rises", rises.gain.all())
    if kind == "drug" and where.endswith("no travel"):
        peaks = line.variance.max() > line.variance.iloc[[0, -1]].max()
        exhibit.claim(f"{where}: the variance peaks inside the range", peaks)
        exhibit.claim(f"{where}: the ratio falls at the end", not rises.ratio.iloc[-1])
    else:
        steps = f"in {rises.variance.sum()} of 4 steps"
        exhibit.claim(f"{where}: the variance rises", rises.variance.all(), steps)


def _gaps(study: Study, name: str, scenario: str, ours: pd.DataFrame) -> pd.Series:
    """The largest distance from a saved curve, in per cent of its highest point."""
    theirs = _saved_sweep(*_SWEEPS[name], scenario)
    if (capacity := theirs.pop("capacity").iloc[0]) != 0.1:
        ours = _swept(study, name, scenario, capacity)
    return 100 * (ours - theirs).abs().max() / theirs.max()


def all_four(chapter: Chapter, study: Study) -> None:
    """Run, draw and check the sweeps, and compare them with the authors' where those are here."""
    on_source = chapter.inputs == "source" and not chapter.altered
    has_saved, gaps = on_source and sources.present("castonguay_sweeps"), {}
    swept = {name: {s: _swept(study, name, s) for s in SCENARIOS} for name in _SWEEPS}
    for name, (kind, parameter) in _SWEEPS.items():
        of_cost, lines, theirs = parameter == "workability_cost", swept[name], None
        frame = pd.concat(lines, names=["scenario"]).reset_index()
        label = "Workability cost, dollars" if of_cost else f"Efficacy of the {kind}"
        finding = "The plan falls back to the rule" if of_cost else "The gain rises with efficacy"
        caption = chapter.finding(f"{finding}.", f"The {kind} at the middle capacity.")
        if has_saved:
            theirs = pd.concat({s: _saved_sweep(kind, parameter, s) for s in SCENARIOS})
            caption += " Rings are the authors' saved values."
            for scenario, line in lines.items():
                where = f"{name[4:].upper()}, {SCENARIOS[scenario]}"
                gaps[where] = _gaps(study, name, scenario, line)
        with chapter.exhibit(name, frame) as exhibit:
            alt = f"Line charts of the variance, the gain and the cost ratio. {caption}"
            exhibit.figure(sweep_panels(frame, label, of_cost, theirs), caption, alt)
            test = _workability_claims if of_cost else _efficacy_claims
            for scenario, line in lines.items():
                test(exhibit, kind, SCENARIOS[scenario], line)
            for value, row in saved_sweep().iterrows() if on_source and name == "fig_a13" else []:
                where, ours = f"{SCENARIOS['TC']}, at {value:.0e}", lines["TC"].loc[value]
                exhibit.check(f"{where}: gain", row.gain, ours.gain, 0.01)
                exhibit.check(f"{where}: ratio", row.ratio, ours.ratio, relative=0.01)
    with chapter.exhibit("text_cost_ratio") as exhibit:
        for scenario, line in swept["fig_a26"].items():
            rises, shown = (np.diff(line.ratio) > 0).all(), map("{:.2f}".format, line.ratio)
            exhibit.claim(f"{SCENARIOS[scenario]}: the ratio rises", rises, ", ".join(shown))
    for name, measures in (("sweeps", ["gain", "ratio"]), ("variance", ["variance"])):
        with chapter.exhibit(f"text_saved_{name}") as exhibit:
            for where, measure in product(gaps, measures):
                exhibit.check(f"{where}: gap in the {measure}, %", 0, gaps[where][measure], 5)
