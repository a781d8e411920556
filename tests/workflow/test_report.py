"""The report: its order, its files, and what it says after an update of the data. On demand, in a real browser."""

import base64
import io
import re
import shutil
import subprocess
import zipfile

import docx
import pandas as pd
import pytest

from netform.project.archive.bundles import unzipped
from netform.project.verify import verify
from villages import ENDS, simulated_villages

HOSTILE = "<script>document.title='run'</script><img src=x onerror=alert(1)>\"><a href=//example.invalid>"
V = simulated_villages(count=3, size=24)
LINKS = V.pairs.loc[V.pairs["link"] == 1, ["group", *ENDS]].set_axis(["village", "i", "j"], axis=1)
CLIQUES = "source,target\n" + "".join(
    f"{i},{j}\n" for first in range(0, 60, 4) for i in range(first, first + 5) for j in range(i + 1, first + 5)
)
QUOTED = HOSTILE.replace("'", "''")
FILES = {
    "config.yaml": f"""\
title: '{QUOTED}'
datasets:
  v:
    label: '{QUOTED}'
    edges: {{path: links.csv, group: village}}
    nodes: {{path: nodes.csv, group: village}}
    dyads: {{path: pairs.csv, group: village}}
  cliques: {{edges: cliques.csv, nodes: members.csv}}
analyses:
  main: {{dataset: v, model: tetrad_logit, terms: [km, kin, sum(land)], labels: {{kin: '{QUOTED}'}}}}
  joint: {{like: main, model: joint_mle, label: {{latex: '<b onclick=x>$\\hat\\beta$'}}, rows: {{Corrected: Yes}}}}
  closure: {{dataset: cliques, model: tetrad_logit, terms: same(side), label: {"W" * 90}}}
tables:
  both:
    panels: {{'{QUOTED}': [main, joint, main, joint, main, joint]}}
    spans: {{'{QUOTED}': [1, 2]}}
    note: '{QUOTED}'
    stars: true
""",
    "links.csv": pd.concat([LINKS, LINKS[:2]]).to_csv(index=False),
    "nodes.csv": V.nodes.rename(columns={"group": "village"}).to_csv(index=False),
    "pairs.csv": V.pairs[["group", *ENDS, "km", "kin"]].rename(columns={"group": "village"}).to_csv(index=False),
    "cliques.csv": CLIQUES,
    "members.csv": "id,side\n" + "".join(f"{node},{'ab'[node % 2]}\n" for node in range(61)),
}


@pytest.fixture
def built(build_once, copy_project, tmp_path):
    return copy_project(tmp_path, build_once("report", FILES))


def section(page, name):
    return re.search(rf'(?s)<section id="{name}".*?</section>', page)[0]


def downloads_in(page):
    found = re.findall(r'<a download="([^"]*)" href="data:[^"]*;base64,([^"]*)"', page)
    return {name: base64.b64decode(content) for name, content in found}


def update_the_data(project):
    project.write("links.csv", LINKS[LINKS.index % 9 != 0].to_csv(index=False))
    return project.run()


def test_the_findings_come_first_and_every_table_has_its_files_and_keys(built):
    page = built.read("results/report.html")
    ids = ["attention", "comparison_both", "part-analyses", "estimates_main", "part-datasets", "descriptives_v"]
    assert [name for name in re.findall(r'id="([^"]*)"', page) if name in ids] == ids
    attention = section(page, "attention")
    for expected in ("sum(land): the agents", "misses transitivity", "(2 duplicate)", "taken to run from the column"):
        assert expected in attention
    assert "Note: The model misses transitivity" in built.read("console.txt")
    assert "<script" not in page
    assert "changes" not in re.findall(r'id="([^"]*)"', page)

    downloads = downloads_in(page)
    assert {f"comparison_both.{extension}" for extension in ("tex", "csv", "docx")} <= downloads.keys()
    assert all(content == (built / f"results/tables/{name}").read_bytes() for name, content in downloads.items())
    cells = [
        cell.text
        for row in docx.Document(io.BytesIO(downloads["comparison_both.docx"])).tables[0].rows
        for cell in row.cells
    ]
    assert {HOSTILE, "Corrected"} <= set(cells)

    defined = dict(re.findall(r"^\\netformdefine\{(.*?)\}\{(.*)\}$", built.read("results/tables/numbers.tex"), re.M))
    offered = re.findall(r"<li><code>\\netform\{(.*?)\}</code>", page)
    assert set(offered) <= defined.keys()
    assert {
        "analysis/joint/partial_effects/km/estimate",
        "analysis/closure/goodness_of_fit/transitivity/mean",
        "table/triads_v/Triangle/Count",
    } <= set(offered)
    assert (built / "results/figures/comparison_both.png").stat().st_size > 10_000


