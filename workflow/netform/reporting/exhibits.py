"""Tables and figures, and the files that each becomes."""

import csv
import io
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from netform.reporting.latex import to_latex
from netform.reporting.table import Number, Table
from netform.storage import Files

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Exhibit:
    kind: str  # the start of its file names
    caption: str
    content: "Table | Figure"
    warnings: Sequence[str] = ()  # for the top of its part of the report
    individual: bool = False  # shows single agents or dyads, so a restricted dataset's is never archived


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


def exhibit_files(exhibits: Iterable[Exhibit], name: str) -> Files:
    """Paths under results/. The first exhibit's kind names the index, from which the report is built."""
    files: Files = {}
    index: list[dict[str, Any]] = []
    for exhibit in exhibits:
        stem, content = f"{exhibit.kind}_{name}", exhibit.content
        index.append(
            {
                "name": stem,
                "caption": exhibit.caption,
                "warnings": list(exhibit.warnings),
                "individual": exhibit.individual,
            }
        )
        if isinstance(content, Table):
            files |= {f"tables/{stem}.tex": to_latex(content), f"tables/{stem}.csv": to_csv(content)}
            index[-1]["table"] = asdict(content)
        else:
            files |= {f"figures/{stem}.{extension}": _image(content, extension) for extension in ("pdf", "png")}
    return files | {f"tables/.index/{index[0]['name']}.json": {"exhibits": index}}
