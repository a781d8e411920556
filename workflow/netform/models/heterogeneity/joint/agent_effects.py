"""The agents' effects in one network at given β, and the linear algebra that concentrates them out.

Effects form one vector: each agent's, or each sender's and then each receiver's. With v = p(1 − p), their information
matrix is `M = diag(row sums of v) + v`. It is solved by conjugate gradients, and never factorised.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from netform.models.fitting.newton import Sums
from netform.models.heterogeneity.blocks import Block, block_of, information_of, over_rows, row_sums, sides_of
from netform.models.terms.dyads import LINK, NO_LINK, Sample
from netform.networks.network import Array

_MAX_STEPS = 100
_LONGEST_STEP = 3.0


def without_infinite_effects(sample: Sample) -> Sample:
    """An agent with no links, or with all, has an infinite effect. Dropping one can expose another."""
    while True:
        sends, receives = ((sample.count(LINK, side) > 0) & (sample.count(NO_LINK, side) > 0) for side in (False, True))
        if (sends == sample.dyads.sends).all() and (receives == sample.dyads.receives).all():
            return sample
        sample = sample.limited_to(sends, receives)


class AgentEffects:
    def __init__(self, sample: Sample, threads: int, keep_weights: bool) -> None:
        self.sample, self._threads, self._sides = sample, threads, sides_of(sample)
        by_side = range(len(self._sides))
        links, gaps = (
            np.concatenate([sample.count(state, bool(side)) for side in by_side]) for state in (LINK, NO_LINK)
        )
        self.values = np.log((links + 0.5) / (gaps + 0.5)) - np.log((links.sum() + 1) / (gaps.sum() + 1)) / 2
        self.beta = np.zeros(len(sample.dyads.kinds))
        self.projection = np.zeros((len(self.values), len(self.beta)))  # W̃_ij = W_ij − projection[i] − projection[j]
        self.converged = self.diverges = False
        self._weights = np.empty((len(self._sides), sample.size, sample.size)) if keep_weights else None

    def _by_side(self, vectors: Array) -> list[Array]:
        return [vectors[side * self.sample.size : (side + 1) * self.sample.size] for side in range(len(self._sides))]

    def gather(self, work: Callable[[Block, int, slice], tuple[Array, ...]]) -> list[Array]:
        """Join, row after row, what `work(block, side, rows)` returns for every block at the current parameters."""
        effects = self._by_side(self.values)

        def on_block(side: int, start: int, stop: int) -> Any:
            block = block_of(self._sides[side], start, stop, self.beta, effects[side], effects[-1 - side])
            return work(block, side, slice(start, stop))

        sides = range(len(self._sides))
        parts = [part for side in sides for part in over_rows(self.sample.size, partial(on_block, side), self._threads)]
        return [np.concatenate(each) for each in zip(*parts, strict=True)]

    def partners(self, vectors: Array) -> list[Array]:
        """For each side, its partners' part of the vectors, laid out for `row_sums`."""
        return [np.ascontiguousarray(part.T)[None] for part in reversed(self._by_side(vectors))]

    def _times_weights(self, vectors: Array) -> Array:
        partners = self.partners(vectors)
        if (kept := self._weights) is None:
            return self.gather(lambda block, side, _: (row_sums(block.variance, partners[side]),))[0]

        def product(side: int, start: int, stop: int) -> Array:
            return row_sums(kept[side, start:stop], partners[side])

        parts = (over_rows(self.sample.size, partial(product, side), self._threads, 10**6) for side in range(len(kept)))
        return np.concatenate([rows for part in parts for rows in part])

    def solve(
        self, targets: Array, guess: Array | None = None, floor: Array | float = 0.0, roughness: float = 1e-18
    ) -> Array:
        """`M⁻¹ targets`, by columns. M may be singular, as when a constant moves from senders to receivers."""
        diagonal = (self.row_variance * (1 + 1e-13) + 1e-100)[:, None]
        # Below the floor, a target is rounding error, which a singular M could blow up.
        goal = np.maximum(roughness * (targets**2 / diagonal).sum(axis=0), floor)
        solution = np.zeros_like(targets) if guess is None else guess.copy()
        residual = targets - (diagonal * solution + self._times_weights(solution) if solution.any() else 0)
        direction, size = residual / diagonal, (residual**2 / diagonal).sum(axis=0)
        for _ in range(100 + 3 * len(diagonal)):
            if not (active := size > goal).any():
                break
            product = diagonal * direction + self._times_weights(direction)
            length = np.divide(size, (direction * product).sum(axis=0), out=np.zeros_like(size), where=active)
            solution += length * direction
            residual -= length * product
            previous, size = size, (residual**2 / diagonal).sum(axis=0)
            direction = residual / diagonal + direction * np.divide(
                size, previous, out=np.zeros_like(size), where=active
            )
        return solution

    def _newton_rows(self, block: Block, side: int, rows: slice) -> tuple[Array, ...]:
        if self._weights is not None:
            self._weights[side, rows] = block.variance
        by_agent = block.residual.sum(axis=1), block.variance.sum(axis=1), row_sums(block.variance, block.w)
        return *by_agent, row_sums(block.residual, block.w), information_of(block)[None]

    def move_to(self, beta: Array) -> None:
        """To first order, the effects stay at their maximum."""
        self.values, self.beta = self.values - self.projection @ (beta - self.beta), beta

    def profile(self, beta: Array) -> Sums:
        """Maximise over the effects, and return the concentrated likelihood's sums."""
        self.move_to(beta)
        step, decrement, self.converged = np.zeros_like(self.values), 0.0, False
        for _ in range(_MAX_STEPS):
            scores, self.row_variance, cross, gradients, informations = self.gather(self._newton_rows)
            if scores @ step < -0.25 * decrement < 0:
                step, decrement = step / 2, decrement / 2
                self.values = self.values - step
                continue
            whole = informations.sum(axis=0) / 2
            floor = 1e-26 * np.append(self.row_variance.sum(), whole.diagonal())
            # Far from the maximum, a rough solution serves as well.
            roughness = float(np.clip((scores**2 / (self.row_variance + 1e-100)).mean() * 1e-2, 1e-18, 1e-3))
            solved = self.solve(
                np.column_stack([scores, cross]), np.column_stack([0 * scores, self.projection]), floor, roughness
            )
            step, self.projection = solved[:, 0], solved[:, 1:]
            step = step / max(np.abs(step).max() / _LONGEST_STEP, 1)
            decrement = scores @ step
            # Where the likelihood has stopped rising and an effect still moves, it is on its way to infinity.
            self.diverges |= bool(decrement < 1e-6 and np.abs(step).max() > 0.1)
            if decrement < 1e-11 * (len(step) + 10):
                self.converged = True
                break
            self.values = self.values + step
        self.values = self.values + (0 if self.diverges else step)
        projection = self.projection
        # In this form, an error in the projection enters only squared.
        explained = projection.T @ (
            2 * cross - self.row_variance[:, None] * projection - self._times_weights(projection)
        )
        gradient = gradients.sum(axis=0) / 2 - projection.T @ scores
        return Sums(gradient, whole - (explained + explained.T) / 2, whole.diagonal())
