"""The meetings model's tables and figure, in the layouts of Alvarez et al. (2020)."""

from collections.abc import Iterator

from netform.content.figures import new_figure
from netform.content.table import Section, Table, fixed, interval, words
from netform.models.exhibits.chains import chain_exhibits, unmixed_note
from netform.models.exhibits.estimates import Column, estimates_table, term_label
from netform.models.exhibits.stored import Results
from netform.models.meetings.settings import Meetings
from netform.rendering.files import Exhibit


def exhibits(settings: Meetings, results: Results) -> Iterator[Exhibit]:
    stored, sample = results.estimates, results.estimates["fit.json"]["sample"]
    yield from chain_exhibits(settings, results)
    titles, columns = {"with_effects": "Sender and receiver effects", "without_effects": "No effects"}, []
    for model, rows in stored["reduced_form.parquet"].groupby("model", sort=False):
        fit = {
            "sample": {key: sample[key] for key in ("networks", "ordered_pairs")},
            "standard_errors": "clustered by group",
        }
        columns.append(
            Column(
                titles[model],
                rows.to_dict("records"),
                fit | {"warnings": [f"R² is {fixed(rows['r_squared'].iloc[0])}."]},
                results.notes,
            )
        )
    yield Exhibit("reduced_form", "Linear regressions of the second wave's links", estimates_table(columns, settings))

    projections, rows = stored["projections.parquet"], []
    for term, own in projections.groupby("term", sort=False):
        rows.append([term_label(term, settings), *(fixed(mean, settings.digits + 1) for mean in own["mean"])])
        rows.append(["", *(interval(*ends, settings.digits + 1) for ends in zip(own["low"], own["high"], strict=True))])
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
    for scenario, path in stored["utility.parquet"].groupby("scenario", sort=False):
        (line,) = axes.plot(path["round"], path["mean"], label=words(scenario))
        axes.fill_between(path["round"], path["low"], path["high"], color=line.get_color(), alpha=0.15, linewidth=0)
    axes.set(xlabel="Round", ylabel="Total utility")
    axes.legend()
    yield Exhibit(
        "utility", " ".join(["Total utility: posterior means and 90% intervals.", *unmixed_note(results)]), figure
    )
