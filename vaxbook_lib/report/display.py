"""Outputs that look the same in the book, in JupyterLab and in a chapter's own page."""

import base64
import html
import inspect
import io
import numbers
import re
import textwrap
from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from vaxbook_lib.report import _freshness

Formats = str | Mapping[Any, str] | None

_DOTS_PER_INCH = 150
_PIXELS_PER_INCH = 100  # on the page, so that figures stay sharp on dense screens


def say(markdown: str) -> None:
    """Show prose, so that its numbers can come from the run."""
    _freshness.require()
    display({"text/markdown": inspect.cleandoc(markdown)}, raw=True)


def escape(text: object) -> str:
    """Make a user's text safe to put in `say`: it stays text, whatever it holds."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(str(text).split()))


def show_html(markup: str, **metadata: Any) -> None:
    """Show markup in which MathJax looks for no formulas."""
    _freshness.require()
    display(_forms(markup), metadata=metadata, raw=True)


def _forms(markup: str) -> dict[str, str]:
    """Our own markup for a page, and as Markdown for an export through LaTeX, which drops HTML."""

    def words(part: str) -> str:
        text = html.unescape(re.sub("<[^>]*>", "", re.sub("<br>|</span><span>", " ", part)))
        return re.sub(r"([\\`*_{}\[\]<>|$#&~^@])", r"\\\1", " ".join(text.split()))

    def grid(part: str) -> str:
        rows = [re.findall("(?s)<t[hd].*?>(.*?)</t[hd]>", row) for row in part.split("<tr>")[1:]]
        head, *body = ([words(cell) for cell in row] for row in rows)
        rule = ["-" * min(3 + max(map(len, cells)), 30) for cells in zip(head, *body, strict=True)]
        return "\n".join(f"| {' | '.join(row)} |" for row in (head, rule, *body))

    shown = re.sub(r'(?s)<svg.*?</svg>|<div class="vax-view"[^>]* hidden>.*?</p></div>', "", markup)
    shown = re.sub('<span class="vax-badge".*?>(.*?)</span>', r"(\1)", shown)
    parts = re.split("(?s)(<table>.*?</table>)|</(?:p|li|div|summary|label)>", shown)
    texts = [grid(p) if p.startswith("<table>") else words(p) for p in filter(None, parts)]
    return {"text/html": _wrapped(markup), "text/markdown": "\n\n".join(filter(None, texts))}


def _wrapped(markup: str) -> str:
    return f'<div class="vax tex2jax_ignore mathjax_ignore">{markup}</div>'


def _folded(summary: str, markup: str) -> str:
    return f'<details class="vax-fold"><summary>{html.escape(summary)}</summary>{markup}</details>'


def show_source(*objects: Any) -> None:
    """Show the library's own code for functions or classes."""
    code = "\n\n".join(textwrap.dedent(inspect.getsource(item)) for item in objects)
    display({"text/markdown": f"```python\n{code}```"}, raw=True)


def format_value(value: Any, spec: str | None = None) -> str:
    """Write one value for a reader: by `spec`, or else with about four significant digits."""
    if value is None or value is pd.NA or (isinstance(value, float) and np.isnan(value)):
        return "–"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if not isinstance(value, numbers.Real):
        return str(value)
    whole = isinstance(value, numbers.Integral) or abs(float(value)) >= 1000
    text = format(value, spec or (",.0f" if whole else ".4g"))
    is_zero = not re.search("[1-9]|inf", text)
    return text.lstrip("+-") if is_zero else text  # noise must not decide the sign of a zero


