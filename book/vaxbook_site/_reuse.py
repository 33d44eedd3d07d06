"""Keep each chapter's run in the output folder, under a key of all that decided it."""

import ast
import hashlib
import importlib.metadata
import io
import json
import platform
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from vaxbook_lib import parameters
from vaxbook_lib._outputs import digest
from vaxbook_lib.inputs import sources
from vaxbook_lib.paths import _CHAPTERS, _PACKAGE, ROOT, _code_files
from vaxbook_site import launch


@cache
def _import_names(code: bytes) -> list[tuple[int, str]]:
    """Each dotted name that some code imports, after its number of leading dots."""
    with suppress(SyntaxError):  # the run will report it
        return [
            (getattr(node, "level", 0), f"{getattr(node, 'module', '') or ''}.{alias.name}")
            for node in ast.walk(ast.parse(code))
            if isinstance(node, ast.Import | ast.ImportFrom)
            for alias in node.names
        ]
    return []


def _imported(file: Path) -> Iterator[Path]:
    """The files of the chapters' packages that a file's import statements may load."""
    for dots, name in _import_names(file.read_bytes()):
        place = file.parents[dots - 1] if dots else _CHAPTERS.parent
        for part in name.strip(".").split("."):
            if (place := place / part).is_relative_to(_CHAPTERS):
                yield from filter(Path.is_file, [place.with_suffix(".py"), place / "__init__.py"])


def _own_files(chapter: str) -> set[Path]:
    """A chapter's source and package, what they import from other packages, and their data."""
    package = [f for f in (_CHAPTERS / chapter).rglob("*.*") if "__pycache__" not in f.parts]
    found = {parameters.chapter_source(chapter), *package}
    unread = [file for file in found if file.suffix == ".py"]
    while unread:
        unread += (more := set(_imported(unread.pop())) - found)
        found |= more
    data = ROOT / "data"
    for file in list(found):
        if file.stem == "inputs" and file.is_relative_to(_CHAPTERS):  # what reads the estimates
            found.update((data / "estimates").glob(f"{file.parent.name}[._]*"))
    found.update((data / "published").glob(f"{chapter}.*"))
    for name, dataset in sources.datasets().items():
        if chapter in dataset["chapters"]:
            found.add(data / "sources" / f"{name}.yml")
            found.update(sources.folder() / file for file in sources.files(name))
    return found


def keys(chapters: list[str]) -> dict[str, str]:
    """Name each chapter's run by its code, its data and the versions of all installed packages."""

    def digests(files: set[Path]) -> list[tuple[str, str]]:
        return sorted((file.name, digest(file)) for file in files if file.is_file())

    library = {file for file in _code_files() if file.is_relative_to(_PACKAGE)}
    library |= {Path(__file__).with_name(f"{name}.py") for name in ("build", "notebook", "launch")}
    versions = sorted({f"{d.name} {d.version}" for d in importlib.metadata.distributions()})
    shared = [digests(library), versions, platform.python_version(), launch.repository()]
    facts = {name: json.dumps([shared, digests(_own_files(name))]) for name in chapters}
    return {name: hashlib.sha256(text.encode()).hexdigest() for name, text in facts.items()}


def archive(out: Path, chapter: str) -> Path:
    """Where a chapter's last run is kept."""
    return out / ".vaxbook" / "runs" / f"{chapter}.zip"


def pack(chapter: str, key: str, stage: Path) -> bytes:
    """Pack a chapter's executed notebook and results."""
    files = [stage / "notebooks" / f"{chapter}.ipynb", *(stage / "results" / chapter).rglob("*")]
    with zipfile.ZipFile(packed := io.BytesIO(), "w", strict_timestamps=False) as kept:
        kept.comment = key.encode()
        for file in files:
            kept.write(file, file.relative_to(stage))
    return packed.getvalue()


def restore(chapter: str, key: str, out: Path, stage: Path) -> bool:
    """Unpack an earlier run into `stage`, if a whole one was kept under this key."""
    try:
        with zipfile.ZipFile(archive(out, chapter)) as kept:
            if kept.comment != key.encode() or kept.testzip():
                return False
            kept.extractall(stage)
    except (OSError, EOFError, zipfile.BadZipFile):
        return False
    return True
