"""The wait after an edit, against the time that Python takes to import the main libraries once."""

import itertools
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.measure import THREADS

ROOT = Path(__file__).resolve().parents[2]
IMPORTS = [sys.executable, "-c", "import pandas, pyarrow.parquet, numba, scipy.stats, matplotlib.pyplot"]
RUN = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "--cores", str(THREADS)]
DATASET = """\
datasets:
  v:
    edges: {path: results/examples/simulated_village/links.csv, source: ego, target: alter, group: village}
    nodes: {path: results/examples/simulated_village/households.csv, id: household, group: village}
    dyads: {path: results/examples/simulated_village/pairs.csv, source: a, target: b, group: village}
analyses:
"""
TERMS = ["log(distance)", "distance", "kin", "same(religion)", "absdiff(land)", "sqdiff(land)", "product(land)"]
SPECIFICATIONS = [terms for size in (2, 3) for terms in itertools.combinations(TERMS, size)]
ROUNDS = 7


def seconds_of(command, folder=None):
    start = time.perf_counter()
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - start


def run_with(folder, specifications):
    lines = [
        f"  a{number}: {{dataset: v, model: tetrad_logit, terms: [{', '.join(terms)}]}}\n"
        for number, terms in enumerate(specifications)
    ]
    Path(folder, "config.yaml").write_text(DATASET + "".join(lines))
    return seconds_of(RUN, folder)


def show(task, seconds, imports):
    print(f"{task:<72}{seconds:>10.3g} s  {seconds / imports:.3g} times the imports ({imports:.3g} s)", flush=True)


def bench_edits():
    """Medians of alternating runs, so that a busy moment on the machine weighs on both sides."""
    first, second = ["kin", "absdiff(land)"], ["kin", "sqdiff(land)"]
    with tempfile.TemporaryDirectory() as folder:
        run_with(folder, [first, ["kin", "same(religion)"]])  # compiles the kernels
        imports, edits, rests = [], [], []
        for terms in itertools.islice(itertools.cycle([second, first]), ROUNDS):
            imports.append(seconds_of(IMPORTS))
            edits.append(run_with(folder, [terms]))
            rests.append(run_with(folder, [terms]))
        show("Nothing to do", statistics.median(rests), statistics.median(imports))
        show("One changed term", statistics.median(edits), statistics.median(imports))
        fifty = run_with(folder, [terms, *SPECIFICATIONS[:50]])
        imports += [seconds_of(IMPORTS) for _ in range(ROUNDS)]
        show("50 more analyses", fifty, statistics.median(imports))
