"""A file of LaTeX macros with the numbers that a paper quotes in its text."""

import re
from collections import Counter
from collections.abc import Iterable

from netform.content.exhibit import Quoted
from netform.rendering.escaping import escape

_PREAMBLE = r"""% Written by netform (format 1); edits will be overwritten.
% \input this in the preamble, then write \netform{key}.
\providecommand\netform[1]{\ifcsname netform@\detokenize{#1}\endcsname\csname netform@\detokenize{#1}\endcsname
  \else\PackageError{netform}{No number is called '\detokenize{#1}'}{The keys are in numbers.tex.}\fi}
\providecommand\netformdefine[2]{\expandafter\def\csname netform@\detokenize{#1}\endcsname{#2}}
"""
# What TeX would not keep as typed, the slash that separates a key's parts, and a "+" that would look like a code.
_NEEDS_A_CODE = re.compile(r"[\\{}%#^/\x00-\x1f\x7f]|[^\S ]|(?<= ) |(?<=\[U)\+")


def exact_key(parts: list[str]) -> str:
    """The user's own spelling, so no two numbers share it."""
    return "/".join(_NEEDS_A_CODE.sub(lambda found: f"[U+{ord(found[0]):04X}]", part) for part in parts)


def _plain_key(parts: list[str]) -> str:
    """With a hyphen for each character that is awkward to type."""
    return re.sub(r"[^A-Za-z0-9_./():\[\]-]", "-", "/".join(parts))


def number_macros(numbers: Iterable[Quoted]) -> str:
    """Each number under its exact key, and also under its plain one unless another number has the same."""
    numbers = list(numbers)
    claims = Counter(_plain_key(number.key) for number in numbers)
    lines = []
    for number in numbers:
        exact = exact_key(number.key)
        plain = _plain_key(number.key)
        keys = [exact]
        if plain != exact and claims[plain] == 1:
            keys.append(plain)
        # The same in text and in mathematics.
        typeset = escape(number.text).replace("$-$", r"\ensuremath{-}").replace(",", "{,}")
        lines += [f"\\netformdefine{{{key}}}{{{typeset}}}\n" for key in keys]
    return _PREAMBLE + "".join(lines)
