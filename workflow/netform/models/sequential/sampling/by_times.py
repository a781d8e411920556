"""The default sampler, in which every pair has its own meeting time. It is ours, and not the paper's.

Give the pairs independent times T_ij, uniform on (0, 1). Ranked by these, they meet in an order M(T) that is uniform,
as the model requires. So a chain on (θ, T) with the target

    p(θ, T | D) ∝ p(θ) · Pr(D | M(T), θ)

draws θ from the paper's posterior, equation 2.1. Each sweep has three Metropolis–Hastings parts:

1. Each link's time, given all else (`link_moves`). It touches only the pairs at the link's two ends, and those with a
   short path through it.
2. The unlinked pairs' times (`unlinked_moves`). Only the links' times shape the network, so given those, the others are
   independent and are all moved in one pass.
3. θ, given the times (`NewtonProposal`). The likelihood is then smooth, so the proposal uses its gradient.

The slow twin is `summed_over_orders` in tests/reference/sequential.py, the exact likelihood of four agents. The tests
compare the draws with the posterior that it gives, under mutual consent and with every pair observed.
"""

from collections import deque
from collections.abc import Sequence
from functools import partial

import numpy as np

from netform.base.arrays import Array
from netform.models.bayesian import Bayesian
from netform.models.fitting.metropolis import NewtonProposal, sweeps
from netform.models.fitting.prior import Prior
from netform.models.sequential.sampling.clock import random_clock
from netform.models.sequential.sampling.link_moves import move_links
from netform.models.sequential.sampling.paths import short_paths
from netform.models.sequential.sampling.unlinked_moves import move_unlinked_pairs, record_all_pairs
from netform.models.sequential.school import School, joint_information, joint_likelihood

# The warm-up's schedule, by rules of thumb. It bears on how fast a chain mixes, and not on its target.
_CLIMBS = 15  # the first sweeps, in which θ climbs towards the mode
_SWEEPS_BETWEEN_RESHAPINGS = 10  # after those, the proposal takes its shape from the information this often
_INFORMATIONS_AVERAGED = 5  # the latest ones, since each depends on the times of its own sweep
_LAST_SWEEPS_IN_ONE_SHAPE = 10


def sample_by_times(
    schools: Sequence[School], prior: Prior, theta: Array, settings: Bayesian, rng: np.random.Generator
) -> Array:
    """[draw, parameter]: one chain from the start `theta`, without its warm-up."""
    all_times = [MeetingTimes(school, rng) for school in schools if school.effects]
    likelihood = partial(joint_likelihood, schools)
    proposal = NewtonProposal(prior, latent_data=bool(all_times))
    informations: deque[Array] = deque(maxlen=_INFORMATIONS_AVERAGED)
    draws = []
    for sweep in sweeps(settings):
        for times in all_times:
            times.update(theta)

        done = sweep + settings.warmup  # `sweep` itself is negative during the warm-up
        if done < _CLIMBS:
            informations.clear()  # θ is still moving fast, so the earlier ones are out of date
            informations.append(joint_information(schools, theta))
            proposal.set_information(informations[0])
            theta = proposal.approach(theta, likelihood, rng)
        else:
            if done % _SWEEPS_BETWEEN_RESHAPINGS == 0 and sweep < -_LAST_SWEEPS_IN_ONE_SHAPE:
                informations.append(joint_information(schools, theta))
                proposal.set_information(np.mean(informations, axis=0))
            theta = proposal.step(theta, likelihood, rng, tune=sweep < 0)
        draws.append(theta)
    return np.array(draws[settings.warmup :])


class MeetingTimes:
    """One school's times T, which start as a draw from their prior. It keeps the school's `met` in step with them."""

    def __init__(self, school: School, rng: np.random.Generator) -> None:
        self._school = school
        self._rng = rng
        self._paths = short_paths(school.size, school.links, school.effects)
        self.clock = random_clock(school.size, school.links, self._paths, rng)
        record_all_pairs(school.links, self._paths, self.clock, school.met)

    def update(self, theta: Array) -> None:
        """Propose a new time for every observed pair."""
        school = self._school
        tastes = school.tastes(theta)
        move_links(school.states, school.links, self._paths, self.clock, school.met, tastes, self._rng)
        move_unlinked_pairs(school.states, school.links, self._paths, self.clock, school.met, tastes, self._rng)