def test_after_an_update_it_says_what_moved_and_the_archive_does_not(built, tmp_path):
    def km():
        return pd.read_parquet(built / "results/estimates/main/coefficients.parquet").set_index("term").loc["km"]

    before = km()
    links = f"from {len(LINKS)} to {(LINKS.index % 9 != 0).sum()} links"
    assert links in update_the_data(built)
    page = built.read("results/report.html")
    assert f"still 72 nodes, and {links}" in section(page, "moved")
    move = (km()["estimate"] - before["estimate"]) / before["std_error"]
    assert abs(move) > 0.01
    assert f">{move:+.2f}<".replace("-", "−") in section(page, "changes")
    assert "closure" not in section(page, "changes")
    assert built.due() == set()

    built.edit("config.yaml", "stars: true", "stars: false")
    built.edit("config.yaml", "nodes: members.csv}", "nodes: members.csv, dyads: more.csv}")
    built.write("more.csv", "source,target,trust\n0,1,2.5\n")
    built.run("archive", "pdf" if shutil.which("pdflatex") else "all")
    assert section(built.read("results/report.html"), "changes") == section(page, "changes")
    if shutil.which("pdflatex") and shutil.which("pdftotext"):
        command = ["pdftotext", built / "results/report.pdf", "-"]
        text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        headings = ["Needs attention", "The data were updated", "Estimates side by side", "\fAnalyses", "\fDatasets"]
        assert sorted(headings, key=text.index) == headings

    with zipfile.ZipFile(built / "results/replication.zip") as packed:
        packed.extractall(tmp_path)
        assert not [name for name in packed.namelist() if ".history" in name or ".recipes" in name]
    assert "were updated" not in (tmp_path / "replication/results/report.html").read_text()
    verify(tmp_path / "replication", cores="2")


def test_no_copy_of_a_table_names_a_rare_category_of_restricted_data(built):
    nodes = pd.read_csv(built / "nodes.csv")
    nodes["post"] = ["zzmayor" if row < 4 else "ab"[row % 2] for row in range(len(nodes))]
    built.write("nodes.csv", nodes.to_csv(index=False))
    built.edit("config.yaml", "  v:\n", "  v:\n    restricted: true\n")
    built.edit("config.yaml", "terms: [km, kin, sum(land)]", "terms: [km, kin, product(post)]")
    built.run("archive")

    def texts_in(files):
        for name, content in files.items():
            yield name.encode() + content
            if name.endswith((".zip", ".docx")):
                yield from texts_in(unzipped(content))
            elif name.endswith(".html") and name.startswith("results"):
                yield from texts_in(downloads_in(content.decode()))

    own = {name: (built / name).read_bytes() for name in ("results/report.html", "results/tables/comparison_both.docx")}
    assert sum(b"zzmayor" in text for text in texts_in(own)) > 3
    packed = unzipped((built / "results/replication.zip").read_bytes(), "replication/")
    assert [b"has restricted data" in files["results/report.html"] for files in (own, packed)] == [True, False]
    assert not any(b"zzmayor" in text for text in texts_in(packed))
    assert {"results/tables/comparison_both.docx", "results/figures/goodness_of_fit_closure.pdf"} <= packed.keys()
    assert not {"results/figures/comparison_both.pdf", "results/figures/goodness_of_fit_main.pdf"} & packed.keys()
    assert b"main/goodness_of_fit" not in packed["results/tables/numbers.tex"]


@pytest.mark.on_demand
@pytest.mark.parametrize(("width", "height"), [(1366, 768), (1000, 700), (390, 844), (320, 640)])
def test_in_a_browser(built, tmp_path, width, height):
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium") or shutil.which("google-chrome")
    if not chromium:
        pytest.skip("needs Chromium")
    update_the_data(built)
    alone = shutil.copy(built / "results/report.html", tmp_path / "sent.html")

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page(
            viewport={"width": width, "height": height}
        )
        events = []
        page.on("request", lambda request: events.append(request.url[:200]))
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda happening: events.append(repr(happening)))
        page.goto(alone.as_uri())

        def is_in_view(selector):
            return -1 <= page.locator(selector).first.bounding_box()["y"] < height

        def scrolls_sideways():
            return page.evaluate("document.documentElement.scrollWidth > document.documentElement.clientWidth")

        assert (page.title(), page.locator("h1").inner_text()) == (HOSTILE, HOSTILE)
        assert page.locator("script, [onerror], [onclick], a[href^='/'], img:not([src^='data:'])").count() == 0
        assert is_in_view("#attention")
        assert width < 1366 or is_in_view("#comparison_both td")  # this study's title fills much of a small screen

        for link in page.locator("nav a:visible").all()[::-1]:
            link.click()
            assert is_in_view(f"[id='{link.get_attribute('href')[1:]}']")
            assert is_in_view("nav")
        targets = page.evaluate("[...document.querySelectorAll('a[href^=\"#\"]')].map(a => a.hash.slice(1))")
        assert all(page.locator(f"[id='{target}']").count() == 1 for target in set(targets))

        folded = page.locator("a[download='triads_v.csv']")
        assert not folded.is_visible()
        assert not scrolls_sideways()
        page.locator("#descriptives_v summary", has_text="More").click()
        with page.expect_download() as download:
            folded.click()
        assert download.value.path().read_bytes() == (built / "results/tables/triads_v.csv").read_bytes()

        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        assert not scrolls_sideways()
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        assert [event for event in events if not event.startswith("data:")] == [alone.as_uri()]
