"""Tables and figures, and the files that each becomes."""

import csv
import io
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from netform.base.storage import Files
from netform.content.table import Number, Table
from netform.rendering.latex import to_latex
from netform.rendering.macros import Quoted

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NOTHING_TO_SHOW = "Nothing to show for these data and settings."


@dataclass(frozen=True)
class Exhibit:
    kind: str  # the start of its file names
    caption: str
    content: "Table | Figure"
    warnings: Sequence[str] = ()  # for the top of its part of the report


def to_csv(table: Table) -> str:
    """For a spreadsheet. An apostrophe keeps it from running text that looks like a formula."""

    def safe(cell: str) -> str:
        if isinstance(cell, Number):
            # Parentheses would be read as a minus sign.
            return cell.replace("−", "-").replace(",", "").replace("(", "[").replace(")", "]")
        return "'" + cell if cell.lstrip().startswith(("=", "+", "-", "@")) else cell

    body = [row for section in table.sections for row in ([[section.title]] * bool(section.title) + section.rows)]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(safe, row) for row in [*table.header, *body])
    return "\ufeff" + text.getvalue()


def _image(figure: "Figure", extension: str) -> bytes:
    stream = io.BytesIO()
    # Without a date inside, the same figure is the same file.
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        figure.savefig(
            stream, format=extension, dpi=130, metadata={"CreationDate": None} if extension == "pdf" else None
        )
    return stream.getvalue()


def table_files(stem: str, table: Table) -> Files:
    return {f"{stem}.tex": to_latex(table), f"{stem}.csv": to_csv(table)}


def _figure_files(stem: str, figure: "Figure") -> Files:
    pdf = _image(figure, "pdf")
    figure.set_layout_engine("none")  # it has been laid out, and that takes as long as drawing it
    return {f"{stem}.pdf": pdf, f"{stem}.png": _image(figure, "png")}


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


def index_entry(exhibit: Exhibit, name: str) -> dict[str, Any]:
    """What the report needs to show an exhibit."""
    entry = {
        "name": f"{exhibit.kind}_{name}",
        "kind": exhibit.kind,
        "caption": exhibit.caption,
        "warnings": list(exhibit.warnings),
    }
    if isinstance(exhibit.content, Table):
        return entry | {"table": asdict(exhibit.content)}
    return entry


def exhibit_files(
    exhibits: Iterable[Exhibit], name: str, declared: Iterable[str], numbers: Iterable[Quoted] = ()
) -> Files:
    """The declared files, by name. The first exhibit names the index, from which the report is built."""
    files: Files = {}
    index = []
    for exhibit in exhibits:
        index.append(entry := index_entry(exhibit, name))
        if isinstance(exhibit.content, Table):
            files |= table_files(entry["name"], exhibit.content)
        else:
            files |= _figure_files(entry["name"], exhibit.content)
    files[f"{index[0]['name']}.json"] = {"exhibits": index, "numbers": list(numbers)}
    for file in declared:
        if file not in files:
            files |= _stand_in(file)
    return files
