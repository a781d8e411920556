"""Join a dataset's edge, node and dyad files into a panel."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from netform.base.arrays import Array, distinct
from netform.base.errors import NetformError, listing, suggestion
from netform.base.limits import MAX_NETWORKS, require_memory
from netform.networks.panel import Panel, stored_name
from netform.reading.cells import values
from netform.reading.covariates import (
    Covariates,
    merge_duplicates,
    other_columns,
    read_dyads,
    read_nodes,
    typed_columns,
)
from netform.reading.intake import Tally
from netform.reading.links import Arcs, find_links, find_unobserved, pair_frame
from netform.reading.paths import Match, matching_files
from netform.reading.reports import LINK, read_reports
from netform.reading.rows import Numbering, Rows
from netform.reading.settings import CovariateFile, Dataset
from netform.reading.waves import Waves, binned_waves, labelled_waves


def read_dataset(dataset: Dataset) -> tuple[Panel, dict[str, Any]]:
    """The panel and its intake report."""
    assembly = _Assembly(dataset)
    panel = assembly.panel()
    tallies = {name: tally for name, tally in assembly.tallies.items() if tally.files}
    totals = {
        "groups": len(panel.groups),
        "waves": len(panel.waves),
        "nodes": len(panel.nodes),
        "links": len(panel.edges),
        "unobserved_pairs": len(panel.unobserved),
        "nonresponses": int((~panel.roster["responded"]).sum()),
    }
    warnings = [warning for tally in tallies.values() for warning in tally.warnings]
    return panel, {name: tally.report() for name, tally in tallies.items()} | {"panel": totals, "warnings": warnings}


def _in_known_group(match: Match, known: set[str]) -> Match:
    """The '01' of a file name is the node table's group 1."""
    if match.group and match.group.isdecimal() and match.group not in known:
        same = [label for label in known if label.isdecimal() and int(label) == int(match.group)]
        return match._replace(group=same[0] if len(same) == 1 else match.group)
    return match


