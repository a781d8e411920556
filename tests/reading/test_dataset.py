"""Accidents that have bitten the users of other tools."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from helpers import links, stored, summary_table
from netform.base import storage
from netform.base.errors import NetformError
from netform.reading.stored_panel import load_panel, panel_files

HEADER = "source,target\n"


def test_na_none_007_and_7_are_four_nodes(read):
    panel, _ = read({"e": HEADER + "NA,None\n007,7\n"})
    assert links(panel) == {("NA", "None"), ("7", "007")}


@pytest.mark.parametrize("spelling", ["100000", "100000.0", "1e+05", "1.00000E+05", '"100,000"'])
def test_an_id_is_one_node_however_it_is_stored(read, spelling):
    pd.DataFrame({"source": [100000], "target": [2]}).to_parquet("e.parquet")
    pd.DataFrame({"id": np.float32([100000, 2]), "x": [1, 2]}).to_stata("n.dta", write_index=False)
    panel, _ = read({"d": f"source,target,km\n{spelling},2,5\n"}, edges="e.parquet", nodes="n.dta", dyads="d")
    assert list(panel.nodes["node"]) == ["2", "100000"]
    assert stored(panel, "dyads").to_numpy().tolist() == [["all", "2", "100000", 5]]


def test_ids_too_long_for_their_floats_are_refused(read):
    pd.DataFrame({"source": np.float32([123456789]), "target": np.float32([2])}).to_stata("e.dta", write_index=False)
    with pytest.raises(NetformError, match="lost digits"):
        read({}, edges="e.dta")


def test_stata_labels_and_codes_both_name_a_value(read):
    frame = pd.DataFrame({"source": [1, 1, 2], "target": [2, 3, 3], "tie": [0, 1, 2]})
    frame.to_stata("e.dta", write_index=False, value_labels={"tie": {0: "None", 1: "weak", 2: "strong"}})
    for rule in ({"values": "strong"}, {"values": 2}, {"threshold": 2}):
        assert links(read({}, edges={"path": "e.dta", "link": {"column": "tie", **rule}})[0]) == {("2", "3")}


def test_every_row_is_accounted_for(read):
    file = "source,target,w,note\n3,4,1,\n4,3,1,x\n3,4,2,\n5,5,1,\n3,6,0,\n4,6,,\n6,7,1,\n"
    panel, intake = read({"e": file}, edges={"path": "e", "link": "w"})
    assert links(panel) == {("3", "4"), ("6", "7")}
    assert (intake.edges.rows_read, intake.edges.rows_kept) == (7, 2)
    assert intake.edges.rows_dropped == dict.fromkeys(
        ["loop", "duplicate", "reverse_of_another_row", "no_link", "unobserved"], 1
    )
    assert "5" in set(panel.nodes["node"])
    panel, intake = read({"e": file}, edges={"path": "e", "link": "w"}, symmetrize="both")
    assert (links(panel), intake.edges.rows_dropped["not_reciprocated"]) == ({("3", "4")}, 1)


def test_the_stored_account_has_only_the_kinds_of_file_that_were_read(read):
    _, intake = read({"e": HEADER + "a,b\n", "n": "id\na\nb\n"}, nodes="n")
    account = json.loads(storage.encoded(intake))
    assert list(account) == ["netform_format", "edges", "nodes", "panel", "understood", "warnings"]
    assert account["nodes"] == {"files": 1, "rows_read": 2, "rows_kept": 2, "rows_dropped": {}, "lines_skipped": {}}


def test_a_negative_link_value_is_not_taken_for_a_link(read):
    with pytest.raises(NetformError, match=r"line 2: '-99' .* `missing`"):
        read({"e": "source,target,w\na,b,-99\n"}, edges={"path": "e", "link": "w"})


def test_ids_missing_from_the_node_table(read):
    files = {"e": HEADER + "a,b\nb,x\ny,x\n", "n": "id,age\nb,1\na,2\nz,3\n"}
    with pytest.raises(NetformError, match="no row for 'x', 'y'"):
        read(files, nodes="n")
    assert read(files, nodes="n", unlisted_nodes="add")[0].nodes["age"].isna().sum() == 2
    panel, intake = read(files, nodes="n", unlisted_nodes="drop")
    assert (list(panel.nodes["node"]), links(panel)) == (["a", "b", "z"], {("a", "b")})
    assert intake.edges.rows_dropped == {"not_in_node_table": 2}


def test_duplicates_in_covariate_tables(read):
    edges = {"e": HEADER + "a,b\n"}
    assert read(edges | {"n": "id,age\na,1\nb,2\na,1\n"}, nodes="n")[1].nodes.rows_dropped == {"duplicate": 1}
    with pytest.raises(NetformError, match="rows for 'a', 'b' disagree on 'age'"):
        read(edges | {"n": "id,age\na,1\nb,2\na,3\nb,4\n"}, nodes="n")
    with pytest.raises(NetformError, match="rows for 'a with b' disagree on 'km'"):
        read(edges | {"d": "source,target,km\na,b,1\nb,a,2\n"}, dyads="d")


def test_ids_need_be_unique_only_within_a_group(read):
    files = {
        "v01.csv": HEADER + "1,2\n",
        "v02.csv": HEADER + "2,3\n",
        "n": "v,id,group\n1,1,x\n1,2,y\n2,2,z\n2,3,x\n3,1,x\n",
    }
    panel, _ = read(files, edges="v{group}.csv", nodes={"path": "n", "group": "v"})
    assert links(panel, "group") == {("1", "1", "2"), ("2", "2", "3")}
    assert list(panel.nodes["group_"]) == list("xyzxx")
    assert summary_table(panel)["links"].tolist() == [1, 1, 0]


@pytest.fixture
def school(read):
    """In wave 2, c has left and d does not respond; in wave 1, the pair a-c is unobserved."""
    files = {
        "e": "t,source,target,w\n1,a,b,1\n1,a,c,NA\n2,a,b,1\n2,a,d,1\n",
        "n": "t,id,sex,age,answered\n1,a,f,9,1\n1,b,m,9,1\n1,c,f,8,1\n1,d,m,9,1\n2,a,f,10,1\n2,b,m,10,1\n2,d,m,10,0\n",
        "d": "t,source,target,km\n1,a,b,0.5\n2,b,a,0.7\n",
    }
    tables = {
        "edges": {"path": "e", "link": "w"},
        "nodes": {"path": "n", "id": "id", "responded": "answered"},
        "dyads": {"path": "d"},
    }
    return lambda **settings: read(
        files, **{name: table | {"wave": "t"} for name, table in tables.items()}, **settings
    )[0]


def test_absent_unobserved_and_unlinked_stay_different(school):
    first, second = school().networks()
    assert (first.unobserved.tolist(), second.absent.tolist(), second.nonrespondents.tolist()) == ([[0, 2]], [2], [3])
    summary = summary_table(school())[["nodes", "links", "unobserved_pairs", "density"]]
    assert summary.to_numpy().tolist() == [[4, 1, 1, 1 / 5], [3, 2, 2, 1]]
    assert summary_table(school(one_report="enough"))["unobserved_pairs"].tolist() == [1, 0]


def test_attributes_may_change_between_waves(school):
    assert "sex" in school().nodes
    np.testing.assert_array_equal(school().attributes(1)["age"], [10, 10, np.nan, 10])


def test_one_report_is_not_enough_for_two_nonrespondents(read):
    panel, _ = read({"g": "0,1,0\nNA,NA,NA\nNA,NA,NA\n"}, one_report="enough")
    assert panel.network("all", 0).unobserved.tolist() == [[1, 2]]


def test_a_stored_panel_opens_whole(school):
    panel = school()
    for name, content in panel_files(panel).items():
        storage.write(Path("stored") / name, content)
    loaded = load_panel("stored")
    for name in ("nodes", "surveys", "edges", "unobserved", "roster", "dyads"):
        pd.testing.assert_frame_equal(getattr(loaded, name), getattr(panel, name), check_dtype=False)
    Path("stored/panel.json").write_text(json.dumps({"netform_format": storage.FORMAT_VERSION + 1}))
    with pytest.raises(NetformError, match="Upgrade"):
        load_panel("stored")


def test_a_file_too_large_for_memory_is_refused_with_an_estimate(read, monkeypatch):
    monkeypatch.setenv("NETFORM_MEMORY_GB", "0.001")
    with pytest.raises(NetformError, match=r"needs about 0\.0\d+ GB"):
        read({"e": HEADER + "1,2\n" * 300_000})


@pytest.mark.parametrize("rows", ["Bob,Ann\nBOB,Cy\n", "Bob,Ann\nBob.,Cy\n", "1,2\n3,4\n4,about 5\n", "1,2\n１,3\n"])
def test_ids_that_look_like_slips_are_pointed_out(read, rows):
    assert len(read({"e": HEADER + rows})[1].warnings) == 1


@pytest.mark.parametrize("unlisted", ["", "b,x,1\n"])
def test_a_nonrespondent_is_found_after_unlisted_nodes_are_dropped(read, unlisted):
    files = {"e.csv": "source,target,tie\na,b,NA\na,c,NA\nb,c,1\n" + unlisted, "n.csv": "id,age\na,1\nb,2\nc,3\n"}
    panel, _ = read(files, edges={"path": "e.csv", "link": "tie"}, nodes="n.csv", directed=True, unlisted_nodes="drop")
    assert panel.network("all", 0).nonrespondents.tolist() == [0]
