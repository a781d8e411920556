"""Files that may hold several things, such as archives, workbooks and R's; and files that we cannot read."""

import bz2
import gzip
import io
import lzma
import pickle
import tarfile
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
import rdata
import scipy.io
import scipy.sparse
import xlwt
from rdata.unparser import unparse_data

from helpers import links, stored
from netform.base.errors import NetformError
from reading import r_objects
from reading.r_objects import vector

CHAIN = np.array([[0, 1, 0], [0, 0, 1], [0, 0, 0]])
NAMED = {("a", "b"), ("b", "c")}
NUMBERED = {("1", "2"), ("2", "3")}
LIST = "source,target\na,b\nb,c\n"


def zipped(**files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name.replace("_", "."), content)
    return stream.getvalue()


def ods(rows):
    """`rows` is the XML of one sheet."""
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    sheet = f'<office:spreadsheet><table:table table:name="One">{rows}</table:table></office:spreadsheet>'
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body>{sheet}</office:body></office:document-content>",
        )
    return stream.getvalue()


def ods_row(*cells, repeats=1):
    inner = "".join(
        f'<table:table-cell office:value-type="string"><text:p>{cell}</text:p></table:table-cell>' for cell in cells
    )
    return f'<table:table-row table:number-rows-repeated="{repeats}">{inner}</table:table-row>'


def arcs_of(read, **edges):
    return links(read({}, edges={"path": "f", **edges}, directed=True)[0])


def test_a_zip_archive(read):
    Path("f").write_bytes(
        zipped(**{"README_md": "Links", "x/_hidden": "x", "a/links_csv_gz": gzip.compress(LIST.encode())})
    )
    assert arcs_of(read) == NAMED
    Path("f").write_bytes(zipped(old_csv="1,2\n2,3\n", new_csv=LIST))
    with pytest.raises(NetformError, match=r"'old.csv', 'new.csv'. Choose one with `item`"):
        arcs_of(read)
    assert arcs_of(read, item="old.csv") == NUMBERED
    Path("f").write_bytes(zipped(licenses_csv=LIST))
    assert arcs_of(read, item="licenses.csv") == NAMED
    with pytest.raises(NetformError, match=r"no item 'w2.csv'"):
        arcs_of(read, item="w2.csv")


def test_netzschleuders_archive(read):
    nodes = '# index, name, _pos\n0,1,"array([1, 2])"\n1,2,"array([3, 4])"\n2,3,"array([5, 6])"\n'
    files = {"f": zipped(edges_csv="# source, target, weight\n1,2,3\n", nodes_csv=nodes, gprops_csv="# name, value\n")}
    panel, intake = read(files, nodes="f")
    assert (panel.nodes[["node", "name"]].to_numpy().tolist(), intake.warnings) == ([["0", 1], ["1", 2], ["2", 3]], [])


def test_older_and_open_workbooks(read):
    Path("f").write_bytes(ods(ods_row("source", "target") + ods_row("a", "b", repeats=2) + ods_row("b", "c")))
    assert arcs_of(read) == NAMED

    book = xlwt.Workbook()
    tables = {"People": [["id", "age"], [1, 30], [2, 41], [3, 52]], "Loans": [["from", "to"], [1, 2], [2, 3]]}
    for title, rows in tables.items():
        sheet = book.add_sheet(title)
        for (row, column), cell in np.ndenumerate(np.array(rows, object)):
            sheet.write(row + 1, column + 1, cell)
    book.save("f")
    panel, _ = read({}, edges="f", nodes="f")
    assert (links(panel), panel.nodes["age"].tolist()) == (NUMBERED, [30, 41, 52])


def test_r_takes_the_only_object_that_fits_or_asks(read):
    people = pd.DataFrame({"id": [1.0, 2.0, 3.0], "age": [30.0, 41.0, 52.0]}).rename(columns=str)
    rdata.write_rda("f", {"net": CHAIN * 1.0, "people": people, "seed": 1})
    panel, intake = read({}, edges="f", nodes="f")
    assert (links(panel), panel.nodes["age"].tolist()) == (NUMBERED, [30, 41, 52])
    assert "the item 'net'" in intake.understood[0].line

    rdata.write_rda("f", {"waves": [CHAIN * 1.0, CHAIN.T * 1.0], "people": people})
    with pytest.raises(NetformError, match=r"'waves\[\[1\]\]', 'waves\[\[2\]\]'. Choose one with `item`"):
        arcs_of(read)
    assert arcs_of(read, item="waves[[1]]") == NUMBERED


