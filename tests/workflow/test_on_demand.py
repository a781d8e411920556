"""Installing, the tutorial, and a real one-node Slurm."""

import contextlib
import getpass
import os
import re
import shutil
import socket
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import pytest

from netform.project.verify import verify

pytestmark = pytest.mark.on_demand
ROOT = Path(__file__).resolve().parents[2]
SLURM_CONF = Path("/etc/slurm/slurm.conf")
SLURM = """\
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=1,batch_sched_delay=0
NodeName={host} NodeAddr=127.0.0.1 CPUs=8 RealMemory=16000
PartitionName=all Nodes=ALL Default=YES State=UP
"""
STUDY = """\
datasets:
  karate: {edges: results/examples/karate/links.csv, nodes: results/examples/karate/members.csv}
analyses:
  fit: {dataset: karate, model: sequential, terms: same(club), chains: 2, warmup: 50, draws: 200, simulations: 10}
monte_carlo:
  mc: {design: geometric_panel, nodes: 500, degree: 2, replications: 6, chunk_size: 3}
"""


def shell(*command, **options):
    done = subprocess.run(
        command, capture_output=True, text=True, env=os.environ | {"PYTHONPATH": ""} | options.pop("env", {}), **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_netform_starts_a_study_that_runs(tmp_path, source):
    """Dependencies come from this environment, so nothing is downloaded."""
    pip, site = (sys.executable, "-m", "pip"), tmp_path / "site"
    if source == "wheel":
        shell(*pip, "wheel", "--no-deps", "--no-build-isolation", "-w", tmp_path, ROOT)
    wanted = next(tmp_path.glob("*.whl")) if source == "wheel" else f"git+{ROOT.as_uri()}"
    shell(*pip, "install", "--no-deps", "--no-build-isolation", "--target", site, wanted)
    (tmp_path / "links.csv").write_text("year,ego,alter\n1,a,b\n2,b,c\n")
    for arguments in (["default"], ["mine", "--edges", "links.csv"]):
        shell(site / "bin/netform", "init", *arguments, cwd=tmp_path, env={"PYTHONPATH": str(site)})
    assert "monte_carlo_chunk" in shell(sys.executable, "-m", "snakemake", "--dry-run", cwd=tmp_path / "default")
    shell(sys.executable, "-m", "snakemake", "--cores", "8", cwd=tmp_path / "mine")
    assert "Turnover of links" in (tmp_path / "mine/results/report.html").read_text()


def test_the_tutorial_word_for_word(project):
    project.run("results/examples/simulated_village/links.csv")
    (project / "run").write_text(
        f'#!/bin/sh\nexport PYTHONPATH="{ROOT}/workflow"\n'
        f'exec "{sys.executable}" -m netform.pipeline.launch -s "{ROOT}/Snakefile" --cores 8 "$@"\n'
    )
    (project / "run").chmod(0o755)
    for language, text in re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL):
        if language == "yaml":
            with (project / "mine.yaml").open("w" if "datasets:" in text else "a") as config:
                config.write(text)
        elif language in ("python", "snakemake"):
            project.write("clean.py" if language == "python" else "mine.smk", text)
        elif language == "sh":
            shell("sh", "-e", "-c", text, cwd=project.root)
        else:
            project.write("paper.tex", "\\documentclass{article}\n" + text)
            assert "Overfull" not in shell("pdflatex", "-halt-on-error", "paper.tex", cwd=project.root)
    with zipfile.ZipFile(project / "results/replication.zip") as packed:
        packed.extractall(project / "unpacked")
    assert not (project / "unpacked/replication/data/clean").exists()
    verify(project / "unpacked/replication", "2")


@pytest.fixture
def slurm(tmp_path):
    if (
        getpass.getuser() != "root"
        or not all(map(shutil.which, ["munged", "slurmctld", "slurmd", "sbatch"]))
        or SLURM_CONF.exists()
    ):
        pytest.skip("needs root, Slurm and munge installed, and no Slurm config of the machine's own")
    (tmp_path / "munge.key").write_bytes(os.urandom(128))
    # Jobs do not inherit SLURM_CONF, so the config must be in its standard place.
    SLURM_CONF.write_text(SLURM.format(host=socket.gethostname().split(".")[0], folder=tmp_path))
    files = [
        f"--{kind}={tmp_path}/munge.{end}"
        for kind, end in [("socket", "socket"), ("key-file", "key"), ("pid-file", "pid"), ("seed-file", "seed")]
    ]
    with contextlib.ExitStack() as stack:
        stack.callback(SLURM_CONF.unlink)
        for command in (["munged", "--foreground", "--force", *files], ["slurmctld", "-D"], ["slurmd", "-D"]):
            stack.callback(stack.enter_context(subprocess.Popen(command)).terminate)
            time.sleep(2)
        yield


def test_slurm_gives_the_results_of_a_local_run(slurm, copy_project, tmp_path):
    local, cluster = (copy_project(tmp_path / name) for name in ("local", "cluster"))
    for project in (local, cluster):
        project.write("config.yaml", STUDY)
    targets = ["results/tables/estimates_fit.tex", "results/tables/monte_carlo_mc.tex"]
    local.run(*targets)
    options = "--slurm-status-command squeue --slurm-no-account --slurm-init-seconds-before-status-checks 2"
    log = cluster.run(*targets, "--printshellcmds", "--profile", ROOT / "workflow/profiles/slurm", *options.split())
    assert log.count("has been submitted with SLURM jobid") == 10
    files = [
        path.relative_to(local.root)
        for pattern in ("**/*.parquet", "tables/*.tex")
        for path in (local / "results").glob(pattern)
    ]
    assert len(files) > 20
    assert [file for file in files if (local / file).read_bytes() != (cluster / file).read_bytes()] == []
