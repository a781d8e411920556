from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import expit

import netform
from benchmarks.measure import SHARED, THREADS, alone, best_of, report
from netform.api import data
from netform.models.heterogeneity.design import draw_network, link_indices
from netform.models.heterogeneity.joint.mle import joint_mle
from netform.models.heterogeneity.tetrads.logit import tetrad_logit
from netform.models.terms.dyads import ABSDIFF, DISTANCE, PRODUCT, SAME, SQDIFF, UNOBSERVED, dense
from netform.models.terms.regressors import Regressors
from netform.models.terms.samples import Column, product_of, sample_of
from netform.networks.network import Network
from netform.reading.dataset import read_dataset
from netform.reading.settings import Dataset
from netform.reading.stored_panel import panel_files
from netform.study.config import load_study

CONFIGS = Path(__file__).resolve().parents[2] / "data/configs"
TERMS = list("abc")


def real_problem(name):
    study = load_study([CONFIGS / f"{name}.yaml"])
    dataset = Dataset.model_validate_json(
        study.datasets[name].model_dump_json(exclude={"describe"}).replace("data/raw", str(SHARED))
    )
    regressors = Regressors(read_dataset(dataset)[0], study.analyses[f"{name}_tetrad"].terms, [0])
    return regressors


def all_tetrads_in_numpy(d, w):
    """The baseline: test the three rewirings of every tetrad, fit the logit, and sum the scores by dyad."""
    size, agents, rows = len(d), [], []
    triples = np.array(list(combinations(range(size), 3))).T
    for first in range(size - 3):
        b, c, e = triples[:, np.searchsorted(triples[0], first + 1) :]
        for j, k, l in ((b, c, e), (b, e, c), (c, e, b)):
            sign = d[first, j] * d[l, k] * (1 - d[first, k]) * (1 - d[l, j])
            sign -= (1 - d[first, j]) * (1 - d[l, k]) * d[first, k] * d[l, j]
            j, k, l, sign = (each[sign != 0] for each in (j, k, l, sign))
            rows.append(sign[:, None] * (w[first, j] + w[l, k] - w[first, k] - w[l, j]))
            agents.append(np.sort(np.c_[0 * j + first, j, k, l]))
    x, agents, beta, step = np.concatenate(rows), np.concatenate(agents), np.zeros(w.shape[2]), 1.0
    while np.abs(step).max() > 1e-8:
        miss = expit(-x @ beta)
        inverse = np.linalg.inv((x.T * miss * (1 - miss)) @ x)
        beta += (step := inverse @ (miss @ x))
    dyads = [agents[:, one] * size + agents[:, other] for one, other in combinations(range(4), 2)]
    sums = np.array([sum(np.bincount(dyad, score, size**2) for dyad in dyads) for score in x.T * miss])
    return beta, np.sqrt(np.diag(inverse @ sums @ sums.T @ inverse))


def against_numpy(task, make_samples, terms, repeats=1):
    ours = best_of(lambda: tetrad_logit(make_samples(), terms, THREADS), 10)
    w, states = dense(make_samples()[0].dyads)
    d, w, found = np.where(states == UNOBSERVED, 0, states).astype(float), w.transpose(0, 2, 1).copy(), []
    baseline = best_of(lambda: found.append(all_tetrads_in_numpy(d, w)), repeats)
    result = tetrad_logit(make_samples(), terms)
    np.testing.assert_allclose([result.estimate, result.std_error], found[0], rtol=1e-6)
    report(task, ours, against=("all tetrads in NumPy", baseline))


def bench_notebook():
    """`netform.fit` on Nyakatoke's data frames, beside the estimator alone."""
    if not SHARED.is_dir():
        return print("Nyakatoke is skipped: ../shared/data is absent")
    village = real_problem("nyakatoke")
    files = panel_files(village.panel)
    edges, dyads = (files[f"{name}.parquet"].to_pandas() for name in ("edges", "dyads"))
    frames = {
        "edges": edges[["source", "target"]],
        "nodes": files["nodes.parquet"].drop(columns="group"),
        "dyads": dyads.drop(columns="group"),
    }
    kernels = {
        "tetrad_logit": lambda: tetrad_logit(village.select().samples, village.names, THREADS),
        "joint_mle": lambda: joint_mle(village.select().samples, village.names, THREADS).estimates(corrected=True),
    }
    for model, kernel in kernels.items():
        again = partial(netform.fit, model=model, terms=village.names, threads=THREADS, **frames)

        def on_new_data(again=again):
            data._LATEST.clear()
            again()

        times = np.min([[best_of(work, 3) for work in (kernel, again, on_new_data)] for _ in range(10)], axis=0)
        report(f"netform.fit, {model}, Nyakatoke", times[1], against=("its kernel", times[0]))
        report("  the same, on data that it has not just read", times[2], against=("its kernel", times[0]))


