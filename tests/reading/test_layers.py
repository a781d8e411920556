"""Further networks on a dataset's nodes, and dyad tables that change with time."""

import pandas as pd
import pytest
from pydantic import ValidationError

from helpers import links
from netform.base import storage
from netform.base.errors import NetformError
from netform.reading.stored_panel import load_panel, panel_files

LOANS = "wave,source,target\n1,a,b\n1,b,c\n2,a,c\n2,c,d\n3,a,d\n3,b,c\n"
EDGES = {"path": "loans.csv", "wave": "wave"}


def through_files(panel, folder):
    for name, content in panel_files(panel).items():
        storage.write(folder / name, content)
    return load_panel(folder)


def networks(panel):
    return [
        (
            each.group,
            each.wave,
            each.links.tolist(),
            each.unobserved.tolist(),
            list(each.absent),
            list(each.nonrespondents),
        )
        for each in panel.networks()
    ]


@pytest.mark.parametrize("directed", [False, True])
def test_a_layer_is_read_as_it_would_be_as_the_edges(read, tmp_path, directed):
    files = {
        "loans.csv": LOANS + "1,a,z\n",
        "kin.csv": "wave,source,target,tie\n1,a,c,1\n1,c,a,1\n2,b,d,NA\n2,a,a,1\n3,d,b,1\n3,y,a,1\n",
        "nodes.csv": "wave,id,age,asked\n"
        + "".join(f"{t},{i},{t},{int(i != 'c' or t < 3)}\n" for t in (1, 2, 3) for i in "abcd" if (t, i) != (1, "d")),
    }
    rest = {
        "nodes": {"path": "nodes.csv", "wave": "wave", "responded": "asked"},
        "unlisted_nodes": "drop",
        "directed": directed,
    }
    kin = {"path": "kin.csv", "wave": "wave", "link": "tie"}
    panel, intake = read(files, edges=EDGES, layers={"kin": kin}, **rest)
    alone, own_intake = read(files, edges=kin, **rest)
    swapped = through_files(panel, tmp_path / "panel").with_outcome("kin")
    assert networks(swapped) == networks(alone)
    pd.testing.assert_frame_equal(swapped.attributes(2), alone.attributes(2))
    assert networks(swapped.of_layer("edges")) == networks(read(files, edges=EDGES, **rest)[0])
    assert intake.layers["kin"] == own_intake.edges


def test_a_layer_without_waves_holds_in_each_and_is_counted_once(read):
    panel, intake = read(
        {"loans.csv": LOANS, "kin.csv": "source,target\na,d\nd,a\nb,e\n"}, edges=EDGES, layers={"kin": "kin.csv"}
    )
    assert links(panel.of_layer("kin"), "wave") == {(wave, *pair) for wave in (1, 2, 3) for pair in ("ad", "be")}
    assert (intake.layers["kin"].rows_read, intake.layers["kin"].rows_kept) == (3, 2)
    assert "kin.csv: it adds 1 node that the edges lack, such as 'e'." in intake.warnings


def test_a_wave_that_a_layer_lacks_is_unobserved_and_not_empty(read):
    files = {"loans.csv": LOANS, "kin.csv": "wave,source,target\n1,a,d\n3,b,c\n4,a,b\n"}
    panel, intake = read(files, edges=EDGES, waves=[1, 2, 3], layers={"kin": {"path": "kin.csv", "wave": "wave"}})
    assert panel.of_layer("kin").periods == {"all": [0, 2]}
    assert intake.layers["kin"].rows_dropped == {"wave_not_in_edges": 1}
    assert "kin.csv: it has no rows for 1 network, and is unobserved there." in intake.warnings


def test_a_group_without_rows_in_one_wave_draws_a_warning(read):
    rows = "group,wave,source,target\n1,1,a,b\n1,2,a,b\n2,1,a,b\n"
    file = {"group": "group", "wave": "wave"}
    files = {"e.csv": rows + "2,2,a,b\n", "kin.csv": rows}
    _, intake = read(files, edges=file | {"path": "e.csv"}, waves=[1, 2], layers={"kin": file | {"path": "kin.csv"}})
    assert "kin.csv: it has no rows for 1 network, and so no link there." in intake.warnings


def test_defaults_cannot_depend_on_the_group(read):
    file = {"path": "e.csv", "group": "town"}
    dyads = file | {"defaults": {"km": 0}, "define": {"z": "km * (group == 1)"}}
    with pytest.raises(NetformError, match="one value in all groups"):
        read({"e.csv": "town,source,target,km\n1,a,b,1\n2,b,c,2\n"}, edges=file, dyads=dyads)


def test_a_symmetric_layer_holds_both_ways(read):
    files = {"loans.csv": "source,target\na,b\nb,c\n", "kin.csv": "source,target\na,c\n"}
    panel, _ = read(files, directed=True, layers={"kin": {"path": "kin.csv", "symmetric": True}})
    assert links(panel.of_layer("kin")) == {("a", "c"), ("c", "a")}


def test_dyads_and_layers_are_cut_into_the_edges_bins(read):
    files = {
        "calls.csv": "source,target,at\na,b,2020-01-05\nb,c,2020-02-07\na,c,2020-03-01\n",
        "pairs.csv": "source,target,day,km\na,b,2020-01-31,1\na,b,2020-03-02,2\na,b,2021-01-01,3\n",
    }
    edges = {"path": "calls.csv", "time": {"column": "at", "unit": "month"}}
    dated = {"path": "pairs.csv", "time": "day"}
    panel, intake = read(files, edges=edges, dyads=dated, layers={"near": dated})
    assert panel.dyads[["wave", "km"]].to_numpy().tolist() == [[0, 1], [2, 2]]
    assert links(panel.of_layer("near"), "wave") == {("2020-01", "a", "b"), ("2020-03", "a", "b")}
    assert intake.dyads.rows_dropped == {"wave_not_in_edges": 1}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"layers": {"edges": "e.csv"}}, "stands for the dataset's own links"),
        ({"layers": {"kin": {"path": "e.csv", "wave": "km"}}}, "a layer has waves"),
        ({"layers": {"kin": {"path": "e.csv", "group": "km"}}}, "for every file or for none"),
        ({"layers": {"km": "e.csv"}, "dyads": "e.csv"}, "has a column 'km' too"),
        ({"dyads": {"path": "e.csv", "time": "km"}}, "`edges` needs one too"),
        ({"dyads": {"path": "e.csv", "defaults": {"km": 0}, "define": {"z": "standardise(km)"}}}, "no `defaults`"),
    ],
)
def test_mistakes(read, settings, message):
    with pytest.raises((NetformError, ValidationError), match=message):
        read({"e.csv": "source,target,km\na,b,1\nb,c,2\n"}, **settings)


def test_what_define_cannot_work_out_is_counted(read):
    files = {"e.csv": "source,target\na,b\nb,c\n", "n.csv": "id,land\na,0\nb,1\nc,\n"}
    panel, intake = read(files, nodes={"path": "n.csv", "define": {"size": "log(land)"}})
    assert panel.nodes["size"].isna().tolist() == [True, False, True]
    assert intake.warnings == ["n.csv: 'log(land)' has no finite value in 1 row, so 'size' is missing."]
