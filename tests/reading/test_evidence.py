"""A guess needs evidence. Where two readings are plausible, the refusal gives a line for each, and each works."""

import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from helpers import links
from netform.base.errors import NetformError


def arcs(text):
    """'ab cd' is a → b and c → d. Longer ids have > between them, and _ for a space."""
    return {tuple(pair.replace("_", " ").split(">")) if ">" in pair else tuple(pair) for pair in text.split()}


def offered(read, content):
    """The links under each config line that the refusal offers."""
    with pytest.raises(NetformError) as refusal:
        read({"e": content}, directed=True)
    lines = re.findall(r", set `([^`]*)`", str(refusal.value))
    return [links(read({}, edges={"path": "e", **yaml.safe_load(f"{{{line}}}")}, directed=True)[0]) for line in lines]


@pytest.mark.parametrize(
    ("content", "readings"),
    [
        ("child,room,mate\n1,2,3\n2,2,4\n3,1,2\n4,1,5\n5,2,1\n", ["13 24 32 45 51", "12 31 41 52"]),
        ("id,best,second\n1,2,3\n2,3,4\n3,4,1\n4,1,2\n", ["12 23 34 41", "13 24 31 42", "12 23 34 41 13 24 31 42"]),
        ("id,age,pal_1_id,pal_2_id\n1,40,2,3\n2,41,3,\n3,40,1,\n", ["12 13 23 31"]),
        ("hh,slot,pid\n1,1,4\n1,2,3\n2,1,3\n3,1,5\n4,1,2\n4,2,5\n5,1,1\n", ["14 13 23 35 42 45 51"]),
        ("ego,alter,alter_id\n1,1,4\n1,2,3\n2,1,3\n3,1,5\n4,1,2\n", ["14 13 23 35 42"]),
        ("lender,borrower,from,to\na,b,1990,1995\nb,c,1992,1999\n", ["ab bc"]),
        ("hh,pal/1,pal/2,pal/3,age\n3,0,1,0,40\n1,0,0,0,41\n2,1,0,0,42\n", ["32 21"]),
        ("town,hh1,hh2\n1,1,2\n1,2,3\n2,3,4\n", ["12 23 34"]),
        ("loan,lender,borrower\n1,2,3\n2,3,1\n3,1,4\n4,2,4\n", ["23 31 14 24"]),
        ("pal1,pal2,pal3,code\n2,3,4,1\n1,3,4,2\n4,1,2,3\n3,1,2,4\n", ["12 13 14 21 23 24 34 31 32 43 41 42"]),
        ("1 2 3\n2 4 1\n3 4 1\n4 1 2\n", ["12 24 34 41", "12 24 34 41 13 21 31 42"]),
        ("a b c\nb c\nc a d\nd\n", ["ab ac bc ca cd"]),
        ("0 1\n1 0\n", ["12 21", "01 10"]),
        ("ann,bob\ncy,di\n", ["cy>di", "ann>bob cy>di"]),
        ("0,1\n10,11\n11,12\n", ["10>11 11>12", "01 10>11 11>12"]),
        ("3 4\n1 2\n2 3\n3 1\n2 1\n", ["12 23 31 21", "34 12 23 31 21"]),
        ("hh,v1,v2,v3,age\nx,0,1,0,31\ny,0,0,1,45\nz,1,1,0,52\n", ["xy yz zx zy"]),
        ("0,1,0,31,2\n0,0,1,45,3\n1,1,0,52,7\n", ["12 23 31 32"]),
        ("id,pals\n101,102 103\n102,103\n103,101 102\n", ["101>102 101>103 102>103 103>101 103>102"]),
        ('from,to\n1,"2,3"\n2,3\n3,9\n', ["12 13 23 39"]),
        ("from,to\nann,bob|cy\nbob,ann\n", ["ann>bob ann>cy bob>ann", "ann>bob|cy bob>ann"]),
        ("from,to\na,\"['b', 'c']\"\nb,['c']\nc,[]\n", ["ab ac bc"]),
    ],
)
def test_each_plausible_reading_is_offered(read, content, readings):
    found = offered(read, content)
    assert [reading for reading in readings if arcs(reading) not in found] == []


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("id,pal1,pal2,height\n1,2,3,170\n2,3,,165\n3,1,,181\n", "12 13 23 31"),
        ("index,hh1,hh2\n0,1,2\n1,2,3\n2,1,3\n", "12 23 13"),
        ("Unnamed: 0,a,b\n0,1,2\n1,2,3\n2,1,3\n", "12 23 13"),
        ("who,whom,closeness\n1,2,1\n1,3,2\n2,3,3\n3,4,3\n4,1,1\n", "12 13 23 34 41"),
        ("lender,borrower\nann,bob\ncy,di\n", "ann>bob cy>di"),
        ("student,friend\nann,bob\nbob,cy\n", "ann>bob bob>cy"),
        ("ego,alter,age,pay\nann,dan,unknown,ask\nbob,cy,3,4\ncy,bob,5,6\n", "ann>dan bob>cy cy>bob"),
        ("ego,alter,type\n1,2,mutual\n2,3,directed\n", "12 23"),
        (",0,1\n0,a,b\n1,b,c\n", "ab bc"),
        ("0,1\nann,bob\nbob,cy\n", "ann>bob bob>cy"),
        ("9 9 4\n1 2\n2 3\n3 4\n4 5\n", "12 23 34 45"),
        ("0,1\n1,2\n2,3\n", "01 12 23"),
        ("a,b\n1,2\na,b\n2,3\n", "12 23"),
        ("# source, target\nann,bob\ncy,di\n", "ann>bob cy>di"),
        ("#source,target\nann,bob\ncy,di\n", "ann>bob cy>di"),
        ("#a #b\n#b c\nc #a\n# a note\n", "#a>#b #b>c c>#a"),
        (
            "source,target\nAnn Lee,Bob Roy\nBob Roy,Lee Ann\nLee Ann,Roy\n",
            "Ann_Lee>Bob_Roy Bob_Roy>Lee_Ann Lee_Ann>Roy",
        ),
        ('source,target\n"1,001",7\n7,"1,002"\n', "1001>7 7>1002"),
    ],
)
def test_what_has_one_reading_is_read_without_a_word(read, content, expected):
    panel, intake = read({"e": content}, directed=True)
    assert (links(panel), intake.warnings) == (arcs(expected), [])


