"""One network, written by other programs' own writers in every form that they have."""

import gzip
import json
import zipfile
from dataclasses import dataclass, field

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pyreadstat
import rdata
import scipy.io
import scipy.sparse

SYLLABLES = ["ba", "ko", "mi", "ru", "té", "zo", "la", "ne"]
HEADERS = [("source", "target"), ("ego", "alter"), ("i", "j"), ("hh1", "hh2"), ("lender", "borrower"), ("V1", "V2")]


def random_graph(rng):
    """From 2 to 30 nodes, with ids of one of five kinds, at least one link, and perhaps weights."""
    size = int(rng.choice([2, 3, 4, 5, 6, 8, 12, 30]))
    names = ["".join(rng.choice(SYLLABLES, 3)).title() + "abcdefghijklmnopqrstuvwxyzäöüß"[node] for node in range(size)]
    kinds = [
        range(size),
        range(1, size + 1),
        (101 + rng.choice(900, size, replace=False)).tolist(),
        names,
        [f"{name} {rng.choice(SYLLABLES)}" for name in names],
    ]
    ids = list(kinds[rng.integers(len(kinds))])
    if rng.random() < 0.5:
        ids = [ids[place] for place in rng.permutation(size)]
    graph = nx.DiGraph() if rng.random() < 0.5 else nx.Graph()
    graph.add_nodes_from(ids)
    graph.add_edge(ids[0], ids[-1])
    density = rng.choice([0.1, 0.3, 0.6])
    graph.add_edges_from((a, b) for a in ids for b in ids if a != b and rng.random() < density)
    weights = [None, lambda: int(rng.integers(1, 6)), lambda: round(rng.uniform(0.1, 9), 2)][rng.integers(3)]
    for _, _, attributes in graph.edges(data=True) if weights else ():
        attributes["weight"] = weights()
    return graph


@dataclass
class Written:
    """What the file can tell of the network, and the keys that the manual asks for."""

    has_isolates: bool = False
    first_number: int | None = None  # if nodes lose their ids, and are numbered by position
    keys: dict = field(default_factory=dict)


def frame_of(graph, rng):
    source, target = HEADERS[rng.integers(len(HEADERS))]
    frame = nx.to_pandas_edgelist(graph, source, target)
    return frame.rename(columns={"weight": rng.choice(["weight", "visits", "x"])})


def matrix_of(graph):
    return nx.to_pandas_adjacency(graph, weight=None, dtype=int)


def as_igraph(graph):
    copy = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
    copy.vs["name"] = [str(name) for name in copy.vs["name"]]
    return copy


def pandas_list(graph, rng, path):
    frame = frame_of(graph, rng)
    frame.to_csv(
        path, sep=rng.choice(list(",;\t ")), index=rng.random() < 0.3, encoding=rng.choice(["utf-8", "utf-16"])
    )
    return Written()


def pandas_list_without_header(graph, rng, path):
    frame_of(graph, rng).to_csv(path, sep=rng.choice(list(",\t ")), index=rng.random() < 0.2, header=False)
    return Written()


def pandas_binary_list(graph, rng, path):
    frame = frame_of(graph, rng)
    with path.open("wb") as stream:
        [
            lambda: frame.to_parquet(stream),
            lambda: frame.to_excel(stream, index=rng.random() < 0.5),
            lambda: frame.to_stata(stream, write_index=rng.random() < 0.5, version=118),
        ][rng.integers(3)]()
    return Written()


def stata_encoded_apart(graph, rng, path):
    frame = nx.to_pandas_edgelist(graph, "ego", "alter")[["ego", "alter"]].astype(str)
    label_sets = {end: dict(enumerate(sorted(set(frame[end])), start=1)) for end in frame}
    coded = {end: frame[end].map({label: code for code, label in label_sets[end].items()}) for end in frame}
    pd.DataFrame(coded).to_stata(path, write_index=False, version=118, value_labels=label_sets)
    clash = any(label_sets["alter"].get(code, label) != label for code, label in label_sets["ego"].items())
    return Written(keys={} if clash else {"identity": "labels"})


def pandas_matrix(graph, rng, path):
    has_index, has_header = rng.random(2) < 0.6
    matrix_of(graph).astype(rng.choice([int, float, bool])).to_csv(path, index=has_index, header=has_header)
    return Written(has_isolates=True, first_number=None if has_index or has_header else 1)


def pandas_binary_matrix(graph, rng, path):
    matrix = matrix_of(graph).rename(columns=str, index=str)
    with path.open("wb") as stream:
        (matrix.to_parquet if rng.random() < 0.5 else matrix.to_excel)(stream)
    return Written(has_isolates=True)


def pandas_nominations(graph, rng, path):
    rows = [[node, *graph[node]] for node in graph]
    width = max(3, *map(len, rows))
    frame = pd.DataFrame([row + [None] * (width - len(row)) for row in rows])
    frame.columns = ["id", *(f"friend{slot}" for slot in range(1, width))]
    frame.assign(**({"height": rng.integers(1, 9, len(rows))} if rng.random() < 0.5 else {})).to_csv(path, index=False)
    return Written(has_isolates=True)


def pandas_several_in_a_cell(graph, rng, path):
    mark = rng.choice([";", ", ", "|"] + ([" "] if " " not in str(next(iter(graph))) else []))
    cells = [mark.join(map(str, graph[node])) for node in graph]
    pd.DataFrame({"id": list(graph), "friends": cells}).to_csv(path, index=False)
    return Written(has_isolates=True, keys={"source": "id", "target": "friends", "split": mark[0]})


def numpy_matrix(graph, rng, path):
    np.savetxt(path, matrix_of(graph), fmt=rng.choice(["%.18e", "%d", "%.1f"]), delimiter=rng.choice(list(" ,\t")))
    return Written(has_isolates=True, first_number=1)


