import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import lecture_code as lc
from lecture_code.inference.diagnosis import FitWarning

HAKE = lc.load_dataset("namibian_hake")
STOCKS = runpy.run_path(str(Path(__file__).parents[3] / "benchmarks" / "fitting_stocks.py"))

# As computed independently: the estimate and, for some, the 95% profile interval.
REFERENCE = {
    False: {
        "r": "0.37010 0.29379 0.45165",
        "K": "2822.9 2451.4 3326.2",
        "q": "0.00042687",
        "sigma": "0.12454",
        "MSY": "261.19 242.41 277.89",
        "B_final": "1661.7 1431.7 1955.6",
    },
    True: {
        "r": "0.36356 0.30944 0.42015",
        "K": "2907.1 2608.1 3309.4",
        "B_init": "5011.1",
        "q": "0.00035337",
        "sigma": "0.08696",
        "MSY": "264.23 250.64 276.94",
        "B_final": "1925.7 1702.0 2246.3",
    },
}


def changed(column, row, value):
    table = HAKE.astype({column: object})
    table.loc[row, column] = value
    return table


@pytest.mark.parametrize(
    ("free", "rss", "nll", "k"), [(False, 0.37223, -26.3245, 4), (True, 0.18148, -34.9447, 5)]
)
def test_hake_to_every_digit(free, rss, nll, k):
    fit = lc.fit_production(HAKE, estimate_initial=free)
    assert (fit.converged, fit.warnings, fit.n_parameters) == (True, [], k)
    assert (round(fit.rss, 5), round(fit.nll, 4)) == (rss, nll)
    for name, text in REFERENCE[free].items():
        found = [fit[name], *(fit.interval(name) if " " in text else ())]
        decimals = len(text.split(".")[-1])
        assert " ".join(f"{value:.{decimals}f}" for value in found) == text


def test_freeing_the_initial_biomass_wins_by_starting_above_K():
    simple, full = (lc.fit_production(HAKE, estimate_initial=free) for free in (False, True))
    assert round(lc.likelihood_ratio_test(simple, full).statistic, 1) == 17.2
    assert round(full["B_init"] / full["K"], 1) == 1.7
    published = lc.fit_production(HAKE, fixed={"r": 0.379, "K": 2772.6})
    assert round(published.nll - simple.nll, 2) == 0.03


def test_albacore():
    fit = lc.fit_production(lc.load_dataset("south_atlantic_albacore"))
    assert (round(fit["r"], 5), round(fit["K"], 2)) == (0.31972, 243.37)


@pytest.mark.parametrize("unit", [1e6, 1e-3])
def test_units_and_row_order_do_not_matter(unit):
    table = HAKE.assign(catch=HAKE["catch"] * unit, index=HAKE["index"] * 7e4)[::-1]
    fit = lc.fit_production(table)
    assert (round(fit["r"], 5), round(fit["K"] / unit, 1)) == (0.37010, 2822.9)
    assert np.round(np.divide(fit.interval("MSY"), unit), 2).tolist() == [242.41, 277.89]


def test_pella_tomlinson_holds_the_other_two():
    free = lc.fit_production(HAKE, "pella_tomlinson")
    for model, p in [("fox", 0), ("schaefer", 1)]:
        fit = lc.fit_production(HAKE, model)
        assert free.profile("p", [p])["nll"][0] == pytest.approx(fit.nll)
        assert free.nll < fit.nll


def test_gaps_and_a_short_index_with_closed_forms_given_or_not():
    table = HAKE.assign(index=HAKE["index"].where(HAKE["year"].between(1968, 1985)))
    table.loc[10, "index"] = np.nan
    fit = lc.fit_production(table)
    assert (fit.converged, fit.n_observations) == (True, 17)
    median = fit.predicted / fit["q"] * 4e-4
    expected = -np.nansum(stats.lognorm.logpdf(table["index"], 0.2, scale=median))
    assert fit.problem.evaluate({**fit.parameters, "q": 4e-4, "sigma": 0.2}) == pytest.approx(
        expected
    )
    assert fit.problem.evaluate({"r": fit["r"], "K": fit["K"]}) == pytest.approx(fit.nll)


