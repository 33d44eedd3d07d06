"""Box-and-arrow diagrams of compartments and algorithms."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch

from vaxbook_lib.report import style


def diagram(
    boxes: Mapping[str, tuple[float, float]],
    arrows: Sequence[tuple[Any, ...]],
    labels: Mapping[str, str] | None = None,
) -> Figure:
    """Draw boxes at grid positions, joined by arrows `(from, to[, label[, bend]])`."""
    places = np.array(list(boxes.values()), dtype=float)
    low, high = places.min(axis=0) - 0.5, places.max(axis=0) + 0.5
    for start, end, _, bend in (arrow for arrow in arrows if len(arrow) > 3):
        # A bent arrow swings out by half its bend times its length; make room for that.
        tail, head = np.array(boxes[start]), np.array(boxes[end])
        swing = bend / 2 * (tail - head)[0] * 7 / (high - low)[0] / 1.25
        crest = (tail + head)[1] / 2 + swing
        low[1], high[1] = min(low[1], crest - 0.25), max(high[1], crest + 0.25)
    fig, ax = style.panels(height=1.25 * (high[1] - low[1]))
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    ax.set_axis_off()
    frame = {"boxstyle": "round,pad=0.45", "facecolor": "#E8F2F9", "edgecolor": style.BLUE}
    centred: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": 10.5}
    texts = {
        name: ax.text(*place, (labels or {}).get(name, name), bbox=frame, **centred)
        for name, place in boxes.items()
    }
    fig.draw_without_rendering()  # the arrows need the boxes' final outlines
    for start, end, *rest in arrows:
        arrow = FancyArrowPatch(
            boxes[start],
            boxes[end],
            patchA=texts[start].get_bbox_patch(),
            patchB=texts[end].get_bbox_patch(),
            connectionstyle=f"arc3,rad={rest[1] if len(rest) > 1 else 0}",
            arrowstyle="-|>",
            mutation_scale=14,
            color="#333333",
            zorder=4,  # after the boxes, whose outlines are known only once they are drawn
        )
        ax.add_patch(arrow)
        if rest and rest[0]:
            _label_arrow(ax, arrow, rest[0])
    return fig


def _label_arrow(ax: Any, arrow: FancyArrowPatch, label: str) -> None:
    tail, control, head = np.asarray(arrow.get_path().vertices)[:3]
    across, up = np.diff(ax.transData.transform([tail, head]), axis=0)[0]
    side = np.sign([-up, across]) * np.sign(across or -up)  # above the line, or to its right
    side *= np.abs([up, across]) > 0.3 * np.hypot(across, up)
    ax.annotate(
        label,
        (tail + 2 * control + head) / 4,
        xytext=4 * side,
        textcoords="offset points",
        ha=["center", "left", "right"][int(side[0])],
        va=["center", "bottom", "top"][int(side[1])],
        fontsize=10,
    )
