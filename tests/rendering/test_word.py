"""Word's tables, read back by python-docx, and on demand by LibreOffice."""

import io
import shutil
import subprocess
import zipfile

import docx
import pytest
from docx.enum.section import WD_ORIENT

from made_up_fits import LONG_HEADINGS, LONG_LABELS, fit, rows_of, table_of
from netform.project.differences import difference
from netform.rendering.word import to_docx

HOSTILE = [
    '</w:t></w:r><w:fldSimple w:instr="DDEAUTO x"/>',
    '{ INCLUDETEXT "x" } &amp; ]]>',
    "<script>{rows}",
    "a\x0bb\ufffe",
]


def six_columns(**layout):
    spans = {"All households": [1, 2, 3], "Subsamples": [5, 6]}
    return table_of(*[fit()] * 6, headings=LONG_HEADINGS, labels=LONG_LABELS, spans=spans, stars=True, **layout)


def opened(table, caption=""):
    return docx.Document(io.BytesIO(to_docx(table, caption)))


def test_it_is_a_real_table_with_every_cell():
    table = six_columns()
    document = opened(table, "Homophily")
    (word_table,) = document.tables
    cells = [[cell.text for cell in row.cells] for row in word_table.rows]
    assert [row[1:] for row in cells] == [row[1:] for row in [*table.spanning_rows(), *table.header, *rows_of(table)]]
    assert [cell.grid_span for cell in word_table.rows[0].cells] == [1, 3, 3, 3, 1, 2, 2]
    assert cells[3][0] == LONG_LABELS["kin"]
    assert [(run.text, run.font.subscript) for run in word_table.cell(5, 0).paragraphs[0].runs][-1] == ("ij", True)
    assert [paragraph.text for paragraph in document.paragraphs] == ["Homophily", table.all_notes]

    page = document.sections[0]
    assert sum(column.width for column in word_table.columns) <= page.page_width - page.left_margin - page.right_margin


def test_a_sideways_table_turns_the_page():
    page = opened(six_columns(sideways=True)).sections[0]
    assert (page.orientation, page.page_width > page.page_height) == (WD_ORIENT.LANDSCAPE, True)


def test_hostile_text_stays_text():
    table = table_of(fit(dict.fromkeys(HOSTILE, (1, 0.1)), title=HOSTILE[0]), note=HOSTILE[1], foot=[])
    document = opened(table, HOSTILE[0])
    labels = dict.fromkeys(row.cells[0].text for row in document.tables[0].rows if row.cells[0].text)
    assert list(labels) == [*HOSTILE[:3], "a\ufffdb\ufffd"]
    tags = {element.tag.rpartition("}")[2] for element in document.element.iter()}
    assert not tags & {"fldSimple", "fldChar", "instrText", "hyperlink", "object"}


def test_the_same_table_is_the_same_file_and_verify_sees_a_changed_digit():
    original = to_docx(six_columns())
    assert original == to_docx(six_columns())
    repacked = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(original)) as package, zipfile.ZipFile(repacked, "w") as uncompressed:
        for name in package.namelist():
            uncompressed.writestr(name, package.read(name))
    assert difference("t.docx", original, repacked.getvalue()) == ""
    assert "1.5000***" in difference("t.docx", original, to_docx(six_columns(decimals=4)))
    assert "cannot be read" in difference("t.docx", b"damaged", original)


@pytest.mark.on_demand
def test_libreoffice_sets_it_on_one_page_and_breaks_no_number(tmp_path):
    if not (shutil.which("soffice") and shutil.which("pdftotext")):
        pytest.skip("needs LibreOffice and pdftotext")
    (tmp_path / "six.docx").write_bytes(to_docx(six_columns(), HOSTILE[1]))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(["soffice", profile, "--headless", "--convert-to", "pdf", "six.docx"], cwd=tmp_path, check=True)
    text = subprocess.run(
        ["pdftotext", "six.pdf", "-"], cwd=tmp_path, capture_output=True, text=True, check=True
    ).stdout
    assert [text.count(each) for each in ("\f", "−0.820***", "54,329,460", HOSTILE[1])] == [1, 6, 6, 1]
