"""One analysis at several bin widths, since what counts as a wave is the researcher's choice."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from netform.base.errors import NetformError
from netform.base.storage import Files
from netform.models import dispatch
from netform.models.dynamic.settings import TERMS, Binned
from netform.models.fitting.estimates import Estimates, no_estimates
from netform.models.fitting.results import Context
from netform.reading.dataset import read_dataset
from netform.reading.settings import Dataset


def compare_widths(analysis: Binned, dataset: Dataset) -> Files:
    frames = {}
    reports = {}
    for width, rebinned in analysis.rebinned(dataset).items():
        estimates, reports[width] = _fit(analysis, rebinned)
        frames[width] = estimates.frame()
    table = pd.concat(frames, names=["width", None]).reset_index("width")
    return {"bin_widths.parquet": table, "bin_widths.json": {"fits": reports}}


def _fit(analysis: Binned, dataset: Dataset) -> tuple[Estimates, Mapping[str, object]]:
    """The estimates, and what fit.json would say. A width that leaves too few waves is a finding, and stops nothing."""
    try:
        panel, _ = read_dataset(dataset)
        fit = dispatch.estimate(analysis, Context(panel, np.random.default_rng(0)))  # these models draw nothing
    except NetformError as error:
        return no_estimates(TERMS, str(error).rstrip(".")), {"model": analysis.model, "sample": {}, "warnings": []}
    report = fit.report(analysis.model)
    report["sample"] = {"waves": len(panel.waves)} | report["sample"]
    report["warnings"] = []  # they stand once, under the analysis's own table
    return fit.estimates, report
