"""A report as one web page. It has every figure and every table's files inside it, and no script."""

import base64
import html
import re
from collections.abc import Callable
from pathlib import Path

import jinja2

from netform.content.exhibit import Quoted
from netform.rendering.html import to_html
from netform.rendering.index import Entry
from netform.rendering.macros import exact_key
from netform.rendering.report import Report

_MEDIA_TYPES = {
    ".png": "image/png",
    ".tex": "text/plain;charset=utf-8",
    ".csv": "text/csv;charset=utf-8",
    ".docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
}
_MOST_KEYS = 120  # below one table
_MOST_UNFOLDED = 700  # characters of what needs attention; more would push the estimates off the first screen
_MOST_COLUMNS_BESIDE = 5  # with its labels; a wider table goes below what needs attention, on a laptop
_IN_BACKTICKS = re.compile(r"`([^`]+)`")


def to_page(report: Report, read: Callable[[str], bytes]) -> str:
    """`read` gives a file's content, by its path from results/."""

    def embedded(file: str) -> str:
        return f"data:{_MEDIA_TYPES[Path(file).suffix]};base64,{base64.b64encode(read(file)).decode()}"

    attention = report.attention
    first_table = report.comparisons[0].exhibits[0].table if report.comparisons else None
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    environment = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
    return environment.get_template("templates/report.html").render(
        report=report,
        attention=attention,
        attention_is_short=sum(len(remark.text) for each in attention for remark in each.remarks) <= _MOST_UNFOLDED,
        starts_wide=first_table is not None and len(first_table.columns) > _MOST_COLUMNS_BESIDE,
        style=(Path(__file__).parent / "templates/report.css").read_text(encoding="utf-8"),
        embedded=embedded,
        table_html=to_html,
        with_code=_with_code,
        macro=_macro,
        example_of=_example_of,
        most_keys=_MOST_KEYS,
    )


def _with_code(text: str) -> str:
    """As HTML, with the keys of the config that it names set as code."""
    return _IN_BACKTICKS.sub(r"<code>\1</code>", html.escape(text))


def _macro(number: Quoted) -> str:
    return f"\\netform{{{exact_key(number.key)}}}"


def _example_of(exhibit: Entry) -> Quoted:
    """One that the table prints, and an estimate if it has any."""
    printed = [number for number in exhibit.numbers if f">{number.text}" in exhibit.html]
    estimates = [number for number in printed if number.key[-1] in ("estimate", "odds_ratio")]
    return (estimates or printed or exhibit.numbers)[0]
