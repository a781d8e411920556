import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import best_of, report, whole_run
from netform.base.arrays import distinct
from netform.models.dynamic.design import replicate
from netform.models.dynamic.settings import GeometricPanel
from netform.models.dynamic.simulate import near_pairs, simulate_panel
from netform.models.dynamic.stable.stable_dyads import stable_dyads
from netform.models.dynamic.stable.stable_logit import stable_logit
from netform.networks.network import key_pairs, pair_keys

ROOT = Path(__file__).resolve().parents[2]
CONFIG = """\
datasets: {big: {edges: {path: links.parquet, wave: wave}}}
analyses: {fit: {dataset: big, model: stable_neighborhood_logit}}
"""


def waves_of(size, degree=4):
    rng = np.random.default_rng(0)
    return simulate_panel(size, near_pairs(size, degree, rng)[1], 4, (1, 1), rng)


def with_hub(network, degree):
    keys = distinct(np.append(pair_keys(network.links, network.size), np.arange(1, degree + 1)))
    return replace(network, links=key_pairs(keys, network.size))


def count_with_scipy(matrices):
    """The baseline: which dyads are stable, by sparse matrix algebra, without their regressors."""
    _, d1, d2, d3 = matrices
    changed, later = d1 != d2, d2 != d3
    counts, later_counts = changed.sum(axis=1), later.sum(axis=1)
    calm = (counts == 1) & (later_counts == later.multiply(changed).sum(axis=1)) & (d1.multiply(d2) @ counts == 0)
    i, j = changed.nonzero()
    return (calm[i] & calm[j]).sum() // 2


def bench_extraction():
    for size, hub in ((100_000, 0), (1_000_000, 0), (100_000, 5000), (1_000_000, 50_000)):
        window = [with_hub(network, hub) for network in waves_of(size)]
        matrices = [network.adjacency() for network in window]
        assert count_with_scipy(matrices) == len(stable_dyads(window).pairs)
        task = f"Stable dyads, {size:,} agents, {len(window[2].links):,} links, hub of {hub:,}"
        baseline = "scipy.sparse", best_of(lambda: count_with_scipy(matrices), 3)  # noqa: B023
        report(task, best_of(lambda: stable_dyads(window)), against=baseline)  # noqa: B023


def bench_replication():
    def once():
        found = stable_dyads(waves_of(5000, 3))
        stable_logit(found.x, found.outcome)

    report("Simulate, extract and fit, N = 5,000, degree 3", best_of(once, 30))
    design = GeometricPanel(design="geometric_panel", degree=3)
    report(
        "The same with descriptives and the dynamic logit",
        best_of(lambda: replicate(design, np.random.default_rng(0)), 30),
    )


def bench_workflow():
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "--cores", "8", "tables"]
    for size in (2000, 1_000_000):  # the small run compiles the kernels
        with tempfile.TemporaryDirectory() as folder:
            tables = [
                pd.DataFrame(network.links, columns=["source", "target"]).assign(wave=network.wave)
                for network in waves_of(size)
            ]
            pd.concat(tables).to_parquet(f"{folder}/links.parquet", index=False)
            Path(folder, "config.yaml").write_text(CONFIG)
            measured = whole_run(command, folder)
    report("Parquet to tables, 1,000,000 agents in 4 waves", *measured)
