"""A catch-at-age model tied to its data: from named parameters to each term of the likelihood."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from lecture_code._arrays import Floats
from lecture_code.analyses.catch_at_age.data import FISHERY, AgeData, AgeSamples
from lecture_code.analyses.index_series import IndexSeries, joined, redrawn, shortened
from lecture_code.inference.problem import Values
from lecture_code.likelihoods import compositions
from lecture_code.likelihoods.continuous import lognormal_nll
from lecture_code.models.catch_at_age import logistic_selectivity, project_numbers
from lecture_code.models.mortality import baranov_catch

WITH_ESS = {
    "multinomial": compositions.multinomial_ages_nll,
    "robust": compositions.robust_ages_nll,
}
VARIANCE_FROM = {"lognormal": "observed", "lognormal_expected": "expected"}


class Stock(NamedTuple):
    """What the model predicts, by year."""

    numbers: Floats
    catch: Floats
    at_age: dict[str, Floats]  # What each gear takes, in numbers by year and age.
    abundance: dict[str, Floats]  # What each survey's index is proportional to.


@dataclass(frozen=True, eq=False, kw_only=True)
class AgeModel:
    """The biology is by year and age. `weights` lists the terms in use."""

    data: AgeData
    M: Floats
    catch_weight: Floats
    mature_weight: Floats
    timing: Values
    likelihood: str
    weights: Values

    @cached_property
    def recruit_names(self) -> list[str]:
        """One recruitment for each year."""
        return [f"R_{year:g}" for year in self.data.years]

    @cached_property
    def initial_names(self) -> list[str]:
        """The first year's number at each age but the youngest."""
        return [f"N_age{age:g}" for age in self.data.ages[1:]]

    @cached_property
    def F_names(self) -> list[str]:
        """One fully selected fishing mortality for each year that has a catch."""
        return [f"F_{year:g}" for year in self.data.years[self.data.catch > 0]]

    @cached_property
    def catch(self) -> Floats:
        """The catches to fit. A year with none has an F of zero, so it is no observation."""
        return np.where(self.data.catch > 0, self.data.catch, np.nan)

    @cached_property
    def indices(self) -> list[IndexSeries]:
        """The surveys whose index is in use."""
        return [each for each in self.data.surveys if f"{each.name} index" in self.weights]

    @cached_property
    def aged(self) -> list[str]:
        """The gears whose ages are in use."""
        return [gear for gear in self.data.samples if f"{gear} ages" in self.weights]

    @cached_property
    def gears(self) -> list[str]:
        """The gears that need a selectivity."""
        used = {FISHERY, *self.aged, *(each.name for each in self.indices)}
        return [gear for gear in self.data.samples if gear in used]

    def stock(self, p: Mapping[str, Any]) -> Stock:
        """Run the model."""
        selectivity = {
            gear: logistic_selectivity(self.data.ages, p[f"a50_{gear}"], p[f"width_{gear}"])
            for gear in self.gears
        }
        F = self.fishing_mortality(p)[..., None] * selectivity[FISHERY][..., None, :]
        Z = F + self.M
        numbers = project_numbers(
            _stacked(p, self.recruit_names), _stacked(p, self.initial_names), Z
        )
        at_age, abundance = {FISHERY: baranov_catch(numbers, F, self.M)}, {}
        for name in (survey.name for survey in self.data.surveys):
            alive = numbers * np.exp(-self.timing[name] * Z) if self.timing.get(name) else numbers
            if name in selectivity:
                at_age[name] = alive * selectivity[name][..., None, :]
                abundance[name] = at_age[name] @ self.data.counted[name]
            else:
                abundance[name] = np.vecdot(alive, self.mature_weight)
        return Stock(numbers, np.vecdot(at_age[FISHERY], self.catch_weight), at_age, abundance)

    def fishing_mortality(self, p: Mapping[str, Any]) -> Floats:
        """F in every year."""
        fished = _stacked(p, self.F_names)
        F = np.zeros((*fished.shape[:-1], self.data.years.size))
        F[..., self.data.catch > 0] = fished
        return F

    def spawning_biomass(self, p: Mapping[str, Any]) -> Floats:
        """The weight of mature fish at the start of each year."""
        return np.vecdot(self.stock(p).numbers, self.mature_weight)

    def terms(self, /, **p: Any) -> dict[str, Any]:
        """What each kind of data adds to the nll, with its weight."""
        stock = self.stock(p)
        terms = {"catch": lognormal_nll(self.catch, stock.catch, self.data.catch_cv)}
        for each in self.indices:
            terms[f"{each.name} index"] = each.nll(stock.abundance[each.name], p)
        for gear in self.aged:
            terms[f"{gear} ages"] = self._ages_nll(gear, stock, p).sum(axis=-1)
        return {name: self.weights[name] * term for name, term in terms.items()}

    def nll(self, /, **p: Any) -> Any:
        """The sum of the terms."""
        return sum(self.terms(**p).values())

    def solve(self, /, **p: Any) -> dict[str, Floats]:
        """Each survey's q and lambda, and each gear's sigma if the ages are lognormal."""
        stock = self.stock(p)
        solved: dict[str, Floats] = {}
        for each in self.indices:
            solved |= each.solve(stock.abundance[each.name], p)
        if self.likelihood in VARIANCE_FROM:
            solved |= {f"sigma_{gear}": self._sigma(gear, stock, p) for gear in self.aged}
        return solved

    def predict(self, /, **p: Any) -> Floats:
        """The median of each catch, and then of each index value."""
        stock = self.stock(p)
        surveyed = [each.predict(stock.abundance[each.name], p) for each in self.indices]
        return np.concatenate([stock.catch, *surveyed], axis=-1)

    def spread(self, /, **p: Any) -> Floats:
        """The standard deviations of their logs."""
        if not self.indices:
            return self.data.catch_cv
        surveyed = joined(self.indices, [each.spread(p) for each in self.indices])
        landed = np.broadcast_to(self.data.catch_cv, (*surveyed.shape[:-1], self.catch.size))
        return np.concatenate([landed, surveyed], axis=-1)

    def simulate(self, rng: np.random.Generator, /, **p: Any) -> Floats:
        """New catches and index values, with NaN in a year with no catch."""
        predicted = self.predict(**p)
        drawn = predicted * np.exp(self.spread(**p) * rng.standard_normal(predicted.shape))
        return np.where(predicted > 0, drawn, np.nan)

    def history(self, /, **p: Any) -> dict[str, Floats]:
        """Spawning biomass and fishing mortality in each year."""
        return {"biomass": self.spawning_biomass(p), "F": self.fishing_mortality(p)}

    def expected_ages(self, gear: str, p: Mapping[str, Any]) -> Floats:
        """The proportions expected in each of a gear's samples: 0 at an age never recorded."""
        samples = self.data.samples[gear]
        taken = self.stock(p).at_age[gear][samples.rows] * ~np.isnan(samples.proportions)
        return taken / taken.sum(axis=-1, keepdims=True)

    def fish_aged(self, gear: str, p: Mapping[str, Any]) -> Floats:
        """How many fish, drawn at random, each sample is worth: 1 / sigma^2 if it is lognormal."""
        samples = self.data.samples[gear]
        if self.likelihood in WITH_ESS:
            return self.weights[f"{gear} ages"] * samples.ess
        return np.full(samples.rows.size, p[f"sigma_{gear}"] ** -2)

    def mean_age_misses(self, gear: str, p: Mapping[str, Any]) -> Floats:
        """Each sample's mean age less the model's, in standard errors."""
        ages, expected = self.data.ages, self.expected_ages(gear, p)
        variance = expected @ ages**2 - (expected @ ages) ** 2
        misses = (np.nan_to_num(self.data.samples[gear].proportions) - expected) @ ages
        return misses / np.sqrt(variance / self.fish_aged(gear, p))

    def with_new_data(self, rng: np.random.Generator, p: Values) -> Self:
        """The model with its catches, indices and age samples all drawn afresh."""
        catch, surveyed = np.split(self.simulate(rng, **p), [self.catch.size])
        new = {s.name: s for s in redrawn(self.indices, surveyed)} if self.indices else {}
        data = replace(
            self.data,
            catch=np.nan_to_num(catch),
            surveys=[new.get(each.name, each) for each in self.data.surveys],
            samples=self.data.samples | {gear: self._sample(rng, gear, p) for gear in self.aged},
        )
        return replace(self, data=data)

    def shortened(self, last_year: float) -> Self:
        """The model as it stood at the end of an earlier year."""
        old, n = self.data, int(np.sum(self.data.years <= last_year))
        samples = {
            gear: AgeSamples(each.rows[kept], each.proportions[kept], each.ess[kept])
            for gear, each in old.samples.items()
            if (kept := each.rows < n).any()
        }
        # A survey that has lost all its ages has lost its selectivity too.
        surveys = [
            each
            for each in shortened(old.surveys, n)
            if each.name in samples or each.name not in old.samples
        ]
        if FISHERY not in samples or not surveys:
            raise ValueError(f"There are too few surveys or age samples up to {last_year:g}.")
        gears = {FISHERY, *(each.name for each in surveys)}
        samples = {gear: each for gear, each in samples.items() if gear in gears}
        yearly = {name: getattr(old, name)[:n] for name in ("years", "catch", "catch_cv")}
        return replace(
            self,
            data=replace(old, **yearly, surveys=surveys, samples=samples),
            M=self.M[:n],
            catch_weight=self.catch_weight[:n],
            mature_weight=self.mature_weight[:n],
        )

    def _sample(self, rng: np.random.Generator, gear: str, p: Values) -> AgeSamples:
        old = self.data.samples[gear]
        fish = self.fish_aged(gear, p).round().clip(1, 1e9).astype(int)
        shares = rng.multinomial(fish, self.expected_ages(gear, p)) / fish[:, None]
        return replace(old, proportions=np.where(np.isnan(old.proportions), np.nan, shares))

    def _ages_nll(self, gear: str, stock: Stock, p: Mapping[str, Any]) -> Floats:
        samples = self.data.samples[gear]
        predicted = stock.at_age[gear][..., samples.rows, :]
        if self.likelihood in WITH_ESS:
            return WITH_ESS[self.likelihood](samples.proportions, predicted, ess=samples.ess)
        return compositions.lognormal_ages_nll(
            samples.proportions,
            predicted,
            sigma=self._sigma(gear, stock, p)[..., None],
            variance_from=VARIANCE_FROM[self.likelihood],
        )

    def _sigma(self, gear: str, stock: Stock, p: Mapping[str, Any]) -> Floats:
        if f"sigma_{gear}" in p:
            return np.asarray(p[f"sigma_{gear}"])
        samples = self.data.samples[gear]
        return compositions.lognormal_ages_sigma(
            samples.proportions,
            stock.at_age[gear][..., samples.rows, :],
            variance_from=VARIANCE_FROM[self.likelihood],
        )


def _stacked(p: Mapping[str, Any], names: Sequence[str]) -> Floats:
    """Gather named parameters along a new last axis."""
    values = [p[name] for name in names]
    if all(isinstance(value, float) for value in values):
        return np.array(values)
    return np.stack(np.broadcast_arrays(*values), axis=-1)
