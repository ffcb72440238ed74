"""What the explorers of chapters 1 to 3 show, against separate calculations."""

import numpy as np
import pytest
from scipy.optimize import curve_fit, minimize_scalar

import lecture_code as lc
from lecture_code.explore.gallery import least_squares, models_and_data, searching

WEIGHT, WIDTH, EGGS = lc.load_dataset("crab_fecundity").to_numpy().T


def shown(explorer, **values):
    return [readout.at({**explorer.start, **values}) for readout in explorer.readouts]


def test_the_buttons_give_the_example_boxes():
    lines, valley = least_squares.line_by_eye(), searching.crab_valley()
    assert shown(lines, **lines.buttons["Least squares"])[0] == pytest.approx(62764.18, abs=0.005)
    assert shown(lines, **lines.buttons["Least absolute"])[1] == pytest.approx(837.748, abs=5e-4)
    assert shown(valley, **valley.best)[0] == pytest.approx(0.630620, abs=5e-7)


@pytest.mark.parametrize(("fish", "oldest"), [(12, 12), (48, 4)])
def test_the_thirty_estimates_are_least_squares_fits(fish, oldest):
    def growth(age, L_inf, K):
        return L_inf * (1 - np.exp(-K * age))

    age = np.linspace(1, oldest, fish)
    samples = np.random.default_rng(4).normal(growth(age, 57, 0.35), 3, size=(30, fish))
    expected = [curve_fit(growth, age, sample, (57, 0.35))[0] for sample in samples]
    estimates = models_and_data.repeated_samples().panels[1].layers[0]
    # Neighbours on the explorer's grid of K differ by 0.27%.
    np.testing.assert_allclose(
        estimates.coordinates({"fish": fish, "oldest": oldest}), expected, rtol=0.002
    )


@pytest.mark.parametrize("p", [-0.5, -0.25, 0.5, 1, 4])
def test_the_rescaled_production_curve_peaks_where_it_says(p):
    share, height, r = shown(models_and_data.production_shape(), p=p)
    peak = minimize_scalar(lambda B: -r / p * B * (1 - (B / 1000) ** p), bounds=(1, 1000))
    assert (1000 * share, height, height) == pytest.approx((peak.x, -peak.fun, 100))


@pytest.mark.parametrize("pivot", [0, 48, 78, 126])
def test_the_valley_has_the_correlation_of_a_regression(pivot):
    (_, height), covariance = np.polyfit(WIDTH - pivot, np.log(EGGS), 1, cov=True)
    correlation = covariance[0, 1] / np.sqrt(covariance[0, 0] * covariance[1, 1])
    assert shown(searching.turning_the_valley(), pivot=pivot) == pytest.approx(
        [correlation, height]
    )


@pytest.mark.parametrize("error", [15, 30, 60])
def test_error_in_the_predictor_flattens_the_slope_as_theory_says(error):
    true_slope, slope, _ = shown(least_squares.noisy_predictor(), x_error=error)
    variance = (270 - 60) ** 2 / 12
    assert slope == pytest.approx(true_slope * variance / (variance + error**2), abs=0.2)
