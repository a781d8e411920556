"""Observed networks against ones simulated from the fit."""

from dataclasses import replace

import numpy as np
import pytest

from helpers import random_matrix, random_problem
from netform.base.errors import NetformError
from netform.models.heterogeneity.design import draw_network, draw_reciprocal_network, link_indices
from netform.models.heterogeneity.goodness_of_fit import check as checking
from netform.models.heterogeneity.goodness_of_fit.chances import fitted_chances
from netform.models.heterogeneity.goodness_of_fit.check import check
from netform.models.heterogeneity.goodness_of_fit.counts import Chances, add_draws, no_counts
from netform.models.heterogeneity.goodness_of_fit.stored import Statistic
from netform.models.heterogeneity.joint.mle import joint_mle
from netform.models.terms.dyads import ABSDIFF, LINK, PRODUCT, SUM, UNOBSERVED, dense
from netform.models.terms.reciprocity import reverse_link
from netform.models.terms.samples import Column, sample_of
from netform.networks.network import from_matrix
from reference.goodness_of_fit import counts_in

# Agents, the design's case, whether links are directed, and ρ.
DESIGNS = [(100, "B.1", False, None), (100, "B.3", False, None), (200, "B.4", False, None)]
DESIGNS += [(100, "B.3", True, None), (100, "B.3", True, 2.0), (200, "B.4", True, None)]


def fitted_sample(network, x, with_reciprocity=False):
    columns = [Column(PRODUCT, x), reverse_link(network)] if with_reciprocity else [Column(PRODUCT, x)]
    sample = sample_of(network, columns)
    return sample, joint_mle([sample], ["x", "reciprocity"][: len(columns)]).estimates(corrected=True)


def from_the_model(rng, size, case, directed, rho):
    x, index = link_indices(size, case, rng, directed)
    network = draw_network(index, rng, directed) if rho is None else draw_reciprocal_network(index, rho, rng)
    return fitted_sample(network, x, with_reciprocity=rho is not None)


def in_many_groups(rng):
    samples = []
    for group in range(100):
        x, index = link_indices(15, "B.3", rng)
        samples.append(sample_of(replace(draw_network(index, rng), group=str(group)), [Column(PRODUCT, x)]))
    return samples, joint_mle(samples, ["x"]).estimates(corrected=True)


def with_closure(rng):
    """In a second round with the same shocks, a shared friend adds 1 to a pair's log odds."""
    x, index = link_indices(100, "B.3", rng)
    utility = index - 0.3 - rng.logistic(size=index.shape)
    first = np.triu(utility > 0, 1).astype(float)
    first += first.T
    return fitted_sample(from_matrix(utility + (first @ first > 0) > 0, directed=False), x)


def transitivity_over(replications, draw):
    """[replication]: observed, the simulations' mean, and whether that draws a warning."""
    rng = np.random.default_rng(0)
    rows = []
    for _ in range(replications):
        sample, estimates = draw(rng)
        row = Statistic(**check(sample if isinstance(sample, list) else [sample], estimates, 100).table.iloc[0])
        assert row.statistic == "transitivity"
        rows.append([row.observed, row.mean, row.is_missed])
    return np.array(rows, float).T


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(("size", "density"), [(2, 1), (9, 0), (30, 0.04), (70, 0.3), (130, 0.015)])
def test_the_counts_are_those_of_networkx(size, density, directed):
    rng = np.random.default_rng(size)
    arcs = random_matrix(rng, size, density, directed)
    counts = no_counts(1, size)
    add_draws(Chances(arcs, arcs * arcs.T), rng, counts)
    expected = counts_in(arcs)
    for name in ("out_degree", "in_degree", "shared_friends", "distance"):
        assert {level: number for level, number in enumerate(getattr(counts, name)[0]) if number} == expected[name]
    assert counts.mutual[0] == expected["mutual"]
    assert counts.shared_friends[0] @ np.arange(size) == pytest.approx(expected["transitivity"] * counts.two_stars[0])


def test_a_pair_is_drawn_with_the_chances_of_its_four_states():
    """Agent 2 is always linked to 0, which tells the two single arcs apart."""
    of_arc = np.array([[0, 0.5, 1], [0.3, 0, 0], [0, 0, 0]])
    of_both = np.array([[0, 0.2, 0], [0.2, 0, 0], [0, 0, 0]])
    counts = no_counts(40_000, 3)
    add_draws(Chances(of_arc, of_both), np.random.default_rng(0), counts)
    arcs = counts.out_degree @ np.arange(3) - 1
    assert [counts.out_degree[:, 2].mean(), arcs.mean(), counts.mutual.mean()] == pytest.approx(
        [0.5, 0.8, 0.2], abs=0.01
    )


