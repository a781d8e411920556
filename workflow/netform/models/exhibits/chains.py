"""The posterior table and the trace plot of any Bayesian fit."""

from collections.abc import Iterator

from netform.content.figures import new_figure, shortened
from netform.content.settings import Layout
from netform.content.table import Section, Table, count, fixed
from netform.models.exhibits.estimates import term_label
from netform.models.exhibits.stored import Results
from netform.rendering.files import Exhibit

_FIGURES = {"estimate": "Mean", "quantile_05": "5%", "quantile_95": "95%", "probability_negative": "Pr(< 0)"}
_MOST_TRACES = 30


def unmixed_note(results: Results) -> list[str]:
    unmixed = (results.estimates["coefficients.parquet"]["status"] == "not_converged").any()
    return ["NOT CONVERGED: the draws behind these figures cannot be trusted."] * bool(unmixed)


def chain_exhibits(layout: Layout, results: Results) -> Iterator[Exhibit]:
    coefficients, draws = results.estimates["coefficients.parquet"], results.estimates["draws.parquet"]
    rows = [
        [
            term_label(row["term"], layout),
            *(fixed(row[key], layout.digits) for key in _FIGURES),
            fixed(row["r_hat"]),
            count(row["ess"]),
        ]
        for row in coefficients.to_dict("records")
    ]
    notes = [*results.notes, *unmixed_note(results), "R-hat and the effective sample size (ESS) are rank-normalised."]
    yield Exhibit(
        "posterior",
        "The posterior distribution",
        Table([["", *_FIGURES.values(), "R-hat", "ESS"]], [Section(rows)], notes),
    )

    terms = list(coefficients["term"][:_MOST_TRACES])
    figure, panels = new_figure(down := -(-len(terms) // 3), 3, 0.5 + min(1.1 * down, 7), squeeze=False, sharex=True)
    for axes, term in zip(panels.flat, terms, strict=False):
        for _, chain in draws.groupby("chain"):
            thinned = chain.iloc[:: max(len(chain) // 300, 1)]
            axes.plot(thinned["draw"], thinned[term], linewidth=0.4, alpha=0.8)
        axes.set_title(shortened(term_label(term, layout), 32), fontsize=7, pad=2)
        axes.tick_params(labelsize=6)
    for axes in panels.flat[len(terms) :]:
        axes.set_axis_off()
    yield Exhibit("trace", "The draws, with a colour for each chain", figure)
