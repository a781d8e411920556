"""Average partial effects: the sums of `partial_effects` over all the networks, divided by the observed dyads.

Dyads of dropped agents count as zero, since their p is 0 or 1.

Unclustered, the standard error is for these agents and covariates. Clustered, it is for the population of groups. Then
leaving out cluster g takes away its sum and its dyads, and moves the others' sums by their slopes times the jackknife's
change in β̂. G then counts every cluster that has a dyad, and the effective number is that of the coefficient.
The slow twin is `jackknife_of_partial_effects` in tests/reference/clusters.py.
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from netform.base.arrays import Array
from netform.models.fitting.clusters import Clustering
from netform.models.fitting.estimates import Estimates
from netform.models.fitting.jackknife import Jackknife, covariance_of, with_clusters
from netform.models.heterogeneity.joint.mle import JointFit
from netform.models.heterogeneity.joint.over_waves import variance_over_waves
from netform.models.heterogeneity.joint.partial_effects import partial_effect_sums
from netform.models.terms.samples import is_binary


def average_partial_effects(fit: JointFit, corrected: bool, clustering: Clustering | None = None) -> Estimates:
    coefficients = fit.estimates(corrected=False)
    if fit.optimum is None:
        return coefficients
    binary = np.all([is_binary(sample) for sample in fit.samples], axis=0)
    by_network = [partial_effect_sums(network, binary) for network in fit.networks]
    totals = np.array([own.total for own in by_network])  # [network, term]
    slopes = np.array([own.slopes for own in by_network])  # [network, term, coefficient]
    if corrected:
        totals = totals - [own.bias for own in by_network] + slopes @ fit.correction()

    b = slopes.sum(axis=0)
    if fit.is_pooled:
        through_effects = [own.through_effects for own in by_network]
        variance = variance_over_waves(fit.networks, fit.optimum.inverse_information @ b.T, through_effects).diagonal()
    else:
        from_beta = np.einsum("km,mn,kn->k", b, fit.optimum.inverse_information, b)
        variance = np.sum([own.variance_from_effects for own in by_network], axis=0) + from_beta
    dyads = sum(sample.observed_pairs() for sample in fit.samples)
    estimates = replace(
        coefficients,
        estimate=np.where(coefficients.ok, totals.sum(axis=0) / dyads, np.nan),
        std_error=np.where(coefficients.ok, np.sqrt(np.abs(variance)) / dyads, np.nan),
        covariance=None,
        columns={"change": np.where(binary, "from 0 to 1", "per unit"), "bias_corrected": corrected},
    )
    if clustering:
        return with_clusters(estimates, _jackknife(fit, fit.jackknife(clustering, corrected), totals, slopes))
    return estimates


def _jackknife(fit: JointFit, of_beta: Jackknife, totals: Array, slopes: Array) -> Jackknife:
    cluster_of = of_beta.clustering.of_group
    dyads: dict[str, int] = defaultdict(int)
    for sample in fit.samples:
        if sample.size:
            dyads[cluster_of[sample.group]] += sample.observed_pairs()
    all_dyads = sum(dyads.values())
    cluster_of_network = np.array([cluster_of[network.sample.group] for network in fit.networks])
    terms = len(fit.terms)

    shifts = {}
    for cluster, own_dyads in dyads.items():
        is_other = cluster_of_network != cluster
        shift_of_beta = of_beta.shifts.get(cluster, np.zeros(terms))
        is_lost = np.isnan(shift_of_beta)
        without = totals[is_other].sum(axis=0) - slopes[is_other].sum(axis=0) @ np.where(is_lost, 0, shift_of_beta)
        other_dyads = max(all_dyads - own_dyads, 1)
        shifts[cluster] = np.where(is_lost, np.nan, totals.sum(axis=0) / all_dyads - without / other_dyads)
    return replace(of_beta, shifts=shifts, covariance=covariance_of(shifts, terms))
