"""Read a table of index series, and give each its own catchability and additional variance."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from lecture_code._arrays import Floats
from lecture_code.data.columns import Table, label_column, numeric_columns
from lecture_code.inference.options import check_names, named_numbers
from lecture_code.inference.problem import Problem, Values
from lecture_code.likelihoods.indices import index_nll, solve_index


@dataclass(frozen=True, eq=False)
class IndexSeries:
    """One series, without its gaps. A table with no ``series`` column has one, named ``""``."""

    name: str
    rows: np.ndarray  # The position of each value among the model's years.
    observed: Floats
    cv: Floats

    @property
    def label(self) -> str:
        """What to call the series in a message or a plot."""
        return self.name or "index"

    @property
    def q(self) -> str:
        """The name of its catchability."""
        return f"q_{self.name}" if self.name else "q"

    @property
    def lam(self) -> str:
        """The name of its additional standard deviation."""
        return f"lambda_{self.name}" if self.name else "lambda"

    def nll(self, abundance: Floats, parameters: Mapping[str, Any]) -> Floats:
        """The nll, given every year's abundance. q and lambda are solved if they are not given."""
        return index_nll(self.observed, abundance[..., self.rows], **self._options(parameters))

    def solve(self, abundance: Floats, parameters: Mapping[str, Any]) -> dict[str, Floats]:
        """Its q and lambda, by name."""
        q, lam = solve_index(self.observed, abundance[..., self.rows], **self._options(parameters))
        return {self.q: q, self.lam: lam}

    def predict(self, abundance: Floats, parameters: Mapping[str, Any]) -> Floats:
        """The median of each observation."""
        return np.asarray(parameters[self.q])[..., None] * abundance[..., self.rows]

    def spread(self, parameters: Mapping[str, Any]) -> Floats:
        """The standard deviation of each log observation."""
        return np.hypot(self.cv, np.asarray(parameters[self.lam])[..., None])

    def _options(self, parameters: Mapping[str, Any]) -> dict[str, Any]:
        return {"cv": self.cv, "q": parameters.get(self.q), "lam": parameters.get(self.lam)}


def solve_series(
    series: Sequence[IndexSeries], abundance: Floats, parameters: Mapping[str, Any]
) -> dict[str, Floats]:
    """Every series' q and lambda, by name. Those among `parameters` are held."""
    solved: dict[str, Floats] = {}
    free = [s for s in series if s.q not in parameters and s.lam not in parameters]
    # Unequal CVs need iteration, which for one stock takes as long for one series as for all.
    slow = [s for s in free if s.observed.ndim == abundance.ndim == 1 and (s.cv != s.cv[0]).any()]
    if slow:
        observed, biomass, cv = np.full((3, len(slow), max(s.rows.size for s in slow)), np.nan)
        for i, each in enumerate(slow):
            used = i, slice(each.rows.size)
            observed[used], biomass[used], cv[used] = each.observed, abundance[each.rows], each.cv
        for each, q, lam in zip(slow, *solve_index(observed, biomass, cv=cv), strict=True):
            solved |= {each.q: q, each.lam: lam}
    for each in series:
        if each.q not in solved:
            solved |= each.solve(abundance, parameters)
    return solved


def own_columns(columns: Mapping[str, str] | None, *names: str) -> dict[str, str]:
    """The part of a reader's `columns` that concerns these names."""
    return {name: header for name, header in (columns or {}).items() if name in names}


def series_rows(
    table: Table, columns: Mapping[str, str] | None, unnamed: str = ""
) -> dict[str, np.ndarray | slice]:
    """Which rows belong to each series, in the order in which the series first appear."""
    labels = label_column(table, "series", columns)
    if labels is None:
        return {unnamed: slice(None)}
    if (labels == "").any():
        raise ValueError("A row of the indices has a blank series. Name each row's series.")
    names = list(dict.fromkeys(labels.tolist()))
    if len({name.casefold() for name in names}) < len(names):
        raise ValueError(f"Two of the series {names} differ only in capitals. Spell them alike.")
    return {name: labels == name for name in names}


def year_positions(year: Floats, years: Floats, label: str) -> np.ndarray:
    """Find each of a series' years among the model's."""
    if (outside := ~np.isin(year, years)).any():
        raise ValueError(
            f"The series {label!r} has a value for {year[outside][0]:g}, but the catches are for "
            f"the whole years {years[0]:g} to {years[-1]:g}. Add the catch, or remove the value."
        )
    distinct, counts = np.unique(year, return_counts=True)
    if (counts > 1).any():
        raise ValueError(
            f"The series {label!r} has the year {distinct[counts > 1][0]:g} more than once. If "
            "these are different series, name them in a 'series' column, or pass "
            "columns={'series': ...}."
        )
    return np.searchsorted(years, year)


