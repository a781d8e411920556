"""What is said of each file, and the warnings: each fires on its fault, can be settled, and spares clean files."""

import numpy as np
import pandas as pd
import pytest

from helpers import links
from netform.base.errors import NetformError

RING = [(1, 2), (2, 3), (3, 4), (4, 5), (5, 6), (6, 1)]


def listed(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]).lstrip() + "\n"


def with_column(name, cells, pairs=RING):
    return listed(f"ego,alter,{name}", [(*pair, cell) for pair, cell in zip(pairs, cells, strict=True)])


def test_each_file_has_its_line(read):
    files = {
        "w1.csv": "ego;alter;tie;note\na;b;1;x\nb;a;1;y\nb;c;0;z\n",
        "w2.csv": "ego;alter;tie\na;b;1\nc;d;1\n",
        "n.csv": "id,age\na,1\nb,2\nc,3\nd,4\ne,5\n",
    }
    _, intake = read(files, edges={"path": "w{wave}.csv", "link": "tie"}, nodes="n.csv")
    assert [(each.kind, each.nodes, each.links, each.unread) for each in intake.understood] == [
        ("edges", 3, 1, ["note"]),
        ("edges", 4, 2, []),
        ("nodes", 5, None, []),
    ]
    assert intake.understood[0].line == (
        "w1.csv: text separated by semicolons; a row for each pair, from 'ego' to 'alter'; "
        "a link unless 'tie' is 0, no or missing; 3 nodes and 1 link; unread: 'note'."
    )


@pytest.mark.parametrize(
    ("name", "content", "advice"),
    [
        ("survey_year", with_column("survey_year", [2000, 2001] * 3), "`wave: survey_year`"),
        ("date", with_column("date", ["2020-01-01", "2021-01-01"] * 3), "`wave: date`"),
        ("SchoolID", with_column("SchoolID", "aaabbb"), "`group: SchoolID`"),
        ("aldea", with_column("aldea", "aaabbb", [(1, 2), (2, 3), (3, 1), (4, 5), (5, 6), (6, 4)]), "`group: aldea`"),
        ("ronda", with_column("ronda", "aaabbb", [(1, 2), (2, 3), (3, 1)] * 2), "`wave: ronda` or `group: ronda`"),
        ("loan", with_column("loan", [5, 0, 2, 2, 7, 1]), "`link: loan`"),
        ("loan", with_column("loan", ['"5,5"', '"0,0"', "NA", 2, 7, 1]), "`link: loan`"),
        ("helps", with_column("helps", ["Yes", "No", "Yes", "Yes", "No", "Yes"]), "`link: helps`"),
        ("trust", with_column("trust", [3, -2, 1, 1, 4, 5]), "threshold"),
        ("weight", with_column("weight", [1, "NA", 1, 1, 1, 1]), "is missing in line 3"),
        ("alter2", with_column("alter2", [3, 4, 5, 6, 1, 2]), "`source` and `target`"),
        ("Finished", with_column("Finished", [True] * 5 + [False]), "unfinished"),
    ],
    ids=lambda value: value[:12],
)
def test_an_unread_column_that_matters(read, name, content, advice):
    _, intake = read({"e": content})
    assert [advice in warning and repr(name) in warning for warning in intake.warnings] == [True]
    _, intake = read({}, edges={"path": "e", "unread": name})
    assert (intake.warnings, intake.understood[0].unread) == ([], [name])


@pytest.mark.parametrize(
    "content",
    [
        with_column("weight", [1, 2, 1, 3, 1, 2]),
        with_column("Id", range(6)),
        with_column("year", [2000] * 6),
        with_column("timestamp", range(0, 600, 100)),
        with_column("distance", [0, 1, 2, 0, 3, 4]),
        with_column("note", ["", "moved", "", "", "twin", ""]),
        listed("ego,alter,village_i,village_j", [(*pair, pair[0] % 2, pair[1] % 2) for pair in RING]),
        listed("id,friend1,friend2,female", [(1, 2, 3, 0), (2, 3, "", 1), (3, 1, "", 0)]),
        listed("", [(0, node) for node in range(1, 30)]),
        listed("", [(node, 2 * node + side) for node in range(1, 16) for side in (0, 1)]),
        listed("source,target", [(97, 98), (98, 99), (97, 100), (96, 97), (96, 99)]),
        listed("student_id,friend_id", [*RING, (1, 1), (2, 2)]),
    ],
    ids=lambda content: content[:22],
)
def test_clean_files_draw_no_warning(read, content):
    assert read({"e": content})[1].warnings == []


def test_one_warning_serves_all_of_a_patterns_files(read):
    files = {f"v{number}": with_column("loan", [5, 0, 2, 2, 7, 1]) for number in range(5)}
    assert len(read(files, edges="v{group}")[1].warnings) == 1


@pytest.mark.parametrize("code", ["0", "-99", "999", "none", "Don't know", "77"])
@pytest.mark.parametrize("as_rows", [False, True])
def test_a_person_who_is_nobody(read, code, as_rows):
    if as_rows:
        content = listed("ego,alter", RING + [(node, code) for node in range(1, 7)])
    else:
        content = listed("id,friend1,friend2", [(*pair, code) for pair in RING])
    panel, intake = read({"e": content})
    assert (len(panel.nodes), ["`nobody: [" in warning for warning in intake.warnings]) == (7, [True])
    for key in ("nobody", "missing"):
        panel, intake = read({}, edges={"path": "e", key: code})
        assert (len(panel.nodes), intake.warnings, intake.edges.rows_dropped) == (6, [], {"names_nobody": 6})


