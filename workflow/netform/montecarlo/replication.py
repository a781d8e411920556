"""Each published figure beside ours, with a computed verdict."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from netform.models.fitting.results import OK

TOLERANCE = 3.0  # standard errors of the difference


def published_figures(design: str) -> pd.DataFrame:
    """Figures stay text, since their last digit tells how they were rounded."""
    table = pd.read_csv(Path(__file__).parent / "data/published.csv", dtype=str, keep_default_na=False)
    return table[table["design"] == design].drop(columns="design")


def _ours(row: Any, draws: pd.DataFrame, statistics: pd.DataFrame) -> tuple[float, float, int]:
    """The figure, the standard deviation of one replication's share in it, and the replications behind it."""
    if not row.estimator:
        values = statistics.loc[(statistics["case"] == row.case) & (statistics["statistic"] == row.figure), "value"]
        return values.mean(), values.std(), len(values)
    runs = draws[(draws["case"] == row.case) & (draws["estimator"] == row.estimator) & (draws["term"] == row.term)]
    fits = runs[runs["status"] == OK]
    estimates = fits["estimate"]
    if row.figure == "median":
        return estimates.median(), estimates.std() * math.sqrt(math.pi / 2), len(fits)
    if row.figure == "sd":
        return estimates.std(), ((estimates - estimates.mean()) ** 2).std() / (2 * estimates.std()), len(fits)
    if row.figure in ("mean", "mean_std_error"):
        values = estimates if row.figure == "mean" else fits["std_error"]
        return values.mean(), values.std(), len(fits)
    hits = runs["status"] == OK if row.figure == "share_converged" else fits[row.figure.replace("coverage", "covered")]
    pooled = (hits.mean() + float(row.published)) / 2
    return hits.mean(), math.sqrt(pooled * (1 - pooled)), len(hits)


def compare_with_published(design: str | None, draws: pd.DataFrame, statistics: pd.DataFrame) -> pd.DataFrame:
    """Two figures agree if they are within three simulation standard errors of their difference, plus rounding."""
    table = published_figures(design or "")
    ours, spread, count = (
        np.array([_ours(row, draws, statistics) for row in table.itertuples()], float).reshape(-1, 3).T
    )
    run = count > 1
    table, ours, spread, count = table[run], ours[run], spread[run], count[run]
    error = spread * np.sqrt(1 / count + 1 / table["replications"].to_numpy(float))
    rounding = np.array([0.5 * 10.0 ** -len(text.partition(".")[2]) for text in table["published"]])
    agrees = np.abs(ours - table["published"].to_numpy(float)) <= TOLERANCE * error + rounding
    columns = {"ours": ours, "simulation_error": spread / np.sqrt(count), "our_replications": count.astype(int)}
    return table.astype({"replications": int}).assign(**columns, verdict=np.where(agrees, "agrees", "differs"))
