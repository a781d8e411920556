"""Clustering over groups, in every estimator that has it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats
from scipy.special import expit

from helpers import fitted, random_problem
from netform.base.errors import NetformError
from netform.content.exhibit import Quoted
from netform.content.settings import EstimatesLayout
from netform.models.dynamic.simulate import near_pairs, simulate_panel
from netform.models.dynamic.stable.stable_logit import Groups, stable_logit
from netform.models.exhibits.estimates import Column, estimates_table
from netform.models.exhibits.numbers import numbers_of
from netform.models.exhibits.stored import Coefficient
from netform.models.fitting.clusters import Clustering
from netform.models.fitting.estimates import Estimates
from netform.models.fitting.summary import FitSummary
from netform.models.heterogeneity.conditional.mle import conditional_mle
from netform.models.heterogeneity.design import draw_network
from netform.models.heterogeneity.dyadic_logit import dyadic_logit
from netform.models.heterogeneity.joint.average_effects import average_partial_effects
from netform.models.heterogeneity.joint.mle import joint_mle
from netform.models.heterogeneity.tetrads.logit import tetrad_logit
from netform.models.terms.samples import sample_of
from netform.networks.network import from_matrix
from reference import clusters as reference
from reference import fixed_effects, tetrads
from reference.logit import logit

both_kinds = pytest.mark.parametrize("directed", [False, True])
TERMS = list("abcd")


def groups_of(sizes, directed, per_cluster=1, density=0.35):
    """Samples, their dense forms, each one's cluster, and the clustering."""
    rng = np.random.default_rng(0)
    problems = [random_problem(rng, size, directed, density=density) for size in sizes]
    samples = [replace(sample, group=str(number)) for number, (sample, *_) in enumerate(problems)]
    clusters = [str(number // per_cluster) for number in range(len(sizes))]
    clustering = Clustering("district", {str(number): cluster for number, cluster in enumerate(clusters)})
    return samples, [dense_form for _, *dense_form in problems], clusters, clustering


def assert_jackknife(found, scores, informations, clusters, rtol=1e-6):
    covariance, effective, _ = reference.jackknife(np.array(scores), np.array(informations), clusters)
    np.testing.assert_allclose(found.covariance, covariance, rtol, atol=rtol * covariance.diagonal().min())
    np.testing.assert_allclose(found.std_error**2, covariance.diagonal(), rtol)
    np.testing.assert_allclose(found.columns["effective_clusters"], effective, rtol)
    assert found.clusters == len(set(clusters))


def assert_jackknife_of_a_logit(found, x, y, clusters):
    beta, *_ = logit(x, y)
    assert_jackknife(found, *reference.logit_rows(x, y, beta), clusters)


@both_kinds
def test_tetrad_logit(directed):
    samples, networks, clusters, clustering = groups_of([8, 12, 9, 10, 11, 9], directed, per_cluster=2)
    by_group = [[x for _, x in tetrads.cycles(d, w, directed)] for d, w in networks]
    of_row = np.repeat(clusters, [len(rows) for rows in by_group])
    found = tetrad_logit(samples, TERMS, clustering=clustering)
    assert_jackknife_of_a_logit(found, np.concatenate(by_group), 1.0, of_row)


@both_kinds
def test_dyadic_logit(directed):
    samples, networks, clusters, clustering = groups_of([8, 12, 9, 10, 11, 9], directed, per_cluster=2)
    y, x, _ = fixed_effects.long_form(networks, directed)
    of_row = np.repeat(clusters, [sample.observed_pairs() for sample in samples])
    assert_jackknife_of_a_logit(dyadic_logit(samples, TERMS, clustering=clustering), np.c_[y**0, x], y, of_row)


def profiled(network, directed, beta):
    """One group's outcomes, covariates, dummies and probabilities, with its effects at their maximum given β."""
    y, x, dummies = fixed_effects.long_form([network], directed)
    effects = np.zeros(dummies.shape[1])
    for _ in range(30):
        p = expit(x @ beta + dummies @ effects)
        effects += np.linalg.lstsq((dummies.T * p * (1 - p)) @ dummies, (y - p) @ dummies, rcond=1e-10)[0]
    return y, x, dummies, p


@both_kinds
@pytest.mark.parametrize("corrected", [False, True])
def test_joint_mle_and_its_partial_effects(directed, corrected):
    samples, networks, clusters, clustering = groups_of([16, 22, 18, 20], directed, density=0.5)
    fit = joint_mle(samples, TERMS)
    beta, final = fit.estimates(False).estimate, fit.estimates(corrected).estimate
    scores, informations = [], []
    for network in networks:
        y, x, dummies, p = profiled(network, directed, beta)
        v = p * (1 - p)
        w_tilde = x - dummies @ np.linalg.lstsq(dummies * np.sqrt(v)[:, None], x * np.sqrt(v)[:, None])[0]
        bias_term = ((dummies.T * v * (1 - 2 * p)) @ w_tilde / (v @ dummies)[:, None]).sum(axis=0) / 2
        informations.append((w_tilde.T * v) @ w_tilde)
        scores.append((y - p) @ w_tilde + corrected * bias_term - informations[-1] @ (final - beta))
    assert_jackknife(fit.estimates(corrected, clustering=clustering), scores, informations, clusters, 1e-5)

    def totals_at(moved):
        totals = []
        for network in networks:
            _, x, _, p = profiled(network, directed, moved)
            index = np.log(p / (1 - p)) - moved[2] * x[:, 2]
            totals.append(moved * (p * (1 - p)).sum())
            totals[-1][2] = (expit(index + moved[2]) - expit(index)).sum()  # the third term is 0 or 1
        return np.array(totals)

    dyads = np.array([sample.observed_pairs() for sample in samples])
    own_totals = totals_at(beta)
    if corrected:
        own_totals = corrected_totals(fit, dyads)
    *_, shifts = reference.jackknife(np.array(scores), np.array(informations), clusters)
    offset = own_totals - totals_at(beta)
    expected = reference.jackknife_of_partial_effects(lambda b: totals_at(b) + offset, beta, shifts.values(), dyads)
    np.testing.assert_allclose(average_partial_effects(fit, corrected, clustering).std_error, expected, rtol=1e-4)


def corrected_totals(fit, dyads):
    """Each group's own sum, at the pooled estimate and correction."""
    totals = []
    for sample, network, count in zip(fit.samples, fit.networks, dyads, strict=True):
        alone = replace(fit, samples=[sample], networks=[network])
        alone.__dict__["correction"] = fit.correction
        totals.append(count * average_partial_effects(alone, corrected=True).estimate)
    return np.array(totals)


def test_conditional_mle():
    samples, networks, clusters, clustering = groups_of([6] * 48, False, per_cluster=4, density=0.5)
    beta, _ = fixed_effects.conditional_mle(networks, False)
    scores, informations = [], []
    for d, w in networks:
        statistics = fixed_effects.statistics_given_degrees(d, w, False)
        weights = np.exp(statistics @ beta)
        scores.append(-np.average(statistics, 0, weights))
        informations.append(np.cov(statistics.T, aweights=weights, ddof=0))
    found = conditional_mle(samples, TERMS, 20_000, np.random.default_rng(0), clustering=clustering)
    covariance, effective, _ = reference.jackknife(np.array(scores), np.array(informations), clusters)
    # The scores are simulated, with errors near 2% of their standard deviations.
    np.testing.assert_allclose(found.std_error, np.sqrt(covariance.diagonal()), rtol=0.05)
    np.testing.assert_allclose(found.columns["effective_clusters"], effective, rtol=0.05)


@pytest.fixture
def towns(read):
    """Five waves of six towns, in three regions."""
    rng = np.random.default_rng(1)
    rows = []
    for town in range(6):
        for wave in simulate_panel(300, near_pairs(300, 2, rng)[1], 5, (1, 1), rng):
            rows += [(town, wave.wave, i, j) for i, j in wave.links]
    edges = pd.DataFrame(rows, columns=["town", "wave", "source", "target"])
    nodes = pd.DataFrame(
        [(town, i, town // 2) for town in range(6) for i in range(300)], columns=["town", "id", "region"]
    )
    files = {"e.csv": edges.to_csv(index=False), "n.csv": nodes.to_csv(index=False)}
    return read(
        files, edges={"path": "e.csv", "group": "town", "wave": "wave"}, nodes={"path": "n.csv", "group": "town"}
    )[0]


def test_stable_neighborhood_logit(towns):
    fit = fitted(towns, "stable_neighborhood_logit", cluster="region")
    table = fit.extract.make_table()
    x = table[["state_dependence", "transitivity"]].to_numpy(float)
    assert_jackknife_of_a_logit(fit.estimates, x, table["outcome"].to_numpy(), table["group"].astype(int) // 2)

    firth, unclustered = (fitted(towns, "stable_neighborhood_logit", firth=True, cluster=by) for by in ("region", None))
    assert list(firth.estimates.estimate) == list(unclustered.estimates.estimate)
    assert firth.report("m")["standard_errors"].endswith("t(2), or inverse information if larger")


def test_firths_errors_do_not_vanish_where_all_groups_agree():
    groups = Groups(np.repeat(list("abc"), 4), Clustering("group", {name: name for name in "abc"}))
    x = np.tile([[1.0, 0], [1, 0], [0, 1], [0, 1]], (3, 1))
    clustered, plain = (stable_logit(x, np.ones(12), firth=True, groups=own) for own in (groups, None))
    np.testing.assert_allclose(clustered.std_error, plain.std_error)


def test_dynamic_logit(towns):
    x, y, of_row = [], [], []
    pairs = np.triu_indices(300, 1)
    for before, after in towns.windows(2):
        d = before.adjacency().toarray().astype(float)
        x.append(np.column_stack([d[pairs] ** 0, d[pairs], (d @ d)[pairs]]))
        y.append(after.adjacency().toarray()[pairs])
        of_row.append(np.full(len(y[-1]), int(before.group)))
    rows, counts = np.unique(
        np.c_[np.concatenate(x), np.concatenate(y), np.concatenate(of_row)], axis=0, return_counts=True
    )
    found = fitted(towns, "dynamic_logit", cluster="group").estimates
    scores, informations = reference.logit_rows(rows[:, :3], rows[:, 3], found.estimate)
    assert_jackknife(found, scores * counts[:, None], informations * counts[:, None, None], rows[:, 4])


@pytest.fixture
def villages(read):
    """Reads villages of 30 in which β is 1, give or take the spread. `rare` varies in the first alone."""

    def villages(count=12, spread=0.0, **columns):
        rng = np.random.default_rng(2)
        edges, nodes = [], []
        for village in range(count):
            x = rng.integers(2, size=30)
            links = draw_network(rng.normal(1, spread) * (x[:, None] == x) - 1.5, rng).links
            edges.append(pd.DataFrame(links, columns=["source", "target"]).assign(village=village))
            rare = rng.integers(2, size=30) * (village == 0)
            nodes.append(pd.DataFrame({"village": village, "id": range(30), "x": x, "rare": rare}))
        files = {
            "e.csv": pd.concat(edges).to_csv(index=False),
            "n.csv": pd.concat(nodes).assign(**columns).to_csv(index=False),
        }
        return read(files, edges={"path": "e.csv", "group": "village"}, nodes={"path": "n.csv", "group": "village"})[0]

    return villages


def test_the_sequential_models_maximum_likelihood(villages):
    panel = villages(4, spread=1)
    quick = {"network_effects": [], "chains": 1, "warmup": 50, "draws": 20, "simulations": 10}
    fit = fitted(panel, "sequential", terms="same(x)", cluster="group", **quick)
    found = fit.tables["without_network_effects"].query("method == 'maximum_likelihood'")
    beta = found["estimate"].to_numpy()
    pairs = np.triu_indices(30, 1)
    scores, informations = [], []
    for network, x in zip(panel.networks(), panel.nodes["x"].to_numpy().reshape(4, 30), strict=True):

        def chances(beta, x=x):
            return expit(beta[0] + beta[1] * (x[:, None] == x)[pairs]) ** 2

        p, slopes = chances(beta), optimize.approx_fprime(beta, chances)
        scores.append((network.adjacency().toarray()[pairs] - p) / (p * (1 - p)) @ slopes)
        informations.append(slopes.T / (p * (1 - p)) @ slopes)
    covariance, *_ = reference.jackknife(np.array(scores), np.array(informations), range(4))
    np.testing.assert_allclose(found["std_error"], np.sqrt(covariance.diagonal()), rtol=1e-4)
    assert fit.report("m")["notes"] == [
        "The posterior assumes common coefficients in all 4 groups, and is not clustered."
    ]


@pytest.mark.parametrize("model", ["tetrad_logit", "joint_mle", "dyadic_logit"])
def test_intervals_and_p_values_use_t(villages, model):
    fit = fitted(villages(5), model, terms="same(x)", cluster="group")
    row = fit.estimates.frame().iloc[-1]
    t = stats.t(4, row["estimate"], row["std_error"])
    assert [row["ci_low"], row["ci_high"], row["p_value"]] == pytest.approx([*t.interval(0.95), 2 * t.cdf(0)])
    assert fit.report(model)["sample"]["clusters"] == 5
    assert row["unclustered_std_error"] == fitted(villages(5), model, terms="same(x)").estimates.std_error[-1]


def test_a_table_names_the_clusters_and_takes_its_stars_from_t():
    row = Coefficient("same(x)", 2.7, 1.0, 0, 0, "ok", "", p_value=2 * stats.t(3).cdf(-2.7), effective_clusters=3.4)
    column = Column("Fit", [row], FitSummary({"clusters": 4}, [], "clustered by group"))
    table = estimates_table([column], EstimatesLayout(stars=True, labels={"same(x)": "Same caste"}))
    assert table.sections[0].rows[0] == ["Same caste", "2.700*"]
    assert table.sections[1].rows == [["Clusters", "4"]]
    assert "Effective clusters: Same caste, 3." in table.notes


@pytest.mark.parametrize("p_value", [None, np.nan])
def test_a_posterior_has_its_stars_whether_or_not_its_file_has_a_column_of_p_values(p_value):
    column = Column("Fit", [Coefficient("x", 2.0, 1.0, 0, 0, "ok", "", p_value)], FitSummary({}, []))
    assert estimates_table([column], EstimatesLayout(stars=True)).sections[0].rows[0] == ["x", "2.000**"]


@pytest.mark.parametrize(("p_value", "text"), [(0.0412, "0.041"), (3e-11, "< 0.001")])
def test_p_values_are_quoted_as_a_paper_prints_them(p_value, text):
    numbers = numbers_of(
        ["analysis", "a"],
        Column("", [Coefficient("x", 2.0, 1.0, 0, 0, "ok", "", p_value)], FitSummary({}, [])),
        EstimatesLayout(),
    )
    assert list(numbers)[-1] == Quoted(["analysis", "a", "x", "p_value"], text)


def test_a_term_called_term_has_a_covariance_column_of_its_own():
    estimates = Estimates(["term", "x"], np.ones(2), np.ones(2), ["ok"] * 2, [""] * 2, covariance=np.eye(2))
    assert estimates.covariance_frame().to_dict("list") == {"term": ["term", "x"], "term_": [1, 0], "x": [0, 1]}


@pytest.mark.parametrize(("count", "spread", "is_warned"), [(12, 0.0, False), (12, 1.0, True), (9, 1.0, False)])
def test_with_ten_groups_it_is_checked_unasked(villages, count, spread, is_warned):
    unasked, asked = (
        fitted(villages(count, spread), "joint_mle", terms="same(x)", cluster=by) for by in (None, "group")
    )
    assert any("Set `cluster: group`" in warning for warning in unasked.report("m")["warnings"]) == is_warned
    assert unasked.estimates.std_error == asked.estimates.columns["unclustered_std_error"]
    assert ("clustered_std_error" in unasked.estimates.columns) == (count >= 10)
    assert count < 10 or unasked.estimates.columns["clustered_std_error"] == asked.estimates.std_error


@pytest.mark.parametrize("model", ["tetrad_logit", "joint_mle"])
def test_a_term_that_one_cluster_informs_has_no_error_and_spares_the_others(villages, model):
    fit = fitted(villages(), model, terms=["same(x)", "same(rare)", "sum(x)"], cluster="group")
    for table in (fit.estimates.frame(), *([fit.tables["partial_effects"]] if fit.tables else [])):
        assert list(table["status"]) == ["ok", "not_identified", "not_identified"]
        assert "one cluster alone" in table["note"][1]
        assert "absorb" in table["note"][2]
    covariance = fit.estimates.covariance_frame().set_index("term")
    assert covariance.notna().sum(axis=None) == 1
    alone = fitted(villages(), model, terms="same(x)", cluster="group").estimates
    assert fit.estimates.std_error[0] == pytest.approx(alone.std_error[0], rel=0.05)


def test_clusters_that_a_separated_term_predicts_perfectly_do_not_count():
    rng = np.random.default_rng(0)
    x = np.column_stack([rng.integers(-1, 2, 240), np.arange(240) >= 60]).astype(float)
    outcome = np.where(x[:, 1] == 1, 1, rng.integers(2, size=240))
    names = np.repeat(list("abcdefghijkl"), 20)
    clustering = Clustering("group", {name: name for name in names})
    whole, first_three = (stable_logit(x[:n], outcome[:n], groups=Groups(names[:n], clustering)) for n in (240, 60))
    assert (whole.status[1], whole.clusters) == ("separated", 3)
    np.testing.assert_allclose(np.array(whole.interval(0.95))[:, 0], np.array(first_three.interval(0.95))[:, 0], 1e-6)


def test_a_term_is_not_lost_to_the_variance_that_clustering_replaces():
    """In rings, every agent's residuals nearly cancel, and the dyadic-robust variance is negative."""
    samples = []
    for size in range(10, 20):
        ring = np.roll(np.eye(size), 1, axis=1)
        samples.append(replace(sample_of(from_matrix(ring + ring.T), []), group=str(size)))
    clustering = Clustering("group", {sample.group: sample.group for sample in samples})
    assert "negative" in dyadic_logit(samples, []).note[0]
    found = dyadic_logit(samples, [], clustering=clustering)
    links, pairs = sum(range(10, 20)), sum(sample.observed_pairs() for sample in samples)
    assert (found.status, found.estimate[0]) == (["ok"], pytest.approx(np.log(links / (pairs - links))))


def test_few_effective_clusters_draw_a_warning(villages):
    assert (
        "fewer than 10 clusters inform same(x)"
        in fitted(villages(3), "tetrad_logit", terms="same(x)", cluster="group").estimates.warnings[0]
    )
    assert not fitted(villages(), "tetrad_logit", terms="same(x)", cluster="group").estimates.warnings


@pytest.mark.parametrize(
    ("count", "cluster", "message"),
    [
        (1, "group", "a single network"),
        (4, "x", "varies within the group '0'"),
        (4, "vilage", "no node column 'vilage'. Did you mean 'village'"),
        (4, "country", "the same in every group"),
        (4, "district", "missing for every node of the group '3'"),
    ],
)
def test_a_cluster_must_hold_whole_groups(villages, count, cluster, message):
    panel = villages(count, country="a", district=lambda nodes: nodes["village"].where(nodes["village"] < 3))
    with pytest.raises(NetformError, match=message):
        fitted(panel, "tetrad_logit", terms="same(x)", cluster=cluster)