NAMES = (list("abc"), list("abc"))


@pytest.mark.parametrize(
    "value",
    [
        vector(CHAIN.ravel("F"), dim=[3, 3], dimnames=NAMES),
        vector(CHAIN.ravel("F"), dim=[3, 3], dimnames=(list("abc"), None)),
        vector(CHAIN[:, ::-1].ravel("F"), dim=[3, 3], dimnames=(list("abc"), list("cba"))),
        vector(list("abbc"), dim=[2, 2]),
        r_objects.s4(i=[0, 1], p=[0, 0, 1, 2], Dim=[3, 3], Dimnames=NAMES, x=[1.0, 2.0], class_=["dgCMatrix"]),
        r_objects.frame(
            ego=vector([1, 2], levels=list("ab"), class_=["factor"]),
            alter=vector([2, 1], levels=list("cb"), class_=["factor"]),
        ),
    ],
    ids=["matrix", "row names", "columns in another order", "matrix of text", "sparse", "factors"],
)
def test_r_objects(read, value):
    r_objects.save("f", value)
    assert arcs_of(read) == NAMED


def test_r_dates_and_missing_values(read):
    days = vector([18262.0, 18322.0], class_=["Date"])
    ties = np.ma.masked_array(np.int32([1, 0]), [False, True])
    r_objects.save("f", r_objects.frame(ego=["a", "b"], alter=["b", "c"], day=days, tie=ties))
    panel, _ = read({}, edges={"path": "f", "link": "tie", "time": {"column": "day", "unit": "month"}})
    assert (panel.waves, len(panel.edges), len(panel.unobserved)) == (["2020-01", "2020-02", "2020-03"], 1, 1)


def test_an_r_network_object_is_named_and_not_passed_over(read):
    r_objects.save("f", {"g": vector(([3.0], [True]), class_=["igraph"]), "kin": vector(CHAIN.ravel(), dim=[3, 3])})
    with pytest.raises(NetformError, match="'g', 'kin'"):
        arcs_of(read)
    with pytest.raises(NetformError, match="'g' is an igraph object"):
        arcs_of(read, item="g")


@pytest.mark.parametrize(
    ("variables", "item"),
    [
        ({"A": scipy.sparse.csc_array(CHAIN), "info": [[1, 2009], [2, 2008], [1, 2009]], "title": "x"}, None),
        ({"Problem": {"A": CHAIN, "id": 7}}, None),
        ({"A": np.dstack([CHAIN.T, CHAIN])}, "A(:,:,2)"),
        ({"X": np.array([CHAIN, np.eye(4)], object)}, "X{1}"),
        ({"E": [[1, 2], [2, 3], [1, 2]]}, None),
    ],
)
def test_matlab_objects(read, variables, item):
    scipy.io.savemat("f", variables, appendmat=False, do_compression=True)
    assert arcs_of(read, item=item) == NUMBERED


def padded(**columns):
    height = max(map(len, columns.values()))
    return pd.DataFrame(
        {
            name: [*cells, *["" if isinstance(cells[0], str) else np.nan] * (height - len(cells))]
            for name, cells in columns.items()
        }
    )


ABOUT = {"_nets": [2], "_name": ["foes", "pals"], "_size": [3, 3], "_directed": ["false", "true"]}
LABELS = {f"_nodelab{k}": list("abc") for k in (1, 2)} | {
    f"_nodevar{k}": [f"_net{k}_{j}" for j in (1, 2, 3)] for k in (1, 2)
}


