"""A report as one PDF, compiled by pdflatex. It has the web page's order, with nothing folded away."""

import shutil
import subprocess
import tempfile
from pathlib import Path

from netform.base.errors import NetformError
from netform.base.storage import Folder
from netform.rendering.chapters import Chapter
from netform.rendering.escaping import escape
from netform.rendering.index import Entry
from netform.rendering.latex import to_latex
from netform.rendering.report import Report

_PREAMBLE = Path(__file__).parent / "templates/report_preamble.tex"
_PASSES = 2  # the first finds the pages for the contents


def to_pdf(report: Report, results: Folder) -> bytes:
    if not shutil.which("pdflatex"):
        raise NetformError(
            "the PDF needs pdflatex. Install TeX Live (on Debian or Ubuntu: apt install texlive-latex-recommended) or "
            "MacTeX. Everything else builds without it."
        )
    with tempfile.TemporaryDirectory() as scratch:
        body = _Body(report, results, Path(scratch))
        lines = [_PREAMBLE.read_text(encoding="utf-8"), r"\begin{document}", *body.lines(), r"\end{document}"]
        return _compile("\n".join(lines), Path(scratch))


class _Body:
    """It copies each figure into the scratch folder as it comes to it."""

    def __init__(self, report: Report, results: Folder, scratch: Path) -> None:
        self._report = report
        self._results = results
        self._scratch = scratch
        self._figures = 0

    def lines(self) -> list[str]:
        lines = [rf"\reporttitle{{{escape(self._report.about.title)}}}", *self._findings(), *self._contents()]
        for part in self._report.parts:
            lines.append(rf"\clearpage\section*{{{part.title}}}")
            for chapter in part.chapters:
                lines += self._chapter(chapter)
        return lines

    def _findings(self) -> list[str]:
        report = self._report
        lines = []
        if report.caution:
            lines.append(rf"\medskip\textbf{{{escape(report.caution)}}}\par")
        if report.attention:
            lines += [r"\subsection*{Needs attention}", r"\begin{remarks}"]
            for attention in report.attention:
                for remark in attention.remarks:
                    titles = ", ".join(chapter.outline.title for chapter in remark.chapters)
                    text = escape(f"{titles}: {remark.text}".replace("`", ""))
                    lines.append(rf"\remark{{\textbf{{{attention.kind}.}} {text}}}")
            lines.append(r"\end{remarks}")
        if report.changes:
            lines += [r"\subsection*{The data were updated}", escape(" ".join(report.changes.summary()))]
        for chapter in report.comparisons:
            lines += self._chapter(chapter)
        if report.at_a_glance:
            heading = "The other analyses at a glance" if report.comparisons else "Estimates at a glance"
            lines.append(rf"\subsection*{{{heading}}}")
        for chapter in report.at_a_glance:
            if glance := chapter.exhibits[0].glance:
                lines.append(rf"\glance{{{_heading(chapter)}}}{{{glance.latex}}}")
        if report.changes:
            lines.append(r"\subsection*{What the last update of the data moved}")
            lines += [to_latex(table) + r"\bigskip" for table in report.changes.tables()]
        return lines

    def _contents(self) -> list[str]:
        lines = [r"\subsection*{Contents}"]
        for part in self._report.parts:
            lines.append(rf"\contentspart{{{part.title}}}")
            lines += [rf"\contentschapter{{{_heading(each)}}}{{{self._label(each)}}}" for each in part.chapters]
        return lines

    def _label(self, chapter: Chapter) -> str:
        return f"chapter{self._report.chapters.index(chapter)}"

    def _chapter(self, chapter: Chapter) -> list[str]:
        lines = [rf"\reportchapter{{{_heading(chapter)}}}{{{self._label(chapter)}}}"]
        return lines + [self._exhibit(exhibit) for exhibit in [*chapter.prominent, *chapter.details]]

    def _exhibit(self, exhibit: Entry) -> str:
        caption = exhibit.typeset_caption.latex
        content = self._results.read(exhibit.files[0])
        if exhibit.table is None:
            self._figures += 1
            name = f"figure{self._figures}.pdf"  # the user's own may have characters that TeX refuses
            (self._scratch / name).write_bytes(content)
            return rf"\reportfigure{{{caption}}}{{{name}}}"
        command = r"\reportsideways" if exhibit.table.sideways else r"\reporttable"
        return f"{command}{{{caption}}}{{%\n{content.decode()}}}"


def _heading(chapter: Chapter) -> str:
    outline = chapter.outline
    if outline.subtitle and not outline.compared:  # a comparison's is its table's caption
        return rf"{escape(outline.title)} \textmd{{({escape(outline.subtitle)})}}"
    return escape(outline.title)


def _compile(document: str, folder: Path) -> bytes:
    (folder / "report.tex").write_text(document, encoding="utf-8")
    command = ["pdflatex", "-no-shell-escape", "-halt-on-error", "-interaction=nonstopmode", "report.tex"]
    for _ in range(_PASSES):
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", check=False)
        if done.returncode:
            raise NetformError(
                f"pdflatex failed: {_cause(done.stdout)} It needs the packages amsmath, amssymb, bm, booktabs, "
                "geometry and graphicx, and a label in LaTeX can use only their commands."
            )
    return (folder / "report.pdf").read_bytes()


def _cause(log: str) -> str:
    """TeX's message, and the end of the line below it, which is where it stopped."""
    lines = log.split("\n")
    for number, line in enumerate(lines[:-1]):
        if line.startswith("!"):
            return f"{line} {lines[number + 1].strip()}".strip()
    return "it gave no reason."
