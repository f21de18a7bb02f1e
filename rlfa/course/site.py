"""The stored notebooks as linked web pages. Mathematics becomes MathML, so they work offline."""

import re
from html import escape
from pathlib import Path
from typing import Any

import nbformat
from jinja2 import Environment, PackageLoader
from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import get_lexer_by_name

from .._places import refuse_if_stored, stored_notebooks
from .saving import save_together


def _mathml(latex: str, options: dict[str, Any]) -> str:
    return convert(latex, display="block" if options["display_mode"] else "inline")


MARKDOWN = MarkdownIt().enable("table").use(dollarmath_plugin, renderer=_mathml)


def write_site(folder: Path) -> Path:
    refuse_if_stored(folder)
    notebooks = {path.stem: nbformat.read(path, as_version=4) for path in stored_notebooks()}
    titles = {
        name: one.cells[0].source.splitlines()[0].lstrip("# ") for name, one in notebooks.items()
    }
    template = Environment(loader=PackageLoader("rlfa.course"), autoescape=True).get_template(
        "page.html"
    )
    shared = {"titles": titles, "code_style": HtmlFormatter().get_style_defs(".highlight")}
    pages = {"index": template.render(shared, name="index", title="Risk-limiting financial audits")}
    for name, notebook in notebooks.items():
        body = "\n".join(map(_cell, notebook.cells))
        pages[name] = template.render(shared, name=name, title=titles[name], body=body)
    save_together({folder / f"{name}.html": page.encode() for name, page in pages.items()})
    return folder / "index.html"


def _cell(cell: Any) -> str:
    solution = "solution" in cell.metadata.get("tags", ())
    if cell.cell_type == "markdown":
        html = re.sub(r'(href="\d\d_\w+)\.ipynb', r"\1.html", MARKDOWN.render(cell.source))
    else:
        html = highlight(cell.source, get_lexer_by_name("python"), HtmlFormatter())
        html += "".join(f'<div class="output">{_output(one)}</div>' for one in cell.outputs)
    label = "Solution" if cell.cell_type == "code" else "What it shows"
    return f"<details><summary>{label}</summary>{html}</details>" if solution else html


def _output(output: Any) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        description = escape(data.get("text/plain", ""))
        return f'<img alt="{description}" src="data:image/png;base64,{data["image/png"]}">'
    return data.get("text/html") or f"<pre>{escape(output.get('text') or data['text/plain'])}</pre>"
