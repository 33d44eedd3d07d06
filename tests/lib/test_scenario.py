"""`vaxbook_lib.scenario`, the front door."""

import json
import os

import matplotlib.pyplot as plt
import pytest

import vaxbook_lib
from vaxbook_lib.errors import UserError
from vaxbook_site.copies import write_copies


def test_it_follows_its_parameters_and_shows_and_writes_nothing(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("VAXBOOK_RESULTS", str(tmp_path))
    figures = plt.get_fignums()
    table = vaxbook_lib.scenario("rao", efficacy="0.5")
    assert list(table.index) == ["none", "rule", "optimum"]
    assert f"{table.at['rule', 'deaths']:.3e}" == "2.165e-05"
    assert f"{vaxbook_lib.scenario('rao').at['rule', 'deaths']:.3e}" == "1.694e-05"
    assert not any(tmp_path.iterdir()) and os.environ["VAXBOOK_RESULTS"] == str(tmp_path)
    assert capsys.readouterr() == ("", "") and plt.get_fignums() == figures


@pytest.mark.parametrize(
    ("chapter", "values", "message"),
    [
        ("chan", {}, "did you mean 'chen'"),
        ("chen", {"daily_dose": 1}, "did you mean 'daily_doses'"),
        ("rao", {"supply": 4}, "out of range"),
        ("rao", {"immune": 0.9, "initial_infected": 0.1}, "nobody susceptible"),
        ("rao", {"inputs": "source"}, "vaxbook data fetch"),
        ("absent.ipynb", {}, "cannot read"),
    ],
)
def test_it_refuses_what_the_command_refuses(chapter, values, message, tmp_path, monkeypatch):
    monkeypatch.setenv("VAXBOOK_DATA", str(tmp_path))
    with pytest.raises(UserError, match=message):
        vaxbook_lib.scenario(chapter, **values)


def test_it_takes_your_own_copy_as_last_saved(tmp_path):
    write_copies(tmp_path, chapters=["primer"])
    copy = json.loads((file := tmp_path / "primer.ipynb").read_text("utf-8"))
    needed = {"scenario", "parameters"}
    copy["cells"] = [c for c in copy["cells"] if needed & {*c["metadata"].get("tags", [])}]
    file.write_text(text := json.dumps(copy))
    deaths = vaxbook_lib.scenario(file)["deaths"]
    assert deaths.equals(vaxbook_lib.scenario("primer")["deaths"])
    file.write_text(text.replace("[0.0001, 0.002, 0.03]", "[0.0002, 0.004, 0.06]"))
    assert list(vaxbook_lib.scenario(file)["deaths"]) == pytest.approx(list(2 * deaths))
