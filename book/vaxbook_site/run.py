"""`vaxbook run`: one chapter, as a notebook, a page and result files."""

import csv
import importlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from vaxbook_lib import _outputs, parameters, scorecard
from vaxbook_lib.errors import UserError
from vaxbook_lib.paths import staging, write_whole
from vaxbook_lib.running.workers import workers


def _call(module: str, function: str, *arguments: Any) -> Any:
    """Call a function by its name, so that only the worker imports its module."""
    return getattr(importlib.import_module(f"vaxbook_site.{module}"), function)(*arguments)


def _produce(chapter: str, values: Mapping[str, Any], quick: bool, stage: Path) -> None:
    results = stage / "results"
    in_shell = quick and not parameters._is_own(chapter)  # a user's cells may need a real kernel
    with workers(1) as pool:
        if in_shell:
            job = pool.submit(_call, "_shell", "start", str(results))
        else:
            job = pool.submit(_call, "notebook", "execute", chapter, values, results, quick)
        import nbformat  # while the worker starts

        from vaxbook_site import notebook, page

        def ask(*call: str) -> Any:
            job.result()
            return pool.submit(_call, "_shell", *call).result()

        executed = notebook._execute_quickly(chapter, values, ask) if in_shell else job.result()
    executed.metadata.vaxbook_run = {"quick": quick}
    write_whole(stage / "chapter.ipynb", nbformat.writes(executed) + "\n")
    write_whole(stage / "chapter.html", page.render(executed))


def run(chapter: str, values: Mapping[str, Any], out: Path, quick: bool = False) -> list[str]:
    """Run a chapter into `out`; return the ways in which its scorecard is not as expected."""
    name = Path(chapter).stem
    target, results = out / f"{name}.ipynb", out / "results" / name
    if target.is_file() and b'"vaxbook_run"' not in target.read_bytes():
        raise UserError(f"{target} is not the output of a run; choose another folder with --out")
    if not _outputs.is_recorded(out, results):
        refuse_foreign(results, "scorecard.json")
    with staging(out) as stage:
        _produce(chapter, values, quick, stage)
        moves = {"chapter.ipynb": target, "chapter.html": out / f"{name}.html"}
        moves["results"] = results
        _outputs.place({stage / file: place for file, place in moves.items()}, out)
    return (
        [] if quick or parameters._is_own(chapter) else scorecard.surprises(read_scorecard(results))
    )


def refuse_foreign(folder: Path, sign: str) -> None:
    """Refuse to replace a folder that lacks the file by which we know our own output."""
    if folder.is_dir() and any(folder.iterdir()) and not (folder / sign).exists():
        raise UserError(f"{folder} holds other files; move it, or choose another folder with --out")


def read_scorecard(results: Path) -> scorecard.Card:
    """Read the scorecard in a chapter's folder of results."""
    return json.loads((results / "scorecard.json").read_text(encoding="utf-8"))


def findings(results: Path, name: str = "inputs.csv") -> list[str]:
    """The rows of a result file of words, such as what was read from the user's files, if any."""
    if not (results / name).exists():
        return []
    with (results / name).open(encoding="utf-8", newline="") as file:
        return [": ".join(row) for row in csv.reader(file)][1:]


def scenario_text(results: Path) -> str:
    """Lay out scenario.csv for a terminal, a policy to a line."""
    with (results / "scenario.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    lines = {"policy": list(dict.fromkeys(row["metric"] for row in rows))}
    for row in rows:
        value = float(row["value"])
        lines.setdefault(row["policy"], []).append(f"{value:z{',.0f' if value >= 1000 else '.5g'}}")
    width = max(map(len, lines))
    return "\n".join(
        f"{name:{width}}" + "".join(f"{cell:>14}" for cell in cells)
        for name, cells in lines.items()
    )
