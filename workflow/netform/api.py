"""The workflow's descriptives and estimators, for notebooks."""

import os
import sys
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

from netform.base.errors import NetformError
from netform.base.streams import stream
from netform.descriptives.describe import describe as describe_panel
from netform.models.fitting.results import Context
from netform.networks.panel import Panel
from netform.reading.cells.values import spell
from netform.reading.dataset import read_dataset
from netform.study.config import Study, study_of

__all__ = ["NetformError", "Result", "describe", "fit"]
_SEED = Study.model_fields["seed"].default


@dataclass(frozen=True)
class Result:
    """What the workflow writes under results/estimates/."""

    coefficients: pd.DataFrame
    fit: dict[str, Any]
    tables: dict[str, pd.DataFrame]


def _from_graphs(graphs: Any) -> tuple[pd.DataFrame, pd.DataFrame, bool]:
    by_wave = (
        graphs if isinstance(graphs, Mapping) else dict(enumerate(graphs if isinstance(graphs, Sequence) else [graphs]))
    )
    graph_type = getattr(sys.modules.get("networkx"), "Graph", ())
    if not by_wave or not all(isinstance(graph, graph_type) for graph in by_wave.values()):
        raise NetformError("`edges` must be a data frame, a networkx graph, or a list or dict of graphs by wave.")
    edges = [
        (wave, spell(source), spell(target)) for wave, graph in by_wave.items() for source, target in graph.edges()
    ]
    nodes = [
        {**data, "wave": wave, "node": spell(node)}
        for wave, graph in by_wave.items()
        for node, data in graph.nodes(data=True)
    ]
    table = pd.DataFrame(nodes).rename(columns={"group": "group_"})
    return (
        pd.DataFrame(edges, columns=["wave", "source", "target"]),
        table,
        any(graph.is_directed() for graph in by_wave.values()),
    )


def _prepare(
    edges: Any,
    nodes: pd.DataFrame | None,
    dyads: pd.DataFrame | None,
    dataset: dict[str, Any],
    analysis: dict[str, Any] | None,
) -> tuple[Study, Panel]:
    """Frames go through the workflow's own reader, so they are checked and counted in the same way."""
    if not isinstance(edges, pd.DataFrame):
        edges, own_nodes, directed = _from_graphs(edges)
        dataset = {"directed": directed, "waves": list(own_nodes["wave"].unique().astype(str))} | dataset
        nodes = own_nodes if nodes is None else nodes
    with tempfile.TemporaryDirectory() as folder:
        for name, frame in {"edges": edges, "nodes": nodes, "dyads": dyads}.items():
            if frame is not None:
                mixed = frame.select_dtypes(include="object", exclude="str")
                frame.assign(**{str(column): frame[column].map(spell, na_action="ignore") for column in mixed}).rename(
                    columns=str
                ).to_parquet(f"{folder}/{name}")
                roles = {key: key for key in ("group", "wave") if key in frame and "time" not in dataset.get(name, {})}
                dataset = dataset | {name: roles | dataset.get(name, {}) | {"path": f"{folder}/{name}"}}
        study = study_of(
            {"datasets": {"data": dataset}, "analyses": {"fit": analysis | {"dataset": "data"}} if analysis else {}}
        )
        try:
            panel, intake = read_dataset(study.datasets["data"])
        except NetformError as error:
            raise NetformError(str(error).replace(f"{folder}/", "")) from None
    for warning in intake["warnings"]:
        warnings.warn(warning.replace(f"{folder}/", ""), stacklevel=3)
    return study, panel


def describe(
    edges: Any,
    *,
    nodes: pd.DataFrame | None = None,
    dyads: pd.DataFrame | None = None,
    dataset: Mapping[str, Any] | None = None,
    **settings: Any,
) -> dict[str, pd.DataFrame]:
    """The tables of results/descriptives/, by name. `settings` are the keys of a dataset's `describe` block."""
    study, panel = _prepare(edges, nodes, dyads, {**(dataset or {}), "describe": settings}, None)
    files = describe_panel(panel, study.datasets["data"].describe, os.cpu_count() or 1)
    return {name.removesuffix(".parquet"): table for name, table in files.items() if isinstance(table, pd.DataFrame)}


@threadpool_limits.wrap(limits=1)  # as in the workflow, so that the digits are the same
def fit(
    edges: Any,
    model: str,
    *,
    nodes: pd.DataFrame | None = None,
    dyads: pd.DataFrame | None = None,
    dataset: Mapping[str, Any] | None = None,
    seed: int = _SEED,
    name: str = "fit",
    threads: int | None = None,
    **settings: Any,
) -> Result:
    """Fit a model. `settings` are the analysis's keys in a config, and `dataset` holds the dataset's.

    With the same `seed`, and the analysis's `name`, the result is the workflow's. For a model that needs no data,
    `edges` is None.
    """
    settings = settings | {"model": model}
    panel: Any = None
    if edges is None:
        study = study_of({"analyses": {"fit": settings}})
    else:
        study, panel = _prepare(edges, nodes, dyads, dict(dataset or {}), settings)
    analysis = study.analyses["fit"]
    context = Context(lambda: panel, threads=threads or os.cpu_count() or 1, rng=stream(seed, "analysis", name, "all"))
    if analysis.extract_file:
        context.extract = analysis.code().extract(analysis, context)
    chains = (replace(context, rng=stream(seed, "analysis", name, number)) for number in range(analysis.chain_count()))
    context.chains = [analysis.code().run_chain(analysis, chain) for chain in chains]
    found = analysis.code().estimate(analysis, context)
    extract = (
        {analysis.extract_file.removesuffix(".parquet"): context.extract[analysis.extract_file]}
        if analysis.extract_file
        else {}
    )
    return Result(found.estimates.frame(), dict(found.files(model)["fit.json"]), extract | found.tables)
