"""The install cell, and the links and downloads that depend on the repository's address."""

import importlib.util
import subprocess

import nbformat
import pandas as pd
import pytest

from vaxbook_lib import parameters
from vaxbook_site import launch, notebook, page
from vaxbook_site.copies import edition

ADDRESS = "https://example.org/our/book"
GITHUB = "https://github.com/OWNER/NAME"


@pytest.fixture(autouse=True)
def settings(monkeypatch):
    chosen = {}
    monkeypatch.setattr(launch, "_settings", lambda: chosen)
    monkeypatch.delenv("VAXBOOK_REPOSITORY", raising=False)
    monkeypatch.delenv("VAXBOOK_COLAB_BRANCH", raising=False)
    return chosen


def first_code(book):
    return next(cell for cell in book.cells if cell.cell_type == "code")


@pytest.fixture
def install(monkeypatch):
    """Run the primer's install cell against a pretended pip; return the commands that it gave."""

    def run(present, code=0):
        source, commands = first_code(notebook.read("primer")).source, []

        def pip(command, **options):
            commands.append(command)
            return subprocess.CompletedProcess(command, code, "", "pip's reason")

        with monkeypatch.context() as patch:
            patch.setattr(subprocess, "run", pip)
            patch.setattr(importlib.util, "find_spec", lambda name: present or commands)
            exec(source, {})
        return commands

    return run


@pytest.mark.parametrize("chapter", parameters.chapters())
def test_the_title_comes_first_and_the_install_cell_before_other_code(chapter):
    book = notebook.read(chapter)
    assert book.cells[0].source.startswith("# ") and book.cells[0].cell_type == "markdown"
    assert "install" in notebook.tags(first_code(book))
    assert "_install" not in page.render(book)


def test_nothing_happens_where_vaxbook_is_present(install, settings, capsys):
    settings["url"] = ADDRESS
    assert install(present=True) == [] and capsys.readouterr() == ("", "")


def test_pip_is_told_to_keep_what_the_kernel_has(install, settings):
    settings["url"] = ADDRESS
    (command,) = install(present=False)
    assert {f"vaxbook @ git+{ADDRESS}", f"pandas=={pd.__version__}"} < set(command)
    assert {"numpy", "ipykernel", "jupyter-client"} < {word.split("==")[0] for word in command}
    with pytest.raises(ModuleNotFoundError, match=r"pip's reason\nvaxbook was not installed"):
        install(present=False, code=1)


def test_without_an_address_the_cell_says_how(install):
    with pytest.raises(ModuleNotFoundError, match=f'%pip install "SOURCE" .*=={pd.__version__}'):
        install(present=False)


def test_a_copy_learns_the_address_and_keeps_it(settings, monkeypatch, tmp_path):
    source = tmp_path / "primer.py"
    nbformat.write(notebook.read("primer"), source.with_suffix(".ipynb"))
    settings["url"] = f"{ADDRESS}/"
    with monkeypatch.context() as patch:
        patch.setattr(parameters, "chapter_source", lambda name: source)
        nbformat.write(edition("primer", student=True), tmp_path / "mine.ipynb")
    settings["url"] = GITHUB
    cells = notebook.read(str(tmp_path / "mine.ipynb")).cells
    (cell,) = (cell for cell in cells if "install" in notebook.tags(cell))
    assert cell.source.endswith(f"_install(address='{ADDRESS}')")


@pytest.mark.parametrize("address", ["", "file:///book", "ssh://git@example.org/book"])
def test_there_is_no_link_to_what_a_service_cannot_reach(settings, address):
    settings["url"] = address
    assert launch._links("notebooks/rao.ipynb") == {}


def test_colab_needs_github_and_opens_the_copies_that_hold_the_address(settings, monkeypatch):
    settings.update(url=ADDRESS, branch="stable")
    assert launch._links("a.ipynb") == {
        "Binder": "https://mybinder.org/v2/git/https%3A%2F%2Fexample.org%2Four%2Fbook/stable"
        "?urlpath=lab/tree/a.ipynb"
    }
    monkeypatch.setenv("VAXBOOK_REPOSITORY", f"{GITHUB}.git")
    monkeypatch.setenv("VAXBOOK_COLAB_BRANCH", "copies")
    assert launch._links("a.ipynb") == {
        "Colab": "https://colab.research.google.com/github/OWNER/NAME/blob/copies/a.ipynb",
        "Binder": "https://mybinder.org/v2/gh/OWNER/NAME/stable?urlpath=lab/tree/a.ipynb",
    }
