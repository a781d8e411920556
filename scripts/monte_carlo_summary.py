"""Gather an experiment's chunks."""

import pandas as pd

from netform.base.storage import Files
from netform.jobs.step import Step
from netform.montecarlo.replication import compare_with_published
from netform.montecarlo.summary import summarise_draws, summarise_statistics
from netform.study.arguments.monte_carlo import SummaryArguments


def run(step: Step) -> Files:
    arguments = step.arguments(SummaryArguments)
    chunks = step.folders("chunks")
    draws = pd.concat([chunk.frame("draws.parquet") for chunk in chunks], ignore_index=True)
    statistics = pd.concat([chunk.frame("statistics.parquet") for chunk in chunks], ignore_index=True)
    return {
        "summary.parquet": summarise_draws(draws),
        "statistics.parquet": summarise_statistics(statistics),
        "draws.parquet": draws,
        "replication.parquet": compare_with_published(arguments.published, draws, statistics),
    }
