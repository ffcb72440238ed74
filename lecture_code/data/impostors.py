"""Catch numbers that are not observations: totals, and codes for a missing value."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from lecture_code.data.cells import Cell, as_text, first_entry, is_number
from lecture_code.data.layout import Column

_WORDS = r"(grand |sub-? ?)?(total[es]?|totaa?l|sum|summe|gesamt|samtals|mean|average|avg)"
_TOTAL = re.compile(rf"^{_WORDS}\b|\b{_WORDS}:?$", flags=re.I)
# Some of these are also names and places, so they count only when alone at the foot of a table.
_STATISTIC = re.compile(
    rf"({_WORDS}|median|min(imum)?|max(imum)?|s\.?[de]\.?|st(d|andard)?\.? ?dev(iation)?\.?"
    r"|cv|variance|(?-i:n)|count|overall|all( \w+)?):?",
    flags=re.I,
)
_FOOT_ROWS = 8
_NINES = [99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 99999, 999999]


def refuse_labelled_totals(columns: list[Column]) -> None:
    """Stop at a row whose first entry is a word such as "Total", or at a closing "SD" or "Max"."""
    for position, cells in enumerate(zip(*(column.cells for column in columns), strict=True)):
        label = first_entry(cells)
        if _TOTAL.search(label) and any(map(is_number, cells)):
            _refuse_total(columns[0].rows[position], f"is labelled {label!r}", label)
    for column in (column for column in columns if len(column.cells) > _FOOT_ROWS):
        for row, cell in zip(column.rows[-_FOOT_ROWS:], column.cells[-_FOOT_ROWS:], strict=True):
            if _STATISTIC.fullmatch(as_text(cell)) and column.cells.count(cell) == 1:
                position = column.rows.index(row)
                if _could_be_summary([each.cells[position] for each in columns]):
                    _refuse_total(row, f"is labelled {cell!r}", row)


def _could_be_summary(cells: Sequence[Cell]) -> bool:
    """A row that starts with a year is data, whatever a note beside it says."""
    return any(map(is_number, cells)) and not re.fullmatch(r"(19|20)\d\d", as_text(cells[0]))


def refuse_unlabelled_total(table: pd.DataFrame, rows: list[int]) -> None:
    """Stop at a last row that holds its columns' sums or means."""
    numbers = table.select_dtypes("number")
    values = numbers.to_numpy(dtype=float)
    if len(values) < 5:
        return
    above, last = values[:-1], values[-1]
    is_sum = np.isclose(last, np.nansum(above, axis=0), rtol=1e-3, atol=0)
    is_sum &= (np.nan_to_num(above) != 0).sum(axis=0) >= 4
    lacks_something = (np.isnan(last) & ~np.isnan(above).any(axis=0)).any()
    if is_sum.any() and (lacks_something or (is_sum | np.isnan(last)).all()):
        header = numbers.columns[np.argmax(is_sum)]
        _refuse_total(rows[-1], f"holds the sum of column {header!r}", rows[-1])
    filled = ~np.isnan(last) & ~np.isnan(above).all(axis=0)
    above, last = above[:, filled], last[filled]
    is_mean = np.isclose(last, np.nanmean(above, axis=0), rtol=0.01, atol=0)
    # A fish can be close to the average, but it cannot be 5.92 years old if all others are whole.
    breaks_whole = (last % 1 != 0) & (np.nan_to_num(above) % 1 == 0).all(axis=0)
    if is_mean.size > 1 and is_mean.all() and breaks_whole.any():
        _refuse_total(rows[-1], "holds the mean of each column", rows[-1])


def refuse_missing_codes(table: pd.DataFrame, rows: list[int]) -> None:
    """Stop at a run of nines, such as -999, that lies far outside the rest of its column."""
    for header, column in table.select_dtypes("number").items():
        values = column.to_numpy(dtype=float)
        is_nines = np.isin(np.abs(values), _NINES)
        others = values[~is_nines & ~np.isnan(values)]
        too_low = values < 3 * others.min(initial=0)
        too_high = values > 3 * others.max(initial=0) if others.size >= 3 else False
        for position in np.flatnonzero(is_nines & (too_low | too_high))[:1]:
            code = f"{values[position]:g}"
            raise ValueError(
                f"Row {rows[position]} has {code} in column {header!r}, which looks like a code "
                f"for a missing value. Pass missing=[{code}] if it is, or missing=[] if it is real."
            )


def _refuse_total(row: int, why: str, skip: int | str) -> None:
    raise ValueError(
        f"Row {row} {why}, so it looks like a summary of other rows. "
        f"Pass skip=[{skip!r}] to leave it out, or skip=[] if it is data."
    )
