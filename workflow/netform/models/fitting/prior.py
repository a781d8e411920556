"""Independent normal priors on a model's parameters θ."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from netform.base.arrays import Array
from netform.base.errors import NetformError, suggestion
from netform.models.bayesian import Bayesian


@dataclass(frozen=True)
class Prior:
    mean: Array
    sd: Array

    def log_density(self, theta: Array) -> Array:
        """Up to a constant. `theta` is one vector, or has one in each row."""
        return -0.5 * (((theta - self.mean) / self.sd) ** 2).sum(axis=-1)

    def gradient(self, theta: Array) -> Array:
        return (self.mean - theta) / self.sd**2

    def first(self, count: int) -> "Prior":
        """The prior of a smaller model, which has only the first terms."""
        return Prior(self.mean[:count], self.sd[:count])


def prior_of(settings: Bayesian, terms: Sequence[str]) -> Prior:
    for term in settings.priors:
        if term not in terms:
            raise NetformError(f"`priors` names no term {term!r}. {suggestion(term, terms)}")
    by_term = [settings.priors.get(term, (0, settings.prior_sd)) for term in terms]
    mean, sd = np.array(by_term, float).T
    return Prior(mean, sd)
