"""The tetrad logit with `partners`, against its definition and against the exact fit."""

import logging
import os
import subprocess
import sys
from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import netform
from helpers import random_matrix, random_problem
from netform.base.errors import NetformError
from netform.models.heterogeneity import problem, settings
from netform.models.heterogeneity.design import draw_reciprocal_network
from netform.models.heterogeneity.tetrads import duration, logit
from netform.models.heterogeneity.tetrads.logit import tetrad_logit
from netform.models.heterogeneity.tetrads.sampled import auto, shared, sums
from netform.models.heterogeneity.tetrads.sampled.draws import shuffled
from netform.models.heterogeneity.tetrads.sampled.logit import Sampler
from netform.models.heterogeneity.tetrads.sampled.ring import rings_of
from netform.models.heterogeneity.tetrads.sampled.variance import meat_of
from netform.models.terms import dyads, lined_up
from netform.models.terms.dyads import ABSDIFF, LINK, SAME, UNOBSERVED, dense
from netform.models.terms.reciprocity import reverse_link
from netform.models.terms.samples import Column, product_of, sample_of
from netform.networks.network import from_matrix
from reference import sampled as reference
from sampled_designs import Design
from villages import simulated_villages

TERMS = list("abcd")
EVERY = 10**6
both_kinds = pytest.mark.parametrize("directed", [False, True])


@pytest.fixture
def small_tasks(monkeypatch):
    monkeypatch.setattr(sums, "_PARTNERS_A_TASK", 1)
    monkeypatch.setattr(shared, "_PARTS_A_TASK", 200)


def by_definition(sampler, dense_forms, reach, cells=None, **settings):
    directed = sampler.samples[0].directed
    cycles = []
    for number, (sample, network) in enumerate(zip(sampler.samples, sampler.networks, strict=True)):
        ends = [tuple(link) for link in sample.nodes[network.rings.ends].tolist()]
        rings = [ends[start:stop] for start, stop in pairwise(network.rings.starts)]
        cycles.append(reference.drawn_cycles(*dense_forms[number], rings, reach, directed, cells))
    return *reference.sampled_logit(cycles, directed, **settings), sum(map(len, cycles))


def assert_as_defined(fit, expected):
    estimate, std_error, criterion, cycles = expected
    np.testing.assert_allclose([fit.estimates.estimate, fit.estimates.std_error], [estimate, std_error], rtol=1e-6)
    assert (fit.estimates.criterion, fit.cycles) == (pytest.approx(criterion), cycles)


def test_lines_of_agents_give_the_pairs_that_rows_do():
    rng = np.random.default_rng(0)
    size = 300  # more than a sieve tells apart
    network = from_matrix(np.where(rng.random((size, size)) < 0.01, np.nan, random_matrix(rng, size, 0.05, True)), True)
    x, points = rng.integers(4, size=size) * 1.5, rng.normal(size=(3, size))
    points /= np.linalg.norm(points, axis=0)
    plain = [Column(kind, x) for kind in range(dyads.LISTED)]
    listed = Column(dyads.LISTED, rng.normal(size=size - 1), np.c_[np.arange(1, size), np.arange(size - 1)], 0.5)
    columns = [*plain, listed, Column(dyads.DISTANCE, points), Column(dyads.LOG_DISTANCE, points)]
    columns += [product_of([listed, *plain[1:]]), reverse_link(network), replace(plain[1], times_reverse_link=True)]
    own = sample_of(network, columns).dyads
    i, j = np.indices((size, size), np.uint32).reshape(2, -1)
    lines = [lined_up.Line(agents, np.ascontiguousarray(own.node_values[:, agents])) for agents in (i, j)]
    found = lined_up.empty_pairs(own, size**2)
    lined_up.fill_pairs(lined_up.sieved(own), lines[0], 0, lines[1], 0, size**2, found)
    w, states = dense(own)
    np.testing.assert_array_equal(found.states, states.ravel())
    np.testing.assert_allclose(found.w.T, w[i, :, j], atol=1e-9)


