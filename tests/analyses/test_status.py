"""A stock's history and its bands, against profiles and a plain loop."""

import numpy as np
import pytest

import lecture_code as lc

HAKE = lc.load_dataset("namibian_hake")


def test_the_history_ends_at_the_fits_status_with_a_band_close_to_its_profile_interval():
    fit = lc.fit_production(HAKE)
    history = lc.status_history(fit)
    B = lc.project_biomass(HAKE["catch"], fit["r"], fit["K"])[:-1]
    assert history["harvest_rate", "estimate"].to_numpy() == pytest.approx(HAKE["catch"] / B)
    assert list(history["B_over_B_MSY"].loc[1965]) == pytest.approx([2, 2, 2])
    for name in ("B_over_B_MSY", "u_over_u_MSY"):
        estimate, *band = history[name].loc[1988]
        assert estimate == pytest.approx(fit[name])
        assert band == pytest.approx(fit.interval(name), rel=0.04)


@pytest.mark.parametrize("call", [lc.status_history, lc.plot_kobe, lambda fit: fit.interval("K")])
def test_a_warning_points_at_the_readers_own_line(call):
    fit = lc.fit_production(HAKE.assign(index=HAKE["index"].iloc[::4]))
    with pytest.warns(lc.FitWarning, match="only 6 observations") as heard:
        call(fit)
    assert {each.filename for each in heard} == {__file__}


def test_stock_reduction_gives_depletion_and_harvest_rate():
    roughy = lc.load_dataset("orange_roughy")
    fit = lc.fit_stock_reduction(roughy, lc.LifeHistory(**roughy.attrs["life_history"]))
    with pytest.warns(lc.FitWarning, match="only 6 observations"):
        history = lc.status_history(fit, n=200, level=0.8)
    for name in ("depletion", "harvest_rate"):
        estimate, lower, upper = history[name].to_numpy().T
        assert estimate == pytest.approx(lc.biomass_history(fit)[name])
        assert ((lower < estimate) & (estimate < upper)).all()


def test_a_posterior_gives_the_quantiles_of_its_own_draws():
    fit = lc.fit_production(HAKE, fixed={"q": 4.3e-4, "sigma": 0.3})
    priors = {"r": lc.priors.uniform(0.2, 0.6), "K": lc.priors.uniform(2000, 4000)}
    posterior = lc.importance_posterior(fit, priors, n=20_000)
    last = lc.status_history(posterior)["B_over_B_MSY"].loc[1988]
    assert list(last) == pytest.approx(np.quantile(posterior["B_over_B_MSY"], [0.5, 0.025, 0.975]))


def test_a_fit_that_did_not_converge_has_no_bands_and_says_why():
    fit = lc.fit_production(HAKE.assign(index=np.linspace(1, 2, 24)), fixed={"r": 0.1})
    with pytest.warns(lc.FitWarning, match="did not converge"):
        assert lc.status_history(fit)["biomass", "lower"].isna().all()


def test_what_has_no_status_is_refused():
    with pytest.raises(ValueError, match="stock through time"):
        lc.status_history(lc.fit_growth(lc.load_dataset("pacific_hake_growth")))
    with pytest.raises(ValueError, match="between 0 and 1"):
        lc.status_history(lc.fit_production(HAKE), level=95)
