"""`vaxbook sweep`: a chapter's scenario over a grid of parameters, resumable point by point."""

import contextlib
import hashlib
import importlib.metadata
import itertools
import json
import math
import os
import pkgutil
from collections.abc import Collection, Iterator, Mapping, Sequence
from concurrent.futures import BrokenExecutor, as_completed
from functools import cache
from pathlib import Path
from typing import Any

from vaxbook_lib import _outputs, parameters
from vaxbook_lib.errors import RunError, UserError
from vaxbook_lib.inputs import sources
from vaxbook_lib.paths import ROOT, _code_files, staging, write_whole
from vaxbook_lib.running._scenario import _rows
from vaxbook_lib.running.workers import workers

MAX_POINTS = 10_000
_SOLVERS = ("numpy", "scipy", "pandas", "cvxpy", "highspy", "clarabel", "casadi", "gekko")
_WAIT_FOR_WORKERS = 20  # seconds

Values = dict[str, Any]
Outcome = list[list[Any]] | Exception  # rows of policy, metric and value, or why there are none


def make_grid(
    chapter: str, axes: Sequence[Sequence[str]], fixed: Collection[str]
) -> dict[str, list[Any]]:
    """Convert and check each `-g NAME V1,V2,...`."""
    grid: dict[str, list[Any]] = {}
    for name, text in axes:
        if name in grid or name in fixed:
            raise UserError(f"{name} is given twice; keep one -g or -p for it")
        items = parameters.split_values(name, text)
        values = [
            parameters.check(chapter, {name: item})[name] for item in _unwrap(chapter, name, items)
        ]
        if not values:
            raise UserError(f"-g {name}: give at least one value")
        grid[name] = list({repr(value): value for value in values}.values())
    if (size := math.prod(map(len, grid.values()))) > MAX_POINTS:
        raise UserError(f"the grid has {size:,} points; the limit is {MAX_POINTS:,}")
    return grid


def _unwrap(chapter: str, name: str, items: list[str]) -> list[str]:
    """`[1,2]` is one value of a list parameter, but two values of any other."""
    parameter = parameters.declared(chapter).get(name)
    if len(items) == 1 and items[0].startswith("[") and parameter and not parameter.is_list:
        return parameters.split_values(name, items[0].strip("[]"))
    return items


@cache
def _code_version(chapter: str) -> str:
    files = [*_code_files(), parameters.chapter_source(chapter), *(ROOT / "data").rglob("*.*")]
    digests = sorted(_outputs.digest(file) for file in files if file.is_file())
    return json.dumps([digests, [importlib.metadata.version(name) for name in _SOLVERS]])


def _files(chapter: str, values: Values) -> list[str]:
    """The names of the parameters that hold the path of a file."""
    known = parameters.declared(chapter)
    free_text = [name for name in values if known[name].kind == "str" and not known[name].choices]
    return [name for name in free_text if os.path.isfile(values[name])]


def fingerprint(chapter: str, values: Values) -> str:
    """Name a point by all that decides its result: parameters, the data's content and the code."""
    files = [Path(values[name]) for name in _files(chapter, values)]
    if values.get("inputs") == "source":
        needed = sources.needed_by(parameters._original(chapter))
        names = [file for name in needed for file in sources.files(name)]
        files += [sources.folder() / name for name in names]
    facts = [chapter, values, [_outputs.digest(file) for file in files], _code_version(chapter)]
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()[:32]


def evaluate(chapter: str, values: Values, key: str | None = None) -> Outcome:
    """Execute only the cells of a chapter that its scenario needs, in this process."""
    try:
        if key and fingerprint(chapter, values) != key:
            raise RunError("this worker's code, packages or data differ from the command's")
        return _rows(chapter, values).to_numpy().tolist()
    except UserError as error:
        return error
    except Exception as error:  # whatever it is, the other points go on
        return RunError(f"{type(error).__name__}: {error}")


