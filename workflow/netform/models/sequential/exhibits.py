"""The sequential model's tables and figures, in the layouts of Christakis et al. (2010), Tables 3 to 7."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd
from matplotlib.figure import Figure

from netform.content.cells import count, fixed, interval, words
from netform.content.exhibit import Exhibit
from netform.content.figures import COLOURS, GREY, new_figure
from netform.content.table import Section, Table
from netform.models.exhibits.chains import chain_exhibits, unmixed_note
from netform.models.exhibits.estimates import Column, estimates_table
from netform.models.exhibits.stored import Coefficient, FitSummary, Results
from netform.models.sequential.settings import Sequential

_TITLES = {"without_network_effects": "Covariates only", "with_network_effects": "Network effects"}
_SUMMARIES = ("clustering", "mean", "sd")
_LONGEST = 25


@dataclass(frozen=True, kw_only=True)
class _ByMethod(Coefficient):
    method: str


def _fit_table(rows: pd.DataFrame, stub: str, notes: list[str]) -> Table:
    level = rows["level"].map(
        lambda text: f"{_LONGEST} or more" if text.isdecimal() and int(text) >= _LONGEST else text
    )
    sums = rows.groupby([level, "model"], sort=False)[["observed", "mean"]].sum()
    models, body = list(rows["model"].unique()), []
    for name in level.unique():
        own, decimals = sums.loc[name], 3 if name in _SUMMARIES else 1
        label = "Standard deviation" if name == "sd" else words(name)
        body.append(
            [
                label,
                fixed(own["observed"].iloc[0], 3 * (name in _SUMMARIES)),
                *(fixed(own.loc[model, "mean"], decimals) for model in models),
            ]
        )
    counts, summaries = (
        [row for row, name in zip(body, level.unique(), strict=True) if (name in _SUMMARIES) == last]
        for last in (False, True)
    )
    return Table([[stub, "Actual", *map(_TITLES.__getitem__, models)]], [Section(counts), Section(summaries)], notes)


def _fit_figure(rows: pd.DataFrame, label: str, unit: str) -> Figure:
    rows = rows[rows["level"].str.isdecimal()].astype({"level": int})
    figure, panels = new_figure(1, rows["model"].nunique(), 2.8, squeeze=False, sharey=True)
    for axes, (model, own) in zip(panels.flat, rows.groupby("model", sort=False), strict=True):
        axes.bar(own["level"], own["observed"], color=GREY, label="Actual")
        axes.vlines(own["level"], own["low"], own["high"], color=COLOURS[0], linewidth=1)
        axes.plot(own["level"], own["mean"], "o", markersize=3, label="Predicted, with 95% range")
        axes.set(title=_TITLES[str(model)], xlabel=label)
        axes.xaxis.get_major_locator().set_params(integer=True)
    panels[0, 0].set_ylabel(unit)
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def _rates_table(rates: pd.DataFrame, settings: Sequential, notes: list[str]) -> Table:
    rows, decimals = [], settings.digits + 1
    for name, own in rates.groupby("pair_type", sort=False):
        first = own.iloc[0]
        rows.append(
            [
                settings.labels.get(str(name), str(name)),
                count(first["pairs"]),
                fixed(first["observed"], decimals),
                *(fixed(mean, decimals) for mean in own["mean"]),
            ]
        )
        rows.append(["", "", "", *(interval(*ends, decimals) for ends in zip(own["low"], own["high"], strict=True))])
    scenarios = [settings.labels.get(name, name) for name in rates["scenario"].unique()]
    header = [settings.link_rates_by or "", "Pairs", "Actual rate", *(f"Predicted: {name}" for name in scenarios)]
    return Table([header], [Section(rows)], [*notes, "95% posterior predictive intervals in brackets."])


def exhibits(settings: Sequential, results: Results) -> Iterator[Exhibit]:
    stored = results.estimates
    plain, quiet = (
        stored.rows("without_network_effects.parquet", _ByMethod),
        FitSummary({}, [], results.summary().standard_errors),
    )
    columns = [
        Column(
            "Covariates only, ML",
            [row for row in plain if row.method == "maximum_likelihood"],
            FitSummary({}, [], "inverse information"),
            results.notes,
        ),
        Column("Covariates only, posterior", [row for row in plain if row.method == "posterior"], quiet, results.notes),
        Column("Network effects, posterior", results.coefficients(), quiet, results.notes),
    ]
    yield Exhibit(
        "preferences",
        "Estimates of the preference parameters",
        estimates_table(columns[: 2 + bool(settings.network_effects)], settings),
    )
    yield from chain_exhibits(settings, results)
    notes = [
        *results.notes,
        *unmixed_note(results),
        f"Predictions are means over {settings.simulations:,} networks simulated from the posterior.",
    ]
    by_statistic = dict(list(stored.frame("predictive.parquet").groupby("statistic")))
    clustering = "Clustering is the share of triangles among triads with two or three links."
    yield Exhibit(
        "fit_triads", "Fit of the triad census", _fit_table(by_statistic["triads"], "Triad", [*notes, clustering])
    )
    for kind, label, unit in (
        ("degree", "Number of friends", "Agents"),
        ("distance", "Degrees of separation", "Pairs"),
    ):
        yield Exhibit(f"fit_{kind}s", f"Fit: {label.lower()}", _fit_table(by_statistic[kind], label, notes))
        yield Exhibit(
            f"predicted_{kind}s", f"Actual and predicted {label.lower()}", _fit_figure(by_statistic[kind], label, unit)
        )
    yield Exhibit("link_rates", "Link rates", _rates_table(stored.frame("link_rates.parquet"), settings, notes))
