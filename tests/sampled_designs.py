"""Simulated networks for the sampled tetrad logit, with their true coefficients."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from netform.models.heterogeneity.design import draw_network, draw_reciprocal_network
from netform.models.terms.dyads import ABSDIFF, SAME, SQDIFF
from netform.models.terms.reciprocity import reverse_link
from netform.models.terms.samples import Column, sample_of
from netform.networks.network import from_matrix


@dataclass(frozen=True)
class Design:
    """Agents have a normal trait, one of five kinds, and a place on a line, which are the three terms."""

    beta: tuple = (-0.5, 0.5, 0.0)  # the last is of the squared distance, on a line of length 100
    size: int = 1000
    degree: float = 10
    hubs: int = 0  # whose effects are higher by 5
    directed: bool = False
    two_mode: bool = False  # a fifth of the agents are then the targets
    reciprocity: float | None = None
    groups: int = 1
    waves: int = 1  # in each, a pair keeps its shock with the chance ½
    cells: int = 0  # stretches of the line, for `near`

    @property
    def truth(self):
        return np.array([*self.beta] + ([] if self.reciprocity is None else [self.reciprocity]))

    def draw(self, rng):
        """The samples, and their cells."""
        groups = [self._group(rng, str(number)) for number in range(self.groups)]
        samples = [sample for own, _ in groups for sample in own]
        cells = [places[sample.nodes] for own, places in groups for sample in own]
        return samples, cells if self.cells else None

    def _group(self, rng, name):
        size = self.size if self.groups == 1 else rng.integers(self.size // 2, 3 * self.size // 2)
        trait, kind, place = rng.normal(size=size), rng.integers(5, size=size) * 1.0, rng.uniform(0, 100, size)
        w = [abs(trait[:, None] - trait), kind[:, None] == kind, (place[:, None] - place) ** 2]
        effects = 0.3 * trait + rng.normal(0, 0.4, size) + 5 * (np.arange(size) >= size - self.hubs)
        index = sum(coefficient * term for coefficient, term in zip(self.beta, w, strict=True))
        index += effects[:, None] + effects
        index += _level_for(index[::7, ::3], self.degree / size * (3 if self.two_mode else 1))
        index = np.maximum(index, -100)
        columns = [Column(ABSDIFF, trait), Column(SAME, kind), Column(SQDIFF, place)]

        samples = []
        for wave, network in enumerate(self._networks(index, rng)):
            own = columns if self.reciprocity is None else [*columns, reverse_link(network)]
            sample = sample_of(replace(network, group=name, wave=wave), own)
            if self.two_mode:
                is_target = np.arange(size) >= 0.8 * size
                sample = replace(sample.limited_to(~is_target, is_target), two_mode=True)
            samples.append(sample)
        return samples, (place * self.cells / 100).astype(int)

    def _networks(self, index, rng):
        if self.reciprocity is not None:
            return [draw_reciprocal_network(index, self.reciprocity, rng)]
        if self.waves == 1:
            return [draw_network(index, rng, self.directed or self.two_mode)]
        networks, shocks = [], rng.random(index.shape)
        for _ in range(self.waves):
            shocks = np.where(rng.random(index.shape) < 0.5, shocks, rng.random(index.shape))
            networks.append(from_matrix(shocks < expit(index), self.directed))
        return networks


def _level_for(index, density):
    level = np.log(density / np.exp(np.minimum(index, 5)).mean())
    for _ in range(5):
        p = expit(index + level)
        level += np.log(density / p.mean()) * p.sum() / (p * (1 - p)).sum()
    return level
