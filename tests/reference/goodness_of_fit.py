"""The statistics of a check of fit, by networkx."""

from collections import Counter

import networkx as nx


def counts_in(arcs):
    """`arcs[i, j]` is 1 for i → j. An undirected network has both arcs of each link."""
    graph = nx.from_numpy_array(arcs + arcs.T > 0)
    lengths = dict(nx.all_pairs_shortest_path_length(graph))
    return {
        "out_degree": Counter(arcs.sum(axis=1).astype(int).tolist()),
        "in_degree": Counter(arcs.sum(axis=0).astype(int).tolist()),
        "shared_friends": Counter(len(nx.common_neighbors(graph, i, j)) for i, j in graph.edges),
        "distance": Counter(lengths[i].get(j, 0) for i in graph for j in graph if i != j),
        "transitivity": nx.transitivity(graph),
        "mutual": int((arcs * arcs.T).sum() // 2),
    }
