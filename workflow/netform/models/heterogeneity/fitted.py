"""Networks simulated from the corrected joint MLE of the user's data, with the same agents and covariates."""

from dataclasses import replace

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.base.errors import NetformError
from netform.models.fitting.clusters import clustering_of
from netform.models.fitting.results import Context, Replicate, Replication
from netform.models.heterogeneity.blocks import Block
from netform.models.heterogeneity.estimators import run_estimators
from netform.models.heterogeneity.joint.agent_effects import AgentEffects
from netform.models.heterogeneity.joint.mle import joint_mle
from netform.models.heterogeneity.problem import regressors_of
from netform.models.heterogeneity.reciprocal.effects import ReciprocalEffects
from netform.models.heterogeneity.reciprocal.pairs import BOTH, IN_ONLY, OUT_ONLY, Pairs
from netform.models.heterogeneity.settings import CrossSection, TetradLogit
from netform.models.heterogeneity.tetrads.estimate import sampled_fit, sampler_of
from netform.models.terms.reciprocity import reverse_link
from netform.networks.network import key_pairs, no_pairs, pair_keys


def replicator(settings: CrossSection, context: Context, coefficients: pd.DataFrame) -> Replicate:
    """Agents whose effects are infinite stay out, as they do in estimation.

    The analysis's own coefficients are not used, since a simulation needs effects that go with them.
    Pooled waves are drawn independently.
    """
    regressors = regressors_of(settings, context.panel)
    fit = joint_mle(regressors.select().samples, regressors.names)
    truth = fit.estimates(corrected=True)
    if not truth.ok.all():
        raise NetformError("a design is calibrated with the joint MLE, which has no estimate for some of these terms.")
    for effects in fit.networks:
        effects.profile(truth.estimate)  # moves them to their maximum at the corrected β

    networks = {(network.group, network.wave): network for network in regressors.networks()}
    columns = {key: regressors.columns(network) for key, network in networks.items()}
    estimators = ["tetrad_logit", "joint_mle", "joint_mle_corrected"]
    if settings.model not in estimators:
        estimators.append(settings.model)
    if isinstance(settings, TetradLogit) and settings.small_sample and not settings.cluster:
        estimators.append("tetrad_logit_small_sample")
    clustering = clustering_of(context.panel, settings.cluster) if settings.cluster else None

    def replicate(rng: np.random.Generator) -> Replication:
        samples = []
        link_count = 0
        for effects in fit.networks:
            key = (effects.sample.group, effects.sample.wave)
            links = _draw_pairs(effects, rng) if isinstance(effects, ReciprocalEffects) else _draw_links(effects, rng)
            network = replace(networks[key], links=links)
            own_columns = [reverse_link(network) if column.is_reciprocity else column for column in columns[key]]
            samples.append(regressors.sample_of(network, own_columns))
            link_count += len(links)
        estimates = run_estimators(estimators, samples, regressors.names, rng, clustering)
        if isinstance(settings, TetradLogit) and settings.partners is not None:
            sampler = sampler_of(settings, context.panel, samples, rng)
            sampled = sampled_fit(settings, sampler, regressors.names, 1, clustering)
            estimates["tetrad_logit_sampled"] = sampled.estimates if sampled else estimates["tetrad_logit"]
        if clustering:
            estimates = {f"{name}_clustered": found for name, found in estimates.items()}
        return Replication(dict(zip(truth.terms, truth.estimate, strict=True)), estimates, {"links": link_count})

    return replicate


def _draw_links(effects: AgentEffects, rng: np.random.Generator) -> Array:
    """Each pair with its fitted probability. Agents are numbered as in the network."""

    def of_block(block: Block, side: int, rows: slice) -> tuple[Array]:
        pairs = np.argwhere(rng.random(block.probability.shape) < block.probability)
        pairs += [rows.start, effects.sides[0].partners.start]
        return (pairs if side == 0 else no_pairs(),)  # the receivers' rows have the same pairs again

    (pairs,) = effects.gather(of_block)
    links = effects.sample.nodes[pairs].astype(np.int32)
    if effects.sample.directed:
        return links
    return links[links[:, 0] < links[:, 1]]


def _draw_pairs(effects: ReciprocalEffects, rng: np.random.Generator) -> Array:
    """With reciprocity: each pair's state, with its fitted chances."""

    def of_block(pairs: Pairs, rows: slice) -> tuple[Array]:
        states = (rng.random(pairs.observed.shape) > pairs.chances.cumsum(axis=0)[:-1]).sum(axis=0)
        sent = np.argwhere((states == OUT_ONLY) | (states == BOTH)) + np.array([rows.start, 0])
        received = np.argwhere((states == IN_ONLY) | (states == BOTH)) + np.array([rows.start, 0])
        # Every pair is in two rows, and is drawn in the lower.
        return (np.concatenate([sent[sent[:, 0] < sent[:, 1]], received[received[:, 0] < received[:, 1], ::-1]]),)

    (arcs,) = effects.gather_pairs(of_block)
    size = effects.sample.size
    in_order = key_pairs(np.sort(pair_keys(arcs, size)), size)
    return effects.sample.nodes[in_order].astype(np.int32)
