"""Simulated classrooms of the size in Alvarez et al. (2020)."""

import numpy as np
import pandas as pd

from netform.models.meetings.calibration import PAPER_CLASSES, PAPER_ROUNDS, paper_specification, simulate_classrooms


def readme(classes: int, link_dependence: bool = True) -> str:
    truth = "".join(f"  {term}: {value}\n" for term, value in paper_specification(link_dependence)[1].items())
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
    pupils, game = simulate_classrooms(*paper_specification(link_dependence), classes, PAPER_ROUNDS, rng)
    links = [
        (number, wave, *pair)
        for wave, cells in enumerate((game.before, game.after), start=1)
        for number, matrix in enumerate(game.matrices(cells), start=1)
        for pair in np.argwhere(matrix) + 1
    ]
    pairs = pupils.merge(pupils, on="class").query("pupil_x < pupil_y").rename(columns={"pupil_x": "a", "pupil_y": "b"})
    return {
        "links.csv": pd.DataFrame(links, columns=["class", "wave", "ego", "alter"]),
        "pupils.csv": pupils.drop(columns="list_place"),
        "pairs.csv": pairs[["class", "a", "b"]].assign(
            list_distance=abs(pairs["list_place_x"] - pairs["list_place_y"])
        ),
    }
