"""Nothing stale is served, and nothing current is rebuilt."""

import contextlib
import os
import shutil
import signal
import subprocess
import time

import pandas as pd
import psutil
import pytest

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
import os, pathlib, time, pyarrow.parquet as pq
def stall(table, path, write=pq.write_table, **options):
    write(table, path, **options)
    if not os.path.exists("stalled"):
        pathlib.Path("pid").write_text(str(os.getpid()))
        os.rename("pid", "stalled")
        while not os.path.exists("go"):
            time.sleep(0.05)
pq.write_table = stall
"""
SUMMARY = "results/descriptives/b/summary.parquet"
FIT = {"estimates/fit", "tables/estimates_fit.tex"}
A = {"panels/a", "descriptives/a", "tables/descriptives_a.tex", *FIT}
B = {"panels/b", "descriptives/b", "tables/descriptives_b.tex"}
MC = {"monte_carlo/mc", "tables/monte_carlo_mc.tex"}
CHUNK = "monte_carlo/mc/chunks/2_0-1"


FILES = {
    "config.yaml": CONFIG,
    "a links.csv": "x,y\n1,2\n3,4\n1,5\n2,6\n4,6\n",
    "nodes.csv": "id,age\n1,3\n2,9\n3,4\n4,5\n5,1\n6,7\n",
    "b1.csv": "1,2\n",
}


@pytest.fixture
def built(build_once, copy_project, tmp_path):
    return copy_project(tmp_path, build_once("built", FILES))


@pytest.fixture
def unpacked(built):
    """As from an archive: Snakemake remembers nothing, so only netform's records can tell what is stale."""
    shutil.rmtree(built / ".snakemake")
    return built


def test_touching_files_reruns_nothing(built):
    built.copy_code()
    for name in ("a links.csv", "config.yaml", "scripts/estimate.py", "workflow/netform/models/fitting/newton.py"):
        (built / name).touch()
    assert "Nothing to be done" in built.run()


def test_a_copy_is_current_whatever_its_dates(built):
    for folder in ("tables", "estimates", "descriptives", "panels"):
        for path in (built / "results" / folder).rglob("*"):
            path.touch()
    assert built.due() == set()


def test_without_snakemakes_memory_touched_sources_rerun_nothing(unpacked):
    (unpacked / "a links.csv").touch()
    assert unpacked.due() == set()


def test_a_raw_file_dated_in_the_future_is_read(built):
    built.write("b1.csv", "1,2\n2,3\n")
    os.utime(built / "b1.csv", (time.time() + 30_000,) * 2)
    built.run(SUMMARY)
    assert (links_in(built), built.due(SUMMARY)) == ([2], set())


@pytest.mark.parametrize("state", ["built", "unpacked"])
def test_a_raw_file_replaced_by_an_older_one_of_the_same_size(state, request):
    project = request.getfixturevalue(state)
    project.edit("a links.csv", "4,6", "4,5")
    project.backdate("a links.csv")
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
        ("workflow/netform/models/heterogeneity/tetrads/streamed.py", "TILE = 128", "TILE = 64", FIT),
        ("results/tables/estimates_fit.tex", "First", "Typed", {"tables/estimates_fit.tex"}),
    ],
    ids=["swapped keys", "term", "label", "path", "seed", "replications", "imported module", "edited output"],
)
def test_a_change_reruns_exactly_what_depends_on_it(unpacked, file, old, new, expected):
    unpacked.edit(file, old, new)
    assert unpacked.due() == expected


def test_editing_the_table_template_reruns_only_tables(built):
    built.edit("workflow/netform/rendering/templates/table.tex", "smallskip", "medskip")
    assert built.due() == {path for path in A | B | MC if path.startswith("tables")}


def test_a_library_upgrade_reruns_everything(built, tmp_path):
    (newer := tmp_path / "site" / "scipy-99.0.dist-info").mkdir(parents=True)
    (newer / "METADATA").write_text("Metadata-Version: 2.1\nName: scipy\nVersion: 99.0\n")
    assert built.due(PYTHONPATH=str(newer.parent)) == {CHUNK} | A | B | MC


def test_a_table_that_the_config_no_longer_makes_is_pointed_out(built):
    built.edit("config.yaml", "  fit:", "  renamed:")
    assert "perhaps out of date: 'results/estimates/fit/fit.json'" in built.run("--dry-run")


def test_a_table_that_is_now_on_demand_is_named_when_it_falls_behind(built):
    built.edit("config.yaml", "label: First", "label: First, target: later")
    built.run("later")
    built.edit("nodes.csv", "6,7", "6,8")
    notice = "rebuilt only on demand: 'results/tables/estimates_fit.tex', 'results/report_later.html'."
    assert notice in built.run()
    assert "only on demand" not in built.run("later")


