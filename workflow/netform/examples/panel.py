"""A simulated panel from the design of Graham (2016)."""

import numpy as np
import pandas as pd

from netform.models.dynamic.simulate import Theta, near_pairs, simulate_panel

README = """\
SIMULATED DATA. No real person is described here.

links.csv   one row for each link in each year
people.csv  one row for each person, those without links included

People who live close may link. Last year's link and each friend that they shared last year add 1 to the log odds, so
state dependence and transitivity are both 1. Where people live is not in the files.
"""
_SIZE = 4000
_FIRST_MEAN_DEGREE = 2.5
_YEARS = range(2001, 2007)
_TRUTH = Theta(state_dependence=1.0, transitivity=1.0)


def tables(rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    _, pairs = near_pairs(_SIZE, _FIRST_MEAN_DEGREE, rng)
    waves = simulate_panel(_SIZE, pairs, len(_YEARS), _TRUTH, rng)
    links_by_year = []
    for year, wave in zip(_YEARS, waves, strict=True):
        ego, alter = wave.links.T + 1  # ids start from 1
        links_by_year.append(pd.DataFrame({"year": year, "ego": ego, "alter": alter}))
    return {"links.csv": pd.concat(links_by_year), "people.csv": pd.DataFrame({"person": range(1, _SIZE + 1)})}
