"""Time one piece of work in a process of its own, so that its peak memory is its own."""

import importlib
import os
import re
import resource
import statistics
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from subprocess import PIPE, STDOUT

import psutil

from vaxbook_lib.running.workers import workers

_BYTES_PER_UNIT = 1 if sys.platform == "darwin" else 1024  # of ru_maxrss
_REPEAT_FOR = 1.0  # seconds: quicker work is repeated within a run, and its median taken


@dataclass(frozen=True)
class Timing:
    seconds: float
    megabytes: float
    answer: float = 0


def _peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, ru_maxrss starts from that of the parent
        own = int(status.read_text().partition("VmHWM:")[2].split()[0])
    else:
        own = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    child = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss  # gekko solves in one
    return max(own, child) * _BYTES_PER_UNIT / 1e6


def _time(module: str, cases: str, index: int, side: str) -> Timing:
    work = getattr(getattr(importlib.import_module(module), cases)[index], side)()
    times: list[float] = []
    while sum(times) < _REPEAT_FOR:
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return Timing(statistics.median(times), _peak_megabytes(), float(answer))


def time_case(module: str, cases: str, index: int, side: str) -> Timing:
    """Time one side of one of a module's RACES or GROWTH, on one thread."""
    with workers(1) as pool:
        return pool.submit(_time, module, cases, index, side).result()


def _tree_megabytes(process: psutil.Popen) -> float:
    try:
        family = [process, *process.children(recursive=True)]
        return sum(member.memory_info().rss for member in family) / 1e6
    except psutil.Error:  # one of them has just ended
        return 0


def time_command(*words: str, code: int = 0, of: Path | None = None) -> dict[str, Timing]:
    """Time the `vaxbook` command: under "all", and under the name of each chapter it finishes.

    `of` is the folder of another version. Memory is the sum over processes, sampled twice a second.
    """
    samples: list[tuple[float, float]] = []
    ends: dict[str, float] = {}
    finished = threading.Event()
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        command = [sys.executable, "-P", "-m", "vaxbook_lib", *words]
        env = os.environ | {"CI": ""} | ({"PYTHONPATH": str(of)} if of else {})
        process = psutil.Popen(command, cwd=folder, env=env, stdout=PIPE, stderr=STDOUT, text=True)

        def watch() -> None:
            while not finished.wait(0.5 if samples else 0.05):
                samples.append((time.perf_counter(), _tree_megabytes(process)))

        threading.Thread(target=watch, daemon=True).start()
        log = []
        for line in process.stdout:
            log.append(line)
            if done := re.match(r"(\w+) is done", line):
                ends[done[1]] = time.perf_counter()
        if process.wait() != code:
            raise SystemExit("".join(log))
        finished.set()
        spans = dict(zip(ends, pairwise([start, *ends.values()]), strict=True))
        spans["all"] = (start, time.perf_counter())
    return {
        name: Timing(end - begin, max((mb for at, mb in samples if begin <= at <= end), default=0))
        for name, (begin, end) in spans.items()
    }
