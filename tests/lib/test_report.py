import base64
import io
import json

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from vaxbook_lib import scorecard
from vaxbook_lib.report import diagram, display, escape, explorer, figure, style, table
from vaxbook_lib.report.exhibit import Exhibit
from vaxbook_site import page

HOSTILE = '<img src=x onerror="alert(1)"> $a$ [b](c) {eq}`d`'
ENTRY = {
    "title": "Doses",
    "expect": "differs",
    "numbers": {"doses": {"columns": ["old"], "rows": {10: [100], 20: [200]}, "relative": 0.01}},
}


def test_a_diagram_is_shown_with_its_arrowheads_as_savefig_draws_it():
    fig = diagram({"Susceptible": (0, 0), "Infected": (1, 0)}, [("Susceptible", "Infected")])
    shown = io.BytesIO(base64.b64decode(display._picture(fig, "alt", "")[0]["image/png"]))
    fig.savefig(saved := io.BytesIO(), format="png", dpi=150)
    ours, theirs = (np.array(Image.open(each).convert("L"), dtype=int) for each in (shown, saved))
    assert np.abs(ours - theirs).max() < 40


def compared(*values, entry=ENTRY):
    exhibit = Exhibit("table_1", entry, applies=True)
    exhibit.compare("doses", pd.DataFrame({"old": values}, index=[10, 20]))
    return exhibit.summary()


@pytest.mark.parametrize(
    ("ours", "status"), [(101, "matches"), (101.1, "differs"), (float("nan"), "differs")]
)
def test_the_status_follows_from_the_tolerance(ours, status):
    assert compared(ours, 200)["status"] == status


def test_claims_agree_and_nothing_passes_unchecked():
    exhibit = Exhibit("fig_1", {"title": ""}, applies=True)
    with pytest.raises(ValueError, match="needs a check"):
        exhibit.summary()
    exhibit.claim("true", True)
    assert exhibit.summary()["status"] == "agrees"
    exhibit.claim("false", False)
    assert exhibit.summary()["status"] == "differs"
    exhibit = Exhibit("table_1", ENTRY, applies=True)
    exhibit.claim("true", True)
    with pytest.raises(ValueError, match="never compared"):
        exhibit.summary()
    with pytest.raises(KeyError, match="20"):
        exhibit.compare("doses", pd.DataFrame({"old": [100]}, index=[10]))


def test_a_known_difference_fails_when_either_side_moves(tmp_path, monkeypatch):
    def card(*values, **options):
        exhibits = [compared(*values, **options)]
        return {"chapter": "toy", "inputs": "embedded", "altered": False, "exhibits": exhibits}

    monkeypatch.setattr(scorecard, "PUBLISHED", tmp_path)
    (tmp_path / "toy.yml").write_text(json.dumps({"exhibits": {"table_1": ENTRY}}))
    assert "new difference" in scorecard.surprises(card(150, 200))[0]
    (tmp_path / "card.json").write_text(json.dumps(card(150, 200)))
    scorecard.pin(tmp_path / "card.json")
    assert not scorecard.surprises(card(150.01, 200))
    assert "moved" in scorecard.surprises(card(160, 200))[0]
    assert "expected differs" in scorecard.surprises(card(100, 200))[0]
    misprint = {"doses": ENTRY["numbers"]["doses"] | {"rows": {10: [99], 20: [200]}}}
    assert "moved" in scorecard.surprises(card(150, 200, entry=ENTRY | {"numbers": misprint}))[0]


def test_a_label_stays_text_in_pages(monkeypatch):
    shown = []
    monkeypatch.setattr(display, "display", lambda data, **_: shown.append(data["text/html"]))
    frame = pd.DataFrame({HOSTILE: [HOSTILE], "k": [1], "y": [2.0]}, index=[HOSTILE])
    table(frame, caption=HOSTILE)
    explorer(frame, "k", None, "y", HOSTILE, {1: HOSTILE})
    explorer(frame, HOSTILE, "k", "y", HOSTILE)
    shown.append(page._markdown(escape(HOSTILE)))
    for markup in shown:
        assert "&lt;img" in markup and "<img" not in markup and "<a" not in markup


def test_a_label_stays_text_in_a_spreadsheet():
    frame = pd.DataFrame({"=A1": ["@x", -1.5]}, index=pd.Index(["+1", "75+"], name="band"))
    assert display.csv_text(frame) == "band,'=A1\n'+1,'@x\n75+,-1.5\n"


def test_a_figure_needs_axis_labels():
    fig, ax = style.panels()
    ax.set(xlabel="Day")
    with pytest.raises(ValueError, match="y axis"):
        figure(fig, "caption", "alt")


def test_noise_gives_no_negative_zero():
    assert [display.format_value(-1e-12, spec) for spec in (".2f", "+.1%")] == ["0.00", "0.0%"]
