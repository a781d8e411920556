"""Simulated classrooms of the size in Alvarez et al. (2020)."""

import numpy as np
import pandas as pd

from netform.models.meetings.game.definition import Game
from netform.models.meetings.simulated.calibration import (
    PAPER_CLASSES,
    PAPER_ROUNDS,
    paper_specification,
    simulate_classrooms,
)


def readme(classes: int, link_dependence: bool = True) -> str:
    values = paper_specification(link_dependence).truth
    truth = "".join(f"  {term}: {value}\n" for term, value in values.items())
    return f"""\
SIMULATED DATA. No real pupil is described here.

links.csv   one row for each friend that a pupil names, in each of two waves
pupils.csv  one row for each pupil of {classes} classes
pairs.csv   one row for each pair of classmates, with their distance on the class list

Calibrated to the class sizes and Table 4 of Alvarez, Pinto and Ponczek (2020).
The waves are {PAPER_ROUNDS} rounds apart. The true parameters are zero, except
{truth}"""


README = readme(PAPER_CLASSES)


def tables(
    rng: np.random.Generator, classes: int = PAPER_CLASSES, link_dependence: bool = True
) -> dict[str, pd.DataFrame]:
    study = simulate_classrooms(paper_specification(link_dependence), classes, PAPER_ROUNDS, rng)
    return {
        "links.csv": _links(study.game),
        "pupils.csv": study.pupils.drop(columns="list_place"),
        "pairs.csv": _pairs(study.pupils),
    }


def _links(game: Game) -> pd.DataFrame:
    """Classes, waves and pupils are numbered from 1."""
    rows = []
    for wave, links in enumerate([game.before, game.after], start=1):
        for number, matrix in enumerate(game.matrices(links), start=1):
            for ego, alter in np.argwhere(matrix):
                rows.append((number, wave, ego + 1, alter + 1))
    return pd.DataFrame(rows, columns=["class", "wave", "ego", "alter"])


def _pairs(pupils: pd.DataFrame) -> pd.DataFrame:
    pairs = pupils.merge(pupils, on="class", suffixes=("_a", "_b")).query("pupil_a < pupil_b")
    return pd.DataFrame(
        {
            "class": pairs["class"],
            "a": pairs["pupil_a"],
            "b": pairs["pupil_b"],
            "list_distance": abs(pairs["list_place_a"] - pairs["list_place_b"]),
        }
    )
