"""Link probabilities a block of rows at a time, for estimators that sum over every dyad."""

import threading
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeVar

import numpy as np

from netform.base.compiled import in_parallel, vector_kernel
from netform.models.terms.dyads import LINK, UNOBSERVED, Dyads, Sample, fill_odds, fill_row, transposed
from netform.networks.network import Array

Result = TypeVar("Result")
_CELLS = 100_000
_THREAD = threading.local()


class Block(NamedTuple):
    """Arrays [row, partner]; all but `w` are zero where the pair is unobserved."""

    w: Array  # [row, term, partner]
    probability: Array
    residual: Array  # D − p
    variance: Array  # p(1 − p)


def block_of(dyads: Dyads, start: int, stop: int, beta: Array, own: Array, others: Array, slot: int = 0) -> Block:
    """Where the index of the pair (i, j) is `W_ij'β + own[i] + others[j]`.

    It lasts until this thread asks for another in the same slot: fresh memory would cost more than the arithmetic.
    """
    rows, terms, size = stop - start, len(beta), len(others)
    buffers, cells = vars(_THREAD), rows * size
    if len(buffers.get(f"{slot}", ())) < cells * (terms + 3):
        buffers[f"{slot}"] = np.empty(cells * (terms + 3))
    w, rest = np.split(buffers[f"{slot}"][: cells * (terms + 3)], [cells * terms])
    block = Block(w.reshape(rows, terms, size), *rest.reshape(3, rows, size))
    _fill(dyads, start, beta, own, others, block)
    return block


@vector_kernel
def _fill(dyads: Dyads, start: int, beta: Array, own: Array, others: Array, block: Block) -> None:
    w, (rows, size) = block.w, block.variance.shape
    index, mask, odds, states = np.empty(size), np.empty(size), np.empty(size), np.empty(size, np.int8)
    for row in range(rows):
        fill_row(dyads, start + row, 0, size, w[row], states)
        effect = own[start + row]
        for j in range(size):
            index[j], mask[j] = effect + others[j], states[j] != UNOBSERVED
        for term in range(len(beta)):
            slope = beta[term]
            for j in range(size):
                index[j] += slope * w[row, term, j]
        fill_odds(index, mask, odds, size)
        probability, residual, variance = block.probability[row], block.residual[row], block.variance[row]
        for j in range(size):
            complement = 1 / (1 + odds[j])
            p = probability[j] = odds[j] * complement
            residual[j], variance[j] = complement if states[j] == LINK else -p, p * complement


def sides_of(sample: Sample) -> list[Dyads]:
    """Rows of senders and, if directed, rows of receivers. Either way, every dyad is in two rows."""
    return [sample.dyads, transposed(sample.dyads)] if sample.directed else [sample.dyads]


def over_rows(size: int, work: Callable[[int, int], Result], threads: int, cells: int = _CELLS) -> Iterator[Result]:
    step = max(cells // max(size, 1), 1)
    return in_parallel(lambda start: work(start, min(start + step, size)), range(0, size, step), threads)


@vector_kernel
def row_sums(weights: Array, w: Array) -> Array:
    """[row, term]: the weighted sum of each term over a row's partners. A `w` with one row serves for all."""
    sums = np.empty((len(weights), w.shape[1]))
    for row in range(len(weights)):
        own, values = weights[row], w[row if len(w) > 1 else 0]
        for term in range(w.shape[1]):
            total = 0.0
            for j in range(len(own)):
                total += own[j] * values[term, j]
            sums[row, term] = total
    return sums


@vector_kernel
def information_of(block: Block) -> Array:
    rows, terms, size = block.w.shape
    information = np.zeros((terms, terms))
    for row in range(rows):
        w, variance = block.w[row], block.variance[row]
        for term in range(terms):
            for other in range(term + 1):
                total = 0.0
                for j in range(size):
                    total += variance[j] * w[term, j] * w[other, j]
                information[other, term] = information[term, other] = information[term, other] + total
    return information
