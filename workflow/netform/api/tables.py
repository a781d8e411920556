"""`table`: several fits side by side, as the workflow's comparisons have them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd
from pydantic import ValidationError

from netform.api.result import Result
from netform.base.errors import NetformError
from netform.content.settings import Layout
from netform.content.table import Table
from netform.models.exhibits.estimates import estimates_table
from netform.rendering.latex import to_latex
from netform.rendering.page import table_as_html
from netform.rendering.spreadsheet import to_csv
from netform.rendering.text import to_text
from netform.study.config_errors import dotted, first_problem


@dataclass(frozen=True, repr=False)
class Comparison:
    _table: Table

    def to_latex(self) -> str:
        return to_latex(self._table)

    def to_csv(self) -> str:
        return to_csv(self._table)

    def to_html(self) -> str:
        return table_as_html(self._table)

    def to_frame(self) -> pd.DataFrame:
        """Its cells, as text."""
        rows = [row for section in self._table.sections for row in section.rows]
        headings = [" ".join(lines) for lines in zip(*self._table.header, strict=True)]
        return pd.DataFrame([row[1:] for row in rows], [row[0] for row in rows], headings[1:], dtype="str")

    def __repr__(self) -> str:
        return to_text(self._table)

    def _repr_html_(self) -> str:
        return self.to_html()


def table(results: Result | Sequence[Result] | Mapping[str, Result], *more: Result, **layout: object) -> Comparison:
    """The keys of a dict head the columns. `layout` has the keys of a comparison, such as `labels` and `stars`."""
    if isinstance(results, Mapping):
        fits = [*results.values(), *more]
    elif isinstance(results, Sequence):
        fits = [*results, *more]
    else:
        fits = [results, *more]
    if not fits or not all(isinstance(each, Result) for each in fits):
        raise NetformError("table() takes results of fit() or load(): one or several, or a list or a dict of them.")
    try:
        settings = Layout.model_validate(layout)
    except ValidationError as error:
        problem = first_problem(error)
        raise NetformError(f"{dotted(problem.place)}: {problem.text}") from None
    if settings.odds_ratios and not all(each._model.has_log_odds for each in fits):
        raise NetformError("`odds_ratios` is for the logits, whose coefficients are log odds of a link.")

    columns = [each._column() for each in fits]
    if isinstance(results, Mapping):
        for number, heading in enumerate(results):
            columns[number] = replace(columns[number], title=str(heading))
    labels = {term: label for each in fits for term, label in each._about.layout.labels.items()}
    return Comparison(estimates_table(columns, settings.model_copy(update={"labels": labels | settings.labels})))
