"""Simulated classrooms, calibrated to the sizes and Table 4 of Alvarez et al. (2020), whose own data are not public."""

from dataclasses import replace

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.models.meetings.data import game_of
from netform.models.meetings.game import Game, simulate
from netform.models.meetings.settings import Meetings

PAPER_CLASSES, PAPER_PUPILS, PAPER_PAIRS, PAPER_ROUNDS = 161, 1589, 17_736, 76
TRAITS = ("age", "girl", "cognitive", "conscientiousness", "neuroticism")


def class_sizes(classes: int, rng: np.random.Generator) -> Array:
    """With the paper's mean size and mean number of pairs, found by moving pupils between classes."""
    sizes = 3 + rng.multinomial(
        round(classes * (PAPER_PUPILS / PAPER_CLASSES - 3)), rng.dirichlet(np.full(classes, 3.0))
    )
    wanted = 2 * round(classes * PAPER_PAIRS / PAPER_CLASSES / 2)
    for giver, taker in rng.integers(classes, size=(50 * classes, 2)):
        gap = wanted - sizes @ (sizes - 1)
        if giver != taker and sizes[giver] > 3 and abs(gap - 2 * (sizes[taker] - sizes[giver] + 1)) < abs(gap):
            sizes[giver], sizes[taker] = sizes[giver] - 1, sizes[taker] + 1
    return sizes


def simulate_classrooms(
    settings: Meetings, truth: dict[str, float], classes: int, rounds: int, rng: np.random.Generator
) -> tuple[pd.DataFrame, Game]:
    """The pupils, and the game with both waves. Terms that `truth` leaves out are zero."""
    tables, networks = [], []
    for number, size in enumerate(class_sizes(classes, rng)):
        girl = rng.binomial(1, 0.5, size)
        pupils = pd.DataFrame(
            {
                "class": number + 1,
                "pupil": np.arange(size) + 1,
                "school": number // 6 + 1,
                "grade": 3 + 2 * (number % 2),
                "age": (8 + 2 * (number % 2) + rng.gamma(1, 0.83, size)).round(2),
                "girl": girl,
                "cognitive": (rng.normal(0, 0.088, size) + 0.0185 * girl).round(3),
                "conscientiousness": rng.normal(0, 0.5, size).round(2),
                "neuroticism": rng.normal(0, 0.6, size).round(2),
                "alphabetical": rng.integers(10**6, size=size),
            }
        )
        # The paper's pupils are those of a longer class list who have complete data.
        pupils["list_place"] = (
            np.sort(rng.choice(max(size, 23), size, replace=False))[np.argsort(np.argsort(pupils["alphabetical"]))] + 1
        )
        gaps = {
            name: np.abs(np.subtract.outer(*[pupils[name].to_numpy(float)] * 2)) for name in (*TRAITS, "list_place")
        }
        w = {f"absdiff({name})": gap for name, gap in gaps.items()} | {"list_distance": gaps["list_place"]}
        shared = np.triu(rng.normal(size=(size, size)))
        before = -1.35 - 1.5 * gaps["girl"] + 1.2 * (shared + shared.T) > rng.logistic(size=(size, size))
        tables.append(pupils)
        networks.append(
            (np.array([w[term] for term in settings.covariates()]), ~np.eye(size, dtype=bool), before, before)
        )
    game = game_of(settings, {term: [term] for term in settings.covariates()}, networks)
    theta = np.array([truth.get(term, 0.0) for term in game.terms])
    return pd.concat(tables, ignore_index=True), replace(game, after=simulate(game, theta, rounds, rng))


def paper_specification(link_dependence: bool = True) -> tuple[Meetings, dict[str, float]]:
    """The paper's 25 terms. The true values are ours, with homophily in both meetings and preferences."""
    terms = [f"absdiff({trait})" for trait in TRAITS]
    meeting = [*terms, "linked", "unlinked(list_distance)"]
    settings = Meetings(
        dataset="simulated",
        model="meetings",
        meeting=meeting,
        direct=terms,
        mutual=terms,
        indirect=terms,
        rounds=PAPER_ROUNDS,
    )
    return settings, {
        **{
            "meeting:absdiff(age)": -0.2,
            "meeting:absdiff(girl)": -0.5,
            "meeting:linked": 0.3 * link_dependence,
            "meeting:unlinked(list_distance)": -0.05,
        },
        **{
            "direct:intercept": -1.0,
            "direct:absdiff(age)": -0.1,
            "direct:absdiff(girl)": -0.8,
            "direct:absdiff(cognitive)": -1.0,
        },
        **{"mutual:intercept": 1.0, "indirect:intercept": 0.05, "indirect:absdiff(girl)": -0.1},
    }