@pytest.mark.parametrize(
    "columns",
    [
        {"_nodelab": list("abc"), "_nodevar": ["x", "y", "z"], "z": [0, 1, 0], "x": [0, 0, 0], "y": [1, 0, 0]},
        {
            "_format": ["matrix"],
            **ABOUT,
            **LABELS,
            **{f"_net{k}_{j + 1}": (k - 1) * CHAIN[:, j] for k in (1, 2) for j in range(3)},
        },
        {
            "_format": ["edgelist"],
            **ABOUT,
            **LABELS,
            "_fromid": [1, 2, 3, 1],
            "_toid": [2, 3, 1, 3],
            "_foes": [0, 0, 1, 1],
            "_pals": [1, 1, 0, 0],
        },
        {
            "_nw_netname": ["pals"],
            "_nw_size": [3],
            "_nw_directed": ["true"],
            "_nw_twomode": ["false"],
            "_nwnode": list("abc"),
            "_nw_ego": list("ab"),
            "_nw_alter": list("bc"),
            "pals": [1, 1],
        },
    ],
    ids=["loaded", "saved matrix", "saved list", "new"],
)
def test_nwcommands(read, columns):
    padded(**columns, age=[30, 41, 52]).to_stata("f", write_index=False)
    panel, _ = read({}, edges={"path": "f", "relation": "pals"}, directed=True)
    assert (links(panel), panel.nodes.drop(columns="group").to_numpy().tolist()) == (
        NAMED,
        [["a", 30], ["b", 41], ["c", 52]],
    )


def test_a_node_table_by_position(read):
    files = {"v1": ",c,a\nc,0,1\na,0,0\n", "v2": ",z,y\nz,0,1\ny,0,0\n", "n": "v,age\n1,30\n2,41\n1,30.5\n2,52\n"}
    nodes = {"path": "n", "group": "v"}
    with pytest.raises(NetformError, match="`by_position"):
        read(files, edges="v{group}", nodes=nodes)
    panel, _ = read({}, edges="v{group}", nodes=nodes | {"by_position": True})
    assert dict(zip(panel.nodes["node"], panel.nodes["age"], strict=True)) == {"c": 30, "a": 30.5, "z": 41, "y": 52}
    with pytest.raises(NetformError, match="1 rows for 2 nodes"):
        read({"n": "age\n30\n"}, edges="v1", nodes={"path": "n", "by_position": True})
    with pytest.raises(NetformError, match="different nodes"):
        read({"n": "age\n30\n41\n"}, edges="v{wave}", nodes={"path": "n", "by_position": True})


@pytest.mark.parametrize(
    ("name", "content", "by_position"),
    [
        ("n", "DL NR=3, NC=1\nROW LABELS:\nc,b,a\nCOLUMN LABELS:\nage\nDATA:\n52\n1E+38\n30\n", False),
        ("n", 'DL\nNR=3 NC=1 FORMAT=FULLMATRIX\nLABELS EMBEDDED\nDATA:\n"age"\n"a" 30\n"b" 1E+38\n"c" 52\n', False),
        ("n", '*node data\nID, age\na 30\nb ""\nc 52\n', False),
        ("age.vec", "*Vertices 3\n30\nNA\n52\n", False),
        ("n", "age,sex\n30,f\n,\n52,m\n,\n", True),
        ("n", "age\n30\n\n52\n", True),
        ("n", '"","age"\n"a",30\n"b",NA\n"c",52\n', False),
        ("n", "name,hh_id,age\nx,a,30\ny,b,\nz,c,52\n", False),
    ],
)
def test_other_node_tables(read, name, content, by_position):
    files = {"e": ",a,b,c\na,0,1,0\nb,0,0,1\nc,0,0,0\n", name: content}
    panel, _ = read(files, nodes={"path": name, "by_position": by_position})
    np.testing.assert_array_equal(panel.nodes["age"], [30, np.nan, 52])


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        (",a,b,c\na,0,1.5,2\nb,1.5,0,3\nc,2,3,0\n", {}),
        (",a,b,c\na,0,1.5,2\nb,0,0,3\nc,0,0,0\n", {}),
        ("x,c,b,a\na,2,1.5,\nb,3,,\nc,,,\n", {}),
        ("0 3 2\n3 0 1.5\n2 1.5 0\n", {"by_position": True, "layout": "matrix", "header": False}),
        ("dl n=3 format=lowerhalf diagonal=absent\nlabels:\na b c\ndata:\n1.5\n2 3\n", {}),
    ],
)
def test_a_dyad_covariate_may_be_a_matrix(read, content, keys):
    panel, intake = read(
        {"e": ",c,b,a\nc,0,1,0\nb,0,0,1\na,0,0,0\n", "km.txt": content}, dyads={"path": "km.txt", **keys}
    )
    assert stored(panel, "dyads")[["source", "target", "km"]].to_numpy().tolist() == [
        ["a", "b", 1.5],
        ["a", "c", 2],
        ["b", "c", 3],
    ]
    assert intake.warnings == []


