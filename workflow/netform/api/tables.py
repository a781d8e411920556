"""`table`: several fits side by side, as the workflow's comparisons have them."""

import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd
from pydantic import ValidationError

from netform.api.result import Result
from netform.base import storage
from netform.base.errors import MisplacedError, NetformError
from netform.content.settings import SideBySide
from netform.content.table import Table
from netform.models.exhibits.column import Column, Panel, columns_in
from netform.models.exhibits.estimates import table_of_panels, unused_keys
from netform.rendering.html import table_as_html
from netform.rendering.latex import to_latex
from netform.rendering.spreadsheet import to_csv
from netform.rendering.text import to_text
from netform.rendering.word import to_docx
from netform.study.config_errors import dotted, first_problem

Fits = Result | Sequence[Result] | Mapping[str, Result]
_WHAT_IT_TAKES = "table() takes results of fit() or load(): one or several, or a list or a dict of them."


@dataclass(frozen=True, repr=False)
class Comparison:
    _table: Table
    _caption: str = ""

    def to_latex(self) -> str:
        return to_latex(self._table)

    def to_csv(self) -> str:
        return to_csv(self._table)

    def to_html(self) -> str:
        return table_as_html(self._table)

    def to_docx(self, path: str | os.PathLike[str]) -> None:
        """Write it for Word."""
        storage.write(Path(path).expanduser(), to_docx(self._table, self._caption))

    def to_frame(self) -> pd.DataFrame:
        """Its cells, as text. A title has a row of its own."""
        blanks = ["" for _ in self._table.columns[1:]]
        rows = []
        for section in self._table.sections:
            if section.title:
                rows.append([section.title, *blanks])
            rows += section.rows
        headings = [" ".join(lines) for lines in zip(*self._table.header, strict=True)]
        return pd.DataFrame([row[1:] for row in rows], [str(row[0]) for row in rows], headings[1:], dtype="str")

    def __repr__(self) -> str:
        return to_text(self._table)

    def _repr_html_(self) -> str:
        return self.to_html()


def table(
    results: Fits | None = None, *more: Result, panels: Mapping[str, Fits] | None = None, **layout: object
) -> Comparison:
    """The keys of a dict head the columns. `layout` has the keys of a comparison, such as `labels` and `stars`."""
    if panels is None:
        by_panel = {"": _named(results) + _named(more)}
    elif isinstance(panels, Mapping) and results is None:
        by_panel = {str(title): _named(fits) for title, fits in panels.items()}
    else:
        raise NetformError("`panels` is a dict from each panel's title to its results, and takes the place of those.")
    fits = [fit for named in by_panel.values() for _, fit in named]
    if not fits or not all(isinstance(each, Result) for each in fits):
        raise NetformError(_WHAT_IT_TAKES)

    settings = _settings(layout, [[name for name, _ in named] for named in by_panel.values()])
    if settings.odds_ratios and not all(each._model.has_log_odds for each in fits):
        raise NetformError("`odds_ratios` is for the logits, whose coefficients are log odds of a link.")
    labels = {term: label for each in fits for term, label in each._about.layout.labels.items()}
    settings = settings.model_copy(update={"labels": labels | settings.labels})

    stacked = [
        Panel(settings.label_of(title), [_column(name, fit) for name, fit in named])
        for title, named in by_panel.items()
    ]
    for warning in unused_keys(columns_in(stacked), settings):
        warnings.warn(warning, stacklevel=2)
    return Comparison(table_of_panels(stacked, settings), settings.label or "")


def _named(results: Any) -> list[tuple[str | None, Result]]:
    if isinstance(results, Mapping):
        return [(str(name), fit) for name, fit in results.items()]
    if isinstance(results, Sequence):
        return [(None, fit) for fit in results]
    return [(None, results)]


def _column(name: str | None, fit: Result) -> Column:
    column = fit._column()
    return column if name is None else replace(column, title=name, name=name)


def _settings(layout: Mapping[str, object], names: list[list[str | None]]) -> SideBySide:
    try:
        settings = SideBySide.model_validate(layout)
        settings.check_columns(names)
    except ValidationError as error:
        problem = first_problem(error)
        raise NetformError(f"{dotted(problem.place)}: {problem.text}") from None
    except MisplacedError as error:
        raise NetformError(f"{dotted(error.place)}: {error}") from None
    return settings
