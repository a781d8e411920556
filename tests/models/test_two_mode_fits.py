"""The estimators on two modes, against their definitions."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import netform
from lending import TERMS, simulated_lending
from netform.base.errors import NetformError
from netform.base.streams import stream
from netform.models.heterogeneity import blocks
from netform.models.heterogeneity.dyadic_logit import dyadic_logit
from netform.models.heterogeneity.joint import mle
from netform.models.heterogeneity.tetrads.logit import tetrad_logit
from netform.models.registry import MODELS
from netform.models.terms.dyads import ABSDIFF
from netform.models.terms.samples import Column, sample_of
from netform.networks.network import Network
from reference import fixed_effects, pooled, tetrads, two_mode
from villages import assert_same_numbers

shapes = pytest.mark.parametrize(("firms", "banks"), [(40, 9), (12, 30)])


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(blocks.Side.over_rows, "__defaults__", (70,))


@pytest.fixture
def lending():
    return simulated_lending(np.random.default_rng(0))


@shapes
def test_the_tetrad_logit(firms, banks):
    data = simulated_lending(np.random.default_rng(0), firms, banks)
    result = data.fit()
    np.testing.assert_allclose([result.params, result.bse], two_mode.tetrad_logit(*data.dense()), rtol=1e-6)
    d, _ = data.dense()
    sizes = {"sources": firms - 1, "targets": banks, "links": np.nansum(d), "dyads": np.isfinite(d).sum()}
    assert {name: result.fit["sample"][name] for name in sizes} == sizes
    assert result.fit["dropped"]["dyads_unobserved"] == data.pairs["link"].isna().sum()
    assert result.fit["specification"]["effects"] == "Source, target"
    assert not any("returned" in warning or "both ways" in warning for warning in result.fit["warnings"])
    rows = result.tables["tetrads"]
    assert (rows["agent_i"].astype(int).max() <= firms, rows["agent_k"].astype(int).max()) == (True, banks)


@shapes
@pytest.mark.parametrize("stores_weights", [True, False])
def test_the_joint_mle_with_its_correction_and_partial_effects(firms, banks, stores_weights, monkeypatch):
    monkeypatch.setattr(mle, "_weights_fit_in_memory", lambda _: stores_weights)
    data = simulated_lending(np.random.default_rng(0), firms, banks)
    result = data.fit("joint_mle")
    plain, errors, corrected, _, effect_errors, effects = fixed_effects.joint_mle(
        [two_mode.as_directed(*data.dense())], directed=True
    )
    found = [result.coefficients["uncorrected"], result.bse, result.params]
    np.testing.assert_allclose(found, [plain, errors, corrected], rtol=1e-6)
    partial_effects = result.tables["partial_effects"]
    np.testing.assert_allclose(partial_effects[["estimate", "std_error"]].T, [effects, effect_errors], rtol=1e-4)


def test_the_agents_effects_give_the_predictions_and_the_degrees(lending):
    result = lending.fit("joint_mle")
    effects = result.tables["effects"].set_index(["role", "node"])
    assert effects.groupby("role").size().to_dict() == {"source": 39, "target": 9}
    assert effects.loc[("source", "1"), "status"] == "dropped"
    assert (effects["status"] == "dropped").sum() == result.fit["dropped"]["agents_with_an_infinite_effect"]
    predicted = result.predict()
    assert len(predicted) == np.isfinite(lending.dense()[0]).sum()
    for role in ("source", "target"):
        sums = predicted.groupby(role)[["link", "probability"]].sum()
        np.testing.assert_allclose(sums["probability"], sums["link"], atol=1e-6)
        assert sums["link"].to_dict() == effects.loc[role, "links"].to_dict()
    i, j = predicted["source"], predicted["target"]
    index = lending.dense()[1][i.astype(int) - 1, j.astype(int) - 1] @ result.coefficients["uncorrected"].to_numpy()
    index += effects.loc["source", "effect"][i].to_numpy() + effects.loc["target", "effect"][j].to_numpy()
    is_finite = np.isfinite(index)
    np.testing.assert_allclose(1 / (1 + np.exp(-index[is_finite])), predicted["probability"][is_finite], rtol=1e-6)


@shapes
def test_the_dyadic_logit_has_grahams_variance(firms, banks):
    data = simulated_lending(np.random.default_rng(0), firms, banks)
    result = data.fit("dyadic_logit")
    np.testing.assert_allclose([result.params, result.bse], two_mode.dyadic_logit([data.dense()]), rtol=1e-6)


def test_the_conditional_mle():
    rng = np.random.default_rng(0)
    markets = [simulated_lending(rng, 6, 4, unobserved=0, level=0.5) for _ in range(12)]
    arguments = markets[0].arguments()
    for name in ("edges", "source_nodes", "target_nodes", "dyads"):
        arguments[name] = pd.concat(each.arguments()[name].assign(group=number) for number, each in enumerate(markets))
    result = netform.fit(model="conditional_mle", terms=TERMS, **arguments)
    estimate, errors = fixed_effects.conditional_mle([two_mode.as_directed(*each.dense()) for each in markets], True)
    assert (abs(result.params - estimate) < 4 * result.coefficients["simulation_error"].to_numpy()).all()
    np.testing.assert_allclose(result.bse, errors, rtol=0.05)


def without_infinite_effects(d):
    for _ in d:
        for axis in (0, 1):
            has_both = (d == 0).any(axis=axis, keepdims=True) & (d == 1).any(axis=axis, keepdims=True)
            d = np.where(has_both, d, np.nan)
    return d


def test_pooled_waves():
    first = simulated_lending(np.random.default_rng(0), 12, 8)
    later_links = simulated_lending(np.random.default_rng(1), 12, 8).pairs["link"]
    second = replace(first, pairs=first.pairs.assign(link=later_links.where(first.pairs["bank"] != 2)))
    edges = pd.concat(each.arguments()["edges"].assign(wave=wave) for wave, each in enumerate([first, second]))
    waves = [two_mode.as_directed(*each.dense()) for each in (first, second)]
    expected = {
        "tetrad_logit": tetrads.tetrad_logit(waves, directed=True, are_waves=True),
        "dyadic_logit": two_mode.dyadic_logit([first.dense(), second.dense()]),
        "joint_mle": pooled.pooled_mle([(without_infinite_effects(d), w) for d, w in waves], True)[:2],
    }
    for model, numbers in expected.items():
        result = first.fit(model, edges=edges, waves="all")
        estimate = result.coefficients.get("uncorrected", result.params)
        np.testing.assert_allclose([estimate, result.bse], numbers, rtol=1e-5, err_msg=model)
    assert first.fit(edges=edges, wave=1, terms=["km", "lag(link)"]).coefficients["status"].eq("ok").all()


def test_a_condition_on_one_modes_trait_leaves_the_other_whole(lending):
    firms, banks = lending.firms, lending.banks
    every_firm, every_bank = firms["id"] > 0, banks["id"] > 0
    by_hand = {
        "size > -1": (firms["size"] > -1, every_bank),
        "size > -1 and capital < 1": (firms["size"] > -1, banks["capital"] < 1),
        "region != 'east'": (firms["region"] != "east", banks["region"] != "east"),
        "mode == 'source' or region != 'east'": (every_firm, banks["region"] != "east"),
    }
    for where, kept in by_hand.items():
        assert_same_numbers(lending.fit(where=where), lending.among(*kept).fit())
    by_sector = lending.fit(by="sector")
    steel = lending.among(firms["sector"] == "steel", every_bank).fit()
    np.testing.assert_allclose(by_sector.tables["by"].query("by == 'steel'")["estimate"], steel.params)
    assert by_sector.fit["by"]["agents_without_a_value"] == 0
    near = replace(lending, pairs=lending.pairs.assign(link=lending.pairs["link"].where(lending.pairs["km"] < 4)))
    assert_same_numbers(lending.fit(where_pairs="km < 4 and alter(capital) < 9"), near.fit())


def test_a_categorys_levels_are_those_of_its_own_end(lending):
    lending.banks.loc[0, "region"] = "abroad"
    result = lending.fit("dyadic_logit", terms="ego(region)")
    assert len(result.params) == 3
    assert not any("abroad" in term for term in result.params.index)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"terms": "absdiff(size)"}, r"only the sources have 'size'. Write ego\(size\)"),
        ({"terms": "ego(capital)"}, r"only the targets have 'capital'. Write alter\(capital\)"),
        ({"terms": "size"}, r"Use it in ego\(\)"),
        ({"terms": "reciprocity"}, "no meaning in two modes"),
        ({"terms": "lag(shared_friends)"}, "share no friend"),
        ({"where": "size > capital"}, "no agent has all of 'size', 'capital'"),
        ({"where": "capital > 99"}, "selects no target"),
        ({"goodness_of_fit": 100}, "two modes do not have"),
    ],
)
def test_what_has_no_meaning_is_refused(lending, settings, message):
    with pytest.raises(NetformError, match=message):
        lending.fit(**settings)


def test_the_other_models_say_that_they_need_one_mode(lending):
    others = {name for name, kind in MODELS.items() if not kind.takes_two_modes}
    assert set(MODELS) - others == {"tetrad_logit", "joint_mle", "dyadic_logit", "conditional_mle"}
    for model in ("stable_neighborhood_logit", "degree_test", "static_game"):
        with pytest.raises(NetformError, match=f"{model} has no meaning on two modes.*`project`"):
            netform.fit(model=model, **lending.arguments())


def coverage_over(replications, sources, targets, level):
    """Of the tetrad logit, the corrected joint MLE and, where the agents' effects are random, the dyadic logit."""
    covers = []
    for number in range(replications):
        rng = stream(0, "two modes", sources, number)
        x = rng.normal(size=sources + targets)
        index = level - abs(x[:sources, None] - x[sources:])
        effects = rng.normal(0, 0.7, (sources, 1)) + rng.normal(0, 0.7, targets)

        def sample_at(chances, rng=rng, x=x):
            links = np.argwhere(rng.random(chances.shape) < chances) + np.array([0, sources])
            return [sample_of(Network(len(x), links, directed=True, sources=sources), [Column(ABSDIFF, x)])]

        samples = sample_at(1 / (1 + np.exp(-index - effects)))
        # These chances average to the logit's, so that its coefficient is the truth.
        by_chance = np.outer(rng.uniform(0.3, 1.7, sources), rng.uniform(0.3, 1.7, targets)) / (1 + np.exp(-index))
        fits = [
            tetrad_logit(samples, ["x"]),
            mle.joint_mle(samples, ["x"]).estimates(corrected=True),
            dyadic_logit(sample_at(by_chance), ["x"]),
        ]
        covers.append([abs(fit.estimate[-1] + 1) < 1.96 * fit.std_error[-1] for fit in fits])
    return np.mean(covers, axis=0)


