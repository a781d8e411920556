"""Every real network loads as published, with the counts that its source gives."""

import pytest

from helpers import links
from netform.base.errors import NetformError


@pytest.mark.parametrize(
    ("file", "settings", "nodes", "arcs", "pairs"),
    [
        ("formats/CA-GrQc.txt", {}, 5242, 28968, 14484),
        ("formats/out.opsahl-powergrid", {}, 4941, None, 6594),
        ("formats/dolphins.net", {}, 62, 318, 159),
        ("formats/soc-dolphins.mtx", {}, 62, 318, 159),
        ("formats/TinaMatr.net", {}, 11, 41, 32),
        ("formats/PADGETT.DAT", {"relation": "PADGM"}, 16, 40, 20),
        ("formats/PADGETT.DAT", {"relation": 2}, 16, 30, 15),
        ("formats/polbooks.gml", {}, 105, 882, 441),
        ("formats/quakers-network.graphml", {}, 96, 324, 162),
        ("formats/quaker-edges.csv", {}, 96, None, 162),
        ("formats/class555_edgelist.csv", {}, 24, 77, 58),
        ("formats/class555_adjacency_list.csv", {}, 24, 77, 58),
        ("formats/class555_matrix.csv", {}, 24, 77, 58),
        ("formats/sorority_matrix_wmissingdata.csv", {}, 72, 157, 120),
        ("formats/s50-network1.dat", {"missing": 9, "structural": [10, 11]}, 50, 113, 74),  # one is an 11
        ("formats/student-edgelist.xlsx", {}, 26, 203, 135),
        ("addhealth/edgelist10.dat", {}, 685, 3441, 2795),
        ("nyakatoke/Nyakatoke directed.dta", {}, 119, 630, 490),
    ],
)
def test_counts(read, shared, file, settings, nodes, arcs, pairs):
    for directed, expected in ((False, pairs), (True, arcs)):
        if expected:
            panel, intake = read({}, edges={"path": str(shared / file), **settings}, directed=directed)
            assert (len(panel.nodes), len(panel.edges)) == (nodes, expected)
            is_undirected_file = file.endswith(("dolphins.net", ".mtx", ".gml", ".graphml"))
            warned = ["the file is undirected" in warning for warning in intake.warnings]
            assert warned == ([True] if directed and is_undirected_file else [])
            assert directed or intake.edges.rows_kept == pairs


def test_one_class_three_ways(read, shared):
    forms = {
        "edgelist": {},
        "adjacency_list": {"source": "id", "target": "Nomination*"},
        "matrix": {"matrix_ids": "position"},
    }
    nodes = str(shared / "formats/class555_attributedata.csv")
    found = [
        links(
            read({}, edges={"path": str(shared / f"formats/class555_{form}.csv"), **keys}, nodes=nodes, directed=True)[
                0
            ]
        )
        for form, keys in forms.items()
    ]
    assert found[0] == found[1] == found[2]


def test_node_tables(read, shared):
    def panel(edges, nodes, **keys):
        return read({}, edges=str(shared / edges), nodes={"path": str(shared / nodes), **keys})[0]

    assert len(panel("formats/student-edgelist.xlsx", "formats/student-attributes.xlsx").nodes) == 27
    assert panel("formats/quaker-edges.csv", "formats/quaker-nodes.csv").nodes["birthdate"].dtype == "int64"
    school = panel("addhealth/edgelist10.dat", "addhealth/node_data10.dat", missing=0).nodes
    assert list(school) == ["group", "node", "sex", "race", "grade"]
    assert set(school["sex"].dropna()) == {1, 2}
    schools = panel("baerveldt/school{group}_wave{wave}.dat", "baerveldt/covariates.csv", group="school", id="pupil")
    assert (list(schools.groups), schools.waves, len(schools.nodes)) == (["1", "3", "4", "6"], [1, 2], 151)


def test_copenhagen_genders_have_a_commented_header(read, shared):
    edges, nodes = (str(shared / "copenhagen" / name) for name in ("calls.csv", "genders.csv"))
    for table in ({"path": nodes}, {"path": nodes, "id": "user"}):
        panel, _ = read({}, edges=edges, nodes=table, unlisted_nodes="add")
        assert set(panel.nodes["female"].dropna()) == {0, 1}


def test_recens(read, shared):
    edges = {"path": str(shared / "recens/{wave}_wave/{group}/friends.csv"), "matrix_ids": "columns"}
    with pytest.raises(NetformError, match=r"15300/friends.csv, line 6: '22'"):
        read({}, edges=edges | {"path": edges["path"].replace("{group}", "15300")})
    panel, intake = read({}, edges=edges | {"missing": 22}, directed=True)
    assert (len(panel.groups), panel.waves, len(panel.surveys)) == (48, [1, 2, 3, 4, 5], 229)
    assert panel.nodes["node"].str.fullmatch(r"\d{5}").all()
    assert intake.panel.nonresponses > 0
