"""Simulated risk-sharing links in three villages. Every number here is made up."""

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
_HOUSEHOLDS = {"Hill": 120, "Lake": 90, "River": 100}
_RELIGION_SHARES = {"Catholic": 0.45, "Lutheran": 0.35, "Muslim": 0.2}
_CLANS = 20  # households of one clan are kin
_SIDE_METRES = 1000  # a village is a square


def tables(rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    villages = [_village(name, size, rng) for name, size in _HOUSEHOLDS.items()]
    return {file: pd.concat([village[file] for village in villages]) for file in villages[0]}


def _village(name: str, size: int, rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    """Its rows of each file."""
    ids = np.arange(1, size + 1)
    religion = rng.choice(list(_RELIGION_SHARES), size, p=list(_RELIGION_SHARES.values()))
    land = rng.lognormal(mean=0.3, sigma=0.6, size=size).round(2)
    clan = rng.integers(_CLANS, size=size)
    place = rng.uniform(0, _SIDE_METRES, size=(size, 2))
    effects = rng.normal(loc=0, scale=0.5, size=size) + 0.25 * land - 1.15  # A_i

    i, j = np.triu_indices(size, k=1)
    distance = np.ceil(np.linalg.norm(place[i] - place[j], axis=1)).astype(int)
    kin = (clan[i] == clan[j]).astype(int)
    same_religion = (religion[i] == religion[j]).astype(int)
    land_gap = np.abs(land[i] - land[j])
    index = 3.6 - 0.8 * np.log(distance) + 1.5 * kin + 0.6 * same_religion - 0.2 * land_gap + effects[i] + effects[j]
    is_linked = index > rng.logistic(size=len(index))
    return {
        "links.csv": pd.DataFrame({"village": name, "ego": ids[i[is_linked]], "alter": ids[j[is_linked]]}),
        "households.csv": pd.DataFrame({"village": name, "household": ids, "religion": religion, "land": land}),
        "pairs.csv": pd.DataFrame({"village": name, "a": ids[i], "b": ids[j], "distance": distance, "kin": kin}),
    }
