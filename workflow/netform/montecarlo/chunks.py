"""Run a range of replications of one case."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from netform.base.streams import stream
from netform.models.fitting.results import Replication


def run_chunk(
    replicate: Callable[[np.random.Generator], Replication], seed: int, name: str, case: str, start: int, stop: int
) -> dict[str, pd.DataFrame]:
    draws: dict[str, list[Any]] = defaultdict(list)
    statistics = []
    for replication in range(start, stop):
        result = replicate(stream(seed, "monte_carlo", name, case, replication))
        statistics += [(case, replication, *item) for item in result.statistics.items()]
        for estimator, estimates in result.estimates.items():
            truth = np.array([result.truth.get(term, np.nan) for term in estimates.terms])
            columns: dict[str, Any] = {"case": case, "replication": replication, "estimator": estimator}
            columns = {key: [value] * len(truth) for key, value in columns.items()}
            columns |= {"term": estimates.terms, "truth": truth, "estimate": estimates.estimate}
            columns |= {"std_error": estimates.std_error, "status": estimates.status}
            for level in (95, 90):
                low, high = estimates.interval(level / 100)
                columns[f"covered_{level}"] = (low <= truth) & (truth <= high)
            for key, values in columns.items():
                draws[key].extend(values)
    return {
        "draws.parquet": pd.DataFrame(draws).dropna(subset="truth", ignore_index=True),
        "statistics.parquet": pd.DataFrame(statistics, columns=["case", "replication", "statistic", "value"]),
    }
