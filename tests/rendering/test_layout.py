"""The keys that lay out a table of estimates."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest

from made_up_fits import TERMS, exhibit_of, fit, labels_of, row_called, rows_of, table_of
from netform.base.errors import NetformError
from netform.models.fitting.summary import Hypothesis
from netform.study.config import study_of

TERMS_ALONE = {"foot": []}


@pytest.mark.parametrize(
    ("layout", "expected"),
    [
        ({"keep": ["km", "kin"]}, ["km", "kin"]),
        ({"keep": ["km", "kin"], "order": "kin"}, ["kin", "km"]),
        ({"drop": "ego(job)"}, ["kin", "km"]),
        ({"drop": "ego(job)[mayor]"}, ["kin", "km", "ego(job)[smith]"]),
        ({"keep": "k*", "drop": "kin"}, ["km"]),
        ({"keep": "k"}, []),
        ({"order": ["*[smith]", "km"]}, ["ego(job)[smith]", "km", "kin", "ego(job)[mayor]"]),
    ],
)
def test_terms_are_kept_dropped_and_ordered(layout, expected):
    assert labels_of(table_of(fit(), **TERMS_ALONE, **layout)) == expected


def test_a_note_names_the_terms_that_are_not_shown():
    notes = table_of(fit(), fit({"kin": (1, 1)}), keep="kin", labels={"ego(job)": "Job"}).all_notes
    assert "(1): Also fitted, and not shown: km; Job." in notes
    assert "Base levels" not in notes


def test_a_name_that_matches_nothing_draws_a_warning():
    texts = [concern.text for concern in exhibit_of(fit(), drop="kinn", foot=["agent", "links"]).concerns]
    assert texts == [
        "`drop` has 'kinn', which matches no term. Did you mean 'kin'?",
        "`foot` has 'agent', which is no row of this table. Did you mean 'agents'?",
    ]


def test_subheadings_gather_their_terms_after_the_others():
    table = table_of(fit(), subheadings={"Jobs": "ego(*)", "Ties": "kin", "Unused": "kin"}, **TERMS_ALONE)
    assert [(each.title, len(each.rows)) for each in table.sections] == [("", 2), ("Jobs", 4), ("Ties", 2)]


@pytest.mark.parametrize("layout", [{}, {"digits": 2}, {"decimals": 1}, {"beneath": "interval"}, {"odds_ratios": True}])
def test_a_row_has_one_precision_and_no_standard_error_is_zero(layout):
    rng = np.random.default_rng(0)
    for _ in range(40):
        errors = 10 ** rng.uniform(-5, 0.3, size=4)
        fits = [fit({"x": (error * rng.normal(), error)}) for error in errors]
        estimates, beneath = rows_of(table_of(*fits, **TERMS_ALONE, **layout))
        assert len({len(decimals) for decimals in re.findall(r"\.(\d+)", " ".join(estimates + beneath))}) == 1
        if beneath[1].startswith("("):
            assert all(float(cell.strip("()")) > 0 for cell in beneath[1:])


def test_the_decimals_are_the_most_that_a_column_needs_unless_they_are_stated():
    fits = [fit({"x": (-0.09963, 0.00757)}), fit({"x": (-0.05103, 0.02685)})]
    assert row_called(table_of(*fits), "x") == ["−0.09963", "−0.05103"]
    assert row_called(table_of(*fits, decimals=3), "x") == ["−0.100", "−0.051"]
    assert row_called(table_of(*fits, decimals=1), "x") == ["−0.0996", "−0.0510"]


@pytest.mark.parametrize(
    ("beneath", "lines", "note"),
    [
        ("std_error", ["(0.200)"], "Standard errors in parentheses: dyadic sandwich."),
        ("interval", ["[−0.092, 0.692]"], "95% intervals in brackets. Standard errors: dyadic sandwich."),
        ("statistic", ["(1.50)"], "Estimates over their standard errors in parentheses."),
        (["p_value", "std_error"], ["[0.134]", "(0.200)"], "P-values in brackets. Standard errors in parentheses"),
        ("nothing", [], "Standard errors: dyadic sandwich."),
    ],
)
def test_what_stands_beneath(beneath, lines, note):
    table = table_of(fit({"x": (0.3, 0.2)}), beneath=beneath, **TERMS_ALONE)
    assert [row[1] for row in rows_of(table)] == ["0.300", *lines]
    assert note in table.all_notes


def test_a_posterior_is_given_no_p_value():
    column = fit({"x": (0.3, 0.2)})
    posterior = replace(column, coefficients=[replace(column.coefficients[0], p_value=math.nan)])
    table = table_of(column, posterior, beneath="p_value")
    assert rows_of(table)[1] == ["", "[0.134]", ""]
    assert "(2): This fit has no p-values." in table.all_notes


def test_the_stars_take_the_users_levels():
    fits = [fit({"x": (z, 1.0)}) for z in (1.7, 2.0, 2.6, 3.3)]
    table = table_of(*fits, stars=[0.001, 0.05, 0.01])
    assert [cell.count("*") for cell in row_called(table, "x")] == [0, 1, 2, 3]
    assert "at 5% (*), 1% (**) and 0.1% (***)." in table.all_notes


def test_the_foot_fills_itself_in():
    long = "absdiff(beds) <= 1 and same(roof)"
    fits = [
        fit(effects="None"),
        fit(cluster="village", outcome="advice", where="rich", dataset="B"),
        fit(where="not rich", waves="2005"),
        fit(where_pairs=long),
    ]
    table = table_of(*fits, labels={"not rich": "Poor", "village": "Village"})
    assert row_called(table, "Fixed effects") == ["None", "Agent", "Agent", "Agent"]
    assert row_called(table, "Clustered by") == ["None", "Village", "None", "None"]
    assert row_called(table, "Outcome") == ["Links", "advice", "Links", "Links"]
    assert row_called(table, "Sample") == ["All", "rich", "Poor", "See note"]
    assert row_called(table, "Wave") == ["All", "All", "2005", "All"]
    assert row_called(table, "Dataset")[1] == "B"
    assert re.findall(r"\(\d\): (?:\w+ selected by|Outcome): [^.]*", table.all_notes) == [
        "(3): Agents selected by: not rich",
        f"(4): Pairs selected by: {long}",
    ]
    assert not {"Outcome", "Sample", "Clustered by", "Wave", "Dataset"} & set(labels_of(table_of(fit(), fit())))


def test_a_condition_is_always_somewhere_in_the_table():
    long = "absdiff(beds) <= 1 and same(roof)"
    assert row_called(table_of(fit(where_pairs=long), automatic_notes="none"), "Sample") == [long]
    assert "Pairs selected by: kin." in table_of(fit(where_pairs="kin")).all_notes


def test_the_foot_is_chosen_and_has_the_users_own_rows():
    fits = [fit(where="rich", rows={"Trimmed": ["Yes"]}), fit()]
    rows = {"Controls": [False, True], "Year": 2005}
    table = table_of(*fits, keep="kin", rows=rows, foot=["criterion", "Year", "estimator", "agents"])
    assert rows_of(table)[2:] == [
        ["Controls", "No", "Yes"],
        ["Trimmed", "Yes", ""],
        ["Criterion", "−1,234.6", "−1,234.6"],
        ["Year", "2005", "2005"],
        ["Estimator", "Tetrad logit", "Tetrad logit"],
        ["Agents", "14,904", "14,904"],
    ]
    assert "(1): Agents selected by: rich." in table.all_notes


def test_a_chosen_foot_has_the_hypotheses_only_if_it_names_them():
    column = replace(fit(), hypotheses=[Hypothesis("equal", 4.0, 1, 0.046, estimate=0.2, std_error=0.1)])
    for foot, is_shown in ((None, True), (["agents"], False), (["hypotheses"], True)):
        table = table_of(column, foot=foot)
        assert ("equal" in labels_of(table), "single restriction" in table.all_notes) == (is_shown, is_shown)


def test_headings_span_columns_by_name_or_number():
    table = table_of(*[fit()] * 4, spans=[{"All": [1, 2, 3, 4]}, {"X": ["a", "b", "d"]}], labels={"X": "Ex"})
    assert [[(span.text, span.columns) for span in line] for line in table.spans] == [
        [("", [0]), ("All", [1, 2, 3, 4])],
        [("", [0]), ("Ex", [1, 2]), ("", [3]), ("Ex", [4])],
    ]


def test_panels_share_their_decimals_and_the_rows_that_agree():
    fits = [fit({"x": (1, 0.1)}), fit({"x": (2, 0.1)}), fit({"x": (3, 0.001)}, agents=5, warnings=["Few."])]
    table = table_of(*fits, panels={"Panel A: All": ["a", "b"], "Panel B: Some": [None, "c"]}, foot=["agents", "links"])
    assert [each.title for each in table.sections if each.title] == ["Panel A: All", "Panel B: Some"]
    assert [row for row in rows_of(table) if row[0]] == [
        ["x", "1.00000", "2.00000"],
        ["Agents", "14,904", "14,904"],
        ["x", "", "3.00000"],
        ["Agents", "", "5"],
        ["Links", "66,862", "66,862"],
    ]
    assert table.all_notes.endswith("Panel B: Few.")


def test_notes_use_labels_leave_advice_to_the_report_and_can_be_shortened():
    warning = "Few clusters inform ego(job)[mayor], kin. Set `cluster: group`."
    column = replace(fit(warnings=[warning]), notes=["The data are simulated."])
    layout = {"labels": {"ego(job)[mayor]": "Mayor"}, "note": "Mine."}
    assert table_of(column, **layout).all_notes.endswith("Few clusters inform Mayor, kin. Mine.")
    assert table_of(column, **layout, automatic_notes="method").all_notes.endswith("ego(job), farmer. Mine.")
    assert table_of(column, **layout, automatic_notes="none").all_notes == "The data are simulated. Mine."


def test_columns_that_share_a_note_are_a_range():
    fits = [fit(TERMS, warnings=["W."] if number != 2 else []) for number in range(1, 7)]
    assert table_of(*fits).all_notes.endswith("(1), (3)–(6): W.")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"rows": {"Controls": ["No", "Yes", "No"]}}, "rows.Controls: has 3 values for 2 columns"),
        ({"headings": ["One"]}, "headings: has 1 heading for 2 columns"),
        ({"spans": {"X": ["a", "bb"]}}, "spans: the table has no column 'bb'. Did you mean 'b'"),
        ({"spans": {"X": "a", "Y": 1}}, "is under both 'X' and 'Y'"),
        ({"stars": [5, 1]}, "stars: give true, or up to 4 different levels"),
        ({"stars": "many"}, "stars: give true"),
        ({"beneath": "se"}, "beneath.0: should be 'std_error'"),
        ({"beneath": "std_error", "odds_ratios": True}, "too skewed"),
        ({"panels": {"A": "a"}}, "not both"),
        ({"analyses": None}, "analyses: is required"),
        ({"analyses": None, "panels": {"A": ["a", "b"], "B": "a"}}, "the same number of columns"),
        ({"analyses": None, "panels": {"A": ["a", "c"]}}, "panels: no analysis 'c'"),
        ({"subheadings": {"": "x"}}, "should have at least 1 character"),
        ({"labels": {"x": {"tex": "x"}}}, "labels.x: a label is a text, or else"),
    ],
)
def test_a_mistake_is_named(keys, message):
    analysis = {"dataset": "d", "model": "tetrad_logit", "terms": "x"}
    config = {"datasets": {"d": {"edges": "e.csv"}}, "analyses": {"a": analysis, "b": analysis}}
    with pytest.raises(NetformError, match=re.escape(message)):
        study_of(config | {"tables": {"t": {"analyses": ["a", "b"]} | keys}})
