import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats
from scipy.special import log_expit

import netform
from netform.models.fitting.hypotheses import Inference, hypotheses_table
from villages import simulated_villages

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
V = simulated_villages(count=5)
V = V.with_columns(mm=V.pairs["km"] * 1e6)
HYPOTHESES = {"both": ["kin = 1", "mm = 0", "kin + mm = 1"], "sum": "kin + 2e6 * mm = 0.5", "roads": "road"}


@pytest.mark.parametrize("cluster", [None, "group"])
def test_walds_statistic(cluster):
    result = V.fit(terms=["kin", "mm", "road"], cluster=cluster, hypotheses=HYPOTHESES)
    table = result.tables["hypotheses"].set_index("name")
    assert list(result.tables["hypotheses"])[:4] == ["name", "statistic", "df", "p_value"]
    theta, covariance = result.params.to_numpy(), result.cov_params().to_numpy()
    for name, r, q in [
        ("both", np.eye(4)[:2], [1, 0]),
        ("sum", np.array([[1, 2e6, 0, 0]]), 0.5),
        ("roads", np.eye(4)[2:], 0),
    ]:
        statistic = (r @ theta - q) @ np.linalg.solve(r @ covariance @ r.T, r @ theta - q)
        p_value = stats.f.sf(statistic / len(r), len(r), 4) if cluster else stats.chi2.sf(statistic, len(r))
        assert list(table.loc[name, ["statistic", "df", "p_value"]]) == pytest.approx([statistic, len(r), p_value])
        assert result.wald_test((r, q)).pvalue == pytest.approx(p_value)
        assert result.wald_test(HYPOTHESES[name], use_f=False).statistic == pytest.approx(statistic)
    own = result.coefficients.set_index("term").loc["kin"]
    columns = ["estimate", "std_error", "ci_low", "ci_high", "p_value"]
    assert list(result.contrast("kin").iloc[0][columns]) == pytest.approx(list(own[columns]))


def test_what_cannot_be_tested_is_a_finding():
    hypotheses = {"absorbed": "sum(land) = kin", "too_many": ["kin", "km", "road", "same(sex)"]}
    terms = ["kin", "km", "road", "same(sex)", "sum(land)"]
    result = V.fit(terms=terms, cluster="group", where="group < 4", hypotheses=hypotheses)
    table = result.tables["hypotheses"]
    assert table["p_value"].isna().all()
    assert list(table["status"]) == ["not_identified"] * 2
    assert "no estimate of sum(land)" in table["note"][0]
    assert "too few clusters" in table["note"][1]
    assert "too few clusters" in " ".join(repr(result).split())


def test_a_posterior_gives_the_interval_of_each_contrast():
    draws = pd.DataFrame(np.random.default_rng(0).exponential(size=(500, 2)), columns=["a", "b"])
    inference = Inference(pd.DataFrame({"term": ["a", "b"], "status": "ok"}), None, None, draws)
    table = hypotheses_table({"h": ["a - 2 * b = 1", "b"]}, inference)
    contrast = draws["a"] - 2 * draws["b"] - 1
    expected = [contrast.mean(), *contrast.quantile([0.025, 0.975])]
    assert list(table.loc[0, ["estimate", "ci_low", "ci_high"]]) == pytest.approx(expected)
    assert list(table["restriction"]) == ["a − 2 × b − 1", "b"]
    assert table["p_value"].isna().all()


def test_log_likelihoods_are_those_of_a_plain_logit():
    plain = sm.Logit(V.pairs["link"], sm.add_constant(V.pairs[["kin", "km"]])).fit(disp=False)
    assert V.fit("dyadic_logit", terms=["kin", "km"]).llf == pytest.approx(plain.llf)
    for terms in (["kin", "km"], ["same(sex)"]):
        tetrad = V.fit(terms=terms)
        table = tetrad.tables["tetrads"]
        expected = log_expit((2.0 * table["outcome"] - 1) * (table[terms] @ tetrad.params)).sum()
        assert tetrad.fit["criterion"] == pytest.approx(expected)


def test_the_table_has_tests_and_odds_ratios():
    result = V.fit(
        terms=["kin", "km"], cluster="group", hypotheses={"none": ["kin", "km"]}, labels={"none": "No effect"}
    )
    cells = netform.table([result], odds_ratios=True).to_frame().iloc[:, 0]
    low, high = np.exp(result.conf_int().loc["kin"])
    assert list(cells[:2]) == [f"{np.exp(result.params['kin']):.3f}", f"[{low:.3f}, {high:.3f}]"]
    assert cells["No effect"] == f"F(2, 4) = {result.wald_test('kin, km').statistic:,.2f}"
    assert cells["Criterion"] == f"{result.llf:,.1f}".replace("-", "−")
    assert "Criterion" not in repr(V.fit(terms="kin"))
    with pytest.raises(netform.NetformError, match="is for the logits"):
        V.fit("degree_test", odds_ratios=True)