class _Assembly:
    """The files' rows under one numbering. A seat is a node in a wave: `period * size + node`."""

    def __init__(self, dataset: Dataset) -> None:
        self.dataset = dataset
        self.tallies = {"edges": Tally(), "nodes": Tally(), "dyads": Tally()}
        self.node_parts = read_nodes(dataset.nodes, self.tallies["nodes"]) if dataset.nodes else []
        self.dyad_parts = read_dyads(dataset.dyads, self.tallies["dyads"]) if dataset.dyads else []
        covariate_rows = [part.rows for part in self.node_parts + self.dyad_parts]
        known = {label for rows in covariate_rows for label in rows.group.dictionary.to_pylist()}
        matches = [_in_known_group(match, known) for match in matching_files(dataset.edges.path)]
        self.reports = [read_reports(match, dataset.edges, self.tallies["edges"]) for match in matches]
        self.members = [rows for report in self.reports for rows in report.members]
        self.numbering = Numbering([*(report.pairs for report in self.reports), *self.members, *covariate_rows])
        self.size = len(self.numbering)
        if self.size == 0:
            raise NetformError(f"{dataset.edges.path}: the file has no rows of data.")
        self.first_bin, self.waves = self._find_waves()
        if len(self.waves.labels) * self.size**2 >= 2**63:
            raise NetformError(f"{dataset.edges.path}: too many nodes for this many waves. Split it into datasets.")

    def _find_waves(self) -> tuple[int, Waves]:
        edges = self.dataset.edges
        if edges.time:
            bins = [report.bins for report in self.reports if report.bins is not None and len(report.bins)]
            if not bins:
                raise NetformError(f"{edges.path}: the file has no rows of data.")
            first, last = min(int(each.min()) for each in bins), max(int(each.max()) for each in bins)
            if first == last:
                self.tallies["edges"].warn(f"{edges.path}: all the times fall in one wave. Is `width` in their units?")
            return first, binned_waves(first, last, edges.time, any(report.dated for report in self.reports))
        columns = [report.pairs.wave for report in self.reports] + [rows.wave for rows in self.members]
        labels = {label for column in columns if column is not None for label in column.dictionary.to_pylist()}
        if labels or self.dataset.waves:
            return 0, labelled_waves(edges.path, sorted(labels), self.dataset.waves)
        return 0, Waves([0], True, {})

    def _periods(self, rows: Rows) -> Array:
        if rows.wave is None:
            return np.zeros(len(rows), np.int32)
        return values.spread(rows.wave, self.waves.find(rows.wave.dictionary.to_pylist()))

    def _seats(self, periods: Any, nodes: Any) -> Array:
        return np.asarray(periods, np.int64) * self.size + np.asarray(nodes)

    def _arcs(self) -> Arcs:
        columns = []
        for report in self.reports:
            periods = self._periods(report.pairs) if report.bins is None else report.bins - self.first_bin
            mutual = np.broadcast_to(report.mutual, len(periods))
            columns.append((periods.astype(np.int32), *self.numbering.nodes(report.pairs), report.states, mutual))
        return Arcs(self.size, *map(np.concatenate, zip(*columns, strict=True)))

    def _frame(self, parts: list[Covariates], file: CovariateFile, ends: list[str], tally: Tally) -> pd.DataFrame:
        frame = typed_columns(parts, file, tally)
        numbers = zip(*(self.numbering.nodes(part.rows) for part in parts), strict=True)
        for position, (end, nodes) in enumerate(zip(ends, numbers, strict=True)):
            frame.insert(position, end, np.concatenate(nodes))
        if parts[0].rows.wave is not None:
            frame.insert(0, "wave", np.concatenate([self._periods(part.rows) for part in parts]))
            if stray := (frame["wave"] < 0).sum():
                tally.drop("wave_not_in_edges", stray)
                tally.warn(f"{file.path}: {stray:,} rows are in waves other than {listing(self.waves.labels)}.")
            frame = frame[frame["wave"] >= 0]
        return frame

    def _merged(self, frame: pd.DataFrame, path: str, tally: Tally) -> pd.DataFrame:
        keys = [key for key in ("wave", "node", "source", "target") if key in frame]

        def describe(row: pd.Series) -> str:
            nodes = " with ".join(self.numbering.describe(row[key]) for key in keys if key != "wave")
            return f"{nodes} in wave {self.waves.labels[row['wave']]}" if "wave" in row else nodes

        return merge_duplicates(frame, keys, path, describe, tally)

    def _node_frames(self) -> list[pd.DataFrame]:
        """Attributes from the node table, then those from graph files."""
        frames = []
        if file := self.dataset.nodes:
            tally = self.tallies["nodes"]
            frames.append(self._merged(self._frame(self.node_parts, file, ["node"], tally), file.path, tally))
        parts = [
            Covariates(report.members[0], report.attributes, other_columns(report.attributes, [0]))
            for report in self.reports
            if report.attributes is not None
        ]
        if parts:
            path, uncounted = self.dataset.edges.path, Tally(warnings=self.tallies["edges"].warnings)
            frame = self._merged(self._frame(parts, CovariateFile(path=path), ["node"], uncounted), path, uncounted)
            taken = [column for other in frames for column in other if column not in ("wave", "node")]
            frames.append(frame.drop(columns=taken, errors="ignore"))
        return frames

    def _dyads(self, kept: Array) -> pd.DataFrame:
        file, tally = self.dataset.dyads, self.tallies["dyads"]
        if file is None:
            return pd.DataFrame({"source": [], "target": []}, dtype=np.int32)
        frame = self._frame(self.dyad_parts, file, ["source", "target"], tally)
        for name in file.defaults:
            if stored_name(name) not in frame or not pd.api.types.is_numeric_dtype(frame[stored_name(name)]):
                raise NetformError(
                    f"{file.path}: `defaults` names no numeric column {name!r}. {suggestion(name, frame)}"
                )
        loops, listed = frame["source"] == frame["target"], kept[frame["source"]] & kept[frame["target"]]
        tally.drop("loop", loops.sum())
        tally.drop("not_in_node_table", (~loops & ~listed).sum())
        frame = frame[~loops & listed]
        if file.symmetric or not self.dataset.directed:
            frame["source"], frame["target"] = np.sort(frame[["source", "target"]].to_numpy(), axis=1).T
        frame = self._merged(frame, file.path, tally)
        if self.dataset.directed and file.symmetric:
            mirrored = frame.rename(columns={"source": "target", "target": "source"})
            return self._merged(pd.concat([frame, mirrored], ignore_index=True), file.path, tally)
        if self.dataset.directed and (frame["source"] < frame["target"]).nunique() == 1:
            tally.warn(
                f"{file.path}: each pair is listed one way only. If a row holds both ways, set `symmetric: true`."
            )
        return frame

    def _apply_node_table(self, arcs: Arcs, table: pd.DataFrame) -> tuple[Arcs, Array, Array | None]:
        """The arcs and nodes that are kept, and the seats that a node table with waves gives."""
        assert self.dataset.nodes
        policy, listed = self.dataset.unlisted_nodes, np.bincount(table["node"], minlength=self.size) > 0
        seats = self._seats(table["wave"], table["node"]) if "wave" in table else None
        unlisted = [self.numbering.describe(node) for node in np.flatnonzero(~listed)[:8]]
        count, known = (~listed).sum(), listed[arcs.source] & listed[arcs.target]
        if seats is not None:
            ends = np.stack([self._seats(arcs.wave, end) for end in (arcs.source, arcs.target)])
            seated = np.isin(ends, seats)
            known, extra = seated[0] & seated[1], distinct(ends[~seated])
            seats = np.union1d(seats, extra) if policy == "add" else seats
            if count == 0:
                count, (periods, nodes) = len(extra), np.divmod(extra[:8], self.size)
                unlisted = [
                    f"{self.numbering.describe(n)} in wave {self.waves.labels[p]}"
                    for p, n in zip(periods, nodes, strict=True)
                ]
        if count:
            problem = f"{self.dataset.nodes.path}: no row for {listing(unlisted + [''] * (count - len(unlisted)))}"
            if policy == "refuse":
                raise NetformError(
                    f"{problem}, which the other files name. Add them, or set `unlisted_nodes` to 'add' or 'drop'."
                )
            self.tallies["nodes"].warn(f"{problem}; {'added without attributes' if policy == 'add' else 'dropped'}.")
        if policy != "drop":
            return arcs, np.ones(self.size, bool), seats
        self.tallies["edges"].drop("not_in_node_table", (~known).sum())
        return arcs.where(known), listed, seats

    def _surveys(self, arcs: Arcs, seats: Array | None) -> Array:
        """Which groups were observed in which periods."""
        shape = len(self.numbering.groups.labels), len(self.waves.labels)
        if shape[0] * shape[1] > MAX_NETWORKS:
            raise NetformError(
                f"{self.dataset.edges.path}: {shape[0]:,} groups in {shape[1]:,} waves, and the limit is "
                f"{MAX_NETWORKS:,} networks. Check the `group` column, or widen the waves."
            )
        surveyed = np.full(shape, self.dataset.waves is not None and seats is None)
        surveyed[self.numbering.group_of[arcs.source], arcs.wave] = True
        if seats is not None:
            surveyed[self.numbering.group_of[seats % self.size], seats // self.size] = True
        for rows in [*self.members, *(report.pairs for report in self.reports if not len(report.pairs))]:
            if len(rows) and rows.wave is not None:
                surveyed[self.numbering.groups.codes(rows.group), self._periods(rows)] = True
            elif rows.wave is not None:
                groups = self.numbering.groups.named(rows.group) if len(rows.group.dictionary) else np.arange(shape[0])
                surveyed[np.ix_(groups, self.waves.find(rows.wave.dictionary.to_pylist()))] = True
        if self.dataset.edges.time:
            surveyed = (surveyed.cumsum(axis=1) > 0) & (surveyed[:, ::-1].cumsum(axis=1) > 0)[:, ::-1]
        surveyed[~surveyed.any(axis=1)] = True
        if gaps := (~surveyed).sum():
            self.tallies["edges"].warn(
                f"{self.dataset.edges.path}: in {gaps:,} cases a group has no rows in a wave, and is taken as not "
                "observed then. A node table with waves, or the dataset's `waves`, can mark them as empty networks."
            )
        return surveyed

    def _every_seat(self, surveyed: Array, kept: Array) -> Array:
        task = f"{self.dataset.edges.path}: a roster of {self.size:,} nodes in {surveyed.shape[1]:,} waves"
        require_memory(30.0 * self.size * surveyed.shape[1], task, "Widen the waves.")
        return np.flatnonzero(surveyed.T[:, self.numbering.group_of] & kept)

    def panel(self) -> Panel:
        arcs, frames, tally = self._arcs(), self._node_frames(), self.tallies["edges"]
        kept, present = np.ones(self.size, bool), None
        surveyed_arcs = arcs
        if self.dataset.nodes:
            arcs, kept, present = self._apply_node_table(arcs, frames[0])
        if any(report.lists_members for report in self.reports):
            named = distinct(
                np.concatenate([self._seats(self._periods(r), *self.numbering.nodes(r)) for r in self.members])
            )
            present = named[kept[named % self.size]] if present is None else np.intersect1d(present, named)
            if never := (kept & (np.bincount(present % self.size, minlength=self.size) == 0)).sum():
                tally.warn(f"{self.dataset.edges.path}: {never:,} nodes are in no network, and count as absent.")
        surveyed = self._surveys(surveyed_arcs, present)
        own = arcs.source == arcs.target
        tally.drop("loop", (arcs.state[own] == LINK).sum())
        tally.drop("diagonal", (arcs.state[own] != LINK).sum())
        arcs = arcs.where(~own)

        silent = np.empty(0, np.int64)
        if frames and "responded" in frames[0]:
            seats = self._every_seat(surveyed, kept) if present is None else present
            silent = seats[self._on_seats(seats, frames[:1])["responded"].to_numpy() != 1]
            del frames[0]["responded"]
        links = find_links(arcs, self.dataset, tally)
        unobserved, silent = find_unobserved(arcs, self.dataset, silent, present, self.numbering.group_of)
        nodes, changing = self._split_attributes(frames)
        if present is None or len(present) == surveyed.sum(axis=1)[self.numbering.group_of[kept]].sum():
            present = self._every_seat(surveyed, kept) if len(silent) or changing else np.empty(0, np.int64)
        roster = self._on_seats(present, changing)
        roster.insert(2, "responded", ~np.isin(present, silent))

        groups, periods = np.nonzero(
            surveyed & (np.bincount(self.numbering.group_of[kept], minlength=len(surveyed)) > 0)[:, None]
        )
        defaults = self.dataset.dyads.defaults if self.dataset.dyads else {}
        panel = Panel(
            nodes=nodes[kept].reset_index(drop=True),
            waves=self.waves.labels,
            surveys=pd.DataFrame({"group": self.numbering.groups.labels.take(groups).to_pandas(), "wave": periods}),
            edges=pair_frame(links, self.size),
            unobserved=pair_frame(unobserved, self.size),
            roster=roster,
            dyads=self._dyads(kept),
            directed=self.dataset.directed,
            waves_ordered=self.waves.ordered,
            dyad_defaults={stored_name(name): value for name, value in defaults.items()},
        )
        self._warn_of_likely_mistakes(panel)
        return panel if kept.all() else _renumbered(panel, np.cumsum(kept, dtype=np.int32) - 1)

    def _on_seats(self, seats: Array, frames: list[pd.DataFrame]) -> pd.DataFrame:
        joined = pd.DataFrame({"wave": seats // self.size, "node": seats % self.size}, dtype=np.int32)
        for frame in frames:
            joined = joined.merge(frame, "left", on=[key for key in ("wave", "node") if key in frame])
        return joined

    def _split_attributes(self, frames: list[pd.DataFrame]) -> tuple[pd.DataFrame, list[pd.DataFrame]]:
        """The table of nodes with their fixed attributes, and the tables of attributes that change between waves."""
        groups, ids = self.numbering.groups.labels, self.numbering.ids.labels
        nodes = pa.table(
            {"group": groups.take(self.numbering.group_of), "node": ids.take(self.numbering.id_of)}
        ).to_pandas()
        changing = []
        for frame in frames:
            if "wave" in frame:
                varies = frame.drop(columns="wave").groupby("node").nunique(dropna=False).max() > 1
                if columns := list(varies.index[varies]):
                    changing.append(frame[["wave", "node", *columns]])
                frame = frame.drop(columns=["wave", *columns]).drop_duplicates("node")
            nodes = nodes.join(frame.set_index("node"))
        return nodes, changing

    def _warn_of_likely_mistakes(self, panel: Panel) -> None:
        path, tally = self.dataset.edges.path, self.tallies["edges"]
        sizes = panel.surveys["group"].map(panel.nodes["group"].value_counts())
        if len(panel.edges) == 0:
            tally.warn(f"{path}: no row is a link.")
        elif len(panel.edges) * (1 if panel.directed else 2) == (sizes * (sizes - 1)).sum() > 12:
            tally.warn(f"{path}: every pair is linked. If a column says which pairs are, name it as `link`.")
        ids = self.numbering.ids.labels.to_pandas()
        words = ids[~(ids.str.isdecimal() & ids.str.isascii())]
        if len(words) and (alike := values.lookalikes(ids)):
            tally.warn(f"{path}: these ids look alike, and are different nodes: {listing(alike)}.")
        elif 0 < len(words) <= len(ids) / 3:
            tally.warn(f"{path}: most ids are whole numbers, but not {listing(words)}. Each is read as a node.")
        elif (blanks := words.str.lower().isin(values.NUMERIC_BLANKS)).any():
            tally.warn(f"{path}: {listing(words[blanks])} is read as a node's id, not as a missing value.")


def _renumbered(panel: Panel, number: Array) -> Panel:
    def renumber(table: pd.DataFrame) -> pd.DataFrame:
        return table.assign(**{end: number[table[end]] for end in ("node", "source", "target") if end in table})

    edges, unobserved, roster, dyads = map(renumber, (panel.edges, panel.unobserved, panel.roster, panel.dyads))
    return replace(panel, edges=edges, unobserved=unobserved, roster=roster, dyads=dyads)
