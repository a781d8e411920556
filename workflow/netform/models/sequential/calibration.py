"""Simulated schools, calibrated to Tables 1, 2 and 6 of Christakis et al. (2010), whose own data are not public."""

import numpy as np
import pandas as pd

from netform.models.sequential.likelihood import School
from netform.models.sequential.meetings import simulate
from netform.models.sequential.settings import NETWORK_EFFECTS
from netform.models.terms.dyads import ALTER, LISTED, SQDIFF
from netform.models.terms.samples import Column, Sample, sample_of
from netform.networks.network import Network, no_pairs

PAPER_SIZE = 669
_TRAITS = ("female", "grade_less_10", "age_less_17", "sport")
_ESTIMATES = {
    "intercept": -2.11,
    **dict(zip((f"alter({trait})" for trait in _TRAITS), (-0.04, 0.07, 0.05, 0.04), strict=True)),
    **dict(zip((f"sqdiff({trait})" for trait in _TRAITS), (-0.20, -0.14, -0.09, -0.19), strict=True)),
    "classes": 0.12,
    **dict(zip(NETWORK_EFFECTS, (-0.14, 0.004, 2.66, 1.22), strict=True)),
}


def truth_for(size: int) -> dict[str, float]:
    """In a smaller school each pair must link more readily, for pupils to have about as many friends."""
    return _ESTIMATES | {"intercept": round(_ESTIMATES["intercept"] + 0.46 * np.log(PAPER_SIZE / size), 2)}


def simulate_school(size: int, rng: np.random.Generator) -> tuple[pd.DataFrame, pd.DataFrame, Sample]:
    """The pupils, the pairs that share classes, and the network with its covariates."""
    grade = rng.choice(np.arange(8, 14), size, p=[0.01, 0.17, 0.24, 0.28, 0.29, 0.01])
    age = np.clip(grade + 6.6 + rng.normal(0, 0.65, size), 13.3, 21.3).round(1)
    pupils = pd.DataFrame(
        {"female": rng.binomial(1, 0.48, size), "grade": grade, "age": age, "sport": rng.binomial(1, 0.49, size)}
    )
    pupils = pupils.assign(grade_less_10=grade - 10, age_less_17=(age - 17).round(1))
    i, j = np.triu_indices(size, 1)
    gap, luck = np.abs(grade[i] - grade[j]), rng.random(len(i))
    shared = [1 + rng.binomial(7, 0.4, len(i)), 1 + rng.poisson(0.6, len(i))]
    pairs = pd.DataFrame(
        {"a": i, "b": j, "classes": np.select([(gap == 0) & (luck < 0.55), (gap == 1) & (luck < 0.2)], shared)}
    )
    pairs = pairs[pairs["classes"] > 0]
    columns = [Column(kind, pupils[trait].to_numpy(float)) for kind in (ALTER, SQDIFF) for trait in _TRAITS]
    columns.append(Column(LISTED, pairs["classes"].to_numpy(float), pairs[["a", "b"]].to_numpy(), 0.0))
    empty = School(sample_of(Network(size, no_pairs()), columns), list(NETWORK_EFFECTS), transfers=False)
    return pupils, pairs, sample_of(simulate(empty, np.array(list(truth_for(size).values())), rng), columns)
