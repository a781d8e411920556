"""Pajek's temporal networks, in which brackets such as [1-3,5,8-*] give the times of each vertex and link."""

import re

import numpy as np
import pyarrow as pa

from netform.base.errors import NetformError
from netform.base.limits import MAX_WAVES, require_memory
from netform.reading.cells.table import Table
from netform.reading.formats.graphs.graph import Graph

BRACKETS = re.compile(r'\[(?P<times>[-\d*, ]+)\](?=[^"]*$)')  # not within a quoted label
_SPAN = re.compile(r"(?P<first>\d+)(?: *- *(?P<last>\d+|\*))?")
_BYTES_PER_ROW = 100  # a rule of thumb


def with_times(graph: Graph, times_of_line: dict[int, str], times_of_vertex: dict[str, str]) -> Graph:
    """A row for each link at each of its times, in the column `time`. What has no brackets is always there."""
    path = graph.edges.path
    stated = [
        int(time) for text in (*times_of_line.values(), *times_of_vertex.values()) for time in re.findall(r"\d+", text)
    ]
    always = range(min(stated, default=1), max(stated, default=1) + 1)
    if always.stop - always.start > MAX_WAVES:
        raise NetformError(f"{path}: its brackets span more than {MAX_WAVES:,} times, which is the limit.")
    most_rows = (len(graph.edges) + len(graph.nodes)) * len(always)
    require_memory(_BYTES_PER_ROW * most_rows, f"{path}: a network at {len(always):,} times", "Use fewer times.")

    edge_times = [_times(times_of_line.get(line), always) for line in graph.edges.lines.tolist()]
    node_times = [_times(times_of_vertex.get(vertex), always) for vertex in graph.nodes.columns[0].to_pylist()]
    two_way = np.repeat(graph.two_way, [len(times) for times in edge_times])
    presence = _at_each_time(graph.nodes.only([0]), node_times)
    return Graph(graph.nodes, _at_each_time(graph.edges, edge_times), two_way, presence)


def _times(text: str | None, always: range) -> list[int]:
    if text is None:
        return list(always)
    times: set[int] = set()
    for span in _SPAN.finditer(text):
        last = always[-1] if span["last"] == "*" else int(span["last"] or span["first"])
        times.update(range(int(span["first"]), last + 1))
    return sorted(times)


def _at_each_time(table: Table, times_by_row: list[list[int]]) -> Table:
    rows = np.repeat(np.arange(len(table)), [len(times) for times in times_by_row])
    times = pa.chunked_array([[time for times in times_by_row for time in times]], pa.int64())
    columns = [column.take(rows) for column in table.columns]
    return Table(table.path, [*table.names, "time"], [*columns, times], table.lines[rows], table.unit)
