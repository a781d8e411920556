"""Columns of invented estimates, for tests of how tables are laid out."""

import math

from netform.content.settings import Comparison
from netform.models.exhibits.column import Column
from netform.models.exhibits.main_tables import comparison_exhibit
from netform.models.exhibits.stored import Coefficient
from netform.models.fitting.summary import FitSummary, Specification

TERMS = {"kin": (1.5, 0.11), "km": (-0.82, 0.05), "ego(job)[mayor]": (0.3, 0.2), "ego(job)[smith]": (-0.1, 0.3)}
LONG_LABELS = {
    "kin": "Any blood relation between the heads of the two households",
    "km": {"latex": r"Distance between the homesteads, $\log d_{ij}$"},
    "ego(job)[mayor]": "The sender holds an elected office in the village",
}
LONG_HEADINGS = [
    "Baseline specification without controls",
    "Stable-neighborhood logit",
    "Bias-corrected joint maximum likelihood",
    "Households with electricity",
    "Excluding the largest municipalities",
    "Alternative definition of a link",
]


def coefficient(term, estimate, error):
    p_value = math.erfc(abs(estimate) / error / math.sqrt(2))
    return Coefficient(term, estimate, error, estimate - 1.96 * error, estimate + 1.96 * error, "ok", "", p_value)


def fit(terms=TERMS, title="Tetrad logit", agents=14_904, warnings=(), dataset="", rows=None, **specification):
    specification = Specification(**{"estimator": title, "effects": "Agent"} | specification)
    summary = FitSummary(
        {"agents": agents, "links": 66_862, "terms": 54_329_460},
        warnings,
        standard_errors="dyadic sandwich",
        notes=specification.outcome_notes() + specification.sample_notes(),
        criterion=-1234.56,
        base_levels={"ego(job)": "farmer"},
        specification=specification,
    )
    coefficients = [coefficient(term, *figures) for term, figures in terms.items()]
    return Column(title, coefficients, summary, dataset=dataset, rows=rows or {})


def exhibit_of(*fits, **layout):
    """The fits are called a, b, c and so on."""
    columns = dict(zip("abcdefghijklmn", fits, strict=False))
    if "panels" not in layout:
        layout["analyses"] = list(columns)
    return comparison_exhibit(columns, Comparison.model_validate(layout))


def table_of(*fits, **layout):
    return exhibit_of(*fits, **layout).content


def rows_of(table):
    return [row for section in table.sections for row in section.rows]


def labels_of(table):
    return [row[0] for row in rows_of(table) if row[0]]


def row_called(table, label):
    (row,) = (row[1:] for row in rows_of(table) if row[0] == label)
    return row
