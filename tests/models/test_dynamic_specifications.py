"""Samples and interactions in the models of several waves."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from scipy.special import log_expit

import netform
from helpers import fitted
from netform.models import dispatch
from netform.models.dynamic.simulate import near_pairs, simulate_panel
from netform.models.dynamic.stable.stable_dyads import stable_dyads
from netform.models.fitting.results import Context
from netform.models.registry import MODELS
from netform.networks.network import from_matrix
from reference import dynamic as reference
from reference.logit import logit

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
TERMS = ["state_dependence", "transitivity"]


def panel_of(size, waves=4):
    rng = np.random.default_rng(0)
    networks = simulate_panel(size, near_pairs(size, 2, rng)[1], waves, (1, 1), rng)
    nodes = pd.DataFrame({"sex": rng.integers(2, size=size), "income": rng.integers(1, 9, size) * 1e4})
    nodes.loc[::17, "income"] = np.nan
    return [network.adjacency() for network in networks], nodes


WAVES, NODES = panel_of(5000)


def stable(**settings):
    return netform.fit(WAVES, "stable_neighborhood_logit", nodes=NODES, **settings)


@pytest.fixture(scope="module")
def whole():
    """The stable dyads of the whole network, with their ends' traits."""
    table = stable().tables["stable_dyads"]
    one, other = (NODES.iloc[table[end].astype(int)].reset_index(drop=True) for end in ("source", "target"))
    return table.assign(men=one["sex"] + other["sex"], gap=abs(one["income"] - other["income"]))


def assert_is_logit_of(found, rows, x):
    beta, inverse, _ = logit(np.asarray(x, float), rows["outcome"].to_numpy())
    np.testing.assert_allclose([found.params, found.bse], [beta, np.sqrt(inverse.diagonal())], rtol=1e-6)
    assert found.llf == pytest.approx(
        reference.log_likelihood(np.asarray(x, float), rows["outcome"].to_numpy(), beta, False)
    )


def test_stability_is_judged_on_the_whole_network(whole):
    found = stable(where="sex == 1", where_pairs="absdiff(income) < 6e4")
    rows = whole.query("men == 2 and gap < 6e4")
    assert_is_logit_of(found, rows, rows[TERMS])
    assert found.fit["dropped"]["stable_dyads_not_selected"] == len(whole) - len(rows)
    assert found.fit["dropped"]["stable_dyads_with_a_missing_condition"] == whole.query("men == 2")["gap"].isna().sum()
    assert netform.fit(WAVES, "maximum_score", nodes=NODES, where="sex == 1").nobs == (whole["men"] == 2).sum()


def test_only_waves_that_start_a_window_are_values_of_by():
    assert set(stable(by="wave").tables["by"]["by"]) == {"0"}


def with_traits(whole):
    rows = whole.dropna()
    x = rows[TERMS].to_numpy()
    return rows, np.hstack([x, x * (rows[["men"]] != 1).to_numpy(), x * rows[["gap"]].to_numpy()])


def test_interact(whole):
    found = stable(interact=["same(sex)", "absdiff(income)"])
    assert_is_logit_of(found, *with_traits(whole))
    assert list(found.params.index[2:4]) == ["state_dependence:same(sex)", "transitivity:same(sex)"]
    assert found.fit["dropped"]["stable_dyads_with_a_missing_trait"] == whole["gap"].isna().sum()
    assert list(found.tables["stable_dyads"])[-6:] == list(found.params.index)


@pytest.mark.parametrize("firth", [False, True])
def test_profile_intervals_hold_with_many_terms_in_any_units(whole, firth):
    found = stable(interact=["same(sex)", "absdiff(income)"], firth=firth).coefficients
    rows, x = with_traits(whole)
    units = abs(x).max(axis=0)

    def highest(term=None, value=0.0):
        def loss(free):
            theta = free if term is None else np.insert(free, term, value * units[term])
            return -reference.log_likelihood(x / units, rows["outcome"].to_numpy(), theta, firth)

        return minimize(loss, np.zeros(6 if term is None else 5))

    best = highest()
    np.testing.assert_allclose(found["estimate"], best.x / units, rtol=2e-3)
    for term, end in product([1, 4], ["profile_low", "profile_high"]):
        assert 2 * (highest(term, found[end][term]).fun - best.fun) == pytest.approx(3.8415, abs=1e-3)


@pytest.mark.parametrize("firth", [False, True])
def test_a_traits_origin_does_not_move_its_profile_interval(firth):
    nodes = NODES.assign(age=NODES.index % 4, born=NODES.index % 4 + 1990)
    near, far = (
        netform.fit(WAVES, "stable_neighborhood_logit", nodes=nodes, interact=f"sum({trait})", firth=firth).coefficients
        for trait in ("age", "born")
    )
    columns = ["estimate", "profile_low", "profile_high", "p_value"]
    assert np.isfinite(far[columns]).all(axis=None)
    np.testing.assert_allclose(far[columns][2:], near[columns][2:], atol=1e-5)


