"""What one cell of a reader's file holds: a number, a word or nothing."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

Cell: TypeAlias = str | float  # Only a workbook knows that a cell is a number.


class Row(NamedTuple):
    """A row of a file, numbered from 1 as a spreadsheet or an editor would show it."""

    number: int
    cells: list[Cell]


class TableWarning(UserWarning):
    """A file was read, but something in it deserves a look."""


_MISSING = {"", "na", "n/a", "#n/a", "<na>", "nan", "null", "-", "--", "–", "—", "−", ".", ".."}


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}([{thousands} '’])[0-9]{{3}}(?:\1[0-9]{{3}})*"
    body = rf"(?:[0-9]+|{grouped})(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+"
    return re.compile(rf"[+−-]?(?:{body})(?:[eE][+-]?[0-9]{{1,3}})?")


_NUMBERS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_TO_PYTHON = {
    ".": str.maketrans("−", "-", ", '’"),
    ",": str.maketrans("−,", "-.", ". '’"),
}


def tidy(text: str) -> str:
    """Without surrounding space, and with plain digits and spaces if it is a number."""
    if text.isascii():
        return text.strip()
    text = text.replace("\u200b", "").replace("\ufeff", "").strip()
    plain = unicodedata.normalize("NFKC", text)
    # A raised footnote mark would turn into one more digit.
    has_mark = any(unicodedata.category(character) == "No" for character in text)
    return plain if is_number(plain) and not has_mark else text


def as_number(cell: Cell, decimal: str) -> float | None:
    """The cell's value if `decimal` is the decimal mark, or None if it is then no number.

    Examples
    --------
    >>> as_number("1,234", "."), as_number("1,234", ","), as_number("1,23", ".")
    (1234.0, 1.234, None)
    """
    if not isinstance(cell, str):
        return cell
    return float(cell.translate(_TO_PYTHON[decimal])) if _NUMBERS[decimal].fullmatch(cell) else None


def is_number(cell: Cell) -> bool:
    """Whether the cell is a number with either decimal mark."""
    return not isinstance(cell, str) or any(each.fullmatch(cell) for each in _NUMBERS.values())


def is_missing(cell: Cell) -> bool:
    """Whether the cell is blank, or one of the usual ways of saying so."""
    return isinstance(cell, str) and cell.lower() in _MISSING


def is_word(cell: Cell) -> bool:
    """Whether the cell is neither a number nor missing."""
    return not is_number(cell) and not is_missing(cell)


def as_text(cell: Cell) -> str:
    """The cell as a spreadsheet would show it."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def first_entry(cells: Iterable[Cell]) -> str:
    """The first cell that is not blank, which is where a row's label would be."""
    return as_text(next((cell for cell in cells if cell != ""), ""))