@both_kinds
@pytest.mark.parametrize("reach", [1, 4, 40])
def test_fits_match_the_definition(directed, reach, small_tasks):
    """The rings are of all sorts: longer than a batch, shorter than the reach, odd, even and empty."""
    rng = np.random.default_rng(reach)
    problems = [random_problem(rng, size, directed, unobserved=0.04) for size in (45, 15, 14, 8, 7, 1)]
    sampler = Sampler([sample for sample, *_ in problems], rng)
    assert_as_defined(sampler.fit(reach, TERMS), by_definition(sampler, [each[1:] for each in problems], reach))


def test_the_variance_has_each_two_dependent_cycles_once():
    rng = np.random.default_rng(0)
    sample, d, w = random_problem(rng, 20, directed=True)
    sampler = Sampler([sample], rng)
    found = sampler.fit(12, TERMS).estimates
    ring = [tuple(link) for link in sampler.networks[0].rings.ends.tolist()]
    cycles = reference.drawn_cycles(d, w, [ring], 12, directed=True)
    np.testing.assert_allclose(found.std_error, reference.errors_by_dependent_pairs(cycles, found.estimate), rtol=1e-6)


@both_kinds
@pytest.mark.parametrize("reach", [3, EVERY])
def test_near_partners_match_the_definition(directed, reach, small_tasks):
    rng = np.random.default_rng(0)
    sample, d, w = random_problem(rng, 40, directed, unobserved=0.04)
    cells = np.append(rng.integers(3, size=39), 7)
    sampler = Sampler([sample], rng, [cells[sample.nodes]])
    rings = sampler.networks[0].rings
    kinds = [{*map(tuple, cells[rings.ends[start:stop]].tolist())} for start, stop in pairwise(rings.starts)]
    assert all(len(each) == 1 for each in kinds)
    assert len({tuple(pair) if directed else frozenset(pair) for (pair,) in kinds}) == len(kinds)
    assert len(rings.ends) == sample.total(LINK)
    assert_as_defined(sampler.fit(reach, TERMS), by_definition(sampler, [(d, w)], reach, cells))


@both_kinds
def test_a_pairs_scores_add_up_over_the_waves(directed, small_tasks):
    rng = np.random.default_rng(0)
    samples, dense_forms = [], []
    for wave, absent in enumerate([[], [0, 1, 5], [19]]):
        sample, d, w = random_problem(rng, 20, directed, unobserved=0.03)
        d[absent] = d[:, absent] = np.nan
        samples.append(replace(sample.select(np.delete(np.arange(20), absent)), wave=wave))
        dense_forms.append((d, w))
    sampler = Sampler(samples, rng)
    assert_as_defined(sampler.fit(6, TERMS), by_definition(sampler, dense_forms, 6, are_waves=True))


def test_with_reciprocity_an_arc_and_its_reverse_are_one_dyad(small_tasks):
    rng = np.random.default_rng(0)
    x = rng.normal(size=30)
    network = draw_reciprocal_network(-1 - abs(x[:, None] - x), 1.5, rng)
    sample = sample_of(network, [Column(ABSDIFF, x), reverse_link(network)])
    w, states = dense(sample.dyads)
    dense_form = np.where(states == UNOBSERVED, np.nan, states), w.transpose(0, 2, 1)
    sampler = Sampler([sample], rng)
    assert_as_defined(sampler.fit(5, TERMS[:2]), by_definition(sampler, [dense_form], 5, reciprocity=True))


@pytest.mark.parametrize(
    "design",
    [
        Design(size=60),
        Design(size=60, directed=True),
        Design(size=60, directed=True, reciprocity=1.0),
        Design(size=90, two_mode=True),
        Design(size=30, degree=6, groups=5),
    ],
)
def test_with_every_partner_it_is_the_exact_estimate(design):
    rng = np.random.default_rng(0)
    samples, _ = design.draw(rng)
    terms = TERMS[: len(design.truth)]
    fit = Sampler(samples, rng).fit(EVERY, terms)
    exact = tetrad_logit(samples, terms, with_criterion=True)
    np.testing.assert_allclose(fit.estimates.estimate, exact.estimate, rtol=1e-9)
    assert fit.estimates.criterion == pytest.approx(exact.criterion)
    assert (fit.simulation_error == 0).all()


