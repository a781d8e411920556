from collections import Counter
from dataclasses import replace

import igraph
import numpy as np
import pandas as pd
import pytest

from helpers import edge_csv, random_matrix
from netform.base.errors import NetformError
from netform.descriptives.centrality import katz_bonacich, katz_decay, social_multiplier
from netform.descriptives.describe import describe
from netform.descriptives.distances import distances
from netform.descriptives.settings import Describe
from netform.descriptives.tetrad_census import SHAPES, identifying_share, tetrad_census
from netform.models.heterogeneity.tetrads.listing import count_cycles
from netform.models.terms.samples import sample_of
from netform.networks.network import from_matrix
from reference import descriptives as reference


@pytest.mark.parametrize("seed", range(24))
def test_distances_match_igraph(seed):
    rng = np.random.default_rng(seed)
    size = [1, 2, 7, 65, 200, 700][seed % 6]
    d = random_matrix(rng, size, [0, 1.2, 3, 30][seed // 6] / size)
    graph, found = (
        igraph.Graph(size, np.argwhere(np.triu(d)).tolist()),
        distances(size, from_matrix(d).links, threads=2),
    )
    lengths, statistics = np.array(graph.distances())[np.triu_indices(size, 1)], found.statistics()
    assert list(found.pairs[1:]) == [count for *_, count in graph.path_length_hist().bins()]
    assert (statistics["components"], statistics["diameter"]) == (len(graph.connected_components()), graph.diameter())
    assert statistics["mean_distance"] == pytest.approx(
        graph.connected_components().giant().average_path_length(), nan_ok=True
    )
    assert not d.any() or statistics["harmonic_distance"] == pytest.approx(1 / np.mean(1 / lengths))
    assert found.sources is None


def test_sampled_distances_are_close_and_say_so(read):
    d = random_matrix(np.random.default_rng(0), 2500, 3 / 2500)
    panel, _ = read({"e": edge_csv([d])})
    exact, sampled = (
        describe(panel, Describe(exact_distances=choice, tetrad_census=choice, centrality=choice))
        for choice in (True, False)
    )
    assert sampled["summary.parquet"]["mean_distance"][0] == pytest.approx(
        exact["summary.parquet"]["mean_distance"][0], rel=0.02
    )
    assert (len(exact["descriptives.json"].notes), len(sampled["descriptives.json"].notes)) == (0, 3)


@pytest.mark.parametrize("seed", range(20))
def test_tetrad_census_matches_every_four_nodes(seed):
    rng = np.random.default_rng(seed)
    d = random_matrix(rng, size := seed % 15, rng.choice([0, 0.2, 0.5, 0.8, 1], p=[0.05, 0.3, 0.3, 0.3, 0.05]))
    shapes = reference.tetrad_census(d)
    census = tetrad_census(size, from_matrix(d).links)
    assert census == {name: shapes[degrees] for name, degrees in SHAPES.items()}
    assert size < 4 or identifying_share(census) == count_cycles(sample_of(from_matrix(d), [])).tetrads / shapes.total()


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(("size", "degree"), [(1, 0), (5, 0), (40, 2), (350, 3)])
def test_centrality_matches_the_inverse(size, degree, directed):
    d = random_matrix(np.random.default_rng(size), size, degree / size, directed)
    network = from_matrix(d, directed)
    for beta in (0, 0.25, 0.99):
        np.testing.assert_allclose(social_multiplier(network, beta), reference.social_multiplier(d, beta), 1e-8)
        decay = katz_decay(network, beta, None)
        np.testing.assert_allclose(katz_bonacich(network, decay), reference.katz_bonacich(d, decay), 1e-8)
    with pytest.raises(NetformError, match="katz_decay"):
        katz_decay(network, 0.25, 1.0)


@pytest.mark.parametrize("directed", [False, True])
def test_pair_summaries_and_mixing_match_a_table_of_all_pairs(read, directed):
    rng = np.random.default_rng(1)
    d = random_matrix(rng, 25, 0.3, directed)
    d[random_matrix(rng, 25, 0.1, directed) == 1] = d[3] = np.nan
    nodes = pd.DataFrame(
        {"id": range(1, 26), "age": rng.integers(9, size=25), "sex": rng.choice(["f", "m", "x"], 25)}
    ).mask(rng.random((25, 3)) < [0, 0.1, 0.1])
    pairs = reference.all_pairs(d, nodes, directed)
    pairs["km"] = rng.random(len(pairs)) * (rng.random(len(pairs)) < 0.5)
    files = {
        "e": pd.DataFrame(d).to_csv(header=False, index=False, na_rep="NA"),
        "n": nodes.to_csv(index=False),
        "d": (pairs.loc[pairs.km > 0, ["i", "j", "km"]] + np.array([1, 1, 0])).to_csv(index=False),
    }
    panel, _ = read(files, nodes="n", dyads={"path": "d", "defaults": {"km": 0}}, directed=directed)
    found = describe(panel, Describe())
    pairs["absdiff(age)"] = abs(pairs.ego_age - pairs.alter_age)
    lacks_sex = pairs.ego_sex.isna() | pairs.alter_sex.isna()
    pairs["same(sex)"] = (pairs.ego_sex == pairs.alter_sex).astype(float).mask(lacks_sex)
    means = found["pairs.parquet"].set_index("term")
    np.testing.assert_allclose(
        means[["unlinked_mean", "linked_mean"]].T, pairs.groupby("link")[list(means.index)].mean()
    )
    for cell in found["mixing.parquet"].itertuples():
        in_cell = (pairs.ego_sex == cell.ego_level) & (pairs.alter_sex == cell.alter_level)
        if not directed:
            in_cell |= (pairs.alter_sex == cell.ego_level) & (pairs.ego_sex == cell.alter_level)
        own = pairs.loc[in_cell, "link"]
        assert (cell.links, cell.pairs) == (own.sum(), own.count())


def test_directed_descriptives_match_igraph(read):
    d = random_matrix(np.random.default_rng(2), 30, 0.2, True)
    found = describe(read({"e": pd.DataFrame(d).to_csv(header=False, index=False)}, directed=True)[0], Describe())
    graph, degrees = igraph.Graph.Adjacency(d.tolist()), found["degrees.parquet"].set_index(["kind", "degree"])["nodes"]
    assert found["summary.parquet"]["reciprocity"][0] == pytest.approx(graph.reciprocity())
    assert [dict(degrees[kind]) for kind in ("in", "out")] == [
        Counter(graph.degree(mode=kind)) for kind in ("in", "out")
    ]


def test_a_network_with_nobody_present_has_no_distances():
    empty = replace(from_matrix(np.zeros((2, 2))), absent=np.arange(2)).restricted(np.zeros(2, bool))
    assert distances(0, empty.links).statistics()["components"] == 0
