"""Value labels in Stata, SPSS and R, and the names in graph files: yes and no, no answer, and who is who."""

import igraph
import networkx as nx
import pandas as pd
import pyreadstat
import pytest

from helpers import links
from netform.base.errors import NetformError
from reading import r_objects


def in_stata(path, columns, labels):
    pd.DataFrame(columns).to_stata(path, write_index=False, value_labels=labels, version=118)


def in_spss(path, columns, labels):
    pyreadstat.write_sav(pd.DataFrame(columns), path, variable_value_labels=labels)


def in_r(path, columns, labels):
    """As the haven package keeps them."""
    vectors = dict(columns)
    for name, of_code in labels.items():
        codes = r_objects.vector(list(of_code), names=list(of_code.values()))
        vectors[name] = r_objects.vector(columns[name], labels=codes, class_=["haven_labelled"])
    r_objects.save(path, r_objects.frame(**vectors))


@pytest.fixture(params=[in_stata, in_spss, in_r], ids=lambda write: write.__name__)
def write(request, read):
    return request.param


PAIRS = {"ego": [1, 2, 3], "alter": [2, 3, 1]}


@pytest.mark.parametrize(
    "labels",
    [
        {1: "Yes", 2: "No", 9: "Don't know"},
        {0: "1. yes", 1: "2. no", -8: "Refused"},
        {1: "Sí", 5: "No", 8: "No sabe"},
        {1: "Friend", 2: "Not a friend", 3: "No answer"},
        {2: "Yes, often", 1: "No", 99: "DK"},
        {2: "strong", 0: "no tie", 7: "missing"},
    ],
    ids=lambda labels: next(iter(labels.values())),
)
def test_labels_say_yes_no_and_no_answer(read, write, labels):
    write("e", PAIRS | {"tie": list(labels)}, {"tie": labels})
    panel, intake = read({}, edges={"path": "e", "link": "tie"}, directed=True)
    assert (links(panel), panel.unobserved["source"].tolist(), intake.warnings) == ({("1", "2")}, [2], [])


@pytest.mark.parametrize(
    ("labels", "link"),
    [
        ({1: "Yes", 2: "No", 3: "Sometimes"}, "tie"),
        ({1: "Yes", 2: "No", 3: "Not interviewed"}, "tie"),
        ({1: "Close", 2: "Not very close", 3: "Distant"}, "tie"),
        ({1: "Yes", 2: "No", 3: "Maybe"}, {"column": "tie", "threshold": 1}),
    ],
)
def test_labels_that_do_not_settle_it_are_refused(read, write, labels, link):
    write("e", PAIRS | {"tie": [1, 2, 3]}, {"tie": labels})
    with pytest.raises(NetformError, match="`values`"):
        read({}, edges={"path": "e", "link": link})
    assert len(read({}, edges={"path": "e", "link": {"column": "tie", "values": [1, 3]}})[0].edges) == 2


def test_labels_without_a_no_draw_a_warning(read, write):
    write("e", PAIRS | {"tie": [1, 2, 1]}, {"tie": {1: "Ally", 2: "Foe"}})
    assert ["'2 = Foe'" in warning for warning in read({}, edges={"path": "e", "link": "tie"})[1].warnings] == [True]


def test_labels_in_a_node_table(read, write):
    columns = {"id": [1, 2, 3], "age": [30, -9, 41], "faith": [1, 8, 2], "seen": [1, 1, 2], "owns": [2, 1, 1]}
    yes_and_no = {1: "Yes", 2: "No"}
    labels = {"age": {-9: "Refused"}, "faith": {1: "None", 2: "Hindu", 8: "Do not know"}}
    write("n", columns, labels | {"seen": yes_and_no, "owns": yes_and_no})
    nodes = {"path": "n", "responded": "seen", "indicators": {"owner": "owns"}}
    panel, intake = read({"e": "1,2\n2,3\n"}, nodes=nodes)
    found = panel.nodes[["age", "faith", "owner"]].astype(object).fillna("?").to_numpy().tolist()
    assert found == [[30, "None", 0], ["?", "?", 1], [41, "Hindu", 1]]
    assert (panel.roster["responded"].tolist(), intake.warnings) == ([True, True, False], [])
    assert "no answer in 'age': '-9 = Refused'" in intake.understood[1].line


def test_spss_declares_its_missing_codes(read):
    frame = pd.DataFrame({"ego": [1, 2, 3], "alter": [2, 500, 1], "tie": [1, 1, 7]})
    pyreadstat.write_sav(frame, "e", missing_ranges={"alter": [500], "tie": [{"lo": 6, "hi": 8}]})
    panel, _ = read({}, edges={"path": "e", "link": "tie", "labels": False}, directed=True)
    assert (list(panel.nodes["node"]), links(panel), len(panel.unobserved)) == (["1", "2", "3"], {("1", "2")}, 1)


def test_a_nominee_who_is_no_answer(read, write):
    labels = {-7: "Don't know", 0: "Nobody"}
    write("e", {"id": [1, 2, 3], "pal1": [2, -7, 1], "pal2": [3, 0, 0]}, {"pal1": labels, "pal2": labels})
    panel, intake = read({}, edges="e", directed=True)
    assert (links(panel), intake.warnings) == ({("1", "2"), ("1", "3"), ("3", "1")}, [])
    assert intake.edges.rows_dropped == {"names_nobody": 3}