@pytest.mark.parametrize("fmt", ["%.18e", "%.3f", "%g"])
def test_a_matrix_in_any_spelling_of_numbers(read, fmt):
    stream = io.BytesIO()
    np.savetxt(stream, [[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, np.nan], [1, 0, 0, 0]], fmt)
    panel, _ = read({"e": stream.getvalue()}, directed=True)
    assert (links(panel), len(panel.unobserved)) == (arcs("12 23 41"), 1)


def test_a_table_of_counts_is_not_a_list(read):
    counts = np.random.default_rng(0).integers(4, size=(30, 6))
    with pytest.raises(NetformError, match="`two_mode`"):
        read({"e": "\n".join(" ".join(map(str, row)) for row in counts)})


def test_a_column_for_each_person_is_not_nominations(read):
    content = "id,p1,p2,p3\n7,0,1,0\n8,0,0,1\n9,1,0,0\n"
    with pytest.raises(NetformError, match="layout: matrix"):
        read({"e": content}, edges={"path": "e", "source": "id", "target": "p*"})
    keys = {"layout": "matrix", "source": "id", "target": "p1..p3", "matrix_ids": "rows"}
    assert links(read({}, edges={"path": "e", **keys}, directed=True)[0]) == arcs("78 89 97")


@pytest.mark.parametrize(
    "content",
    [
        "a b c\nb\nc a\nd\n",
        "# note\na: b, c\nc: a\nd:\n",
        "sep=;\na;b;c\nc;a\nd\n",
        "node,friends\na,b,c\nc,a,,\nd\n",
        'a\t"b"\tc\nc\ta\nd\n',
    ],
)
def test_adjacency_lists(read, content):
    panel, _ = read({"e": content}, edges={"path": "e", "layout": "adjacency"}, directed=True)
    assert (list(panel.nodes["node"]), links(panel)) == (list("abcd"), arcs("ab ac ca"))


def test_an_adjacency_list_loses_no_line_and_gains_no_link(read):
    edges = {"path": "e", "layout": "adjacency"}
    assert len(read({"e": "id1 id2 id3\nid4 id5\n"}, edges=edges)[0].edges) == 3
    with pytest.raises(NetformError, match="line 2: column 'node' is blank"):
        read({"e": "1,2,3\n,4,5\n"}, edges=edges)


