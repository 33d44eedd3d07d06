"""Maps of the 50 states and DC, with Alaska and Hawaii moved beside the rest."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm

from vaxbook_lib.numerics import Array
from vaxbook_lib.report import style
from vaxbook_lib.report.maps import choropleth

Points = Array
_Rings = Mapping[str, Sequence[Points]]  # the outline of each state
_INSETS = {"Alaska": ((0.22, 0.38), (-83.5, 3.5)), "Hawaii": ((1, 1), (50, 5))}  # scale, shift


def _moved(state: str, points: Points) -> Points:
    scale, shift = _INSETS.get(state, (1, 0))
    return points * scale + shift


def state_map(
    ax: Axes, outlines: _Rings, values: pd.Series, label: str, signed: bool = False
) -> None:
    """Colour the states by their values, with a colour bar; `signed` centres the scale on zero."""
    drawn = {
        state: [_moved(state, ring) for ring in rings if np.ptp(ring, axis=0).max() > 0.15]
        for state, rings in outlines.items()
    }
    norm = CenteredNorm(halfrange=max(values.abs().max(), 1)) if signed else None
    regions = choropleth(ax, drawn, values, norm, style.DIVERGING if signed else "viridis_r")
    ax.figure.colorbar(regions, ax=ax, label=label, shrink=0.75)


def mark_sites(ax: Axes, places: Mapping[str, Points]) -> None:
    """Put a dot on each state's sites, given as rows of latitude and longitude."""
    dots = np.concatenate([_moved(state, points[:, ::-1]) for state, points in places.items()])
    ax.scatter(dots[:, 0], dots[:, 1], s=16, color="white", edgecolor="black", linewidth=0.8)
