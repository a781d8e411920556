"""All the exhibits as one self-contained web page."""

import base64
import re
from collections.abc import Sequence
from pathlib import Path

import jinja2

from netform.base.storage import Folder
from netform.content.cells import words
from netform.content.outline import Outline
from netform.content.table import Table
from netform.rendering.chapters import Chapter

_NUMBER = re.compile(r"\(?−?[\d,]+(?P<tail>(?:\.\d+)?(?:e−?\d+)?\)?\**)")


def to_html(chapters: Sequence[Chapter], results: Folder, about: Outline) -> str:
    def image(name: str) -> str:
        return base64.b64encode((results.path / "figures" / f"{name}.png").read_bytes()).decode()

    page = _environment().get_template("templates/report.html")
    return page.render(chapters=chapters, about=about, image=image, words=words, padding=_padding)


def table_as_html(table: Table) -> str:
    """For a notebook, which has styles of its own."""
    fragment = _environment().get_template("templates/table.html").render(table=table, padding=_padding)
    return fragment.replace(' class="stub"', ' style="text-align: left; font-weight: normal"')


def _environment() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    return jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)


def _padding(cell: str, rows: list[list[str]], column: int) -> int:
    """The room to leave after a number, so that the decimal points of its column line up."""
    if not _NUMBER.fullmatch(cell):
        return 0
    return max(_tail_width(row[column]) for row in rows) - _tail_width(cell)


def _tail_width(cell: str) -> int:
    """From the decimal point on, in tenths of a digit's width."""
    number = _NUMBER.fullmatch(cell)
    if number is None:
        return 0
    return sum(5 if char in ".)" else 10 for char in number["tail"])
