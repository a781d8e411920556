"""A file of LaTeX macros with the numbers that a paper quotes in its text."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from netform.base.storage import Row
from netform.content.table import count, significant
from netform.rendering.escaping import escape

if TYPE_CHECKING:
    import pandas as pd

_PREAMBLE = r"""% Written by netform (format 1); edits will be overwritten.
% \input this in the preamble, then write \netform{key}.
\providecommand\netform[1]{\ifcsname netform@\detokenize{#1}\endcsname\csname netform@\detokenize{#1}\endcsname
  \else\PackageError{netform}{No number is called '\detokenize{#1}'}{The keys are in numbers.tex.}\fi}
\providecommand\netformdefine[2]{\expandafter\def\csname netform@\detokenize{#1}\endcsname{#2}}
"""
_MOST_NETWORKS = 200
_ESTIMATES = ("estimate", "std_error", "ci_low", "ci_high", "set_low", "set_high")
# What TeX would not keep as typed, the slash that separates a key's parts, and a "+" that would look like a code.
_NEEDS_A_CODE = re.compile(r"[\\{}%#^/\x00-\x1f\x7f]|[^\S ]|(?<= ) |(?<=\[U)\+")


class Quoted(NamedTuple):
    key: list[str]  # its parts, as in ["analysis", "homophily", "kin", "estimate"]
    text: str


def _shown(value: Any) -> str:
    return count(value) if isinstance(value, int) or value is None else significant(value)


def dataset_numbers(name: str, summary: "pd.DataFrame") -> Iterator[Quoted]:
    varying = [column for column in ("group", "wave") if summary[column].nunique() > 1]
    yield Quoted(["dataset", name, "networks"], count(len(summary)))
    for row in summary[:_MOST_NETWORKS].to_dict("records"):
        network = [str(row[column]) for column in varying]
        for statistic in summary.columns[2:]:
            yield Quoted(["dataset", name, *network, statistic], _shown(row[statistic]))


def analysis_numbers(name: str, coefficients: Iterable[Row], sample: dict[str, Any]) -> Iterator[Quoted]:
    for size, value in sample.items():
        yield Quoted(["analysis", name, size], _shown(value))
    for row in coefficients:
        scale = row["std_error"] if row["std_error"] > 0 else None
        for figure in filter(row.__contains__, _ESTIMATES):
            is_known = row[figure] == row[figure]
            text = significant(row[figure], 3, scale) if is_known else row["status"].replace("_", " ")
            yield Quoted(["analysis", name, row["term"], figure], text)


def experiment_numbers(name: str, summary: "pd.DataFrame") -> Iterator[Quoted]:
    for row in summary.to_dict("records"):
        for figure in summary.columns[3:]:
            yield Quoted(["monte_carlo", name, row["case"], row["estimator"], row["term"], figure], _shown(row[figure]))


def _exact_key(parts: list[str]) -> str:
    """The user's own spelling, so no two numbers share it."""
    return "/".join(_NEEDS_A_CODE.sub(lambda found: f"[U+{ord(found[0]):04X}]", part) for part in parts)


def _plain_key(parts: list[str]) -> str:
    return re.sub(r"[^A-Za-z0-9_./():\[\]-]", "-", "/".join(parts))


def number_macros(numbers: Iterable[Quoted]) -> str:
    """Each number under its exact key, and also under its plain one unless another number has the same."""
    numbers = list(numbers)
    claims = Counter(_plain_key(parts) for parts, _ in numbers)
    lines = []
    for parts, text in numbers:
        keys = [_exact_key(parts)]
        if (plain := _plain_key(parts)) != keys[0] and claims[plain] == 1:
            keys.append(plain)
        typeset = escape(text).replace("$-$", r"\ensuremath{-}").replace(",", "{,}")
        lines += [f"\\netformdefine{{{key}}}{{{typeset}}}\n" for key in keys]
    return _PREAMBLE + "".join(lines)
