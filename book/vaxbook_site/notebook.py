"""Turn a chapter's source into a notebook, and execute it."""

import hashlib
import logging
import os
import re
import sys
from collections.abc import Callable, Mapping
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jupytext
import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from vaxbook_lib import parameters
from vaxbook_lib.errors import RunError, UserError
from vaxbook_lib.text import read_text
from vaxbook_site import launch

_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
_REPLICATION = "The full replication"
_COLLAPSED = "jp-MarkdownHeadingCollapsed"


def tags(cell: NotebookNode) -> list[str]:
    """The tags of a cell."""
    return cell.metadata.get("tags", [])


def heading(cell: NotebookNode) -> str | None:
    """The title of the section that a cell starts, if it starts one."""
    found = re.search(r"(?m)^## (.*)", cell.source) if cell.cell_type == "markdown" else None
    return found[1] if found else None


def read(chapter: str, quick: bool = False) -> NotebookNode:
    """Make a chapter's notebook, unexecuted; if `quick`, only as far as its scenario section."""
    text = read_text(parameters.chapter_source(chapter))
    if parameters._is_own(chapter):
        notebook = nbformat.reads(text, 4)
        notebook.cells = [
            cell for cell in notebook.cells if "injected-parameters" not in tags(cell)
        ]
    else:
        notebook = jupytext.reads(text, fmt="py:percent")
        first = [cell.cell_type for cell in notebook.cells].index("code")
        notebook.cells.insert(first, launch._install_cell())
        for cell in notebook.cells:
            _fold(cell)
    if quick:
        cells = notebook.cells
        last = max(index for index, cell in enumerate(cells) if "scenario" in tags(cell))
        end = next((index for index in range(last, len(cells)) if heading(cells[index])), None)
        notebook.cells = [cell for cell in cells[:end] if not _is_verdict(cell)]
    return tidy(notebook)


