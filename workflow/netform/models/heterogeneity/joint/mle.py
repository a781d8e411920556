"""Maximum likelihood over β and all the agents' effects (Graham 2018, "Unconditional MLE").

It maximises Σ [D_ij log p_ij + (1 − D_ij) log(1 − p_ij)] over the dyads, with p_ij = Λ(W_ij'β + A_i + A_j). The effects
are concentrated out in `agent_effects`, and the variance of β̂ is the inverse of the concentrated information.
With the term `reciprocity`, the likelihood is that of a pair's four states, in reciprocal/.
The slow twin is `joint_mle` in tests/reference/fixed_effects.py.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from netform.base.arrays import Array
from netform.base.limits import memory_limit
from netform.models.fitting.clusters import Clustering
from netform.models.fitting.estimates import Estimates, no_estimates
from netform.models.fitting.jackknife import Jackknife, jackknife, with_clusters
from netform.models.fitting.newton import Sums, add_up, maximise
from netform.models.fitting.optimum import Optimum
from netform.models.heterogeneity.centring import ABSORBED, centred
from netform.models.heterogeneity.joint.agent_effects import AgentEffects, without_infinite_effects
from netform.models.heterogeneity.joint.bias import BiasTerms, bias_terms
from netform.models.heterogeneity.joint.over_waves import variance_over_waves
from netform.models.heterogeneity.reciprocal.effects import WEIGHTS_A_PAIR, ReciprocalEffects
from netform.models.heterogeneity.recurring import BY_PAIR
from netform.models.terms.account import wave_count
from netform.models.terms.dyads import LINK
from netform.models.terms.samples import Sample

_NO_AGENT = "every agent has no links or all, once others like it are dropped"
# The weights of all pairs are stored if they fit both limits.
_MOST_BYTES_OF_WEIGHTS = 1e9
_SHARE_OF_MEMORY = 0.25


@dataclass(frozen=True)
class JointFit:
    samples: Sequence[Sample]  # as given, before any agent was dropped
    terms: Sequence[str]
    networks: list[AgentEffects]  # of the samples that keep any agent
    optimum: Optimum | None  # None if none does

    @cached_property
    def _bias_terms(self) -> list[BiasTerms]:
        return [bias_terms(network) for network in self.networks]

    @property
    def is_pooled(self) -> bool:
        return wave_count(self.samples) > 1

    @cached_property
    def _variance(self) -> Array:
        assert self.optimum
        if self.is_pooled:
            return variance_over_waves(self.networks, self.optimum.inverse_information)
        return self.optimum.inverse_information

    def log_likelihood(self) -> float | None:
        """At the uncorrected β̂. The dyads of agents with infinite effects are predicted perfectly, and add nothing."""
        if self.optimum is None or not self.optimum.converged:
            return None
        return sum(network.log_likelihood() for network in self.networks)

    def correction(self, raw_covariates: bool = False) -> Array:
        """What is added to β̂."""
        assert self.optimum
        by_network = [own.with_raw_w if raw_covariates else own.proper for own in self._bias_terms]
        return np.sum(by_network, axis=0) @ self.optimum.inverse_information

    def jackknife(self, clustering: Clustering, corrected: bool) -> Jackknife:
        """On the concentrated likelihood. If β̂ is corrected, each group's score has its own bias term."""
        assert self.optimum
        by_group = []
        for number, network in enumerate(self.networks):
            sums = network.concentrated
            if corrected:
                sums = sums._replace(gradient=sums.gradient + self._bias_terms[number].proper)
            by_group.append((network.sample.group, sums))
        return jackknife(clustering, self.optimum, by_group)

    def estimates(
        self, corrected: bool, raw_covariates: bool = False, clustering: Clustering | None = None
    ) -> Estimates:
        if self.optimum is None:
            return no_estimates(self.terms, _NO_AGENT)
        estimates = self.optimum.estimates(self.terms, self._variance, ABSORBED)
        if self.is_pooled:
            estimates = replace(estimates, method=BY_PAIR)
        if corrected:
            plain = estimates.estimate
            estimates = replace(
                estimates, estimate=plain + self.correction(raw_covariates), columns={"uncorrected": plain}
            )
        if clustering:
            return with_clusters(estimates, self.jackknife(clustering, corrected))
        return estimates


def joint_mle(samples: Sequence[Sample], terms: Sequence[str], threads: int = 1) -> JointFit:
    kept = [without_infinite_effects(centred(sample)) for sample in samples]
    store_weights = _weights_fit_in_memory(kept)
    networks = [effects_of(sample, threads, store_weights) for sample in kept if sample.size]
    if not networks:
        return JointFit(samples, terms, [], None)

    def concentrated(beta: Array) -> Sums:
        return add_up([network.profile(beta) for network in networks])

    links = sum(sample.total(LINK) for sample in kept)
    optimum = maximise(concentrated, np.zeros(len(terms)), links)
    for network in networks:
        network.move_to(optimum.beta)
    converged = optimum.converged and all(network.converged for network in networks)
    return JointFit(samples, terms, networks, replace(optimum, converged=converged))


def effects_of(sample: Sample, threads: int, store_weights: bool) -> AgentEffects:
    if sample.reciprocity is None:
        return AgentEffects(sample, threads, store_weights)
    return ReciprocalEffects(sample, threads, store_weights)


def _weights_fit_in_memory(samples: Sequence[Sample]) -> bool:
    weights = 0
    for sample in samples:
        if sample.reciprocity is not None:
            weights += WEIGHTS_A_PAIR * sample.size**2
        elif sample.two_mode:
            weights += 2 * sample.sources * (sample.size - sample.sources)
        else:
            weights += (2 if sample.directed else 1) * sample.size**2
    return 8 * weights <= min(_MOST_BYTES_OF_WEIGHTS, _SHARE_OF_MEMORY * memory_limit())
