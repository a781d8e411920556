"""Each dyad's fitted probability of a link."""

import numpy as np
import pandas as pd

from netform.base.limits import require_memory
from netform.models.heterogeneity.blocks import Block
from netform.models.heterogeneity.joint.agent_effects import AgentEffects
from netform.models.heterogeneity.joint.mle import JointFit
from netform.models.terms.dyads import LINK, UNOBSERVED, dense
from netform.models.terms.samples import Sample
from netform.networks.panel import Panel

_BYTES_A_PAIR = 100  # a rough allowance for a row of the table, and its copies
_BYTES_A_TERM = 8


def predictions(fit: JointFit, panel: Panel) -> pd.DataFrame:
    """At the uncorrected β̂, which goes with the effects. With reciprocity, they are given the reverse link.

    Where an effect is infinite, the probability is its limit: 1 for a link, and 0 for none.
    """
    pairs = sum(sample.size**2 for sample in fit.samples)
    needed = (_BYTES_A_PAIR + _BYTES_A_TERM * len(fit.terms)) * pairs
    require_memory(needed, "a row for every dyad", "Select fewer agents with `where`.")
    networks = {(network.sample.group, network.sample.wave): network for network in fit.networks}
    tables = [_of_network(sample, networks.get((sample.group, sample.wave)), panel) for sample in fit.samples]
    return pd.concat(tables, ignore_index=True)


def _of_network(sample: Sample, network: AgentEffects | None, panel: Panel) -> pd.DataFrame:
    _, states = dense(sample.dyads)
    probability = (states == LINK).astype(float)
    if network:
        kept = network.sample

        def of_block(block: Block, _side: int, _rows: slice) -> tuple[np.ndarray]:
            return (block.probability.copy(),)

        (by_side,) = network.gather(of_block)
        agents = np.searchsorted(sample.nodes, kept.nodes)
        cells = np.ix_(agents, agents)
        has_effects = np.outer(kept.dyads.sends, kept.dyads.receives)
        probability[cells] = np.where(has_effects, by_side[: kept.size], probability[cells])

    is_used = states != UNOBSERVED
    sources, targets = np.nonzero(is_used if sample.directed else np.triu(is_used))
    return pd.DataFrame(
        {
            "group": pd.array([sample.group], "str").repeat(len(sources)),
            "wave": sample.wave,
            "source": panel.ids(sample.group, sample.nodes[sources]),
            "target": panel.ids(sample.group, sample.nodes[targets]),
            "link": (states[sources, targets] == LINK).astype(np.int8),
            "probability": probability[sources, targets],
        }
    )
