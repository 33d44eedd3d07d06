"""`vaxbook init`: editable copies of the chapters."""

import os
from collections.abc import Sequence
from pathlib import Path

import nbformat

from vaxbook_lib import parameters
from vaxbook_lib.paths import staging, write_whole
from vaxbook_site import notebook


def edition(chapter: str, student: bool) -> nbformat.NotebookNode:
    """A chapter with its stored outputs; for a student, without the solutions."""
    stored = parameters.chapter_source(chapter).with_suffix(".ipynb")
    copy = nbformat.read(stored, 4) if stored.exists() else notebook.read(chapter)
    has_starters = any("starter" in notebook.tags(cell) for cell in copy.cells)
    for index, cell in reversed(list(enumerate(copy.cells))):
        if student and "solution" in notebook.tags(cell):
            blank = [] if has_starters else [nbformat.v4.new_code_cell("# Your answer")]
            copy.cells[index : index + 1] = blank
    return notebook.tidy(copy)


def write_copies(
    folder: Path, student: bool = False, chapters: Sequence[str] = ()
) -> dict[Path, bool]:
    """Write the chapters and start page that `folder` lacks; return whether each was written."""
    from vaxbook_site.contents import chosen, start_page

    copies = {name: edition(name, student) for name in chosen(chapters)}
    texts = {f"{name}.ipynb": nbformat.writes(copy) + "\n" for name, copy in copies.items()}
    present = [n for n in chosen(()) if n in copies or (folder / f"{n}.ipynb").exists()]
    written = {}
    with staging(folder):  # refuses a folder that cannot be written
        for name, text in (texts | {"README.md": start_page(present)}).items():
            written[folder / name] = not os.path.lexists(folder / name)
            if written[folder / name]:
                write_whole(folder / name, text)
    return written
