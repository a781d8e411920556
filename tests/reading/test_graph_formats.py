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
        "*Vertices 4\n1 a\n2 b\n3 c\n4 d\n*Arcs\n1 2\n2 1\n1 3\n*Vector x\n*Vertices 4\n1\n2\n3\n4\n",
        "*Node data\nID\nd\n*Tie data\nfrom to likes\na b 1\nb a 2\na c 1\nc d 0\n",
        '{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}, {"name": "d"}], "links": '
        '[{"source": 0, "target": 1}, {"source": 1, "target": 0}, {"source": 0, "target": 2, "value": 3}]}',
        '<graphml><graph edgedefault="undirected"><node id="d"/><edge source="a" target="b"/>'
        '<edge source="a" target="c" directed="true"/></graph></graphml>',
        '<gexf xmlns="http://gexf.net/1.3"><graph defaultedgetype="directed"><nodes><node id="0" label="a"/>'
        '<node id="1" label="b"/><node id="2" label="c"/><node id="3" label="d"/></nodes><edges>'
        '<edge source="0" target="1" type="mutual"/><edge source="0" target="2"/></edges></graph></gexf>',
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
        ("*Vertices 5 2\n", "`two_mode`"),
        ('*Vertices 2\n*Arcs :1 "likes"\n1 2\n*Arcs :2 "hates"\n2 1\n', "'likes', 'hates'"),
        ("*Vertices 999999999999\n", "GB of memory"),
        ("dl n=3\ndata:\n0 1 0\n0 0 1\n", "do not fill"),
        ("dl nr=2 nc=3\ndata:\n0 1 0\n0 0 1\n", "`two_mode`"),
        ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "damaged"),
        ("<graphml><graph>", "damaged"),
        ("*Vertices 2\n*Matrix :1\n0 1\n*Matrix :2\n0 1\n1 0\n", "not N by N"),
        ("*Vertices 2\n*Matrix\n", "not N by N"),
        ("*Vertices 2\n*Arks\n1 2\n", "line 2: '.Arks'"),
        ("dl n=3 format=lowerhalf diagonal=absent\ndata:\n", "do not fill"),
        ('{"nodes": [{"id": 1}], "links": [{"source": 1, "target": 2}]}', "'2', which are not among"),
        ("a b c {}\nb c {}\n", "line 1: this is not two ids"),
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


def test_a_pajek_project(read):
    project = "*Network likes\n*Vertices 2\n*Arcs\n1 2\n"
    project += "*Network hates\n*Vertices 2\n*Arcs\n2 1\n*Partition sex.clu\n*Vertices 2\n1\n2\n"
    with pytest.raises(NetformError, match="'likes', 'hates'"):
        read({"g": project})
    panel, _ = read({}, edges={"path": "g", "item": "hates"}, directed=True)
    assert (links(panel), panel.nodes["sex"].tolist()) == ({("2", "1")}, [1, 2])


def test_pajeks_times_are_waves(read):
    content = '*Vertices 3\n1 "a [1]" [1-*]\n2 "b"\n3 "c" [2-3]\n*Edges\n1 2 1 [1,3]\n2 3 [2-*]\n'
    assert ["`wave: time`" in warning for warning in read({"g": content})[1].warnings] == [True]
    panel, _ = read({}, edges={"path": "g", "wave": "time"})
    assert links(panel, "wave") == {(1, "a [1]", "b"), (3, "a [1]", "b"), (2, "b", "c"), (3, "b", "c")}
    assert panel.roster.groupby("wave").size().tolist() == [2, 3, 3]


def test_numbers_as_igraph_writes_them_in_gml(read):
    content = 'graph [ node [ id 1 label "NaN 1e5" x NaN ] node [ id 2 label "b" x 1e-05 ] edge [ source 1 target 2 ] ]'
    nodes = read({"g": content})[0].nodes
    assert nodes["node"].tolist() == ["NaN 1e5", "b"]
    np.testing.assert_array_equal(nodes["x"], [np.nan, 1e-5])


def test_matrix_markets_banner_may_lack_a_percent_sign(read):
    panel, _ = read({"g": "%MatrixMarket matrix coordinate pattern general\n5 5 1\n2 1"}, directed=True)
    assert (len(panel.nodes), links(panel)) == (5, {("2", "1")})
