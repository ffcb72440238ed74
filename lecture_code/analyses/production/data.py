"""Read and check the catches and indices for a production model."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from lecture_code._arrays import Floats
from lecture_code.analyses.index_columns import mention_unused_errors, one_index
from lecture_code.analyses.index_series import IndexSeries, joined, term_weights
from lecture_code.analyses.index_tables import long_table, read_indices
from lecture_code.data.columns import Table, in_year_order, numeric_columns
from lecture_code.data.years import catch_years
from lecture_code.inference.problem import Observations, Values


@dataclass(frozen=True, eq=False)
class StockData:
    """Every year's catch, and the index series in use, with the weight of each by its label."""

    year: Floats
    catch: Floats
    series: list[IndexSeries]
    weights: Values

    @cached_property
    def seen(self) -> list[IndexSeries]:
        """The indices, without their blank years."""
        return [each.only(each.present) for each in self.series]

    def predict(self, biomass: Floats, /, **parameters: Any) -> Floats:
        """The median of each index value, with the series end to end."""
        return joined(self.series, [s.predict(biomass, parameters) for s in self.series])

    def spread(self, /, **parameters: Any) -> Floats:
        """The standard deviation of each log index value."""
        return joined(self.series, [s.spread(parameters) for s in self.series])

    def observe(self, biomass: Floats, rng: np.random.Generator, /, **parameters: Any) -> Floats:
        """New index values, with the same blanks."""
        median = self.predict(biomass, **parameters)
        drawn = rng.lognormal(np.log(median), self.spread(**parameters))
        return np.where(np.concatenate([s.present for s in self.series]), drawn, np.nan)

    def observations(self, **of_the_model: Any) -> Observations:
        """Describe the indices to the engine, with what a model adds."""
        labels = [s.label for s in self.series for _ in s.rows]
        return Observations(
            x=np.concatenate([self.year[s.rows] for s in self.series]),
            observed=np.concatenate([s.observed for s in self.series], axis=-1),
            x_label="Year",
            y_label="Index",
            log_scale=True,
            series=None if self.series[0].plain else np.array(labels),
            years=self.year,
            **of_the_model,
        )


def read_stock(
    table: Table,
    indices: Table | None = None,
    weights: Values | None = None,
    columns: Mapping[str, str] | None = None,
) -> StockData:
    """Check the tables. The arguments are those of `fit_production`."""
    frame, chosen = catch_years(table, columns), columns
    if indices is None:
        frame, chosen = one_index(frame, columns, "To fit them all, pass indices=table.")
        mention_unused_errors(frame, chosen)
    wanted = ["year", "catch", *(["index", "cv"] if indices is None else [])]
    others = ["effort", "se", *([] if indices is None else ["series", "index", "cv"])]
    data = numeric_columns(
        frame, wanted, chosen, labels=others,
        gaps=["index", "cv"], optional=["cv"], positive=["index"], non_negative=["catch", "cv"],
    )  # fmt: skip
    data = in_year_order(data)
    year, catch = data["year"], data["catch"]
    if not catch.any():
        raise ValueError("Every catch is zero. Only catches can tell the model the stock's size.")

    if indices is not None:
        long, chosen = long_table(indices, year, columns)
        series = read_indices(long, year, chosen)
    elif weights or np.any(data.get("cv", 0) > 0):
        series = read_indices(data, year, {"index": "index"})
    else:
        every_year = np.arange(year.size)
        series = [IndexSeries("", every_year, data["index"], np.zeros(year.size), plain=True)]
    weights = term_weights(weights, [each.label for each in series])
    return StockData(year, catch, [each for each in series if each.label in weights], weights)
