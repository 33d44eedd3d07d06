"""The figures of doses and infections over time, and of cumulative cases."""

from functools import cache
from itertools import product

import numpy as np
import pandas as pd

from vaxbook_chapters.castonguay.exhibits.drawing import cumulative_panels, path_panels
from vaxbook_chapters.castonguay.inputs import SavedPath, saved_paths
from vaxbook_chapters.castonguay.study import KINDS, LEVELS, SCENARIOS, Study, _Key, _scarce_until
from vaxbook_lib.numerics import Array
from vaxbook_lib.report import Chapter
from vaxbook_lib.report.exhibit import Exhibit

# Each figure's intervention, capacities and scenarios.
_PATHS = {
    "fig_2": ("drug", [10], "PC TC"),
    "fig_3": ("drug", [10], "TC TN"),
    "fig_5": ("vaccine", [10], "PC PN"),
    "fig_6": ("vaccine", LEVELS, "PN"),
    "fig_a1": ("drug", [10], "PC PN"),
    **{f"fig_a{2 + k}": ("drug", LEVELS, name) for k, name in enumerate(SCENARIOS)},
    "fig_a6": ("drug", [5], "PN TN"),
    "fig_a7": ("drug", [10], "PN TN"),
    "fig_a15": ("vaccine", [10], "TC TN"),
    **{f"fig_a{16 + k}": ("vaccine", LEVELS, name) for k, name in enumerate(["PC", "TC", "TN"])},
    "fig_a19": ("vaccine", [10], "PC TC"),
    "fig_a20": ("vaccine", [10], "PN TN"),
}
_FINDINGS = {
    "fig_2": "State 1 comes first in the best plans found, whether or not immunity lasts. ",
    "fig_5": """With no travel, State 2 gets more at first: its wave peaks sooner, so a dose there
    must come early. State 1 then takes most of the supply. That cuts its tail, though not its peak,
    and brings the two curves together. Travel levels them by itself, and damps the swings. """,
    "fig_6": "The more vaccine, the more State 2 gets at the start. ",
}
_RIVALS = [("drug", level, "TC") for level in LEVELS]  # where the paper shows a local optimum
_saved = cache(saved_paths)


def _claim(exhibit: Exhibit, study: Study, words: str, key: _Key, fact: str, sign: int = 1) -> None:
    """Test that a measurement is above zero or, with a sign of -1, that it is not."""
    value = study._facts.loc[key, fact]
    exhibit.claim(f"{study._label(key)}: {words}", (value > 0) == (sign > 0), ours=value)


def _falls(exhibit: Exhibit, study: Study, words: str, keys: list[_Key], fact: str) -> None:
    """Test that a measurement falls from each setting to the next."""
    values = study._facts.loc[keys, fact]
    evidence = ", ".join(f"{value:z.3g}" for value in values.round(3))
    exhibit.claim(words, (np.diff(values) < 0).all(), ours=evidence)


def _dose_gap(study: Study, key: _Key, policy: str, theirs: SavedPath) -> float:
    """The mean distance of our doses from saved ones while they are scarce, in % of capacity."""
    row, setting, found = KINDS.index(key[0]), study.settings[key], study.as_paper[key]
    when, ours = np.linspace(0, _scarce_until(setting, key[0], found), 401), found[policy]
    gaps = [
        np.interp(when, ours.times, own) - np.interp(when, theirs.times, other)
        for own, other in zip(ours.doses[:, row].T, theirs.doses.T, strict=True)
    ]
    return 100 * np.abs(gaps).mean() / setting.capacity[row, 0]


def _check_saved(exhibit: Exhibit, study: Study, keys: list[_Key], *policies: str) -> None:
    for key, policy in product(keys, policies):
        branch = " (State 2 first)" if policy == "optimal" and key in _RIVALS else ""
        where = f"{study._label(key)}, {policy.replace('_', ' ')}{branch}"
        theirs = _saved()[*key, policy]
        for i, ours in enumerate(study.as_paper[key][policy].cases):
            exhibit.check(f"cases in State {i + 1}: {where}", theirs.cases[i], ours, relative=0.001)
        if policy != "none":
            gap = _dose_gap(study, key, policy, theirs)
            exhibit.check(f"mean gap in doses, % of capacity: {where}", 0, gap, tolerance=2)


def _lines(panel: str, policy: str, months: Array, **values: Array) -> pd.DataFrame:
    """A long frame from arrays that have a row for each month and a column for each State."""
    labels = {"panel": panel, "policy": policy, "state": np.repeat([1, 2], len(months))}
    columns = {name: array.T.ravel() for name, array in values.items()}
    return pd.DataFrame(labels | {"month": np.tile(months, 2)} | columns)


def _panels(keys: list[_Key]) -> list[tuple[_Key, bool]]:
    """Each setting at the best plan found, and then as in the paper where that differs."""
    return [(key, False) for key in keys] + [(key, True) for key in keys if key in _RIVALS]


def _path_frame(study: Study, key: _Key, as_paper: bool, with_saved: bool) -> pd.DataFrame:
    row, found = KINDS.index(key[0]), (study.as_paper if as_paper else study.solved)[key]
    branch = "\nState 2 first" if as_paper else "\nbest found" if key in _RIVALS else ""
    panel, lines = f"{key[2]}, {study._capacity(key)}{branch}", []
    for policy in ("optimal", "ad_hoc"):
        path = found[policy]
        doses, infectious = 100 * path.doses[::2, row], 100 * path.infectious[::2]
        lines.append(_lines(panel, policy, path.times[::2], doses=doses, infectious=infectious))
    if with_saved and as_paper == (key in _RIVALS):
        theirs = _saved()[*key, "optimal"]
        doses, infectious = 100 * theirs.doses, 100 * theirs.infectious
        lines.append(_lines(panel, "saved", theirs.times, doses=doses, infectious=infectious))
    frame = pd.concat(lines)
    return frame[frame.month <= _scarce_until(study.settings[key], key[0], study.solved[key])]


