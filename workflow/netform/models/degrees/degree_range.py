"""What a network could look like when a survey gives only its degrees (Graham 2014, section 3, after equation 23).

The survey estimates a parameter's identified set by the convex hull of its values in many graphs drawn with those
degrees. Here the parameter is a statistic f(D), so that hull is its range over the draws. The tests compare with
`graphs_with` in tests/reference/degrees.py.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.base.errors import NetformError
from netform.models.degrees.draws import Draws
from netform.models.degrees.graphical import erdos_gallai, havel_hakimi
from netform.models.degrees.null import SamplerFacts, draw_null
from netform.models.degrees.settings import DegreeFile, DegreeRange
from netform.models.fitting.estimates import set_estimates
from netform.models.fitting.results import Context, Fit
from netform.reading.cells import values
from netform.reading.covariates import read_tables
from netform.reading.intake import Tally

_TOO_LARGE_A_DEGREE = 1e9  # a round number that fits in the samplers' 32 bits
_NOTE = "the range over the graphs drawn; rare graphs with these degrees may lie outside it"


@dataclass(frozen=True)
class Sizes:
    agents: int
    links: int
    draws: int


def estimate(settings: DegreeRange, context: Context) -> Fit:
    tally = Tally()
    if isinstance(settings.degrees, DegreeFile):
        degrees = _read_degrees(settings.degrees, tally)
    else:
        degrees = np.array(settings.degrees, np.int64)
    links = _one_graph_with(degrees)
    null = draw_null(len(degrees), links, settings, context.rng)
    draws = null.draws
    ranges = _range_table(draws, settings.statistics)
    return Fit(
        estimates=set_estimates(settings.statistics, ranges["minimum"].to_numpy(), ranges["maximum"].to_numpy(), _NOTE),
        sample=Sizes(agents=len(degrees), links=len(links), draws=settings.draws),
        facts=SamplerFacts(draws.sampler, draws.effective_size, null.graph_count),
        warnings=tally.warnings + draws.warnings(),
        tables={"ranges": ranges, "draws": draws.frame(settings.statistics)},
    )


def _read_degrees(file: DegreeFile, tally: Tally) -> Array:
    parts = []
    for table, _ in read_tables(file, tally):
        column = table.find(file.column)
        coded = values.texts(table.columns[column])
        numbers, _ = values.numbers(table, coded.dictionary)  # one for each distinct text
        is_degree = (numbers >= 0) & (numbers < _TOO_LARGE_A_DEGREE) & (np.floor(numbers) == numbers)
        values.refuse(table, column, coded, ~is_degree, "is not a degree. Give a whole number.")
        parts.append(values.spread(coded, numbers))
    return np.concatenate(parts).astype(np.int64)


def _one_graph_with(degrees: Array) -> Array:
    if len(degrees) == 0 or not erdos_gallai(degrees):
        if degrees.sum() % 2 == 1:
            cause = "their sum is odd"
        else:
            cause = "the largest need more partners than the rest can supply"
        raise NetformError(
            f"no network has these {len(degrees):,} degrees: {cause}. They must cover a closed population."
        )
    links = havel_hakimi(degrees)
    assert links is not None  # since the degrees are graphical
    return links


def _range_table(draws: Draws, statistics: Sequence[str]) -> pd.DataFrame:
    mean, sd = draws.mean_and_sd()
    # Of NumPy's methods, only this one takes weights.
    low, high = np.quantile(draws.values, [0.05, 0.95], axis=0, weights=draws.weights, method="inverted_cdf")
    return pd.DataFrame(
        {
            "statistic": statistics,
            "minimum": draws.values.min(axis=0),
            "maximum": draws.values.max(axis=0),
            "mean": mean,
            "sd": sd,
            "quantile_05": low,
            "quantile_95": high,
        }
    )
