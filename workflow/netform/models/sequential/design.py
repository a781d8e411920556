"""Coverage of the posterior intervals over simulated schools."""

import numpy as np
import pandas as pd

from netform.descriptives.summary import summarise
from netform.models.fitting.posterior import REPLICATION_DRAWS, summarise_chains
from netform.models.fitting.prior import prior_of
from netform.models.fitting.results import Replication
from netform.models.sequential import settings
from netform.models.sequential.calibration import simulate_school, truth_for
from netform.models.sequential.likelihood import School
from netform.models.sequential.samplers import dispersed_start, maximum_likelihood, sample_by_times
from netform.networks.network import Network


def replicate(design: settings.School, rng: np.random.Generator) -> Replication:
    size, sample = design.nodes[0], simulate_school(design.nodes[0], rng)[2]
    analysis = settings.Sequential(
        dataset="simulated", model="sequential", prior_sd=design.prior_sd, warmup=80, draws=design.draws
    )
    truth, school = truth_for(size), School(sample, list(analysis.network_effects), transfers=False)
    prior = prior_of(analysis, list(truth))
    draws = sample_by_times(
        [school], prior, dispersed_start(maximum_likelihood([sample], False), prior, rng), analysis, rng
    )
    summary = summarise(Network(size, school.links))
    estimates = {"sequential": summarise_chains([pd.DataFrame(draws, columns=list(truth))], (), REPLICATION_DRAWS)[0]}
    return Replication(truth, estimates, {name: summary[name] for name in ("mean_degree", "transitivity")})
