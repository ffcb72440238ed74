"""The index likelihood against scipy, and each closed form against a numerical optimum."""

import numpy as np
import pytest
from scipy import optimize, stats

from lecture_code.likelihoods.indices import index_nll, solve_index


def series(seed, cv_kind="unequal"):
    rng = np.random.default_rng(seed)
    biomass = rng.uniform(500, 2000, 12)
    cv = {"unequal": rng.uniform(0.02, 0.4, 12), "equal": np.full(12, 0.2), "none": np.zeros(12)}
    index = 0.01 * biomass * rng.lognormal(0, np.hypot(cv[cv_kind], rng.choice([0.01, 0.3])))
    return index, biomass, cv[cv_kind]


def by_scipy(index, biomass, cv, q, lam):
    return -stats.lognorm.logpdf(index, np.hypot(cv, lam), scale=q * biomass).sum(axis=-1)


def test_it_is_the_lognormal_density_with_both_variances():
    index, biomass, cv = series(0)
    expected = by_scipy(index, biomass, cv, 0.012, 0.15)
    assert index_nll(index, biomass, cv=cv, q=0.012, lam=0.15) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("cv_kind", ["unequal", "equal", "none"])
@pytest.mark.parametrize("held", [{}, {"q": 0.011}, {"lam": 0.2}])
def test_each_solution_is_the_numerical_optimum(seed, cv_kind, held):
    index, biomass, cv = series(seed, cv_kind)

    def unpack(x):
        return {"q": np.exp(x[0]), "lam": abs(x[1]), **held}

    found = optimize.minimize(
        lambda x: by_scipy(index, biomass, cv, **unpack(x)),
        [np.log(0.02), 0.5],
        method="Nelder-Mead",
        options={"xatol": 1e-7, "fatol": 1e-12},
    )
    q, lam = solve_index(index, biomass, cv=cv, **held)
    assert q == pytest.approx(unpack(found.x)["q"], rel=1e-5)
    assert lam == pytest.approx(unpack(found.x)["lam"], abs=1e-5)
    assert index_nll(index, biomass, cv=cv, **held) == pytest.approx(found.fun, abs=1e-9)


def test_the_deeper_of_two_hollows_is_found():
    rng = np.random.default_rng(1)
    cv = 10 ** rng.uniform(-2.5, 0, (600, 5))
    ratios = rng.normal(0, 1, cv.shape) * 10 ** rng.uniform(-2, 0.3, cv.shape)
    variance = cv[:, None] ** 2 + np.r_[0, np.geomspace(1e-4, 10, 500)][:, None] ** 2
    mean = np.average(ratios[:, None] + 0 * variance, weights=1 / variance, axis=-1, keepdims=True)
    grid = np.sum(np.log(2 * np.pi * variance) + (ratios[:, None] - mean) ** 2 / variance, -1) / 2
    falling = np.c_[np.ones(600, bool), np.diff(grid) < 0]
    assert (np.sum(falling[:, :-1] & ~falling[:, 1:], axis=1) > 1).sum() > 30
    ours = index_nll(np.exp(ratios), 1.0, cv=cv) - ratios.sum(axis=-1)
    assert (ours <= grid.min(axis=1) + 1e-9).all()


def test_lambda_is_a_root_only_if_the_squared_residual_is_subtracted():
    index, biomass, cv = series(2)
    q, lam = solve_index(index * np.resize([0.6, 1.6], 12), biomass, cv=cv)
    squares, v = np.log(index * np.resize([0.6, 1.6], 12) / (q * biomass)) ** 2, cv**2 + lam**2
    assert np.sum((v - squares) / v**2) == pytest.approx(0, abs=1e-8)
    assert np.sum((v + squares) / v**2) > 1


@pytest.mark.parametrize("cv", [0.3, [0.2, 0.3, 0.4]])
def test_lambda_is_exactly_zero_when_sampling_explains_the_scatter(cv):
    assert solve_index([1.0, 1.05, 0.97], 10.0, cv=cv)[1] == 0


def test_a_cv_of_one_and_no_lambda_is_least_squares():
    index, biomass, _ = series(3)
    rss = [np.sum(np.log(index / (q * biomass)) ** 2) for q in (0.01, 0.02)]
    nll = index_nll(index, biomass, cv=1, lam=0, q=[0.01, 0.02])
    assert np.diff(nll) == pytest.approx(np.diff(rss) / 2)


@pytest.mark.parametrize("cv_kind", ["unequal", "equal", "none"])
def test_a_gap_is_the_same_as_leaving_the_year_out(cv_kind):
    index, biomass, cv = series(4, cv_kind)
    kept = np.arange(12) % 3 > 0
    gappy = index_nll(np.where(kept, index, np.nan), biomass, cv=np.where(kept, cv, np.nan))
    assert gappy == pytest.approx(index_nll(index[kept], biomass[kept], cv=cv[kept]))


def test_arrays_give_what_a_loop_gives_and_an_impossible_stock_is_inf():
    index, biomass, cv = series(5)
    stocks = np.array([biomass, biomass[::-1], biomass * np.nan, -biomass])
    looped = [index_nll(index, each, cv=cv) for each in stocks[:2]]
    assert index_nll(index, stocks, cv=cv) == pytest.approx([*looped, np.inf, np.inf])
    assert index_nll(index, biomass, cv=cv, lam=-0.1) == np.inf
    assert index_nll(index, biomass, lam=0) == np.inf


def test_some_cvs_may_be_zero_if_lambda_is_fixed_above_zero():
    index, cv = np.array([1.0, 2.0]), np.array([0, 0.2])
    assert index_nll(index, 1, cv=cv, q=1, lam=0.1) == pytest.approx(by_scipy(index, 1, cv, 1, 0.1))


@pytest.mark.parametrize(
    ("index", "cv", "message"),
    [
        ([1, 0], 0.1, "above zero, or NaN"),
        ([1, 2], [0.1, np.nan], "needs a CV"),
        ([1, 2], -0.1, "needs a CV"),
        ([1, 2], [0.1, 0], "all be above zero or all zero"),
    ],
)
def test_bad_data_are_refused(index, cv, message):
    with pytest.raises(ValueError, match=message):
        index_nll(index, 1.0, cv=cv)
