import numpy as np
import pytest

import netform
from lending import simulated_lending
from reference.two_mode import clustering


@pytest.fixture(scope="module")
def lending():
    return simulated_lending(np.random.default_rng(0), 15, 6)


@pytest.fixture(scope="module")
def tables(lending):
    return netform.describe(**lending.arguments())


def test_the_summary(lending, tables):
    d = lending.pairs["link"].to_numpy().reshape(15, 6)
    expected = {
        "sources": 15,
        "targets": 6,
        "links": np.nansum(d),
        "density": np.nanmean(d),
        "mean_source_degree": np.nansum(d, axis=1).mean(),
        "sd_target_degree": np.nansum(d, axis=0).std(),
        "clustering": clustering(d),
        "unobserved_pairs": np.isnan(d).sum(),
    }
    assert tables["summary"].iloc[0][list(expected)].to_dict() == pytest.approx(expected)
    assert tables["degrees"].groupby("kind")["nodes"].sum().to_dict() == {"source": 15, "target": 6}
    assert tables["triads"].empty


def test_each_mode_has_its_own_attributes(lending, tables):
    numbers = tables["attributes"].query("level.isna()").set_index(["mode", "attribute"])
    assert numbers["missing"].to_dict() == {("source", "size"): 1, ("target", "capital"): 0}
    assert numbers.loc[("target", "capital"), "mean"] == pytest.approx(lending.banks["capital"].mean())


def test_means_and_mixing_are_over_the_pairs_of_a_source_and_a_target(lending):
    arguments = lending.arguments()
    arguments["target_nodes"] = lending.banks.assign(size=np.arange(6.0))
    tables = netform.describe(**arguments)
    pairs = lending.pairs.merge(lending.firms, left_on="firm", right_on="id")
    pairs = pairs.merge(arguments["target_nodes"], left_on="bank", right_on="id", suffixes=("", "_of_bank"))
    by_hand = {
        "ego(size)": pairs["size"],
        "alter(capital)": pairs["capital"],
        "ego(sector)[food]": pairs["sector"] == "food",
        "absdiff(size)": abs(pairs["size"] - pairs["size_of_bank"]),
        "same(region)": pairs["region"] == pairs["region_of_bank"],
        "km": pairs["km"],
    }
    found = tables["pairs"].set_index("term")
    for term, values in by_hand.items():
        by_link = values.groupby(pairs["link"])
        assert found.loc[term].tolist() == pytest.approx([*by_link.mean()[::-1], *by_link.count()[::-1]]), term
    mixing = tables["mixing"].set_index(["attribute", "ego_level", "alter_level"]).loc["region"]
    counts = pairs.groupby(["region", "region_of_bank"])["link"].agg(["sum", "count"])
    np.testing.assert_array_equal(mixing.loc[counts.index, ["links", "pairs"]], counts)
    assert set(tables["mixing"]["attribute"]) == {"region"}
