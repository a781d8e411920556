"""A fit in a notebook: what it takes, and what it gives."""

import dataclasses
import pickle

import docx
import igraph
import maketables
import matplotlib
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import sparse, stats

import netform
from netform.api import data
from reference.pooled import pooled_mle
from villages import assert_same_numbers, simulated_villages

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
V = simulated_villages(count=4)
CLUB = nx.karate_club_graph()
MATRIX = nx.to_numpy_array(CLUB)
NAMES = [f"n{99 - k}" for k in range(34)]
TRAITS = pd.DataFrame({"club": [club for _, club in CLUB.nodes(data="club")]})


@pytest.fixture(scope="module")
def result():
    hostile = {"kin": "<script>$x$"}
    return V.fit(
        "joint_mle", terms=["kin", "km", "sum(land)"], cluster="group", hypotheses={"h": "kin = km"}, labels=hostile
    )


def as_igraph(**attributes):
    return igraph.Graph(34, list(CLUB.edges), vertex_attrs={"club": list(TRAITS["club"]), **attributes})


@pytest.mark.parametrize(
    ("edges", "nodes"),
    [
        (MATRIX, TRAITS),
        (MATRIX > 0, {"club": TRAITS["club"].to_numpy()}),
        (sparse.csr_matrix(MATRIX), TRAITS.set_axis(range(100, 66, -1))),
        (sparse.coo_array(MATRIX), TRAITS.assign(id=NAMES)),
        (pd.DataFrame(MATRIX > 0, NAMES, NAMES) * 1, TRAITS.assign(id=NAMES)[::-1]),
        (as_igraph(), None),
        (as_igraph(name=NAMES), None),
        (igraph.Graph(34, list(CLUB.edges)), TRAITS),
    ],
)
def test_matrices_and_graphs_agree(edges, nodes):
    found = netform.fit(edges, "joint_mle", nodes=nodes, terms="same(club)")
    assert_same_numbers(found, netform.fit(CLUB, "joint_mle", terms="same(club)"))


def test_ids_that_look_like_positions_in_another_order_are_doubted():
    with pytest.warns(UserWarning, match="in another order"):
        netform.fit(MATRIX, "joint_mle", nodes=TRAITS.reset_index(names="id")[::-1], terms="same(club)")


def test_paths_are_read_afresh_when_their_files_change(tmp_path):
    edges = nx.to_pandas_edgelist(CLUB)[["source", "target"]]
    TRAITS.to_csv(tmp_path / "nodes.csv", index_label="id")
    for rows in (78, 70):
        edges[:rows].to_csv(tmp_path / "links.csv", index=False)
        found = netform.fit(
            tmp_path / "links.csv", "dyadic_logit", nodes=str(tmp_path / "nodes.csv"), terms="same(club)"
        )
        assert found.fit["sample"]["links"] == rows


def test_frames_are_read_once_until_they_are_edited(monkeypatch):
    edges, nodes = nx.to_pandas_edgelist(CLUB)[["source", "target"]], TRAITS.reset_index(names="id")
    calls = []
    reader = data.read_dataset
    monkeypatch.setattr(data, "read_dataset", lambda dataset: calls.append(dataset) or reader(dataset))
    first, again = (netform.fit(edges, "dyadic_logit", nodes=nodes, terms="same(club)") for _ in range(2))
    assert (len(calls), list(first.params)) == (1, list(again.params))
    nodes.loc[0, "club"] = "Officer"
    assert list(netform.fit(edges, "dyadic_logit", nodes=nodes, terms="same(club)").params) != list(first.params)
    assert netform.fit(edges, "dyadic_logit", nodes=nodes, terms="same(club)", directed=True).nobs == 34 * 33


def test_a_matrix_keeps_its_gaps_its_rule_and_its_covariates():
    rng = np.random.default_rng(0)
    weights = rng.integers(0, 4, (20, 20)) * 1.0
    weights[3], weights[5, 6] = np.nan, np.nan
    km, kin = rng.random((20, 20)), rng.random((20, 20)) < 0.3
    rest = {"directed": True, "terms": ["km", "kin"], "bias_correction": False}
    dataset = {"edges": {"link": {"threshold": 2}}}
    found = netform.fit(weights, "joint_mle", dyads={"km": km}, layers={"kin": kin}, dataset=dataset, **rest)

    d = np.where(np.isnan(weights) | np.eye(20, dtype=bool), np.nan, weights >= 2)
    estimate, *_, log_likelihood, probabilities = pooled_mle([(d, np.dstack([km, kin]))], directed=True)
    np.testing.assert_allclose([*found.params, found.llf], [*estimate, log_likelihood], rtol=1e-6)
    predicted = found.predict()
    np.testing.assert_allclose(predicted["probability"], probabilities, atol=1e-6)
    assert predicted[["source", "target"]].astype(int).to_numpy().tolist() == np.argwhere(~np.isnan(d)).tolist()


@pytest.mark.parametrize(
    ("edges", "settings", "message"),
    [
        (np.triu(MATRIX), {}, "not symmetric. Say `directed=True`"),
        (np.array(CLUB.edges), {}, "no square matrix"),
        (MATRIX, {"nodes": TRAITS[1:]}, "33 rows for 34 nodes"),
        (MATRIX, {"dyads": {"km": MATRIX[1:]}}, "has 34 nodes"),
        ([MATRIX, MATRIX[1:, 1:]], {}, "differ in size"),
        (CLUB, {"directed": True, "dataset": {"directed": False}}, "given twice"),
        (nx.to_pandas_edgelist(CLUB), {"dyads": {"km": MATRIX}}, "only beside a graph or a matrix"),
        (CLUB, {"nodes": [1]}, "`nodes` must be"),
        (CLUB, {"layers": [MATRIX]}, "must be a dict"),
        (CLUB, {"dataset": {"edges": "links.csv"}}, "and no path"),
        (3, {}, "must be a data frame, a path"),
    ],
)
def test_mistaken_data(edges, settings, message):
    with pytest.raises(netform.NetformError, match=message):
        netform.fit(edges, "tetrad_logit", terms="same(club)", **settings)


