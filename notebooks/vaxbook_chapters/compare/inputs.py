"""The maps that Bubar et al. computed, against which the common model is tested."""

import numpy as np

from vaxbook_chapters.compare.bubar import SPEEDS, SUPPLIES
from vaxbook_lib.inputs import sources
from vaxbook_lib.numerics import Array

_FILES = dict(zip(SPEEDS, ["HM_USA_R0.RData", "HM_USA_R0_001.RData"], strict=True))


def published_maps() -> dict[float, Array]:
    """By speed, their best order by reproduction number and supply; empty without the data."""
    from rdata import read_rds

    if not sources.present("bubar_maps"):
        return {}
    maps = {}
    for speed, file in _FILES.items():
        tables = [np.asarray(item["s1"]) for item in read_rds(sources.path(f"bubar_maps/{file}"))]
        maps[speed] = np.array([t.reshape(len(SUPPLIES), -1, order="F")[:, 1] for t in tables])
    return maps
