"""Linear restrictions Rθ = q, tested with a fit's own covariance V.

Wald's statistic is W = (Rθ − q)'(RVR')⁻¹(Rθ − q). With r independent restrictions it is χ²(r). If the errors are
clustered over G groups, W/r is taken as F(r, G − 1), which for one restriction is the square of the table's t.
A posterior is not tested: each restriction gets the mean and the central 95% interval of Rθ − q.
"""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.base.errors import NetformError, at_key, listing
from netform.expressions.linear import Restriction, restrictions_in
from netform.models.fitting.estimates import REPORTED_LEVEL, Estimates
from netform.models.fitting.status import NOT_IDENTIFIED, OK
from netform.models.fitting.summary import Hypothesis

_SINGULAR = 1e-10  # an eigenvalue of the contrasts' correlations that is below this is rounding error


class UntestableError(NetformError):
    """The restrictions make sense, but this fit cannot judge them. In the workflow, that is a finding."""

    def __init__(self, cause: str, status: str = NOT_IDENTIFIED) -> None:
        super().__init__(cause)
        self.status = status


@dataclass(frozen=True)
class Inference:
    """What a test takes from a fit, as its files have it."""

    coefficients: pd.DataFrame
    covariance: pd.DataFrame
    clusters: int | None
    draws: pd.DataFrame | None  # of a posterior

    @property
    def terms(self) -> list[str]:
        return self.coefficients["term"].tolist()


def hypotheses_table(hypotheses: Mapping[str, Sequence[str]], inference: Inference) -> pd.DataFrame:
    """hypotheses.parquet: a row for each, or for each of its restrictions if the fit is a posterior."""
    rows = []
    for name, texts in hypotheses.items():
        with at_key("hypotheses", name):
            restrictions = [each for text in texts for each in restrictions_in(text, inference.terms)]
            if inference.draws is None:
                rows.append(_tested(name, restrictions, inference))
            else:
                rows += [_from_draws(name, each, inference, inference.draws) for each in restrictions]
    return pd.DataFrame(map(asdict, rows))


def contrast_of(restriction: Restriction, inference: Inference) -> Hypothesis:
    if inference.draws is None:
        return _tested("", [restriction], inference)
    return _from_draws("", restriction, inference, inference.draws)


def wald_statistic(restrictions: Sequence[Restriction], inference: Inference) -> tuple[float, int]:
    """W and r. Raises UntestableError."""
    names, r, q = _independent(restrictions)
    theta, covariance = _estimates_of(names, inference)
    # In units of their own standard errors, since a contrast in tiny units would be taken for rounding error.
    errors = np.sqrt(np.maximum((r @ covariance @ r.T).diagonal(), np.finfo(float).tiny))
    contrasts = (r @ theta - q) / errors
    correlations = r @ covariance @ r.T / np.outer(errors, errors)
    if np.linalg.eigvalsh(correlations).min() < _SINGULAR:
        raise UntestableError("the covariance of these restrictions is singular, as it is with too few clusters")
    return float(contrasts @ np.linalg.solve(correlations, contrasts)), len(q)


def _tested(name: str, restrictions: list[Restriction], inference: Inference) -> Hypothesis:
    from scipy.special import chdtrc, fdtrc  # the upper tails of χ² and F; slow to import

    count = len(_independent(restrictions)[1])
    row = Hypothesis(name, df=count, restriction="; ".join(each.contrast for each in restrictions))
    try:
        statistic, _ = wald_statistic(restrictions, inference)
    except UntestableError as error:
        return replace(row, status=error.status, note=str(error))
    if inference.clusters is None:
        row = replace(row, statistic=statistic, p_value=chdtrc(count, statistic))
    else:
        freedom = inference.clusters - 1.0
        row = replace(
            row, statistic=statistic, p_value=fdtrc(count, freedom, statistic / count), df_denominator=freedom
        )
    if len(restrictions) > 1:
        return row

    names, r, q = _independent(restrictions)
    theta, covariance = _estimates_of(names, inference)
    contrast = Estimates(
        [name], r @ theta - q, np.sqrt(r @ covariance @ r.T)[0], [OK], [""], clusters=inference.clusters
    )
    low, high = contrast.interval(REPORTED_LEVEL)
    return replace(row, estimate=contrast.estimate[0], std_error=contrast.std_error[0], ci_low=low[0], ci_high=high[0])


def _from_draws(name: str, restriction: Restriction, inference: Inference, draws: pd.DataFrame) -> Hypothesis:
    row = Hypothesis(name, df=1, restriction=restriction.contrast)
    try:
        _require_estimates(list(restriction.weights), inference)
    except UntestableError as error:
        return replace(row, status=error.status, note=str(error))
    contrast = draws[list(restriction.weights)].to_numpy(float) @ list(restriction.weights.values()) - restriction.value
    low, high = np.quantile(contrast, [(1 - REPORTED_LEVEL) / 2, (1 + REPORTED_LEVEL) / 2])
    return replace(row, estimate=contrast.mean(), std_error=contrast.std(ddof=1), ci_low=low, ci_high=high)


def _independent(restrictions: Sequence[Restriction]) -> tuple[list[str], Array, Array]:
    """The coefficients that are named, R and q, without any restriction that follows from those before it."""
    names = list(dict.fromkeys(name for each in restrictions for name in each.weights))
    rows = np.array([[*(each.weights.get(name, 0.0) for name in names), each.value] for each in restrictions])
    kept: list[int] = []
    for number in range(len(rows)):
        with_it = rows[[*kept, number]]
        if np.linalg.matrix_rank(with_it[:, :-1]) > len(kept):
            kept.append(number)
        elif np.linalg.matrix_rank(with_it) > len(kept):
            raise NetformError("its restrictions contradict each other.")
    return names, rows[kept, :-1], rows[kept, -1]


def _estimates_of(names: list[str], inference: Inference) -> tuple[Array, Array]:
    _require_estimates(names, inference)
    places = [inference.terms.index(name) for name in names]
    covariance = inference.covariance.iloc[:, 1:].to_numpy(float)[np.ix_(places, places)]
    if np.isnan(covariance).any():
        raise UntestableError(f"the fit has no covariance of {listing(names)}")
    return inference.coefficients["estimate"].to_numpy()[places], covariance


def _require_estimates(names: list[str], inference: Inference) -> None:
    status = inference.coefficients.set_index("term").loc[names, "status"]
    lacking = status[status != OK]
    if len(lacking):
        raise UntestableError(f"there is no estimate of {', '.join(lacking.index)}", lacking.iloc[0])
