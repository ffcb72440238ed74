"""Help with a misspelt name."""

import difflib
from collections.abc import Collection, Iterable


def suggest(name: object, choices: Iterable[object]) -> str:
    """Say what was probably meant, and what the choices are.

    Examples
    --------
    >>> suggest("k", ["r", "K"])
    "Did you mean 'K'? The choices are: r, K."
    """
    known = [str(choice) for choice in choices]
    by_lower_case = {choice.lower(): choice for choice in known}
    close = difflib.get_close_matches(str(name).lower(), by_lower_case, n=1)
    guess = f"Did you mean {by_lower_case[close[0]]!r}? " if close else ""
    return f"{guess}The choices are: {', '.join(known) or 'none'}."


def check_choice(name: object, choices: Collection[object], kind: str) -> None:
    """Refuse a name that is not one of the choices, which are each a `kind` of thing."""
    if name not in list(choices):
        raise ValueError(f"There is no {kind} {name!r}. {suggest(name, choices)}")
