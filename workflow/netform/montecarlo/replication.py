"""Each published figure beside ours, with a computed verdict."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from netform.models.fitting.status import OK

TOLERANCE = 3.0  # standard errors of the difference; by chance, about 1 figure in 370 would be further off


@dataclass(frozen=True)
class _Simulated:
    """A figure over our replications. Its simulation standard error is `spread / √replications`."""

    value: float
    spread: float
    replications: int


def published_figures(design: str) -> pd.DataFrame:
    """Figures stay text, since their last digit tells how they were rounded."""
    table = pd.read_csv(Path(__file__).parent / "data/published.csv", dtype=str, keep_default_na=False)
    return table[table["design"] == design].drop(columns="design")


def compare_with_published(design: str | None, draws: pd.DataFrame, statistics: pd.DataFrame) -> pd.DataFrame:
    """Two figures agree if they are within three simulation standard errors of their difference, plus rounding."""
    table = published_figures(design or "").astype({"replications": int})
    simulated = [_our_figure(row, draws, statistics) for _, row in table.iterrows()]
    table = table[np.array([each.replications > 1 for each in simulated], bool)]  # the cases and estimators that ran
    simulated = [each for each in simulated if each.replications > 1]
    ours = np.array([each.value for each in simulated], float)
    spread = np.array([each.spread for each in simulated], float)
    replications = np.array([each.replications for each in simulated], int)

    error_of_difference = spread * np.sqrt(1 / replications + 1 / table["replications"].to_numpy())
    decimals = np.array([len(text.partition(".")[2]) for text in table["published"]])
    rounding = 0.5 * 10.0**-decimals
    agrees = np.abs(ours - table["published"].to_numpy(float)) <= TOLERANCE * error_of_difference + rounding
    return table.assign(
        ours=ours,
        simulation_error=spread / np.sqrt(replications),
        our_replications=replications,
        verdict=np.where(agrees, "agrees", "differs"),
    )


def _our_figure(published: pd.Series, draws: pd.DataFrame, statistics: pd.DataFrame) -> _Simulated:
    figure = published["figure"]
    if not published["estimator"]:  # a figure of the simulated networks themselves
        of_case = statistics[statistics["case"] == published["case"]]
        return _mean(of_case.loc[of_case["statistic"] == figure, "value"])
    keys = ["case", "estimator", "term"]
    runs = draws[(draws[keys] == published[keys]).all(axis=1)]
    fits = runs[runs["status"] == OK]
    estimates = fits["estimate"]
    if figure == "mean":
        return _mean(estimates)
    if figure == "mean_std_error":
        return _mean(fits["std_error"])
    if figure == "median":  # of normal draws, it has π/2 times the mean's variance
        return _Simulated(estimates.median(), estimates.std() * math.sqrt(math.pi / 2), len(fits))
    if figure == "sd":  # by the delta method, from the variance
        squares = (estimates - estimates.mean()) ** 2
        return _Simulated(estimates.std(), squares.std() / (2 * estimates.std()), len(fits))
    if figure == "share_converged":
        return _share(runs["status"] == OK, float(published["published"]))
    return _share(fits[figure.replace("coverage", "covered")], float(published["published"]))


def _mean(values: pd.Series) -> _Simulated:
    return _Simulated(values.mean(), values.std(), len(values))


def _share(hits: pd.Series, published_share: float) -> _Simulated:
    """Its spread is taken halfway to the published share, so that a share of 0 or 1 has one too."""
    halfway = (hits.mean() + published_share) / 2
    return _Simulated(hits.mean(), math.sqrt(halfway * (1 - halfway)), len(hits))
