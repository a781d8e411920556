"""A random network, as any program writes it, is read back equal or refused with its cause: never different."""

import re
from pathlib import Path

import numpy as np
import pytest
import yaml

from helpers import links
from netform.base.errors import NetformError
from netform.project.draft import draft_config
from reading.writers import WRITERS, expected, random_graph

SMALL = 12  # links, up to which a file may hold too little evidence


def network(panel):
    kind = tuple if panel.directed else frozenset
    return set(panel.nodes["node"]), {kind(link) for link in links(panel)}


def outcome(read, graph, keys):
    """The network, or the refusal."""
    try:
        return network(read({}, edges={"path": "f", **keys}, directed=graph.is_directed())[0])
    except NetformError as error:
        return str(error)


def round_trips(read, writer, seeds):
    read_unaided = 0
    for seed in seeds:
        rng = np.random.default_rng(seed)
        graph = random_graph(rng)
        Path("f").unlink(missing_ok=True)
        written = writer(graph, rng, Path("f"))
        found = outcome(read, graph, written.keys)
        if isinstance(found, str):
            assert found.startswith("f") and "`" in found and "damaged" not in found, (seed, found)
        else:
            assert found == expected(graph, written), seed
            read_unaided += 1
    assert read_unaided >= 0.6 * len(seeds)  # so that refusing everything does not pass


@pytest.mark.parametrize("writer", WRITERS, ids=lambda writer: writer.__name__)
def test_equal_or_refused(read, writer):
    round_trips(read, writer, range(20))


@pytest.mark.on_demand
@pytest.mark.parametrize("writer", WRITERS, ids=lambda writer: writer.__name__)
def test_equal_or_refused_at_length(read, writer):
    round_trips(read, writer, range(20, 1000))


@pytest.mark.parametrize("writer", WRITERS, ids=lambda writer: writer.__name__)
def test_a_refusal_gives_a_line_that_works_and_init_reads_alike(read, writer):
    for seed in range(100, 106):
        rng = np.random.default_rng(seed)
        graph = random_graph(rng)
        Path("f").unlink(missing_ok=True)
        written = writer(graph, rng, Path("f"))
        found = outcome(read, graph, written.keys)
        if not isinstance(found, str) and not written.keys:
            drafted = yaml.safe_load(draft_config(Path("f"), "f").config)["datasets"]["network"]["edges"]
            assert outcome(read, graph, drafted) == found, (seed, drafted)
        elif isinstance(found, str) and graph.number_of_edges() > SMALL and ", set `" in found:
            offered = [yaml.safe_load(f"{{{line}}}") for line in re.findall(r", set `(\w+: [^`]*)`", found)]
            assert expected(graph, written) in [outcome(read, graph, written.keys | keys) for keys in offered], seed
