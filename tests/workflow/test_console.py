"""What a run prints, and the places and ways in which it can be started."""

import html
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from netform.pipeline.launch import sorted_out

ROOT = Path(__file__).resolve().parents[2]
LAUNCH = (sys.executable, "-m", "netform.pipeline.launch")
FILES = {
    "config.yaml": """\
datasets:
  v: {edges: e.csv, nodes: n.csv}
  later: {edges: absent.csv, target: later}
analyses:
  a: {dataset: v, model: dyadic_logit, terms: [absdiff(x)], labels: {absdiff(x): Gap, intercep: C}}
""",
    "e.csv": "source,target\n1,2\n1,2\n3,4\n1,5\n2,6\n4,6\n5,5\n",
    "n.csv": "id,x,town\n1,3,Ely\n2,9,ely\n3,4,Ely\n4,5,Rye\n5,1,Rye\n6,7,Rye\n",
}


@pytest.fixture
def built(build_once, copy_project, tmp_path):
    return copy_project(tmp_path, build_once("one model", FILES))


def test_one_model_shows_its_estimates_its_warnings_and_the_report(built):
    text = built.read("console.txt")
    estimate = next(line for line in built.read("results/tables/estimates_a.csv").split("\n") if "Gap" in line)
    assert len(text.split("\n")) <= 40
    assert any(line.split()[:2] == estimate.split(",") for line in text.split("\n"))
    assert "dropped 2 of 7 rows of edges (1 loop, 1 duplicate)" in text
    assert "categories that look alike" in text
    assert "config.yaml, line 5: the label for 'intercep' is not used. Did you mean 'intercept'?" in text
    understood = "from 'source' to 'target'; each is a link; 6 nodes and 5 links."
    assert understood in text
    assert understood in html.unescape(built.read("results/report.html"))
    assert "See results/report.html." in text
    assert "rule panel:" not in text
    assert "rule panel:" in next(built.root.glob(".snakemake/log/*")).read_text()


def test_snakemakes_own_errors_are_shown(built):
    assert "No rule to produce tabels" in built.run("tabels", ok=False)


def test_a_flag_brings_back_the_detail(built):
    (built / "results/report.html").unlink()
    assert "rule report:" in built.run("--printshellcmds")


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        (
            "config.yaml",
            "[absdiff(x)]",
            "[absdiff(z)]",
            "netform: config.yaml, line 5: analysis 'a': terms: no node column 'z'.",
        ),
        ("scripts/report.py", "    outline =", "    1 / 0\n    outline =", "ZeroDivisionError('division by zero')"),
        (
            "scripts/report.py",
            "    outline =",
            "    __import__('os').kill(__import__('os').getpid(), 9)\n    outline =",
            "was killed",
        ),
        ("config.yaml", "analyses:", "mine: 1\nanalyses:", "Keys of your own go under `user`."),
    ],
    ids=["input", "fault", "killed", "key"],
)
def test_an_error_is_short_and_ends_in_its_cause(built, file, old, new, cause):
    built.edit(file, old, new)
    lines = built.run(ok=False).strip().split("\n")
    assert len(lines) <= 15
    assert cause in lines[-1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "x.yaml: cannot be read (No such file or directory)."),
        ("title: Café\n".encode("cp1252"), "x.yaml, line 1: not text in UTF-8. Save the file as UTF-8."),
        ("title: Café\n".encode("utf-16"), "x.yaml: not a text file in UTF-8. Save it as UTF-8."),
        (b"datasets:\n\td: 1\n", "x.yaml, line 2: found character"),
    ],
    ids=["missing", "cp1252", "utf-16", "tab"],
)
def test_a_config_that_snakemake_could_not_read_gets_one_line(project, content, cause):
    if content:
        (project / "x.yaml").write_bytes(content)
    project.start = LAUNCH
    (line,) = project.run("--configfile", "x.yaml", ok=False, PYTHONPATH=str(ROOT / "workflow")).strip().split("\n")
    assert line.startswith(f"netform: {cause}")


def test_a_target_may_follow_the_config(built):
    built.start = LAUNCH
    assert "Nothing to be done" in built.run("--configfile", "config.yaml", "panels", PYTHONPATH=str(ROOT / "workflow"))
    assert sorted_out(["--configfile", "a", "b.yml", "pdf", "slides/n.json", "-R", "panel"]) == (
        ["pdf", "slides/n.json", "--configfile", "a", "b.yml", "-R", "panel"],
        [Path("a"), Path("b.yml")],
    )


def test_snakemakes_own_report(built):
    built.run("--report", "snakemake.html")
    assert "estimate_dyadic_logit" in built.read("snakemake.html")


def files_and_dates(project):
    return {path: path.stat().st_mtime_ns for path in project.root.rglob("*") if ".snakemake" not in path.parts}


def test_a_dry_run_writes_nothing(built):
    built.edit("e.csv", "5,5", "5,6")
    shutil.rmtree(built / ".snakemake")
    before = files_and_dates(built)
    assert "nodes.parquet is due, since e.csv has changed" in built.run("--dry-run")
    assert files_and_dates(built) == before
    assert not (built / ".snakemake/netform").exists()


def test_a_dry_run_in_a_read_only_folder(built):
    if os.geteuid() == 0:  # root may write anywhere, until it gives up that right
        if not shutil.which("setpriv"):
            pytest.skip("root needs setpriv to be refused")
        built.start = ("setpriv", "--bounding-set", "-dac_override", *built.start)
    built.edit("config.yaml", "nodes: n.csv", "nodes: ../n.csv")
    (built / "n.csv").rename(built / "../n.csv")
    subprocess.run(["chmod", "-R", "a-w", built.root], check=True)
    try:
        assert "panels/v" in built.due()
        assert "Permission" in built.run(ok=False)
    finally:
        subprocess.run(["chmod", "-R", "u+w", built.root], check=True)


def test_spaces_in_the_paths_of_netform_and_of_its_environment(copy_project, tmp_path):
    project = copy_project(tmp_path / "My Drive/replication (1)")
    project.copy_code()
    (project / "an env").symlink_to(sys.prefix)
    project.start = (project / "an env" / Path(sys.executable).relative_to(sys.prefix), "-m", "snakemake")
    project.write("config.yaml", "include: mine.smk\ndatasets: {v: {edges: b.csv}}\n")
    project.write("a.py", "import sys\nopen('python', 'w').write(sys.prefix)\nopen('a.csv', 'w').write('1,2')\n")
    project.write(
        "mine.smk",
        'rule a:\n    output: "a.csv"\n    script: "a.py"\n'
        'rule b:\n    input: "a.csv"\n    output: "b.csv"\n    run:\n        shell("cp a.csv b.csv")\n',
    )
    project.run("panels")
    assert (project / "results/panels/v/edges.parquet").exists()
    assert project.read("python") == str(project / "an env")