def test_indicator_columns_are_matched_by_the_ids_in_their_names(read):
    content = "hh,pal/1,pal/2,pal/3\n3,1,0,0\n1,0,1,0\n2,0,0,1\n"
    assert offered(read, content)[0] == arcs("31 12 23")


def test_a_pattern_that_takes_in_follow_up_questions(read):
    content = "id,pal1,pal1_years,pal2,pal2_years\n1,2,3,3,1\n2,3,1,,\n"
    _, intake = read({"e": content}, edges={"path": "e", "source": "id", "target": "pal*"})
    assert ["set `target: [pal1, pal2]`" in warning for warning in intake.warnings] == [True]


@pytest.mark.parametrize(
    "content", ["id,grade,age\n1,3,9\n2,3,9\n3,4,10\n4,4,11\n", "1 2 3 " * 5 + "\n" + "2 3 1 " * 5]
)
def test_other_tables_are_not_read_as_lists(read, content):
    with pytest.raises(NetformError):
        read({"e": content})


def test_one_comma_does_not_make_an_adjacency_list_comma_separated(read):
    with pytest.raises(NetformError, match="`separator: space`"):
        read({"e": "a b c\nb c,d\nc a\n"}, edges={"path": "e", "layout": "adjacency"})


def test_split_cells_keep_their_wave_and_their_respondent(read):
    content = "t,id,a,b\n1,1,2 3,4\n2,1,,0\n2,5,1  2,\n2,6,,\n"
    keys = {"path": "e", "source": "id", "target": ["a", "b"], "split": "space", "wave": "t", "nobody": 0}
    panel, intake = read({"e": content}, edges=keys, directed=True)
    assert links(panel, "wave") == {(1, "1", "2"), (1, "1", "3"), (1, "1", "4"), (2, "5", "1"), (2, "5", "2")}
    assert (list(panel.nodes["node"]), intake.edges.rows_dropped) == (list("123456"), {"names_nobody": 1})


def test_an_id_has_one_spelling_in_all_columns(read):
    panel, _ = read({"e": "source,target\n1.0,2.0\nx,1.0\n2.0,1.0\n"}, directed=True, accept="odd_ids")
    assert links(panel) == arcs("12 x1 21")


QUALTRICS = [
    ["StartDate", "Finished", "ResponseId", "Q1", "Q2"],
    ["Start Date", "Finished", "Response ID", "Who are\nyou?", "Name a friend, if any"],
    [f'{{"ImportId":"{name}"}}' for name in ("startDate", "finished", "_recordId", "QID1", "QID2")],
    ["2021-03-01", "True", "R_1", "ann", "bob"],
    ["2021-03-02", "True", "R_2", "bob", "cy"],
]


@pytest.mark.parametrize("form", ["csv", "tsv", "xlsx"])
def test_qualtrics_exports(read, form):
    frame = pd.DataFrame(QUALTRICS[1:], columns=QUALTRICS[0])
    if form == "xlsx":  # which has no row of import ids
        frame.drop(index=1).to_excel("e.xlsx", index=False)
    else:
        options = {"sep": "\t", "encoding": "utf-16"} if form == "tsv" else {}
        frame.to_csv(f"e.{form}", index=False, **options)
    if form == "csv":
        Path("e.csv").write_text("sep=,\n" + Path("e.csv").read_text())
    panel, intake = read({}, edges={"path": f"e.{form}", "source": "Q1", "target": "Q2"}, directed=True)
    assert (links(panel), intake.warnings) == (arcs("ann>bob bob>cy"), [])


@pytest.mark.parametrize("rows", ["Respondent,Friend\n1,2\n2,3\n", "Name of the pupil,Who is your friend?\nx,y\ny,z\n"])
def test_a_second_header_is_skipped_with_a_warning_until_it_is_stated(read, rows):
    files = {"e": "ego,alter\n" + rows}
    panel, intake = read(files)
    assert (len(panel.edges), ["second header" in warning for warning in intake.warnings]) == (2, [True])
    panel, intake = read(files, edges={"path": "e", "header_rows": 2})
    assert (len(panel.edges), intake.warnings) == (2, [])
    assert len(read(files, edges={"path": "e", "header_rows": 1})[0].edges) == 3