def _locally(
    chapter: str, points: Mapping[str, Values], jobs: int
) -> Iterator[tuple[str, Outcome]]:
    left = dict(points)
    while left:
        try:
            with workers(min(jobs, len(left))) as pool:
                keys = {pool.submit(evaluate, chapter, left[key], key): key for key in left}
                for future in as_completed(keys) if jobs > 1 else keys:
                    outcome = future.result()
                    del left[keys[future]]
                    yield keys[future], outcome
        except BrokenExecutor:
            if jobs == 1:  # with one worker, the point that killed it is the first one left
                del left[culprit := next(iter(left))]
                yield culprit, RunError("the worker died, perhaps for lack of memory")
            jobs = 1


def _on_dask(
    chapter: str, points: Mapping[str, Values], address: str
) -> Iterator[tuple[str, Outcome]]:
    try:
        import distributed
    except ImportError:
        raise UserError(
            "--scheduler needs Dask: install vaxbook with its `cluster` extra"
        ) from None
    try:
        client = distributed.Client(address, timeout=10)
    except (OSError, ValueError):
        raise UserError(f"--scheduler: no Dask scheduler answers at {address}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_WAIT_FOR_WORKERS)
        except TimeoutError:
            raise UserError(
                f"--scheduler: the Dask scheduler at {address} has no workers"
            ) from None
        for who, ask in (("scheduler", client.run_on_scheduler), ("worker", client.run)):
            try:
                ask(pkgutil.resolve_name, "vaxbook_lib:__name__")
            except ImportError:
                raise UserError(f"--scheduler: a Dask {who} lacks vaxbook; install it") from None
        keys = {
            client.submit(evaluate, chapter, points[key], key, pure=False): key for key in points
        }
        for future in distributed.as_completed(keys):
            failure = future.exception()
            yield keys[future], RunError(str(failure)) if failure else future.result()


def _complete(chapter: str, given: Values) -> Values:
    """Spell out every parameter, so that a worker in another folder runs the same point."""
    known = parameters.declared(chapter).values()
    values = {each.name: each.default for each in known if each.default is not ...} | given
    if "inputs" in values:
        values["inputs"] = sources.choose(chapter, values["inputs"])
    paths = {name: os.path.abspath(values[name]) for name in _files(chapter, values)}
    return parameters.check(chapter, values | paths)


def _stored(file: Path) -> Outcome | None:
    try:
        return json.loads(file.read_text(encoding="utf-8"))["scenario"]
    except (OSError, ValueError, KeyError, TypeError):
        return None


def sweep(
    chapter: str,
    grid: Mapping[str, list[Any]],
    fixed: Values,
    out: Path,
    jobs: int,
    scheduler: str | None = None,
) -> list[str]:
    """Write sweep.csv and sweep.png in `out`; return a line for each point that failed."""
    from tqdm import tqdm

    from vaxbook_lib.report.sweeps import write_sweep

    settings = [dict(zip(grid, row, strict=True)) for row in itertools.product(*grid.values())]
    points = [_complete(chapter, fixed | setting) for setting in settings]
    keys = [fingerprint(chapter, point) for point in points]
    outcomes: dict[str, Any] = {key: _stored(out / "points" / f"{key}.json") for key in keys}
    left = {key: point for key, point in zip(keys, points, strict=True) if not outcomes[key]}
    print(*(f"{name}: {', '.join(map(str, values))}" for name, values in grid.items()), sep="\n")
    print(f"{len(outcomes)} points: {len(outcomes) - len(left)} reused, {len(left)} to run")
    with staging(out) as stage:
        runs: Any = (
            _on_dask(chapter, left, scheduler) if scheduler else _locally(chapter, left, jobs)
        )
        with contextlib.closing(runs):
            for key, outcome in tqdm(runs, total=len(left), unit="point", disable=not left):
                outcomes[key] = outcome
                if not isinstance(outcome, Exception):
                    record = {"chapter": chapter, "parameters": left[key], "scenario": outcome}
                    _outputs.set_aside(file := out / "points" / f"{key}.json")
                    write_whole(file, json.dumps(record))
        results = [(setting, outcomes[key]) for setting, key in zip(settings, keys, strict=True)]
        failed = [(setting, error) for setting, error in results if isinstance(error, Exception)]
        if len(failed) == len(results):  # nothing to show, so an earlier sweep.csv stays
            raise type(failed[0][1])(f"every point failed; the first: {failed[0][1]}")
        _outputs.place({file: out / file.name for file in write_sweep(results, stage)}, out)
    return [f"{setting}: {error}" for setting, error in failed]
