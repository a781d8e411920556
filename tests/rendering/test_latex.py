import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

from made_up_fits import LONG_HEADINGS, LONG_LABELS, exhibit_of, fit, table_of
from netform.content.settings import EstimatesLayout
from netform.descriptives.exhibits.summary import descriptives_table
from netform.models.exhibits.estimates import Column, estimates_table
from netform.models.exhibits.stored import Coefficient
from netform.models.fitting.summary import FitSummary
from netform.rendering.escaping import escape
from netform.rendering.files import rendered
from netform.rendering.latex import to_latex
from netform.rendering.measuring import plan_of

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


def six_column_tables():
    small = {"kin": (-0.002968, 0.000326), "km": (-123.456, 10.2), "ego(job)[mayor]": (0.3, 0.2)}
    wording = {"headings": LONG_HEADINGS, "labels": LONG_LABELS, "stars": True}
    spans = {"All the households in the census of the district": [1, 2], "Unrepresentativeness": 6}
    return [
        table_of(*[fit()] * 6, **wording),
        table_of(*[fit(where="not owns_latrine", cluster="municipality")] * 6, **wording, spans=spans),
        table_of(*[fit()] * 6, **wording, beneath=["interval", "p_value"], log_likelihood=True),
        table_of(*[fit(small)] * 6, **wording),
        table_of(*[fit(small | {"income": (-1.125e-4, 2.1e-5)})] * 6, **wording),
        table_of(*[fit(small)] * 6, **wording, beneath="interval"),
        table_of(*[fit()] * 6, panels={"A": list("abcdef"), "B": list("fedcba")}, **wording),
    ]


@pytest.mark.parametrize("points", [10, 11, 12])
def test_six_columns_with_long_labels_are_one_tabular_that_fits(compile_tables, points):
    fragments = [to_latex(table) for table in six_column_tables()]
    assert [fragment.count(r"\begin{tabular}") for fragment in fragments] == [1] * len(fragments)
    assert not plan_of(six_column_tables()[0]).is_hard_to_read
    compile_tables(fragments, points)


def test_the_advice_on_a_crowded_table_names_its_cause():
    entry, _ = rendered(exhibit_of(*[fit({"household income": (-1.125e-5, 2.1e-6)})] * 6, stars=True), "t")
    assert "The row 'household income' has many decimals" in entry.concerns[0].text
    entry, _ = rendered(exhibit_of(fit({f"x{number}": (1, 0.1) for number in range(15)}), sideways=True), "t")
    assert "or set it upright" in entry.concerns[0].text


def test_more_columns_are_stacked_with_advice_unless_the_table_is_turned(compile_tables):
    fits = [fit(title=heading) for heading in LONG_HEADINGS + LONG_HEADINGS[:4]]
    spans = {"Across the break": [4, 5, 6, 7]}
    entry, files = rendered(exhibit_of(*fits, stars=True, spans=spans), "t")
    assert files["comparison_t.tex"].count("Across the break") == 2
    assert "`sideways: true`" in entry.concerns[0].text
    compile_tables([files["comparison_t.tex"]])

    entry, files = rendered(exhibit_of(*fits, stars=True, spans=spans, sideways=True), "t")
    assert (files["comparison_t.tex"].count(r"\begin{tabular}"), entry.concerns) == (1, [])
    compile_tables([files["comparison_t.tex"]], environment="sidewaystable")


def test_a_long_table_runs_on_over_pages_and_keeps_each_error_with_its_estimate(compile_tables):
    latex = to_latex(table_of(fit({f"x{number}": (1, 0.1) for number in range(90)}), foot=[]))
    pages = latex.split(r"\begin{tabular}")[1:]
    assert len(pages) > 2
    assert all(page.count("1.000") == page.count("(0.100)") for page in pages)
    assert latex.count("1.000") == 90
    compile_tables([latex], environment=None)
