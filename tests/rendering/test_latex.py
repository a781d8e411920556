import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

from netform.content.settings import EstimatesLayout
from netform.descriptives.exhibits.summary import descriptives_table
from netform.models.exhibits.estimates import Column, estimates_table
from netform.models.exhibits.stored import Coefficient
from netform.models.fitting.summary import FitSummary
from netform.rendering.escaping import escape
from netform.rendering.latex import to_latex

HOSTILE = ["R&D_5%", r"\input{x}", "<script>", '[a]*#$^~|`"--', "Dvořák Żółć Ñuño Şişli Nguyễn Þór", "北京", "x" * 90]


def column(terms, estimates, errors, title="Model"):
    rows = [Coefficient(*row, np.nan, np.nan, "ok", "") for row in zip(terms, estimates, errors, strict=True)]
    return Column(title, rows, FitSummary({"terms": 54_329_460}, warnings=terms))


def visible(table):
    return re.sub(r"\\phantom\{(?:[^{}]|\{[^{}]*\})*\}", "", to_latex(table))


def test_small_numbers_keep_their_digits_and_zero_has_no_sign():
    table = visible(
        estimates_table([column(["a", "b"], [-0.00296812, -0.0001], [0.00032554, 0.2])], EstimatesLayout(stars=True))
    )
    assert "a & $-$0.002968$^{***}$ \\\\\n & (0.000326)" in table
    assert "b & 0.000 \\\\\n & (0.200)" in table


def test_text_is_escaped():
    assert escape(r"R&D_5% \input{x} é") == r"R\&D\_5\% \textbackslash{}input\{x\} \'{e}"


def summary(networks):
    figures = {"nodes": 1_000_000, "links": 2_500_000, "density": 5e-6, "mean_degree": 5.0, "sd_degree": 112.3}
    figures |= {"transitivity": np.nan, "giant_share": 1.0, "unobserved_pairs": 3, "triads_empty": 10**17}
    figures |= dict.fromkeys(["triads_one_edge", "triads_two_star", "triads_triangle"], 2_499_000_000_000)
    return pd.DataFrame({"group": [f"{HOSTILE[n % 5]}{n}" for n in range(networks)], "wave": 0, **figures})


def test_awkward_tables_compile_and_fit_the_page(compile_tables):
    ones = np.ones(len(HOSTILE))
    tables = [descriptives_table(summary(count), HOSTILE[0], []) for count in (1, 4, 5, 28, 75)]
    tables += [
        estimates_table(
            [column(HOSTILE, -123.4 * ones, ones / 1e4, title) for title in HOSTILE[:n]], EstimatesLayout(stars=True)
        )
        for n in (1, 3)
    ]
    tables.append(
        estimates_table([column(["distance"], [1.0], [0.1], "Stable-neighborhood logit")] * 9, EstimatesLayout())
    )
    pdf = compile_tables(map(to_latex, tables))
    if shutil.which("pdftotext"):
        text = subprocess.run(["pdftotext", pdf, "-"], capture_output=True, text=True, check=True).stdout
        assert r"\input{x}" in text
        assert "<script>" in text


def test_the_check_for_overfull_boxes_can_fail(compile_tables):
    with pytest.raises(AssertionError, match="Overfull"):
        compile_tables([r"\mbox{" + "wide " * 40 + "}"])
