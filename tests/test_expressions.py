"""The language of `define`, `where` and `hypotheses`."""

import random

import numpy as np
import pandas as pd
import pytest

from netform.base.errors import NetformError
from netform.expressions.kinds import kind_of
from netform.expressions.linear import Restriction, restrictions_in
from netform.expressions.syntax import names_in, parse
from netform.expressions.values import as_series, evaluate, kind_of_column, values_of

NAN = np.nan
TABLE = pd.DataFrame(
    {
        "x": [1.0, 4.0, NAN, 0.0],
        "class": [2, 2, 3, 3],
        "hh.size": [1, 2, 3, 4],
        "land (acres)": [0.5, 1.5, 2.5, 3.5],
        "roof": pd.array(["tile", "tin", "tile", None], "str"),
        "wall": pd.array(["tin", "tin", "mud", "mud"], "str"),
        "village": pd.array(["01", "2", "2", "10"], "str"),
        "性别": [0, 1, 0, 1],
    }
)


def worked_out(text, table=TABLE):
    tree = parse(text)
    kind_of(tree, lambda name: kind_of_column(table[name]))
    return evaluate(tree, {name: values_of(table[name]) for name in names_in(tree)}, len(table))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-x ** 2 + 2 * x / 4", [-0.5, -14, NAN, 0]),
        ("class % 2 + hh.size // 2", [0, 1, 2, 3]),
        ("`land (acres)` * 2 + 性别", [1, 4, 5, 8]),
        ("x ** 0", [1, 1, NAN, 1]),
        ("0 < x <= 1", [1, 0, NAN, 0]),
        ("not x", [0, 0, NAN, 1]),
        ("x > 0 and roof == 'tile'", [1, 0, NAN, 0]),
        ('x > 2 or roof == "tile"', [1, 1, 1, NAN]),
        ("missing(x) or x > 3", [0, 1, 1, 0]),
        ("missing(roof)", [0, 0, 0, 1]),
        ("roof != wall", [1, 0, 1, NAN]),
        ("roof in ['tin']", [0, 1, 0, NAN]),
        ("x not in (-1, 4)", [1, 0, NAN, 1]),
        ("village in [1, '10']", [1, 0, 0, 1]),
        ("village < 3", [1, 1, 1, 0]),
        ("min(x, class, 3) + max(x, 2)", [3, 6, NAN, 2]),
        ("sqrt(x) + abs(-1e0) + log(exp(.5))", [2.5, 3.5, NAN, 1.5]),
        ("standardise(x)", (TABLE["x"] - TABLE["x"].mean()) / TABLE["x"].std()),
        ("quantile_group(hh.size, 2) == 2", [0, 0, 1, 1]),
    ],
)
def test_values(text, expected):
    found = worked_out(text)
    np.testing.assert_allclose(found.values, expected)
    assert not found.undefined.any()


@pytest.mark.parametrize("text", ["log(x)", "1 / x", "sqrt(x - 1)", "exp(800 * (x == 0)) > 1"])
def test_what_has_no_finite_value_is_missing_and_counted(text):
    found = worked_out(text)
    assert np.isnan(found.values).tolist() == [False, False, True, True]
    assert found.undefined.tolist() == [False, False, False, True]


@pytest.mark.parametrize("seed", range(20))
def test_quantile_groups_are_those_of_pandas(seed):
    rng = np.random.default_rng(seed)
    table = pd.DataFrame({"x": np.append(rng.normal(size=rng.integers(10, 60)), NAN)})
    groups = 2 ** rng.integers(1, 4)  # whose shares are exact in binary
    found = as_series(worked_out(f"quantile_group(x, {groups})", table).values).astype(float)
    np.testing.assert_array_equal(found, pd.qcut(table["x"], groups, labels=False) + 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("__import__('os').system('true')", "has no meaning"),
        ("open('file')", "no function 'open'"),
        ("x[0]", "out of place"),
        ("lambda: 1", "has no meaning"),
        ("x if x else 1", "lacks an operator"),
        ("x = 1", "Write =="),
        ("class == 1 or 2", "join whole conditions"),
        ("roof %in% ['tin']", "Write `in`"),
        ("x > 1 AND x < 3", "lower case"),
        ("x != .", r"missing\(x\)"),
        ("x > 1 & x < 3", "Write `and`"),
        ("x ^ 2", r"Write \*\*"),
        ("roof == 'tile", "not closed"),
        ("land acres > 1", "backticks"),
        ("sqr(x)", "Did you mean 'sqrt'"),
        ("min(x)", "2 or more"),
        ("quantile_group(x, x)", "number of groups"),
        ("x in class", "takes a list"),
        ("1e999", "too large"),
        ("x + " * 600 + "1", "at most 2,000 characters"),
        ("-" * 500 + "x", "100 operations deep"),
        ("(" * 900 + "x" + ")" * 900, "incomplete"),
        ("roof == 'tiles'", "'roof' is never 'tiles'. Did you mean 'tile'"),
        ("village == 3", "'village' is never '3'"),
        ("roof > 1", "needs numbers, and 'roof' is text"),
        ("roof == 1", "Compare it with a text"),
        ("x == 'tile'", "holds numbers"),
        ("'x' > 1", "backticks"),
    ],
)
def test_mistakes(text, message):
    with pytest.raises((ValueError, NetformError), match=message):
        worked_out(text)


