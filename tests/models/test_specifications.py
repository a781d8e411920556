"""Each way to specify a model gives the numbers of its columns, or its sample, built by hand."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import netform
from netform.models.terms.dyads import DISTANCE, PRODUCT, SAME
from netform.models.terms.samples import Column, PairValues, product_of, sample_of
from netform.networks.network import Network, no_pairs
from villages import ENDS, assert_same_numbers, simulated_villages

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
MODELS = ["tetrad_logit", "joint_mle", "dyadic_logit"]
V = simulated_villages()
D = simulated_villages(directed=True)


def same(v, column):
    return (v.of("source", column) == v.of("target", column)) * 1.0


def gap(v, column):
    return abs(v.of("source", column) - v.of("target", column))


def haversine(v):
    north, other_north, east = np.radians([v.of("source", "lat"), v.of("target", "lat"), gap(v, "lon")])
    h = np.sin((north - other_north) / 2) ** 2 + np.cos(north) * np.cos(other_north) * np.sin(east / 2) ** 2
    return 2 * 6371.0088 * np.arcsin(np.sqrt(h))


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("v", [V, D], ids=["undirected", "directed"])
def test_interactions(model, v):
    terms = ["same(sex)*km", "km:same(sex)", "kin:km:absdiff(age)", "product(age):same(sex)", "km:km"]
    found = v.fit(model, terms=terms)
    pairs = v.pairs
    by_hand = v.with_columns(
        a=same(v, "sex"),
        c=same(v, "sex") * pairs["km"],
        d=pairs["kin"] * pairs["km"] * gap(v, "age"),
        e=v.of("source", "age") * v.of("target", "age") * same(v, "sex"),
        f=pairs["km"] ** 2,
    )
    assert_same_numbers(found, by_hand.fit(model, terms=["a", "km", "c", "d", "e", "f"]))
    assert list(found.params.index[-6:]) == ["same(sex)", "km", "same(sex):km", *terms[2:]]


@pytest.mark.parametrize("model", MODELS)
def test_categories_expand_within_an_interaction(model):
    found = D.fit(model, terms=["ego(job):road", "alter(land):ego(sex)"])
    columns = {
        f"ego(job)[{job}]:road[{road}]": ((D.of("source", "job") == job) & (D.pairs["road"] == road)) * 1.0
        for job in ("none at all", "shop")
        for road in ("path", "paved")
    }
    columns["z"] = D.of("target", "land") * D.of("source", "sex")
    by_hand = dict(zip("abcde", columns.values(), strict=True))
    assert_same_numbers(found, D.with_columns(**by_hand).fit(model, terms=list(by_hand)))
    assert list(found.params.index[-5:-1]) == list(columns)[:4]
    assert found.fit["base_levels"] == {"ego(job)": "farm", "road": "dirt"}


def test_partial_effects_take_an_interaction_as_a_column_and_say_so():
    found = V.fit("joint_mle", terms=["same(sex)*kin", "kin:km"])
    by_hand = V.with_columns(a=same(V, "sex") * V.pairs["kin"], b=V.pairs["kin"] * V.pairs["km"])
    expected = by_hand.fit("joint_mle", terms=["same(sex)", "kin", "a", "b"])
    effects = [each.tables["partial_effects"].drop(columns="term") for each in (found, expected)]
    pd.testing.assert_frame_equal(*effects)
    assert "leaves out its interactions" in found.fit["partial_effects"]["notes"][0]


def test_a_name_may_hold_a_colon_or_a_star():
    odd = V.with_columns(**{"kin:km": V.pairs["km"] ** 2, "a*b": V.pairs["kin"], "price:usd(2010)": gap(V, "land")})
    found = odd.fit(terms=["kin:km", "a*b", "price:usd(2010)", "`a*b`:km"])
    assert_same_numbers(found, V.fit(terms=["km:km", "kin", "absdiff(land)", "kin:km"]))


@pytest.mark.parametrize("model", MODELS)
def test_great_circles(model):
    found = V.fit(model, terms=["great_circle(lat, lon)*kin", "log(great_circle(lat, lon))"])
    by_hand = V.with_columns(far=haversine(V))
    assert_same_numbers(found, by_hand.fit(model, terms=["far*kin", "log(far)"]))


def test_distances_are_exact_from_a_metre_to_the_antipodes():
    angles = np.append(0, np.geomspace(1e-7, np.pi - 1e-3, 200))
    points = np.stack([np.cos(angles), np.sin(angles), 0 * angles])
    pairs = np.column_stack([np.zeros(200, int), np.arange(1, 201)])
    found = PairValues(Column(DISTANCE, points), Network(201, no_pairs())).at(pairs)
    np.testing.assert_allclose(found, 6371.0088 * angles[1:], rtol=1e-12)


def test_an_interaction_with_a_distance_stores_nothing_for_unlinked_pairs():
    size = 10_000
    rng = np.random.default_rng(0)
    network = Network(size, np.column_stack([np.arange(size - 1), np.arange(1, size)]).astype(np.int32))
    factors = [
        Column(SAME, rng.random(size)),
        Column(PRODUCT, rng.random(size)),
        Column(DISTANCE, rng.random((3, size))),
    ]
    tracemalloc.start()
    sample = sample_of(network, [product_of(factors)])
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert sample.observed_pairs() == size * (size - 1) // 2
    assert peak < 1000 * size


def test_define():
    dataset = {
        "nodes": {"define": {"old": "age >= 40 and job != 'farm'", "z": "standardise(age)", "far": "group > 1 or old"}},
        "dyads": {"define": {"miles": "km / 1.6", "sq": "miles ** 2", "bad": "road in ['dirt', 'path']"}},
    }
    found = V.fit(dataset=dataset, terms=["same(old)", "absdiff(z)", "product(far)", "sq", "bad"])
    age = V.nodes["age"].astype("Float64")
    old = (age >= 40) & (V.nodes["job"] != "farm")
    nodes = V.nodes.assign(old=old.astype(float), z=(age - age.mean()) / age.std(), far=old | (V.nodes["group"] > 1))
    by_hand = replace(V, nodes=nodes.astype({"z": float, "far": float}))
    by_hand = by_hand.with_columns(sq=(V.pairs["km"] / 1.6) ** 2, bad=(V.pairs["road"] != "paved") * 1.0)
    assert_same_numbers(found, by_hand.fit(terms=["same(old)", "absdiff(z)", "product(far)", "sq", "bad"]))


def test_pairs_that_are_not_listed_are_defined_from_their_defaults():
    listed = V.pairs.loc[V.pairs["kin"] == 1, ["group", *ENDS, "km"]]
    dataset = {"edges": {"link": "link"}, "dyads": {"defaults": {"km": 9}, "define": {"near": "exp(-km / 9)"}}}
    found = netform.fit(V.links(), "tetrad_logit", nodes=V.nodes, dyads=listed, dataset=dataset, terms="near")
    by_hand = V.with_columns(near=np.exp(-V.pairs["km"].where(V.pairs["kin"] == 1, 9) / 9))
    assert_same_numbers(found, by_hand.fit(terms="near"))


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("v", [V, D], ids=["undirected", "directed"])
def test_where(model, v):
    terms = ["absdiff(log(land))", "product(job)", "road"]
    found = v.fit(model, terms=terms, where="land > 0 and job != 'farm' and (age < 58 or group == 3)")
    nodes = v.nodes
    is_kept = (nodes["land"] > 0) & (nodes["job"] != "farm") & ((nodes["age"] < 58) | (nodes["group"] == 3))
    expected = v.among(is_kept).fit(model, terms=terms)
    assert_same_numbers(found, expected)
    assert found.fit["base_levels"] == expected.fit["base_levels"]
    assert found.fit["dropped"]["agents_not_selected"] == (~is_kept).sum()


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("v", "condition", "is_kept"),
    [
        (V, "km > 0", V.pairs["km"] > 0),
        (V, "0 < km < 2 and road != 'path'", V.pairs["km"].between(0.1, 1.9) & (V.pairs["road"] != "path")),
        (V, "km > 0 and absdiff(age) < 25", (V.pairs["km"] > 0) & (gap(V, "age") < 25)),
        (V, "km > 0 and great_circle(lat, lon) < 9000", (V.pairs["km"] > 0) & (haversine(V) < 9000)),
        (
            D,
            "km > 0 and (ego(job) == 'farm' or group == 2)",
            D.pairs.eval("km > 0") & ((D.of("source", "job") == "farm") | (D.pairs["group"] == 2)),
        ),
    ],
)
def test_where_pairs(model, v, condition, is_kept):
    found = v.fit(model, terms=["log(km)", "kin"], where_pairs=condition)
    assert_same_numbers(found, v.with_columns(km=v.pairs["km"].where(is_kept)).fit(model, terms=["log(km)", "kin"]))
    assert found.fit["dropped"]["dyads_not_selected"] == (~is_kept).sum()


def test_every_dyad_is_used_or_counted_once():
    v = V.with_columns(
        link=V.pairs["link"].mask(V.pairs.index % 50 == 0), kin=V.pairs["kin"].mask(V.pairs.index % 7 == 0)
    )
    fit = v.fit(terms="kin", where="age > 22", where_pairs="km / (km != 1) < 4").fit
    dropped = fit["dropped"]
    causes = [
        "dyads_unobserved",
        "dyads_of_agents_not_selected",
        "dyads_not_selected",
        "dyads_with_a_missing_covariate",
    ]
    assert min(dropped[cause] for cause in causes) > 0
    assert sum(dropped[cause] for cause in causes) + fit["sample"]["dyads"] == len(V.pairs)
    assert dropped["links"] + fit["sample"]["links"] == v.pairs["link"].sum()
    assert dropped["agents_with_a_missing_condition"] == 2
    among = v.among(V.nodes["age"] > 22).pairs
    assert dropped["dyads_with_a_missing_condition"] == ((among["km"] == 1) & among["link"].notna()).sum()
    assert fit["notes"] == ["Agents selected by: age > 22.", "Pairs selected by: km / (km != 1) < 4."]
    assert "missing for 2 agents" in " ".join(fit["warnings"])


@pytest.mark.parametrize(("by", "clusters"), [("group", None), ("district", 3), ("sex", 6)])
def test_by(by, clusters):
    """A value within one cluster cannot be clustered."""
    v = simulated_villages(count=6)
    table = v.fit(terms=["kin", "km"], by=by, cluster="group").tables["by"]
    assert list(table["by"].unique()) == [str(value) for value in sorted(v.nodes[by].unique())]
    for value, rows in table.groupby("by"):
        by_hand = v.among(v.nodes[by].astype(str) == value)
        expected = by_hand.fit(terms=["kin", "km"], cluster="group" if clusters else None)
        np.testing.assert_allclose(rows[["estimate", "std_error"]].T, [expected.params, expected.bse], rtol=1e-6)
        assert expected.fit["sample"].get("clusters") == clusters


def test_by_gives_no_errors_where_the_models_own_would_be_wrong():
    v = simulated_villages(count=4, size=12)
    edges = pd.concat([v.links().assign(wave=wave) for wave in (1, 2)])
    settings = {"terms": "same(sex)", "waves": "all", "cluster": "group", "by": "group", "draws": 500}
    found = netform.fit(edges, "conditional_mle", nodes=v.nodes, dataset={"edges": {"link": "link"}}, **settings)
    assert found.tables["by"]["std_error"].isna().all()


def test_by_counts_the_agents_that_have_no_value():
    nodes = V.nodes.assign(old=(V.nodes["age"] > 40).where(V.nodes["age"].notna()).astype(float))
    summary = replace(V, nodes=nodes).fit(terms="km", by="old").fit["by"]
    assert summary["agents_without_a_value"] + sum(fit["sample"]["agents"] for fit in summary["fits"].values()) == 90


def test_the_fits_by_value_share_the_pooled_base():
    nodes = V.nodes.assign(job=V.nodes["job"].mask((V.nodes["group"] == 1) & (V.nodes["id"] > 12), "shop"))
    table = replace(V, nodes=nodes).fit(terms="product(job)", by="group").tables["by"]
    assert table.groupby("by")["term"].agg(tuple).nunique() == 1


@pytest.mark.parametrize("v", [V, D], ids=["undirected", "directed"])
def test_a_layer_is_a_covariate_or_the_outcome(v):
    """One household did not say who its kin are."""
    v = v.with_columns(
        kin=v.pairs["kin"].mask(v.pairs.eval("group == 1 and (source == 1 or (target == 9 and source < 5))"))
    )
    rest = {
        "layers": {"kin": v.links("kin")},
        "dataset": {"layers": {"kin": {"link": "link", "symmetric": not v.directed}}},
    }
    assert_same_numbers(v.fit(terms=["kin*km"], **rest), v.fit(terms=["kin*km"]))
    assert_same_numbers(v.fit(terms="km", where_pairs="not kin", **rest), v.fit(terms="km", where_pairs="not kin"))
    swapped = v.with_columns(link=v.pairs["kin"], loan=v.pairs["link"])
    found = v.fit("joint_mle", terms=["km", "edges"], outcome="kin", **rest)
    assert_same_numbers(found, swapped.fit("joint_mle", terms=["km", "loan"]))
    assert found.fit["notes"] == ["Outcome: kin."]


def test_pooled_waves_have_the_estimates_of_separate_networks():
    as_waves = {"group": "wave"}
    tables = {"nodes": V.nodes.rename(columns=as_waves), "dyads": V.pairs.drop(columns="link").rename(columns=as_waves)}
    settings = {"dataset": {"edges": {"link": "link"}}, "terms": ["km", "product(job)"], **tables}
    for model in ("tetrad_logit", "joint_mle"):
        found = netform.fit(V.links().rename(columns=as_waves), model, waves=[1, 3], by="wave", **settings)
        expected = V.fit(model, terms=settings["terms"], where="group != 2", by="group")
        np.testing.assert_allclose(found.params, expected.params, rtol=1e-6)
        pd.testing.assert_frame_equal(found.tables["by"], expected.tables["by"])
        assert (found.fit["wave"], found.fit["sample"]["agents"], found.fit["sample"]["waves"]) == ([1, 3], 30, 2)
        assert "clustered by pair" in found.fit["standard_errors"]
    assert set(found.tables["effects"]["wave"]) == {1, 3}


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("v", [V, D], ids=["undirected", "directed"])
def test_a_coefficient_may_differ_by_wave(model, v):
    links, pairs = (table.rename(columns={"group": "year"}) for table in (v.links(), v.pairs.drop(columns="link")))
    pairs = pairs.assign(**{f"km{year}": pairs["km"] * (pairs["year"] == year) for year in (2, 3)})
    dataset = {"edges": {"link": "link", "wave": "year"}, "dyads": {"wave": "year"}}

    def fit(*terms):
        return netform.fit(links, model, dyads=pairs, directed=v.directed, dataset=dataset, waves="all", terms=terms)

    found = fit("km", "km:year")
    assert_same_numbers(found, fit("km", "km2", "km3"))
    assert (list(found.params.index[-2:]), found.fit["base_levels"]) == (["km:year[2]", "km:year[3]"], {"year": "1"})
    has_an_estimate = fit("km", "wave").coefficients["status"].iloc[-1] == "ok"
    assert has_an_estimate == (model == "dyadic_logit")  # the agents' effects absorb it


def test_a_table_names_its_base_levels_and_says_when_they_differ():
    everyone, some = (V.fit(terms="product(job)", where=where) for where in (None, "job != 'farm'"))
    assert "Base levels: product(job), farm." in str(everyone.summary())
    assert "differs between columns" in str(netform.table([everyone, some]))
    assert "differs between columns" not in str(netform.table([everyone, everyone]))


@pytest.mark.parametrize(
    ("terms", "is_warned"), [("ego(job):km", True), ("ego(job)*km", False), ("ego(job):ego(land)", False)]
)
def test_a_slope_that_is_held_at_zero_is_reported(terms, is_warned):
    warnings = D.fit("dyadic_logit", terms=terms).fit["warnings"]
    assert any("no coefficient at the base level of ego(job)" in each for each in warnings) == is_warned


@pytest.mark.parametrize(
    ("v", "settings", "message"),
    [
        (V, {"terms": "same(sex):kms"}, "terms: no dyad column 'kms'. Did you mean 'km'"),
        (V, {"terms": "km*sme(sex)"}, "no function 'sme'. Did you mean 'same'"),
        (V, {"terms": "km:sex"}, r"Write same\(sex\)"),
        (V, {"terms": "km**2"}, "For a square, write x:x"),
        (V, {"terms": "km + kin"}, "does no arithmetic"),
        (V, {"terms": "ego(sex):km"}, "needs a directed dataset"),
        (V, {"terms": "log(km)"}, "zero or negative.*`where_pairs`"),
        (V, {"terms": "log(great_circle(sex, sex))"}, "zero or negative"),
        (V, {"terms": "great_circle(lon, lat)"}, "which is no latitude"),
        (V, {"terms": "great_circle(lat)"}, "two node columns"),
        (V, {"where": "ages > 1"}, "where: no node column 'ages'. Did you mean 'age'"),
        (V, {"where": "job == farm"}, "Put a text in quotes"),
        (V, {"where": "sex == True"}, "`not x`"),
        (V, {"where": "age != NA"}, r"write missing\(x\)"),
        (replace(V, nodes=V.nodes.assign(**{"a-b": 1})), {"where": "a-b == 1"}, "'a-b', write it in backticks"),
        (V, {"terms": ["great_circle(lat", "lon)"]}, "has a comma in quotes"),
        (V, {"terms": "c.km#c.kin"}, "as a:b"),
        (V, {"terms": "absdiff(q)", "dataset": {"nodes": {"define": {"q": "quantile_group(age, 2)"}}}}, "a category"),
        (V, {"dataset": {"nodes": {"define": {"q": "age"}, "categorical": "q"}}}, "'q' is defined"),
        (V, {"dataset": {"dyads": {"defaults": {"km": 0}, "define": {"q": "group == 1"}}}}, "cannot depend on those"),
        (V, {"wave": [0, 1]}, "write `waves`"),
        (V, {"where": "km < 2"}, "use `where_pairs`"),
        (V, {"where": "job"}, "is text, and no condition"),
        (V, {"where": "group == 7"}, "is never '7'"),
        (V, {"where": "age > 100"}, "selects no agent"),
        (V, {"where_pairs": "km > 100"}, "selects no observed pair"),
        (V, {"where_pairs": "age > 1"}, r"Write same\(age\)"),
        (V, {"where_pairs": "standardise(km) > 1"}, "belong in `define`"),
        (D, {"where_pairs": "reciprocity"}, "is an outcome"),
        (V, {"by": "distrct"}, "by: no node column 'distrct'. Did you mean 'district'"),
        (V, {"outcome": "kin"}, "outcome: no layer 'kin'"),
        (V, {"terms": "kin", "outcome": "kin", "layers": {"kin": V.links("kin").query("link == 1")}}, "is the outcome"),
        (V, {"waves": [0, 1]}, "waves: the dataset has no wave '1'"),
        (V, {"hypotheses": {"h": "kms = 0"}}, "hypotheses.h: no coefficient 'kms'. Did you mean 'km'"),
        (V, {"hypotheses": {"h": ["km = 0", "km = 1"]}}, "contradict"),
        (D, {"terms": "reciprocity*ego(sex)"}, "only with symmetric terms"),
        (D, {"terms": "reciprocity:km"}, "as a term of its own"),
        (D.with_columns(km=D.pairs["source"] * 1.0), {"terms": "reciprocity*km"}, "only with symmetric terms"),
        (V, {"dataset": {"nodes": {"define": {"x": "agee"}}}}, "nodes.define.x: no column 'agee'.*'age'"),
        (V, {"dataset": {"nodes": {"define": {"age": "1"}}}}, "has a column 'age' already"),
        (V.with_columns(intercept=1), {"model": "dyadic_logit", "terms": "intercept"}, "the model's own"),
        (V, {"model": "conditional_mle", "waves": "all"}, "Set `cluster`"),
    ],
)
def test_mistakes(v, settings, message):
    with pytest.raises(netform.NetformError, match=message):
        v.fit(**{"terms": "km"} | settings)


SHORT = {"chains": 1, "warmup": 50, "draws": 20, "simulations": 10}


def test_the_sequential_model_shares_the_vocabulary():
    v = simulated_villages(count=2, size=22)
    found = v.fit("sequential", terms="kin*km", where="land > 0", where_pairs="road != 'path'", **SHORT)
    by_hand = v.among(v.nodes["land"] > 0)
    km = by_hand.pairs["km"].where(by_hand.pairs["road"] != "path")
    expected = by_hand.with_columns(km=km, both=km * by_hand.pairs["kin"]).fit(
        "sequential", terms=["kin", "km", "both"], **SHORT
    )
    np.testing.assert_allclose(found.tables["draws"], expected.tables["draws"], atol=1e-6)


def test_a_counterfactual_cannot_leave_a_defined_column_behind():
    settings = SHORT | {"dataset": {"dyads": {"define": {"sq": "km ** 2"}}}, "network_effects": [], "terms": "sq"}
    with pytest.raises(netform.NetformError, match="changes 'km', from which 'sq' is defined"):
        V.fit("sequential", counterfactuals={"near": {"set": {"km": 0}}}, **settings)


def test_the_meetings_model_shares_the_vocabulary():
    v = simulated_villages(directed=True, count=6, size=7)

    def fit(v, **settings):
        later = v.links().assign(wave=2, link=v.pairs["link"].where(v.pairs["km"] > 1, 1 - v.pairs["link"]))
        edges = pd.concat([v.links().assign(wave=1), later])
        tables = {"nodes": v.nodes, "dyads": v.pairs.drop(columns="link"), "dataset": {"edges": {"link": "link"}}}
        return netform.fit(edges, "meetings", directed=True, rounds=40, **tables, **SHORT, **settings)

    found = fit(v, meeting=["kin", "kin*km"], direct="km", where="land > 0", where_pairs="road != 'path'")
    by_hand = v.among(v.nodes["land"] > 0)
    pairs = by_hand.pairs
    by_hand = by_hand.with_columns(both=(pairs["km"] * pairs["kin"]).where(pairs["road"] != "path"))
    expected = fit(by_hand, meeting=["kin", "km", "both"], direct="km")
    np.testing.assert_allclose(found.tables["draws"], expected.tables["draws"], atol=1e-6)
    assert found.params.index[2] == "meeting:kin:km"
    assert found.fit["dropped"]["unobserved_pairs"] == 0
    assert found.fit["dropped"]["dyads_not_selected"] == (pairs["road"] == "path").sum()
    one_way = fit(v, meeting="kin", direct="km", where_pairs="ego(sex) == 1").fit
    assert one_way["sample"]["ordered_pairs"] == (v.of("source", "sex") == 1).sum()


def test_the_degree_test_takes_a_subsample():
    found = V.fit("degree_test", where="sex == 1", draws=19)
    assert_same_numbers(found, V.among(V.nodes["sex"] == 1).fit("degree_test", draws=19))