@pytest.mark.parametrize(
    ("design", "reach"),
    [(Design(size=200), 3), (Design(size=50, degree=8), 60), (Design(size=50, degree=6, groups=8, directed=True), 5)],
)
def test_the_simulation_error_is_the_spread_over_shuffles_around_the_exact_estimate(design, reach):
    rng = np.random.default_rng(0)
    samples, _ = design.draw(rng)
    fits = [Sampler(samples, rng).fit(reach, TERMS[:3]) for _ in range(300)]
    distances = np.array([fit.estimates.estimate for fit in fits]) - tetrad_logit(samples, TERMS[:3]).estimate
    claimed = np.sqrt(np.mean([fit.simulation_error**2 for fit in fits], axis=0))
    # The root mean square of 300 normal draws has a relative error of 4%.
    np.testing.assert_allclose(np.sqrt((distances**2).mean(axis=0)), claimed, rtol=0.14)


@pytest.mark.parametrize("links", [4, 6])
def test_the_variance_over_shuffles_is_unbiased_even_in_the_shortest_rings(links):
    """Against every order of the ring."""
    rng = np.random.default_rng(0)
    network = replace(from_matrix(np.zeros((2, 2))), size=2 * links, links=np.arange(2 * links).reshape(-1, 2))
    sample = sample_of(network, [Column(ABSDIFF, rng.normal(size=2 * links))])
    rings, beta = rings_of(sample, rng), np.array([0.5])
    scores, claimed = [], []
    for others in permutations(range(1, links)):
        drawn = sums.drawn_at(1, [shuffled(sample, rings._replace(ends=rings.ends[[0, *others]]))])
        scores.append(drawn[0].derivative_tasks(beta)[0]().gradient)
        claimed.append(meat_of([sample], drawn, beta, threads=1).of_sampling)
    assert np.mean(claimed) == pytest.approx(np.var(scores))


def test_odds_that_would_overflow_leave_the_sums_finite():
    rng = np.random.default_rng(0)
    sampler = Sampler([random_problem(rng, 60)[0]], rng)
    [network] = sums.drawn_at(5, sampler.networks)
    for task in network.square_tasks(np.full(4, 500.0), np.ones(1), np.zeros((4, len(network.network.w)))):
        assert all(np.isfinite(part).all() for part in task())


def test_an_exact_fit_that_starts_from_a_sampled_one_ends_where_it_would_have(monkeypatch):
    samples, _ = Design(size=300).draw(np.random.default_rng(0))
    usual = tetrad_logit(samples, TERMS[:3])
    monkeypatch.setattr(logit, "_LARGE_LINKS", 1000)
    found = tetrad_logit(samples, TERMS[:3])
    np.testing.assert_allclose(found.estimate, usual.estimate, rtol=1e-8)
    np.testing.assert_allclose(found.std_error, usual.std_error, rtol=1e-5)


