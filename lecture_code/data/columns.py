"""Take the columns that an analysis needs out of a reader's table, and check them."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from lecture_code._arrays import Floats
from lecture_code._names import suggest

Table: TypeAlias = pd.DataFrame | Mapping[str, Any]


def numeric_columns(
    table: Table,
    names: Sequence[str],
    columns: Mapping[str, str] | None = None,
    *,
    gaps: Collection[str] = (),
    positive: Collection[str] = (),
    non_negative: Collection[str] = (),
) -> dict[str, Floats]:
    """Read the named columns as numbers.

    Parameters
    ----------
    table
        A DataFrame, or a dict of columns.
    names
        The columns wanted, by the names that the analysis uses.
    columns
        The table's own header for any of those names, as in ``{"index": "cpue"}``.
    gaps
        The names that may have missing values. These come back as NaN.
    positive, non_negative
        The names whose values must be above zero, and not below it.

    Examples
    --------
    >>> numeric_columns({"cpue": [2, None]}, ["index"], {"index": "cpue"}, gaps=["index"])
    {'index': array([ 2., nan])}
    """
    frame = _as_frame(table)
    columns = columns or {}
    for name in columns:
        if name not in names:
            raise ValueError(f"`columns` names {name!r}, which is not used. {suggest(name, names)}")

    found = {}
    for name in names:
        column = _find_column(frame, name, columns.get(name, name))
        values = found[name] = _as_numbers(column)
        _refuse(column, np.isinf(values), "It must be a finite number.")
        if name not in gaps:
            _refuse(column, np.isnan(values), f"Every row needs its {name}: fill it in.")
        if name in positive:
            advice = " If it was not measured, leave it blank (NaN)." if name in gaps else ""
            _refuse(column, values <= 0, f"It must be above zero.{advice}")
        if name in non_negative:
            _refuse(column, values < 0, "It cannot be negative.")
    return found


def in_year_order(series: Mapping[str, Floats]) -> dict[str, Floats]:
    """Sort columns by their ``"year"``, which must hold each year once and skip none.

    Examples
    --------
    >>> in_year_order({"year": np.array([2001.0, 2000.0]), "catch": np.array([5.0, 3.0])})
    {'year': array([2000., 2001.]), 'catch': array([3., 5.])}
    """
    order = np.argsort(series["year"], kind="stable")
    year = series["year"][order]
    step = np.diff(year)
    if (step == 0).any():
        raise ValueError(
            f"The year {year[1:][step == 0][0]:g} is repeated. Give each year one row: "
            "add its catches together, and combine its index values."
        )
    uneven = np.flatnonzero(np.abs(step - 1) > 1e-9)
    if uneven.size:
        before, after = year[uneven[0]], year[uneven[0] + 1]
        if after - before < 2:
            raise ValueError(f"The years {before:g} and {after:g} are not one whole year apart.")
        raise ValueError(
            f"The year {before + 1:g} is missing: the table goes from {before:g} to {after:g}. "
            "The model needs every year's catch, so add a row for each, with 0 if nothing "
            "was caught. Its index may be blank."
        )
    return {name: values[order] for name, values in series.items()}


def _as_frame(table: Table) -> pd.DataFrame:
    if isinstance(table, Mapping):
        lengths = {name: np.size(column) for name, column in table.items()}
        if len(set(lengths.values())) > 1:
            raise ValueError(f"The columns differ in length: {lengths}. Pad gaps with NaN.")
        table = pd.DataFrame({name: np.atleast_1d(column) for name, column in table.items()})
    if not isinstance(table, pd.DataFrame):
        raise ValueError(
            f"The table must be a DataFrame or a dict of columns, not {type(table).__name__}. "
            "To read a file, use read_table."
        )
    if len(table) == 0:
        raise ValueError("The table is empty: it has no rows.")
    return table


def _find_column(frame: pd.DataFrame, name: str, header: str) -> pd.Series:
    if header not in frame.columns:
        raise ValueError(
            f"The table has no column {header!r}. {suggest(header, frame.columns)} "
            f"To name one, pass columns={{{name!r}: ...}}."
        )
    column = frame[header]
    if isinstance(column, pd.DataFrame):
        raise ValueError(f"The table has more than one column called {header!r}. Rename one.")
    return column


def _as_numbers(column: pd.Series) -> Floats:
    if column.dtype.kind not in "iuf":
        # Through text, or dates and True would quietly turn into numbers.
        numbers = pd.to_numeric(column.astype(str), errors="coerce")
        _refuse(column, (numbers.isna() & column.notna()).to_numpy(), "It is not a number.")
        column = numbers
    return column.to_numpy(dtype=float, na_value=np.nan, copy=True)


def _refuse(column: pd.Series, bad: np.ndarray, reason: str) -> None:
    if bad.any():
        row = int(np.argmax(bad))
        value = column.iloc[row]
        shown = repr(value) if isinstance(value, str) else "missing" if pd.isna(value) else value
        raise ValueError(f"Column {column.name!r}, row {column.index[row]}, is {shown}. {reason}")
