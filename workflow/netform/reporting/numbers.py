"""A file of LaTeX macros with the numbers that a paper quotes in its text."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from netform.reporting.escaping import escape
from netform.reporting.table import count, significant
from netform.storage import Folder

_PREAMBLE = r"""% Written by netform (format 1); edits will be overwritten.
% \input this in the preamble, then write \netform{key}.
\providecommand\netform[1]{\ifcsname netform@\detokenize{#1}\endcsname\csname netform@\detokenize{#1}\endcsname
  \else\PackageError{netform}{No number is called '\detokenize{#1}'}{The keys are in numbers.tex.}\fi}
\providecommand\netformdefine[2]{\expandafter\def\csname netform@\detokenize{#1}\endcsname{#2}}
"""
_MOST_NETWORKS = 200
_ESTIMATES = ("estimate", "std_error", "ci_low", "ci_high", "set_low", "set_high")


def _shown(value: Any) -> str:
    return count(value) if isinstance(value, int) or value is None else significant(value)


def _numbers(kind: str, results: Folder) -> Iterator[tuple[list[Any], str]]:
    if kind == "dataset":
        summary = results["summary.parquet"]
        keys = [key for key in ("group", "wave") if summary[key].nunique() > 1]
        yield ["networks"], count(len(summary))
        for row in summary[:_MOST_NETWORKS].to_dict("records"):
            yield from (([*map(row.get, keys), name], _shown(row[name])) for name in summary.columns[2:])
    elif kind == "analysis":
        yield from (([key], _shown(value)) for key, value in results["fit.json"]["sample"].items())
        for row in results["coefficients.parquet"].to_dict("records"):
            for name in filter(row.__contains__, _ESTIMATES):
                scale = row["std_error"] if row["std_error"] > 0 else None
                known = row[name] == row[name]
                yield (
                    [row["term"], name],
                    significant(row[name], 3, scale) if known else row["status"].replace("_", " "),
                )
    else:
        summary = results["summary.parquet"]
        for row in summary.to_dict("records"):
            yield from (
                ([row["case"], row["estimator"], row["term"], name], _shown(row[name])) for name in summary.columns[3:]
            )


def number_macros(sources: Mapping[str, Folder]) -> str:
    """`sources` are keyed like 'analysis/homophily'. In a key, what TeX cannot take becomes a hyphen."""
    lines: dict[str, str] = {}
    for source, results in sources.items():
        for parts, text in _numbers(source.partition("/")[0], results):
            key = re.sub(r"[^A-Za-z0-9_./():\[\]-]", "-", "/".join(map(str, [source, *parts])))
            while key in lines:
                key += "+"
            lines[key] = escape(text).replace("$-$", r"\ensuremath{-}").replace(",", "{,}")
    return _PREAMBLE + "".join(f"\\netformdefine{{{key}}}{{{text}}}\n" for key, text in lines.items())
