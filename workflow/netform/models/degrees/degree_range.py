"""What a network could look like when a survey gives only its degrees."""

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.base.errors import NetformError
from netform.models.degrees.graphical import erdos_gallai, havel_hakimi
from netform.models.degrees.null import draw_null, sampler_warnings
from netform.models.degrees.settings import DegreeFile, DegreeRange
from netform.models.fitting.estimates import set_estimates
from netform.models.fitting.results import Context, Fit
from netform.reading.cells import values
from netform.reading.covariates import read_tables
from netform.reading.intake import Tally


def _read_degrees(file: DegreeFile, tally: Tally) -> Array:
    parts = []
    for table, _ in read_tables(file, tally):
        coded = values.texts(table.columns[index := table.find(file.column)])
        numbers = values.numbers(table, coded.dictionary)[0]
        values.refuse(
            table,
            index,
            coded,
            ~((numbers >= 0) & (numbers < 1e9) & (np.floor(numbers) == numbers)),
            "is not a degree. Give a whole number.",
        )
        parts.append(values.spread(coded, numbers))
    return np.concatenate(parts).astype(np.int64)


def estimate(settings: DegreeRange, context: Context) -> Fit:
    tally = Tally()
    degrees = (
        _read_degrees(settings.degrees, tally)
        if isinstance(settings.degrees, DegreeFile)
        else np.array(settings.degrees, np.int64)
    )
    if len(degrees) == 0 or not erdos_gallai(degrees):
        cause = "their sum is odd" if degrees.sum() % 2 else "the largest need more partners than the rest can supply"
        raise NetformError(
            f"no network has these {len(degrees):,} degrees: {cause}. They must cover a closed population."
        )
    start = havel_hakimi(degrees)
    assert start is not None
    draws, facts = draw_null(len(degrees), start, settings, settings.sampler, context.rng, None)
    low, high = (extreme(draws.values, axis=0) for extreme in (np.min, np.max))
    quantiles = [
        np.quantile(column, [0.05, 0.95], weights=draws.weights, method="inverted_cdf") for column in draws.values.T
    ]
    ranges = pd.DataFrame({"statistic": settings.statistics, "minimum": low, "maximum": high})
    ranges[["mean", "sd"]], ranges[["quantile_05", "quantile_95"]] = np.transpose(draws.moments()), quantiles
    note = "the range over the graphs drawn; rare graphs with these degrees may lie outside it"
    estimates = set_estimates(settings.statistics, low, high, note)
    sample = {"agents": len(degrees), "links": len(start), "draws": settings.draws}
    facts |= {"sampler": draws.sampler, "effective_draws": draws.effective_size}
    tables = {"ranges": ranges, "draws": draws.frame(settings.statistics)}
    return Fit(estimates, sample, facts, tally.warnings + sampler_warnings(draws), tables)
