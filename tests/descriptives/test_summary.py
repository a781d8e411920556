import igraph
import numpy as np
import pytest

from helpers import random_matrix
from netform.descriptives.summary import TRIADS, summarise
from netform.networks.adjacency import neighbours, shared_friends
from netform.networks.network import from_matrix
from reference import descriptives as reference


@pytest.mark.parametrize("seed", range(30))
def test_summary_matches_the_definitions_and_igraph(seed):
    rng = np.random.default_rng(seed)
    d = random_matrix(rng, size := rng.integers(2, 20), rng.choice([0, 0.08, 0.3, 1]))
    found, graph = summarise(from_matrix(d)), igraph.Graph.Adjacency(d.tolist(), "undirected")
    assert [found[name] for name in TRIADS] == reference.triad_census(d)
    expected = {
        "density": graph.density(),
        "mean_degree": np.mean(graph.degree()),
        "sd_degree": np.std(graph.degree()),
        "transitivity": graph.transitivity_undirected(),
        "giant_share": max(graph.connected_components().sizes()) / size,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, nan_ok=True)


def test_shared_friends_with_hubs():
    d = random_matrix(np.random.default_rng(0), 200, 0.01)
    for hub in (0, 100, 199):
        d[hub] = d[:, hub] = np.arange(200) != hub
    pairs = np.argwhere(~np.eye(200, dtype=bool)).astype(np.int32)
    np.testing.assert_array_equal(shared_friends(neighbours(200, from_matrix(d).links), pairs), (d @ d)[*pairs.T])