def test_a_matrix_among_the_layers_follows_the_node_table():
    kin = np.add.outer(np.arange(34), np.arange(34)) % 5 == 0
    edges, nodes = nx.to_pandas_edgelist(CLUB)[["source", "target"]], TRAITS.reset_index(names="id")
    found = netform.fit(edges, "dyadic_logit", nodes=nodes[::-1], layers={"kin": kin[::-1, ::-1]}, terms="kin")
    assert_same_numbers(found, netform.fit(MATRIX, "dyadic_logit", layers={"kin": kin}, terms="kin"))
    with pytest.raises(netform.NetformError, match="has no ids"):
        netform.fit(edges, "dyadic_logit", layers={"kin": kin}, terms="kin")


def test_statsmodels_names(result):
    assert list(result.params.index) == list(result.cov_params()) == ["kin", "km", "sum(land)"]
    np.testing.assert_allclose(np.sqrt(np.diag(result.cov_params())), result.bse)
    np.testing.assert_allclose(result.pvalues, 2 * stats.t.sf(abs(result.tvalues), 3))
    for alpha in (0.05, 0.2):
        np.testing.assert_allclose(result.conf_int(alpha)[1], result.params + stats.t.isf(alpha / 2, 3) * result.bse)
    assert result.odds_ratios().loc["km", "ci_low"] == np.exp(result.conf_int().loc["km", 0])
    with pytest.raises(netform.NetformError, match="no estimate of sum"):
        result.wald_test("sum(land) = 0")


def test_every_display_has_the_numbers_and_no_live_markup(result, compile_tables):
    comparison = netform.table({"First": result, "Second": V.fit(terms="km")}, stars=True)
    pages = [result._repr_html_(), result.summary()._repr_html_(), comparison._repr_html_()]
    texts = [repr(result), str(result.summary()), repr(comparison), comparison.to_csv(), comparison.to_latex()]
    for shown in pages + texts:
        assert f"{result.params['kin']:.2f}"[:3] in shown
        assert "not identified" in shown
        assert "F(1, 3)" in shown
    assert all("&lt;script&gt;" in page and "<script>" not in page for page in pages)
    assert list(comparison.to_frame()) == ["(1) First", "(2) Second"]
    compile_tables([comparison.to_latex()])


def test_a_table_takes_a_comparisons_keys_and_is_written_for_word(result, tmp_path):
    other = V.fit(terms="km", rows={"Trimmed": True})
    panels = {"A": {"x": result, "y": other}, "B": {"x": other, "y": other}}
    comparison = netform.table(panels=panels, keep="km", spans={"Both": ["x", 2]}, foot="hypotheses", label="Mine")
    labels = [label for label in comparison.to_frame().index if label]
    assert labels == ["A", "km", "Trimmed", "h", "B", "km", "Trimmed"]  # h is a hypothesis
    comparison.to_docx(tmp_path / "t.docx")
    document = docx.Document(tmp_path / "t.docx")
    assert (document.paragraphs[0].text, document.tables[0].cell(0, 2).text) == ("Mine", "Both")
    with pytest.raises(netform.NetformError, match=r"rows\.Controls: has 3 values for 2 columns"):
        netform.table(result, other, rows={"Controls": [1, 2, 3]})
    with pytest.warns(UserWarning, match="`drop` has 'kn', which matches no term"):
        netform.table(result, drop="kn")


def test_a_plot_leaves_the_notebooks_style_alone(result):
    before = dict(matplotlib.rcParams)
    axes = result.coefplot(Figure().subplots())
    assert [label.get_text() for label in axes.get_yticklabels()] == ["<script>$x$", "km", "sum(land)"]
    assert dict(matplotlib.rcParams) == before


def test_predictions_give_back_each_agents_degree():
    predicted = netform.fit(
        nx.disjoint_union(CLUB, nx.empty_graph(1)),
        "joint_mle",
        nodes=TRAITS.reindex(range(35)).ffill().reset_index(names="id"),
        terms="same(club)",
    ).predict()
    ends = predicted.melt(["link", "probability"], ["source", "target"]).groupby("value")[["link", "probability"]].sum()
    np.testing.assert_allclose(ends["probability"], ends["link"], atol=1e-6)
    assert (len(predicted), ends.loc["34", "probability"]) == (35 * 17, 0)
    with pytest.raises(netform.NetformError, match="which joint_mle estimates"):
        V.fit(terms="km").predict()


def test_maketables_takes_a_result(result):
    cells = maketables.ETable([result, V.fit(terms="km")]).df.to_string()
    assert f"{result.params['km']:.3f}" in cells
    assert f"{result.nobs:,}" in cells


def test_a_result_can_be_pickled():
    result = V.fit(terms="km")
    copy = pickle.loads(pickle.dumps(result))
    assert (len(copy.tables["tetrads"]), repr(copy)) == (result.fit["sample"]["terms"], repr(result))
    assert b"district" not in pickle.dumps(result)
    assert list(dataclasses.asdict(result)) == ["coefficients", "fit", "tables"]