def fit_with_a_third_term(kind, size):
    rng = np.random.default_rng(0)
    x = rng.normal(size=(3, size))
    links = np.unique(np.sort(rng.integers(size, size=(5 * size, 2)), axis=1), axis=0)
    network = Network(size, links[links[:, 0] < links[:, 1]].astype(np.int32))
    first = [Column(ABSDIFF, x[0]), Column(SAME, np.sign(x[1]))]
    third = {
        "a plain term": Column(SQDIFF, x[2]),
        "an interaction": product_of(first),
        "a great circle": Column(DISTANCE, x / np.linalg.norm(x, axis=0)),
    }
    assert tetrad_logit([sample_of(network, [*first, third[kind]])], TERMS, THREADS).ok.all()


def bench_interactions():
    fit_with_a_third_term("an interaction", 500)  # compiles
    plain, gigabytes = alone(fit_with_a_third_term, "a plain term", 10_000)
    report("Tetrad logit, N = 10,000: two terms and a plain term", plain, gigabytes)
    for kind in ("an interaction", "a great circle"):
        report(f"  with {kind}", *alone(fit_with_a_third_term, kind, 10_000), against=("a plain term", plain))


def bench_real_networks():
    if not SHARED.is_dir():
        return print("Nyakatoke and Karnataka are skipped: ../shared/data is absent")
    village = real_problem("nyakatoke")
    against_numpy("Tetrad logit, Nyakatoke, 5 terms", lambda: village.select().samples, village.names, 3)
    villages = real_problem("karnataka")
    report(
        "Tetrad logit, Karnataka, 75 villages",
        best_of(lambda: tetrad_logit(villages.select().samples, villages.names, THREADS), 3),
    )


def continuous(x):
    return [Column(kind, values) for kind, values in zip((ABSDIFF, SQDIFF, PRODUCT), x, strict=True)]


def bench_dense():
    rng = np.random.default_rng(0)
    x, index = link_indices(200, "B.1", rng)
    network, smooth = draw_network(index, rng), continuous(x * [[0], [0], [1]] + rng.normal(size=(3, 200)) / 2)
    against_numpy(
        "Tetrad logit, N = 200, design B.1, binary", lambda: [sample_of(network, [Column(PRODUCT, x)])], ["x"]
    )
    against_numpy("Tetrad logit, N = 200, design B.1, 3 continuous", lambda: [sample_of(network, smooth)], TERMS)


def sparse_sample(size, degree=10, directed=False):
    rng = np.random.default_rng(0)
    x, effect = rng.normal(size=(3, size)), rng.normal(0, 0.4, size) + np.log(degree / size) / 2 + 0.27
    links = []
    for i in range(size):
        index = -0.5 * abs(x[0, i] - x[0]) - 0.2 * (x[1, i] - x[1]) ** 2 + 0.3 * x[2, i] * x[2] + effect[i] + effect
        links += [(i, j) for j in np.flatnonzero(rng.random(size) < expit(index)) if (j != i if directed else j > i)]
    return sample_of(Network(size, np.array(links, np.int32), directed), continuous(x))


def fit_tetrads(sample, threads=THREADS):
    assert set(tetrad_logit([sample], TERMS, threads).status) == {"ok"}


def fit_jointly(sample, threads=THREADS):
    assert set(joint_mle([sample], TERMS, threads).estimates(corrected=True).status) == {"ok"}


def bench_threads():
    sample = sparse_sample(2500)
    for name, fit in (("Tetrad logit", fit_tetrads), ("Joint MLE", fit_jointly)):
        one, two = (best_of(lambda: fit(sample, threads), 3) for threads in (1, 2))  # noqa: B023
        report(f"{name}, N = 2,500, two threads", two, against=("one thread", one))


def bench_large():
    fit_tetrads(sparse_sample(300))
    for size in (5000, 10_000):
        sample = sparse_sample(size)
        report(f"Tetrad logit, N = {size:,}, {sample.total(1):,} links, 3 continuous", *alone(fit_tetrads, sample))
    report("Joint MLE with correction, the same network", *alone(fit_jointly, sample))


def long_table(sample):
    w, states = dense(sample.dyads)
    i, j = np.nonzero((states != UNOBSERVED) & (sample.directed | ~np.tri(sample.size, dtype=bool)))
    return pd.DataFrame(w[i, :, j], columns=TERMS).assign(y=states[i, j] * 1.0, i=i, j=j)


def bench_joint_mle_peers():
    import pyfixest
    import statsmodels.api as sm

    def compare(task, sample, name, peer):
        found = []
        theirs = best_of(lambda: found.append(peer()), 2)
        np.testing.assert_allclose(joint_mle([sample], TERMS).estimates(False).estimate, found[0], rtol=1e-4)
        report(task, best_of(lambda: fit_jointly(sample)), against=(name, theirs))

    table = long_table(sample := sparse_sample(300, 30))
    design = np.c_[table[TERMS], np.eye(300)[table["i"]] + np.eye(300)[table["j"]]]
    compare(
        "Joint MLE with correction, N = 300",
        sample,
        "statsmodels",
        lambda: sm.Logit(table["y"].to_numpy(), design).fit(disp=0).params[:3],
    )
    table = long_table(sample := sparse_sample(1000, 30, directed=True))
    compare(
        "Joint MLE with correction, directed, N = 1,000",
        sample,
        "pyfixest",
        lambda: pyfixest.feglm("y ~ a + b + c | i + j", table, family="logit").coef(),
    )