def test_a_trait_may_not_change_even_among_pairs_that_never_link():
    never = np.argwhere(sum(WAVES)[:9, :9].toarray() + np.tri(9) == 0)[0]
    dyads = pd.DataFrame({"wave": range(4), "source": never[0], "target": never[1], "km": [1, 1, 2, 1]})
    with pytest.raises(netform.NetformError, match="'km' changes between waves"):
        stable(dyads=dyads, dataset={"dyads": {"defaults": {"km": 0}}}, interact="km")


def test_the_pairs_effects_cancel_with_coefficients_that_differ_by_pair_but_not_by_wave():
    """From the whole network's likelihood: i = 0 and j = 1 are stable, and 2 is a friend of i alone."""
    rng = np.random.default_rng(0)
    effects, beta, gamma, other_gamma = (each + each.T for each in rng.normal(size=(4, 4, 4)))

    def waves(*ij):
        d = np.zeros((4, 4, 4))
        d[:, 0, 2] = 1
        d[1:, 0, 3] = d[1:, 1, 3] = 1
        d[:, 0, 1] = ij
        return d + d.transpose(0, 2, 1)

    def log_likelihood(d, gamma_by_wave):
        index = [
            effects + beta * before + own * (before @ before) for before, own in zip(d, gamma_by_wave, strict=False)
        ]
        return np.triu(log_expit((2 * d[1:] - 1) * index), 1).sum()

    def log_odds(gamma_by_wave):
        return log_likelihood(waves(0, 0, 1, 1), gamma_by_wave) - log_likelihood(waves(0, 1, 0, 1), gamma_by_wave)

    (x,) = stable_dyads([from_matrix(d) for d in waves(0, 0, 1, 1)]).x
    assert log_odds([gamma] * 3) == pytest.approx(x @ [beta[0, 1], gamma[0, 1]])
    other_gamma[0, 1] = other_gamma[1, 0] = gamma[0, 1]
    assert log_odds([gamma, gamma, other_gamma]) != pytest.approx(x @ [beta[0, 1], gamma[0, 1]], abs=0.01)


def long_nodes(**columns):
    return pd.concat([NODES.assign(node=NODES.index, wave=wave).eval(columns["x"]) for wave in range(4)])


def test_a_trait_that_changes_is_refused_with_the_reason():
    nodes = long_nodes(x="age = sex * 3 + wave\nrich = income * (wave + 1)")
    found = netform.fit(WAVES, "stable_neighborhood_logit", nodes=nodes, interact="absdiff(age)")  # this one does not
    np.testing.assert_allclose(found.params, stable(interact="absdiff(sex)").params / [1, 1, 3, 3])
    for trait in ("absdiff(rich)", "lag(link)"):
        with pytest.raises(
            netform.NetformError, match=r"changes between waves\. The pairs' own effects cancel only if"
        ):
            netform.fit(WAVES, "stable_neighborhood_logit", nodes=nodes, interact=trait)


@pytest.mark.parametrize("largest_gap", [2e4, 7e4])
def test_the_dynamic_logit_counts_shared_friends_outside_the_sample(largest_gap):
    waves, nodes = panel_of(500, waves=3)
    condition = f"absdiff(income) < {largest_gap}"
    found = netform.fit(waves, "dynamic_logit", nodes=nodes, where="sex == 1", where_pairs=condition)
    sex, income = nodes.to_numpy().T
    is_used = np.triu((np.outer(sex, sex) == 1) & (abs(income[:, None] - income) < largest_gap), 1)
    beta, errors, rows = reference.dynamic_logit([(wave.toarray().astype(float), is_used) for wave in waves])
    np.testing.assert_allclose([found.params, found.bse], [beta, errors], rtol=1e-6)
    assert found.nobs == rows
    dropped = found.fit["dropped"]
    assert rows + dropped["dyads_not_selected"] + dropped["dyads_of_agents_not_selected"] == 500 * 499


def test_a_design_is_calibrated_to_the_interactions_and_the_sample(read):
    edges = [pd.DataFrame({"wave": t, "source": d.nonzero()[0], "target": d.nonzero()[1]}) for t, d in enumerate(WAVES)]
    files = {"e.csv": pd.concat(edges).to_csv(index=False), "n.csv": NODES.to_csv(index_label="id")}
    panel, _ = read(files, edges={"path": "e.csv", "wave": "wave"}, nodes="n.csv")
    settings = {"interact": "same(sex)", "where": "income > 1e4"}
    fit = fitted(panel, "stable_neighborhood_logit", **settings)
    analysis = MODELS["stable_neighborhood_logit"](dataset="d", model="stable_neighborhood_logit", **settings)
    truth = fit.estimates.frame().assign(estimate=[0.5, 0.5, 1.5, 0.0])
    replicate = dispatch.replicator_of_fit(analysis, Context(panel, None), truth)
    draws = [
        replicate(np.random.default_rng(seed)).estimates["stable_neighborhood_logit"].estimate for seed in range(30)
    ]
    assert (abs(np.mean(draws, axis=0) - truth["estimate"]) < 4 * np.std(draws, axis=0) / np.sqrt(30)).all()
