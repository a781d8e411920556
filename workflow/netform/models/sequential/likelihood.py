"""The likelihood of one network, given what each pair saw when it met."""

import math
from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import helper, vector_kernel
from netform.base.limits import require_memory
from netform.base.odds import fill_odds
from netform.models.fitting.newton import Sums
from netform.models.sequential.settings import NETWORK_EFFECTS
from netform.models.terms.dyads import LINK, UNOBSERVED, Dyads, dense, fill_row
from netform.models.terms.samples import Sample, with_intercept

FAR, TWO_STEPS, THREE_STEPS = range(3)


class Met(NamedTuple):
    """[i, j]: just before i and j met."""

    own_degree: Array
    alter_degree: Array  # the transpose, kept so that rows are contiguous
    nearness: Array


class Tastes(NamedTuple):
    """The odds that i wants j are `odds[i, j] * by_degree[j's degree] * by_nearness[nearness]`."""

    odds: Array
    reverse_odds: Array  # the transpose
    by_degree: Array
    by_nearness: Array
    transfers: bool


@helper
def _sum_of_two_logistics(index: float) -> tuple[float, float]:
    """The distribution function and the density at -|index|."""
    v = abs(index)
    if v < 0.01:
        return 0.5 - v / 6 + v**3 / 180, 1 / 6 - v**2 / 60
    w = math.exp(-v)
    return w * (v - 1 + w) / (1 - w) ** 2, w * (v * (1 + w) - 2 * (1 - w)) / (1 - w) ** 3


@helper
def chances(wants: float, wanted: float, transfers: bool) -> tuple[float, float, float]:
    """From the two sides' odds: the probability of a link, that of none, and the first's slope in i's utility."""
    if transfers:
        tail, density = _sum_of_two_logistics(math.log(wants) + math.log(wanted))
        return (tail, 1 - tail, density) if wants * wanted < 1 else (1 - tail, tail, density)
    scale = 1 / ((1 + wants) * (1 + wanted))
    link = wants * wanted * scale
    return link, (1 + wants + wanted) * scale, link * (1 + wanted) * scale


@vector_kernel
def _fill_covariate_odds(dyads: Dyads, beta: Array, tastes: Tastes) -> None:
    size = len(tastes.odds)
    w, states, index, ones = np.empty((len(beta), size)), np.empty(size, np.int8), np.empty(size), np.ones(size)
    for i in range(size):
        fill_row(dyads, i, 0, size, w, states)
        for j in range(size):
            index[j] = 0.0
        for term in range(len(beta)):
            slope = beta[term]
            for j in range(size):
                index[j] += slope * w[term, j]
        for j in range(size):
            index[j] = min(max(index[j], -50.0), 50.0)
        fill_odds(index, ones, tastes.odds[i], size)
    for first in range(0, size, 16):
        for j in range(size):
            for i in range(first, min(first + 16, size)):
                tastes.reverse_odds[j, i] = tastes.odds[i, j]


@vector_kernel
def _log_likelihood(dyads: Dyads, states: Array, met: Met, tastes: Tastes, gradient: Array) -> float:
    """Adds to the gradient, which has the covariates and then the four network effects, unless it is empty."""
    size, terms, total = len(states), len(dyads.kinds), 0.0
    w, scratch = np.empty((terms, size)), np.empty(size, np.int8)
    wants, wanted, chance, slope = np.empty(size), np.empty(size), np.empty(size), np.empty(size)
    for i in range(size):
        width = size if len(gradient) else i
        own, alter, nearness, state = met.own_degree[i], met.alter_degree[i], met.nearness[i], states[i]
        odds, reverse_odds = tastes.odds[i], tastes.reverse_odds[i]
        for j in range(width):
            near = tastes.by_nearness[nearness[j]]
            wants[j], wanted[j] = (
                odds[j] * tastes.by_degree[alter[j]] * near,
                reverse_odds[j] * tastes.by_degree[own[j]] * near,
            )
        if tastes.transfers:
            for j in range(width):
                link, none, slope[j] = chances(wants[j], wanted[j], True)
                chance[j] = link if state[j] == LINK else none
        else:
            for j in range(width):
                link, none, slope[j] = chances(wants[j], wanted[j], False)
                chance[j] = link if state[j] == LINK else none
        product = 1.0
        for j in range(i):
            product *= 1.0 if state[j] == UNOBSERVED else max(chance[j], 1e-150)
            if product < 1e-100:
                total, product = total + math.log(product), 1.0
        total += math.log(product)
        if len(gradient) == 0:
            continue
        for j in range(size):
            sign = 1.0 if state[j] == LINK else 0.0 if state[j] == UNOBSERVED else -1.0
            slope[j] *= sign / max(chance[j], 1e-150)
        fill_row(dyads, i, 0, size, w, scratch)
        for term in range(terms):
            running = 0.0
            for j in range(size):
                running += slope[j] * w[term, j]
            gradient[term] += running
        degree = square = two = three = 0.0
        for j in range(size):
            friends = float(alter[j])
            degree, square = degree + slope[j] * friends, square + slope[j] * friends * friends
            two, three = two + slope[j] * (nearness[j] == TWO_STEPS), three + slope[j] * (nearness[j] == THREE_STEPS)
        for effect, running in enumerate((degree, square, two, three)):
            gradient[terms + effect] += running
    return total


