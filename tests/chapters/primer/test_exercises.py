"""The stored notebook shows that each solution passes; here, that likely mistakes do not."""

from dataclasses import replace
from functools import cache

import pytest

from vaxbook_chapters.primer import exercises
from vaxbook_lib.paths import ROOT
from vaxbook_lib.running._scenario import _cells


@cache
def town():
    names = {}
    for _, code in _cells((ROOT / "notebooks/primer.py").read_text("utf-8"), edited=False):
        exec(code, names)
    return names["town"]


@pytest.mark.parametrize(
    ("check", "wrong"),
    [
        (exercises.check_doses, lambda: 0.37),
        (exercises.check_doses, lambda: 0.05),
        (exercises.check_split, lambda: [0.25, 0.1, 0]),
        (exercises.check_split, lambda: town().shares),
        (exercises.check_split, lambda: [0, 0, 0.35]),
        (exercises.check_day, lambda: 10),
        (exercises.check_day, lambda: 365),
        (exercises.check_other_town, lambda: town().with_reproduction_number(1.3)),
        (exercises.check_other_town, lambda: replace(town(), beta=town().beta / 4)),
    ],
)
def test_a_plausible_wrong_answer_gets_a_hint(check, wrong):
    assert check(town(), wrong()).text.startswith("**Not yet.**") and not check(town(), ...)
