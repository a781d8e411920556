"""Each dyad's fitted probability of a link."""

import numpy as np
import pandas as pd

from netform.base.limits import require_memory
from netform.models.heterogeneity.blocks import block_of, sides_of
from netform.models.heterogeneity.joint.agent_effects import AgentEffects
from netform.models.heterogeneity.joint.mle import JointFit
from netform.models.terms.samples import Sample
from netform.networks.panel import Panel

_BYTES_A_PAIR = 100  # a rough allowance for a row of the table, and its copies


def predictions(fit: JointFit, panel: Panel) -> pd.DataFrame:
    """At the uncorrected β̂, which goes with the effects. With reciprocity, they are given the reverse link.

    Where an effect is infinite, the probability is its limit: 1 for a link, and 0 for none.
    """
    pairs = sum(each.sources * (each.size - each.sources) if each.two_mode else each.size**2 for each in fit.samples)
    require_memory(_BYTES_A_PAIR * pairs, "a row for every dyad", "Select fewer agents with `where`.")
    networks = {(network.sample.group, network.sample.wave): network for network in fit.networks}
    tables = [_of_network(sample, networks.get((sample.group, sample.wave)), panel) for sample in fit.samples]
    return pd.concat(tables, ignore_index=True)


def _of_network(sample: Sample, network: AgentEffects | None, panel: Panel) -> pd.DataFrame:
    side = sides_of(sample)[0]
    senders, receivers = sample.nodes[side.agents], sample.nodes[side.partners]
    # At an index of zero, D − p is ½ for a link, −½ for none, and 0 for a pair that is not observed.
    zero, no_effects = np.zeros(len(sample.dyads.kinds)), (np.zeros(len(senders)), np.zeros(len(receivers)))
    by_block = side.over_rows(lambda rows: np.sign(block_of(side, rows, zero, *no_effects).residual), threads=1)
    signs = np.concatenate([np.empty((0, len(receivers))), *by_block])
    is_link, is_observed = signs > 0, signs != 0
    probability = is_link.astype(float)
    if network:
        kept, kept_side = network.sample, network.sides[0]
        rows = np.searchsorted(senders, kept.nodes[kept_side.agents])
        cells = np.ix_(rows, np.searchsorted(receivers, kept.nodes[kept_side.partners]))
        has_effects = np.outer(kept.dyads.sends[kept_side.agents], kept.dyads.receives[kept_side.partners])
        probability[cells] = np.where(has_effects, network.probabilities(), probability[cells])

    sources, targets = np.nonzero(is_observed if sample.directed else np.triu(is_observed))
    return pd.DataFrame(
        {
            "group": pd.array([sample.group], "str").repeat(len(sources)),
            "wave": sample.wave,
            "source": panel.ids(sample.group, senders[sources]),
            "target": panel.ids(sample.group, receivers[targets]),
            "link": is_link[sources, targets].astype(np.int8),
            "probability": probability[sources, targets],
        }
    )
