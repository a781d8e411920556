"""The sequential model's tables and figures, in the layouts of Christakis et al. (2010), Tables 3 to 7."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import pandas as pd
from matplotlib.figure import Figure

from netform.content.cells import count, fixed, interval, words
from netform.content.exhibit import Exhibit
from netform.content.figures import COLOURS, GREY, new_figure
from netform.content.table import Section, Table
from netform.models.exhibits.chains import chain_exhibits, misfit_note, unmixed_note
from netform.models.exhibits.column import Column
from netform.models.exhibits.estimates import estimates_table
from netform.models.exhibits.stored import Coefficient, Results
from netform.models.fitting.summary import FitSummary
from netform.models.sequential.settings import WITH_EFFECTS, WITHOUT_EFFECTS, Sequential

_TITLES = {WITHOUT_EFFECTS: "Covariates only", WITH_EFFECTS: "Network effects"}
_SUMMARIES = ("clustering", "mean", "sd")  # the levels in predictive.parquet that are not counts
_POOLED_FROM = 25  # degrees and distances from here up share a row, as degrees do in Table 4


@dataclass(frozen=True, kw_only=True)
class _CoefficientByMethod(Coefficient):
    method: str


@dataclass(frozen=True)
class _LinkRate:
    """A row of link_rates.parquet."""

    pair_type: str
    pairs: int
    observed: float
    scenario: str
    mean: float
    low: float
    high: float
    trustworthy: bool


@dataclass(frozen=True)
class _StoredFit:
    """The part of fit.json that the table of preferences shows."""

    maximum_likelihood: FitSummary


def exhibits(settings: Sequential, results: Results) -> Iterator[Exhibit]:
    yield Exhibit("preferences", "Estimates of the preference parameters", _preferences_table(settings, results))
    yield from chain_exhibits(settings, results)
    notes = [
        *results.notes,
        *unmixed_note(results),
        *results.summary().notes,
        f"Predictions are means over {settings.simulations:,} networks simulated from the posterior.",
    ]
    yield from _fit_exhibits(results.estimates.frame("predictive.parquet"), notes)
    rates = results.estimates.rows("link_rates.parquet", _LinkRate)
    yield Exhibit("link_rates", "Link rates", _rates_table(rates, settings, [*misfit_note(results), *notes]))


def _preferences_table(settings: Sequential, results: Results) -> Table:
    """Table 6."""
    rows = results.estimates.rows("without_network_effects.parquet", _CoefficientByMethod)
    by_likelihood = [row for row in rows if row.method == "maximum_likelihood"]
    by_posterior = [row for row in rows if row.method == "posterior"]
    # The sample and the warnings are left to the analysis's main table.
    likelihood_fit = results.estimates.json("fit.json", _StoredFit).maximum_likelihood
    posterior_fit = replace(results.summary(), sample={}, warnings=[])
    columns = [
        Column("Covariates only, ML", by_likelihood, likelihood_fit, results.notes),
        Column("Covariates only, posterior", by_posterior, posterior_fit, results.notes),
    ]
    if settings.network_effects:
        columns.append(Column("Network effects, posterior", results.coefficients(), posterior_fit, results.notes))
    return estimates_table(columns, settings)


def _fit_exhibits(predictive: pd.DataFrame, notes: list[str]) -> Iterator[Exhibit]:
    """Tables 3 to 5, and Figures 1 and 2."""
    triads = predictive[predictive["statistic"] == "triads"]
    clustering = "Clustering is the share of triangles among triads with two or three links."
    yield Exhibit("fit_triads", "Fit of the triad census", _fit_table(triads, "Triad", [*notes, clustering]))
    for statistic, label, unit in (
        ("degree", "Number of friends", "Agents"),
        ("distance", "Degrees of separation", "Pairs"),
    ):
        rows = predictive[predictive["statistic"] == statistic]
        yield Exhibit(f"fit_{statistic}s", f"Fit: {label.lower()}", _fit_table(rows, label, notes))
        yield Exhibit(
            f"predicted_{statistic}s", f"Actual and predicted {label.lower()}", _fit_figure(rows, label, unit)
        )


def _fit_table(rows: pd.DataFrame, stub: str, notes: list[str]) -> Table:
    models = list(rows["model"].unique())
    levels = rows["level"].map(_pooled_level)
    totals = rows.groupby([levels, "model"], sort=False)[["observed", "mean"]].sum(min_count=1)
    counts = []
    summaries = []
    for level in levels.unique():
        by_model = totals.loc[level]
        label = "Standard deviation" if level == "sd" else words(level)
        observed = by_model["observed"].iloc[0]  # the same beside every model
        predicted = [by_model.loc[model, "mean"] for model in models]
        if level in _SUMMARIES:
            summaries.append([label, fixed(observed, decimals=3), *(fixed(mean, decimals=3) for mean in predicted)])
        else:
            counts.append([label, fixed(observed, decimals=0), *(fixed(mean, decimals=1) for mean in predicted)])
    header = [stub, "Actual", *(_TITLES[model] for model in models)]
    return Table([header], [Section(counts), Section(summaries)], notes)


def _pooled_level(level: str) -> str:
    if level.isdecimal() and int(level) >= _POOLED_FROM:
        return f"{_POOLED_FROM} or more"
    return level


def _fit_figure(rows: pd.DataFrame, label: str, unit: str) -> Figure:
    counts = rows[rows["level"].str.isdecimal()].astype({"level": int})
    figure, panels = new_figure(1, counts["model"].nunique(), height=2.8, squeeze=False, sharey=True)
    for axes, (model, own) in zip(panels.flat, counts.groupby("model", sort=False), strict=True):
        axes.bar(own["level"], own["observed"], color=GREY, label="Actual")
        axes.vlines(own["level"], own["low"], own["high"], color=COLOURS[0], linewidth=1)
        axes.plot(own["level"], own["mean"], "o", markersize=3, label="Predicted, with 95% range")
        axes.set(title=_TITLES[str(model)], xlabel=label)
        axes.xaxis.get_major_locator().set_params(integer=True)
    panels[0, 0].set_ylabel(unit)
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def _rates_table(rates: list[_LinkRate], settings: Sequential, notes: list[str]) -> Table:
    """Table 7, with a line of intervals under each line of means."""
    decimals = settings.digits + 1  # link rates are small
    header = [settings.link_rates_by or "", "Pairs", "Actual rate"]
    predicted = "Predicted" if rates[0].trustworthy else "Untrustworthy"  # a CSV file has no notes to say so
    for scenario in dict.fromkeys(rate.scenario for rate in rates):
        header.append(f"{predicted}: {settings.labels.get(scenario, scenario)}")

    rows = []
    for pair_type in dict.fromkeys(rate.pair_type for rate in rates):
        by_scenario = [rate for rate in rates if rate.pair_type == pair_type]
        first = by_scenario[0]  # what was observed is the same beside every scenario
        label = settings.labels.get(pair_type, pair_type)
        means = [fixed(rate.mean, decimals) for rate in by_scenario]
        intervals = [interval(rate.low, rate.high, decimals) for rate in by_scenario]
        rows.append([label, count(first.pairs), fixed(first.observed, decimals), *means])
        rows.append(["", "", "", *intervals])
    return Table([header], [Section(rows)], [*notes, "95% posterior predictive intervals in brackets."])
