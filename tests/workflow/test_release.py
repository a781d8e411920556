"""A study built by the released code opens under today's, with the same numbers, file names and LaTeX keys."""

import io
import json
import re
import shlex
import subprocess
import sys
import tarfile
import time
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq
import pytest

import netform
from netform.project.differences import difference
from netform.reading.stored_panel import load_panel

ROOT = Path(__file__).resolve().parents[2]
RELEASE = "62db54f"
NUMBERS, MANIFEST = "results/tables/numbers.tex", "results/manifest.json"
CONFIG = """\
datasets:
  karate: {edges: results/examples/karate/links.csv, nodes: nodes.csv}
analyses:
  tetrad: {dataset: karate, model: tetrad_logit, terms: [same(côté)]}
  joint: {dataset: karate, model: joint_mle, terms: [same(côté)], label: Joint}
tables:
  both: {analyses: [tetrad, joint], stars: true}
monte_carlo:
  games: {design: static_game, networks: 50, equilibrium: least, replications: 3, chunk_size: 2}
"""


@pytest.fixture
def released_code(tmp_path):
    if shlex.quote(sys.executable) != sys.executable:
        pytest.skip("the release cannot run from a path with a space")
    done = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=False)
    if done.returncode:
        pytest.skip("needs the project's git history")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as files:
        files.extractall(tmp_path / "release", filter="data")
    return tmp_path / "release"


def results_of(project):
    paths = [path.relative_to(project.root) for path in project.root.glob("results/**/*") if path.is_file()]
    return {path.as_posix(): (project / path).read_bytes() for path in paths if "/." not in path.as_posix()}


def macros(text):
    return dict(re.findall(r"^\\netformdefine\{(.*?)\}\{(.*)\}$", text.decode(), re.MULTILINE))


def without_additions(name, released, today):
    """Today's file, less the columns, keys or rows that the release did not have."""
    if name.endswith(".parquet"):
        columns = pq.read_schema(io.BytesIO(released)).names
        kept = io.BytesIO()
        pq.write_table(pq.ParquetFile(io.BytesIO(today)).read(columns, use_threads=False), kept)
        return kept.getvalue()
    if name.endswith(".json"):
        return json.dumps({key: json.loads(today)[key] for key in json.loads(released)}).encode()
    if name.endswith(".csv"):
        return re.sub(rb"Fixed effects,.*\n", b"", today)
    return today


def without_layout(name, content):
    """Of a LaTeX table, the figures that it prints. Its CSV file has its words, and the report has the tables."""
    if not name.endswith(".tex"):
        return content
    printed = re.sub(rb"\\phantom\{(?:[^{}]|\{[^{}]*\})*\}|[\d.]+e[mx]|\\fontsize\S*", b"", content)
    return b"\n".join(re.findall(rb"(?:\$-\$)?\d[\d,]*\.\d+(?:\$\^\{\*+\}\$)?", printed))


def test_a_released_study_keeps_its_numbers_names_and_keys(project, released_code):
    project.write("config.yaml", CONFIG)
    project.write("nodes.csv", "id,côté\n" + "".join(f"{node},{'abc'[node % 3]}\n" for node in range(1, 35)))
    command = [sys.executable, "-m", "snakemake", "-s", released_code / "Snakefile", "--cores", "2"]
    done = subprocess.run(command, cwd=project.root, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    before, released_at = results_of(project), time.time()
    assert len(load_panel(project / "results/panels/karate").edges) == 78

    loaded = netform.load(project / "results", "joint")
    with pytest.warns(UserWarning, match="stored without its covariances"):
        assert loaded.cov_params().iloc[0, 0] == pytest.approx(loaded.bse.iloc[0] ** 2)
    assert "same(côté)" in str(loaded.summary())

    assert "out of date" not in project.run()
    today = netform.load(project / "results", "joint")
    assert [*loaded.pvalues, loaded.wald_test("same(côté)").pvalue] == pytest.approx([*today.pvalues] * 2)
    assert loaded.tables.keys() == today.tables.keys() - {"covariance", "goodness_of_fit"}
    after = results_of(project)
    rewritten = {f"results/{name}" for job in json.loads(after[MANIFEST])["jobs"] for name in job["files"]}
    assert before.keys() - rewritten == {NUMBERS, MANIFEST, "results/report.html"}
    assert all((project / name).stat().st_mtime > released_at for name in before)
    compared = [name for name in before if not name.endswith((".pdf", ".png", ".html", NUMBERS, MANIFEST))]
    assert len(compared) > 60
    differences = {}
    for name in compared:
        same_part = without_additions(name, before[name], after[name])
        differences[name] = difference(name, without_layout(name, before[name]), without_layout(name, same_part))
    assert without_layout(".tex", after["results/tables/comparison_both.tex"]).count(b".") == 4
    assert {name: found for name, found in differences.items() if found} == {}
    assert "analysis/joint/same(c-t-)/estimate" in macros(before[NUMBERS])
    assert macros(before[NUMBERS]).items() <= macros(after[NUMBERS]).items()
    old, new = json.loads(before[MANIFEST]), json.loads(after[MANIFEST])
    assert (old.keys(), old["raw_files"], old["jobs"][0].keys()) == (
        new.keys(),
        new["raw_files"],
        new["jobs"][0].keys(),
    )
    assert list(pd.read_parquet(project / "results/estimates/tetrad/coefficients.parquet")["status"]) == ["ok"]
