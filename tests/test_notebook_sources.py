"""What every chapter's source and committed notebook must be like, checked without running them."""

import ast
import re

import nbformat
import papermill
import pytest

from vaxbook_lib import parameters
from vaxbook_lib.paths import ROOT
from vaxbook_site import notebook
from vaxbook_site.contents import pages
from vaxbook_site.copies import edition

pytestmark = pytest.mark.parametrize("chapter", parameters.chapters())


def committed(chapter):
    return nbformat.read(ROOT / "notebooks" / f"{chapter}.ipynb", 4)


def test_the_notebook_is_its_source(chapter):
    def essence(book):
        return [(cell.cell_type, cell.source, cell.metadata) for cell in book.cells]

    in_step = essence(committed(chapter)) == essence(notebook.read(chapter))
    assert in_step, f"{chapter}.ipynb is out of step with {chapter}.py; run `make notebooks`"


def test_the_notebook_was_executed_cleanly(chapter):
    cells = [cell for cell in committed(chapter).cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    outputs = [output for cell in cells for output in cell.outputs]
    assert not [out for out in outputs if out.output_type == "error" or out.get("name") == "stderr"]
    assert not re.search(r"/(home|root|tmp|Users|work)/\w+/\w+\.", str(outputs))
    if "inputs" in parameters.declared(chapter):
        assert "uses **source** inputs" in str(outputs)


def test_every_parameter_is_explained_bounded_and_known_to_papermill(chapter):
    declared = parameters.declared(chapter)
    assert (
        papermill.inspect_notebook(ROOT / "notebooks" / f"{chapter}.ipynb").keys()
        == declared.keys()
    )
    for parameter in declared.values():
        assert parameter.meaning and parameter.convert(parameter.default) == parameter.default
        assert parameter.bounds or not re.search("int|float", parameter.kind), parameter.name
        assert parameter.length or not parameter.is_list, parameter.name


def test_the_chapter_has_its_parts(chapter):
    cells = notebook.read(chapter).cells
    tags = [tag for cell in cells for tag in notebook.tags(cell)]
    assert tags.count("exercise") >= 4 and tags.count("solution") >= tags.count("exercise")
    assert {"Your scenario", "References"} <= {notebook.heading(cell) for cell in cells}
    assert f"notebooks/{chapter}" in pages()


def test_the_prose_reads_well_in_jupyterlab(chapter):
    for cell in notebook.read(chapter).cells:
        if cell.cell_type == "markdown":
            assert not re.search(r"```\{|:::|\{[a-z:]+\}`|\\label", cell.source)
            assert not re.search(r"(?<![\\$])\$\d[\d,.]* [a-z]+ [^$]*\$\d", cell.source), "prices"


def test_a_students_copy_holds_no_solution(chapter):
    solutions = [c.source for c in committed(chapter).cells if "solution" in notebook.tags(c)]
    cells = edition(chapter, student=True).cells
    places = [c for c in cells if c.source == "# Your answer" or "starter" in notebook.tags(c)]
    assert len(places) == len(solutions) and not set(solutions) & {cell.source for cell in cells}


def test_nothing_depends_on_a_solution(chapter):
    """Students' copies lack the solutions, so no later cell may use a name that one binds."""
    from_solutions = set()
    for cell in notebook.read(chapter).cells:
        if cell.cell_type == "code":
            bound, used = names(cell.source)
            if "solution" in notebook.tags(cell):
                from_solutions |= bound
            else:
                assert not (used - bound) & from_solutions
                from_solutions -= bound


def names(source):
    nodes = list(ast.walk(ast.parse(source)))
    variables = [node for node in nodes if isinstance(node, ast.Name)]
    bound = {node.id for node in variables if isinstance(node.ctx, ast.Store)}
    bound |= {node.name for node in nodes if isinstance(node, ast.FunctionDef | ast.alias)}
    return bound, {node.id for node in variables}
