"""Fixed parameters, bounds and slips of the pen, across the fitting functions."""

import math
from functools import partial
from itertools import combinations

import numpy as np
import pytest

import lecture_code as lc
from lecture_code.inference.diagnosis import FitWarning

HAKE = lc.load_dataset("namibian_hake")
GROWTH = {"age": [1, 2, 3, 4, 5, 8, 12], "length": [18, 32, 39, 45, 48, 54, 55]}
RECRUITS = {"spawners": [1, 2, 4, 8, 16, 20], "recruits": [6, 9, 16, 19, 24, 21]}
FITS = {
    "production": partial(lc.fit_production, HAKE),
    "production with CVs": partial(lc.fit_production, HAKE.assign(cv=0.05)),
    "growth": partial(lc.fit_growth, GROWTH),
    "recruitment": partial(lc.fit_recruitment, RECRUITS, errors="gamma"),
    "curve": partial(lc.fit_curve, lambda x, a, b: a + b * x, *GROWTH.values(), {"a": 1, "b": 1}),
    "likelihood": partial(
        lc.fit_likelihood, lambda a, b: (a - 1) ** 2 + (b - a) ** 2, {"a": 2, "b": 2}
    ),
}


@pytest.mark.parametrize("kind", FITS)
def test_fixing_any_parameters_at_their_estimates_changes_only_the_count(kind):
    free = FITS[kind]()
    for count in range(1, free.n_parameters + 1):
        for names in combinations(free.parameters, count):
            fit = FITS[kind](fixed={name: free[name] for name in names})
            assert fit.nll == pytest.approx(free.nll, abs=1e-6)
            assert (fit.warnings, fit.n_parameters) == ([], free.n_parameters - count)


def test_a_quantity_of_fixed_parameters_is_not_called_one_sided():
    fit = lc.fit_production(HAKE, fixed={"r": 0.4, "K": 3000})
    with pytest.warns(FitWarning, match="only on fixed parameters"):
        interval = fit.interval("MSY")
    assert interval == pytest.approx((300, 300))
    assert not (interval.lower_open or interval.upper_open)


def test_only_a_readers_own_bound_should_be_widened():
    natural = lc.fit_production(HAKE.assign(cv=0.3))
    assert natural["lambda"] == 0
    with pytest.warns(FitWarning, match="lambda is zero"):
        assert math.isnan(natural.standard_errors["lambda"])
    assert not any("Widen" in warning for warning in natural.warnings)
    assert "Widen the bound" in lc.fit_production(HAKE, bounds={"sigma": (0.2, 1)}).warnings[0]


def test_an_upper_bound_on_lambda_leaves_its_floor_at_zero():
    fit = lc.fit_production(HAKE.assign(cv=0.3), bounds={"lambda": (None, 1)})
    assert fit.problem.limits("lambda") == (0, 1)
    assert fit.nll == pytest.approx(lc.fit_production(HAKE.assign(cv=0.3)).nll)
    with pytest.raises(ValueError, match="must overlap its range"):
        lc.fit_production(HAKE.assign(cv=0.3), bounds={"lambda": (-2, -1)})


def test_a_fit_that_runs_off_has_no_standard_errors():
    fit = lc.fit_recruitment({"spawners": [1, 2, 4, 8, 16], "recruits": [24, 19, 21, 16, 15]})
    assert fit.summary()["standard_error"].isna().all()
    with pytest.warns(FitWarning, match="b runs off"):
        assert fit.correlation.isna().all(axis=None)


def test_fits_with_different_weights_are_not_compared():
    indices = HAKE.assign(series="trawl")[["series", "year", "index"]]
    fit = partial(lc.fit_production, HAKE, indices=indices)
    doubled = fit(weights={"trawl": 2})
    with pytest.raises(ValueError, match="weight their data differently"):
        lc.compare_fits({"plain": fit(), "doubled": doubled})
    fox = fit("fox", weights={"trawl": 2})
    with pytest.warns(FitWarning, match="not a true likelihood"):
        assert len(lc.compare_fits({"schaefer": doubled, "fox": fox})) == 2


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (lambda x, a, b: a * math.exp(b * x), "every x at once"),
        (lambda x, a, b: a * x if x < b else a * b, "every x at once"),
        (lambda x, a, b: None, "returned nothing"),
        (lambda a, b, x: a + b * x, "take x first"),
    ],
)
def test_a_beginners_model_is_told_what_to_change(model, message):
    with pytest.raises(ValueError, match=message):
        lc.fit_curve(model, *GROWTH.values(), {"a": 1, "b": 0.1})


def test_other_slips_name_their_cause():
    with pytest.raises(ValueError, match="between 0 and 1"):
        FITS["growth"]().interval("K", "95%")
    with pytest.raises(ValueError, match="observations"):
        lc.fit_growth({**GROWTH, "length": np.zeros(7)}, fixed={"L_inf": 50, "K": 1, "t0": 0})


def test_a_derived_quantity_of_more_than_64_parameters():
    targets = {f"a{i}": float(i) for i in range(70)}
    fit = lc.fit_likelihood(
        lambda **values: sum((values[name] - targets[name]) ** 2 for name in targets) / 2,
        {name: target + 0.5 for name, target in targets.items()},
        derived={"total": lambda **values: math.fsum(values.values())},
    )
    assert fit["total"] == pytest.approx(sum(range(70)))
    assert fit.standard_errors["total"] == pytest.approx(math.sqrt(70), rel=1e-4)


@pytest.mark.parametrize("K", [300, 3000])
def test_a_start_far_out_on_a_plateau(K):
    def curve(x, L_inf, K):
        return L_inf * (1 - np.exp(-K * x))

    fit = lc.fit_curve(curve, *GROWTH.values(), {"L_inf": 60, "K": K})
    assert fit.warnings == []
    assert fit["K"] == pytest.approx(lc.fit_growth(GROWTH, fixed={"t0": 0})["K"], rel=1e-5)


def test_a_tie_in_absolute_residuals_is_reported():
    line = partial(lc.fit_curve, lambda x, a, b: a + b * x, start={"a": 0, "b": 1})
    assert "a and b tie" in line([0, 0, 1, 1], [0, 1, 0, 1], errors="absolute").warnings[0]
    assert line(*GROWTH.values(), errors="absolute").warnings == []
    assert "tie" not in line(*GROWTH.values(), errors="absolute", bounds={"b": (0, 2)}).warnings[-1]
