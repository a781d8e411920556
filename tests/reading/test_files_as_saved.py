"""However a file was saved, it gives the clean file's panel or a message that names the cause."""

import bz2
import gzip
import io
import unicodedata

import pandas as pd
import pytest

from helpers import links
from netform.base.errors import NetformError

EDGES = "ego,alter,weight\nJosé,Zoë,1.5\nZoë,Ann Lee,0.25\nJosé,Bob,2\n"
SETTINGS = {"path": "e", "source": "ego", "target": "alter", "link": {"column": "weight", "threshold": 0.5}}


def exported(writer, **options):
    stream = io.BytesIO()
    getattr(pd.read_csv(io.StringIO(EDGES)), writer)(stream, **options)
    return stream.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        *(EDGES.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        *(EDGES.replace("\n", end) for end in ("\r", "\r\n", "\n\n", ",\n", " \n", "\n,,\n", "\n# a, b, c\n")),
        *(EDGES.replace(",", separator) for separator in ("\t", "|", " , ")),
        EDGES.replace(",", ";").replace(".", ","),
        EDGES.replace("Ann Lee", '"Ann Lee"').replace(",", "   "),
        EDGES.replace(",Ann Lee", ', "Ann Lee"'),
        "sep=;\n" + EDGES.replace(",", ";"),
        "Survey of 2020, first round\nExported,2020-03-04\n\n" + EDGES,
        "# " + EDGES,
        EDGES.replace("ego,alter,weight", " Ego ,ALTER,Weight\xa0"),
        EDGES + "ego,alter,weight\n",
        EDGES.rstrip(),
        EDGES.replace("José,Bob", unicodedata.normalize("NFD", "José,Bob")),
        gzip.compress(EDGES.encode()),
        exported("to_excel", index=False, startrow=2, startcol=1),
        exported("to_parquet"),
        exported("to_stata", version=118),
    ],
    ids=lambda content: "",
)
def test_same_panel(read, content):
    panel, _ = read({"e": content}, edges=SETTINGS)
    assert list(panel.nodes["node"]) == ["Ann Lee", "Bob", "José", "Zoë"]
    assert links(panel) == {("José", "Zoë"), ("Bob", "José")}


def test_another_code_page_must_be_named(read):
    content = "source,target\nИван,Мария\n".encode("cp1251")
    with pytest.raises(NetformError, match=r"line 2: not UTF-8.*`encoding`"):
        read({"e": content})
    assert links(read({"e": content}, edges={"path": "e", "encoding": "cp1251"})[0]) == {("Иван", "Мария")}


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", "Иван Мария Ольга"),
        ("cp1251", "Юрий Ян"),
        ("koi8-r", "Иван Мария Ольга"),
        ("gbk", "王伟 李娜 张敏"),
        ("gbk", "董丹 范冰"),
        ("cp950", "陳志明 林美玲"),
        ("cp932", "田中太郎 さくら"),
        ("cp949", "김민수 이영희"),
        ("cp1250", "Łukasz Michał Żaneta"),
        ("cp1253", "Γιάννης Μαρία"),
    ],
)
def test_the_hint_shows_the_text_in_its_likely_encoding(read, encoding, names):
    content = "source,target\n" + "".join(f"{name},x\n" for name in names.split())
    with pytest.raises(NetformError) as refusal:
        read({"e": content.encode(encoding)})
    assert any(f"In {encoding} it has {name!r}" in str(refusal.value) for name in names.split())
    assert ("cp949" in str(refusal.value)) == (encoding == "cp949")


@pytest.mark.parametrize(
    ("content", "count"),
    [
        ("1,2\n2,3\n", 2),
        ("a,b\n1,2\n", 1),
        ("x,y\ny,z\n", 2),
        ("From,To\nx,y\n", 1),
        ("% c\n1 2\n2\t3\n", 2),
        ("1,2,1\n2,3,1\n1,3,1\n", 3),
    ],
)
def test_headers_are_told_from_data(read, content, count):
    assert len(read({"e": content})[0].edges) == count


