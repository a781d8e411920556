"""The posterior table and the trace plot of any Bayesian fit."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pandas as pd
from matplotlib.figure import Figure

from netform.content.cells import count, fixed
from netform.content.exhibit import Exhibit
from netform.content.figures import new_figure, shortened
from netform.content.settings import Layout
from netform.content.table import Section, Table
from netform.models.exhibits.stored import Results
from netform.models.exhibits.terms import term_label
from netform.models.fitting.degree_check import DegreeCheck
from netform.models.fitting.status import NOT_CONVERGED

_HEADINGS = {"estimate": "Mean", "quantile_05": "5%", "quantile_95": "95%", "probability_negative": "Pr(< 0)"}
# So that the trace plot fits a page, and its file stays small.
_MOST_TRACES = 30
_TRACES_ACROSS = 3
_POINTS_A_TRACE = 300


@dataclass(frozen=True)
class _CheckedFit:
    """The part of fit.json that a counterfactual's table shows."""

    degree_check: DegreeCheck


def misfit_note(results: Results) -> list[str]:
    return results.estimates.json("fit.json", _CheckedFit).degree_check.warnings()


def unmixed_note(results: Results) -> list[str]:
    if any(row.status == NOT_CONVERGED for row in results.coefficients()):
        return ["NOT CONVERGED: the draws behind these figures cannot be trusted."]
    return []


def chain_exhibits(layout: Layout, results: Results, own_notes: Sequence[str] = ()) -> Iterator[Exhibit]:
    coefficients = results.estimates.frame("coefficients.parquet")
    notes = [
        *results.notes,
        *unmixed_note(results),
        *own_notes,
        *results.summary().notes,
        "R-hat and the effective sample size (ESS) are rank-normalised.",
    ]
    yield Exhibit("posterior", "The posterior distribution", _posterior_table(coefficients, layout, notes))
    traces = _trace_figure(results.estimates.frame("draws.parquet"), list(coefficients["term"][:_MOST_TRACES]), layout)
    yield Exhibit("trace", "The draws, with a colour for each chain", traces)


def _posterior_table(coefficients: pd.DataFrame, layout: Layout, notes: list[str]) -> Table:
    rows = []
    for row in coefficients.to_dict("records"):
        summaries = [fixed(row[column], layout.digits) for column in _HEADINGS]
        rows.append([term_label(row["term"], layout), *summaries, fixed(row["r_hat"]), count(row["ess"])])
    return Table([["", *_HEADINGS.values(), "R-hat", "ESS"]], [Section(rows)], notes)


def _trace_figure(draws: pd.DataFrame, terms: list[str], layout: Layout) -> Figure:
    down = math.ceil(len(terms) / _TRACES_ACROSS)
    figure, panels = new_figure(down, _TRACES_ACROSS, height=0.5 + min(1.1 * down, 7), squeeze=False, sharex=True)
    for axes, term in zip(panels.flat, terms, strict=False):
        for _, chain in draws.groupby("chain"):
            stride = max(len(chain) // _POINTS_A_TRACE, 1)
            thinned = chain.iloc[::stride]
            axes.plot(thinned["draw"], thinned[term], linewidth=0.4, alpha=0.8)
        axes.set_title(shortened(term_label(term, layout), 32), fontsize=7, pad=2)
        axes.tick_params(labelsize=6)
    for axes in panels.flat[len(terms) :]:
        axes.set_axis_off()
    return figure
