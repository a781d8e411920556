"""What a fit on pairs used and what it left out, as fit.json gives them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from netform.base.arrays import Array, distinct
from netform.models.terms.conditions import NotSelected
from netform.models.terms.dyads import LINK
from netform.models.terms.samples import Sample
from netform.networks.network import Wave


@dataclass(frozen=True, kw_only=True)
class Sizes:
    networks: int
    agents: int
    sources: int | None = None  # among those, if there are two modes
    targets: int | None = None
    links: int
    dyads: int
    waves: int | None = None  # if several are pooled; the counts above, but for the agents, then add up over them
    # Counts that only some models have:
    terms: int | None = None  # in the tetrad logit's criterion
    partners: int | None = None  # of each link, if those terms are a sample
    draws: int | None = None  # from a posterior


def wave_count(samples: Sequence[Sample]) -> int:
    return len({sample.wave for sample in samples if sample.size})


def waves_of_each_group(samples: Sequence[Sample]) -> list[list[int]]:
    """The samples' numbers. Those in one list have the same agents, and are not independent."""
    if wave_count(samples) <= 1:
        return [[number] for number in range(len(samples))]
    by_group: dict[str, list[int]] = {}
    for number, sample in enumerate(samples):
        by_group.setdefault(sample.group, []).append(number)
    return list(by_group.values())


def sizes_of(samples: Sequence[Sample]) -> Sizes:
    agents = _different_agents(samples, [sample.nodes for sample in samples])
    sources = targets = None
    if any(sample.two_mode for sample in samples):
        sources = _different_agents(samples, [sample.nodes[sample.dyads.sends] for sample in samples])
        targets = agents - sources
    waves = wave_count(samples)
    return Sizes(
        waves=waves if waves > 1 else None,
        networks=sum(sample.size > 0 for sample in samples),
        agents=agents,
        sources=sources,
        targets=targets,
        links=sum(sample.total(LINK) for sample in samples),
        dyads=sum(sample.observed_pairs() for sample in samples),
    )


def _different_agents(samples: Sequence[Sample], nodes: Sequence[Array]) -> int:
    """Among some nodes of each sample."""
    by_group = [np.concatenate([nodes[number] for number in own]) for own in waves_of_each_group(samples)]
    return sum(len(distinct(own)) for own in by_group)


@dataclass(frozen=True, kw_only=True)
class Dropped:
    agents_without_an_observed_dyad: int
    dyads_unobserved: int
    dyads_unobserved_last_wave: int | None = None  # if a term is lagged
    dyads_whose_reverse_is_unobserved: int | None = None  # if a term is reciprocity
    dyads_with_a_missing_covariate: int
    links: int  # among all the dyads above, and those that are not selected
    # Counts that only some models have:
    terms_with_a_missing_covariate: int | None = None
    agents_with_an_infinite_effect: int | None = None
    dyads_of_agents_with_an_infinite_effect: int | None = None

    def warnings(self) -> list[str]:
        warnings = []
        if self.dyads_unobserved:
            warnings.append(f"{self.dyads_unobserved:,} dyads were not observed and are left out.")
        if self.dyads_unobserved_last_wave:
            warnings.append(
                f"{self.dyads_unobserved_last_wave:,} dyads were not observed in the wave before and are left out."
            )
        if self.dyads_whose_reverse_is_unobserved:
            warnings.append(
                f"For {self.dyads_whose_reverse_is_unobserved:,} dyads the reverse link was not observed, "
                "so they are left out."
            )
        if self.dyads_with_a_missing_covariate:
            warnings.append(f"{self.dyads_with_a_missing_covariate:,} dyads have a missing covariate and are left out.")
        if self.dyads_unobserved_last_wave:
            warnings.append("Shared friends in the wave before are counted among the links that were seen.")
        return warnings


@dataclass(frozen=True)
class TermFacts:
    """What the terms refer to. A model that has more to report extends it."""

    wave: Wave | list[Wave]
    base_levels: dict[str, str]  # for each categorical term, the level that has no indicator


@dataclass(frozen=True)
class Selection:
    """Each network's usable part, and the account of the rest."""

    samples: list[Sample]
    sizes: Sizes
    dropped: Dropped
    facts: TermFacts
    not_selected: NotSelected | None
