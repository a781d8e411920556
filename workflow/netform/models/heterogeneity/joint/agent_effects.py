"""The agents' effects A in one network at given β, and the linear algebra that concentrates them out.

The effects form one vector. An undirected network has one *side*: the agents. A directed one has two: the senders, and
then the receivers. With two modes, those are the sources and the targets.

With v = p(1 − p), the effects' information matrix is M = diag(Σ_j v_ij) + v. They are found by
Newton's method, which takes far fewer passes than the fixed point of Graham (2018, "Computation: concentrated MLE").
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from netform.base.arrays import Array
from netform.models.fitting.newton import Sums
from netform.models.heterogeneity.blocks import (
    Block,
    block_of,
    information_of,
    log_likelihood_of,
    row_sums,
    sides_of,
)
from netform.models.heterogeneity.joint.conjugate_gradients import conjugate_gradients
from netform.models.terms.dyads import LINK, NO_LINK
from netform.models.terms.samples import Sample

# Newton's method on the effects. A step's *decrement* is twice what it would gain if the likelihood were quadratic.
_MOST_STEPS = 100
_LONGEST_STEP = 3.0  # in log odds; further off, a quadratic says little about a logit
_OVERSHOOT = 0.25  # a step that ends downhill by more than this share of its first slope is halved
_SETTLED_DECREMENT = 1e-11  # for each effect
# Where the likelihood has all but stopped rising and an effect still moves, it is on its way to infinity.
_STOPPED_RISING = 1e-6
_STILL_MOVING = 0.1

# Solving with M. These are shares of a squared size.
_FINEST = 1e-18
_ROUGHEST = 1e-3
_ROUNDING_ERROR = 1e-26  # a target below this is noise, which a singular M could blow up
_RIDGE = 1e-13  # on the diagonal, so that M is definite
_TINY = 1e-100  # keeps a division finite for an agent whose pairs are all predicted perfectly
_STORED_PAIRS_A_TASK = 10**6

PREDICTED_PERFECTLY = 1e-6  # an agent whose Σ_j v_ij is below this has no outcome left to add bias


def without_infinite_effects(sample: Sample) -> Sample:
    """An agent with no links, or with all, has an infinite effect. Dropping one can expose another."""
    while True:
        sends = (sample.count(LINK) > 0) & (sample.count(NO_LINK) > 0)
        receives = (sample.count(LINK, by_receiver=True) > 0) & (sample.count(NO_LINK, by_receiver=True) > 0)
        if (sends == sample.dyads.sends).all() and (receives == sample.dyads.receives).all():
            return sample
        sample = sample.limited_to(sends, receives)


class Derivatives(NamedTuple):
    """Of the log likelihood, at the current β and effects."""

    effect_scores: Array  # [effect]: Σ_j (D_ij − p_ij)
    cross_information: Array  # [effect, term]: Σ_j v_ij W_ij
    beta_score: Array  # Σ (D − p)W over the dyads
    beta_information: Array  # Σ v WW' over the dyads


class AgentEffects:
    """It holds the current β and effects, and `profile` moves them."""

    def __init__(self, sample: Sample, threads: int, store_weights: bool) -> None:
        """With `store_weights`, it keeps v for every pair, which is quicker than working it out on each pass."""
        self.sample = sample
        self.threads = threads
        self.sides = sides_of(sample)
        self._weights = None
        if store_weights:
            self._weights = [np.empty((len(side.agents), len(side.partners))) for side in self.sides]
        self.beta = np.zeros(len(sample.dyads.kinds))
        self.values = self._starting_values()  # [effect]: A
        self.row_variance = np.zeros(len(self.values))  # [effect]: Σ_j v_ij
        # [effect, term]: the v-weighted regression of W on the agents. Its residual is
        # W̃_ij = W_ij − projection[i] − projection[j].
        self.projection = np.zeros((len(self.values), len(self.beta)))
        self.concentrated: Sums  # as `profile` last returned them
        self.converged = False
        self.diverges = False

    def _starting_values(self) -> Array:
        """Each agent's log odds of a link, less half of everybody's."""
        links, gaps = self._count(LINK), self._count(NO_LINK)
        return np.log((links + 0.5) / (gaps + 0.5)) - np.log((links.sum() + 1) / (gaps.sum() + 1)) / 2

    def _count(self, state: int) -> Array:
        """[effect]"""
        counts = [self.sample.count(state, by_receiver=number == 1) for number in range(len(self.sides))]
        return np.concatenate(
            [own[side.agents.start : side.agents.stop] for own, side in zip(counts, self.sides, strict=True)]
        )

    def by_side(self, vectors: Array) -> list[Array]:
        """The parts of an array whose first axis is the effect."""
        senders = len(self.sides[0].agents)
        return [vectors[:senders], vectors[senders:]] if self.sample.directed else [vectors]

    def by_role(self, values: Array) -> Array:
        """[side, agent], from a value for each effect. An agent who is not on a side has zero there."""
        spread = np.zeros((len(self.sides), self.sample.size))
        for row, side, own in zip(spread, self.sides, self.by_side(values), strict=True):
            row[side.agents.start : side.agents.stop] = own
        return spread

    def profile(self, beta: Array) -> Sums:
        """Maximise over the effects at this β, and return the derivatives of the concentrated likelihood.

        Its gradient is Σ (D − p)W̃, and its information Σ v W̃W̃'.
        """
        self.move_to(beta)
        found = self._maximise_over_effects()
        projection = self.projection
        # What the effects explain of Σ v WW'. In this form, an error in the projection enters only squared.
        explained = projection.T @ (
            2 * found.cross_information - self.row_variance[:, None] * projection - self._times_weights(projection)
        )
        self.concentrated = Sums(
            gradient=found.beta_score - projection.T @ found.effect_scores,
            information=found.beta_information - (explained + explained.T) / 2,
            gross=found.beta_information.diagonal(),
        )
        return self.concentrated

    def move_to(self, beta: Array) -> None:
        """To first order, the effects stay at their maximum."""
        self.values = self.values - self.projection @ (beta - self.beta)
        self.beta = beta

    def shift_expected_degrees(self, shifts: Array) -> None:
        """Move the effects until each one's expected degree is the observed one plus `shifts[effect]`."""
        self._maximise_over_effects(shifts)

    def _maximise_over_effects(self, shifts: Array | float = 0.0) -> Derivatives:
        self.converged = False
        step = np.zeros_like(self.values)
        decrement = 0.0
        for _ in range(_MOST_STEPS):
            found = self._derivatives()
            found = found._replace(effect_scores=found.effect_scores + shifts)
            if decrement > 0 and found.effect_scores @ step < -_OVERSHOOT * decrement:
                step = step / 2
                decrement = decrement / 2
                self.values = self.values - step
                continue
            step = self._newton_step(found)
            decrement = float(found.effect_scores @ step)
            if decrement < _STOPPED_RISING and np.abs(step).max() > _STILL_MOVING:
                self.diverges = True
            if decrement < _SETTLED_DECREMENT * (len(step) + 10):
                self.converged = True
                break
            self.values = self.values + step
        if not self.diverges:
            self.values = self.values + step
        return found

    def _derivatives(self) -> Derivatives:
        """One pass over the dyads, which also renews `row_variance` and the stored weights."""

        def of_block(block: Block, side: int, rows: slice) -> tuple[Array, ...]:
            if self._weights is not None:
                self._weights[side][rows] = block.variance
            return (
                block.variance.sum(axis=1),
                block.residual.sum(axis=1),
                row_sums(block.variance, block.w),
                row_sums(block.residual, block.w),
                information_of(block)[None],
            )

        self.row_variance, effect_scores, cross_information, scores_by_row, information_by_block = self.gather(of_block)
        # Every dyad is in two rows.
        beta_score = scores_by_row.sum(axis=0) / 2
        return Derivatives(effect_scores, cross_information, beta_score, information_by_block.sum(axis=0) / 2)

    def _newton_step(self, found: Derivatives) -> Array:
        """M⁻¹ times the effects' scores. The same passes renew `projection`: M⁻¹ times the cross information."""
        scores = found.effect_scores
        targets = np.column_stack([scores, found.cross_information])
        guess = np.column_stack([np.zeros_like(scores), self.projection])
        floor = _ROUNDING_ERROR * np.append(self.row_variance.sum(), found.beta_information.diagonal())
        # Far from the maximum, a rough solution serves as well.
        squared_distance = (scores**2 / (self.row_variance + _TINY)).mean()
        tolerance = float(np.clip(squared_distance * 1e-2, _FINEST, _ROUGHEST))
        solution = self.solve(targets, guess, floor, tolerance)
        self.projection = solution[:, 1:]
        step = solution[:, 0]
        return step / max(np.abs(step).max() / _LONGEST_STEP, 1)

    def solve(
        self, targets: Array, guess: Array | None = None, floor: Array | float = 0.0, tolerance: float = _FINEST
    ) -> Array:
        """M⁻¹·targets, by columns. M may be singular, as when a constant can move from senders to receivers."""
        diagonal = (self.row_variance * (1 + _RIDGE) + _TINY)[:, None]
        goal = np.maximum(tolerance * (targets**2 / diagonal).sum(axis=0), floor)
        if guess is None:
            guess = np.zeros_like(targets)
        return conjugate_gradients(diagonal, self._times_weights, targets, guess, goal)

    def _times_weights(self, vectors: Array) -> Array:
        """[effect, column]: Σ_j v_ij·vectors[j, column], where j stands for the effect of i's partner."""
        partners = self.of_partners(vectors)
        stored = self._weights
        if stored is None:
            (products,) = self.gather(lambda block, side, _: (row_sums(block.variance, partners[side]),))
            return products

        def product(side: int, rows: slice) -> Array:
            return row_sums(stored[side][rows], partners[side])

        parts: list[Array] = []
        for side in range(len(self.sides)):
            parts += self.sides[side].over_rows(partial(product, side), self.threads, _STORED_PAIRS_A_TASK)
        return np.concatenate(parts)

    def probabilities(self) -> Array:
        """[row, partner] of the first side: p, and zero for a pair that is not in use."""
        by_block = self.sides[0].over_rows(lambda rows: self._block(0, rows).probability.copy(), self.threads)
        return np.concatenate(list(by_block))

    def gather(self, work: Callable[[Block, int, slice], tuple[Array, ...]]) -> list[Array]:
        """Call `work(block, side, rows)` on every block at the current β and effects, and join the results by row."""

        def on_block(side: int, rows: slice) -> tuple[Array, ...]:
            return work(self._block(side, rows), side, rows)

        results: list[tuple[Array, ...]] = []
        for side in range(len(self.sides)):
            results += self.sides[side].over_rows(partial(on_block, side), self.threads)
        return [np.concatenate(parts) for parts in zip(*results, strict=True)]

    def log_likelihood(self) -> float:
        of_rows = self.sides[0].over_rows(lambda rows: log_likelihood_of(self._block(0, rows)), self.threads)
        return sum(of_rows) if self.sample.directed else sum(of_rows) / 2

    def influences(self, c: Array, a: Array, rows: slice) -> Array:
        """[i, column, j]: (D_ij − p_ij)(W_ij'c + a_i + a_j), for each column of `c[term]` and `a[effect]`."""
        block = self._block(0, rows)
        by_side = self.by_side(a)
        return block.residual[:, None] * (c.T @ block.w + by_side[0][rows, :, None] + by_side[-1].T)

    def both_sides(self, work: Callable[[Block, Block], Array]) -> Iterator[Array]:
        """`work(sent, received)` for the arcs from each block of rows and the arcs to it, if links are directed."""

        def on_rows(rows: slice) -> Array:
            return work(self._block(0, rows), self._block(1, rows, slot=1))

        return self.sides[0].over_rows(on_rows, self.threads)

    def _block(self, side: int, rows: slice, slot: int = 0) -> Block:
        own_effects = self.by_side(self.values)
        partners_effects = own_effects[::-1]
        return block_of(self.sides[side], rows, self.beta, own_effects[side], partners_effects[side], slot)

    def of_partners(self, vectors: Array) -> list[Array]:
        """For each side, the rows of `vectors[effect, column]` that belong to its partners, laid out for `row_sums`."""
        return [np.ascontiguousarray(part.T)[None] for part in self.by_side(vectors)[::-1]]
