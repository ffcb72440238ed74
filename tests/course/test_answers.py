import numpy as np
import pandas as pd
import pytest

from lecture_code.course.answers import Choice, Function, Parts, Value
from lecture_code.course.checking import check

PAIR = Value(lambda: [1.0, 2.0], mistakes={"swapped": lambda: [2.0, 1.0]}, otherwise="no")
DOUBLE = Function(lambda x: 2 * x, [(np.array([1.0, 3.0]),), (2.0,)], otherwise="no")


@pytest.mark.parametrize(
    "given", [(1, 2), [1.0005, 2], np.array([[1.0], [2.0]]), pd.Series([1, 2], index=["a", "b"])]
)
def test_any_container_of_the_right_numbers_passes(given):
    assert PAIR.judge(given).status == "correct"


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([2, 1], "swapped"),
        ([-1, -2], "sign"),
        ([1.01, 2], "no"),
        ([np.nan, np.nan], "no"),
        (1, "Expected 2 numbers, but got one number"),
        ([], "got 0 numbers"),
        ("1, 2", "got str"),
        (None, "return"),
        ({"a": 1}, "got dict"),
    ],
)
def test_wrong_values_are_told_why(given, message):
    verdict = PAIR.judge(given)
    assert verdict.status == "wrong" and message in verdict.message


@pytest.mark.parametrize(
    ("answer", "given"),
    [(PAIR, ...), (PAIR, (1, ...)), (DOUBLE, lambda x: ...), (DOUBLE, lambda x: ... * x)],
)
def test_gaps_are_still_to_do(answer, given):
    assert answer.judge(given).status == "to do"


def test_a_function_must_be_right_in_every_case_and_cannot_spoil_them():
    def in_place(x):
        x *= 2
        return x

    assert [DOUBLE.judge(in_place).status for _ in range(2)] == ["correct", "correct"]
    assert DOUBLE.judge(lambda x: x + x if np.ndim(x) else 5).status == "wrong"
    assert "NameError" in DOUBLE.judge(lambda x: undefined).message  # noqa: F821
    assert "function itself" in DOUBLE.judge(4.0).message


def test_parts_name_the_one_that_is_wrong():
    answer = Parts({"pair": PAIR, "why": Choice("b", {"a": "Not so.", "b": "Just so."})})
    assert answer.judge({"pair": [1, 2], "why": " (B) "}).status == "correct"
    assert answer.judge({"pair": ..., "why": "a"}).message == "(why) Not so."
    assert answer.judge({"pair": [1, 2], "why": ...}).status == "to do"
    assert "pair, why" in answer.judge({"pair": [1, 2]}).message


@pytest.mark.parametrize("name", ["10-nonsense", "99-next-year", "next-year"])
def test_an_unknown_exercise_is_an_error(name):
    with pytest.raises(ValueError, match="no exercise"):
        check(name, 1)
