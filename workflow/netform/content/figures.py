"""The look that all figures share."""

from typing import Any

import matplotlib
import numpy as np
from cycler import cycler
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from netform.networks.network import Array

# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442")
GREY = "#B0B0B0"

matplotlib.rcParams.update(
    {
        "text.parse_math": False,  # a user's $ is a dollar
        "font.size": 9,
        "axes.titlesize": 9,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.prop_cycle": cycler(color=COLOURS),
        "legend.frameon": False,
        "pdf.fonttype": 42,
    }
)


def new_figure(rows: int = 1, columns: int = 1, height: float = 3.2, **options: Any) -> tuple[Figure, Any]:
    figure = Figure(figsize=(6.3, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def shortened(text: str, most: int = 40) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def layout(size: int, links: Array) -> Array:
    """Positions from a spring layout of each component, the components packed in rows from the largest."""
    import networkx as nx

    graph = nx.empty_graph(size)
    graph.add_edges_from(links.tolist())
    components = sorted(map(sorted, nx.connected_components(graph)), key=len, reverse=True)
    sides = [len(component) ** 0.6 for component in components]
    width, positions = max(1.25 * float(np.linalg.norm(sides)), *sides, 0), np.zeros((size, 2))
    x = y = row_height = 0.0
    for component, side in zip(components, sides, strict=True):
        if x + side > width + 1e-9:
            x, y, row_height = 0.0, y - row_height, 0.0
        placed = nx.spring_layout(
            graph.subgraph(component), seed=0, iterations=60, method="force", scale=0.5 * side - 0.3
        )
        positions[component] = np.array([placed[node] for node in component]) + np.array([x + side / 2, y - side / 2])
        x, row_height = x + side, max(row_height, side)
    return positions


def draw_links(axes: Any, positions: Array, links: Array, colour: str = GREY, width: float = 0.5) -> None:
    axes.add_collection(LineCollection(list(positions[links]), colors=colour, linewidths=width, zorder=1))
    axes.set_axis_off()
