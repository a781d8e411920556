"""One group to draw: all of it, or the part nearest to its best-connected node."""

from collections import deque

import numpy as np
import pandas as pd

from netform.base.arrays import Array, marked
from netform.base.errors import NetformError, suggestion
from netform.descriptives.stored import Drawing
from netform.networks.adjacency import Neighbours, neighbours, undirected_links
from netform.networks.network import Network
from netform.networks.panel import Panel

# Rules of thumb, for what a drawing can show legibly.
_MOST_NODES_DRAWN_WHOLE = 1000
_NODES_IN_A_PART = 400
_FRIENDS_IN_TWO_MODES = 15  # of each node; or else one large bank and its firms would fill the part


def drawing_of(panel: Panel, period: int, group: str | None, colour: pd.Series | None) -> Drawing:
    """`colour` is an attribute of all the panel's nodes."""
    network = _chosen_network(panel, period, group)
    graph = neighbours(network.size, undirected_links(network))
    degrees = np.diff(graph.starts)
    present = int(network.present.sum())
    if present <= _MOST_NODES_DRAWN_WHOLE:
        is_drawn = network.present
    else:
        most_friends = _FRIENDS_IN_TWO_MODES if panel.two_mode else _NODES_IN_A_PART
        is_drawn = marked(network.size, _nearest_to_the_best_connected(graph, degrees, most_friends))

    colour_name = colours = None
    if colour is not None:
        values = colour.iloc[panel.groups[network.group].start + np.flatnonzero(is_drawn)]
        colour_name = str(colour.name)
        colours = values.astype(object).where(values.notna(), None).tolist()
    part = network.restricted(is_drawn)
    return Drawing(
        group=network.group,
        of=present,
        degrees=degrees[is_drawn].tolist(),
        links=undirected_links(part).tolist(),
        colour=colour_name,
        colours=colours,
        sources=part.sources,
    )


def _chosen_network(panel: Panel, period: int, group: str | None) -> Network:
    """By default, of the first group that was observed in this period."""
    observed = [name for name, periods in panel.periods.items() if period in periods]
    if group is not None and group not in observed:
        raise NetformError(f"`describe`: no group {group!r} in this wave. {suggestion(group, observed)}")
    return panel.network(group or observed[0], period)


def _nearest_to_the_best_connected(graph: Neighbours, degrees: Array, most_friends: int) -> Array:
    """By breadth-first search. If the component runs out, it goes on from the best-connected node that is left."""
    starts, friends = graph
    chosen: set[int] = set()
    best_connected = np.argsort(-degrees, kind="stable")[:_NODES_IN_A_PART]
    for seed in best_connected.tolist():
        waiting = deque([seed])
        while waiting and len(chosen) < _NODES_IN_A_PART:
            node = waiting.popleft()
            if node not in chosen:
                chosen.add(node)
                own_friends = friends[starts[node] : starts[node + 1]]
                waiting.extend(own_friends[:most_friends].tolist())  # a hub has more than could be drawn
    return np.array(list(chosen))
