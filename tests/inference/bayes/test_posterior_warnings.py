"""A posterior that cannot be trusted says so, and bad input names its cause."""

import math
import subprocess
import sys

import numpy as np
import pytest
from scipy import signal, stats

import lecture_code as lc
from lecture_code.inference.bayes.convergence import chain_failures, effective_size, measure
from lecture_code.inference.bayes.grid import grid_posterior
from lecture_code.inference.bayes.importance import importance_posterior
from lecture_code.inference.bayes.metropolis import metropolis
from lecture_code.inference.bayes.priors import normal, uniform
from lecture_code.inference.diagnosis import FitWarning

pytestmark = pytest.mark.filterwarnings("error")


def bell(x):
    return -(x**2) / 2


def doubts(method, *arguments, **options):
    with pytest.warns(FitWarning) as raised:
        posterior = method(*arguments, **options)
    assert [str(each.message) for each in raised] == posterior.warnings
    assert {each.filename for each in raised} == {__file__}
    assert not posterior.converged
    assert "NOT CONVERGED" in repr(posterior) and "NOT CONVERGED" in posterior._repr_html_()
    return " ".join(posterior.warnings)


@pytest.mark.parametrize("rho", [0, 0.5, 0.9])
def test_effective_size_of_an_autoregression(rho):
    chains = signal.lfilter([1], [1, -rho], np.random.default_rng(0).normal(size=(5000, 16)), 0)
    assert effective_size(chains) == pytest.approx(chains.size * (1 - rho) / (1 + rho), rel=0.1)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda x: x * (np.arange(32) > 0), "1 of the 32 walkers are stuck"),
        (lambda x: x + 3 * (np.arange(32) % 2), "disagree"),
        (lambda x: x + np.linspace(0, 3, 500)[:, None], "disagree"),
        (lambda x: np.repeat(x[:20], 25, axis=0), "too short"),
    ],
)
def test_spoilt_chains_are_caught(spoil, cause):
    def failures(draws):
        return " ".join(chain_failures(draws[..., None], measure({"x": draws})))

    healthy = np.random.default_rng(0).normal(size=(500, 32))
    assert failures(healthy) == ""
    assert cause in failures(spoil(healthy))


def test_a_short_chain():
    assert "too short" in doubts(lc.sample_posterior, bell, {"x": 0}, steps=20)


def test_a_noisy_density_sticks():
    rng = np.random.default_rng(0)

    def noisy(x):
        return bell(x) + 30 * rng.normal(size=x.shape)

    assert "stuck" in doubts(lc.sample_posterior, noisy, {"x": 0}, steps=200, vectorised=True)


@pytest.mark.parametrize("density", [lambda x: x**2, lambda x: 0 * x], ids=["an nll", "flat"])
def test_a_density_with_no_total(density):
    assert "ran off" in doubts(lc.sample_posterior, density, {"x": 1}, vectorised=True)


def test_a_second_peak_that_no_walker_reached():
    def two_peaks(x):
        return np.logaddexp(bell(x - 200), bell(x - 300))

    assert "also high at x = 300" in doubts(
        lc.sample_posterior, two_peaks, {"x": 200}, vectorised=True
    )


def test_weights_that_a_few_draws_dominate():
    assert "dominate" in doubts(importance_posterior, bell, {"x": normal(0, 300)}, n=5000)


def test_a_grid_that_is_short_or_coarse():
    assert "x above 1" in doubts(grid_posterior, bell, {"x": np.linspace(-6, 1, 99)})
    assert "x below -2" in doubts(grid_posterior, bell, {"x": np.linspace(-2, 6, 99)})
    assert "coarse" in doubts(grid_posterior, bell, {"x": np.linspace(-20, 20, 11)})
    axis = np.linspace(-6, 6, 41)
    ridge = doubts(
        grid_posterior, lambda x, y: bell(x) + bell(50 * (y - x)), {"x": axis, "y": axis}
    )
    assert "coarse" in ridge


def test_only_a_limit_that_cuts_something_off_is_reported():
    grid, priors = {"p": np.linspace(0, 1, 501)}, {"p": uniform(0, 1)}
    assert not grid_posterior(
        lambda p: 5 * math.log(p) + 0 * math.sqrt(1 - p), grid, priors=priors
    ).warnings
    with pytest.warns(FitWarning, match="upper limit of its prior, 1"):
        assert grid_posterior(lambda p: 5 * math.log(p), grid, priors=priors).converged


def test_an_undefined_derived_quantity_is_not_quietly_trimmed():
    with pytest.warns(FitWarning, match="root is undefined in 50%"):
        posterior = grid_posterior(
            bell, {"x": np.linspace(-6, 6, 100)}, derived={"root": lambda x: math.sqrt(x)}
        )
    assert np.isnan(posterior.interval("root")).all()


