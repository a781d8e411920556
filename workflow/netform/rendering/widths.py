"""How wide a text is in LaTeX's usual font, Computer Modern, in ems. Most other fonts are narrower."""

import re
import unicodedata
from functools import cache

from netform.content.marked import Latex, Run, pieces_of
from netform.rendering.escaping import escape

ROUNDING = 1e-9  # so that a text fits a column that was measured from it

# Rounded up from the font's metrics. A star is a superscript.
_CHARACTERS_BY_WIDTH = {
    0.28: "il.,:;[]'!|",
    0.34: "fj -",
    0.39: "()I",
    0.40: "rst",
    0.45: "cez",
    0.48: "*",
    0.50: "0123456789ago/–$",
    0.56: "bdhknpquvxyJS",
    0.78: "w−+=<>×±≤≥&@",
    0.84: "m%#",
    1.03: "MW∞—",
}
_WIDTHS = {char: width for width, chars in _CHARACTERS_BY_WIDTH.items() for char in chars}
_OF_A_CAPITAL = 0.76
_OF_ANY_OTHER = 0.6
_OF_A_CODE_POINT = 5.0  # as in [U+5317]
_LONGEST_ESCAPE = 40  # characters of LaTeX; a longer one is the fallback that prints a code point
_FOR_MATHEMATICS = 1.12  # times the width of its readable form, for the italics and the space around signs
_FOR_A_SCRIPT = 0.8
_OF_THE_WIDEST_SIGN = 1.2
_WORD = re.compile(r"\S[^\s-]*-*")  # it ends at a space, or after a hyphen


def width_of(text: str) -> float:
    width = 0.0
    for piece in pieces_of(text):
        if isinstance(piece, Latex):
            width += _FOR_MATHEMATICS * sum(map(_width_of_run, piece.runs))
        else:
            width += sum(map(_character_width, piece))
    return width


def word_widths(text: str) -> list[float]:
    widths = []
    for piece in pieces_of(text):
        if isinstance(piece, Latex):
            widths += [_FOR_MATHEMATICS * _width_of_run(Run(word)) for word in str(piece).split()]
        else:
            widths += map(width_of, _WORD.findall(piece))
    return widths


def lines_of(text: str, width: float) -> int:
    """Once it is wrapped to this width."""
    if width_of(text) <= width + ROUNDING:
        return 1
    lines = 1
    used = 0.0
    for word in word_widths(text):
        if used and used + word > width + ROUNDING:
            lines += 1
            used = 0.0
        further_lines, rest = divmod(word, width + ROUNDING)
        lines += int(further_lines)
        used += rest + _WIDTHS[" "]
    return lines


def _width_of_run(run: Run) -> float:
    widths = [min(_character_width(char), _OF_THE_WIDEST_SIGN) for char in run.text]  # LaTeX has a glyph for each
    return sum(widths) * (_FOR_A_SCRIPT if run.script else 1)


@cache
def _character_width(char: str) -> float:
    if char in _WIDTHS:
        return _WIDTHS[char]
    if len(escape(char)) > _LONGEST_ESCAPE and not unicodedata.normalize("NFD", char)[0].isascii():
        return _OF_A_CODE_POINT
    return _OF_A_CAPITAL if char.isupper() else _OF_ANY_OTHER
