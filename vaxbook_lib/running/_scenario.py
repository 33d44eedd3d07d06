"""A chapter's scenario, from its own cells, with no kernel, drawing or files."""

import os
import re
import threading
from collections.abc import Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from vaxbook_lib import parameters
from vaxbook_lib.text import read_text

if TYPE_CHECKING:
    import pandas as pd

_MAGIC = re.compile(r"(?m)^[%!].*")  # a command to Jupyter
_ONE_AT_A_TIME = threading.RLock()  # a Dask worker may have several threads; solvers are not safe


def scenario(chapter: str | os.PathLike[str], /, **values: Any) -> "pd.DataFrame":
    """Return the table that `vaxbook run` prints: a row for each policy, a column for each metric.

    `chapter` is a name, or the path of your own copy. A bad parameter raises `UserError`.
    """
    chapter = os.fspath(chapter)
    rows = _rows(chapter, parameters.check(chapter, values))
    table = rows.pivot(index="policy", columns="metric", values="value")
    return table.loc[rows["policy"].unique(), rows["metric"].unique()]


def _rows(chapter: str, values: Mapping[str, Any]) -> "pd.DataFrame":
    """Run the cells that the scenario needs; return what scenario.csv would hold."""
    from IPython.utils.capture import capture_output

    cells = _cells(read_text(parameters.chapter_source(chapter)), parameters._is_own(chapter))
    namespace: dict[str, Any] = {"__name__": "__main__"}
    with _ONE_AT_A_TIME, capture_output(stderr=False):
        folder = os.environ.pop("VAXBOOK_RESULTS", None)
        try:
            for is_parameters, code in cells:
                exec(code, namespace)
                if is_parameters:
                    namespace.update(values)
        finally:
            os.environ.update({"VAXBOOK_RESULTS": folder} if folder else {})
    return namespace["chapter"].results


@lru_cache(maxsize=16)
def _cells(text: str, edited: bool) -> list[tuple[bool, Any]]:
    """An `edited` notebook's scenario may depend on any visible cell."""
    import jupytext

    notebook = jupytext.reads(text, fmt="ipynb" if edited else "py:percent")
    cells = [({*c.metadata.get("tags", [])}, c) for c in notebook.cells if c.cell_type == "code"]
    last = max(index for index, (tags, _) in enumerate(cells) if "scenario" in tags)
    return [
        ("parameters" in tags, compile(_MAGIC.sub("", cell.source), "<chapter>", "exec"))
        for tags, cell in cells[: last + 1]
        if {"scenario", "parameters"} & tags
        or (edited and not {"remove-input", "injected-parameters"} & tags)
    ]
