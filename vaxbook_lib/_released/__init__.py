"""Keeps every released module name importable, as the very module that has taken its place."""

import importlib
import re
import sys
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

from vaxbook_lib.paths import ROOT

_MOVED = {
    r"papers(\..+)?": r"vaxbook_chapters\1",
    r"inputs\.(rao|chen|ma|castonguay|bertsimas)": r"vaxbook_chapters.\1.inputs",
    r"inputs\.(ma|bertsimas)_calibration": r"vaxbook_chapters.\1.calibration",
    r"inputs\.own_files(\..+)?": r"vaxbook_chapters.your_population.inputs\1",
    r"inputs\.text": "vaxbook_lib.text",
    r"report\.compare_figures": "vaxbook_chapters.compare.drawing",
    r"report\.(\w+)_figures": r"vaxbook_chapters.\1.exhibits.drawing",
    r"running\.(contents|generated|page|pdf|sphinx_extension)": r"vaxbook_site.\1",
    r"running\.(build|copies|notebook|run)": r"vaxbook_site.\1",
}
_FOLDERS = {"vaxbook_chapters": "notebooks", "vaxbook_site": "book"}


class _OldNames:
    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if name in _FOLDERS:  # an editable install of 0.1 does not know its folder
            return PathFinder.find_spec(name, [str(ROOT / _FOLDERS[name])])
        for old, new in _MOVED.items():
            if found := re.fullmatch(rf"vaxbook_lib\.{old}", name):
                module = importlib.import_module(found.expand(new))
                return ModuleSpec(name, self, loader_state=module)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, stand_in: ModuleType) -> None:
        assert stand_in.__spec__
        sys.modules[stand_in.__name__] = stand_in.__spec__.loader_state


# First in line: the usual finder would load a moved package's modules a second time.
sys.meta_path.insert(0, _OldNames())
