"""Gather an experiment's chunks."""

import pandas as pd

from netform.montecarlo.replication import compare_with_published
from netform.montecarlo.summary import summarise_draws, summarise_statistics
from netform.pipeline.step import Step

with Step(snakemake.params.recipe) as step:
    chunks = [step.input(name) for name in step.arguments["chunks"]]
    draws, statistics = (
        pd.concat([chunk[file] for chunk in chunks], ignore_index=True)
        for file in ("draws.parquet", "statistics.parquet")
    )
    step.save(
        {
            "summary.parquet": summarise_draws(draws),
            "statistics.parquet": summarise_statistics(statistics),
            "draws.parquet": draws,
            "replication.parquet": compare_with_published(step.arguments["published"], draws, statistics),
        }
    )
