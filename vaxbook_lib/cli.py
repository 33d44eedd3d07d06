"""The `vaxbook` command. Each action imports what it needs, so that help and refusals are quick."""

import argparse
import importlib.metadata
import io
import re
import signal
import sys
import textwrap
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

from vaxbook_lib import _outputs, parameters, scorecard
from vaxbook_lib.errors import RunError, SolverError, UserError
from vaxbook_lib.inputs import sources
from vaxbook_lib.paths import _CHAPTERS, ROOT, staging
from vaxbook_lib.running.workers import cores

# The chapters whose `calibration.calibrate` writes estimates; read as text, as importing is slow.
CALIBRATED = tuple(
    file.parent.name
    for file in sorted(_CHAPTERS.glob("*/calibration.py"), reverse=True)
    if "def calibrate(out: Path)" in file.read_text(encoding="utf-8")
)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        # argparse would take the value -1e6 for a flag, and the range would go unmentioned.
        self._negative_number_matcher = re.compile(r"-(\.?\d|inf)")

    def error(self, message: str) -> NoReturn:
        raise UserError(f"{message}\nSee `{self.prog} --help`.")


def _values(args: argparse.Namespace) -> dict[str, Any]:
    given: dict[str, Any] = {}
    for file in args.files:
        given |= parameters.read_file(file)
    values = parameters.check(args.chapter, given | dict(args.values))
    if "inputs" in values:
        sources.choose(args.chapter, values["inputs"])
    return values


def _report(surprises: list[str]) -> int:
    if surprises:
        print("Not as data/published expects:", *surprises, sep="\n  ", file=sys.stderr)
    return 1 if surprises else 0


def _build(args: argparse.Namespace) -> int:
    from vaxbook_site.build import build

    surprises = build(args.out, args.jobs, args.refresh, reuse=not args.all)
    print(f"The book is at {args.out / 'html' / 'index.html'}")
    return _report(surprises)


def _run(args: argparse.Namespace) -> int:
    from vaxbook_site.run import findings, run, scenario_text

    surprises = run(args.chapter, _values(args), args.out, args.quick)
    name = Path(args.chapter).stem
    results = args.out / "results" / name
    print(*findings(results), "", scenario_text(results), sep="\n")
    for advice in findings(results, "advice.csv"):
        print(f"\n{textwrap.fill(advice, 96)}")
    print(f"\nThe chapter is at {args.out / name}.html")
    return _report(surprises)


def _params(args: argparse.Namespace) -> None:
    for name, parameter in parameters.declared(args.chapter).items():
        print(f"{name} = {parameter.default!r}")
        text = f"{parameter.meaning}. Allowed: {parameter.allowed}"
        print(textwrap.fill(text, 96, initial_indent="    ", subsequent_indent="    "))


def _sweep(args: argparse.Namespace) -> int:
    from vaxbook_lib.running.sweep import make_grid, sweep

    values = _values(args)
    grid = make_grid(args.chapter, args.grid, fixed=dict(args.values))
    failures = sweep(args.chapter, grid, values, args.out, args.jobs, args.scheduler)
    print(f"The results are in {args.out / 'sweep.csv'}")
    if failures:
        print(
            f"{len(failures)} points failed; see its `error` column. The first:",
            failures[0],
            file=sys.stderr,
        )
    return 1 if failures else 0


def _data_status(args: argparse.Namespace) -> None:
    print(f"Source data folder: {sources.folder()}")
    for name, dataset in sources.datasets().items():
        states = Counter(map(sources.state, sources.files(name)))
        tally = ", ".join(f"{count} {state}" for state, count in states.items())
        print(f"  {name:27}{tally:24}for {', '.join(dataset['chapters'])}")
    print(
        "`vaxbook data fetch` downloads what is missing; without it chapters use embedded inputs."
    )


def _data_fetch(args: argparse.Namespace) -> None:
    for name in args.names:
        parameters.refuse_unknown(name, [*sources.datasets(), *parameters.chapters()], "dataset")
    from vaxbook_lib.inputs.download import fetch

    known = sources.datasets()
    fetch(n for n in known if not args.names or {n, *known[n]["chapters"]} & {*args.names})


def _calibrate(args: argparse.Namespace) -> None:
    chapters = [args.chapter] if args.chapter else CALIBRATED
    for chapter in chapters:
        parameters.refuse_unknown(chapter, CALIBRATED, "chapter with estimates")
    for chapter in chapters:
        print(f"Fitting the estimates of {chapter}", file=sys.stderr)
        module = importlib.import_module(f"vaxbook_chapters.{chapter}.calibration")
        with staging(args.out) as stage:
            moves = {file: args.out / file.name for file in module.calibrate(stage)}
            _outputs.place(moves, args.out)
        print(*(f"Wrote {file}" for file in moves.values()), sep="\n")


def _init(args: argparse.Namespace) -> None:
    from vaxbook_site.copies import write_copies

    for file, written in write_copies(args.folder, args.student, args.chapter).items():
        print(f"Wrote {file}" if written else f"Kept {file}, which was already there")