def _is_verdict(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and bool(re.search(r"(?m)^(verdict|answer)\(\)", cell.source))


def _name_fold(cell: NotebookNode, name: str) -> None:
    cell.metadata.mystnb = {"code_prompt_show": f"Show {name}", "code_prompt_hide": f"Hide {name}"}


def _fold(cell: NotebookNode) -> None:
    """Translate the sources' tags into what Jupyter Book, JupyterLab and nbval act on."""
    if heading(cell) == _REPLICATION:
        cell.metadata[_COLLAPSED] = True
    title = cell.metadata.pop("title", "more figures")
    for tag, name in (("solution", "the solution"), ("appendix", title)):
        if tag in tags(cell):
            cell.metadata.tags.append("hide-cell" if tag == "solution" else "hide-output")
            _name_fold(cell, name)
    if {"hide-input", "scenario"} <= set(tags(cell)) and re.match(r"(from|import) ", cell.source):
        _name_fold(cell, "the imports")
    if "appendix" in tags(cell) and "remove-input" not in tags(cell):
        cell.metadata.tags = [*(tag for tag in tags(cell) if tag != "hide-input"), "remove-input"]
    if {"remove-input", "hide-input", "hide-cell"} & set(tags(cell)):
        cell.metadata.jupyter = {"source_hidden": True, "outputs_hidden": "solution" in tags(cell)}
    if _is_verdict(cell):  # rewritten by later cells, whose results are checked
        cell.metadata.tags.append("nbval-ignore-output")


def tidy(notebook: NotebookNode) -> NotebookNode:
    """Drop timings and local paths and fix the cell ids, so that equal runs give equal files."""
    notebook.metadata = nbformat.from_dict(
        {"kernelspec": _KERNEL, "language_info": {"name": "python", "pygments_lexer": "ipython3"}}
    )
    notebook.nbformat_minor = 5
    launch._fill_address(notebook)
    seen = []
    for cell in notebook.cells:
        kept = {key: cell.metadata.get(key) for key in ("tags", "mystnb", "jupyter", _COLLAPSED)}
        cell.metadata = {key: value for key, value in kept.items() if value}
        digest = hashlib.sha256(cell.source.encode("utf-8", "replace")).hexdigest()[:8]
        seen.append(digest)
        cell.id = f"{digest}-{seen.count(digest)}"
    return notebook


@dataclass
class _Progress:
    """Says how far a run has come, and where it failed."""

    chapter: str
    cells: int
    section: str = "the introduction"

    def show(self, cell: NotebookNode, cell_index: int) -> None:
        if title := heading(cell):
            self.section = title
            print(f"{self.chapter} {cell_index / self.cells:4.0%}  {title}", file=sys.stderr)

    def failure(self, kind: str, message: str, trace: str) -> Exception:
        if kind == UserError.__name__:
            return UserError(message)
        cause = message if kind == "SolverError" else "\n" + re.sub(r"\x1b\[[0-9;]*m", "", trace)
        return RunError(f"{self.chapter} failed in '{self.section}': {cause}")

    def stop(self, cause: object) -> RunError:
        return RunError(f"{self.chapter} stopped in '{self.section}': {cause}")


def execute(
    chapter: str, values: Mapping[str, Any], results: Path, quick: bool = False
) -> NotebookNode:
    """Run a chapter with papermill in this Python, with its result files going to `results`.

    This sets the process's environment, so call it in a worker.
    """
    import papermill
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import AsyncKernelManager

    class ThisPython(AsyncKernelManager):
        """Overlooks installed kernels, one of which may be another environment's `python3`."""

        def __init__(self, **options: Any) -> None:
            super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)
            if self.has_trait("transport_encryption"):
                self.transport_encryption = "auto"

    notebook = read(chapter, quick)
    progress = _Progress(Path(chapter).stem, len(notebook.cells))
    os.environ["VAXBOOK_RESULTS"] = str(results)
    os.environ["PYTHONSAFEPATH"] = "1"  # a user's random.py must not shadow the library's imports
    os.environ["PYDEVD_DISABLE_FILE_VALIDATION"] = "1"  # or an old ipykernel warns as it starts
    os.environ.pop("MPLBACKEND", None)
    logging.disable(logging.WARNING)
    try:
        executed = papermill.execute_notebook(
            notebook,
            None,
            parameters=dict(values),
            progress_bar=False,
            start_timeout=300,
            kernel_manager_class=ThisPython,
            on_cell_start=progress.show,
            extra_arguments=["--log-level=CRITICAL"],  # it may log its shutdown as an error
        )
    except papermill.PapermillExecutionError as error:
        raise progress.failure(error.ename, error.evalue, "\n".join(error.traceback)) from None
    except RuntimeError as error:
        raise progress.stop(error) from None
    return tidy(executed)


def _execute_quickly(
    chapter: str, values: Mapping[str, Any], ask: Callable[..., Any]
) -> NotebookNode:
    """Run a chapter as far as its scenario, in the shell whose functions `ask` calls by name."""
    notebook = read(chapter, quick=True)
    if values:  # as papermill would
        lines = "".join(f"{name} = {value!r}\n" for name, value in values.items())
        given = new_code_cell(f"# Parameters\n{lines}", metadata={"tags": ["injected-parameters"]})
        place = ["parameters" in tags(cell) for cell in notebook.cells].index(True)
        notebook.cells.insert(place + 1, given)
    progress = _Progress(chapter, len(notebook.cells))
    try:
        for index, cell in enumerate(notebook.cells):
            progress.show(cell, index)
            if cell.cell_type == "code" and (failure := ask("run", cell.source)):
                raise progress.failure(*failure)
        outputs = ask("outputs")
    except BrokenExecutor:
        raise progress.stop("the worker died, perhaps for lack of memory") from None
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    for count, (cell, shown) in enumerate(zip(code, outputs, strict=True), start=1):
        cell.update(execution_count=count, outputs=nbformat.from_dict(shown))
    return tidy(notebook)
