"""A label is plain text in every format, unless it is marked as LaTeX."""

import pickle
import re

import pytest
from pydantic import ValidationError

from made_up_fits import fit, table_of
from netform.content.settings import Layout
from netform.rendering.html import text_as_html, to_html
from netform.rendering.latex import to_latex
from netform.rendering.spreadsheet import to_csv


def marked(latex, **more):
    return Layout(label={"latex": latex, **more}).label


@pytest.mark.parametrize(
    ("latex", "plain", "html"),
    [
        (r"$\beta_1$", "β₁", "β<sub>1</sub>"),
        (r"$|x_i - x_j|$", "|x_i − x_j|", "|<i>x</i><sub><i>i</i></sub> − <i>x</i><sub><i>j</i></sub>|"),
        (r"Area (km\textsuperscript{2})", "Area (km²)", "Area (km<sup>2</sup>)"),
        (r"$\Delta y_{t-1} \times \log 2$", "Δy_(t−1) × log 2", "Δ<i>y</i><sub><i>t−1</i></sub> × log 2"),
        (r"$\frac{1+2}{3}$, 5\% \& \emph{more}", "(1+2)/3, 5% & more", "(1+2)/3, 5% &amp; <i>more</i>"),
        (r"\textbf{$\mathrm{sd}$}", "sd", "<b>sd</b>"),
        (r"\mine{x}", r"\minex", r"\minex"),
        ("<img src=x>", "<img src=x>", "&lt;img src=x&gt;"),
    ],
)
def test_the_readable_form(latex, plain, html):
    assert (marked(latex), text_as_html(marked(latex))) == (plain, html)


def test_the_user_may_state_the_readable_form_and_both_survive_storage():
    layout = Layout(label={"latex": r"\mine", "text": "Mine"}, labels={"x": {"latex": "$x$"}, "y": "$y$"})
    for copy in (Layout.model_validate_json(layout.model_dump_json()), pickle.loads(pickle.dumps(layout))):
        assert [copy.label, *copy.labels.values()] == ["Mine", "x", "$y$"]
        assert copy.model_dump() == layout.model_dump()


@pytest.mark.parametrize("latex", ["$x", "{x", "a}{b", "a & b", "5%", "a_b", r"a \\ b", "$x_$", "$\beta$", "a\\"])
def test_what_would_break_the_table_is_refused(latex):
    with pytest.raises(ValidationError, match="LaTeX"):
        marked(latex)


def test_only_marked_text_reaches_latex_as_it_is(compile_tables):
    beta = {"latex": r"$\hat\beta_{ij}$"}
    terms = {"x": (1, 0.1), "same(y)": (1, 0.1), "x:same(y)": (1, 0.1), r"job[$\alpha$]": (1, 0.1), "hidden": (1, 0.1)}
    table = table_of(
        fit(terms),
        fit(terms),
        labels={"x": beta, "same(y)": r"$\gamma$", "hidden": beta, "span": beta, "own": beta},
        drop="hidden",
        headings=[beta, "b"],
        spans={"span": [1, 2]},
        rows={"own": [beta, "No"]},
        note=beta,
    )
    latex = to_latex(table)
    assert latex.count(r"{$\hat\beta_{ij}$}") == 8
    assert not re.search(r"\\gamma|\\alpha", latex)
    assert r"{$\hat\beta_{ij}$} $\times$ \$\textbackslash{}gamma\$" in latex
    assert to_html(table).count("β̂<sub><i>ij</i></sub>") == 8
    assert "β̂_ij × $\\gamma$" in to_csv(table)
    compile_tables([latex])
