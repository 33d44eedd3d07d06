"""Run cells in this process, for quick runs: a kernel takes longer to start than they take."""

import gc
import os
import traceback
from contextlib import redirect_stderr, redirect_stdout
from io import TextIOBase
from typing import Any

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

_Output = dict[str, Any]  # as a notebook stores it
_cells: list[list[_Output]] = []  # the outputs of each cell so far
_places: dict[str, _Output] = {}  # by display id


class _Publisher(DisplayPublisher):
    def publish(self, data: Any, metadata: Any = None, *_: Any, **options: Any) -> None:
        output = {"output_type": "display_data", "data": data, "metadata": metadata or {}}
        place = (options.get("transient") or {}).get("display_id", "")
        if options.get("update"):
            _places.get(place, {}).update(output)
        else:
            _places[place] = output
            _cells[-1].append(output)


class _LastValue(DisplayHook):
    def write_output_prompt(self) -> None:
        pass

    def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
        result = {"output_type": "execute_result", "execution_count": len(_cells)}
        _cells[-1].append(result | {"data": format_dict, "metadata": md_dict or {}})


class _Stream(TextIOBase):
    def __init__(self, name: str) -> None:
        self.name = name

    def write(self, text: str) -> int:
        if _cells[-1] and _cells[-1][-1].get("name") == self.name:
            _cells[-1][-1]["text"] += text
        elif text:
            _cells[-1].append({"output_type": "stream", "name": self.name, "text": text})
        return len(text)


class _Shell(InteractiveShell):
    def enable_gui(self, gui: Any = None) -> None:
        pass


def start(results: str) -> None:
    """Make the shell, and load what every chapter needs. Call it once, in a worker."""
    gc.disable()  # most of what is made here lasts until the process ends
    os.environ["VAXBOOK_RESULTS"] = results
    os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
    config = Config({"HistoryManager": {"enabled": False}})
    _Shell.instance(config=config, display_pub_class=_Publisher, displayhook_class=_LastValue)
    import vaxbook_lib.report  # noqa: F401


def run(source: str) -> tuple[str, str, str] | None:
    """Run a cell. If it fails, return the error's name, message and traceback."""
    _cells.append([])
    with redirect_stdout(_Stream("stdout")), redirect_stderr(_Stream("stderr")):
        result = _Shell.instance().run_cell(source, store_history=True)
    gc.freeze()
    gc.enable()
    if error := result.error_before_exec or result.error_in_exec:
        return type(error).__name__, str(error), "".join(traceback.format_exception(error))
    return None


def outputs() -> list[list[_Output]]:
    """The outputs of each cell that has run."""
    return _cells
