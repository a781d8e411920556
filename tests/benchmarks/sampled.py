"""The tetrad logit with `partners`, and on two modes. The networks are simulated."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.heterogeneity import TERMS, fit_jointly, fit_tetrads, sparse_sample
from benchmarks.measure import THREADS, alone, best_of, report, whole_run
from netform.base.arrays import distinct
from netform.models.heterogeneity.tetrads.sampled.auto import fit_until_precise
from netform.models.heterogeneity.tetrads.sampled.logit import Sampler
from netform.models.terms.dyads import ABSDIFF, SAME, SQDIFF
from netform.models.terms.samples import Column, sample_of
from netform.networks.network import Network, key_pairs, pair_keys

ROOT = Path(__file__).resolve().parents[2]
TRUTH = np.array([-0.5, 0.5, -0.1])
CONFIG = """\
datasets: {big: {edges: links.csv, nodes: nodes.csv}}
analyses:
  fit: {dataset: big, model: tetrad_logit, terms: [absdiff(age), same(kind), sqdiff(income)], partners: auto}
"""


def large_network(size, sources=None):
    """About five links for each agent. Pairs are proposed by the agents' effects, and accepted by their covariates."""
    rng = np.random.default_rng(0)
    x = rng.normal(size=(3, size))
    x[1] = rng.integers(5, size=size)
    activity = np.exp(rng.normal(0, 0.5, size))
    kinds = [np.arange(size)] * 2 if sources is None else np.split(np.arange(size), [sources])
    i, j = (rng.choice(own, round(14.1 * size), p=activity[own] / activity[own].sum()) for own in kinds)
    index = TRUTH @ [abs(x[0, i] - x[0, j]), (x[1, i] == x[1, j]) - 1, (x[2, i] - x[2, j]) ** 2]
    pairs = np.sort(np.c_[i, j][(i != j) & (rng.random(len(i)) < np.exp(index))], axis=1)
    return Network(size, key_pairs(distinct(pair_keys(pairs, size)), size), sources is not None, sources=sources), x


def sample_with(network, x):
    return sample_of(network, [Column(kind, own) for kind, own in zip((ABSDIFF, SAME, SQDIFF), x, strict=True)])


def fit_sampled(network, x):
    """From the links and the attributes, with standard errors."""
    estimates = Sampler([sample_with(network, x)], np.random.default_rng(0)).fit(10, TERMS, THREADS).estimates
    assert (abs(estimates.estimate - TRUTH) < 4 * estimates.std_error).all()


def bench_growth():
    fit_sampled(*large_network(2000))  # compiles
    for size in (100_000, 300_000, 1_000_000):
        network, x = large_network(size)
        seconds, gigabytes = alone(fit_sampled, network, x)
        links = len(network.links)
        report(
            f"10 partners, {size:,} agents, {links:,} links, {1e6 * seconds / links:.1f} µs each", seconds, gigabytes
        )


def bench_auto():
    def fit_auto(sample):
        return fit_until_precise(Sampler([sample], np.random.default_rng(0)), TERMS, THREADS, None)

    fit_tetrads(sparse_sample(300))
    sample = sparse_sample(10_000)
    task = f"`partners: auto`, N = 10,000, which takes {fit_auto(sample).reach}"
    report(task, best_of(lambda: fit_auto(sample)), against=("exact", best_of(lambda: fit_tetrads(sample), 1)))


def bench_workflow():
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "--cores", "2", "tables"]
    for size in (3000, 1_000_000):  # the small run compiles the kernels
        network, x = large_network(size)
        with tempfile.TemporaryDirectory() as folder:
            pd.DataFrame(network.links, columns=["source", "target"]).to_csv(f"{folder}/links.csv", index=False)
            nodes = pd.DataFrame(x.T.round(4), columns=["age", "kind", "income"])
            nodes.to_csv(f"{folder}/nodes.csv", index_label="id")
            Path(folder, "config.yaml").write_text(CONFIG)
            measured = whole_run(command, folder)
    report(f"CSV to tables with descriptives, `partners: auto`, {len(network.links):,} links", *measured)


def bench_two_modes():
    fit_jointly(sample_with(*large_network(300, sources=250)))
    network, x = large_network(100_500, sources=100_000)
    report(f"100,000 sources, 500 targets, {len(network.links):,} links: 10 partners", *alone(fit_sampled, network, x))
    report("  the joint MLE with its correction", *alone(fit_jointly, sample_with(network, x)))
