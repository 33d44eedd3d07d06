"""In a kernel, the real chapter's scenario follows its parameters cell."""

import sys

import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

from vaxbook_lib.errors import UserError
from vaxbook_lib.report import _freshness
from vaxbook_site import notebook


@pytest.fixture
def rules_deaths(tmp_path, monkeypatch):
    """Edit the parameters cell, rerun it and the scenario cell alone, and read the result."""
    monkeypatch.setattr(_freshness, "_watch", None)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.delenv("VAXBOOK_RESULTS", raising=False)
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # a shell replaces it
    shell = InteractiveShell.instance()
    imports, parameters, chapter, scenario = (
        cell.source
        for cell in notebook.read("rao").cells
        if {"scenario", "parameters"} & set(notebook.tags(cell))
    )

    def run(*cells):
        for cell in cells:
            with capture_output():
                shell.run_cell(cell, store_history=True).raise_error()

    def rerun(old, new):
        assert old in parameters
        run(parameters.replace(old, new), scenario)
        results = shell.user_ns["chapter"].results.set_index(["policy", "metric"])
        return f"{results.at[('rule', 'deaths'), 'value']:.3e}"

    run(imports, parameters, chapter, scenario)
    yield rerun
    InteractiveShell.clear_instance()


def test_the_scenario_follows_a_change_and_its_undoing(rules_deaths):
    assert rules_deaths("efficacy: float = 0.9", "efficacy: float = 0.5") == "2.165e-05"
    assert rules_deaths("", "") == "1.694e-05"


def test_a_supply_in_per_cent_is_refused(rules_deaths):
    with pytest.raises(UserError, match="supply: 4 is out of range"):
        rules_deaths("supply: float = 0.04", "supply: float = 4")
