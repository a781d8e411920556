"""A dataset's numbers for the text."""

from collections.abc import Iterator

import pandas as pd

from netform.content.exhibit import Quoted, quoted
from netform.descriptives.exhibits.summary import varying_keys

_MOST_NETWORKS = 200  # a rule of thumb, since TeX reads every macro on each run


def dataset_numbers(name: str, summary: pd.DataFrame) -> Iterator[Quoted]:
    yield quoted(["dataset", name, "networks"], len(summary))
    varying = varying_keys(summary)
    statistics = summary.columns.drop(["group", "wave"])
    for row in summary.head(_MOST_NETWORKS).to_dict("records"):
        network = [str(row[column]) for column in varying]
        for statistic in statistics:
            yield quoted(["dataset", name, *network, statistic], row[statistic])