@pytest.mark.on_demand
@pytest.mark.parametrize(("sources", "targets", "level"), [(200, 200, -2.5), (600, 40, -2.0)])
def test_coverage(sources, targets, level, monkeypatch):
    """With -s, it prints the table in docs/two-modes.md."""
    monkeypatch.undo()
    coverage = coverage_over(1000, sources, targets, level)
    print(f"\n{sources} by {targets}: {coverage}")
    assert ((coverage >= 0.93) & (coverage <= 0.97)).all()


def test_a_kinds_name_for_its_ids_selects_among_that_kind(lending):
    named = {"source_nodes": lending.firms.rename(columns={"id": "firm"}), "where": "firm <= 8 or firm > 12"}
    dataset = lending.arguments()["dataset"] | {"source_nodes": {"id": "firm"}}
    by_hand = lending.among(~lending.firms["id"].between(9, 12), lending.banks["id"] > 0)
    assert_same_numbers(lending.fit(dataset=dataset, **named), by_hand.fit())


def test_the_table_of_a_projection_says_that_it_is_one(lending):
    dataset = lending.arguments()["dataset"] | {"project": "source", "min_shared": 3}
    edges = lending.arguments()["edges"].dropna()
    result = netform.fit(
        edges, "tetrad_logit", two_mode=True, nodes=lending.firms, dataset=dataset, terms="same(region)"
    )
    assert "projected from two modes" in result.fit["notes"][-1]
