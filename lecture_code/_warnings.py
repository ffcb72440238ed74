"""Raise warnings at the reader's own line, however deep in the package they began."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

_NOT_THE_READER = ("lecture_code.", "numpy.", "contextlib")  # The last two wrap our functions.


def tell(category: type[Warning], message: str) -> None:
    """Raise one warning."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith(_NOT_THE_READER):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)


@contextmanager
def overheard() -> Iterator[list[str]]:
    """Pass on each warning once, and leave their messages in a list when the block ends."""
    messages: list[str] = []
    try:
        with warnings.catch_warnings(record=True, action="always", category=UserWarning) as log:
            yield messages
    finally:
        for message, category in {str(each.message): each.category for each in log or ()}.items():
            messages.append(message)
            tell(category, message)
