"""Catch numbers that are not observations: totals, and codes for a missing value."""

import re

import numpy as np
import pandas as pd

from lecture_code.data.cells import first_entry, is_number
from lecture_code.data.layout import Column

_TOTAL = re.compile(
    r"(grand |sub-? ?)?(total[es]?|totaa?l|sum|summe|gesamt|samtals|mean|average|avg)\b", flags=re.I
)
_NINES = [99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 99999, 999999]


def refuse_labelled_totals(columns: list[Column]) -> None:
    """Stop at a row whose first entry is a word such as "Total"."""
    for position, cells in enumerate(zip(*(column.cells for column in columns), strict=True)):
        label = first_entry(cells)
        if _TOTAL.match(label) and any(map(is_number, cells)):
            _refuse_total(columns[0].rows[position], f"is labelled {label!r}", label)


def refuse_unlabelled_total(table: pd.DataFrame, rows: list[int]) -> None:
    """Stop at a last row that holds its columns' sums, with nothing else but blanks."""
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
        f"Row {row} {why}, so it looks like a row of totals. "
        f"Pass skip=[{skip!r}] to leave it out, or skip=[] if it is data."
    )
