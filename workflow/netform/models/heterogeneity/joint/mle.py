"""Maximum likelihood over β and all the agents' effects (Graham 2018, "Unconditional MLE").

It maximises Σ [D_ij log p_ij + (1 − D_ij) log(1 − p_ij)] over the dyads, with p_ij = Λ(W_ij'β + A_i + A_j). The effects
are concentrated out in `agent_effects`, and the variance of β̂ is the inverse of the concentrated information.
The slow twin is `joint_mle` in tests/reference/fixed_effects.py.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from netform.base.arrays import Array
from netform.base.limits import memory_limit
from netform.models.fitting.estimates import Estimates, no_estimates
from netform.models.fitting.newton import Sums, add_up, maximise
from netform.models.fitting.optimum import Optimum
from netform.models.heterogeneity.centring import ABSORBED, centred
from netform.models.heterogeneity.joint.agent_effects import AgentEffects, without_infinite_effects
from netform.models.heterogeneity.joint.bias import Corrections, corrections
from netform.models.heterogeneity.joint.partial_effects import partial_effect_sums
from netform.models.terms.dyads import LINK
from netform.models.terms.samples import Sample, is_binary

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
    def _corrections(self) -> Corrections:
        assert self.optimum
        return corrections(self.networks, self.optimum.inverse_information)

    def estimates(self, corrected: bool, raw_covariates: bool = False) -> Estimates:
        if self.optimum is None:
            return no_estimates(self.terms, _NO_AGENT)
        plain = self.optimum.estimates(self.terms, self.optimum.inverse_information, ABSORBED)
        if not corrected:
            return plain
        correction = self._corrections.with_raw_w if raw_covariates else self._corrections.proper
        return replace(plain, estimate=plain.estimate + correction, columns={"uncorrected": plain.estimate})

    def partial_effects(self, corrected: bool) -> Estimates:
        """Averages over all observed dyads. Those of dropped agents count as zero, since their p is 0 or 1."""
        coefficients = self.estimates(corrected=False)
        if self.optimum is None:
            return coefficients
        binary = np.all([is_binary(sample) for sample in self.samples], axis=0)
        sums = partial_effect_sums(self.networks, self.optimum, binary)
        total = sums.total
        if corrected:
            total = total - sums.bias + sums.slopes @ self._corrections.proper
        dyads = sum(sample.observed_pairs() for sample in self.samples)
        return replace(
            coefficients,
            estimate=np.where(coefficients.ok, total / dyads, np.nan),
            std_error=np.where(coefficients.ok, np.sqrt(np.abs(sums.variance)) / dyads, np.nan),
            columns={"change": np.where(binary, "from 0 to 1", "per unit"), "bias_corrected": corrected},
        )


def joint_mle(samples: Sequence[Sample], terms: Sequence[str], threads: int = 1) -> JointFit:
    kept = [without_infinite_effects(centred(sample)) for sample in samples]
    store_weights = _weights_fit_in_memory(kept)
    networks = [AgentEffects(sample, threads, store_weights) for sample in kept if sample.size]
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


def _weights_fit_in_memory(samples: Sequence[Sample]) -> bool:
    weights = sum((2 if sample.directed else 1) * sample.size**2 for sample in samples)
    return 8 * weights <= min(_MOST_BYTES_OF_WEIGHTS, _SHARE_OF_MEMORY * memory_limit())