def test_another_model_leaves_none_of_the_last_ones_tables(built):
    built.edit("config.yaml", "tetrad_logit", "joint_mle")
    built.run("results/tables/partial_effects_fit.csv")
    assert not (built / "results/extracts/fit/tetrads.parquet").exists()
    built.edit("config.yaml", "joint_mle", "dyadic_logit")
    built.run("results/tables/estimates_fit.tex")
    assert not list(built.root.glob("results/*/partial_effects*"))


def test_every_file_is_a_declared_output(built):
    declared = {line.split("\t")[0] for line in built.run("--summary").split("\n")}
    files = {path.relative_to(built.root).as_posix() for path in built.root.glob("results/**/*.*") if path.is_file()}
    assert {path for path in files - declared if ".recipes" not in path} == set()
    assert "Nothing to show" in built.read("results/tables/mixing_b.tex")


def test_forcerun_reaches_the_tables(built):
    assert built.due("--forcerun", "estimate_tetrad_logit") == FIT


def test_touch_keeps_the_results(unpacked):
    before = unpacked.read("results/tables/estimates_fit.tex")
    unpacked.edit("a links.csv", "4,6", "4,5")
    unpacked.edit("config.yaml", "First", "Second")
    assert "Marked the results" in unpacked.run("--touch")
    assert "Nothing to be done" in unpacked.run()
    assert unpacked.read("results/tables/estimates_fit.tex") == before
    unpacked.edit("a links.csv", "4,5", "4,6")
    assert unpacked.due() == A


def test_a_raw_file_that_is_gone_stops_the_run_though_its_results_are_there(built):
    (built / "nodes.csv").unlink()
    assert built.run(ok=False).strip().split("\n")[-1].startswith("netform: nodes.csv: no such file.")


@contextlib.contextmanager
def stalled_run(project, target):
    """A run whose first job to write a Parquet file waits there, until the file `go` appears."""
    project.write("hook/sitecustomize.py", STALL)
    environment = os.environ | {"PYTHONPATH": str(project / "hook")}
    options = {"cwd": project.root, "env": environment, "start_new_session": True}
    with (project / "stalled.log").open("w") as log:
        run = subprocess.Popen(project.command(target), stderr=log, **options)
    try:
        while not (project / "stalled").exists():
            assert run.poll() is None, project.read("stalled.log")
            time.sleep(0.05)
        yield run
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(run.pid, signal.SIGKILL)
        run.wait()


def links_in(project):
    return list(pd.read_parquet(project / SUMMARY)["links"])


def test_a_killed_run_resumes(built):
    built.edit("b1.csv", "1,2", "1,2\n2,3")
    raw = (built / "b1.csv").stat()
    with stalled_run(built, SUMMARY):
        assert "another run" in built.run(SUMMARY, ok=False)
    built.run(SUMMARY)
    assert links_in(built) == [2]
    assert not list((built / "results").rglob("*.partial"))
    assert (built / "b1.csv").stat().st_mtime_ns == raw.st_mtime_ns


@pytest.mark.parametrize("forgotten", [False, True], ids=["stopped by the next run", "stops itself"])
def test_a_job_that_outlives_its_scheduler_overwrites_nothing(built, forgotten):
    built.edit("config.yaml", '"b{wave}.csv"', "old.csv")
    built.write("old.csv", "1,2\n2,3\n")
    with stalled_run(built, SUMMARY) as run:
        orphan = psutil.Process(int(built.read("stalled")))
        run.kill()
        if forgotten:
            shutil.rmtree(built / ".snakemake")
        built.edit("config.yaml", "old.csv", "b1.csv")
        built.run(SUMMARY)
        assert is_alive(orphan) == forgotten
        built.write("go", "")
        while is_alive(orphan):
            time.sleep(0.05)
    assert len(pd.read_parquet(built / "results/panels/b/edges.parquet")) == 1
    assert built.due(SUMMARY) == set()


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_code_edited_during_a_run_is_never_taken_for_the_code_before(built):
    """The panel's job is held while a later job's code is edited, and the edit is undone after the run."""
    module, right, wrong = "workflow/netform/descriptives/describe.py", '{"group": network.group,', '{"group": "?",'
    built.copy_code()
    built.edit("b1.csv", "1,2", "1,2\n2,3")
    with stalled_run(built, SUMMARY) as run:
        built.edit(module, right, wrong)
        built.write("go", "")
        assert run.wait() == 1
    assert "code or a library changed during the run" in built.read("stalled.log")
    built.edit(module, wrong, right)
    built.run(SUMMARY)
    assert list(pd.read_parquet(built / SUMMARY)["group"]) == ["all"]