def numpy_valued_matrix(graph, rng, path):
    np.savetxt(path, nx.to_numpy_array(graph), fmt=rng.choice(["%.18e", "%g"]))
    return Written(has_isolates=True, first_number=1, keys={"link": {"threshold": 0.01}} if rng.random() < 0.7 else {})


def numpy_list(graph, rng, path):
    np.savetxt(path, list(nx.convert_node_labels_to_integers(graph).edges), fmt=rng.choice(["%.18e", "%d"]))
    return Written(first_number=0)


def scipy_matrix(graph, rng, path):
    sparse = nx.to_scipy_sparse_array(graph)
    matrix = sparse if rng.random() < 0.5 else matrix_of(graph).to_numpy()
    with path.open("wb") as stream:
        if rng.random() < 0.5:
            scipy.io.mmwrite(stream, matrix)
        else:
            traits = {"age": rng.uniform(20, 80, (len(graph), 1))} if rng.random() < 0.5 else {}
            scipy.io.savemat(stream, {"A": matrix, **traits}, do_compression=rng.random() < 0.5)
    return Written(has_isolates=True, first_number=1)


def networkx_graph_file(graph, rng, path):
    [nx.write_graphml, nx.write_gexf, nx.write_gml, nx.write_pajek][rng.integers(4)](graph, path)
    return Written(has_isolates=True)


def networkx_json(graph, rng, path):
    path.write_text(json.dumps(nx.node_link_data(graph, edges=rng.choice(["edges", "links"]))))
    return Written(has_isolates=True)


def networkx_list(graph, rng, path):
    delimiter = "\t" if " " in str(next(iter(graph))) else rng.choice([" ", ","])
    nx.write_edgelist(graph, path, delimiter=delimiter, data=[True, False, ["weight"]][rng.integers(3)])
    return Written()


def networkx_adjacency(graph, rng, path):
    delimiter = "," if " " in str(next(iter(graph))) else " "
    if rng.random() < 0.5:
        nx.write_adjlist(graph, path, delimiter=delimiter)
        return Written(has_isolates=True)
    path.write_text("\n".join(nx.generate_adjlist(graph, delimiter)))
    return Written(has_isolates=True, keys={"layout": "adjacency"} if rng.random() < 0.5 else {})


def igraph_named(graph, rng, path):
    as_igraph(graph).write(str(path), format=rng.choice(["graphml", "graphmlz", "gml", "pajek"]))
    return Written(has_isolates=True)


def igraph_numbered(graph, rng, path):
    kind = rng.choice(["edgelist", "adjacency"])
    as_igraph(graph).write(str(path), format=kind)
    return Written(has_isolates=kind == "adjacency", first_number=int(kind == "adjacency"))


def pyreadstat_list(graph, rng, path):
    frame = frame_of(graph, rng)
    if rng.random() < 0.5:
        pyreadstat.write_sav(frame, path, compress=bool(rng.random() < 0.5))
    else:
        pyreadstat.write_dta(frame, path)
    return Written()


def pyreadstat_yes_and_no(graph, rng, path):
    pairs = [(a, b, 1 if graph.has_edge(a, b) else 2) for a in graph for b in graph if a != b]
    frame = pd.DataFrame(pairs, columns=["ego", "alter", "knows"])
    write = pyreadstat.write_sav if rng.random() < 0.5 else pyreadstat.write_dta
    write(frame, path, variable_value_labels={"knows": {1: "Yes", 2: "No"}})
    return Written(has_isolates=True, keys={"link": "knows"})


def r_list(graph, rng, path):
    frame = frame_of(graph, rng)
    for name in frame.select_dtypes("str"):
        frame[name] = frame[name].astype(object).astype(rng.choice([object, "category"]))
    frame.columns = frame.columns.astype(object)
    frame.index += 1
    if rng.random() < 0.5:
        rdata.write_rds(path, frame, compression=rng.choice(["gzip", "xz", "bzip2"]))
    else:
        rdata.write_rda(path, {"links": frame, "seed": 7}, file_format=rng.choice(["xdr", "ascii"]))
    return Written()


def r_matrix(graph, rng, path):
    rdata.write_rds(path, matrix_of(graph).to_numpy(rng.choice([np.int32, float, bool])))
    return Written(has_isolates=True, first_number=1)


def compressed(graph, rng, path):
    written = [pandas_list, numpy_matrix, networkx_graph_file, r_list][rng.integers(4)](graph, rng, path)
    data = path.read_bytes()
    if rng.random() < 0.5:
        path.write_bytes(gzip.compress(data))
    else:
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("data/network", data)
    return written


WRITERS = [
    pandas_list,
    pandas_list_without_header,
    pandas_binary_list,
    stata_encoded_apart,
    pandas_matrix,
    pandas_binary_matrix,
    pandas_nominations,
    pandas_several_in_a_cell,
    numpy_matrix,
    numpy_valued_matrix,
    numpy_list,
    scipy_matrix,
    networkx_graph_file,
    networkx_json,
    networkx_list,
    networkx_adjacency,
    igraph_named,
    igraph_numbered,
    pyreadstat_list,
    pyreadstat_yes_and_no,
    r_list,
    r_matrix,
    compressed,
]


def expected(graph, written):
    """The nodes and the links, as text. An undirected link is a set of two."""
    if written.first_number is not None:
        graph = nx.convert_node_labels_to_integers(graph, written.first_number)
    nodes = {str(node) for node in graph if written.has_isolates or graph.degree(node)}
    kind = tuple if graph.is_directed() else frozenset
    return nodes, {kind(map(str, link)) for link in graph.edges}
