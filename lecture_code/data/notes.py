"""Tell the reader what was left out of their table, or guessed."""

from collections.abc import Iterable

from lecture_code._warnings import tell
from lecture_code.data.cells import TableWarning


def say(message: str) -> None:
    """Raise a `TableWarning` that points at the reader's own line, not at ours."""
    tell(TableWarning, message)


def in_runs(numbers: Iterable[float]) -> str:
    """Years or row numbers, in few words.

    Examples
    --------
    >>> in_runs([1950, 1951, 1952, 1960])
    '1950 to 1952, 1960'
    """
    runs: list[list[float]] = []
    for number in sorted(set(numbers)):
        if runs and number == runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    words = [f"{first:g}" if first == last else f"{first:g} to {last:g}" for first, last in runs]
    return ", ".join(words[:6]) + " and more" * (len(words) > 6)