def test_decimals_compare_as_decimals_and_whole_numbers_exactly():
    tenths = np.arange(2000)
    table = pd.DataFrame({"a": tenths / 10, "b": (tenths + 3) / 10, "code": 1e14 + tenths})
    assert 0 < (table["b"] - table["a"] <= 0.3).mean() < 1
    for text in ("b - a <= 0.3", "b - a >= 0.3", "b - a == 0.3", "b - a in [0.3]", "b - a < 0.3000001"):
        assert worked_out(text, table).values.all(), text
    for text in ("b - a < 0.3", "b - a > 0.3", "b - a != 0.3", "code == code + 1", "code >= code + 1"):
        assert not worked_out(text, table).values.any(), text


def test_a_distance_may_be_spaced_either_way_in_a_restriction():
    for name in ("a:log(great_circle(x,y))", "a:log(great_circle(x, y))"):
        for text in ("a:log(great_circle(x,y)), a", "a:log(great_circle(x , y)), a"):
            assert restrictions_in(text, ["a", name]) == [Restriction({name: 1}, 0), Restriction({"a": 1}, 0)]
        with pytest.raises(NetformError, match=r"no coefficient 'log.*y\)\):a'. Did you mean 'a:log"):
            restrictions_in("log(great_circle(x, y)):a", ["a", name])


def test_long_ids_are_compared_as_text():
    table = pd.DataFrame({"id": pd.array(["100000000000000003", "100000000000000004"], "str")})
    assert list(worked_out("id == '100000000000000003'", table).values) == [1, 0]
    with pytest.raises(NetformError, match="text in quotes"):
        worked_out("id == 100000000000000003", table)


def test_any_text_gives_a_value_or_a_clear_error():
    words = ["x", "roof", "village", "'tin'", "2", "(", ")", "[", "]", ",", "log", "missing", "min", "not", "in", "and"]
    words += ["-", "*", "**", "==", "<", "standardise", "quantile_group"]
    rng = random.Random(0)
    valid = 0
    for _ in range(4000):
        try:
            worked_out(" ".join(rng.choices(words, k=rng.randint(0, 6))))
            valid += 1
        except (ValueError, NetformError, KeyError):  # the last is this test's own, for a column that is not there
            continue
    assert valid > 100


NAMES = ["km", "log(km)", "same(a)", "same(a):km", "ego(job)[a-b]", "ego(job)[c, d]", "x*y", "ego(job)[a-b]:km"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("same(a):km = 0", [({"same(a):km": 1}, 0)]),
        ("km", [({"km": 1}, 0)]),
        ("2 * (km - log(km)) + 1 == same(a) / 4", [({"km": 2, "log(km)": -2, "same(a)": -0.25}, -1)]),
        ("km = same(a) = 1e-1", [({"km": 1, "same(a)": -1}, 0), ({"same(a)": 1}, 0.1)]),
        ("ego(job)[a-b] - ego(job)[c, d] = 0, 2*x*y", [({NAMES[4]: 1, NAMES[5]: -1}, 0), ({"x*y": 2}, 0)]),
        ("ego(job) = 0", [({NAMES[4]: 1}, 0), ({NAMES[5]: 1}, 0)]),
        ("ego(job):km", [({NAMES[7]: 1}, 0)]),
    ],
)
def test_restrictions(text, expected):
    assert restrictions_in(text, NAMES) == [Restriction(*each) for each in expected]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("km:same(a) = 0", r"Did you mean 'same\(a\):km'"),
        ("km + same(b) = 0", r"no coefficient 'same\(b\)'. Did you mean 'same\(a\)'"),
        ("km * same(a) = 0", "not a linear"),
        ("km / 0", "not a linear"),
        ("km =", "not a linear"),
        ("1e300 * 1e300 * km", "too large"),
        ("km > 0", "only equalities"),
        ("km = km", "restricts no coefficient"),
        ("ego(job) = km", "a coefficient for each level"),
        ("ego(job)[farmer]", "is its base"),
    ],
)
def test_mistaken_restrictions(text, message):
    with pytest.raises(NetformError, match=message):
        restrictions_in(text, NAMES)
