"""Where a link cascade starts: the network, the pairs that can link, their effects, and the link that is changed."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import optimize

from netform.base.arrays import Array, distinct
from netform.base.errors import NetformError, suggestion
from netform.models.dynamic.settings import LinkCascade
from netform.models.fitting.logit import expit
from netform.networks.adjacency import neighbours, shared_friends
from netform.networks.network import Network, key_pairs, pair_keys
from netform.networks.panel import Panel, find_column

_CERTAIN = 40  # log odds at which a double can no longer tell a probability from 0 or 1


@dataclass(frozen=True)
class Start:
    network: Network
    pairs: Array  # those that can link
    linked: Array  # [pair]: whether it does now
    effects: Array  # [pair]: A_ij
    choices: Array  # the pairs of which a replication changes one


def start_of(settings: LinkCascade, panel: Panel) -> Start:
    network = _starting_network(settings, panel)
    named = _named_pair(settings, panel, network)
    keys = _pairs_at_risk(settings, panel, network, named)
    pairs = key_pairs(keys, network.size)
    linked = np.isin(keys, pair_keys(network.links, network.size))
    if isinstance(settings.pair_effect, str):
        effects = _listed_effects(settings.pair_effect, panel, network, keys)
    elif settings.pair_effect is None:
        effects = np.full(len(pairs), _steady_effect(settings, network, pairs, linked))
    else:
        effects = np.full(len(pairs), settings.pair_effect)
    choices = np.flatnonzero(linked if named is None else (pairs == named).all(axis=1))
    if len(choices) == 0:
        raise NetformError(f"wave {network.wave} has no link to delete.")
    return Start(network, pairs, linked, effects, choices)


def _starting_network(settings: LinkCascade, panel: Panel) -> Network:
    groups = list(panel.groups)
    group = groups[0] if settings.group is None and len(groups) == 1 else settings.group
    if group is None or group not in groups:
        raise NetformError(f"set `group` to one of the dataset's. {suggestion(group or '', groups)}")
    period = panel.periods[group][-1] if settings.wave is None else panel.period(settings.wave)
    if period not in panel.periods[group]:
        raise NetformError(f"group {group!r} was not observed in wave {settings.wave}.")
    return panel.network(group, period)


def _named_pair(settings: LinkCascade, panel: Panel, network: Network) -> Array | None:
    """The pair (i, j) that the config deletes or adds, if it names one."""
    names = settings.delete or settings.add
    if names is None:
        return None
    ids = pd.Index(panel.ids(network.group, np.arange(network.size)))
    pair = np.sort(ids.get_indexer(list(names)))  # −1 for an unknown id
    both = f"{names[0]!r} and {names[1]!r}"
    if pair[0] < 0 or pair[0] == pair[1] or not network.present[pair].all():
        raise NetformError(f"{both} must be two nodes that are present in wave {network.wave}.")
    is_linked = (network.links == pair).all(axis=1).any()
    if settings.add and is_linked:
        raise NetformError(f"{both} are already linked in wave {network.wave}.")
    if settings.delete and not is_linked:
        raise NetformError(f"{both} are not linked in wave {network.wave}.")
    return pair


def _pairs_at_risk(settings: LinkCascade, panel: Panel, network: Network, named: Array | None) -> Array:
    """As sorted keys. They are those with a listed effect, or else those that ever linked; and today's links."""
    group = network.group
    if isinstance(settings.pair_effect, str):
        lists = [panel.pairs("dyads", group, panel.waves.index(network.wave))]
    else:
        lists = [panel.pairs("edges", group, period) for period in panel.periods[group]]
    lists.append(network.links)
    if named is not None:
        lists.append(named[None])
    pairs = np.concatenate(lists)
    return distinct(pair_keys(pairs[network.present[pairs].all(axis=1)], network.size))


def _listed_effects(name: str, panel: Panel, network: Network, keys: Array) -> Array:
    """From a dyad column. A pair without a value never links again."""
    period = panel.waves.index(network.wave)
    column = find_column(panel.rows("dyads", network.group, period), name, "dyad")
    if not pd.api.types.is_numeric_dtype(column):
        raise NetformError(f"the pair effects in {name!r} are not numbers.")
    by_key = column.set_axis(pair_keys(panel.pairs("dyads", network.group, period), network.size))
    return by_key.reindex(keys).fillna(-np.inf).to_numpy(float)


def _steady_effect(settings: LinkCascade, network: Network, pairs: Array, linked: Array) -> float:
    """The one effect at which the next wave is expected to have as many links as this one."""
    if linked.all() or not linked.any():
        raise NetformError("no other wave shows which unlinked pairs could link. Set `pair_effect`.")
    shared = shared_friends(neighbours(network.size, network.links), pairs)
    index = settings.state_dependence * linked + settings.transitivity * shared
    reach = np.abs(index).max() + _CERTAIN
    return optimize.brentq(lambda effect: expit(index + effect).sum() - linked.sum(), -reach, reach)
