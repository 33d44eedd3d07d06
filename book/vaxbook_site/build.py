"""`vaxbook build`: run every chapter, side by side, and render the site."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import as_completed
from pathlib import Path
from typing import Any

import nbformat

from vaxbook_lib import _outputs, parameters, scorecard
from vaxbook_lib.errors import RunError, UserError
from vaxbook_lib.paths import ROOT, staging, write_whole
from vaxbook_lib.running.workers import workers
from vaxbook_site import _reuse, notebook
from vaxbook_site.run import read_scorecard, refuse_foreign


def _size(chapter: str) -> int:
    stored = parameters.chapter_source(chapter).with_suffix(".ipynb")
    return stored.stat().st_size if stored.exists() else 0


def _execute(chapter: str, stage: Path) -> str:
    executed = notebook.execute(chapter, {}, stage / "results" / chapter)
    executed.metadata.vaxbook_seal = _seal(executed)
    write_whole(stage / "notebooks" / f"{chapter}.ipynb", nbformat.writes(executed) + "\n")
    return chapter


def _seal(book: Any) -> str:
    """A checksum of a notebook's text, by which even a fresh clone can tell if it was edited."""
    texts = ["".join(cell["source"]) for cell in book["cells"]]
    return hashlib.sha256(json.dumps(texts).encode()).hexdigest()[:16]


def _store(executed: Path, stored: Path) -> None:
    try:
        old = json.loads(stored.read_text(encoding="utf-8"))
        untouched = old["metadata"]["vaxbook_seal"] == _seal(old)
    except (OSError, ValueError, KeyError, TypeError):
        untouched = False
    if not untouched:
        _outputs.set_aside(stored)
    write_whole(stored, executed.read_bytes())


def render(notebooks: Path, site: Path) -> None:
    """Render the prose pages and a folder of executed notebooks into the new folder `site`."""
    # An empty folder each time: Sphinx skips unchanged pages, and their warnings with them.
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        shutil.copytree(ROOT / "book", work / "book")
        shutil.copytree(
            notebooks, work / "notebooks", ignore=shutil.ignore_patterns("*.py", "vaxbook_*")
        )
        for name in ("_config.yml", "_toc.yml"):
            shutil.copy(ROOT / name, work)
        launch = "from jupyter_book.cli.main import main; main()"
        sphinx = subprocess.run(
            [sys.executable, "-P", "-c", launch, "build", folder, "-W", "--keep-going", "-n", "-q"],
            env=os.environ | {"PYTHONIOENCODING": "utf-8"},
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
        if sphinx.returncode or not (work / "_build" / "html" / "index.html").exists():
            raise RunError(f"the site did not render cleanly:\n{sphinx.stderr}")
        shutil.move(work / "_build" / "html", site)


def _run_all(chapters: list[str], jobs: int, stage: Path) -> None:
    with workers(min(jobs, len(chapters) or 1)) as pool:
        runs = [pool.submit(_execute, chapter, stage) for chapter in chapters]
        for count, run in enumerate(as_completed(runs), start=1):
            print(f"{run.result()} is done ({count} of {len(runs)})", file=sys.stderr)


def build(out: Path, jobs: int, refresh: bool = False, reuse: bool = True) -> list[str]:
    """Build the book into `out`; return the ways in which its scorecards are not as expected.

    With `reuse`, and outside CI, a chapter is run only if something that it rests on has changed.
    """
    chapters = sorted(parameters.chapters(), key=_size, reverse=True)  # so as to finish together
    signs = {"html": "_static/vaxbook.css"} | {f"results/{c}": "scorecard.json" for c in chapters}
    for name, sign in signs.items():
        if not _outputs.is_recorded(out, out / name):
            refuse_foreign(out / name, sign)
    if refresh:
        _require_sources()
    keys = _reuse.keys(chapters)
    reuse = reuse and os.environ.get("CI", "").lower() in ("", "0", "false")
    with staging(out) as stage:
        reused = [c for c in chapters if reuse and _reuse.restore(c, keys[c], out, stage)]
        for chapter in reused:
            print(f"{chapter} is unchanged, so its last run is reused", file=sys.stderr)
        _run_all(left := [c for c in chapters if c not in reused], jobs, stage)
        steady = _reuse.keys(left).items() & keys.items()  # nobody edited these while they ran
        packed = {chapter: _reuse.pack(chapter, key, stage) for chapter, key in steady}
        print("Rendering the site", file=sys.stderr)
        render(stage / "notebooks", stage / "html")
        cards = [read_scorecard(stage / "results" / chapter) for chapter in chapters]
        if refresh:
            for executed in (stage / "notebooks").iterdir():
                _store(executed, ROOT / "notebooks" / executed.name)
        _outputs.place({stage / name: out / name for name in signs}, out)
    for chapter, content in packed.items():
        write_whole(_reuse.archive(out, chapter), content)
    return [surprise for card in cards for surprise in scorecard.surprises(card)]


def _require_sources() -> None:
    from vaxbook_lib.inputs import sources

    if not all(map(sources.present, sources.datasets())):
        raise UserError(
            "--refresh: the committed notebooks use source inputs; "
            "run `vaxbook data fetch` or set VAXBOOK_DATA"
        )
