"""Simulated villages as data frames, from which a test can build a column or a sample by hand."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

import netform

ENDS = ["source", "target"]


@dataclass(frozen=True)
class Villages:
    nodes: pd.DataFrame  # group, id, and traits
    pairs: pd.DataFrame  # group, source, target, `link`, `kin`, `km` and `road`; a row for each
    directed: bool

    def of(self, end, column):
        """A node column, at one end of each pair."""
        ends = pd.MultiIndex.from_frame(self.pairs[["group", end]])
        return self.nodes.set_index(["group", "id"])[column].reindex(ends).to_numpy()

    def with_columns(self, **columns):
        return replace(self, pairs=self.pairs.assign(**columns))

    def among(self, is_kept):
        nodes = self.nodes[is_kept]
        flagged = replace(self, nodes=self.nodes.assign(kept=is_kept))
        return replace(self, nodes=nodes, pairs=self.pairs[flagged.of("source", "kept") & flagged.of("target", "kept")])

    def links(self, column="link"):
        return self.pairs[["group", *ENDS, column]].rename(columns={column: "link"})

    def fit(self, model="tetrad_logit", dataset=None, **settings):
        dataset = {"edges": {"link": "link"}, "accept": "odd_values"} | (dataset or {})
        dyads = self.pairs.drop(columns=["link", *settings.get("layers", {})], errors="ignore")
        return netform.fit(
            self.links(), model, nodes=self.nodes, dyads=dyads, directed=self.directed, dataset=dataset, **settings
        )


def simulated_villages(directed=False, count=3, size=30):
    rng = np.random.default_rng(0)
    total = count * size
    nodes = pd.DataFrame(
        {
            "group": np.repeat(np.arange(1, count + 1), size),
            "id": np.tile(np.arange(1, size + 1), count),
            "age": rng.integers(20, 60, total) * 1.0,
            "land": rng.integers(0, 6, total) * 1.0,
            "sex": rng.integers(2, size=total),
            "job": rng.choice(["farm", "shop", "none at all"], total, p=[0.5, 0.3, 0.2]),
            "lat": rng.uniform(-60, 60, total),
            "lon": rng.uniform(-180, 180, total),
        }
    )
    nodes.loc[[3, 40], "age"] = np.nan
    nodes["district"] = np.where(nodes["group"] <= count / 2, "north", "south")

    ends = np.argwhere(~np.tri(size, dtype=bool)) + 1
    pairs = pd.DataFrame(np.tile(ends, (count, 1)), columns=ENDS)
    pairs.insert(0, "group", np.repeat(np.arange(1, count + 1), len(ends)))
    pairs["km"] = rng.integers(0, 40, len(pairs)) / 8
    pairs["kin"] = (rng.random(len(pairs)) < 0.2) * 1.0
    pairs["road"] = rng.choice(["dirt", "paved", "path"], len(pairs), p=[0.5, 0.3, 0.2])
    closeness = rng.normal(size=len(pairs))
    if directed:
        pairs = pd.concat([pairs, pairs.rename(columns={"source": "target", "target": "source"})], ignore_index=True)
        closeness = np.tile(closeness, 2)
    index = pairs["kin"] - 0.2 * pairs["km"] - 0.5 + closeness
    return Villages(nodes, pairs.assign(link=(rng.logistic(size=len(pairs)) < index) * 1.0), directed)


def assert_same_numbers(found, expected, rtol=1e-6):
    assert (found.coefficients["status"] == "ok").all(), found
    np.testing.assert_allclose([found.params, found.bse], [expected.params, expected.bse], rtol=rtol)
    for size in ("agents", "links", "dyads"):
        assert found.fit["sample"].get(size) == expected.fit["sample"].get(size), size
