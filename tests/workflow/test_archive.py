"""One study with a download, an outside file, restricted data and hostile text, from archiving to verifying."""

import hashlib
import html
import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from netform.errors import NetformError
from netform.project import archive
from netform.project.verify import verify

HOSTILE = r"=R&D_5%\input{x}<script>$é"
LINKS = "source,target\nsecret1,secret2\nsecret3,secret4\nsecret1,secret5\nsecret2,secret6\nsecret4,secret6\n"
CONFIG = """\
datasets:
  open: {{edges: {{path: data/raw/open.csv, url: "{url}/open.csv", sha256: {digest}}}, nodes: ../outside.csv}}
  closed: {{edges: data/raw/closed.csv, restricted: true, source: A survey}}
analyses:
  fit: {{dataset: open, model: dyadic_logit, terms: ['absdiff({hostile})'], label: '{hostile}'}}
"""


def check(folder):
    environment = os.environ | {"PYTHONPATH": str(folder / "workflow")}
    return subprocess.run(
        [sys.executable, "-m", "netform", "verify", "--cores", "2"],
        cwd=folder,
        env=environment,
        capture_output=True,
        text=True,
    )


def test_archive_unpack_and_verify(project, server, tmp_path, compile_tables, monkeypatch):
    server.files["/open.csv"] = public = LINKS.replace("secret", "=").encode()
    project.write(
        "config.yaml", CONFIG.format(url=server.url, digest=hashlib.sha256(public).hexdigest(), hostile=HOSTILE)
    )
    (project / "data/raw").mkdir()
    project.write("data/raw/closed.csv", LINKS)
    project.write("../outside.csv", f"id,{HOSTILE}\n" + "".join(f"={node},{node**2 % 7}\n" for node in range(1, 7)))
    project.run("archive")
    assert (project.due(), server.requests) == (set(), ["/open.csv"])

    page = (project / "results/report.html").read_text()
    assert ("<script" in page, "secret1" in page, HOSTILE in html.unescape(page)) == (False, True, True)
    assert f"'{HOSTILE}" in (project / "results/tables/estimates_fit.csv").read_text()
    numbers = (project / "results/tables/numbers.tex").read_text()
    compile_tables(
        [
            numbers + r"\netform{analysis/fit/intercept/estimate}",
            *(path.read_text() for path in project.root.glob("results/tables/*_*.tex")),
        ]
    )

    with zipfile.ZipFile(project / "results/replication.zip") as packed:
        packed.extractall(tmp_path)
        assert not [name for name in packed.namelist() if b"secret" in packed.read(name) or ".snakemake/" in name]
    folder = tmp_path / "replication"
    assert [path.name for path in folder.glob("results/figures/network_*")] == ["network_open.pdf"]
    assert (folder / "results/tables/descriptives_closed.tex").exists()
    assert "`data/raw/closed.csv`, SHA-256" in (folder / "README.md").read_text()

    shutil.copytree(folder, tmp_path / "changed input")
    (tmp_path / "changed input/data/external/1/outside.csv").write_text("id\n")
    with pytest.raises(NetformError, match=r"changed or missing .*outside\.csv"):
        verify(tmp_path / "changed input")

    # A number is changed, and its sum with it, so that only the rebuild can tell.
    table, sums = folder / "results/tables/triads_open.tex", folder / "SHA256SUMS"
    before = hashlib.sha256(table.read_bytes()).hexdigest()
    table.write_text(table.read_text().replace("0.2000", "0.2001"))
    sums.write_text(
        sums.read_text().replace(
            f"{before}  results/tables/triads_open",
            f"{hashlib.sha256(table.read_bytes()).hexdigest()}  results/tables/triads_open",
        )
    )
    done = check(folder)
    verdicts = dict(line.split(": ", 1) for line in done.stdout.splitlines() if line.startswith("results/"))
    assert [name for name, verdict in verdicts.items() if "DIFFERS" in verdict] == ["results/tables/triads_open.tex"], (
        done.stderr
    )
    assert (done.returncode, verdicts["results/tables/estimates_fit.tex"]) == (1, "matches")
    assert "restricted" in verdicts["results/tables/descriptives_closed.tex"]


def test_too_many_files_go_into_bundles():
    files = {f"data/raw/{number}.csv": b"1,2" for number in range(1200)} | {"results/tables/t.tex": b""}
    assert archive.bundle_surplus(files, {name for name in files if name.startswith("data")}) == ["raw_data.zip"]
    assert set(files) == {"raw_data.zip", "results/tables/t.tex"}