def test_ids_that_start_with_a_hash_are_not_comments(read):
    assert links(read({"e": "source,target\n#a,#b\n# c,d\n#note\n"})[0]) == {("#a", "#b")}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("source,target\nb,c\n\na,\n", "e, line 4: column 'target' is blank"),
        ("source,target\n# note\nb,c\na\n", "e, line 4: column 'target' is blank"),
        ("a,\nb,c\nc,a\n", "e, line 1: .* is blank"),
        ("source,target\na,b\na,b,c\nb,c\n", "line 3: 3 cells"),
        ('source,target,note\na,b,"open\nb,c,x\n', "line 2: a quotation mark"),
        ("ann,bob\ncy,di\n", "could be a header or a row"),
        ("year,a,b\n2000,1,2\n2000,2,3\n", "set `source: a, target: b`"),
        ("source,target,link\na,b,1\na,c,0\n", "line 3: 'link' is 0"),
        ("source,target\n1.23457E+11,4\n", "spreadsheet has rounded"),
        ("", "empty"),
        (b"1," * 50_000, "the limit is 40,000"),
        ("source,target\n", "no rows"),
        (b"source,target\na\0,b\n", "line 2: a NUL byte"),
        ("source,target\né,b\n".encode() + b"\xe9,c\n", "line 3: the file mixes"),
        (gzip.compress(EDGES.encode())[:-12], "damaged"),
        (exported("to_parquet")[:-20], "damaged"),
        (exported("to_excel")[:-200], "damaged"),
        (exported("to_stata", version=118)[:300], "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(read, content, message):
    with pytest.raises(NetformError, match=message) as refusal:
        read({"e": content})
    assert "\n" not in str(refusal.value)


def test_a_workbook_with_two_tables_needs_a_sheet(read):
    with pd.ExcelWriter("e.xlsx") as book:
        for sheet, target in (("2019", "b"), ("2020", "c")):
            pd.DataFrame({"source": ["a"], "target": [target]}).to_excel(book, sheet_name=sheet, index=False)
    with pytest.raises(NetformError, match="`sheet`"):
        read({}, edges="e.xlsx")
    assert links(read({}, edges={"path": "e.xlsx", "sheet": 2020})[0]) == {("a", "c")}


@pytest.mark.parametrize(
    ("separator", "cells", "expected"),
    [
        (";", ["1,5", "2"], [1.5, 2]),
        (";", ["1.234,5", "1.000"], [1234.5, 1000]),
        (",", ['"1,234.5"', "−2"], [1234.5, -2]),
        (",", ["1.234", "NA"], [1.234, None]),
        (",", ["007", "7"], ["007", "7"]),
        (",", ["None", ""], ["None", None]),
        (",", ["TRUE", "false"], [1, 0]),
        (";", ["1,234", "2"], ["1,234", "2"]),
    ],
)
def test_attribute_values(read, separator, cells, expected):
    nodes = "".join(f"{node}{separator}{cell}\n" for node, cell in zip(["id", "a", "b"], ["x", *cells], strict=True))
    panel, intake = read({"e": "source,target\na,b\n", "n": nodes}, nodes="n")
    assert [None if pd.isna(value) else value for value in panel.nodes["x"]] == expected
    assert any("`decimal`" in warning for warning in intake.warnings) == (cells[0] == "1,234")


@pytest.mark.parametrize("level", [1, 5, 9])
def test_bzip2_at_any_level(read, level):
    panel, _ = read({"e.csv.bz2": bz2.compress(b"source,target\na,b\n", level)})
    assert links(panel) == {("a", "b")}


@pytest.mark.parametrize("spaces", [0, 1, 2, 8])
def test_an_indented_comment_is_no_link(read, spaces):
    panel, intake = read({"e.csv": f"source,target\na,b\n{' ' * spaces}# c,d\nb,e\n"})
    assert (links(panel), intake.edges.lines_skipped) == ({("a", "b"), ("b", "e")}, {"comment": 1})
