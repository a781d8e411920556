"""A simulated school that is quick to fit."""

import numpy as np
import pandas as pd

from netform.examples import school

_SIZE = 150

README = school.readme(_SIZE)


def tables(rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    return school.tables(rng, _SIZE)