def table_html(cells: pd.DataFrame, caption: str = "") -> str:
    """Lay out cells that are already markup; the labels are escaped here."""

    def label(value: Any) -> str:
        text = html.escape(", ".join(map(str, value)) if isinstance(value, tuple) else str(value))
        return re.sub(r"\d+-\d+", r"<span>\g<0></span>", text)  # an age band stays on one line

    names = [name or "" for name in cells.index.names] if has_labels(cells) else []
    prose = [any(map(_is_prose, column)) for _, column in cells.items()]
    kinds = [' class="prose"' if is_prose else "" for is_prose in prose]
    head = "".join(f'<th scope="col" class="label">{label(name)}</th>' for name in names)
    for name, kind in zip(cells.columns, kinds, strict=True):
        head += f'<th scope="col"{kind}>{label(name)}</th>'
    rows = []
    for key, *values in cells.itertuples(name=None):
        keys = (key if len(names) > 1 else [key])[: len(names)]
        row = []
        for part in keys:
            kind = ' class="long"' if len(str(part)) > 20 else ""
            row.append(f'<th scope="row"{kind}>{label(part)}</th>')
        row += [f"<td{kind}>{value}</td>" for kind, value in zip(kinds, values, strict=True)]
        rows.append(f"<tr>{''.join(row)}</tr>\n")
    title = f'<p class="vax-caption">{html.escape(caption)}</p>' if caption else ""
    return (
        f'{title}<div class="vax-table" tabindex="0"><table><thead><tr>{head}</tr></thead>'
        f"<tbody>\n{''.join(rows)}</tbody></table></div>"
    )


def _is_prose(markup: str) -> bool:
    return len(re.findall("[A-Za-z]", re.sub("<[^>]*>", "", markup))) > 14


def has_labels(frame: pd.DataFrame) -> bool:
    """Whether a frame's index says more than the number of the row."""
    return not isinstance(frame.index, pd.RangeIndex) or frame.index.name is not None


def table(frame: pd.DataFrame | pd.Series, formats: Formats = None, caption: str = "") -> None:
    """Show a table. `formats` is one format specification, or one for each column."""
    frame = pd.DataFrame(frame)
    specs = [formats.get(name) if isinstance(formats, Mapping) else formats for name in frame]
    cells = [
        [html.escape(format_value(value, spec)) for value, spec in zip(row, specs, strict=True)]
        for row in frame.itertuples(index=False, name=None)
    ]
    show_html(table_html(pd.DataFrame(cells, frame.index, frame.columns), caption))


def figure(fig: Figure, caption: str, alt: str, name: str = "") -> None:
    """Show a figure with its caption and its text for readers who cannot see it, and close it."""
    _freshness.require()
    data, metadata = _picture(fig, alt, name)
    display(data, metadata=metadata, raw=True)
    say(_caption(caption))


def _caption(text: str) -> str:
    return f'<div class="vax-caption">\n\n{" ".join(text.split())}\n\n</div>'


def _picture(fig: Figure, alt: str, name: str) -> tuple[dict[str, Any], dict[str, Any]]:
    _require_labels(fig)
    plt.close(fig)
    fig.set_dpi(_DOTS_PER_INCH)
    drawn, size = FigureCanvasAgg(fig).print_to_buffer()  # `savefig` would lay it out twice
    # A palette makes the committed notebooks a third of the size.
    picture = Image.frombytes("RGBA", size, drawn).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE).save(packed := io.BytesIO(), format="png")
    alt = " ".join(alt.split())
    shape = {"width": round(fig.get_figwidth() * _PIXELS_PER_INCH), "alt": alt}
    data = {"image/png": base64.b64encode(packed.getvalue()).decode(), "text/plain": alt}
    return data, {"image/png": shape} | ({"name": name} if name else {})


def _require_labels(fig: Figure) -> None:
    """A grid may label only its outer panels, so one label on each axis will do."""
    plots = [ax for ax in fig.axes if ax.axison and ax.get_label() != "<colorbar>"]
    for side, shared in (("x", fig.get_supxlabel()), ("y", fig.get_supylabel())):
        axes = [getattr(ax, f"{side}axis") for ax in plots]
        ticked = [axis for axis in axes if len(axis.get_ticklocs())]
        if ticked and not shared and not any(axis.get_label_text() for axis in axes):
            raise ValueError(f"the figure's {side} axis has no label")


def csv_text(frame: pd.DataFrame) -> str:
    """Write a frame as unrounded CSV in which a spreadsheet finds no formula."""

    def defuse(value: Any) -> Any:
        risky = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{value}" if risky else value

    names = [" ".join(map(str, name)) if isinstance(name, tuple) else name for name in frame]
    flat = frame.set_axis(names, axis=1)
    if has_labels(frame):
        flat = flat.reset_index(allow_duplicates=True)
    return (
        flat.astype(object)
        .map(defuse)
        .rename(columns=defuse)
        .to_csv(index=False, lineterminator="\n")
    )