def _pdf(args: argparse.Namespace) -> None:
    from vaxbook_site.pdf import print_book

    print(f"The PDF is at {print_book(args.out, args.chapter, args.lessons, not args.student)}")


def _pin(args: argparse.Namespace) -> None:
    for file in args.scorecards:
        print(f"Wrote {scorecard.pin(file)}")


def _chapter(text: str) -> str:
    return str(Path(text).absolute()) if parameters._is_own(text) else text


def _jobs(text: str) -> int:
    return parameters.Parameter("--jobs", "int", 1, "", bounds=(1, 256)).convert(text)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="vaxbook", description="Build, rerun and explore the vaccine book.")
    with suppress(importlib.metadata.PackageNotFoundError):  # as when run from a folder
        version = importlib.metadata.version("vaxbook")
        parser.add_argument("--version", action="version", version=f"vaxbook {version}")
    top = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(
        name: str, action: Callable[..., Any] | None, about: str, out: Any = None, under: Any = top
    ) -> argparse.ArgumentParser:
        sub = under.add_parser(name, help=about, description=about)
        sub.set_defaults(action=action)
        if out:
            where = "output folder (default: %(default)s)"
            sub.add_argument("--out", type=Path, default=Path(out), metavar="DIR", help=where)
        return sub

    build = command("build", _build, "run every chapter and render the site", "_build")
    build.add_argument("--refresh", action="store_true", help="also update the committed notebooks")
    build.add_argument("--all", action="store_true", help="rerun unchanged chapters too")
    run = command("run", _run, "run one chapter with your own parameters", "_run")
    run.add_argument("--quick", action="store_true", help="stop after the scenario section")
    params = command("params", _params, "list a chapter's parameters, defaults and ranges")
    sweep = command("sweep", _sweep, "run a chapter's scenario over a grid", "_sweep")
    pair: dict[str, Any] = {"nargs": 2, "action": "append"}
    sweep.add_argument(
        "-g", dest="grid", required=True, metavar=("NAME", "V1,V2"), help="vary a parameter", **pair
    )
    sweep.add_argument("--scheduler", metavar="ADDRESS", help="run the points on this Dask cluster")
    for sub in (run, params, sweep):
        about = f"{', '.join(parameters.chapters())}, or the path of your own copy (.ipynb)"
        sub.add_argument("chapter", type=_chapter, help=about)
    for sub in (run, sweep):
        sub.add_argument(
            "-p",
            dest="values",
            default=[],
            metavar=("NAME", "VALUE"),
            help="set a parameter",
            **pair,
        )
        sub.add_argument(
            "-f",
            dest="files",
            type=Path,
            action="append",
            default=[],
            metavar="FILE.yml",
            help="read parameters from a file; -p overrides it",
        )
    for sub in (build, sweep):
        sub.add_argument(
            "--jobs", type=_jobs, default=cores(), metavar="N", help="runs side by side"
        )

    data = command("data", None, "see or download the source data").add_subparsers(
        required=True, metavar="ACTION"
    )
    command("status", _data_status, "say which source data is present", under=data)
    fetch = command("fetch", _data_fetch, "download the source data", under=data)
    fetch.add_argument("names", nargs="*", metavar="NAME", help="only these datasets or chapters")
    calibrate = command(
        "calibrate", _calibrate, "refit the embedded estimates", ROOT / "data" / "estimates"
    )
    calibrate.add_argument("chapter", nargs="?", help=" or ".join(CALIBRATED))
    init = command("init", _init, "write editable copies of the notebooks, overwriting nothing")
    init.add_argument("folder", type=Path, metavar="DIR")
    init.add_argument("--student", action="store_true", help="leave out the exercises' solutions")
    pdf = command("pdf", _pdf, "print a built book to PDF with Chromium", "_build")
    pdf.add_argument("--lessons", action="store_true", help="print only the chapters' lessons")
    pdf.add_argument("--student", "--no-solutions", action="store_true", help="leave solutions out")
    for sub in (init, pdf):
        some = "only this chapter; may be repeated"
        sub.add_argument("--chapter", action="append", default=[], metavar="NAME", help=some)
    pin = command("pin", _pin, "record a run's failed checks as known differences")
    pin.add_argument("scorecards", type=Path, nargs="+", metavar="scorecard.json")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command. Exit codes: 0 done, 1 a check or run failed, 2 a mistake in the input."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a console that lacks a character must not crash
            stream.reconfigure(errors="backslashreplace", line_buffering=True)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        args = _parser().parse_args(argv)
        return args.action(args) or 0
    except (UserError, RunError, SolverError, OSError) as error:
        print(f"vaxbook: {error}", file=sys.stderr)
        return 1 if isinstance(error, RunError | SolverError) else 2
    except KeyboardInterrupt:
        print("vaxbook: interrupted; earlier results are whole", file=sys.stderr)
        return 130
