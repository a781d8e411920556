"""All the exhibits as one self-contained web page, or as a PDF."""

import base64
import re
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import jinja2

from netform.base.errors import NetformError
from netform.base.storage import Folder
from netform.content.table import words
from netform.rendering.escaping import escape

_LATEX = r"""\documentclass{article}
\usepackage[margin=3cm]{geometry}
\usepackage{booktabs,graphicx}
\newcommand\exhibit[3]{\par\bigskip\noindent\begin{minipage}{\linewidth}\centering\refstepcounter{#1}
  \parbox{0.85\linewidth}{\centering\textbf{\csname #1name\endcsname~\arabic{#1}.} #2}\par\medskip#3\end{minipage}\par}
\raggedbottom
\begin{document}
"""


def gather(chapters: Sequence[dict[str, Any]], results: Folder) -> list[dict[str, Any]]:
    """Each chapter with its exhibits, its numbers, and what a reader should be warned of."""
    gathered = []
    for chapter in chapters:
        index = results[chapter["index"]]
        exhibits = index["exhibits"]
        intake = results[chapter["intake"]] if chapter["intake"] else {}
        warnings = intake.get("warnings", []) + [
            warning for exhibit in exhibits for warning in exhibit.get("warnings", ())
        ]
        files = {name: intake[name] for name in ("edges", "nodes", "dyads") if name in intake}
        gathered.append(
            chapter | {"exhibits": exhibits, "numbers": index["numbers"], "warnings": warnings, "files": files}
        )
    return gathered


def _decimal_padding(rows: list[list[str]], column: int) -> Callable[[str], int | None]:
    """How many digits' width to add after each number of a column, so that the decimal points line up."""

    def tail(cell: str) -> int | None:
        number = re.fullmatch(r"\(?−?[\d,]+((?:\.\d+)?(?:e−?\d+)?\)?\**)", cell)
        return None if number is None else sum(5 if char in ".)" else 10 for char in number[1])

    longest = max((tail(row[column]) or 0 for row in rows), default=0)
    return lambda cell: None if (own := tail(cell)) is None else longest - own


def to_html(chapters: list[dict[str, Any]], results: Folder, about: dict[str, Any]) -> str:
    def image(name: str) -> str:
        return base64.b64encode((results.path / "figures" / f"{name}.png").read_bytes()).decode()

    template = (Path(__file__).parent / "templates/report.html").read_text(encoding="utf-8")
    page = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True).from_string(template)
    return page.render(chapters=chapters, about=about, image=image, words=words, padding=_decimal_padding)


def to_pdf(chapters: list[dict[str, Any]], results: Folder) -> bytes:
    if not shutil.which("pdflatex"):
        raise NetformError(
            "the PDF needs pdflatex. Install TeX Live (on Debian or Ubuntu: apt install texlive-latex-recommended) or "
            "MacTeX. Everything else builds without it."
        )
    with tempfile.TemporaryDirectory() as scratch:
        body = []
        for chapter in chapters:
            body.append(rf"\section*{{\raggedright {escape(chapter['part'])}: {escape(chapter['title'])}}}")
            for exhibit in chapter["exhibits"]:
                # Under plain names, whatever the user's are.
                source, kind = (
                    (f"tables/{exhibit['name']}.tex", "table")
                    if "table" in exhibit
                    else (f"figures/{exhibit['name']}.pdf", "figure")
                )
                shutil.copy(results.path / source, Path(scratch, copy := f"e{len(body)}{source[-4:]}"))
                content = (
                    rf"\input{{{copy}}}" if kind == "table" else rf"\includegraphics[width=0.9\linewidth]{{{copy}}}"
                )
                body.append(rf"\exhibit{{{kind}}}{{{escape(exhibit['caption'])}}}{{{content}}}")
            body.append(r"\clearpage")
        Path(scratch, "report.tex").write_text(_LATEX + "\n".join(body) + "\n\\end{document}\n", encoding="utf-8")
        command = ["pdflatex", "-no-shell-escape", "-halt-on-error", "-interaction=nonstopmode", "report.tex"]
        done = subprocess.run(command, cwd=scratch, capture_output=True, text=True, errors="replace", check=False)
        if done.returncode:
            cause = next((line for line in done.stdout.split("\n") if line.startswith("!")), "it gave no reason")
            raise NetformError(f"pdflatex failed: {cause} It needs the packages booktabs, geometry and graphicx.")
        return Path(scratch, "report.pdf").read_bytes()
