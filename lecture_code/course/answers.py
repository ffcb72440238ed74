"""The kinds of answer that an exercise can ask for, and how each is judged."""

import copy
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol

import numpy as np


@dataclass(frozen=True)
class Verdict:
    """How an answer fared, and what to tell the student."""

    status: Literal["correct", "wrong", "to do"]
    message: str = ""


CORRECT = Verdict("correct")
TO_DO = Verdict("to do", "Replace each ... with your own code, then run the cells again.")


class Answer(Protocol):
    """Anything that can judge what a student hands in."""

    def judge(self, given: Any) -> Verdict: ...


def is_blank(given: Any) -> bool:
    """Whether the ``...`` of a starter cell is still there."""
    if isinstance(given, Mapping):
        given = list(given.values())
    if isinstance(given, list | tuple):
        return any(map(is_blank, given))
    return given is Ellipsis


def _numbers(given: Any) -> np.ndarray | None:
    if given is None or isinstance(given, str):
        return None
    try:
        return np.squeeze(np.asarray(given, dtype=float))
    except (TypeError, ValueError):
        return None


def _describe(shape: tuple[int, ...]) -> str:
    if len(shape) > 1:
        return f"an array of shape {shape}"
    return f"{shape[0]} numbers" if shape else "one number"


@dataclass(frozen=True, kw_only=True)
class _Numeric:
    """What values and functions share. `mistakes` maps a hint to the calculation that earns it."""

    mistakes: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    otherwise: str = "Open the hint, and compare your steps with it."
    rtol: float = 1e-3
    atol: float = 0.0

    def _same(self, given: Sequence[Any], expected: Sequence[Any]) -> bool:
        for one, other in zip(map(_numbers, given), map(_numbers, expected), strict=True):
            if one is None or other is None or one.shape != other.shape:
                return False
            if not np.allclose(one, other, rtol=self.rtol, atol=self.atol, equal_nan=True):
                return False
        return True

    def _compare(
        self, given: list[Any], right: Callable[..., Any], cases: Sequence[tuple[Any, ...]]
    ) -> Verdict:
        def results(calculation: Callable[..., Any]) -> list[Any]:
            with np.errstate(all="ignore"):
                return [calculation(*copy.deepcopy(case)) for case in cases]

        if any(map(is_blank, given)):
            return TO_DO
        expected = results(right)
        if self._same(given, expected):
            return CORRECT
        for hint, mistake in self.mistakes.items():
            if self._same(given, results(mistake)):
                return Verdict("wrong", hint)
        if self._same(given, [np.negative(value) for value in expected]):
            return Verdict("wrong", "The size is right but the sign is not. Look for a lost minus.")
        for one, other in zip(given, expected, strict=True):
            numbers, shape = _numbers(one), np.squeeze(other).shape
            if numbers is None or numbers.shape != shape:
                found = type(one).__name__ if numbers is None else _describe(numbers.shape)
                advice = " Is a return missing?" if one is None else ""
                return Verdict("wrong", f"Expected {_describe(shape)}, but got {found}.{advice}")
        return Verdict("wrong", self.otherwise)


@dataclass(frozen=True)
class Value(_Numeric):
    """A number, or several in order. `right` computes them when they are needed."""

    right: Callable[[], Any]

    def judge(self, given: Any) -> Verdict:
        return self._compare([given], self.right, [()])


@dataclass(frozen=True)
class Function(_Numeric):
    """A function, which must agree with `right` on each tuple of arguments in `cases`."""

    right: Callable[..., Any]
    cases: Sequence[tuple[Any, ...]]

    def judge(self, given: Any) -> Verdict:
        if is_blank(given):
            return TO_DO
        if not callable(given):
            return Verdict("wrong", "Hand in the function itself: its name, without brackets.")
        try:
            with np.errstate(all="ignore"):
                results = [given(*copy.deepcopy(case)) for case in self.cases]
        except Exception as error:
            if "ellipsis" in str(error).lower():
                return TO_DO
            return Verdict("wrong", f"Your function stopped with {type(error).__name__}: {error}")
        return self._compare(results, self.right, self.cases)


@dataclass(frozen=True)
class Choice:
    """One of several lettered statements. `feedback` says why each is right or wrong."""

    right: str
    feedback: Mapping[str, str]

    def judge(self, given: Any) -> Verdict:
        if is_blank(given):
            return TO_DO
        letter = str(given).strip(" ().").lower()
        if letter not in self.feedback:
            letters = ", ".join(f'"{each}"' for each in self.feedback)
            return Verdict("wrong", f"Answer with one of {letters}.")
        return Verdict("correct" if letter == self.right else "wrong", self.feedback[letter])


@dataclass(frozen=True)
class Parts:
    """Several answers, handed in by name. The first that is not right gets the comment."""

    parts: Mapping[str, Answer]

    def judge(self, given: Any) -> Verdict:
        if not isinstance(given, Mapping) or given.keys() != self.parts.keys():
            if is_blank(given):
                return TO_DO
            return Verdict("wrong", f"Hand in these by name: {', '.join(self.parts)}.")
        verdicts = {name: part.judge(given[name]) for name, part in self.parts.items()}
        for status in ("wrong", "to do"):
            for name, verdict in verdicts.items():
                if verdict.status == status:
                    return Verdict(verdict.status, f"({name}) {verdict.message}")
        return Verdict("correct", " ".join(each.message for each in verdicts.values()).strip())
