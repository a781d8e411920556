"""What `where`, `where_pairs` and `interact` do to a window's stable dyads.

Stability is judged on the whole network, since a friend outside the sample still counts in R_ij. The selection comes
afterwards, by the window's first wave, which the estimator conditions on.

With `interact`, the pair ij has the coefficients β + Z_ij'b and γ + Z_ij'c. Graham's (2016) argument swaps waves 1
and 2 of a stable dyad. That also swaps the terms of waves 2 and 3 in the likelihoods of the pairs around it, and those
cancel only if each pair has the same coefficients in both. So Z may differ between pairs, but not between waves.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from netform.base.arrays import Array, distinct
from netform.base.errors import SettingError
from netform.models.dynamic.settings import WHY_FIXED, terms_with
from netform.models.dynamic.stable.stable_dyads import StableDyads, with_interactions
from netform.models.terms.conditions import Conditions
from netform.models.terms.regressors import Regressors
from netform.models.terms.samples import PairValues
from netform.models.terms.subsample import Subsample
from netform.networks.network import Network, key_pairs, pair_keys
from netform.networks.panel import Panel


@dataclass(frozen=True)
class Narrowed:
    """The stable dyads in use, with their interactions in x; and counts of the others."""

    found: StableDyads
    not_selected: int
    with_a_missing_condition: int  # among those
    with_a_missing_trait: int


class Specification:
    def __init__(self, panel: Panel, conditions: Conditions, interact: Sequence[str] = ()) -> None:
        self.subsample = Subsample(panel, conditions)
        self.traits = Regressors(panel, list(interact), range(len(panel.waves)), self.subsample)
        self.terms = terms_with(self.traits.names)
        self._may_change = any(
            variable.source == "layer"
            or (variable.source == "dyads" and "wave" in panel.dyads)
            or (variable.source == "nodes" and any(column in panel.roster for column in variable.columns))
            for variable in self.traits.variables
        )

    def narrowed(self, window: Sequence[Network], found: StableDyads) -> Narrowed:
        if not (self.subsample.selects or self.traits.names):
            return Narrowed(found, 0, 0, 0)
        verdicts = self.subsample.keeps(window[0], found.pairs)
        is_selected = verdicts == 1
        z = self.traits_of(window, found.pairs)
        is_used = is_selected & ~np.isnan(z).any(axis=1)

        x = with_interactions(found.x[is_used], z[is_used])
        return Narrowed(
            replace(found, pairs=found.pairs[is_used], outcome=found.outcome[is_used], x=x),
            not_selected=int((~is_selected).sum()),
            with_a_missing_condition=int(np.isnan(verdicts).sum()),
            with_a_missing_trait=int((is_selected & ~is_used).sum()),
        )

    def traits_of(self, waves: Sequence[Network], pairs: Array) -> Array:
        """[pair, trait]: Z, from any of these waves in which it is known."""
        if not self._may_change:
            return self._in_wave(waves[0], pairs)
        # The pairs around a stable dyad matter too. A change shows in those that are linked, or that a column lists.
        columns = [column for wave in waves for column in self.traits.columns(wave)]
        listed = [factor.pairs for column in columns for factor in column.factors if factor.pairs is not None]
        size = waves[0].size
        others = distinct(pair_keys(np.concatenate([*listed, *(wave.links for wave in waves)]), size))
        checked = np.concatenate([pairs, key_pairs(others, size)])
        by_wave = np.array([self._in_wave(wave, checked) for wave in waves])
        lowest = np.fmin.reduce(by_wave)
        has_changed = ~np.isclose(lowest, np.fmax.reduce(by_wave), rtol=1e-9, atol=0, equal_nan=True).all(axis=0)
        if has_changed.any():
            name = self.traits.names[has_changed.argmax()]
            raise SettingError(("interact",), f"{name!r} changes between waves. {WHY_FIXED}")
        return lowest[: len(pairs)]

    def _in_wave(self, network: Network, pairs: Array) -> Array:
        by_trait = [PairValues(column, network).at(pairs) for column in self.traits.columns(network)]
        return np.reshape(by_trait, (len(by_trait), len(pairs))).T