@vector_kernel
def _information(w: Array, states: Array, met: Met, tastes: Tastes) -> Array:
    """Expected, given what each pair saw."""
    terms = w.shape[1]
    information, slope = np.zeros((terms + 4, terms + 4)), np.empty(terms + 4)
    for i in range(len(states)):
        for j in range(i):
            if states[i, j] == UNOBSERVED:
                continue
            own, alter, nearness = met.own_degree[i, j], met.alter_degree[i, j], met.nearness[i, j]
            wants = tastes.odds[i, j] * tastes.by_degree[alter] * tastes.by_nearness[nearness]
            wanted = tastes.odds[j, i] * tastes.by_degree[own] * tastes.by_nearness[nearness]
            link, none, by_i = chances(wants, wanted, tastes.transfers)
            by_j = chances(wanted, wants, tastes.transfers)[2]
            for term in range(terms):
                slope[term] = by_i * w[i, term, j] + by_j * w[j, term, i]
            slope[terms], slope[terms + 1] = by_i * alter + by_j * own, by_i * alter * alter + by_j * own * own
            slope[terms + 2], slope[terms + 3] = (
                (by_i + by_j) * (nearness == TWO_STEPS),
                (by_i + by_j) * (nearness == THREE_STEPS),
            )
            for term in range(terms + 4):
                weight = slope[term] / max(link * none, 1e-150)
                for other in range(terms + 4):
                    information[term, other] += weight * slope[other]
    return information


class School:
    """One network under θ = (intercept, terms, the chosen network effects)."""

    def __init__(self, sample: Sample, effects: list[str], transfers: bool) -> None:
        size, terms = sample.size, len(sample.dyads.kinds) + 1
        require_memory((80.0 + 8 * terms) * size**2, f"the sequential model on {size:,} agents", "Fit smaller groups.")
        self.sample, self.effects, self.dyads = sample, effects, with_intercept(sample).dyads
        self.states = dense(self.dyads)[1]
        self.links = np.argwhere(np.triu(self.states == LINK)).astype(np.int32)
        self.met = Met(*(np.zeros((size, size), kind) for kind in (np.uint16, np.uint16, np.uint8)))
        self._used = np.array([*range(terms), *(terms + NETWORK_EFFECTS.index(effect) for effect in effects)])
        self._recent: list[tuple[bytes, Tastes]] = [
            (b"", Tastes(np.empty((size, size)), np.empty((size, size)), np.empty(size + 1), np.empty(3), transfers))
            for _ in range(2)
        ]

    def tastes(self, theta: Array) -> Tastes:
        """The last two are kept, since a refused proposal returns to the one before."""
        key = theta.tobytes()
        if key != self._recent[1][0]:
            self._recent.reverse()
        if key != self._recent[1][0]:
            tastes, full = self._recent[1][1], np.zeros(len(self.dyads.kinds) + 4)
            full[self._used], degrees = theta, np.arange(len(tastes.by_degree))
            _fill_covariate_odds(self.dyads, full[:-4], tastes)
            tastes.by_degree[:] = np.exp(np.clip(full[-4] * degrees + full[-3] * degrees**2, -50, 50))
            tastes.by_nearness[:] = np.exp(np.clip([0, *full[-2:]], -50, 50))
            self._recent[1] = key, tastes
        return self._recent[1][1]

    def log_likelihood(self, theta: Array, met: Met | None = None) -> float:
        return _log_likelihood(self.dyads, self.states, met or self.met, self.tastes(theta), np.empty(0))

    def with_gradient(self, theta: Array) -> tuple[float, Array]:
        gradient = np.zeros(len(self.dyads.kinds) + 4)
        return _log_likelihood(self.dyads, self.states, self.met, self.tastes(theta), gradient), gradient[self._used]

    def information(self, theta: Array) -> Array:
        return _information(dense(self.dyads)[0], self.states, self.met, self.tastes(theta))[
            np.ix_(self._used, self._used)
        ]

    def sums(self, theta: Array) -> Sums:
        information = self.information(theta)
        return Sums(self.with_gradient(theta)[1], information, information.diagonal())
