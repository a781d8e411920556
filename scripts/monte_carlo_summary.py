"""Gather an experiment's chunks."""

import pandas as pd

from netform.base.storage import Files
from netform.jobs.step import Step
from netform.montecarlo.replication import compare_with_published
from netform.montecarlo.summary import summarise_draws, summarise_statistics


def run(step: Step) -> Files:
    draws, statistics = (
        pd.concat([chunk.frame(file) for chunk in step.folders("chunks")], ignore_index=True)
        for file in ("draws.parquet", "statistics.parquet")
    )
    return {
        "summary.parquet": summarise_draws(draws),
        "statistics.parquet": summarise_statistics(statistics),
        "draws.parquet": draws,
        "replication.parquet": compare_with_published(step.arguments["published"], draws, statistics),
    }
