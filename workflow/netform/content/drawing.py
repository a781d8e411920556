"""Drawings of a network."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from netform.base.arrays import Array
from netform.content.figures import GREY

# Chosen by eye.
_SIDE_POWER = 0.6  # a component of n nodes gets a square whose side is n to this power
_SLACK = 1.25  # the drawing is this much wider than one square with the area of them all
_MARGIN = 0.3  # inside each square


def layout(size: int, links: Array) -> Array:
    """`positions[node]`, from a spring layout of each component. Components are packed in rows, from the largest."""
    import networkx as nx  # slow to import

    graph = nx.empty_graph(size)
    graph.add_edges_from(links.tolist())
    components = sorted(map(sorted, nx.connected_components(graph)), key=len, reverse=True)
    sides = [len(component) ** _SIDE_POWER for component in components]
    width = _SLACK * float(np.linalg.norm(sides))
    positions = np.zeros((size, 2))
    left = top = row_height = 0.0
    for component, side in zip(components, sides, strict=True):
        if left + side > width + 1e-9:  # a new row
            top -= row_height
            left = row_height = 0.0
        placed = nx.spring_layout(
            graph.subgraph(component), seed=0, iterations=60, method="force", scale=0.5 * side - _MARGIN
        )
        centre = np.array([left + side / 2, top - side / 2])
        positions[component] = np.array([placed[node] for node in component]) + centre
        left += side
        row_height = max(row_height, side)
    return positions


def draw_links(axes: Axes, positions: Array, links: Array, colour: str = GREY, width: float = 0.5) -> None:
    axes.add_collection(LineCollection(list(positions[links]), colors=colour, linewidths=width, zorder=1))
    axes.set_axis_off()
