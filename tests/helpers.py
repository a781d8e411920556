"""Small builders that many tests share."""

from dataclasses import replace

import numpy as np
import pandas as pd

from netform.descriptives.summary import summarise
from netform.models import dispatch
from netform.models.fitting.results import Context
from netform.models.registry import MODELS
from netform.models.terms.dyads import ABSDIFF, LISTED, PRODUCT, SAME
from netform.models.terms.samples import Column, sample_of
from netform.networks.network import from_matrix
from netform.reading.stored_panel import panel_files


def stored(panel, name):
    """One of a panel's tables as its file would hold it."""
    table = panel_files(panel)[f"{name}.parquet"]
    return table if isinstance(table, pd.DataFrame) else table.to_pandas()


def links(panel, *keys):
    return set(stored(panel, "edges")[[*keys, "source", "target"]].itertuples(index=False, name=None))


def prepared(panel, model, **settings):
    """An analysis, and a context with its chains."""
    analysis = MODELS[model].model_validate({"dataset": "d", "model": model, **settings})
    context = Context(panel, np.random.default_rng(0))
    chains = [dispatch.run_chain(analysis, context) for _ in range(analysis.chain_count())]
    return analysis, replace(context, chains=chains)


def fitted(panel, model, **settings):
    return dispatch.estimate(*prepared(panel, model, **settings))


def random_matrix(rng, size, density, directed=False):
    matrix = (rng.random((size, size)) < density).astype(float)
    return matrix * (1 - np.eye(size)) if directed else np.triu(matrix, 1) + np.triu(matrix, 1).T


def random_problem(rng, size, directed=False, unobserved=0.0, scales=(1, 1, 1, 1), density=0.35):
    """A network with four covariates, both as a sample and as dense arrays d[i, j] and w[i, j, term]."""
    land, wealth, kind = rng.normal(size=size) * scales[0], rng.normal(size=size), rng.integers(3, size=size) * 1.0
    wealth *= np.sqrt(scales[1])
    distance = rng.normal(size=(size, size)) * scales[3]
    distance = distance if directed else (distance + distance.T) / 2
    distance[random_matrix(rng, size, unobserved, directed) == 1] = np.nan
    w = np.stack([abs(land[:, None] - land), np.outer(wealth, wealth), kind[:, None] == kind, distance], axis=2)
    d = random_matrix(rng, size, density, directed)
    d[random_matrix(rng, size, unobserved, directed) == 1] = np.nan
    pairs = np.argwhere(~np.eye(size, dtype=bool) if directed else ~np.tri(size, dtype=bool))
    columns = [
        Column(ABSDIFF, land),
        Column(PRODUCT, wealth),
        Column(SAME, kind),
        Column(LISTED, distance[*pairs.T], pairs),
    ]
    sample = sample_of(from_matrix(d, directed), columns)
    d[np.isnan(distance) | np.eye(size, dtype=bool)] = np.nan
    return sample, d, w


def edge_csv(matrices, names=None, rng=None):
    """Waves of undirected matrices as a long file; with `rng`, its rows and ends are shuffled."""
    rows = [(wave, i, j) for wave, matrix in enumerate(matrices) for i, j in np.argwhere(np.triu(matrix) == 1)]
    if rng:
        rows = [(wave, *rng.permutation([i, j])) for wave, i, j in rng.permutation(rows)]
    name = (lambda node: node) if names is None else names.__getitem__
    return "wave,source,target\n" + "".join(f"{wave},{name(i)},{name(j)}\n" for wave, i, j in rows)


def summary_table(panel):
    return pd.DataFrame([{"group": each.group, "wave": each.wave} | summarise(each) for each in panel.networks()])
