import re
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import netform
from netform.models.dynamic.simulate import near_pairs, simulate_panel


def test_the_example_in_the_manual_runs(capsys):
    exec(re.search(r"```python\n(.*?)```", (Path(__file__).parents[1] / "docs/api.md").read_text(), re.DOTALL)[1])
    assert "same(club)" in capsys.readouterr().out


def test_graphs_and_frames_give_the_same_result():
    graph = nx.karate_club_graph()
    nodes = pd.DataFrame(graph.nodes(data="club"), columns=["id", "club"])
    edges, names = pd.DataFrame(graph.edges, columns=["one", "other"]), {"edges": {"source": "one", "target": "other"}}
    by_graph = netform.fit(graph, "joint_mle", terms="same(club)")
    by_frame = netform.fit(edges, "joint_mle", nodes=nodes, dataset=names, terms="same(club)")
    pd.testing.assert_frame_equal(by_graph.coefficients, by_frame.coefficients)
    assert (by_graph.fit["sample"]["links"], len(by_frame.tables["effects"])) == (78, 34)
    assert netform.describe(graph.to_directed())["summary"].loc[0, ["links", "reciprocity"]].tolist() == [156, 1]


def test_a_list_of_graphs_is_a_panel():
    rng = np.random.default_rng(0)
    waves = [
        nx.from_scipy_sparse_array(wave.adjacency())
        for wave in simulate_panel(1500, near_pairs(1500, 2, rng)[1], 4, (1, 1), rng)
    ]
    result = netform.fit(waves, "stable_neighborhood_logit")
    assert len(result.tables["stable_dyads"]) == result.fit["sample"]["stable_dyads"] > 30


@pytest.mark.parametrize(
    ("edges", "settings", "message"),
    [
        (nx.path_graph(4), {"term": "x"}, "Did you mean 'terms'"),
        (
            pd.DataFrame({"source": ["a", None], "target": ["b", "c"]}),
            {"terms": "x"},
            "^edges, row 2: column 'source' is blank",
        ),
        ("links.csv", {"terms": "x"}, "links.csv: no such file"),
    ],
)
def test_mistakes_raise_the_one_error(edges, settings, message):
    with pytest.raises(netform.NetformError, match=message):
        netform.fit(edges, "tetrad_logit", **settings)
