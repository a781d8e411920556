"""Zachary's karate club, from the copy that networkx ships."""

import networkx as nx
import numpy as np
import pandas as pd

README = """\
Real data, collected by Wayne W. Zachary (1977), "An information flow model for conflict and fission in small groups",
Journal of Anthropological Research 33, 452-473. Written out from the copy in networkx.

links.csv    one row for each pair of members who met outside the club
members.csv  one row for each member, with the club that they joined after the split
"""


def tables(rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    """Nothing is random here: `rng` is taken because every example is called alike."""
    graph = nx.convert_node_labels_to_integers(nx.karate_club_graph(), first_label=1)
    return {
        "links.csv": pd.DataFrame(list(graph.edges), columns=["source", "target"]),
        "members.csv": pd.DataFrame(list(graph.nodes(data="club")), columns=["member", "club"]),
    }
