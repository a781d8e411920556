"""All the exhibits as one PDF, compiled by pdflatex."""

import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from netform.base.errors import NetformError
from netform.base.storage import Folder
from netform.rendering.chapters import Chapter
from netform.rendering.escaping import escape
from netform.rendering.index import Entry

_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=3cm]{geometry}
\usepackage{booktabs,graphicx}
\newcommand\exhibit[3]{\par\bigskip\noindent\begin{minipage}{\linewidth}\centering\refstepcounter{#1}
  \parbox{0.85\linewidth}{\centering\textbf{\csname #1name\endcsname~\arabic{#1}.} #2}\par\medskip#3\end{minipage}\par}
\raggedbottom
\begin{document}
"""


def to_pdf(chapters: Sequence[Chapter], results: Folder) -> bytes:
    if not shutil.which("pdflatex"):
        raise NetformError(
            "the PDF needs pdflatex. Install TeX Live (on Debian or Ubuntu: apt install texlive-latex-recommended) or "
            "MacTeX. Everything else builds without it."
        )
    with tempfile.TemporaryDirectory() as scratch:
        lines = []
        for chapter in chapters:
            heading = f"{escape(chapter.outline.part)}: {escape(chapter.outline.title)}"
            lines.append(rf"\section*{{\raggedright {heading}}}")
            for exhibit in chapter.exhibits:
                plain_name = Path(scratch, f"e{len(lines)}")  # the user's own may have characters that TeX refuses
                lines.append(_copy_in(exhibit, results, plain_name))
            lines.append(r"\clearpage")
        return _compile(_PREAMBLE + "\n".join(lines) + "\n\\end{document}\n", Path(scratch))


def _copy_in(exhibit: Entry, results: Folder, stem: Path) -> str:
    """Copy an exhibit's file, and return the LaTeX that shows it."""
    caption = escape(exhibit.caption)
    if exhibit.table:
        shutil.copy(results.path / "tables" / f"{exhibit.name}.tex", stem.with_suffix(".tex"))
        return rf"\exhibit{{table}}{{{caption}}}{{\input{{{stem.name}.tex}}}}"
    shutil.copy(results.path / "figures" / f"{exhibit.name}.pdf", stem.with_suffix(".pdf"))
    return rf"\exhibit{{figure}}{{{caption}}}{{\includegraphics[width=0.9\linewidth]{{{stem.name}.pdf}}}}"


def _compile(document: str, folder: Path) -> bytes:
    (folder / "report.tex").write_text(document, encoding="utf-8")
    command = ["pdflatex", "-no-shell-escape", "-halt-on-error", "-interaction=nonstopmode", "report.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", check=False)
    if done.returncode:
        errors = [line for line in done.stdout.split("\n") if line.startswith("!")]
        cause = errors[0] if errors else "it gave no reason"
        raise NetformError(f"pdflatex failed: {cause} It needs the packages booktabs, geometry and graphicx.")
    return (folder / "report.pdf").read_bytes()
