"""The nodes' attributes, from the node table and from graph files."""

from collections import Counter
from dataclasses import dataclass, replace

import pandas as pd
import pyarrow as pa

from netform.networks.catalogue import MODE, MODES
from netform.reading.covariates import Covariates, other_columns
from netform.reading.intake import Tallies, Tally
from netform.reading.joining.covariate_frames import merge_duplicates, numbered_frame
from netform.reading.joining.definitions import with_definitions
from netform.reading.joining.files import Files
from netform.reading.joining.node_tables import of_both_modes, with_room_for_the_mode
from netform.reading.joining.seating import Seating
from netform.reading.settings import CovariateFile, Dataset


@dataclass(frozen=True)
class Attributes:
    """Each frame has a row for each node, or for each node and wave."""

    from_node_table: pd.DataFrame | None
    from_graphs: pd.DataFrame | None
    made_from: dict[str, list[str]]  # by defined column: those that it rests on


def join_attributes(files: Files, seating: Seating, dataset: Dataset, tallies: Tallies) -> Attributes:
    """Where both have a column of the same name, the node table's is kept."""
    from_node_table = None
    made_from: dict[str, list[str]] = {}
    by_kind = {}
    for key, file in dataset.node_tables.items():
        is_target = key == "target_nodes"
        parts = [part for part in files.nodes if part.rows.is_target == is_target]
        defined = with_definitions(_node_frame(parts, file, seating, tallies.nodes), file, seating, tallies.nodes, key)
        by_kind[is_target] = defined.frame
        if dataset.keeps_two_modes:
            by_kind[is_target] = with_room_for_the_mode(defined.frame, file.path, tallies.nodes)
        made_from |= defined.made_from
    if by_kind:
        from_node_table = of_both_modes(by_kind, seating, tallies.nodes) if dataset.keeps_two_modes else by_kind[False]
    from_graphs = _from_graphs(files, seating, dataset, tallies.edges)
    if from_graphs is not None and dataset.keeps_two_modes:
        from_graphs = with_room_for_the_mode(from_graphs, dataset.edges.path, tallies.edges)
    if from_node_table is not None and from_graphs is not None:
        taken = [column for column in from_node_table if column not in ("wave", "node")]
        from_graphs = from_graphs.drop(columns=taken, errors="ignore")
    return Attributes(from_node_table, from_graphs, made_from)


def _from_graphs(files: Files, seating: Seating, dataset: Dataset, tally: Tally) -> pd.DataFrame | None:
    parts = []
    for report in files.reports:
        if report.declared is not None and report.attributes is not None:
            columns = other_columns(report.attributes, used=[0])
            parts.append(Covariates(report.declared, report.attributes, columns))
    if not parts:
        return None
    warnings_only = replace(tally, dropped=Counter())  # nodes do not count among an edge file's rows
    return _node_frame(parts, CovariateFile(path=dataset.edges.path), seating, warnings_only)


def _node_frame(parts: list[Covariates], file: CovariateFile, seating: Seating, tally: Tally) -> pd.DataFrame:
    frame = numbered_frame(parts, file, ["node"], seating, tally)
    return merge_duplicates(frame, file.path, seating, tally)


def split_attributes(attributes: Attributes, seating: Seating) -> tuple[pd.DataFrame, list[pd.DataFrame]]:
    """The table of nodes with their fixed attributes, and the tables of attributes that change between waves."""
    numbering = seating.numbering
    groups = numbering.groups.labels.take(numbering.group_of)
    ids = numbering.ids.labels.take(numbering.id_of)
    nodes = pa.table({"group": groups, "node": ids}).to_pandas()
    if numbering.two_mode:
        nodes[MODE] = pd.array(MODES, "str").take(numbering.is_target.astype(int))
    changing = []
    for frame in (attributes.from_node_table, attributes.from_graphs):
        if frame is None:
            continue
        frame = frame.drop(columns="responded", errors="ignore")  # the roster has its own
        if "wave" in frame:
            columns = _changing_columns(frame)
            if columns:
                changing.append(frame[["wave", "node", *columns]])
            frame = frame.drop(columns=["wave", *columns]).drop_duplicates("node")
        nodes = nodes.join(frame.set_index("node"))
    return nodes, changing


def _changing_columns(frame: pd.DataFrame) -> list[str]:
    """Those in which any node has two values. A blank counts as a value."""
    values_per_node = frame.drop(columns="wave").groupby("node").nunique(dropna=False)
    changes = values_per_node.max() > 1
    return list(changes.index[changes])
