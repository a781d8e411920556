"""Simulated risk-sharing links in three villages."""

import numpy as np
import pandas as pd

README = """\
SIMULATED DATA. No real household is described here.

links.csv       one row for each link
households.csv  one row for each household, those without links included
pairs.csv       one row for each pair in a village; distance is in metres

Households i and j link when
  3.6 - 0.8 log(distance) + 1.5 kin + 0.6 same(religion) - 0.2 absdiff(land) + A_i + A_j
exceeds a logistic shock. A_i is not in the files, and rises with land.
"""


def _village(name: str, size: int, rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    religion = rng.choice(["Catholic", "Lutheran", "Muslim"], size, p=[0.45, 0.35, 0.2])
    land, clan, place = (
        rng.lognormal(0.3, 0.6, size).round(2),
        rng.integers(20, size=size),
        rng.uniform(0, 1000, (size, 2)),
    )
    effect = rng.normal(0, 0.5, size) + 0.25 * land - 1.15
    i, j = np.triu_indices(size, 1)
    distance, kin = np.ceil(np.linalg.norm(place[i] - place[j], axis=1)).astype(int), clan[i] == clan[j]
    homophily = 0.6 * (religion[i] == religion[j]) - 0.2 * np.abs(land[i] - land[j])
    linked = 3.6 - 0.8 * np.log(distance) + 1.5 * kin + homophily + effect[i] + effect[j] > rng.logistic(size=len(i))
    return {
        "links.csv": pd.DataFrame({"village": name, "ego": i[linked] + 1, "alter": j[linked] + 1}),
        "households.csv": pd.DataFrame(
            {"village": name, "household": range(1, size + 1), "religion": religion, "land": land}
        ),
        "pairs.csv": pd.DataFrame(
            {"village": name, "a": i + 1, "b": j + 1, "distance": distance, "kin": kin.astype(int)}
        ),
    }


def tables(rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    villages = [_village(name, size, rng) for name, size in (("Hill", 120), ("Lake", 90), ("River", 100))]
    return {file: pd.concat([village[file] for village in villages]) for file in villages[0]}