def frames(design, seed=0):
    """The arguments of netform.fit."""
    [sample], _ = design.draw(np.random.default_rng(seed))
    ends = np.c_[dyads.entry_sources(sample.dyads), sample.dyads.partners]
    nodes = pd.DataFrame(dict(zip(["trait", "kind", "place"], sample.dyads.node_values, strict=False)))
    return {
        "edges": pd.DataFrame(ends[sample.dyads.states == LINK], columns=["source", "target"]),
        "nodes": nodes.assign(id=nodes.index, stretch=nodes["place"] // 4),
        "directed": sample.directed,
        "model": "tetrad_logit",
        "terms": ["absdiff(trait)", "same(kind)", "sqdiff(place)"],
    }


def test_results_depend_on_the_seed_and_never_on_the_threads(small_tasks):
    data = frames(Design(size=300))
    one, two, other = (
        netform.fit(**data, partners=5, threads=threads, seed=seed).coefficients
        for threads, seed in ((1, 1), (2, 1), (2, 2))
    )
    pd.testing.assert_frame_equal(one, two, check_exact=True)
    assert (one["estimate"] != other["estimate"]).all()


@both_kinds
def test_the_extract_and_the_table_tell_what_was_sampled(directed):
    villages = simulated_villages(directed)
    terms = ["kin", "km", "absdiff(age)", "great_circle(lat, lon)", "same(sex):km"]
    result = villages.fit(terms=terms, partners=8, cluster="group")
    rows = result.tables["tetrads"]
    by_hand = sm.GLM(rows["outcome"], rows[terms], sm.families.Binomial(), var_weights=rows["sampling_weight"]).fit()
    np.testing.assert_allclose(result.params, by_hand.params, rtol=1e-6)
    assert rows["sampling_weight"].nunique() == 3
    exact = villages.fit(terms=terms)
    assert result.fit["sample"] == exact.fit["sample"] | {"terms": len(rows), "partners": 8, "clusters": 3}
    del exact.fit["dropped"]["terms_with_a_missing_covariate"]
    assert result.fit["dropped"] == exact.fit["dropped"]
    assert (result.coefficients["simulation_error"] > 0).all()
    assert "Terms were sampled, with 8 partners for each link." in " ".join(repr(result).split())
    assert len(villages.fit(terms=terms, partners=8, max_stored_terms=10).tables["tetrads"]) == 0


@pytest.mark.parametrize("partners", [EVERY, "auto"])
def test_where_sampling_would_save_nothing_the_fit_is_the_exact_one(partners):
    villages = simulated_villages()
    found, exact = villages.fit(terms=["kin", "km"], partners=partners), villages.fit(terms=["kin", "km"])
    pd.testing.assert_frame_equal(found.coefficients.drop(columns="simulation_error"), exact.coefficients)
    assert (found.coefficients["simulation_error"] == 0).all()
    assert found.fit == exact.fit | {"notes": ["Every term was used, since sampling would have saved little."]}


def test_auto_raises_the_partners_until_the_simulation_error_is_small(monkeypatch):
    monkeypatch.setattr(auto, "_CYCLES_A_DRAW", 1)
    data = frames(Design((-1.5, 1.5, 0.0)))
    result = netform.fit(**data, partners="auto")
    partners = result.fit["sample"]["partners"]
    assert 10 < partners < 200
    assert (result.coefficients["simulation_error"] < result.coefficients["std_error"] / 5).all()
    np.testing.assert_allclose(netform.fit(**data, partners=partners).params, result.params, rtol=1e-8)

    monkeypatch.setattr(auto, "_MOST_DRAWS", 1000)
    [warning] = netform.fit(**data, partners="auto").fit["warnings"]
    assert "over 20% of the standard error" in warning


def test_few_cycles_do_not_pass_for_an_absorbed_term_and_an_absorbed_one_asks_for_no_more(monkeypatch):
    monkeypatch.setattr(auto, "_CYCLES_A_DRAW", 1)
    data = frames(Design())
    absorbed = netform.fit(**data | {"terms": ["same(kind)", "sum(trait)"]}, partners="auto")
    assert (absorbed.fit["sample"]["partners"] < 30, absorbed.fit["warnings"]) == (True, [])

    # Only the links and some other pairs are observed, and the covariate varies in few of those.
    rng = np.random.default_rng(0)
    others = pd.DataFrame(rng.integers(1000, size=(10_000, 2)), columns=["source", "target"])
    pairs = pd.concat([data["edges"], others]).query("source < target").drop_duplicates()
    data |= {"dyads": pairs.assign(rare=(rng.random(len(pairs)) < 0.01) * 1.0), "terms": "rare"}
    few = netform.fit(**data, partners=1)
    assert few.coefficients["status"][0] != "ok"
    assert any("were not sampled might give" in warning for warning in few.fit["warnings"])
    assert netform.fit(**data, partners="auto").coefficients["status"][0] == "ok"


def test_near_partners_teach_more_where_links_are_local():
    data = frames(Design((-0.5, 0.5, -1.0)))
    anywhere = netform.fit(**data, partners=5)
    near = netform.fit(**data | {"terms": [*data["terms"], "same(stretch)"]}, partners=5, near="stretch")
    assert (near.bse.iloc[:2] < anywhere.bse.iloc[:2] / 1.5).all()
    assert any("set `near`" in warning for warning in anywhere.fit["warnings"])
    assert "among near partners" in near.coefficients["note"].iloc[3]
    alone = netform.fit(**data, partners=5, near="place")
    assert set(alone.coefficients["status"]) == {"not_identified"}
    assert any(f"left out: {alone.fit['sample']['links']:,}" in warning for warning in alone.fit["warnings"])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"partners": 0}, "whole number"),
        ({"partners": 2.5}, "whole number"),
        ({"partners": True}, "whole number"),
        ({"partners": "all"}, "whole number"),
        ({"near": "sex"}, "needs `partners`"),
        ({"partners": 3, "near": "sexx"}, "Did you mean 'sex'"),
        ({"partners": 3, "where_pairs": "same(sex)"}, "would visit all"),
    ],
)
def test_bad_keys_are_refused(keys, message, monkeypatch):
    monkeypatch.setattr(settings, "_MOST_PAIRS_VISITED", 100)
    with pytest.raises(NetformError, match=message):
        simulated_villages().fit(terms="km", **keys)