def _drug_claims(exhibit: Exhibit, study: Study, keys: list[_Key]) -> None:
    for key in keys:
        if key[2] == "TC":
            _claim(exhibit, study, "State 2 is favoured at first", key, "opening", -1)
        else:
            _claim(exhibit, study, "State 1 is favoured", key, "lead")
        corner = key[1] < 15 or key[2].endswith("N")
        words = f"one State {'for a time' if corner else 'never'} gets everything"
        _claim(exhibit, study, words, key, "all to one", 1 if corner else -1)
    if len(keys) == len(LEVELS) and keys[0][2].endswith("C"):
        _falls(exhibit, study, "with more drug, the plan comes closer to the rule", keys, "lead")


def _vaccine_claims(exhibit: Exhibit, study: Study, keys: list[_Key]) -> None:
    name = keys[0][2]
    for key in keys:
        _claim(exhibit, study, "current infections become more equal", key, "gap now", -1)
    if len(keys) == len(LEVELS):
        _falls(exhibit, study, "with more vaccine, State 2 gets more at first", keys, "opening")
        if name.endswith("C"):
            _falls(exhibit, study, "with more vaccine, the departure is smaller", keys, "amplitude")
        else:
            _claim(exhibit, study, "State 1 is favoured", keys[0], "lead")
            for key in keys[1:]:
                _claim(exhibit, study, "State 2 is favoured at first", key, "opening", -1)
    elif keys[1][2] == name[0] + "N":
        _falls(exhibit, study, "travel makes the departure smaller", keys, "amplitude")
        _falls(exhibit, study, "travel makes it move to and fro less", keys, "swing")
    elif name == "PC":
        _falls(exhibit, study, "waning makes it move to and fro more", keys[::-1], "swing")
    else:
        _falls(exhibit, study, "waning makes the departure smaller", keys, "amplitude")


def over_time(chapter: Chapter, study: Study, *names: str) -> None:
    """Doses and prevalence. Where the paper shows another optimum, we draw both."""
    with_saved = chapter.inputs == "source" and not chapter.altered
    for name in names:
        kind, levels, scenarios = _PATHS[name]
        keys = list(product([kind], levels, scenarios.split()))
        frames = [_path_frame(study, key, as_paper, with_saved) for key, as_paper in _panels(keys)]
        ours = pd.concat(frames).query("policy != 'saved'").reset_index(drop=True)
        with chapter.exhibit(name, ours) as exhibit:
            for first in range(0, len(frames), 3):
                drawn = pd.concat(frames[first : first + 3])
                given = drawn[drawn.policy == "optimal"].groupby(["panel", "state"], sort=False)
                totals = given.doses.sum().to_numpy().reshape(-1, 2) + 1e-12
                shares = ", ".join(f"{one / (one + two):.0%}" for one, two in totals)
                caption = chapter.finding(_FINDINGS.get(name, ""))
                caption += f"State 1's share of the doses, from left to right: {shares}."
                alt = f"Line charts of doses and infections by month in two States. {caption}"
                exhibit.figure(path_panels(drawn), caption, alt)
            (_drug_claims if kind == "drug" else _vaccine_claims)(exhibit, study, keys)
            _check_saved(exhibit, study, keys if with_saved else [], "ad_hoc", "optimal")


def cumulative(chapter: Chapter, study: Study, kind: str, **levels: int) -> None:
    """Each State's running total of cases, against no doses, for each figure's capacity."""
    for name, level in levels.items():
        keys, lines = list(product([kind], [level], SCENARIOS)), []
        for (key, as_paper), policy in product(_panels(keys), ("optimal", "ad_hoc")):
            found = (study.as_paper if as_paper else study.solved)[key]
            months, untreated = found["none"].times[4::4], found["none"].totals[4::4, 0]
            change = found[policy].totals[4::4, 0] - untreated
            values = {"relative": 100 * change / untreated, "absolute": 1e6 * change}
            lines.append(_lines(key[2] + "\nState 2 first" * as_paper, policy, months, **values))
        frame, helped = pd.concat(lines, ignore_index=True), study._facts.loc[keys, "State 1"] < 0
        caption = f"For State 1, the best plan beats the rule in {helped.sum()} of 4 scenarios."
        with chapter.exhibit(name, frame) as exhibit:
            alt = f"Line charts of the change in each State's cumulative cases. {caption}"
            exhibit.figure(cumulative_panels(frame), caption, alt)
            for key in keys:
                winner, loser = ("State 2", "State 1") if key in _RIVALS else ("State 1", "State 2")
                _claim(exhibit, study, f"{winner} is better off", key, winner, -1)
                _claim(exhibit, study, f"{loser} is worse off", key, loser)
                if name == "fig_7":  # the only one of which the paper says this
                    _claim(exhibit, study, "cases prevented become less equal", key, "gap in cut")
            for both in (keys[:2], keys[2:]) if kind == "drug" else ():
                words = f"{SCENARIOS[both[1][2]]}: the drug does less than with no travel"
                _falls(exhibit, study, words, both, "prevented")
            if chapter.inputs == "source" and not chapter.altered:
                _check_saved(exhibit, study, keys, "none", "ad_hoc", "optimal")
