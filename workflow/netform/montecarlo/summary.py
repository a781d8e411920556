"""Bias, spread and coverage over the replications."""

import pandas as pd

from netform.models.fitting.status import OK, SET_IDENTIFIED


def summarise_draws(draws: pd.DataFrame) -> pd.DataFrame:
    """`replications` counts all that were run. The other figures are over those that did not fail."""
    failed = ~draws["status"].isin([OK, SET_IDENTIFIED])
    numbers = draws[["estimate", "std_error", "covered_95", "covered_90"]].astype(float).mask(failed)
    draws = draws.assign(**numbers, failed=failed)
    return (
        draws.groupby(["case", "estimator", "term"], sort=False)
        .agg(
            truth=("truth", "mean"),
            mean=("estimate", "mean"),
            median=("estimate", "median"),
            sd=("estimate", "std"),
            mean_std_error=("std_error", "mean"),
            coverage_95=("covered_95", "mean"),
            coverage_90=("covered_90", "mean"),
            replications=("failed", "size"),
            failures=("failed", "sum"),
        )
        .reset_index()
    )


def summarise_statistics(statistics: pd.DataFrame) -> pd.DataFrame:
    groups = statistics.groupby(["case", "statistic"], sort=False)["value"]
    return groups.agg(mean="mean", sd="std", replications="count").reset_index()
