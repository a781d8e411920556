"""The files that each table and figure becomes."""

import io
import warnings
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from netform.base.storage import Files
from netform.content.exhibit import Exhibit
from netform.content.table import Table
from netform.rendering.advice import advice_on_layout
from netform.rendering.cell_keys import numbers_in
from netform.rendering.escaping import typeset
from netform.rendering.html import text_as_html, to_html
from netform.rendering.index import Entry, Index, Typeset
from netform.rendering.latex import to_latex
from netform.rendering.measuring import Plan, plan_of
from netform.rendering.spreadsheet import to_csv
from netform.rendering.word import to_docx

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NOTHING_TO_SHOW = "Nothing to show for these data and settings."
_WITH_A_LAYOUT_OF_THE_USERS = ("estimates", "comparison", "by")  # kinds of table
_DOTS_PER_INCH = 130  # of a PNG: sharp on a screen, and small enough for the report to hold them all


def exhibit_files(exhibits: Iterable[Exhibit], name: str, declared: Iterable[str]) -> Files:
    """All the files that a chapter's rule has declared. The first exhibit gives its name to the index."""
    files: Files = {}
    entries = []
    for exhibit in exhibits:
        entry, own_files = rendered(exhibit, name)
        entries.append(entry)
        files |= own_files
    files[f"{entries[0].name}.json"] = Index(entries)
    for file in declared:
        if file not in files:
            files |= _stand_in(file)
    return files


def rendered(exhibit: Exhibit, chapter_name: str) -> tuple[Entry, Files]:
    """Its entry in the index, and its files."""
    name = f"{exhibit.kind}_{chapter_name}"
    caption = Typeset(text_as_html(exhibit.caption), typeset(exhibit.caption))
    entry = Entry(name, exhibit.kind, exhibit.caption, caption, exhibit.is_prominent, list(exhibit.concerns))
    if not isinstance(exhibit.content, Table):
        return entry, _figure_files(name, exhibit.content)

    table = exhibit.content
    plan = plan_of(table)
    entry = replace(entry, table=table, html=to_html(table), numbers=list(exhibit.numbers) or numbers_in(table, name))
    if exhibit.kind in _WITH_A_LAYOUT_OF_THE_USERS:
        entry = replace(entry, concerns=entry.concerns + advice_on_layout(name, table, plan))
    if exhibit.findings:
        glance = exhibit.findings.glance
        entry = replace(entry, glance=Typeset(to_html(glance), to_latex(glance)), estimates=exhibit.findings.estimates)
    return entry, _table_files(name, table, plan, exhibit.caption)


def _table_files(stem: str, table: Table, plan: Plan, caption: str) -> Files:
    return {f"{stem}.tex": to_latex(table, plan), f"{stem}.csv": to_csv(table), f"{stem}.docx": to_docx(table, caption)}


def _figure_files(stem: str, figure: "Figure") -> Files:
    pdf = io.BytesIO()
    png = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a label in a script that the font lacks
        # Without a date inside, the same figure is the same file.
        figure.savefig(pdf, format="pdf", dpi=_DOTS_PER_INCH, metadata={"CreationDate": None})
        figure.set_layout_engine("none")  # it has been laid out, and that takes as long as drawing it
        figure.savefig(png, format="png", dpi=_DOTS_PER_INCH)
    return {f"{stem}.pdf": pdf.getvalue(), f"{stem}.png": png.getvalue()}


def _stand_in(file: str) -> Files:
    """A rule declares its files before the data are known, so one that the data do not call for says so."""
    stem, _, extension = file.rpartition(".")
    if extension in ("tex", "csv", "docx"):
        table = Table([[_NOTHING_TO_SHOW]], [])
        return _table_files(stem, table, plan_of(table), caption="")
    from netform.content.figures import new_figure  # matplotlib is slow to import

    figure, axes = new_figure(height=0.5)
    axes.set_axis_off()
    axes.text(0.5, 0.5, _NOTHING_TO_SHOW, ha="center", va="center")
    return _figure_files(stem, figure)
