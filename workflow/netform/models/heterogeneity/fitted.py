"""Networks simulated from the corrected joint MLE of the user's data, with the same agents and covariates."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from netform.base.errors import NetformError
from netform.models.fitting.results import OK, Context, Replication
from netform.models.heterogeneity.blocks import Block
from netform.models.heterogeneity.design import run_estimators
from netform.models.heterogeneity.joint.mle import joint_mle
from netform.models.heterogeneity.settings import CrossSection
from netform.models.terms.dyads import sample_of
from netform.models.terms.regressors import Regressors
from netform.networks.network import Array, no_pairs


def replicator(
    settings: CrossSection, context: Context, coefficients: pd.DataFrame
) -> Callable[[np.random.Generator], Replication]:
    """Agents whose effects are infinite stay out, as they do in estimation."""
    regressors = Regressors(context.panel, settings.terms, context.panel.period(settings.wave))
    fit, networks = (
        joint_mle(regressors.samples()[0], regressors.names),
        {each.group: each for each in regressors.networks()},
    )
    truth = fit.estimates(corrected=True)
    if set(truth.status) != {OK}:
        raise NetformError("a design is calibrated with the joint MLE, which has no estimate for some of these terms.")
    for effects in fit.networks:
        effects.profile(truth.estimate)
    columns = {each.sample.group: regressors.columns(each.sample.group) for each in fit.networks}
    estimators = ["tetrad_logit", "joint_mle", "joint_mle_corrected", *{settings.model} - {"tetrad_logit", "joint_mle"}]

    def replicate(rng: np.random.Generator) -> Replication:
        def draw(block: Block, side: int, rows: slice) -> tuple[Array]:
            links = np.argwhere(rng.random(block.probability.shape) < block.probability) + np.array([rows.start, 0])
            return (no_pairs() if side else links,)

        samples, count = [], 0
        for effects in fit.networks:
            network, links = (
                networks[effects.sample.group],
                effects.sample.nodes[effects.gather(draw)[0]].astype(np.int32),
            )
            links = links if network.directed else links[links[:, 0] < links[:, 1]]
            samples.append(sample_of(replace(network, links=links), columns[network.group]))
            count += len(links)
        estimates = run_estimators(estimators, samples, regressors.names, rng)
        return Replication(dict(zip(truth.terms, truth.estimate, strict=True)), estimates, {"links": count})

    return replicate
