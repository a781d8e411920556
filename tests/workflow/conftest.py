"""Real Snakemake runs, in folders with a space in their name."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
from filelock import FileLock

ROOT = Path(__file__).resolve().parents[2]


@dataclass
class Project:
    root: Path
    start: tuple = (sys.executable, "-m", "snakemake")

    def command(self, *arguments):
        code = self.root if (self.root / "Snakefile").exists() else ROOT
        return [*self.start, "-s", code / "Snakefile", "--cores", "2", *map(str, arguments)]

    def copy_code(self):
        for name in ("profiles", "scripts", "workflow"):
            shutil.copytree(ROOT / name, self.root / name)
        shutil.copy(ROOT / "Snakefile", self.root)

    def run(self, *arguments, ok=True, **environment):
        environment = os.environ | {"PYTHONPATH": ""} | environment
        done = subprocess.run(
            self.command(*arguments),
            cwd=self.root,
            env=environment,
            text=True,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        assert (done.returncode == 0) == ok, done.stdout
        return done.stdout

    def due(self, *arguments, **environment):
        """The folders and tables under results/ that a run would rebuild."""
        outputs = re.findall(
            r"^\s+output: results/([^,\n]+)", self.run("--dry-run", *arguments, **environment), re.MULTILINE
        )
        return {path if path.startswith("tables") else path.rsplit("/", 1)[0] for path in outputs if "/" in path}

    def write(self, name, text):
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_text(text)

    def read(self, name):
        return (self.root / name).read_text()

    def backdate(self, name):
        os.utime(self.root / name, (1e9, 1e9))

    def edit(self, name, old, new):
        if name.startswith(("workflow", "scripts")) and not (self.root / name).exists():
            self.copy_code()
        text = (self.root / name).read_text()
        assert old in text
        self.write(name, text.replace(old, new))

    def __truediv__(self, name):
        return self.root / name


@pytest.fixture(scope="session")
def copy_project():
    def copy_project(destination, source=None):
        root = destination / "my study"
        if source:
            shutil.copytree(source, root)
        else:
            shutil.copytree(ROOT / "data/configs", root / "data/configs")
            shutil.copy(ROOT / "config.yaml", root)
        return Project(root)

    return copy_project


@pytest.fixture(scope="session")
def build_once(copy_project, tmp_path_factory):
    """The folder of a study that all workers share, for tests to copy."""

    def build_once(name, files):
        base = tmp_path_factory.getbasetemp()
        home = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / name
        with FileLock(f"{home}.lock"):
            if not home.exists():
                project = copy_project(home)
                for file, text in files.items():
                    project.write(file, text)
                project.write("console.txt", project.run())
        return home / "my study"

    return build_once


@pytest.fixture
def project(copy_project, tmp_path):
    return copy_project(tmp_path)
