"""Run every benchmark and write book/speed.md."""

import importlib
import math
import platform
import re
import shlex
import statistics
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import psutil

from benchmarks.measure import Timing, time_case, time_command
from released.unpack import RELEASE, unpack
from vaxbook_lib.inputs import sources
from vaxbook_lib.paths import ROOT, write_whole
from vaxbook_lib.running.workers import cores
from vaxbook_site.contents import chapters_in_order

PAPERS = ("rao", "chen", "ma", "castonguay", "bertsimas")
RUNS = 3
# Seconds and megabytes for a whole chapter.
CHAPTER_AIMS = {
    "primer": (15,),
    "rao": (45, 1000),
    "chen": (45, 1000),
    "ma": (120, 1500),
    "castonguay": (100, 1500),
    "bertsimas": (150, 2000),
    "compare": (60,),
    "your_population": (30,),
}
# Seconds, and the exit code.
COMMAND_AIMS = {
    "run your_population --quick -p country Kenya": (15, 0),
    "run your_population --quick -p country Kenya -p reproduction_range 1.1,2": (45, 0),
    "--help": (1, 0),
    "run chen -p dayz 1": (1, 2),
}

Runs = Sequence[Timing]


def cases(kind: str) -> Iterator[tuple[tuple[str, str, int], Any]]:
    """Each case of a kind, with the address by which a worker finds it."""
    for module in (f"benchmarks.{paper}" for paper in (*PAPERS, "compare")):
        for index, case in enumerate(getattr(importlib.import_module(module), kind, [])):
            print(f"Timing {case.work}", file=sys.stderr)
            yield (module, kind, index), case


