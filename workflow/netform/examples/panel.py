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


def tables(rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    waves = simulate_panel(_SIZE, near_pairs(_SIZE, 2.5, rng)[1], 6, Theta(1.0, 1.0), rng)
    years = [
        pd.DataFrame({"year": year, "ego": wave.links[:, 0] + 1, "alter": wave.links[:, 1] + 1})
        for year, wave in enumerate(waves, start=2001)
    ]
    return {"links.csv": pd.concat(years), "people.csv": pd.DataFrame({"person": range(1, _SIZE + 1)})}
