"""Link probabilities p_ij = Λ(W_ij'β + A_i + A_j), a block of rows at a time, for estimators that sum over every dyad.

The slow twins of those estimators are in tests/reference/fixed_effects.py.
"""

import threading
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeVar

import numpy as np

from netform.base.arrays import Array
from netform.base.compiled import vector_kernel
from netform.base.odds import fill_odds
from netform.base.threads import in_parallel
from netform.models.terms.dyads import LINK, UNOBSERVED, Dyads, fill_row, transposed
from netform.models.terms.samples import Sample

Result = TypeVar("Result")
_PAIRS_A_BLOCK = 100_000  # a few megabytes, which stay in the processor's cache


class Block(NamedTuple):
    """Some rows i, with all their partners j. All but `w` are zero where the pair is unobserved."""

    w: Array  # [row, term, partner]
    probability: Array  # [row, partner]: p
    residual: Array  # [row, partner]: D − p
    variance: Array  # [row, partner]: v = p(1 − p)


class _Room(threading.local):
    """Memory that each thread uses again and again: fresh memory would cost more than the arithmetic."""

    def __init__(self) -> None:
        self._by_slot: dict[int, Array] = {}

    def of(self, slot: int, count: int) -> Array:
        if slot not in self._by_slot or len(self._by_slot[slot]) < count:
            self._by_slot[slot] = np.empty(count)
        return self._by_slot[slot][:count]


_ROOM = _Room()


class Side(NamedTuple):
    """A row for each of some agents, with a column for each of their partners. Both count from zero in a block."""

    dyads: Dyads
    agents: range
    partners: range

    def over_rows(self, work: Callable[[slice], Result], threads: int, pairs: int = _PAIRS_A_BLOCK) -> Iterator[Result]:
        return over_rows(len(self.agents), len(self.partners), work, threads, pairs)


def sides_of(sample: Sample) -> list[Side]:
    """Rows of senders and, if directed, rows of receivers. Either way, every dyad is in two rows."""
    senders = receivers = range(sample.size)
    if not sample.directed:
        return [Side(sample.dyads, senders, receivers)]
    if sample.two_mode:  # a square would be nearly all blank, if one kind is far more numerous
        senders, receivers = range(sample.sources), range(sample.sources, sample.size)
    return [Side(sample.dyads, senders, receivers), Side(transposed(sample.dyads), receivers, senders)]


def over_rows(
    size: int, width: int, work: Callable[[slice], Result], threads: int, pairs: int = _PAIRS_A_BLOCK
) -> Iterator[Result]:
    """`work(rows)` for each block of so many rows of this width, in order."""
    step = max(pairs // max(width, 1), 1)
    blocks = [slice(start, min(start + step, size)) for start in range(0, size, step)]
    return in_parallel(work, blocks, threads)


def block_of(side: Side, rows: slice, beta: Array, own: Array, partners: Array, slot: int = 0) -> Block:
    """Where the index of the pair (i, j) is `W_ij'β + own[i] + partners[j]`.

    The block lasts only until this thread asks for another in the same slot.
    """
    count, terms, size = rows.stop - rows.start, len(beta), len(partners)
    pairs = count * size
    room = _ROOM.of(slot, pairs * (terms + 3))
    w = room[: pairs * terms].reshape(count, terms, size)
    probability, residual, variance = room[pairs * terms :].reshape(3, count, size)
    block = Block(w, probability, residual, variance)
    _fill(side.dyads, side.agents.start + rows.start, side.partners.start, beta, own[rows], partners, block)
    return block


@vector_kernel
def _fill(
    dyads: Dyads, first_agent: int, first_partner: int, beta: Array, own: Array, partners: Array, block: Block
) -> None:
    """Work out the block's arrays. `own` and `partners` are the effects of its rows and of its columns."""
    w = block.w
    rows, size = block.variance.shape
    index, observed, odds = np.empty(size), np.empty(size), np.empty(size)
    states = np.empty(size, np.int8)
    for row in range(rows):
        fill_row(dyads, first_agent + row, first_partner, first_partner + size, w[row], states)
        own_effect = own[row]
        for j in range(size):
            index[j] = own_effect + partners[j]
            observed[j] = states[j] != UNOBSERVED
        for term in range(len(beta)):
            slope = beta[term]
            for j in range(size):
                index[j] += slope * w[row, term, j]
        fill_odds(index, observed, odds, size)
        probability, residual, variance = block.probability[row], block.residual[row], block.variance[row]
        for j in range(size):
            one_less_p = 1 / (1 + odds[j])
            p = odds[j] * one_less_p
            probability[j] = p
            residual[j] = one_less_p if states[j] == LINK else -p
            variance[j] = p * one_less_p


def log_likelihood_of(block: Block) -> float:
    """What was observed has the probability 1 − |D − p|. That is kept above zero where rounding has lost it."""
    return float(np.log1p(-np.minimum(np.abs(block.residual), 1 - np.finfo(float).epsneg)).sum())


@vector_kernel
def row_sums(weights: Array, w: Array) -> Array:
    """[row, term]: Σ_j weights[row, j]·w[row, term, j]. A `w` with one row serves for all."""
    sums = np.empty((len(weights), w.shape[1]))
    for row in range(len(weights)):
        own_weights = weights[row]
        values = w[row if len(w) > 1 else 0]
        for term in range(w.shape[1]):
            total = 0.0
            for j in range(len(own_weights)):
                total += own_weights[j] * values[term, j]
            sums[row, term] = total
    return sums


@vector_kernel
def information_of(block: Block) -> Array:
    """Σ v WW' over the block's pairs."""
    rows, terms, size = block.w.shape
    information = np.zeros((terms, terms))
    for row in range(rows):
        w, variance = block.w[row], block.variance[row]
        for term in range(terms):
            for other in range(term + 1):
                total = 0.0
                for j in range(size):
                    total += variance[j] * w[term, j] * w[other, j]
                information[term, other] += total
                information[other, term] = information[term, other]
    return information
