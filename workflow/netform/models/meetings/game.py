"""The game on many networks at once. Each n × n matrix is flattened, and the groups lie end to end."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import helper, kernel

# The rows of a table of indices: a pair's log rate of meeting while unlinked and while linked, and its four utilities.
UNLINKED, LINKED, DIRECT, MUTUAL, INDIRECT, POPULARITY = range(6)


class Groups(NamedTuple):
    sizes: Array
    starts: Array  # [group + 1]
    active: Array  # [cell]: pairs that can meet


@dataclass(frozen=True)
class Game:
    """Each parameter multiplies one covariate, in one or two rows of the table."""

    groups: Groups
    covariates: Array  # [covariate, cell]; the first is 1
    terms: list[str]
    loadings: Sequence[tuple[int, tuple[int, ...]]]  # for each term, its covariate and its rows
    before: Array  # [cell]
    after: Array

    @cached_property
    def _design(self) -> Array:
        design = np.zeros((6, len(self.covariates), len(self.terms)))
        for term, (covariate, rows) in enumerate(self.loadings):
            design[list(rows), covariate, term] = 1
        return design

    def indices(self, theta: Array) -> Array:
        return self._design @ theta @ self.covariates

    def gradient(self, by_index: Array) -> Array:
        """From the derivatives in a table's cells to those in θ."""
        return np.tensordot(by_index @ self.covariates.T, self._design, 2)

    def changes(self) -> Array:
        """How many links differ between the two waves, in each group."""
        return np.add.reduceat(self.before != self.after, self.groups.starts[:-1], dtype=np.int64)

    def matrices(self, cells: Array) -> list[Array]:
        """Each group's part of an array whose last axis runs over the cells."""
        parts = np.split(cells, self.groups.starts[1:-1], axis=-1)
        return [part.reshape(*part.shape[:-1], size, size) for part, size in zip(parts, self.groups.sizes, strict=True)]


def meeting_rates(groups: Groups, indices: Array) -> Array:
    """[unlinked or linked, cell]. Only ratios within a group matter, so its largest rate is set to 1."""
    logs = np.where(groups.active, indices[:2], -1e9)
    largest = np.repeat(np.maximum.reduceat(logs.max(axis=0), groups.starts[:-1]), np.diff(groups.starts))
    return np.exp(np.maximum(logs - largest, -200)) * groups.active


@helper
def marginal_utility(indices: Array, links: Array, start: int, size: int, i: int, j: int) -> float:
    """What the link ij adds to i's utility. `links` is one group's. Diagonals are zero, so l may be i or j."""
    own, other = np.uint64(start + i * size), np.uint64(start + j * size)
    gain = indices[DIRECT, start + i * size + j] + links[j * size + i] * (indices[MUTUAL, start + i * size + j])
    for l in range(size):
        gain += links[np.uint64(j * size + l)] * indices[INDIRECT, own + np.uint64(l)]
        gain += links[np.uint64(l * size + i)] * indices[POPULARITY, other + np.uint64(l)]
    return gain


@helper
def _row_rate(rates: Array, first: int, size: int) -> float:
    total = 0.0
    for cell in range(first, first + size):
        total += rates[np.uint64(cell)]
    return total


@kernel
def play(groups: Groups, indices: Array, rates: Array, links: Array, rounds: int, rng: np.random.Generator) -> None:
    """Advance every group's `links` by some rounds."""
    most = max(groups.sizes)
    now, row_rates = np.empty(most * most), np.empty(most)
    for group in range(len(groups.sizes)):
        size, start = groups.sizes[group], groups.starts[group]
        own = links[start : start + size * size]
        for cell in range(size * size):
            now[cell] = rates[own[cell], start + cell]
        for i in range(size):
            row_rates[i] = _row_rate(now, i * size, size)
        total = _row_rate(row_rates, 0, size)
        for _ in range(rounds):
            ticket, i, passed, running = rng.random() * total, 0, 0.0, 0.0
            for row in range(size - 1):
                running += row_rates[row]
                i, passed = i + (running <= ticket), running if running <= ticket else passed
            j = 0
            for column in range(size - 1):
                passed += now[np.uint64(i * size + column)]
                j += passed <= ticket
            cell = i * size + j
            linked = rng.random() * (1 + math.exp(-marginal_utility(indices, own, start, size, i, j))) < 1
            if linked != own[cell] and now[cell] > 0:
                own[cell], now[cell] = linked, rates[int(linked), start + cell]
                row_rates[i] = _row_rate(now, i * size, size)
                total = _row_rate(row_rates, 0, size)


@kernel
def total_utility(groups: Groups, indices: Array, links: Array) -> float:
    """Of all agents. Summed over an agent's links, the marginal utilities are that agent's utility."""
    total = 0.0
    for group in range(len(groups.sizes)):
        size, start = groups.sizes[group], groups.starts[group]
        own = links[start : start + size * size]
        for cell in range(size * size):
            if own[cell]:
                total += marginal_utility(indices, own, start, size, cell // size, cell % size)
    return total


def simulate(game: Game, theta: Array, rounds: int, rng: np.random.Generator) -> Array:
    indices, links = game.indices(theta), game.before.copy()
    play(game.groups, indices, meeting_rates(game.groups, indices), links, rounds, rng)
    return links