def encoded(**columns):
    """As Stata's `encode` does, to each column on its own."""
    labels = {name: dict(enumerate(sorted(set(cells)), start=1)) for name, cells in columns.items()}
    return {name: [sorted(set(cells)).index(cell) + 1 for cell in cells] for name, cells in columns.items()}, labels


@pytest.mark.parametrize("alters", ["bcd", "bda", "xyz"])
def test_ends_that_were_coded_apart(read, write, alters):
    write("e", *encoded(ego="abc", alter=alters))
    write("n", *encoded(id=sorted({*"abcA", *alters})))
    panel, _ = read({}, edges="e", nodes="n", directed=True, accept="odd_ids")
    assert links(panel) == set(zip("abc", alters, strict=True))


def test_files_that_were_coded_apart(read, write):
    for wave, people in ((1, "abc"), (2, "bcd")):
        labels = dict(enumerate(people, start=1))
        write(f"w{wave}", {"ego": [1, 2], "alter": [2, 3]}, {"ego": labels, "alter": labels})
    assert links(read({}, edges="w{wave}")[0], "wave") == {(1, "a", "b"), (1, "b", "c"), (2, "b", "c"), (2, "c", "d")}
    assert set(read({}, edges="w{group}")[0].nodes["node"]) == {"1", "2", "3"}  # each village has its own codes
    assert set(read({}, edges={"path": "w{wave}", "identity": "codes"})[0].nodes["node"]) == {"1", "2", "3"}


def test_groups_that_were_coded_apart(read, write):
    write("e", {"village": [1], "ego": [1], "alter": [2]}, {"village": {1: "Rye"}})
    write("n", {"village": [1, 1, 2, 2], "id": [1, 2, 1, 2]}, {"village": {1: "Ely", 2: "Rye"}})
    panel, _ = read({}, edges={"path": "e", "group": "village"}, nodes={"path": "n", "group": "village"})
    assert links(panel, "group") == {("Rye", "1", "2")}


def test_waves_that_were_coded_apart(read, write):
    for year in ("2010", "2012"):
        write(f"w{year}", PAIRS | {"t": [1, 1, 1]}, {"t": {1: year}})
    assert read({}, edges={"path": "w*", "wave": "t"})[0].waves == [2010, 2012]


def test_namibia_is_a_country(read, write):
    labels = {76: "MX", 77: "NA", 78: "NG"}
    write("e", {"ego": [76, 77], "alter": [77, 78]}, {"ego": labels, "alter": labels})
    assert len(read({}, edges="e")[0].edges) == 2


def test_namesakes_cannot_be_told_apart_by_their_labels(read, write):
    write("e", PAIRS, {"ego": {1: "a", 2: "b", 3: "b"}, "alter": {1: "b", 2: "c", 3: "d"}})
    with pytest.raises(NetformError, match="'b' twice"):
        read({}, edges="e")


def test_a_corrected_label_leaves_the_codes(read, write):
    write("e", PAIRS, {"ego": {1: "Zoe", 2: "Bob", 3: "Ann"}, "alter": {1: "Zoë", 2: "Bob", 3: "Ann"}})
    panel, intake = read({}, edges="e")
    assert (list(panel.nodes["node"]), ["`identity`" in warning for warning in intake.warnings]) == (
        ["1", "2", "3"],
        [True],
    )


def named(names):
    """A path through the names, in this order."""
    graph = igraph.Graph([(node, node + 1) for node in range(len(names) - 1)])
    graph.vs["name"] = list(names)
    return graph


def networkx_file(write):
    return lambda graph, path: write(graph.to_networkx(), path)


GRAPH_WRITERS = [
    igraph.Graph.write_graphml,
    igraph.Graph.write_gml,
    igraph.Graph.write_pajek,
    networkx_file(nx.write_graphml),
    networkx_file(nx.write_gexf),
]


@pytest.mark.parametrize("write_graph", GRAPH_WRITERS)
def test_a_graph_files_names_are_the_identity_across_waves(read, write_graph):
    write_graph(named("abc"), "w1")
    write_graph(named("cadb"), "w2")
    panel, _ = read({}, edges="w{wave}")
    assert links(panel, "wave") == {(1, "a", "b"), (1, "b", "c"), (2, "a", "c"), (2, "a", "d"), (2, "b", "d")}
    write_graph(named("caab"), "w2")
    with pytest.raises(NetformError, match="'a' twice"):
        read({}, edges="w{wave}")


def test_a_node_table_may_use_either_of_graphmls_ids(read):
    named("abc").write_graphml("g")
    for ids in (["a", "b", "c"], ["n0", "n1", "n2"]):
        panel, _ = read({"n": "id,age\n" + "".join(f"{node},7\n" for node in ids)}, edges="g", nodes="n")
        assert list(panel.nodes["node"]) == ids


def test_namesakes_keep_their_numbers_if_all_waves_agree(read):
    named("abc").write_pajek("w1")
    named("abcb").write_pajek("w2")
    assert list(read({}, edges="w{wave}")[0].nodes["node"]) == ["1", "2", "3", "4"]