def test_bounding_q_equals_fixing_it_at_the_bound():
    bounded = lc.fit_production(HAKE, bounds={"q": (5e-4, None)})
    assert bounded.nll == pytest.approx(lc.fit_production(HAKE, fixed={"q": 5e-4}).nll)
    assert "q is on its bound" in bounded.warnings[0]


def test_a_chaotic_start_does_no_harm():
    assert round(lc.fit_production(HAKE, start={"r": 2.9, "K": 600})["r"], 5) == 0.37010


def test_an_index_that_only_falls():
    index = np.linspace(1, 0.3, 15) ** 0.8 * np.random.default_rng(0).lognormal(0, 0.03, 15)
    fit = lc.fit_production({"year": range(15), "catch": [100] * 15, "index": index})
    assert not fit.converged
    assert "r runs off to zero" in fit.warnings[0]
    with pytest.warns(FitWarning):
        interval = fit.interval("MSY")
    assert (interval.lower, interval.lower_open, interval.upper_open) == (0, True, False)


# Ordinary stocks, and ones with a second optimum, a very narrow valley, or a near collapse.
@pytest.mark.parametrize("seed", [0, 1, 3, 6, 8, 13, 26, 31, 53, 68, 80, 122])
def test_simulated_stocks_against_brute_force(seed):
    stock = STOCKS["simulate_stock"](seed)
    grid = STOCKS["brute_force"](stock, p=1, depletion=1.0, size=150)
    assert STOCKS["faults"](lc.fit_production(stock), grid, seconds=[]) == []


def test_a_limit_that_its_budget_cut_short_is_called_uncertain():
    stock = STOCKS["simulate_stock"](84)
    grid = STOCKS["brute_force"](stock, p=0, depletion=1.0, size=250)
    (fault,) = STOCKS["faults"](lc.fit_production(stock, "fox"), grid, seconds=[])
    assert fault.startswith("B_final") and fault.endswith("is called uncertain")


def test_the_map_finds_a_small_hollow_at_a_high_r():
    # The main valley passes the cut-off at r = 1.59, but brute force finds a good fit at 1.68.
    fit = lc.fit_production(STOCKS["simulate_stock"](5), estimate_initial=True)
    cells = fit.problem.scouted
    assert cells["r"][cells["nll"] < fit.nll + 1.92].max() > 1.6


def test_a_limit_on_a_knife_edge_is_called_uncertain():
    fit = lc.fit_production(STOCKS["simulate_stock"](8), estimate_initial=True)
    with pytest.warns(FitWarning, match="upper limit for r.*is uncertain"):
        assert not fit.interval("r").upper_open


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (changed("index", 3, 0), {}, "'index', row 3.*above zero"),
        (changed("index", 3, -999), {}, "-999"),
        (changed("catch", 5, np.nan), {}, "'catch', row 5.*missing"),
        (changed("catch", 5, "lots"), {}, "'lots'"),
        (changed("year", 1, 1965), {}, "1965 is repeated"),
        (HAKE.drop(index=4), {}, "1969 is missing"),
        (HAKE[:0], {}, "empty"),
        (HAKE[:3], {}, r"more parameters \(4.*observations \(3"),
        (HAKE.assign(index=np.nan), {}, "observations|index"),
        (HAKE.assign(catch=0), {}, "Every catch is zero"),
        (HAKE.rename(columns={"catch": "cacth"}), {}, "Did you mean 'cacth'"),
        (HAKE, {"model": "shaefer"}, "Did you mean 'schaefer'"),
        (HAKE, {"start": {"k": 3000}}, "Did you mean 'K'"),
        (HAKE, {"start": {"B_init": 3000}}, "estimate_initial"),
        (HAKE, {"fixed": {"r": -1}}, "above zero"),
        (HAKE, {"fixed": {"K": 300}}, "can supply the catches"),
    ],
)
def test_bad_input_names_the_cause(table, options, message):
    with pytest.raises(ValueError, match=message):
        lc.fit_production(table, **options)


def test_a_blank_index_column_is_named_as_the_cause():
    table = lc.load_dataset("namibian_hake").drop(columns="index").assign(CPUE=np.nan)
    with pytest.raises(ValueError, match="'CPUE' is blank in every row"):
        lc.fit_production(table)
