import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from benchmarks.measure import THREADS, best_of, report
from netform.models.fitting.posterior import diagnostics
from netform.models.fitting.prior import prior_of
from netform.models.meetings.abc import approximate_posterior
from netform.models.meetings.calibration import PAPER_CLASSES, PAPER_ROUNDS, paper_specification, simulate_classrooms
from netform.models.meetings.estimate import chain_of
from netform.models.meetings.settings import Abc


def study(classes=PAPER_CLASSES):
    settings, truth = paper_specification()
    return settings, simulate_classrooms(settings, truth, classes, PAPER_ROUNDS, np.random.default_rng(0))[1]


def chain(number, classes=PAPER_CLASSES, draws=4000):
    settings, game = study(classes)
    return chain_of(
        settings.model_copy(update={"warmup": 150, "draws": draws}), game, np.random.default_rng([1, number])
    )[game.terms]


def bench_exact():
    chain(0, 3, 20)
    start = time.perf_counter()
    with ProcessPoolExecutor(THREADS) as pool:
        checks = diagnostics(np.array(list(pool.map(chain, range(4)))))
    task = f"Exact posterior, 4 chains of 4,000: R-hat {checks.r_hat.max():.4f}, ESS {checks.ess.min():.0f}"
    report(task, time.perf_counter() - start)


def bench_abc():
    def run(classes, simulations):
        settings, game = study(classes)
        rounds, rng = range(PAPER_ROUNDS, PAPER_ROUNDS + 1), np.random.default_rng(1)
        found.append(
            approximate_posterior(
                game, prior_of(settings, game.terms), rounds, Abc(simulations=simulations), rng, THREADS
            )
        )

    found = []
    run(3, 1000)
    seconds = best_of(lambda: run(PAPER_CLASSES, 100_000), 1)
    report(f"ABC on summaries, 100,000 simulations: ESS {found[-1].effective_size:.0f}", seconds)
