import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from benchmarks.measure import THREADS, report
from netform.models.fitting.posterior import diagnostics
from netform.models.fitting.prior import prior_of
from netform.models.sequential.calibration import PAPER_SIZE, simulate_school, truth_for
from netform.models.sequential.likelihood import School
from netform.models.sequential.samplers import dispersed_start, maximum_likelihood, sample_as_in_paper, sample_by_times
from netform.models.sequential.settings import NETWORK_EFFECTS, Sequential


def chain(sampler, size, warmup, draws, number):
    settings = Sequential(dataset="d", model="sequential", warmup=warmup, draws=draws)
    sample, rng = simulate_school(size, np.random.default_rng(0))[2], np.random.default_rng([1, number])
    prior = prior_of(settings, list(truth_for(size)))
    start = dispersed_start(maximum_likelihood([sample], False), prior, rng)
    return sampler([School(sample, list(NETWORK_EFFECTS), False)], prior, start, settings, rng)


def run(sampler, chains, warmup, draws):
    chain(sampler, 30, 50, 20, 0)
    start = time.perf_counter()
    with ProcessPoolExecutor(THREADS) as pool:
        found = [pool.submit(chain, sampler, PAPER_SIZE, warmup, draws, number) for number in range(chains)]
        checks = diagnostics(np.array([each.result() for each in found]))
    seconds, worst, fewest = time.perf_counter() - start, checks.r_hat.max(), checks.ess.min()
    report(f"{sampler.__name__}, {chains} chains of {draws:,}: R-hat {worst:.4f}, ESS {fewest:.1f}", seconds)
    return fewest / seconds


def bench_samplers():
    ours, paper = run(sample_by_times, 4, 150, 1500), run(sample_as_in_paper, 2, 1000, 3000)
    print(f"Effective draws a second: {ours:.3g} against {paper:.3g}, {ours / paper:.0f} times as many")
