"""Networks simulated at the posterior mean, with the user's agents and covariates. Each is fitted with one chain."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from netform.models.fitting.estimates import fitted_truth
from netform.models.fitting.posterior import REPLICATION_DRAWS, summarise_chains
from netform.models.fitting.prior import prior_of
from netform.models.fitting.results import Context, Replication
from netform.models.sequential.likelihood import School
from netform.models.sequential.meetings import simulate
from netform.models.sequential.samplers import dispersed_start, maximum_likelihood, sample_by_times
from netform.models.sequential.settings import Sequential
from netform.models.terms.regressors import Regressors
from netform.models.terms.samples import sample_of


def replicator(
    settings: Sequential, context: Context, coefficients: pd.DataFrame
) -> Callable[[np.random.Generator], Replication]:
    regressors, truth = (
        Regressors(context.panel, settings.terms, context.panel.period(settings.wave)),
        fitted_truth(coefficients),
    )
    effects, transfers, prior = (
        list[str](settings.network_effects),
        settings.rule == "transfers",
        prior_of(settings, list(truth)),
    )
    observed = [
        (network, sample)
        for network, sample in zip(regressors.networks(), regressors.select().samples, strict=True)
        if sample.size > 1
    ]

    def replicate(rng: np.random.Generator) -> Replication:
        samples = []
        for network, sample in observed:
            links = simulate(School(sample, effects, transfers), np.array(list(truth.values())), rng).links
            samples.append(sample_of(replace(network, links=sample.nodes[links]), regressors.columns(network.group)))
        schools, start = (
            [School(each, effects, transfers) for each in samples],
            dispersed_start(maximum_likelihood(samples, transfers), prior, rng),
        )
        draws = pd.DataFrame(sample_by_times(schools, prior, start, settings, rng), columns=list(truth))
        return Replication(
            truth,
            {"sequential": summarise_chains([draws], (), REPLICATION_DRAWS)[0]},
            {"links": sum(len(each.links) for each in schools)},
        )

    return replicate
