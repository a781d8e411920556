import networkx as nx
import numpy as np
import pytest
import scipy.io

from helpers import links, stored
from netform.base.errors import NetformError

ARCS = {("a", "b"), ("b", "a"), ("a", "c")}


@pytest.mark.parametrize("writer", [nx.write_graphml, nx.write_gml, nx.write_pajek])
def test_files_that_networkx_writes(read, writer):
    graph = nx.relabel_nodes(nx.gnp_random_graph(20, 0.06, seed=0, directed=True), lambda node: f"n {node}")
    writer(graph, "g")
    panel, _ = read({}, edges="g", directed=True)
    assert (set(panel.nodes["node"]), links(panel)) == (set(graph), set(graph.edges))


def test_matrix_market_drops_stored_zeros(read):
    scipy.io.mmwrite("g.mtx", scipy.sparse.coo_array(([2.0, 0.0], ([0, 1], [1, 2])), shape=(4, 4)))
    panel, _ = read({}, edges="g.mtx", directed=True)
    assert (len(panel.nodes), links(panel)) == (4, {("1", "2")})


@pytest.mark.parametrize(
    "content",
    [
        '*Vertices 4\n1 "a"\n2 "b"\n3 "c"\n4 "d"\n*Arcs\n1 3 2.5\n*Edges\n1 2 c Red\n',
        "*Network x\n*vertices 4\n1 a\n2 b\n3 c\n4 d\n*arcslist\n1 2 3\n2 1\n",
        "dl n=4 format=edgelist1\nlabels:\na,b,c,d\ndata:\n1 2\n2 1 3\n1 3\n2 4 0\n",
        "DL N = 4\nformat = nodelist1\nlabels embedded\ndata:\na b c\nb a\nd\n",
        "dl n=4\nlabels embedded\ndata:\na b c d\na 0 1 1 0\nb 1 0 0 0\nc 0 0 0 0\nd 0 0 0 0\n",
        "dl n=4 diagonal=absent\nlabels:\na b c d\ndata:\n1 1 0\n1 0 0\n0 0 0\n0 0 0\n",
        ",a,b,c,d\na,0,1,1,0\nb,1,0,0,0\nc,0,0,0,0\nd,0,0,0,0\n",
        "id,d,c,b,a\na,0,1,1,NA\nb,0,0,NA,1\nc,0,NA,0,0\nd,NA,0,0,0\n",
        '"a" "b" "c" "d"\n"a" 1 1 1 0\n"b" 1 1 0 0\n"c" 0 0 1 0\n"d" 0 0 0 1\n',
        "a,b,c,d\n0,1,1,0\n1,0,0,0\n0,0,0,0\n0,0,0,0\n",
        "a,0,1,1,0\nb,1,0,0,0\nc,0,0,0,0\nd,0,0,0,0\n",
        ";a;b;c;d\na;;1;1;\nb;1;;;\nc;;;;\nd;;;;\n",
        "pupil,friend1,friend2,friend3\na,b,c,\nb,a\nc,,,\nd,,,\n",
    ],
)
def test_one_network_in_many_forms(read, content):
    panel, intake = read({"g": content}, directed=True)
    assert (list(panel.nodes["node"]), links(panel)) == (list("abcd"), ARCS)
    assert intake.panel.unobserved_pairs == intake.panel.nonresponses == 0


@pytest.mark.parametrize("content", ["dl n=3 format=lowerhalf\ndata:\n0\n1 0\n0 1 0\n", "0,,\n1,0,\n0,1,0\n"])
def test_half_a_matrix_is_mirrored(read, content):
    panel, _ = read({"g": content}, symmetrize="both")
    assert (links(panel), len(panel.unobserved)) == ({("1", "2"), ("2", "3")}, 0)


@pytest.mark.parametrize("form", ["{corner},1,2,3\n1,{0}\n2,{1}\n3,{2}\n", "1,2,3\n{0}\n{1}\n{2}\n", "{0}\n{1}\n{2}\n"])
@pytest.mark.parametrize("corner", ["", "id", "0"])
def test_matrices_with_numbers_for_labels(read, form, corner):
    content = form.format("0,1,0", "0,0,1", "0,0,0", corner=corner)
    assert links(read({"g": content}, directed=True)[0]) == {("1", "2"), ("2", "3")}


def test_missing_and_structural_codes(read):
    matrix = np.array([[0, 1, 9, 0, 10], [11, 0, 10, 0, 10], [0, 0, 0, 1, 10], [9, 9, 9, 0, 10], [10] * 5])
    np.savetxt("g", matrix, "%d")
    panel, _ = read(
        {}, edges={"path": "g", "missing": 9, "structural": [10, 11], "link": {"values": [1, 11]}}, directed=True
    )
    network = panel.network("all", 0)
    assert links(panel) == {("1", "2"), ("2", "1"), ("3", "4")}
    assert stored(panel, "unobserved")[["source", "target"]].sum(axis=1).tolist() == ["13", "21", "23"]
    assert list(panel.ids("all", network.nonrespondents)) == ["4"]
    assert network.observed_pairs() == 6


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("*Vertices 2\n*Arcs\n1 3\n", "line 3: '3' is not a vertex"),
        ("*Vertices 2\n*Matrix\n0 1\n1\n", "not N by N"),
        ("*Vertices 5 2\n", "one-mode"),
        ('*Vertices 2\n*Arcs :1 "likes"\n1 2\n*Arcs :2 "hates"\n2 1\n', "'likes', 'hates'"),
        ("*Vertices 999999999999\n", "GB of memory"),
        ("dl n=3\ndata:\n0 1 0\n0 0 1\n", "do not fill"),
        ("dl nr=2 nc=3\ndata:\n0 1 0\n0 0 1\n", "one-mode"),
        ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "damaged"),
        ("<graphml><graph>", "damaged"),
        ("0 1 0 0 9\n" * 5, "'9' .* is neither 0 nor 1"),
        ("0 1 0 0 0 0 0 0 0 0 0 0 0 0\n" * 9, "not a square matrix"),
        (",a,b,c\na,0,1,0\nb,0,0,1\nx,0,0,0\n", "`matrix_ids"),
    ],
)
def test_refusals(read, content, message):
    with pytest.raises(NetformError, match=message):
        read({"g": content})


@pytest.mark.parametrize(("old", "new"), [("a,0,1", "a,0,about 1"), ("\n", ",note\n"), (",0\n", "\n")])
def test_a_damaged_matrix_is_not_read_as_a_list(read, old, new):
    matrix = ",a,b,c,d,e\na,0,1,0,0,0\nb,1,0,1,0,0\nc,0,0,0,1,0\nd,0,1,0,0,0\ne,0,0,0,0,0\n".replace(old, new)
    with pytest.raises(NetformError):
        read({"g": matrix.replace(",e\n", "\n") if old == ",0\n" else matrix})
