"""Simulated studies with homophily by sex in meetings, in preferences, in both or in neither."""

from typing import Any

import numpy as np

from netform.models.fitting.posterior import REPLICATION_DRAWS
from netform.models.fitting.results import Replication
from netform.models.meetings.calibration import simulate_classrooms
from netform.models.meetings.estimate import chain_of, posterior_of
from netform.models.meetings.settings import Abc, Classrooms, Meetings, RoundsPrior

_SEX = "absdiff(girl)"
_PARTS = {"meetings": "meeting", "preferences": "direct"}


def replicate(design: Classrooms, rng: np.random.Generator) -> Replication:
    meeting, case = [_SEX, "unlinked(list_distance)", *["linked"] * design.link_dependence], design.homophily[0]
    shared = {"prior_sd": design.prior_sd, "rounds": design.rounds, "warmup": 100, "draws": design.draws}
    settings = Meetings.model_validate(
        {"dataset": "simulated", "model": "meetings", "meeting": meeting, "direct": [_SEX]} | shared
    )
    truth = {
        "meeting:linked": 0.3,
        "meeting:unlinked(list_distance)": -0.05,
        "direct:intercept": -1.0,
        "mutual:intercept": 1.0,
        "indirect:intercept": 0.05,
    }
    truth |= {f"{part}:{_SEX}": -1.0 * (case in (name, "both")) for name, part in _PARTS.items()}
    game = simulate_classrooms(settings, truth, design.classes, design.rounds, rng)[1]
    variants: dict[str, dict[str, Any]] = {
        "exact": {},
        "exact_unknown_rounds": {"rounds": RoundsPrior()},
        "exact_estimated_rounds": {"rounds": "estimate"},
        **{
            f"abc_{kind}": {
                "method": "abc",
                "abc": Abc.model_validate({"simulations": design.simulations, "distance": kind}),
            }
            for kind in ("hamming", "summaries")
        },
    }
    estimates, statistics = {}, {"most_changed_links": float(game.changes().max())}
    for name in design.estimators:
        own = settings.model_copy(update=variants[name])
        estimates[str(name)] = found = posterior_of(
            own,
            game,
            [chain_of(own, game, rng) for _ in range(own.method == "exact")],
            rng,
            fewest_draws=REPLICATION_DRAWS,
        )[1]
        for where, part in _PARTS.items():
            statistics[f"{name}_finds_homophily_in_{where}"] = float(
                found.interval(0.9)[1][game.terms.index(f"{part}:{_SEX}")] < 0
            )
    return Replication(truth | {"rounds": design.rounds}, estimates, statistics)