@both_kinds
def test_agents_in_one_place_are_counted_without_visiting_all_pairs(directed):
    villages = simulated_villages(directed)
    villages.nodes[["lat", "lon"]] = villages.nodes[["sex", "land"]].to_numpy()
    villages.nodes.loc[[1, 2], "lat"] = np.nan
    villages.pairs.loc[::7, "link"] = np.nan
    is_used = (villages.of("source", "age") > 25) & (villages.of("target", "age") > 25) & villages.pairs["link"].notna()
    for column in ("lat", "lon"):
        is_used &= villages.of("source", column) == villages.of("target", column)
    for keys, is_kept in (({}, True), ({"where_pairs": "km > 2"}, villages.pairs["km"] > 2)):
        with pytest.raises(NetformError, match=f": {(is_used & is_kept).sum()} values are zero"):
            villages.fit(terms="log(great_circle(lat, lon))", where="age > 25", **keys)


@pytest.mark.parametrize("reciprocity", [0.0, 4.0])
def test_reciprocity_that_is_left_out_is_noticed_without_the_joint_mle(reciprocity, monkeypatch):
    monkeypatch.setattr(problem, "_FEW_PAIRS", 0)
    monkeypatch.setattr(problem, "joint_mle", None)
    result = netform.fit(**frames(Design(size=600, degree=3, directed=True, reciprocity=reciprocity)), partners=5)
    assert any("linked both ways" in warning for warning in result.fit["warnings"]) == (reciprocity > 0)


def test_a_long_exact_fit_is_announced(caplog):
    def ring_of(size):
        links = np.sort(np.c_[np.arange(size), (np.arange(size) + 1) % size], axis=1).astype(np.int32)
        return sample_of(replace(from_matrix(np.zeros((2, 2))), size=size, links=links), [Column(SAME, np.ones(size))])

    with caplog.at_level(logging.WARNING):
        duration.say_if_long([ring_of(10_000)], threads=2)
        assert not caplog.text
        duration.say_if_long([ring_of(1_000_000)], threads=2)
    assert "1,000,000 links will take roughly 3 hours" in caplog.text
    assert "`partners: auto`" in caplog.text
    with caplog.at_level(logging.WARNING):
        duration.say_if_many_draws(10**10, terms=3, threads=2)
    assert "10,000,000,000 sampled terms will take roughly 23 minutes" in caplog.text


def test_an_interrupt_during_a_kernel_is_no_crash():
    """The timer's signal comes while compiled code runs, as Ctrl-C mostly does."""
    script = """
import signal, numpy as np
from netform.models.heterogeneity.tetrads.sampled.logit import Sampler
from sampled_designs import Design
rng = np.random.default_rng(0)
sampler = Sampler(Design().draw(rng)[0], rng)
sampler.fit(20, list("abc"))
signal.signal(signal.SIGALRM, signal.default_int_handler)
for delay in np.linspace(0.002, 0.2, 12):
    signal.setitimer(signal.ITIMER_REAL, delay)
    try:
        while True:
            sampler.fit(20, list("abc"))
    except (KeyboardInterrupt, SystemError):
        print("stopped")
"""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stdout.count("stopped")) == (0, 12), done.stderr
