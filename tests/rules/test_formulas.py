"""The language, on plain columns."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cedent._base.scope import Scope
from cedent._spec.registry import installed
from cedent.formulas import Formula, FormulaError
from cedent.kinds.formula_function import NumberFunction

SCOPE = Scope(installed())
COLUMNS = {
    "a": np.array([2.0, -3.0, 0.0]),
    "b": np.array([4, 0, 5]),
    "kind": np.array(["life", "motor", "life"], object),
}
SEEDED = settings(max_examples=300, derandomize=True, deadline=None, database=None)


def evaluate(text, columns=COLUMNS, **own):
    return Formula(text, SCOPE, own).evaluate(columns, own)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + 2 * 3 - 4 / 8", 6.5),
        ("10 - 3 - 2", 5),
        ("24 / 4 / 2", 3),
        ("-2^2 + 2**-1 * 4", -2),
        ("1.5m * 2% + 1_000 + 2k + 1e1 + .5", 33_010.5),
        ("MAX(1, 7, 3) + min(4, 2) + abs(-1) + floor(-1.5)", 8),
        ("exp(log(sqrt(49)))", 7),
        ("normal_quantile(99.5%)", 2.5758293035489),
        ("if(1 > 2, 10, 2 <> 2, 20, 30)", 30),
        ("not 1 > 2 and (0 or 3)", 1),
        ("1 or 0 and 0", 1),
        ("0.1 + 0.2 == 0.3 and not 0.1 + 0.2 > 0.3 and 1.000000000001 > 1", 1),
        ("+".join(["1"] * 1500), 1500),
    ],
    ids=lambda given: str(given)[:30],
)
def test_arithmetic(text, expected):
    assert evaluate(text).array == pytest.approx([expected] * 3)


@pytest.mark.parametrize(
    ("text", "problems"),
    [
        ("1 + a / b", {1: "a / b divides by zero"}),
        ("b^-1", {1: "b^-1 divides by zero"}),
        ("a^0.5", {1: "a^0.5 takes a root of a negative number"}),
        ("log(b)", {1: "log(b) has no value at 0"}),
        ("min(1, exp(b * 150))", {2: "exp(b * 150) overflows at 750"}),
        ("1 / (a * 1e308) > 0 or 1", {0: "overflows", 1: "overflows", 2: "divides by zero"}),
        ("1^(b * 250)", {2: "beyond the limit of 1,000"}),
        ("if(b != 0, a / b, 0)", {}),
        ("b == 0 or a / b > 1", {}),
        ("if(kind == 'life', log(a), 1 / b)", {1: "divides by zero", 2: "no value"}),
    ],
)
def test_only_the_rows_that_fail_are_named(text, problems):
    result = evaluate(text)
    assert result.problems().keys() == problems.keys()
    assert all(words in result.problems()[row] for row, words in problems.items())
    assert set(np.flatnonzero(np.isnan(result.array))) == problems.keys()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "character 1, a number or a name should come next"),
        ("a[0]", "character 2, '[' is not arithmetic"),
        ("a.__class__", "no column a.__class__"),
        ("__import__('os')", "no function __import__"),
        ("sqr(a)", "did you mean sqrt?"),
        ("sqrt(a, b)", "write sqrt(x)"),
        ("if(a = 1, 2, 3)", "write =="),
        ("if(a, 1)", "value otherwise"),
        ("1 < a < 3", "do not chain"),
        ("2^3^2", "add brackets"),
        ("2a", "must be a finite number"),
        ("kind * 2", "needs numbers"),
        ("kind > 'a'", "only with words"),
        ("sum(a)", "columns of a table"),
        ("(" * 40 + "1" + ")" * 40, "nests over 30"),
        ("-" * 2000 + "1", "nests over 30"),
        ("1+" * 2000 + "1", "limit is 4,000"),
    ],
    ids=lambda given: given[:20],
)
def test_refusals(text, words):
    with pytest.raises(FormulaError) as caught:
        evaluate(text)
    assert words in str(caught.value)


def test_names_with_spaces_and_in_thai():
    columns = {"net premium": [6.0], "เงินกองทุน": [3.0]}
    formula = Formula("`net premium` / เงินกองทุน", SCOPE)
    assert list(formula.names) == list(columns)
    assert formula.evaluate(columns).array.tolist() == [2]


def test_a_blank_stays_blank_through_the_callers_own_function():
    result = evaluate("if(lag(a) > 0, 1, 2)^0", lag=lambda x: np.append(np.nan, x[:-1]))
    assert np.array_equal(result.array, [np.nan, 1, 1], equal_nan=True)
    assert not result.problems()


def test_a_function_from_a_plugin():
    class CubeRoot(NumberFunction):
        def compute(self, x):
            return np.cbrt(x)

    scope = Scope(installed().adding([CubeRoot]))
    assert Formula("cube_root(x)", scope).evaluate({"x": [-8]}).array.tolist() == [-2]
    assert CubeRoot in scope.used


PIECES = [
    *"ab()+-*/^,<=. '`0",
    "kind",
    "if(",
    "max(",
    "sum(",
    "log(",
    "1e308",
    "not ",
    " or ",
    "==",
]


@pytest.mark.study
@SEEDED
@given(st.text(max_size=20) | st.lists(st.sampled_from(PIECES), max_size=9).map("".join))
def test_any_text_gets_a_value_or_a_refusal(text):
    try:
        result = evaluate(text)
    except FormulaError as error:
        assert error.problem
        assert 0 <= error.position <= len(text)
    else:
        failed = result.problems()
        assert result.is_text or all(
            math.isfinite(result.array[r]) != (r in failed) for r in range(3)
        )


EXPRESSIONS = st.recursive(
    st.sampled_from(["a", "b", "0.0", "2.5", "7.0"]),
    lambda inner: st.builds(
        str.format,
        st.sampled_from(
            ["{} + {}", "{} - {}", "{} * {}", "{} / {}", "({}) * -({})", "max({}, {})"]
        ),
        inner,
        inner,
    ),
    max_leaves=8,
)


@SEEDED
@given(EXPRESSIONS)
def test_arithmetic_agrees_with_python(text):
    result = evaluate(text)
    for row in range(3):
        try:
            expected = eval(text, {name: float(COLUMNS[name][row]) for name in "ab"})
        except ZeroDivisionError:
            assert "divides by zero" in result.problems()[row]
        else:
            assert result.array[row] == expected
