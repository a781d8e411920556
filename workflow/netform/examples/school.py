"""A simulated school of the size in Christakis et al. (2010)."""

import numpy as np
import pandas as pd

from netform.models.sequential.calibration import PAPER_SIZE, simulate_school, truth_for
from netform.models.terms.dyads import LINK, entry_sources


def readme(size: int) -> str:
    truth = "".join(f"  {term}: {value}\n" for term, value in truth_for(size).items())
    return f"""\
SIMULATED DATA. No real pupil is described here.

links.csv   one row for each friendship
pupils.csv  one row for each of {size} pupils
pairs.csv   one row for each pair that shares a class

Calibrated to Tables 1, 2 and 6 of Christakis, Fowler, Imbens and Kalyanaraman (2010). The true parameters are
{truth}"""


README = readme(PAPER_SIZE)


def tables(rng: np.random.Generator, size: int = PAPER_SIZE) -> dict[str, pd.DataFrame]:
    school = simulate_school(size, rng)
    dyads = school.sample.dyads
    entries = pd.DataFrame({"a": entry_sources(dyads), "b": dyads.partners})  # each pair is there in both directions
    links = entries[(dyads.states == LINK) & (entries["a"] < entries["b"])]
    return {"links.csv": links, "pupils.csv": school.pupils.reset_index(names="pupil"), "pairs.csv": school.pairs}
