"""A dataset's numbers for the text."""

from collections.abc import Iterator

import pandas as pd

from netform.content.exhibit import Quoted, quoted

_MOST_NETWORKS = 200  # TeX reads every macro on each run


def dataset_numbers(name: str, summary: pd.DataFrame) -> Iterator[Quoted]:
    varying = [column for column in ("group", "wave") if summary[column].nunique() > 1]
    yield quoted(["dataset", name, "networks"], len(summary))
    for row in summary[:_MOST_NETWORKS].to_dict("records"):
        network = [str(row[column]) for column in varying]
        for statistic in summary.columns.drop(["group", "wave"]):
            yield quoted(["dataset", name, *network, statistic], row[statistic])