def read_indices(
    table: Table, years: Floats, columns: Mapping[str, str] | None, unnamed: str = ""
) -> list[IndexSeries]:
    """Check a table with a row for each series and year. CVs that are not given are zero."""
    wanted = ["year", "index", "cv"]
    data = numeric_columns(
        table, wanted, own_columns(columns, *wanted, "series"), labels=["series"],
        gaps=["index", "cv"], positive=["index"], non_negative=["cv"], optional=["cv"],
    )  # fmt: skip
    data.setdefault("cv", np.zeros(data["year"].size))
    return [
        _one_series(name, {key: values[rows] for key, values in data.items()}, years)
        for name, rows in series_rows(table, columns, unnamed).items()
    ]


def _one_series(name: str, data: Mapping[str, Floats], years: Floats) -> IndexSeries:
    label = name or "index"
    kept = np.flatnonzero(~np.isnan(data["index"]))
    if kept.size == 0:
        raise ValueError(f"The series {label!r} has no index values. Remove its rows.")
    kept = kept[np.argsort(data["year"][kept], kind="stable")]
    year, cv = data["year"][kept], data["cv"][kept]
    if np.isnan(cv).any() and not np.isnan(cv).all():
        raise ValueError(
            f"The series {label!r} has no CV for {year[np.isnan(cv)][0]:g}. Give a CV for every "
            "one of its values, or for none."
        )
    if (cv > 3).any():
        raise ValueError(
            f"The series {label!r} has a CV of {cv[cv > 3][0]:g} in {year[cv > 3][0]:g}. Give CVs "
            "as fractions, such as 0.2 for 20%, and not in the units of the index."
        )
    rows = year_positions(year, years, label)
    return IndexSeries(name, rows, data["index"][kept], np.nan_to_num(cv))


def check_variances(series: Sequence[IndexSeries], problem: Problem) -> None:
    """Refuse a series that the model could match exactly, or that could have no variance."""
    for each in series:
        lowest = problem.fixed.get(each.lam, problem.limits(each.lam)[0])
        if lowest < 0:
            raise ValueError(f"{each.lam} is a standard deviation, so it cannot be below zero.")
        if each.rows.size == 1 and each.q in problem.closed_form:
            raise ValueError(
                f"The series {each.label!r} has only one value, which its own q would match "
                f"whatever the stock did. Check the series' spelling, or fix {each.q}."
            )
        if each.cv.all() or (lowest > 0 and each.lam in problem.fixed):
            continue
        remedy = f"Give every year a CV above zero, or fix {each.lam} above zero."
        if each.lam in problem.fixed or each.cv.any():
            raise ValueError(f"The series {each.label!r} has a year with a CV of zero. {remedy}")
        if lowest == 0 and each.rows.size < 4:
            raise ValueError(
                f"The series {each.label!r} has no CVs, and too few values ({each.rows.size}) to "
                f"show its own scatter: the model could pass through them all. {remedy}"
            )


def term_weights(weights: Values | None, terms: Collection[str]) -> dict[str, float]:
    """The weight of each term that is in use. The default is 1, and 0 drops a term."""
    given = named_numbers(weights, "weights")
    check_names(given, terms, "`weights`")
    for name, weight in given.items():
        if weight < 0:
            raise ValueError(f"The weight of {name!r} is {weight:g}. It cannot be negative.")
    used = {name: given.get(name, 1.0) for name in terms if given.get(name) != 0}
    if not used:
        raise ValueError("Every weight is zero, which leaves nothing to fit.")
    return used


def index_cautions(series: Sequence[IndexSeries], weights: Values, estimates: Values) -> list[str]:
    """Name any series that may be trusted too far, and say what is lost by weighting."""
    cautions = [
        f"The model passes almost exactly through the series {each.label!r}, which has no CVs, so "
        f"that series has taken over the fit. Give it CVs, or fix {each.lam}."
        for each in series
        if not each.cv.any() and estimates[each.lam] < 0.01
    ]
    cautions += [
        f"{each.lam} is zero, so that series is taken to have sampling error only. Process error "
        "is easily missed: see whether fixing it above zero changes your conclusions."
        for each in series
        if estimates[each.lam] == 0
    ]
    if any(weight != 1 for weight in weights.values()):
        cautions.append(
            "With weights other than 1, the nll is not a true likelihood. Standard errors and "
            "intervals are only as good as the weights, and AIC compares only fits that share them."
        )
    return cautions