def table(header: str, rows: Iterable[Iterable[str]]) -> str:
    """A Markdown table; `header` has its column names parted by bars."""
    lines = [header.split("|"), ["---"] * len(header.split("|")), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def spread(values: list[float], unit: str) -> str:
    """The median of some runs, with their range."""
    middle = statistics.median(values)
    digits = max(2 - math.floor(math.log10(middle)), 0)
    ends = f" ({min(values):,.{digits}f}-{max(values):,.{digits}f})" if len(values) > 1 else ""
    return f"{middle:,.{digits}f}{unit}{ends}"


def cost(runs: Runs, share: float = 1) -> str:
    """Time and peak memory, with the time scaled up if only a share of the work was timed."""
    seconds = spread([run.seconds / share for run in runs], " s")
    return f"{seconds}, {max(run.megabytes for run in runs):,.0f} MB"


def in_turn(*sides: Callable[[], Timing]) -> list[Runs]:
    """Time each side several times, taking turns so that all meet the same machine."""
    return list(zip(*([side() for side in sides] for _ in range(RUNS)), strict=True))


def verdict(met: bool) -> str:
    """Whether an aim is met, with a miss in bold."""
    return "met" if met else "**missed**"


def ratio(slow: Runs, fast: Runs, aim: float = 0, share: float = 1) -> str:
    """How many times as long the slow side takes, turn by turn, and whether that meets an aim."""
    ratios = [a.seconds / share / b.seconds for a, b in zip(slow, fast, strict=True)]
    judged = f"; aim {aim:,g}×, {verdict(statistics.median(ratios) >= aim)}" if aim else ""
    return spread(ratios, "×") + judged


def within(runs: Runs, seconds: float, megabytes: float | None = None) -> str:
    """Whether the median time and the peak memory are within their aims."""
    met = statistics.median(run.seconds for run in runs) < seconds
    met &= max(run.megabytes for run in runs) < (megabytes or math.inf)
    return f"{seconds:g} s{f', {megabytes:,} MB' if megabytes else ''}: {verdict(met)}"


def with_methods(header: str, rows: list[list[str]], methods: dict[str, str]) -> str:
    """A table, and under it each method once."""
    firsts = {method: work for work, method in reversed(methods.items())}
    lines = [f"- **{work}.** {text}" for work, text in methods.items() if firsts[text] == work]
    return table(header, rows) + "\n\n" + "\n".join(lines)


def races() -> str:
    """Each tuned path against its baseline."""
    rows, methods = [], {}
    for address, race in cases("RACES"):
        plain, tuned = in_turn(*(partial(time_case, *address, s) for s in ("plain", "tuned")))
        if (gap := abs(plain[0].answer / tuned[0].answer - 1)) > race.tolerance:
            raise SystemExit(f"{race.work}: the answers differ by {gap:.0e}")
        times = [f"{race.baseline}: {cost(plain, race.plain_share)}", cost(tuned)]
        rows.append(
            [race.work, *times, ratio(plain, tuned, race.aim, race.plain_share), f"{gap:.0e}"]
        )
        methods[race.work] = race.method
    return with_methods("Work|Baseline|Tuned|Ratio|Answers differ by", rows, methods)


def limits() -> str:
    """Each job that has aims of its own."""
    rows, methods = [], {}
    for address, job in cases("LIMITS"):
        [runs] = in_turn(partial(time_case, *address, "prepare"))
        rows.append([job.work, cost(runs), within(runs, job.seconds, job.megabytes)])
        methods[job.work] = job.method
    return with_methods("Work|Cost|Aim", rows, methods)


def growth() -> str:
    """Each job at its usual size and at ten times that."""
    rows, methods = [], {}
    for address, job in cases("GROWTH"):
        usual, large = in_turn(*(partial(time_case, *address, s) for s in ("usual", "large")))
        sizes = [f"{job.usual_size}: {cost(usual)}", f"{job.large_size}: {cost(large)}"]
        rows.append([job.work, *sizes, ratio(large, usual)])
        methods[job.work] = job.method
    return with_methods("Work|Usual|Ten times|Time ratio", rows, methods)


def command(line: str, **options: Any) -> Callable[[], Timing]:
    """What times one command line."""

    def timed() -> Timing:
        print(f"Timing vaxbook {line}", file=sys.stderr)
        return time_command(*shlex.split(line), **options)["all"]

    return timed


def quick_runs(release: Path) -> str:
    """Each chapter's quick run against the release's, and the command's other short answers."""
    rows = []
    for chapter in chapters_in_order():
        line = f"run {chapter} --quick"
        then, now = in_turn(command(line, of=release), command(line))
        rows.append([f"`{chapter}`", cost(then), cost(now), ratio(then, now, 1.5)])
    others = [
        [f"`{line}`", cost(runs), within(runs, aim)]
        for line, (aim, code) in COMMAND_AIMS.items()
        for runs in in_turn(command(line, code=code))
    ]
    return (
        table("`run --quick`|Version 0.1|Now|Ratio", rows)
        + "\n\n"
        + table("Command|Cost|Aim", others)
    )


def builds(release: Path, folder: Path) -> str:
    """The build against the release's, a second build, and each chapter in a one-job build."""
    again = f"build --jobs 2 --out {shlex.quote(str(folder))}"
    then, now, second = in_turn(
        command("build --jobs 2", of=release), command(f"{again} --all"), command(again)
    )
    serial = time_command("build", "--jobs", "1")
    rows = [
        ["Version 0.1, two jobs", cost(then), ""],
        ["Now, two jobs", cost(now), f"against 0.1: {ratio(then, now, 1.3)}"],
        ["Again, nothing changed", cost(second), f"against the first: {ratio(now, second, 4)}"],
        [
            "One job, one run",
            cost([serial["all"]]),
            f"two jobs: {ratio([serial['all']] * RUNS, now, 1.7)}",
        ],
    ]
    chapters = [
        [f"`{name}`", cost([serial[name]]), within([serial[name]], *aims)]
        for name, aims in CHAPTER_AIMS.items()
    ]
    return (
        table("`vaxbook build`|Cost|Ratio", rows)
        + "\n\n"
        + table("Chapter, in the one-job build|Cost|Aim", chapters)
    )


def machine() -> str:
    """The processor, memory and system."""
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return (
        f"{model[1] if model else platform.machine()}, {cores()} cores, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB, {platform.system()}, "
        f"Python {platform.python_version()}"
    )


def main(scratch: Path) -> None:
    """Measure everything, then replace the page."""
    if not unpack(release := scratch / "release"):
        raise SystemExit(f"the baseline needs git, and the history as far back as {RELEASE}")
    inputs = " and ".join(sorted({sources.choose(paper, "auto") for paper in PAPERS}))
    page = f"""# Speed

`make bench` writes this page, in up to an hour. Machine: {machine()}, with the versions of
`constraints.txt` and {inputs} inputs. Each time is wall-clock, the median of {RUNS} runs, with
their range in brackets. The two sides of a ratio take turns. Memory is the peak resident size,
imports included. A shared machine's speed can drift twofold, so trust ratios more than seconds.

## The command

The baseline is version 0.1 (commit {RELEASE}), on the same packages. Memory is the sum over the
command's processes, sampled twice a second.

{quick_runs(release)}

{builds(release, scratch / "book")}

## Tuned against plain

From here on, each run is a fresh process on one thread, and imports are not timed. Work of under a
second is repeated within a run. Both sides must give the same answer.

{races()}

## Proofs, the whole country and a what-if

{limits()}

## Ten times the size

{growth()}
"""
    write_whole(ROOT / "book" / "speed.md", page)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
