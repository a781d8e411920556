"""Standard errors on real networks, against figures that were computed independently."""

import numpy as np
import pytest

from helpers import fitted
from netform.models.fitting.hypotheses import Inference, hypotheses_table
from netform.reading.dataset import read_dataset
from netform.reading.settings import Dataset

KARNATAKA = ["same(hohreligion)", "absdiff(room_no)", "product(leader)"]


def karnataka(shared):
    edges = shared / "karnataka/adjacency/adj_allVillageRelationships_HH_vilno_{group}.csv"
    nodes = {"path": str(shared / "karnataka/household_characteristics.dta"), "id": "adjmatrix_key", "group": "village"}
    return read_dataset(Dataset.model_validate({"edges": str(edges), "nodes": nodes}))[0]


def nyakatoke(shared, directed):
    pairs = {"path": str(shared / "nyakatoke/Nyakatoke dyadic.dta"), "source": "hh1", "target": "hh2"}
    arcs = pairs | {"path": str(shared / "nyakatoke/Nyakatoke directed.dta")}
    dataset = {
        "directed": directed,
        "edges": arcs if directed else pairs | {"link": "links"},
        "nodes": pairs | {"paired": {name: [f"{name}1", f"{name}2"] for name in ("land", "clan", "religion")}},
        "dyads": pairs
        | {"columns": ["distance", "kinship"], "indicators": {"kin": {"column": "kinship", "threshold": 1}}}
        | {"symmetric": directed},
    }
    return read_dataset(Dataset.model_validate(dataset))[0]


def test_the_jackknife_over_karnatakas_villages(shared):
    panel = karnataka(shared)
    tetrad = fitted(panel, "tetrad_logit", terms=KARNATAKA)
    found = tetrad.estimates.frame()
    np.testing.assert_allclose(found["std_error"], [0.045758, 0.005469, 0.033507], atol=6e-7)
    np.testing.assert_allclose(found["clustered_std_error"], [0.208080, 0.007572, 0.035043], atol=6e-7)
    assert round(found["effective_clusters"][0]) == 7
    (warning,) = tetrad.report("m")["warnings"]
    assert "75 groups, standard errors are 4.5 times as large for same(hohreligion). Set" in warning

    joint = (
        fitted(panel, "joint_mle", terms=KARNATAKA, cluster="group", bias_correction=False).estimates.frame().iloc[0]
    )
    assert [joint["unclustered_std_error"], joint["std_error"]] == pytest.approx([0.038, 0.217], abs=5e-4)


def test_an_interaction_and_a_wald_test_on_karnataka(shared):
    terms = [*KARNATAKA, "same(hohreligion):absdiff(room_no)"]
    found = fitted(karnataka(shared), "tetrad_logit", terms=terms, cluster="group").estimates
    np.testing.assert_allclose(found.estimate, [2.222953, -0.051026, 0.147829, -0.049587], atol=6e-7)
    np.testing.assert_allclose(found.std_error, [0.206306, 0.026854, 0.035013, 0.024596], atol=6e-7)
    inference = Inference(found.frame(), found.covariance_frame(), found.clusters, draws=None)
    assert hypotheses_table({"rooms": [terms[1], terms[3]]}, inference)["statistic"][0] == pytest.approx(
        200.96, abs=6e-3
    )


def test_the_small_sample_errors_of_nyakatoke(shared):
    terms = ["distance", "kin", "same(religion)", "same(clan)", "absdiff(land)"]
    found = fitted(nyakatoke(shared, directed=False), "tetrad_logit", terms=terms, small_sample=True).estimates
    assert (abs(found.std_error - [0.00029974, 0.182871, 0.119541, 0.186506, 0.077306]) < [6e-9, *[6e-7] * 4]).all()


def test_reciprocity_in_nyakatoke(shared):
    panel = nyakatoke(shared, directed=True)
    without, with_it = (
        fitted(panel, "tetrad_logit", terms=["log(distance)", "kin", *more]) for more in ([], ["reciprocity"])
    )
    assert (with_it.sample.links, with_it.sample.terms) == (617, 152_956)
    for fit, expected in [
        (without, [[-1.109258, 1.786666], [0.070984, 0.149112]]),
        (with_it, [[-0.926638, 1.488754, 3.072835], [0.076038, 0.157588, 0.244963]]),
    ]:
        np.testing.assert_allclose([fit.estimates.estimate, fit.estimates.std_error], expected, atol=6e-7)
    assert "Add the term `reciprocity`" in without.warnings[-1]
