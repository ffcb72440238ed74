"""Imaginary stocks whose truth is known, on which to try an assessment."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from lecture_code.models.catch_at_age import logistic_selectivity, project_numbers
from lecture_code.models.mortality import baranov_catch
from lecture_code.models.production import project_biomass


@dataclass(frozen=True, eq=False)
class SimulatedStock:
    """The tables that an assessor would get, and the `truth` by year that they would not."""

    catches: pd.DataFrame
    surveys: pd.DataFrame
    truth: pd.DataFrame
    parameters: dict[str, float]
    biology: dict[str, Any] = field(default_factory=dict)


def two_index_stock(*, seed: int = 0, creep: float = 0.04) -> SimulatedStock:
    """A Schaefer stock, in tonnes, with a noisy survey and a precise but misleading catch rate.

    Parameters
    ----------
    seed
        Sets the observation errors. The stock itself is always the same.
    creep
        The fraction by which the fleet's catchability grows each year.

    Examples
    --------
    >>> two_index_stock().surveys["series"].value_counts().to_dict()
    {'fleet': 25, 'survey': 15}
    """
    rng = np.random.default_rng(seed)
    year = np.arange(1991, 2021)
    catch = np.interp(year, [1991, 1997, 2003, 2009, 2020], [400, 1150, 1050, 660, 690]).round()
    true = {"r": 0.3, "K": 10_000.0, "q_survey": 0.5, "lambda_survey": 0.15, "lambda_fleet": 0.08}
    biomass = project_biomass(catch, true["r"], true["K"])[:-1]
    survey_cv = np.resize([0.1, 0.2, 0.15, 0.45, 0.12, 0.3, 0.2], year.size)
    designs: dict[str, tuple[Any, Any, Any]] = {
        "survey": (year % 2 == 0, true["q_survey"], survey_cv),
        "fleet": (year >= 1996, 2e-4 * (1.0 + creep) ** (year - 1996), np.full(year.size, 0.03)),
    }
    tables = []
    for name, (seen, q, cv) in designs.items():
        index = q * biomass * rng.lognormal(0, np.hypot(cv, true[f"lambda_{name}"]))
        tables.append(pd.DataFrame({"series": name, "year": year, "index": index, "cv": cv})[seen])
    return SimulatedStock(
        catches=pd.DataFrame({"year": year, "catch": catch}),
        surveys=pd.concat(tables, ignore_index=True),
        truth=pd.DataFrame({"biomass": biomass}, index=pd.Index(year, name="year")),
        parameters=true,
    )


def aged_stock(*, seed: int = 0, years: int = 20, fish: int = 100) -> SimulatedStock:
    """A stock of eight ages, in thousands of fish and tonnes, with a fishery and one survey.

    Parameters
    ----------
    seed
        Sets the observation errors. The stock itself is always the same.
    years
        The length of the series, which starts in 2001.
    fish
        The number of fish aged each year, drawn at random, from each gear.

    Examples
    --------
    >>> list(aged_stock().catches)[:6]
    ['year', 'catch', 'catch_cv', 'ess', 'age1', 'age2']
    """
    rng = np.random.default_rng(seed)
    year, age = 2001 + np.arange(years), np.arange(1, 9)
    M, weight = 0.2, (3 * (1 - np.exp(-0.3 * age)) ** 3).round(2)
    maturity = logistic_selectivity(age, 3.0, 1.5).round(2)
    true = {"a50_fishery": 3.0, "width_fishery": 1.5, "a50_survey": 1.5, "width_survey": 1.5}
    true |= {"q_survey": 0.3, "lambda_survey": 0.1}

    strength = [1, 0.7, 1.2, 0.6, 3.5, 0.8, 0.5, 1.1, 0.7, 0.4, 0.9, 2.8, 0.6, 1, 0.8, 1.4, 0.7]
    recruits = 1000 * np.resize(strength, years)
    F = np.interp(np.linspace(0, 1, years), [0, 0.55, 1], [0.15, 0.7, 0.3])
    F_at_age = F[:, None] * logistic_selectivity(age, true["a50_fishery"], true["width_fishery"])
    numbers = project_numbers(recruits, 1000 * np.exp(-0.3 * (age[1:] - 1)), F_at_age + M)
    caught = baranov_catch(numbers, F_at_age, M)
    surveyed = numbers * logistic_selectivity(age, true["a50_survey"], true["width_survey"])

    def sample(at_age: np.ndarray) -> dict[str, Any]:
        counts = rng.multinomial(fish, at_age / at_age.sum(axis=1, keepdims=True))
        return {"ess": fish, **{f"age{a}": n for a, n in zip(age, counts.T, strict=True)}}

    catch_cv, cv = 0.05, 0.15
    catch = caught @ weight * rng.lognormal(0, catch_cv, years)
    errors = rng.lognormal(0, np.hypot(cv, true["lambda_survey"]), years)
    index = true["q_survey"] * surveyed.sum(axis=1) * errors
    truth = {"recruits": recruits, "F": F, "SSB": numbers @ (weight * maturity)}
    return SimulatedStock(
        catches=pd.DataFrame(
            {"year": year, "catch": catch.round(), "catch_cv": catch_cv, **sample(caught)}
        ),
        surveys=pd.DataFrame({"year": year, "index": index.round(), "cv": cv, **sample(surveyed)}),
        truth=pd.DataFrame(truth, index=pd.Index(year, name="year")),
        parameters=true,
        biology={"M": M, "weight_at_age": weight, "maturity": maturity},
    )