def test_a_missing_code_of_the_link_column_is_no_missing_person(read):
    panel, _ = read({"e": "ego,alter,w\n1,9,1\n1,2,9\n"}, edges={"path": "e", "link": "w", "missing": 9})
    assert (links(panel), len(panel.unobserved)) == ({("1", "9")}, 1)


RENUMBERED = [(t, a + 10 * t, b + 10 * t) for t in (1, 2) for a, b in RING]
TWO_MODES = [(1, 1), (2, 1), (2, 2), (3, 2), (4, 3), (3, 3), (5, 1), (6, 2)]


@pytest.mark.parametrize(
    ("content", "keys", "dataset", "kind"),
    [
        (listed("firm,bank", RING), {}, {}, "two_kinds"),
        (listed("farmer,market", TWO_MODES), {}, {}, "two_kinds"),
        (listed("from,to", [(f"f{a}", f"b{b}") for a, b in TWO_MODES]), {}, {}, "two_kinds"),
        (listed("t,from,to", RENUMBERED), {"wave": "t"}, {}, "separate_waves"),
        ("% sym unweighted\n1 2\n2 3\n", {}, {"directed": True}, "undirected_file"),
        ("Source,Target,Type\n1,2,Undirected\n", {}, {"directed": True}, "undirected_file"),
        ("*Vertices 3\n*Edges\n1 2\n", {}, {"directed": True}, "undirected_file"),
        ("0 1 9\n1 0 0\n0 1 0\n", {"link": {"threshold": 1}}, {}, "odd_values"),
        ("0 5 3 0\n9 0 9 9\n0 7 0 0\n2 0 0 0\n", {"link": {"threshold": 1}}, {}, "odd_values"),
        (with_column("w", [1, 3, 99, 2, 0, 1]), {"link": "w"}, {}, "odd_values"),
        (with_column("w", [1, 3, -99, 2, 0, 1]), {"link": {"column": "w", "threshold": 1}}, {}, "odd_values"),
        ("source,target\na,b\nb,c\nTotal,d\n", {}, {}, "odd_ids"),
        ("source,target\n007,2\n2,7\n", {}, {}, "odd_ids"),
    ],
    ids=lambda value: value[:14] if isinstance(value, str) else "",
)  # fmt: skip
def test_doubts_about_the_result(read, content, keys, dataset, kind):
    _, intake = read({"e": content}, edges={"path": "e", **keys}, **dataset)
    assert [f"`accept: {kind}`" in warning for warning in intake.warnings] == [True]
    assert read({}, edges={"path": "e", **keys}, **dataset, accept=kind)[1].warnings == []


def test_an_undirected_row_holds_both_ways(read):
    content = "Source,Target,Type\n1,2,Undirected\n2,3,Directed\n"
    panel, intake = read({"e": content}, directed=True)
    assert (links(panel), intake.warnings) == ({("1", "2"), ("2", "1"), ("2", "3")}, [])
    assert links(read({}, edges="e", symmetrize="both")[0]) == {("1", "2")}


def test_a_code_among_an_attributes_values(read):
    files = {
        "e": listed("", RING),
        "n": listed("id,age,debt", [(n, 30 + n if n > 1 else -99, n - 99) for n in range(0, 7)]),
    }
    assert ["'age' has '-99'" in warning for warning in read(files, nodes="n")[1].warnings] == [True]


def test_one_and_two_may_be_yes_and_no(read):
    files = {"e": with_column("lends", [1, 2] * 3)}
    assert ["`values: 1`" in warning for warning in read(files, edges={"path": "e", "link": "lends"})[1].warnings] == [
        True
    ]


def test_rows_that_contradict_each_other(read):
    files = {"e": "source,target,w\n1,2,1\n1,2,0\n2,3,1\n3,2,0\n"}
    assert ["for 1 pair" in warning for warning in read(files, edges={"path": "e", "link": "w"})[1].warnings] == [True]
    assert read(files, edges={"path": "e", "link": {"column": "w", "threshold": 1}})[1].warnings == []


def test_a_comment_that_is_shaped_like_a_row(read):
    files = {"e": "a b\n#tag b\nb c\n"}
    assert ["line 2: '#tag b'" in warning for warning in read(files)[1].warnings] == [True]
    assert read(files, edges={"path": "e", "comment": "#"})[1].warnings == []
    assert len(read(files, edges={"path": "e", "comment": ""})[0].edges) == 3


@pytest.mark.parametrize(("link", "count"), [({}, 2), ({"threshold": 1}, 2), ({"values": 1}, 1)])
def test_a_structural_one_is_a_link_but_no_choice(read, link, count):
    edges = {"path": "e", "structural": [10, 11], "link": link}
    panel, _ = read({"e": "0 1 0\n0 0 11\n10 0 0\n"}, edges=edges, directed=True)
    assert (len(panel.edges), len(panel.unobserved)) == (count, 2)


def test_an_empty_matrix_is_refused(read):
    pd.DataFrame(np.zeros((0, 1))).rename(columns=str).to_parquet("e")
    with pytest.raises(NetformError, match="not a square"):
        read({}, edges={"path": "e", "layout": "matrix"})
