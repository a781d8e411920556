"""Text that the user has marked as LaTeX. All other text is plain, and is escaped wherever it is shown."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, Self

Script = Literal["subscript", "superscript"]
_DIGITS_IN: dict[Script, dict[int, int]] = {
    "subscript": str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"),
    "superscript": str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"),
}
_SIGN_OF: dict[Script, str] = {"subscript": "_", "superscript": "^"}


@dataclass(frozen=True)
class Run:
    """Characters in one style, for a web page or for Word."""

    text: str
    italic: bool = False
    bold: bool = False
    script: Script | None = None

    def as_plain_text(self) -> str:
        if self.script is None:
            return self.text
        if self.text.isascii() and self.text.isdigit():
            return self.text.translate(_DIGITS_IN[self.script])
        if self.text.isalnum():
            return _SIGN_OF[self.script] + self.text
        return f"{_SIGN_OF[self.script]}({self.text})"


@dataclass(frozen=True)
class Latex:
    source: str
    runs: tuple[Run, ...]  # the same, for where there is no LaTeX

    def __str__(self) -> str:
        return "".join(run.as_plain_text() for run in self.runs)


class Marked(str):
    """As a string, it is the readable form. So whatever takes it for plain text, as a figure does, shows that."""

    pieces: tuple[str | Latex, ...]

    def __new__(cls, *pieces: str | Latex) -> Self:
        text = super().__new__(cls, "".join(map(str, pieces)))
        text.pieces = pieces
        return text


def pieces_of(text: str) -> tuple[str | Latex, ...]:
    return text.pieces if isinstance(text, Marked) else (text,)


def runs_of(text: str) -> list[Run]:
    runs: list[Run] = []
    for piece in pieces_of(text):
        runs += piece.runs if isinstance(piece, Latex) else [Run(piece)]
    return runs


def joined(texts: Iterable[str], separator: str = "") -> str:
    """As `separator.join(texts)`, which would lose the marks."""
    texts = list(texts)
    if not any(isinstance(text, Marked) for text in texts):
        return separator.join(texts)
    pieces = list(pieces_of(texts[0]))
    for text in texts[1:]:
        pieces += [separator, *pieces_of(text)]
    return Marked(*pieces)
