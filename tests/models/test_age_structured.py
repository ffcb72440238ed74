"""The age-structured model and its life history, against Francis and against a plain loop."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize

import lecture_code as lc
from lecture_code.models.age_structured import fishing_mortality, least_B0, project_stock

EXAMPLE = lc.load_dataset("francis_example")
LIFE = lc.LifeHistory(**EXAMPLE.attrs["life_history"])


def random_life(rng):
    return replace(
        LIFE, M=rng.uniform(0.03, 0.6), k=rng.uniform(0.05, 0.5), t0=rng.uniform(-1, 0.9),
        steepness=rng.uniform(0.21, 1), max_age=int(rng.integers(8, 25)),
        age_recruitment=int(rng.integers(1, 9)), age_maturity=int(rng.integers(1, 9)),
    )  # fmt: skip


def fish_by_fish(catches, B0, life):
    """The model, one age at a time, with Beverton-Holt in its a, b form."""
    ages, M, h = range(1, life.max_age + 1), life.M, life.steepness
    w = {j: life.a * (life.L_inf * (1 - math.exp(-life.k * (j - life.t0)))) ** life.b for j in ages}
    N = {j: math.exp(-M * (j - 1)) for j in ages}
    N[life.max_age] = sum(math.exp(-M * (j - 1)) for j in range(life.max_age, 2000))

    def weigh(youngest, Z):
        return sum(N[j] * w[j] * math.exp(-Z[j] / 2) for j in ages if j >= youngest)

    R0 = B0 / weigh(life.age_recruitment, dict.fromkeys(ages, M))
    N = {j: R0 * N[j] for j in ages}
    S0 = weigh(life.age_maturity, dict.fromkeys(ages, M))
    a, b, rows = 4 * h * R0 / (5 * h - 1), S0 * (1 - h) / (5 * h - 1), []
    for catch in catches:
        B = weigh(life.age_recruitment, dict.fromkeys(ages, 0))
        F = optimize.brentq(
            lambda F, B=B, C=catch: F / (F + M) * (1 - math.exp(-F - M)) * B - C, 0, 1e4, xtol=1e-14
        )
        Z = {j: M + F * (j >= life.age_recruitment) for j in ages}
        S = weigh(life.age_maturity, Z)
        rows.append([weigh(life.age_recruitment, Z), S, N[1] / R0, F])
        left = {j: N[j] * math.exp(-Z[j]) for j in ages}
        N = {j: left[j - 1] if j > 1 else a * S / (b + S) for j in ages}
        N[life.max_age] += left[life.max_age]
    return np.transpose(rows)


@pytest.mark.parametrize("max_age", [30, 50, 100])
def test_francis_eight_biomasses_within_a_tonne(max_age):
    history = project_stock(EXAMPLE["catch"], [20000, 19100], replace(LIFE, max_age=max_age))
    printed = [[15802, 12849, 10498, 7670], [14900, 11945, 9587, 6739]]
    np.testing.assert_allclose(history.biomass[:, [3, 5, 6, 7]], printed, atol=1, rtol=0)


@pytest.mark.parametrize("seed", range(20))
def test_any_life_history_agrees_with_a_plain_loop(seed):
    rng = np.random.default_rng(seed)
    life, catch = random_life(rng), rng.uniform(0, 100, 25) * (rng.random(25) < 0.9)
    B0 = least_B0(catch, life) * rng.uniform(1.02, 2)
    expected = fish_by_fish(catch, B0, life)
    np.testing.assert_allclose(project_stock(catch, B0, life), expected, rtol=1e-8, atol=1e-12)


@pytest.mark.parametrize("seed", range(10))
def test_the_least_B0_divides_the_possible_from_the_impossible(seed):
    rng = np.random.default_rng(seed)
    life, catch = random_life(rng), rng.uniform(0, 10.0**seed, 15)
    least, gaps = least_B0(catch, life), np.geomspace(1e-9, 0.99, 40)
    assert np.isnan(project_stock(catch, least * (1 - gaps), life).biomass[:, -1]).all()
    above = project_stock(catch, least * (1 + gaps), life).biomass
    assert (np.diff(above, axis=0) >= 0).all()


def test_an_unfished_stock_stays_at_B0():
    history = project_stock(np.zeros(200), 500, replace(LIFE, age_maturity=7, max_age=8))
    np.testing.assert_allclose(history.biomass, 500)
    np.testing.assert_allclose(history.recruitment, 1)


def test_history_is_nan_from_the_catch_that_cannot_be_taken():
    assert least_B0(EXAMPLE["catch"], LIFE) == pytest.approx(13800, abs=50)
    for part in project_stock([10, 10, 500, 0], 100, LIFE):
        assert np.isnan(part).tolist() == [False, False, True, True]
    assert np.isnan(project_stock([1], [0, -5], LIFE).biomass).all()


def test_units_of_length_and_weight_cancel():
    other = project_stock(EXAMPLE["catch"], 2e4, replace(LIFE, a=7, L_inf=1))
    np.testing.assert_allclose(other, project_stock(EXAMPLE["catch"], 2e4, LIFE))


@pytest.mark.parametrize("M", [0.001, 0.2, 3])
def test_fishing_mortality_inverts_the_baranov_equation(M):
    F = np.r_[0, np.geomspace(1e-10, 1e3, 60)]
    catch = F / (F + M) * -np.expm1(-F - M) * 70
    np.testing.assert_allclose(fishing_mortality(catch, 70, M), F, rtol=1e-8)


@pytest.mark.parametrize("catch", [[1, -1], [1, np.nan], [[1, 2]]])
def test_bad_catches_are_refused(catch):
    with pytest.raises(ValueError, match="one number for each year"):
        project_stock(catch, 100, LIFE)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"M": 0}, "M is 0.*above zero"),
        ({"M": 10}, "not a percentage"),
        ({"k": -0.2}, "k is -0.2"),
        ({"L_inf": np.nan}, "L_inf is nan"),
        ({"a": "0.01"}, "a is '0.01'"),
        ({"b": 288}, "b is 288"),
        ({"steepness": 0.2}, "above 0.2"),
        ({"steepness": 95}, "at most 1"),
        ({"age_recruitment": 0}, "age_recruitment is 0"),
        ({"age_maturity": 3.5}, "whole age"),
        ({"age_maturity": 51}, "above max_age, 50"),
        ({"max_age": 10**9}, "2 to 500"),
        ({"t0": 4}, "no length at age 4"),
    ],
)
def test_an_impossible_life_history_is_refused(change, message):
    with pytest.raises(ValueError, match=message):
        replace(LIFE, **change)
