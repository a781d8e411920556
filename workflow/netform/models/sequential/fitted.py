"""Networks simulated at the posterior mean, with the user's agents and covariates. Each is fitted with one chain."""

from dataclasses import replace

import numpy as np
import pandas as pd

from netform.models.fitting.estimates import fitted_truth
from netform.models.fitting.results import Context, Replicate, Replication
from netform.models.sequential.meetings import simulate
from netform.models.sequential.problem import problem_of
from netform.models.sequential.sampling.replication import fit_one_chain
from netform.models.sequential.school import School
from netform.models.sequential.settings import Sequential
from netform.models.terms.samples import Sample


def replicator(settings: Sequential, context: Context, coefficients: pd.DataFrame) -> Replicate:
    regressors = problem_of(settings, context.panel).regressors
    truth = fitted_truth(coefficients)
    theta = np.array(list(truth.values()))
    observed = []
    for network, sample in zip(regressors.networks(), regressors.select().samples, strict=True):
        if sample.size > 1:
            observed.append((network, sample))

    def school_of(sample: Sample) -> School:
        return School(sample, settings.network_effects, settings.transfers, settings.max_degree)

    def replicate(rng: np.random.Generator) -> Replication:
        schools = []
        for network, sample in observed:
            links = simulate(school_of(sample), theta, rng).links
            simulated = replace(network, links=sample.nodes[links])  # with the network's own numbers for its agents
            schools.append(school_of(regressors.sample_of(simulated)))
        posterior = fit_one_chain(schools, list(truth), settings, rng)
        statistics = {"links": sum(len(school.links) for school in schools), "unmixed": float(not posterior.has_mixed)}
        return Replication(truth, {"sequential": posterior.estimates}, statistics)

    return replicate
