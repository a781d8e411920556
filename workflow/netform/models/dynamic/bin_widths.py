"""One analysis at several bin widths, since what counts as a wave is the researcher's choice."""

import pandas as pd

from netform.base.errors import NetformError
from netform.base.storage import Files
from netform.models.dynamic.settings import TERMS, Binned
from netform.models.fitting.results import Context, Fit, no_estimates
from netform.reading.dataset import read_dataset
from netform.reading.settings import Dataset


def _fit(analysis: Binned, dataset: Dataset) -> Fit:
    try:
        panel, _ = read_dataset(dataset)
        context = Context(lambda: panel)
        context.extract = analysis.code().extract(analysis, context) if analysis.extract_file else {}
        fit = analysis.code().estimate(analysis, context)
    except NetformError as error:
        return Fit(no_estimates(TERMS, str(error).rstrip(".")), {})
    return Fit(fit.estimates, {"waves": len(panel.waves)} | fit.sample, fit.facts)


def compare_widths(analysis: Binned, dataset: Dataset) -> Files:
    fits = {width: _fit(analysis, rebinned) for width, rebinned in analysis.rebinned(dataset).items()}
    frames = pd.concat({width: fit.estimates.frame() for width, fit in fits.items()}, names=["width", None])
    reports = {width: fit.files(analysis.model)["fit.json"] for width, fit in fits.items()}
    return {"bin_widths.parquet": frames.reset_index("width"), "bin_widths.json": {"fits": reports}}
