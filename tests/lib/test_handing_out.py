"""A lecturer's copies: writing them, running an edited one, and exporting it."""

import json
import subprocess
import sys

import nbformat
import pandas as pd
import pytest
from markdown_it import MarkdownIt

from vaxbook_lib import parameters
from vaxbook_lib.errors import UserError
from vaxbook_lib.report.display import _forms, table_html
from vaxbook_site.copies import write_copies

OWN = """
price = 3  # dollars a dose [0, 10]
sites: int = 2
total = 2 * price  # a formula [of sorts, really]
"""


def edited(toy, name="week 1.ipynb"):
    """The toy chapter with a new default, parameters of its own and an untagged cell."""
    toy.run("init", "course")
    copy = nbformat.read(toy.home / "course/toy.ipynb", 4)
    [cell] = [cell for cell in copy.cells if "parameters" in cell.metadata.get("tags", [])]
    cell.source = cell.source.replace("doses: float = 50", "doses = 10,000") + OWN
    own = nbformat.v4.new_code_cell("%config Completer.greedy = True\nSLOPE = price * sites")
    copy.cells.insert(copy.cells.index(cell) + 2, own)
    nbformat.write(copy, toy.home / name)
    return name


def test_run_takes_an_edited_notebook_with_parameters_of_its_own(toy):
    name = edited(toy)
    before = (toy.home / name).read_bytes()
    assert "price = 3" in toy.run("params", name)
    assert "week 1.html" in toy.run("run", name, "-p", "price", "2.5")
    assert toy.rows("_run/results/week 1/scenario.csv")[0]["value"] == "50000.0"
    assert "out of range" in toy.run("run", name, "-p", "price", "11", code=2)
    assert "did you mean 'price'" in toy.run("run", name, "-p", "prise", "1", code=2)
    assert "not the output of a run" in toy.run("run", name, "--out", ".", code=2)
    assert (toy.home / name).read_bytes() == before


def test_sweep_takes_one_too_and_notices_an_edit(toy):
    name = edited(toy)
    sweep = ["sweep", name, "-g", "price", "1,4", "-p", "doses", "5", "--jobs", "1"]

    def cases():
        return [float(r["value"]) for r in toy.rows("_sweep/sweep.csv") if r["metric"] == "cases"]

    toy.run(*sweep)
    assert cases() == [10, 40]
    file = toy.home / name
    file.write_text(file.read_text("utf-8").replace("price * sites", "price + sites"), "utf-8")
    assert "0 reused" in toy.run(*sweep) and cases() == [15, 30]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (None, "cannot read"),
        ("", "not a Jupyter notebook"),
        ("[1]", "not a Jupyter notebook"),
        (json.dumps({"cells": [{"cell_type": "code"}]}), "not a Jupyter notebook"),
        (nbformat.writes(nbformat.v4.new_notebook()), "must be a copy from `vaxbook init`"),
    ],
)
def test_another_kind_of_file_is_refused_by_name(tmp_path, text, words):
    if text is not None:
        (tmp_path / "mine.ipynb").write_text(text)
    with pytest.raises(UserError, match=words):
        parameters.declared(str(tmp_path / "mine.ipynb"))


def test_init_writes_chosen_chapters_and_a_start_page_in_reading_order(tmp_path, monkeypatch):
    monkeypatch.setenv("VAXBOOK_REPOSITORY", "https://example.org/our/book")
    written = write_copies(tmp_path, student=True, chapters=["chen", "rao"])
    assert [file.name for file in written] == ["rao.ipynb", "chen.ipynb", "README.md"]
    start = (tmp_path / "README.md").read_text("utf-8")
    assert "1. [Rao: " in start and "2. [Chen: " in start and "ma.ipynb" not in start
    assert "git+https://example.org/our/book" in start
    (tmp_path / "README.md").write_text("mine")
    assert not write_copies(tmp_path, chapters=["ma"])[tmp_path / "README.md"]
    with pytest.raises(UserError, match="did you mean 'rao'"):
        write_copies(tmp_path / "other", chapters=["roa"])
    assert (tmp_path / "README.md").read_text() == "mine" and not (tmp_path / "other").exists()


def test_a_table_has_a_markdown_form_in_which_text_stays_text():
    cells = pd.DataFrame({"a | b": ["*x* &lt;i&gt;", "1<br><small>(2)</small>"]}, ["$r$", "s"])
    markdown = _forms(table_html(cells, "A caption."))["text/markdown"]
    page = MarkdownIt().enable("table").render(markdown)
    expected = [
        "<p>A caption.",
        "<th>a | b</th>",
        "<td>$r$</td>",
        "*x* &lt;i&gt;",
        "<td>1 (2)</td>",
    ]
    assert [part for part in expected if part not in page] == []


def test_the_command_gives_its_version():
    command = [sys.executable, "-m", "vaxbook_lib", "--version"]
    assert subprocess.check_output(command, text=True).startswith("vaxbook 0.")


@pytest.mark.parametrize(
    "typed",
    [r'"C:\temp\new.csv"', r'"C:\\temp\\new.csv"', r"C:\temp\new.csv", r"'C:\temp\new.csv'"],
)
def test_a_windows_path_in_a_parameter_file_keeps_its_backslashes(tmp_path, typed):
    (tmp_path / "mine.yml").write_text(f"contacts: {typed}  # pasted\n")
    assert parameters.read_file(tmp_path / "mine.yml") == {"contacts": r"C:\temp\new.csv"}
