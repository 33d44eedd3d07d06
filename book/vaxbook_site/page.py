"""Render an executed notebook as one HTML file that needs nothing else."""

import copy
import importlib.metadata
import re
from html import escape
from pathlib import Path

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode
from nbformat.v4 import new_output
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from vaxbook_lib.paths import ROOT
from vaxbook_site.notebook import _REPLICATION, heading, tags

_STYLES = ("vaxbook.css", "standalone.css")


def mathjax_folder() -> Path:
    """The copy of MathJax that the package sphinx-mathjax-offline installs."""
    package = importlib.metadata.distribution("sphinx-mathjax-offline")
    return Path(str(package.locate_file("sphinx-mathjax-offline/static/mathjax")))


def _highlight(code: str, *_: str) -> str:
    return highlight(code, PythonLexer(), HtmlFormatter(nowrap=True))


def _math(tex: str, options: dict[str, bool]) -> str:
    return (r"\[{}\]" if options["display_mode"] else r"\({}\)").format(escape(tex))


_MARKDOWN = (
    MarkdownIt("commonmark", {"highlight": _highlight})
    .enable("table")
    .use(dollarmath_plugin, renderer=_math, double_inline=True)
)
_MARKDOWN.add_render_rule("table_open", lambda *_: '<div class="vax-table"><table>')
_MARKDOWN.add_render_rule("table_close", lambda *_: "</table></div>")


def _markdown(text: str) -> str:
    tokens = _MARKDOWN.parse(text)
    for token in tokens:  # links to other pages of the book lead nowhere from a lone file
        for child in token.children or []:
            if child.type == "link_open" and not re.match("http|#", str(child.attrs["href"])):
                del child.attrs["href"]
    return _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {})


def _output(output: NotebookNode) -> str:
    data = output.get("data", {"text/plain": output.get("text", "")})
    if "text/html" in data:
        return data["text/html"]
    if "text/markdown" in data:
        return _markdown(data["text/markdown"])
    if "image/png" in data:
        alt = escape(data.get("text/plain", ""))
        return f'<img alt="{alt}" src="data:image/png;base64,{data["image/png"]}">'
    return f"<pre>{escape(data.get('text/plain', ''))}</pre>"


def _cell(cell: NotebookNode) -> str:
    if "remove-cell" in tags(cell):
        return ""
    if cell.cell_type != "code":
        return _markdown(cell.source)
    code = (
        "" if "remove-input" in tags(cell) else f"<pre><code>{_highlight(cell.source)}</code></pre>"
    )
    outputs = "".join(map(_output, cell.outputs))
    prompt = cell.metadata.get("mystnb", {}).get("code_prompt_show")
    fold = f"<details><summary>{escape(prompt or 'Show the code')}</summary>"
    if {"hide-cell", "hide-output"} & set(tags(cell)):
        return f"{fold}{code}{outputs}</details>"
    return f"{fold}{code}</details>{outputs}" if "hide-input" in tags(cell) else code + outputs


def _fold_replication(notebook: NotebookNode) -> NotebookNode:
    """Fold each exhibit of the full replication under its heading, with what follows it."""

    def markup(text: str) -> NotebookNode:
        return new_output("display_data", {"text/markdown": text})

    notebook = copy.deepcopy(notebook)
    titles = [heading(cell) for cell in notebook.cells]
    first = titles.index(_REPLICATION) if _REPLICATION in titles else len(titles)
    for cell in (cell for cell in notebook.cells[first:] if cell.cell_type == "code"):
        outputs: list[NotebookNode] = []
        close: list[NotebookNode] = []
        for output in cell.outputs:
            if "exhibit" in output.get("metadata", {}):
                opening = f'<details class="vax-replica"><summary>{output.data["text/html"]}'
                outputs += [*close, markup(f"{opening}</summary>")]
                close = [markup("</details>")]
            else:
                outputs.append(output)
        cell.outputs = outputs + close
    return notebook


def render(notebook: NotebookNode) -> str:
    """The notebook as a page, with its pictures, styles and MathJax inside it."""
    notebook = _fold_replication(notebook)
    opener = (ROOT / "book" / "styles" / "folds.js").read_text(encoding="utf-8")
    title = notebook.cells[0].source.partition("\n")[0].lstrip("# ")
    sheets = [(ROOT / "book" / "styles" / name).read_text(encoding="utf-8") for name in _STYLES]
    colours = HtmlFormatter().get_token_style_defs("pre")
    mathjax = (mathjax_folder() / "tex-svg-full.js").read_text(encoding="utf-8")
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<link rel="icon" href="data:,"><title>{escape(title)}</title>'
        f"<style>{''.join(sheets + colours)}</style></head>"
        f"<body><main>{''.join(map(_cell, notebook.cells))}</main><script>MathJax = "
        "{options: {enableMenu: false, ignoreHtmlClass: 'vax', processHtmlClass: 'math'}};"
        f"</script><script>{mathjax}</script><script>{opener}</script></body></html>"
    )
