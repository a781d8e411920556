"""Whether directed data have reciprocity that a fit leaves out.

Without it, a pair's two arcs are independent given the covariates and the agents' effects. With p from the joint MLE,

    z = Σ (D_ij − p_ij)(D_ji − p_ji) / √(Σ v_ij v_ji),    over the pairs i < j,

is then about standard normal. So mutual links that homophily or sociable agents explain do not count.

Estimating the effects lowers the numerator by about 0.1 in each network, which adds up over hundreds of them. So a
shortfall of up to ¼ a network is not counted either.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from netform.base.arrays import Array, distinct
from netform.models.heterogeneity.blocks import Block
from netform.models.heterogeneity.joint.agent_effects import AgentEffects
from netform.models.terms.dyads import LINK, entry_sources
from netform.models.terms.samples import Sample
from netform.networks.network import pair_keys

_PLAIN = 4.0  # a standard normal goes this far from zero once in 15,000 times
_ALLOWANCE = 0.25
_FEWEST_MUTUAL = 10  # observed or expected; with fewer, z is far from normal
_FAR_MORE = 5  # times what the degrees explain; moderate homophily stays below it


@dataclass(frozen=True)
class MutualLinks:
    observed: int
    expected: float
    z: float

    def warnings(self) -> list[str]:
        if abs(self.z) < _PLAIN or max(self.observed, self.expected) < _FEWEST_MUTUAL:
            return []
        return [
            f"{self.observed:,} pairs are linked both ways, where these terms and the agents' effects explain "
            f"{self.expected:,.0f}. That biases the estimates and their standard errors. Add the term `reciprocity`, "
            "in tetrad_logit or joint_mle, and drop any term that stands in for it."
        ]


def mutual_links(networks: Sequence[AgentEffects]) -> MutualLinks:
    """`networks` are directed, and fitted without reciprocity."""
    over_ordered_pairs = np.zeros(4)
    for network in networks:
        over_ordered_pairs += np.sum(list(network.both_sides(_sums_of)), axis=0)
    observed, expected, products, variance = (over_ordered_pairs / 2).tolist()
    if products < 0:
        products = min(products + _ALLOWANCE * len(networks), 0.0)
    z = products / math.sqrt(variance) if variance > 0 else 0.0
    return MutualLinks(round(observed), expected, z)


def _sums_of(sent: Block, received: Block) -> Array:
    """Of D_ij·D_ji, of p_ij·p_ji, of the residuals' products, and of v_ij·v_ji."""
    return np.array(
        [
            ((sent.residual + sent.probability) * (received.residual + received.probability)).sum(),
            (sent.probability * received.probability).sum(),
            (sent.residual * received.residual).sum(),
            (sent.variance * received.variance).sum(),
        ]
    )


def beyond_the_degrees(samples: Sequence[Sample]) -> list[str]:
    """A rougher warning, in work that grows with the links.

    Without covariates, p_ij is about out_i·in_j / M, so about (Σ out_i·in_i / M)² / 2 pairs are linked both ways.
    """
    observed = 0
    expected = 0.0
    for sample in samples:
        dyads = sample.dyads
        arcs = np.column_stack([entry_sources(dyads), dyads.partners])[dyads.states == LINK]
        observed += len(arcs) - len(distinct(pair_keys(np.sort(arcs, axis=1), sample.size)))
        expected += (int(sample.count(LINK) @ sample.count(LINK, by_receiver=True)) / max(len(arcs), 1)) ** 2 / 2
    if observed < max(_FAR_MORE * expected, _FEWEST_MUTUAL):
        return []
    return [
        f"{observed:,} pairs are linked both ways, where the degrees explain {expected:,.0f}. Unless these terms "
        "explain the rest, that biases the estimates and their standard errors. Add the term `reciprocity` to find out."
    ]