def test_a_dyad_matrix_with_totals_is_not_read_as_a_list(read):
    matrix = ",a,b,c,d\na,0,1,2,3\nb,1,0,4,5\nc,2,4,0,6\nd,3,5,6,0\nTotal,6,10,12,14\n"
    with pytest.raises(NetformError, match="not a square matrix"):
        read({"e": LIST, "d": matrix}, dyads="d")


def test_a_dyad_matrix_that_counts_from_zero(read):
    _, intake = read({"e": "0 1 0\n0 0 1\n0 0 0\n", "d": ",0,1,2\n0,0,5,6\n1,5,0,7\n2,6,7,0\n"}, dyads="d")
    assert any("has '0' and lacks '3'" in warning for warning in intake.warnings)


def test_an_unlabelled_dyad_matrix_is_not_matched_to_ids_from_zero(read):
    with pytest.raises(NetformError, match="`by_position: true`"):
        read({"e": "0 1\n1 2\n2 3\n", "d": "\n".join(["1 2 3 4.5"] * 4)}, dyads={"path": "d", "layout": "matrix"})


def written_by(write):
    stream = io.BytesIO()
    write(stream)
    return stream.getvalue()


def tar(stream):
    with tarfile.open(fileobj=stream, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.csv"))


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (written_by(lambda stream: np.save(stream, CHAIN)), "NumPy"),
        (written_by(pd.DataFrame({"a": [1]}).to_feather), "Feather"),
        (pickle.dumps(CHAIN), "pickle"),
        (written_by(tar), "tar archive"),
        (b"MATLAB 7.3 MAT-file" + bytes(600), "7.3"),
        (b"SQLite format 3" + bytes(600), "SQLite"),
        (zipped(mimetype="application/vnd.oasis.opendocument.text"), "not a workbook"),
        (np.arange(500, dtype="<i2").tobytes(), "binary file"),
        (np.ones(300).tobytes(), "binary file"),
        (np.random.default_rng(0).bytes(3000), "binary file"),
        ("<!DOCTYPE html>\n<html>Sign in</html>", "web page"),
        ("digraph {\n a -> b;\n b -> c;\n}\n", "DOT"),
        ('[{"source": 1, "target": 2}]', "not the node-link form"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "",
)
def test_a_file_that_we_cannot_read_is_named(read, content, name):
    with pytest.raises(NetformError, match=name) as refusal:
        read({"f": content})
    assert "utf" not in str(refusal.value).lower()


def large_spss():
    pyreadstat.write_sav(pd.DataFrame(np.zeros((400_000, 2)), columns=["a", "b"]), "large", compress=True)
    return Path("large").read_bytes()


def far_cell(stream):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD5000"] = 1
    book.save(stream)


ROWS = b"1,2\n" * 1_000_000


@pytest.mark.parametrize(
    "make",
    [
        lambda: gzip.compress(ROWS),
        lambda: bz2.compress(ROWS[:2_000_000], 1),
        lambda: lzma.compress(ROWS, preset=0),
        lambda: zipped(a_csv=gzip.compress(ROWS)),
        lambda: written_by(lambda stream: scipy.io.savemat(stream, {"A": np.zeros((800, 800))}, do_compression=True)),
        lambda: written_by(pd.DataFrame(np.zeros((400_000, 2)), columns=["a", "b"]).to_parquet),
        lambda: written_by(far_cell),
        lambda: ods(ods_row("a", "b", repeats=1_000_000)),
        lambda: written_by(pd.DataFrame({"a": ["x" * 2000] * 20_000}).to_parquet),
        lambda: gzip.compress(unparse_data(r_objects.as_file(["a"] * 60_000))),
        large_spss,
    ],
    ids=["gzip", "bzip2", "xz", "zip", "matlab", "parquet", "xlsx", "ods", "parquet text", "r", "spss"],
)
def test_the_memory_limit_holds_for_what_a_file_unpacks_to(read, monkeypatch, make):
    content = make()
    assert len(content) < 100_000
    monkeypatch.setenv("NETFORM_MEMORY_GB", "0.02")
    with pytest.raises(NetformError, match="GB of memory"):
        read({"f": content})
