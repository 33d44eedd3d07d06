"""What makes a chapter safe to rerun cell by cell, and a paper's chapter a lesson."""

import ast
import builtins
import re
import subprocess
import sys
from itertools import pairwise
from types import SimpleNamespace

import nbformat
import pytest

from vaxbook_lib import parameters, scorecard
from vaxbook_lib.paths import _CHAPTERS, ROOT
from vaxbook_lib.report._freshness import Watch, _step
from vaxbook_site import notebook
from vaxbook_site.notebook import tags

PAPERS = [name for name in parameters.chapters() if scorecard.published(name, "source")]
every_chapter = pytest.mark.parametrize("chapter", parameters.chapters())
every_paper = pytest.mark.parametrize("chapter", PAPERS)


def code(chapter):
    return [cell for cell in notebook.read(chapter).cells if cell.cell_type == "code"]


def steps(cell):
    return [_step(statement) for statement in ast.parse(cell.source).body]


def binds(cell):
    return set().union(*(step.binds for step in steps(cell)))


def needs(cell):
    """The names that a cell takes from other cells."""
    needed, bound = set(), set()
    for step in steps(cell):
        needed |= step.reads - bound
        bound |= step.binds
    return needed | set().union(*(step.on_call for step in steps(cell))) - bound


@every_chapter
def test_only_the_parameters_cell_sets_a_parameter(chapter):
    for cell in code(chapter):
        if "parameters" not in tags(cell):
            assert not binds(cell) & set(parameters.declared(chapter)), cell.source


@every_chapter
def test_the_scenario_cell_alone_follows_any_change_of_parameters(chapter):
    assert any("live=True" in cell.source for cell in code(chapter))
    values = dict.fromkeys(parameters.declared(chapter), "old")
    watch = Watch(values)
    watch.parameters = list(values)
    for cell in code(chapter):
        watch.start(cell.source)
        if "chapter.scenario(" in cell.source:
            scenario = cell.source
        watch.end(SimpleNamespace(success=True, execution_count=0))
    assert "chapter.check_parameters()" in scenario
    values.update(dict.fromkeys(values, "new"))
    watch.start(scenario)
    assert watch.complaint() == ""


@every_paper
def test_cells_are_short_and_use_nothing_that_is_hidden(chapter):
    hidden = set()
    for cell in code(chapter):
        assert "parameters" in tags(cell) or len(cell.source.splitlines()) <= 30, cell.source
        if "remove-input" in tags(cell):
            hidden |= binds(cell)
        else:
            assert not needs(cell) & hidden, cell.source
            hidden -= binds(cell)


@every_paper
def test_the_lesson_comes_first_and_then_the_replication(chapter):
    titles = [title for cell in notebook.read(chapter).cells if (title := notebook.heading(cell))]
    last = ["Exercises", "The full replication", "Scorecard", "References"]
    assert titles[-4:] == last and "Your scenario" in titles[:-4]


@every_chapter
def test_each_solution_passes_the_check_that_its_starter_does_not(chapter):
    cells = nbformat.read(ROOT / "notebooks" / f"{chapter}.ipynb", 4).cells
    said = {
        tag: [str(cell.outputs) for cell in cells if tag in tags(cell)]
        for tag in ("starter", "solution")
    }
    assert len(said["starter"]) == len(said["solution"]) >= 4
    assert all("Not attempted" in text or "**Not yet.**" in text for text in said["starter"])
    assert all("**Right.**" in text and "Not yet" not in text for text in said["solution"])


@every_chapter
def test_an_exercise_needs_no_other_exercise(chapter):
    cells = code(chapter)
    first = next(k for k, cell in enumerate(cells) if "starter" in tags(cell))
    known = set(dir(builtins)).union(*map(binds, cells[:first]))
    for before, cell in pairwise(cells[first - 1 :]):
        if {"starter", "solution"} & set(tags(cell)):
            own_starter = binds(before) if "solution" in tags(cell) else set()
            assert needs(cell) <= known | own_starter, cell.source


@every_paper
@pytest.mark.parametrize("inputs", ["source", "embedded"])
def test_each_claim_has_exhibits_and_each_difference_a_cause(chapter, inputs):
    exhibits, claims = scorecard.published(chapter, inputs), scorecard._claims(chapter, inputs)
    assert 4 <= len(claims) <= 7
    for claim in claims.values():
        assert claim["expect"] in scorecard.VERDICTS
        assert claim["exhibits"] and set(claim["exhibits"]) <= set(exhibits)
    for name, entry in exhibits.items():
        if entry["expect"] == "differs":
            assert entry.get("cause") in scorecard.CAUSES, name
            leading = exhibits[entry.get("same_as") or name]
            assert leading["expect"] == "differs" and not leading.get("same_as"), name
            assert not entry.get("changes") or claims[entry["changes"]]["expect"] != "holds", name


def test_imports_point_one_way():
    library = [
        file for file in (ROOT / "vaxbook_lib").rglob("*.py") if "_released" not in file.parts
    ]
    named = re.compile(rf"(?<!np\.)\b({'|'.join(PAPERS)}|primer|your_population)\b", re.IGNORECASE)
    assert not [file for file in library if named.search(file.read_text("utf-8"))]
    for file in _CHAPTERS.rglob("*.py"):
        own, text = file.relative_to(_CHAPTERS).parts[0], file.read_text("utf-8")
        assert set(re.findall(r"vaxbook_chapters\.(\w+)(?:\.| import )exhibits", text)) <= {own}
        assert not re.search(r"vaxbook_lib\.(papers|inputs\.own_files)", text), file


def test_the_install_hides_no_edit_behind_a_copy(tmp_path):
    code = "import vaxbook_chapters, vaxbook_site; print(vaxbook_chapters.__path__[0])"
    found = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert _CHAPTERS.samefile(found.strip())
