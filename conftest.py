"""Makes nbval tolerant of rounding noise and strict about everything else."""

import os
import re
from decimal import Decimal

import pytest
from hypothesis import HealthCheck, settings
from nbval.plugin import IPyNbCell, IPyNbFile

from vaxbook_lib import parameters
from vaxbook_lib.inputs import sources
from vaxbook_lib.running.workers import ONE_THREAD

os.environ.update(ONE_THREAD)
os.environ.pop("MPLBACKEND", None)

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=25,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

NUMBER = re.compile(r"(-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[+-]\d+)?)")


def same_number(stored, fresh):
    """Equal to one unit of the last printed digit. Whole numbers under 1,000 are counts: exact."""
    if not re.search("[.,]", stored + fresh):
        return stored == fresh
    old, new = (Decimal(text.replace(",", "")) for text in (stored, fresh))
    return abs(old - new) <= Decimal(10) ** min(old.as_tuple().exponent, new.as_tuple().exponent)


class Output(str):
    """Text that equals another when only the last digit of its numbers differs."""

    __hash__ = str.__hash__

    def __eq__(self, other):
        stored, fresh = NUMBER.split(self), NUMBER.split(other)
        return stored[::2] == fresh[::2] and all(map(same_number, stored[1::2], fresh[1::2]))

    def __ne__(self, other):
        return not self == other


_sanitize = IPyNbCell.sanitize
IPyNbCell.sanitize = lambda cell, text: (
    Output(_sanitize(cell, text)) if isinstance(text, str) else text
)


def pytest_collectstart(collector):
    if isinstance(collector, IPyNbFile):
        collector.skip_compare += ("stderr",)


def pytest_collection_modifyitems(items):
    for item in items:
        if isinstance(item, IPyNbCell) and item.path.stem in parameters.chapters():
            known = sources.datasets()
            needed = [name for name in known if item.path.stem in known[name]["chapters"]]
            if absent := [name for name in needed if not sources.present(name)]:
                reason = f"its stored outputs need source data: {', '.join(absent)}"
                item.add_marker(pytest.mark.skip(reason=reason))
    # The longest files go first, so that parallel workers finish together.
    items.sort(key=lambda item: (item.path.name != "test_book.py", item.path.suffix != ".ipynb"))


class Progress:
    """Names each file as its tests start, since some run for minutes."""

    def __init__(self, config):
        self.config, self.seen = config, set()

    def pytest_runtest_logstart(self, nodeid):
        file = nodeid.partition("::")[0]
        if file not in self.seen:
            self.seen.add(file)
            self.config.get_terminal_writer().write(f"\n{file} ", flush=True)


def pytest_configure(config):
    # Without workers, pytest names the files itself.
    if config.getoption("numprocesses", None) and not hasattr(config, "workerinput"):
        config.pluginmanager.register(Progress(config))


def pytest_runtest_call(item):
    # nbval itself passes a cell that was never run, having nothing to compare.
    if isinstance(item, IPyNbCell) and item.cell.execution_count is None:
        item.raise_cell_error("This cell was never executed; run `make notebooks`")
