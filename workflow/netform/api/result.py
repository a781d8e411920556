"""What `fit` and `load` return."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from netform.api.maketables import ForMaketables
from netform.api.prediction import predicted
from netform.models.exhibits.estimates import estimates_table
from netform.models.exhibits.terms import term_label
from netform.rendering.html import table_as_html
from netform.rendering.text import to_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from statsmodels.iolib.summary2 import Summary


@dataclass(init=False, repr=False, eq=False)
class Result(ForMaketables):
    """What the workflow writes under results/estimates/: `coefficients`, `fit` and `tables`.

    A term without an estimate has NaN for its numbers, and `coefficients` says why.
    """

    coefficients: pd.DataFrame
    fit: dict[str, Any]
    tables: dict[str, pd.DataFrame]

    def predict(self) -> pd.DataFrame:
        """For the joint MLE: each dyad in the sample, with its `link` and its fitted `probability`."""
        panel = self._about.panel
        return predicted(self.fit["model"], self._about.analysis, panel, self.coefficients)

    def summary(self, alpha: float = 0.05) -> "Summary":
        from netform.api.summary import summary_of  # statsmodels is slow to import

        numbers = pd.concat([self.params, self.bse, self.tvalues, self.pvalues, self.conf_int(alpha)], axis=1)
        column = self._column()
        if "by" in self._tables:
            column = replace(column, notes=[*column.notes, "This is the pooled fit. tables['by'] has those by value."])
        return summary_of(column, numbers, alpha, self._about.layout)

    def coefplot(self, ax: "Axes | None" = None) -> "Axes":
        """Estimates with their 95% intervals."""
        from netform.models.exhibits.coefficients import draw_coefficients  # matplotlib is slow to import

        rows = self._column().coefficients
        if ax is None:
            from matplotlib import pyplot

            _, ax = pyplot.subplots(figsize=(6.3, 1 + 0.3 * len(rows)), layout="constrained")
        draw_coefficients(ax, rows, [term_label(row.term, self._about.layout) for row in rows])
        return ax

    def __repr__(self) -> str:
        return to_text(estimates_table([self._column()], self._about.layout))

    def _repr_html_(self) -> str:
        return table_as_html(estimates_table([self._column()], self._about.layout))

    def __getstate__(self) -> dict[str, Any]:
        about = replace(self._about, panel=None)  # a pickle may be passed on, and the data are no part of a result
        return {"coefficients": self.coefficients, "fit": self.fit, "tables": self.tables, "about": about}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Result.__init__(self, **state)
