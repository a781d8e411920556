"""The tetrad logit as an analysis: on every cycle, or with `partners` on a sample of them."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.models.fitting.clusters import Clustering
from netform.models.fitting.estimates import Estimates, no_estimates
from netform.models.fitting.results import Context, Extract, Fit
from netform.models.heterogeneity.problem import Problem, problem_of
from netform.models.heterogeneity.settings import AUTO, TetradLogit
from netform.models.heterogeneity.tetrads.duration import say_if_long, say_if_many_draws
from netform.models.heterogeneity.tetrads.extraction import Extracted, extract_drawn, extract_tetrads
from netform.models.heterogeneity.tetrads.logit import NO_CYCLE, PAPERS_METHOD, tetrad_logit
from netform.models.heterogeneity.tetrads.sampled import remarks
from netform.models.heterogeneity.tetrads.sampled.auto import fit_until_precise
from netform.models.heterogeneity.tetrads.sampled.logit import SIMULATION_ERROR, SampledFit, Sampler
from netform.models.terms.account import TermFacts
from netform.models.terms.samples import Sample
from netform.networks.network import Wave
from netform.networks.panel import Panel

_NOT_SAMPLED = "Every term was used, since sampling would have saved little."


@dataclass(frozen=True)
class TetradFacts(TermFacts):
    terms_stored: bool  # whether tetrads.parquet has its rows
    identifying_tetrads: int | None = None  # those with a cycle, if links are undirected and none is left undrawn
    identifying_share: float | None = None


def estimate(settings: TetradLogit, context: Context) -> Fit:
    problem = problem_of(settings, context)
    if settings.partners is None:
        return _exact_fit(settings, problem)

    sampler = sampler_of(settings, context.panel, problem.selection.samples, context.rng)
    found = sampled_fit(settings, sampler, problem.regressors.names, problem.threads, problem.clustering)
    if found is None:
        fit = _exact_fit(settings, problem)
        no_error = np.where(fit.estimates.ok, 0.0, np.nan)
        estimates = replace(fit.estimates, columns={**fit.estimates.columns, SIMULATION_ERROR: no_error})
        return replace(fit, estimates=estimates, notes=[*fit.notes, _NOT_SAMPLED])

    extracted = extract_drawn(problem.regressors, sampler, found, settings.max_stored_terms)
    fit = _fit_of(problem, found.estimates, extracted, partners=found.reach)
    return replace(
        fit,
        notes=[*fit.notes, *remarks.notes_on(found, settings)],
        warnings=[*fit.warnings, *remarks.warnings_on(found, settings, sampler), *_on_lone_links(sampler)],
    )


def sampler_of(settings: TetradLogit, panel: Panel, samples: list[Sample], rng: np.random.Generator) -> Sampler:
    if not settings.near:
        return Sampler(samples, rng)
    by_wave = {wave: _cells(panel, settings.near, wave) for wave in {sample.wave for sample in samples}}
    return Sampler(samples, rng, [by_wave[each.wave][panel.groups[each.group].start + each.nodes] for each in samples])


def sampled_fit(
    settings: TetradLogit, sampler: Sampler, terms: list[str], threads: int, clustering: Clustering | None
) -> SampledFit | None:
    """None where the exact fit takes its place: every pair of links would be drawn, or `auto` finds it quicker."""
    if settings.partners == AUTO:
        return fit_until_precise(sampler, terms, threads, clustering)
    assert isinstance(settings.partners, int)
    if settings.partners >= sampler.whole_reach and not sampler.has_cells:
        return None
    say_if_many_draws(sampler.draws(settings.partners), len(terms), threads)
    return sampler.fit(settings.partners, terms, threads, clustering)


def _cells(panel: Panel, columns: list[str], wave: Wave) -> Array:
    """For each of the panel's nodes. A blank is one more value."""
    period = panel.waves.index(wave)
    table = pd.DataFrame({name: panel.node_column(name, period) for name in columns})
    return table.groupby(list(table), dropna=False).ngroup().to_numpy()


def _on_lone_links(sampler: Sampler) -> list[str]:
    lone = sampler.links_without_a_partner
    if not (lone and sampler.has_cells):
        return []
    return [f"Links that are the only one between their two cells have no partner, and are left out: {lone:,}."]


def _exact_fit(settings: TetradLogit, problem: Problem) -> Fit:
    regressors = problem.regressors
    samples = problem.selection.samples
    if settings.partners != AUTO:
        say_if_long(samples, problem.threads)
    extracted = extract_tetrads(regressors, problem.selection, settings.max_stored_terms, problem.threads)
    if extracted.counts.terms == 0:
        return _fit_of(problem, no_estimates(regressors.names, NO_CYCLE), extracted)
    estimates = tetrad_logit(
        samples, regressors.names, problem.threads, problem.clustering, settings.small_sample, with_criterion=True
    )
    return _fit_of(problem, estimates, extracted)


def _fit_of(problem: Problem, estimates: Estimates, extracted: Extracted, partners: int | None = None) -> Fit:
    selection = problem.selection
    counts = extracted.counts
    return Fit(
        estimates,
        sample=replace(selection.sizes, terms=counts.terms, partners=partners),
        dropped=replace(selection.dropped, terms_with_a_missing_covariate=counts.terms_with_a_missing_covariate),
        not_selected=selection.not_selected,
        standard_errors=PAPERS_METHOD,
        notes=problem.notes(),
        facts=TetradFacts(
            selection.facts.wave,
            selection.facts.base_levels,
            counts.stored,
            counts.identifying_tetrads,
            counts.identifying_share,
        ),
        warnings=problem.warnings(may_visit_all_pairs=partners is None),
        extract=Extract("tetrads", extracted.make_table, counts),
    )
