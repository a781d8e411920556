"""Two kinds of node, whose ids coincide; and their projections."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

import netform
from helpers import links, stored
from netform.base import storage
from netform.base.errors import NetformError
from netform.reading.edges import projection
from netform.reading.stored_panel import load_panel, panel_files
from reference import two_mode

MATRIX = np.array([[1, 0, 1], [1, 1, 0], [0, 0, 1], [1, 0, 0]])
LINKS = {(str(i + 1), str(j + 1)) for i, j in np.argwhere(MATRIX)}
LIST = "".join(f"{firm},{bank}\n" for firm, bank in sorted(LINKS))
CELLS = [",".join(map(str, row)) for row in MATRIX]
VERTICES = "*Vertices 7 4\n" + "".join(f'{code} "{label}"\n' for code, label in enumerate("1234123", start=1))


def lines(*rows):
    return "\n".join(rows) + "\n"


def written(write):
    stream = io.BytesIO()
    write(stream)
    return stream.getvalue()


def as_graphml():
    graph = nx.bipartite.from_biadjacency_matrix(scipy.sparse.csr_array(MATRIX))
    nx.set_node_attributes(graph, dict(enumerate("1234123")), "name")
    graph = nx.relabel_nodes(graph, "n{}".format)  # as igraph numbers them
    return written(lambda stream: nx.write_graphml(graph, stream))


LABELLED = pd.DataFrame(MATRIX, index=[1, 2, 3, 4], columns=[1, 2, 3])
FORMS = {
    "list": "firm,bank\n" + LIST,
    "headerless list": LIST,
    "KONECT": "% bip unweighted\n" + LIST.replace(",", " "),
    "nominations": "firm,bank1,bank2\n1,1,3\n2,1,2\n3,3,\n4,1,\n",
    "bare matrix": lines(*CELLS),
    "labelled matrix": LABELLED.to_csv(),
    "matrix with a corner": LABELLED.to_csv(index_label="firm"),
    "matrix with a header": LABELLED.to_csv(index=False),
    "matrix with row labels": LABELLED.to_csv(header=False),
    "R's write.table": lines('"1" "2" "3"', *(f'"{n}" {row.replace(",", " ")}' for n, row in enumerate(CELLS, 1))),
    "workbook": written(LABELLED.to_excel),
    "MATLAB": written(lambda stream: scipy.io.savemat(stream, {"b": MATRIX})),
    "Matrix Market": written(lambda stream: scipy.io.mmwrite(stream, scipy.sparse.coo_array(MATRIX))),
    "Pajek edges": VERTICES + "*Edges\n1 5\n7 1\n2 5\n2 6\n3 7\n5 4\n",
    "Pajek lists": VERTICES + "*Edgeslist\n1 5 7\n2 5 6\n3 7\n4 5\n",
    "Pajek matrix": VERTICES + lines("*Matrix", *CELLS).replace(",", " "),
    "DL": lines("DL NR=4 NC=3 FORMAT=FULLMATRIX", "DATA:", *CELLS).replace(",", " "),
    "GraphML": as_graphml(),
}


def nodes_of(panel):
    return sorted(zip(panel.nodes["mode"], panel.nodes["node"], strict=True))


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_network(read, form):
    panel, intake = read({"e.mat" if form == "MATLAB" else "e": FORMS[form]}, two_mode=True)
    assert links(panel) == LINKS
    assert nodes_of(panel) == [("source", node) for node in "1234"] + [("target", node) for node in "123"]
    assert (intake.warnings, intake.edges.rows_kept) == ([], 6)
    assert panel.network("all", 0).observed_pairs() == 12


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", ["source", "target"])
def test_every_form_gives_the_same_projection(read, form, kind):
    panel, intake = read({"e.mat" if form == "MATLAB" else "e": FORMS[form]}, two_mode=True, project=kind)
    memberships = LINKS if kind == "source" else {pair[::-1] for pair in LINKS}
    assert set(map(frozenset, links(panel))) == two_mode.projection(memberships)
    assert (panel.directed, "mode" in panel.nodes, intake.warnings) == (False, False, [])
    assert intake.edges.rows_kept == 6


@pytest.mark.parametrize("form", ["KONECT", "Matrix Market", "Pajek edges", "DL", "labelled matrix"])
def test_without_the_key_the_error_names_it(read, form):
    with pytest.raises(NetformError, match="`two_mode`"):
        read({"e": FORMS[form]}, edges={"path": "e", "layout": "matrix" if form == "labelled matrix" else None})


def test_a_square_matrix_has_no_diagonal_to_drop_and_blanks_are_unobserved(read):
    panel, _ = read({"e": ",a,b,c\na,1,0,\nb,0,1,1\nc,0,0,0\n"}, two_mode=True)
    assert links(panel) == {("a", "a"), ("b", "b"), ("b", "c")}
    assert panel.network("all", 0).observed_pairs() == 8


def test_a_valued_matrix_whose_labels_could_be_cells_is_not_guessed(read):
    files = {"e": "firm,a,b\n7,0,20\n8,30,0\n8,5,50\n"}
    edges = {"path": "e", "link": {"threshold": 10}, "layout": "matrix"}
    with pytest.raises(NetformError, match=r"first column could be labels or cells.*source: firm, target: \[a, b\]"):
        read(files, edges=edges, two_mode=True)
    files["e"] = files["e"].replace("8,5", "9,5")
    panel, _ = read(files, edges=edges | {"source": "firm", "target": ["a", "b"]}, two_mode=True)
    assert links(panel) == {("7", "b"), ("8", "a"), ("9", "b")}


def test_each_kind_goes_by_its_own_value_labels(read):
    frame = pd.DataFrame({"firm": pd.Categorical(["Acme", "Bolt", "Bolt"]), "bank": [1, 0, 1]})
    files = {"e.dta": written(lambda stream: frame.to_stata(stream, write_index=False))}
    panel, _ = read(files, two_mode=True, edges={"path": "e.dta", "source": "firm", "target": "bank"})
    assert links(panel) == {("Acme", "1"), ("Bolt", "0"), ("Bolt", "1")}


def test_tables_layers_groups_and_waves_survive_storage(read, tmp_path):
    files = {
        "e": "town,year,firm,bank\nx,1,1,1\nx,1,2,1\nx,2,1,2\ny,1,1,1\ny,2,1,1\n",
        "firms": "town,year,id,size,ok\nx,1,1,10,1\nx,1,2,20,0\nx,2,1,11,1\ny,1,1,30,1\ny,2,1,31,1\n",
        "banks": "town,id,size,mode\nx,1,100,p\nx,2,200,q\ny,1,300,p\n",
        "km": "town,bank,firm,km\nx,2,1,5\nx,1,1,7\n",
        "owns": "town,bank,firm\nx,2,1\ny,1,1\n",
    }
    panel, intake = read(
        files,
        two_mode=True,
        edges={"path": "e", "group": "town", "wave": "year"},
        source_nodes={"path": "firms", "group": "town", "wave": "year", "responded": "ok"},
        target_nodes={"path": "banks", "group": "town", "define": {"big": "size > 150"}},
        dyads={"path": "km", "group": "town"},
        layers={"owns": {"path": "owns", "group": "town"}},
    )
    assert panel.attributes(1)["size"].fillna(0).tolist() == [11, 0, 100, 200, 31, 300]
    assert panel.catalogue.only_of == {"big": "target", "mode_": "target", "ok": "source"}
    assert stored(panel, "dyads")[["source", "target", "km"]].to_numpy().tolist() == [["1", "1", 7], ["1", "2", 5]]
    assert [network.observed_pairs() for network in panel.networks()] == [2, 2, 1, 1]
    assert panel.of_layer("owns").network("x", 1).links.tolist() == [[0, 3]]
    [warning] = intake.warnings
    assert "is read as 'mode_'" in warning

    for name, content in panel_files(panel).items():
        storage.write(tmp_path / "panel" / name, content)
    again = load_panel(tmp_path / "panel")
    assert again.catalogue == panel.catalogue
    for before, after in ((panel, again), (panel.layers["owns"], again.layers["owns"])):
        for name in ("edges", "unobserved", "roster"):
            pd.testing.assert_frame_equal(getattr(before, name), getattr(after, name), check_dtype=False)
    pd.testing.assert_frame_equal(panel.dyads, again.dyads, check_dtype=False)


def test_tables_by_position_and_a_matrix_of_covariates(read):
    files = {
        "e": LABELLED.rename(columns=dict(zip([1, 2, 3], "zyx", strict=True))).to_csv(),
        "banks": "capital\n7\n8\n9\n",
    }
    files["km"] = "firm,x,y,z\n1,1.5,2,3\n2,4,5,6\n3,7,8,9\n4,10,11,\n"
    panel, _ = read(
        files,
        two_mode=True,
        target_nodes={"path": "banks", "by_position": True},
        dyads={"path": "km", "layout": "matrix", "source": "firm"},
    )
    assert panel.nodes.set_index("node")["capital"].dropna().to_dict() == {"z": 7, "y": 8, "x": 9}
    km = stored(panel, "dyads").set_index(["source", "target"])["km"]
    assert (len(km), km["2", "z"]) == (11, 6)


@pytest.mark.parametrize(
    ("files", "settings", "message"),
    [
        ({"n": "id\n1\n2\n"}, {"target_nodes": "n"}, "n: no row for 'target 3'"),
        ({"n": "id\n1\n"}, {"nodes": "n"}, "give `source_nodes` or `target_nodes`"),
        ({"n": "id\n1\n"}, {"source_nodes": "n", "project": "source"}, "give their table as `nodes`"),
        ({}, {"two_mode": False, "project": "source"}, "need `two_mode: true`"),
        ({}, {"min_shared": 2}, "need `project`"),
        ({}, {"project": "source", "directed": True}, "undirected"),
        ({}, {"symmetrize": "both"}, "`symmetrize` is for networks of one mode"),
        ({"d": "a,b,km\n1,1,2\n"}, {"dyads": "d"}, "Set `source` and `target`"),
        ({"e": VERTICES + "*Edges\n1 5\n1 2\n"}, {}, "line 11: this link joins two nodes of the same mode"),
        ({"e": "*Vertices 3\n*Edges\n1 2\n"}, {}, "does not say which nodes"),
        ({"e": VERTICES + "*Matrix\n1 0 1\n"}, {}, "not 4 by 3"),
        (
            {"n": "bank\n1\n2\n3\n4\n"},
            {"source_nodes": "n"},
            "its targets are 'bank', but that is the id in `source_nodes`",
        ),
        ({"e": FORMS["matrix with a corner"], "n": "firm\n1\n2\n3\n"}, {"target_nodes": "n"}, "its sources are 'firm'"),
        ({"e": "paper,authors\np1,a;b\np2,b;c\n"}, {"edges": {"path": "e", "source": 1, "target": 2}}, "several ids"),
        ({"e": "bankA,bankB\n1,0\n0,1\n1,1\n"}, {}, "a matrix or a list"),
        ({"e": ",firm,B1,B2,B3\n0,5,1,0,1\n1,6,1,1,0\n2,7,0,0,1\n"}, {}, r"source: firm, target: \[B1, B2, B3\]`"),
        (
            {"e": "firm,bank,sum\n1,2,9\n2,3,4\n"},
            {"edges": {"path": "e", "link": {"threshold": 5}}},
            "needs the `column`",
        ),
        ({"e": "firm,b1,b2,b3\n1,0,0,2\n2,3,0,0\n3,9,9,1\n4,0,2,0\n"}, {}, "the same value twice"),
        ({"e": ",a,a\nx,1,0\ny,0,1\n"}, {}, "blank or repeated"),
        (
            {"f": "id,x\n1,a\n2,b\n3,c\n4,d\n", "b": "id,x\n1,5\n2,6\n3,7\n"},
            {"source_nodes": "f", "target_nodes": "b"},
            "numbers in one",
        ),
    ],
)
def test_mistakes(read, files, settings, message):
    with pytest.raises((NetformError, ValueError), match=message):
        read({"e": FORMS["list"]} | files, **{"two_mode": True} | settings)


@pytest.mark.parametrize(("least", "largest"), [(1, None), (2, None), (1, 4), (2, 6)])
@pytest.mark.parametrize("by_time", [False, True])
def test_projections_by_group_and_wave(read, least, largest, by_time, monkeypatch):
    monkeypatch.setattr(projection, "_PRODUCTS_A_BLOCK", 50)
    rng = np.random.default_rng(0)
    rows = pd.DataFrame(rng.integers(1, [3, 4, 15, 12], (300, 4)), columns=["field", "year", "author", "paper"])
    rows.loc[len(rows)] = [1, 4, 99, 1]  # a wave that has one author alone
    edges = {"path": "e", "group": "field", "source": "author", "target": "paper"}
    edges |= {"time": {"column": "year", "width": 1}} if by_time else {"wave": "year"}
    panel, intake = read(
        {"e": rows.to_csv(index=False)},
        edges=edges,
        two_mode=True,
        project="source",
        min_shared=least,
        max_event_size=largest,
    )
    expected = set()
    for (field, year), own in rows.astype({"author": str}).groupby(["field", "year"]):
        pairs = two_mode.projection(set(zip(own["author"], own["paper"], strict=True)), least, largest or np.inf)
        expected |= {(str(field), year, pair) for pair in pairs}
    assert {(group, wave, frozenset(pair)) for group, wave, *pair in links(panel, "group", "wave")} == expected
    assert (panel.periods["1"], "99" in set(panel.nodes["node"])) == ([0, 1, 2, 3], True)

    distinct = rows.drop_duplicates()
    too_large = (distinct.groupby(["field", "year", "paper"]).transform("size") > (largest or np.inf)).sum()
    dropped = {"duplicate": len(rows) - len(distinct), "event_too_large": too_large}
    assert intake.edges.rows_dropped == {cause: count for cause, count in dropped.items() if count}


@pytest.mark.parametrize("least", [1, 2])
def test_a_projection_that_would_not_fit_is_refused(read, least, monkeypatch):
    files = {"e": "author,paper\n" + "".join(f"{author},{paper}\n" for author in range(400) for paper in "ab")}
    monkeypatch.setenv("NETFORM_MEMORY_GB", "0.005")
    with pytest.raises(NetformError, match=r"at least 79,800 links.*'a', has 400 members. Set `max_event_size`"):
        read(files, two_mode=True, project="source", min_shared=least)


def test_one_event_that_makes_most_links_and_missing_memberships_draw_warnings(read):
    files = {"e": "author,paper,wrote\n0,b,\n" + "".join(f"{author},NA,1\n" for author in range(30))}
    _, intake = read(files, edges={"path": "e", "link": "wrote"}, two_mode=True, project="source")
    assert "the link is missing in 1 row" in intake.warnings[0]
    assert "the target 'NA' has 30 members" in intake.warnings[1]


def test_matrices_in_a_notebook():
    labelled = pd.DataFrame(MATRIX, index=list("abcd"), columns=list("xyz"))
    for edges in (MATRIX, labelled, MATRIX[:, :2]):
        summary = netform.describe(edges, two_mode=True)["summary"].iloc[0]
        assert summary[["sources", "targets", "links"]].tolist() == [*edges.shape, np.sum(np.asarray(edges))]
    with pytest.raises(NetformError, match="a data frame, a NumPy matrix or a path"):
        netform.describe(nx.path_graph(3), two_mode=True)


def test_a_code_for_no_event_is_noticed_in_any_number_of_waves(read):
    rows = "".join(f"{author},{paper},{year}\n" for year in range(4) for author in range(30) for paper in (-99, author))
    edges = {"path": "e", "wave": "year"}
    _, intake = read({"e": "author,paper,year\n" + rows}, edges=edges, two_mode=True, project="source")
    assert ["alone makes most" in intake.warnings[0], '`nobody: ["-99"]`' in intake.warnings[1]] == [True, True]
    _, intake = read({}, edges=edges | {"nobody": -99}, two_mode=True, project="source")
    assert ["the projection has no link" in warning for warning in intake.warnings] == [True]


def test_a_numbered_matrix_of_covariates_with_a_corner_needs_only_its_layout(read):
    files = {"e": FORMS["list"], "km": (LABELLED + 0.5).to_csv(index_label="firm")}
    panel, _ = read(files, two_mode=True, dyads={"path": "km", "layout": "matrix"})
    assert panel.dyads["km"].tolist() == (MATRIX + 0.5).ravel().tolist()


def test_totals_and_categories_that_are_spelt_apart_draw_warnings(read):
    files = {"e": ",x,y,Total\na,1,0,1\nb,0,1,1\n", "f": "id,region\na,east\nb,west\n"}
    files["b"] = "id,region\nTotal,west\nx,East\ny,west\n"
    _, intake = read(files, two_mode=True, source_nodes="f", target_nodes="b")
    assert "the last column, 'Total'" in intake.warnings[0]
    assert "'East', 'east' in the two node tables" in intake.warnings[1]


def test_an_event_may_lie_in_several_files(read):
    files = {"p_1.csv": "author,paper\na,x\nb,x\na,y\nd,Z\n", "p_2.csv": "author,paper\nb,y\nc,y\ne,z\n"}
    for least, expected in ((1, {"ab", "ac", "bc"}), (2, {"ab"})):
        panel, intake = read(files, edges="p_*.csv", two_mode=True, project="source", min_shared=least)
        assert ({"".join(pair) for pair in links(panel)}, len(panel.nodes)) == (expected, 5)
        assert ["different events: 'Z', 'z'" in warning for warning in intake.warnings] == [True]
