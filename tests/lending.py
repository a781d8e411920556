"""Simulated firms and banks as data frames, and as dense arrays. Both kinds are numbered from 1."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

import netform

TERMS = ["same(region)", "ego(size):alter(capital)", "km"]


@dataclass(frozen=True)
class Lending:
    firms: pd.DataFrame
    banks: pd.DataFrame
    pairs: pd.DataFrame  # firm, bank, `link` and `km`; a row for each

    def dense(self):
        """d[firm, bank] and w[firm, bank, term]."""
        shape = len(self.firms), len(self.banks)
        same = self.firms["region"].to_numpy()[:, None] == self.banks["region"].to_numpy()
        km = self.pairs["km"].to_numpy().reshape(shape)
        w = np.stack([same, np.outer(self.firms["size"], self.banks["capital"]), km], axis=2)
        return np.where(np.isnan(w).any(axis=2), np.nan, self.pairs["link"].to_numpy().reshape(shape)), w

    def among(self, firms, banks):
        firms, banks = self.firms[firms], self.banks[banks]
        return Lending(
            firms, banks, self.pairs[self.pairs["firm"].isin(firms["id"]) & self.pairs["bank"].isin(banks["id"])]
        )

    def arguments(self):
        return {
            "edges": self.pairs.drop(columns="km"),
            "two_mode": True,
            "source_nodes": self.firms,
            "target_nodes": self.banks,
            "dyads": self.pairs.drop(columns="link").iloc[:, ::-1],  # the banks come first here
            "dataset": {"edges": {"source": "firm", "target": "bank", "link": "link"}, "accept": "odd_values"},
        }

    def fit(self, model="tetrad_logit", **settings):
        return netform.fit(model=model, **self.arguments() | {"terms": TERMS} | settings)


def simulated_lending(rng, firms=40, banks=9, unobserved=0.03, level=0.0):
    """The coefficients are 1, 0.5 and −0.3. The first firm has no link, and the second no size."""
    regions = ["north", "south", "east"]
    of_firms = pd.DataFrame({"id": np.arange(firms) + 1, "region": rng.choice(regions, firms)})
    of_firms = of_firms.assign(size=rng.normal(size=firms), sector=rng.choice(["food", "steel"], firms))
    of_banks = pd.DataFrame({"id": np.arange(banks) + 1, "region": rng.choice(regions, banks)})
    of_banks = of_banks.assign(capital=rng.normal(size=banks))
    pairs = pd.DataFrame(np.argwhere(np.ones((firms, banks))) + 1, columns=["firm", "bank"])
    pairs = pairs.assign(link=0.0, km=rng.uniform(0, 5, len(pairs)))
    _, w = Lending(of_firms, of_banks, pairs).dense()
    index = level + w @ [1, 0.5, -0.3] + rng.normal(0, 0.5, (firms, 1)) + rng.normal(0, 0.5, banks)
    link = np.where(rng.random(index.shape) < unobserved, np.nan, rng.logistic(size=index.shape) < index)
    link[0] = 0
    of_firms.loc[1, "size"] = np.nan
    return Lending(of_firms, of_banks, pairs.assign(link=link.ravel()))
