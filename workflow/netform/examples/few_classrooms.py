"""Simulated classrooms that are quick to fit.

So few could not tell how meetings depend on links, and here they do not.
"""

import numpy as np
import pandas as pd

from netform.examples import classrooms

_CLASSES = 24

README = classrooms.readme(_CLASSES, link_dependence=False)


def tables(rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    return classrooms.tables(rng, _CLASSES, link_dependence=False)
