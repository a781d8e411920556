"""Nothing stale is served, and nothing current is rebuilt."""

import os
import shutil
import signal
import subprocess
import time

import pandas as pd
import pytest
from filelock import FileLock

CONFIG = """\
datasets:
  a:
    edges: {path: a links.csv, source: x, target: y}
    nodes: nodes.csv
  b:
    edges: "b{wave}.csv"
analyses:
  fit: {dataset: a, model: tetrad_logit, terms: [absdiff(age)], label: First}
monte_carlo:
  mc: {design: geometric_panel, nodes: 300, degree: 2, replications: 2, chunk_size: 2}
"""
STALL = """\
import pathlib, time, pyarrow.parquet as pq
def stall(table, path, write=pq.write_table):
    if "edges" in str(path):
        path.write_bytes(b"PAR1")
        pathlib.Path("stalled").touch()
        time.sleep(60)
    write(table, path)
pq.write_table = stall
"""
FIT = {"extracts/fit", "estimates/fit", "tables/estimates_fit.tex"}
A = {"panels/a", "descriptives/a", "tables/descriptives_a.tex", *FIT}
B = {"panels/b", "descriptives/b", "tables/descriptives_b.tex"}
MC = {"monte_carlo/mc", "tables/monte_carlo_mc.tex"}
CHUNK = "monte_carlo/mc/chunks/2_0-1"


@pytest.fixture(scope="session")
def built_once(copy_project, tmp_path_factory):
    base = tmp_path_factory.getbasetemp()
    home = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "built"
    with FileLock(f"{home}.lock"):
        if not home.exists():
            project = copy_project(home)
            project.write("config.yaml", CONFIG)
            project.write("a links.csv", "x,y\n1,2\n3,4\n1,5\n2,6\n4,6\n")
            project.write("nodes.csv", "id,age\n1,3\n2,9\n3,4\n4,5\n5,1\n6,7\n")
            project.write("b1.csv", "1,2\n")
            project.run()
    return home / "my study"


@pytest.fixture
def built(built_once, copy_project, tmp_path):
    return copy_project(tmp_path, built_once)


@pytest.fixture
def unpacked(built):
    """As from an archive: Snakemake remembers nothing, so only netform's records can tell what is stale."""
    shutil.rmtree(built / ".snakemake")
    return built


def test_touching_files_reruns_nothing(built):
    built.copy_code()
    for name in ("a links.csv", "config.yaml", "scripts/estimate.py", "workflow/netform/models/newton.py"):
        (built / name).touch()
    assert "Nothing to be done" in built.run()


def test_an_unpacked_archive_is_current_whatever_its_dates(unpacked):
    for path in (unpacked / "results/panels").rglob("*"):
        path.touch()
    assert unpacked.due() == set()


@pytest.mark.parametrize("state", ["built", "unpacked"])
def test_a_raw_file_replaced_by_an_older_one_of_the_same_size(state, request):
    project = request.getfixturevalue(state)
    project.edit("a links.csv", "4,6", "4,5")
    os.utime(project / "a links.csv", (1e9, 1e9))
    assert project.due() == A


def test_results_dated_in_the_future_and_asked_for_by_name(unpacked):
    for path in (unpacked / "results").rglob("*"):
        os.utime(path, (time.time() + 30_000,) * 2)
    unpacked.write("b2.csv", "2,3\n")
    unpacked.run("results/descriptives/b/summary.parquet")
    assert list(pd.read_parquet(unpacked / "results/descriptives/b/summary.parquet")["wave"]) == [1, 2]


@pytest.mark.parametrize(
    ("file", "old", "new", "expected"),
    [
        ("config.yaml", "source: x, target: y", "source: y, target: x", A),
        ("config.yaml", "absdiff(age)", "sqdiff(age)", FIT),
        ("config.yaml", "label: First", "label: Second, digits: 5", {"tables/estimates_fit.tex"}),
        ("config.yaml", '"b{wave}.csv"', "b1.csv", B),
        ("config.yaml", "datasets:", "seed: 1\ndatasets:", {CHUNK, *MC}),
        ("config.yaml", "replications: 2", "replications: 4", {"monte_carlo/mc/chunks/2_2-3", *MC}),
        ("workflow/netform/models/heterogeneity/tetrad_kernels.py", "TILE = 128", "TILE = 64", FIT),
        ("results/tables/estimates_fit.tex", "First", "Typed", {"tables/estimates_fit.tex"}),
    ],
    ids=["swapped keys", "term", "label", "path", "seed", "replications", "imported module", "edited output"],
)
def test_a_change_reruns_exactly_what_depends_on_it(unpacked, file, old, new, expected):
    unpacked.edit(file, old, new)
    assert unpacked.due() == expected


def test_editing_the_table_template_reruns_only_tables(built):
    built.edit("workflow/netform/reporting/templates/table.tex", "0.45em", "0.4em")
    assert built.due() == {path for path in A | B | MC if path.startswith("tables")}


def test_a_library_upgrade_reruns_everything(built, tmp_path):
    (newer := tmp_path / "site" / "scipy-99.0.dist-info").mkdir(parents=True)
    (newer / "METADATA").write_text("Metadata-Version: 2.1\nName: scipy\nVersion: 99.0\n")
    assert built.due(PYTHONPATH=str(newer.parent)) == {CHUNK} | A | B | MC


def test_a_table_that_the_config_no_longer_makes_is_pointed_out(built):
    built.edit("config.yaml", "  fit:", "  renamed:")
    assert "perhaps out of date: 'results/estimates/fit/fit.json'" in built.run("--dry-run")


def test_a_killed_run_resumes(built):
    """The job stops for good after writing its first file, and then the whole run is killed."""
    built.edit("b1.csv", "1,2", "1,2\n2,3")
    (built / "hook").mkdir()
    built.write("hook/sitecustomize.py", STALL)
    target, raw = "results/descriptives/b/summary.parquet", (built / "b1.csv").stat()
    environment = os.environ | {"PYTHONPATH": str(built / "hook")}
    with subprocess.Popen(built.command(target), cwd=built.root, env=environment, start_new_session=True) as run:
        while run.poll() is None and not (built / "stalled").exists():
            time.sleep(0.05)
        assert "another run" in built.run(target, ok=False)
        os.killpg(run.pid, signal.SIGKILL)
    built.run(target)
    assert list(pd.read_parquet(built / target)["links"]) == [2]
    assert not list((built / "results").rglob("*.partial"))
    assert (built / "b1.csv").stat().st_mtime_ns == raw.st_mtime_ns