def test_the_seed_alone_decides_the_draws():
    def draws(seed, **options):
        with pytest.warns(FitWarning):
            return lc.sample_posterior(bell, {"x": 0}, seed, steps=10, **options).draws

    before = np.random.get_state()  # noqa: NPY002
    first = draws(1)
    np.testing.assert_equal(np.random.get_state(), before)  # noqa: NPY002
    np.random.random()  # noqa: NPY002
    assert first.equals(draws(1, vectorised=True)) and not first.equals(draws(2))


def test_emcee_waits_until_it_is_needed():
    script = "import sys, lecture_code as lc; lc.sample_posterior; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert not {b"emcee", b"matplotlib"} & set(loaded.stdout.split())


def test_names_stay_text_and_draws_cannot_be_changed():
    posterior = grid_posterior(bell, {"x": np.linspace(-6, 6, 99)}, derived={"<b>": lambda x: x})
    assert "<b>" not in posterior._repr_html_()
    posterior["x"][:] = 0
    assert posterior["x"].std() == pytest.approx(1, abs=0.01)


def test_a_grid_of_two_equal_cells_is_too_coarse():
    assert "too coarse" in doubts(grid_posterior, bell, {"x": [-3, 3]})


def test_a_prior_in_the_wrong_units_is_named_and_so_is_what_it_leaves_undefined():
    fit = lc.fit_production(lc.load_dataset("namibian_hake"))
    priors = {"r": uniform(0.05, 1), "q": uniform(1e-5, 1e-2), "sigma": uniform(0.01, 1)}
    with pytest.raises(ValueError, match="K = 2823, which its prior rules out"):
        lc.sample_posterior(fit, priors=priors | {"K": uniform(1, 10)})
    prior = lc.sample_prior(fit, priors | {"K": uniform(1000, 10_000)}, n=200)
    shown = " ".join(repr(prior).split())
    assert f"{np.isnan(prior['B_final']).sum()} of the 200 draws" in shown
    assert "no summary of B_final, B_over_B_MSY, u_over_u_MSY" in shown


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: lc.sample_posterior(3.0, {"x": 0}), "function itself"),
        (lambda: lc.sample_posterior(bell), "also needs x"),
        (lambda: lc.sample_posterior(bell, {"x": normal(0, 1)}), "priors=..."),
        (
            lambda: lc.sample_posterior(lambda x, y: 0, {"y": 0}, priors={"x": normal(0, 1)}),
            "no prior for y",
        ),
        (lambda: lc.sample_posterior(bell, [0]), "dict by name"),
        (lambda: lc.sample_posterior(bell, {"X": 0}), "Did you mean 'x'"),
        (lambda: lc.sample_posterior(bell, {"x": math.nan}), "finite number"),
        (lambda: lc.sample_posterior(bell, {"x": 0}, steps=0), "`steps`"),
        (lambda: lc.sample_posterior(bell, {"x": 5}, priors={"x": uniform(0, 1)}), "x = 5"),
        (lambda: lc.sample_posterior(bell, priors=[uniform(0, 1)]), "dict by name"),
        (lambda: lc.sample_posterior(lambda x: math.log(x), {"x": -1}), "raised ValueError"),
        (lambda: lc.sample_posterior(lambda x: None, {"x": 0}), "must return one number"),
        (lambda: lc.sample_posterior(lambda x: x.sum(), {"x": 0}, vectorised=True), "shape"),
        (lambda: lc.sample_posterior(lambda x: math.log(x == 3), {"x": 3}), "whole numbers"),
        (lambda: grid_posterior(bell, {"x": [3, 2, 1]}), "rising order"),
        (lambda: grid_posterior(lambda x: -math.inf, {"x": [1, 2]}), "zero all over"),
        (lambda: grid_posterior(lambda x, y: 0, dict.fromkeys("xy", range(9999))), "limit"),
        (lambda: importance_posterior(lambda x: math.nan, {"x": normal(0, 1)}, n=9), "None of 9"),
        (lambda: metropolis(bell, {"x": 0}, {"x": 0}, 9), "above zero"),
        (lambda: metropolis(lambda x: -math.inf, {"x": 0}, {"x": 1}, 9), "at the start"),
        (lambda: effective_size([1, 2, np.nan, 4]), "no NaN"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


@pytest.mark.parametrize(
    "method",
    [
        lambda f, **options: grid_posterior(f, {"p": np.linspace(0, 1, 501)}, **options),
        lambda f, **options: importance_posterior(f, n=20_000, **options),
        lc.sample_posterior,
    ],
)
def test_a_likelihood_given_in_place_of_its_log(method):
    options = {"priors": {"p": stats.beta(2, 2)}, "vectorised": True}
    with pytest.warns(FitWarning, match="not its log"):
        method(lambda p: stats.binom.pmf(9, 20, p), **options)
    # A true log-likelihood may be positive, or pass through zero.
    for constant in (2, 50):
        assert method(lambda p, c=constant: stats.binom.logpmf(9, 20, p) + c, **options).converged