@pytest.mark.parametrize("directed", [False, True])
def test_the_chances_are_the_models_and_leave_out_what_was_not_observed(directed):
    problem = random_problem(np.random.default_rng(1), 25, directed, unobserved=0.15)
    sample = problem[0]
    w, states = dense(sample.dyads)
    beta = np.array([0.3, -0.2, 0.5, 0.1])
    chances = fitted_chances(sample, beta, threads=1).of_arc
    assert (chances[states == UNOBSERVED] == 0).all()
    assert chances.sum() == pytest.approx((states == LINK).sum())

    i, j = np.nonzero(states != UNOBSERVED)
    effects = np.log(chances[i, j] / (1 - chances[i, j])) - np.moveaxis(w, w.shape.index(len(beta)), -1)[i, j] @ beta
    dummies = np.hstack([np.eye(25)[i], np.eye(25)[j]])
    np.testing.assert_allclose(dummies @ np.linalg.lstsq(dummies, effects)[0], effects, atol=1e-8)


def test_a_true_model_simulates_about_as_many_agents_without_links():
    rng = np.random.default_rng(2)
    isolates = []
    for _ in range(20):
        sample, estimates = from_the_model(rng, 80, "B.4", False, None)
        table = check([sample], estimates, 40).table.set_index(["statistic", "level"])
        isolates.append(table.loc[("degree", 0), ["observed", "mean"]])
    observed, simulated = np.mean(isolates, axis=0)
    assert observed > 5
    assert simulated == pytest.approx(observed, rel=0.2)


def test_counts_add_up_over_networks_and_an_empty_one_stays_empty():
    sample, estimates = from_the_model(np.random.default_rng(2), 30, "B.1", False, None)
    empty = sample_of(from_matrix(np.zeros((5, 5), bool), directed=False), [Column(PRODUCT, np.arange(5.0))])
    table = check([sample, empty, sample], estimates, 50).table.set_index("statistic")
    assert table.loc["no_path", ["observed", "low", "high"]].tolist() == [10, 10, 10]
    assert table.loc["degree", ["observed", "mean"]].sum().tolist() == pytest.approx([65, 65])


@pytest.mark.parametrize("design", [DESIGNS[1], DESIGNS[4]])
def test_a_true_model_simulates_the_observed_transitivity(design):
    """With the effects at their maximum, the first design's would be a sixth too high."""
    observed, simulated, _ = transitivity_over(15, lambda rng: from_the_model(rng, *design))
    assert simulated.mean() == pytest.approx(observed.mean(), rel=0.04)


def test_triadic_closure_is_seen():
    observed, simulated, is_warned = transitivity_over(15, with_closure)
    assert (observed > simulated).all()
    assert is_warned.mean() > 0.5


def test_with_reciprocity_as_a_term_links_are_returned_as_often_as_observed():
    sample, estimates = from_the_model(np.random.default_rng(3), *DESIGNS[4])
    row = check([sample], estimates, 100).table.set_index("statistic").loc["share_returned"]
    assert row["low"] < row["observed"] < row["high"]
    assert row["low"] > 0.3


def test_a_check_that_is_not_made_says_why(monkeypatch):
    sample, estimates = from_the_model(np.random.default_rng(4), *DESIGNS[1])
    separated = replace(estimates, status=["separated"])
    assert "no estimate" in check([sample], separated, None).account.not_made_because
    monkeypatch.setattr(checking, "_MOST_PAIRS", 100)
    assert "set `goodness_of_fit: 100`" in check([sample], estimates, None).account.not_made_because
    assert check([sample], estimates, 40).account.simulations == 40


def test_only_a_check_that_was_asked_for_fails_for_want_of_memory(monkeypatch):
    sample, estimates = from_the_model(np.random.default_rng(4), *DESIGNS[1])
    monkeypatch.setenv("NETFORM_MEMORY_GB", "0.0005")
    assert "large" in check([sample], estimates, None).account.not_made_because
    with pytest.raises(NetformError, match="`goodness_of_fit` needs"):
        check([sample], estimates, 100)


def test_a_copy_of_a_term_or_an_absorbed_one_changes_nothing():
    rng = np.random.default_rng(5)
    x, index = link_indices(80, "B.3", rng)
    network = draw_network(index, rng)
    columns = [Column(ABSDIFF, rng.normal(size=80)), Column(PRODUCT, x), Column(PRODUCT, x), Column(SUM, x)]
    means = []
    for count in (2, 4):
        sample = sample_of(network, columns[:count])
        found = check([sample], joint_mle([sample], list("abcd")[:count]).estimates(corrected=False), 50)
        means.append(found.table["mean"])
    assert list(found.account.unidentified) == ["b", "c", "d"]
    np.testing.assert_allclose(*means, rtol=1e-6)


@pytest.mark.on_demand
def test_the_share_of_warnings():
    """With -s, it prints the table in docs/heterogeneity.md."""
    draws = {design: lambda rng, design=design: from_the_model(rng, *design) for design in DESIGNS}
    for design, draw in (draws | {"groups": in_many_groups, "closure": with_closure}).items():
        observed, simulated, is_warned = transitivity_over(1000, draw).mean(axis=1)
        print(f"{design}: observed {observed:.3f}, simulated {simulated:.3f}, warned {is_warned:.1%}")
        assert is_warned > 0.8 if design == "closure" else is_warned < 0.065
