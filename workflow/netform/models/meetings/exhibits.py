"""The meetings model's tables and figure, in the layouts of Alvarez et al. (2020)."""

from collections.abc import Iterator
from dataclasses import dataclass

from netform.content.cells import fixed, interval, words
from netform.content.exhibit import Exhibit
from netform.content.figures import new_figure
from netform.content.table import Section, Table
from netform.models.exhibits.chains import chain_exhibits, unmixed_note
from netform.models.exhibits.estimates import Column, estimates_table, term_label
from netform.models.exhibits.stored import Coefficient, FitSummary, Results
from netform.models.meetings.settings import Meetings


@dataclass(frozen=True, kw_only=True)
class _Regressed(Coefficient):
    model: str
    r_squared: float


def exhibits(settings: Meetings, results: Results) -> Iterator[Exhibit]:
    stored, sample = results.estimates, results.summary().sample
    yield from chain_exhibits(settings, results)
    titles, columns = {"with_effects": "Sender and receiver effects", "without_effects": "No effects"}, []
    regressions = stored.rows("reduced_form.parquet", _Regressed)
    for model in dict.fromkeys(row.model for row in regressions):
        own = [row for row in regressions if row.model == model]
        sizes = {key: sample[key] for key in ("networks", "ordered_pairs")}
        fit = FitSummary(sizes, [f"R² is {fixed(own[0].r_squared)}."], "clustered by group")
        columns.append(Column(titles[model], own, fit, results.notes))
    yield Exhibit("reduced_form", "Linear regressions of the second wave's links", estimates_table(columns, settings))

    projections, rows = stored.frame("projections.parquet"), []
    for term, of_term in projections.groupby("term", sort=False):
        rows.append([term_label(term, settings), *(fixed(mean, settings.digits + 1) for mean in of_term["mean"])])
        rows.append(
            ["", *(interval(*ends, settings.digits + 1) for ends in zip(of_term["low"], of_term["high"], strict=True))]
        )
    notes = [
        *results.notes,
        *unmixed_note(results),
        "Posterior means, with 90% intervals, of the projection of simulated links on the covariates.",
    ]
    yield Exhibit(
        "projections",
        "Homophily under counterfactuals",
        Table([["", *map(words, projections["scenario"].unique())]], [Section(rows)], notes),
    )

    figure, axes = new_figure()
    for scenario, path in stored.frame("utility.parquet").groupby("scenario", sort=False):
        (line,) = axes.plot(path["round"], path["mean"], label=words(scenario))
        axes.fill_between(path["round"], path["low"], path["high"], color=line.get_color(), alpha=0.15, linewidth=0)
    axes.set(xlabel="Round", ylabel="Total utility")
    axes.legend()
    yield Exhibit(
        "utility", " ".join(["Total utility: posterior means and 90% intervals.", *unmixed_note(results)]), figure
    )
