"""The files that each table and figure becomes."""

import io
import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING

from netform.base.storage import Files
from netform.content.exhibit import Exhibit, Quoted
from netform.content.table import Table
from netform.rendering.index import Index, index_entry
from netform.rendering.latex import to_latex
from netform.rendering.spreadsheet import to_csv

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NOTHING_TO_SHOW = "Nothing to show for these data and settings."
_DOTS_PER_INCH = 130  # of a PNG: sharp on a screen, and small enough for the report to hold them all


def exhibit_files(
    exhibits: Iterable[Exhibit], name: str, declared: Iterable[str], numbers: Iterable[Quoted] = ()
) -> Files:
    """All the files that a chapter's rule has declared. The first exhibit gives its name to the index."""
    files: Files = {}
    entries = []
    for exhibit in exhibits:
        entry = index_entry(exhibit, name)
        entries.append(entry)
        if isinstance(exhibit.content, Table):
            files |= table_files(entry.name, exhibit.content)
        else:
            files |= _figure_files(entry.name, exhibit.content)
    files[f"{entries[0].name}.json"] = Index(entries, list(numbers))
    for file in declared:
        if file not in files:
            files |= _stand_in(file)
    return files


def table_files(stem: str, table: Table) -> Files:
    return {f"{stem}.tex": to_latex(table), f"{stem}.csv": to_csv(table)}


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
    if extension in ("tex", "csv"):
        return table_files(stem, Table([[_NOTHING_TO_SHOW]], []))
    from netform.content.figures import new_figure  # matplotlib is slow to import

    figure, axes = new_figure(height=0.5)
    axes.set_axis_off()
    axes.text(0.5, 0.5, _NOTHING_TO_SHOW, ha="center", va="center")
    return _figure_files(stem, figure)
