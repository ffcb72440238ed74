"""What a student's notebook calls: `check` after each exercise, and `progress` at its end."""

import importlib
import pkgutil
import warnings
from typing import Any

from lecture_code.course import checks
from lecture_code.course.answers import Answer, Verdict
from lecture_code.inference.diagnosis import FitWarning

_OPENINGS = {"correct": "✓ Correct.", "wrong": "✗ Not yet.", "to do": "○ To do."}

# The latest verdict on each exercise in this kernel.
verdicts: dict[str, Verdict] = {}


def chapter_answers(chapter: int) -> dict[str, Answer]:
    """A chapter's exercises, by name, in the order in which they are set."""
    module = f"ch{chapter:02d}"
    if module not in {each.name for each in pkgutil.iter_modules(checks.__path__)}:
        raise ValueError(f"There are no exercises for chapter {chapter}.")
    return dict(importlib.import_module(f"{checks.__name__}.{module}").ANSWERS)


def check(exercise: str, answer: Any = ..., /, **parts: Any) -> None:
    """Say whether an answer is right and, if it is not, what may have gone wrong.

    Parameters
    ----------
    exercise
        The exercise's name, which starts with the number of its chapter.
    answer
        A value or a function. Where the exercise asks for several, give them by name.

    Examples
    --------
    >>> check("10-next-year", ...)
    ○ To do. Replace each ... with your own code, then run the cells again.
    """
    chapter = str(exercise).partition("-")[0]
    answers = chapter_answers(int(chapter)) if chapter.isdecimal() else {}
    if exercise not in answers:
        known = ", ".join(answers) or "names such as 10-next-year"
        raise ValueError(f"There is no exercise {exercise!r}. Choose from: {known}.")
    # A warning from the check's own fits would look like a comment on the student's.
    with warnings.catch_warnings(action="ignore", category=FitWarning):
        verdict = verdicts[exercise] = answers[exercise].judge(parts or answer)
    print(f"{_OPENINGS[verdict.status]} {verdict.message}".strip())


def progress(chapter: int) -> None:
    """Say how many of a chapter's exercises are done, and list those that are left.

    Examples
    --------
    >>> progress(10)  # doctest: +ELLIPSIS
    0 of ... exercises are correct. Left to do:
      10.1 (10-next-year): not started
    ...
    """
    names = list(chapter_answers(chapter))
    left = []
    for number, name in enumerate(names, start=1):
        status = verdicts[name].status if name in verdicts else "to do"
        if status != "correct":
            state = "not right yet" if status == "wrong" else "not started"
            left.append(f"  {chapter}.{number} ({name}): {state}")
    summary = f"{len(names) - len(left)} of {len(names)} exercises are correct."
    print("\n".join([f"{summary} Left to do:", *left]) if left else summary)
