"""Posteriors of fitted models, their projections and their plots."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import lecture_code as lc
from lecture_code.analyses.production.projection import decision_table, project
from lecture_code.explore.posterior_plots import plot_pairs, plot_predictive, plot_trace
from lecture_code.inference.bayes.grid import grid_posterior
from lecture_code.inference.bayes.importance import importance_posterior, sample_prior
from lecture_code.inference.bayes.priors import log_uniform, lognormal, uniform
from lecture_code.inference.diagnosis import FitWarning
from lecture_code.models.production import project_biomass

HAKE = lc.load_dataset("namibian_hake")
INDICES = pd.concat(
    [
        HAKE.assign(series="cpue", cv=0.15),
        HAKE.assign(series="trawl", cv=0.2, index=1000 * HAKE["index"] ** 0.9)[8::2],
    ]
).drop(columns="catch")
PRIORS = {
    "r": uniform(0.05, 1),
    "K": uniform(1000, 10_000),
    "q": log_uniform(1e-5, 1e-2),
    "sigma": log_uniform(0.01, 1),
}


@pytest.fixture(scope="module")
def fit():
    return lc.fit_production(HAKE)


@pytest.fixture(scope="module")
def posterior(fit):
    return lc.sample_posterior(fit, priors=PRIORS)


@pytest.fixture(scope="module")
def hasty(fit):
    with pytest.warns(FitWarning):
        return lc.sample_posterior(fit, priors=PRIORS, steps=10)


@pytest.fixture(scope="module")
def two_series():
    fit = lc.fit_production(HAKE, indices=INDICES, fixed={"lambda_cpue": 0, "lambda_trawl": 0})
    scales = dict.fromkeys(["q_cpue", "q_trawl"], log_uniform(1e-6, 100))
    return lc.sample_posterior(fit, priors={"r": PRIORS["r"], "K": PRIORS["K"], **scales})


def marginal_likelihood(r, K):
    """Written apart from the package, with q and sigma integrated out on paper."""
    B, ratios = K, []
    for catch, index in zip(HAKE["catch"], HAKE["index"], strict=True):
        ratios.append(np.log(index / B))
        B = B + r * B * (1 - B / K) - catch
        B = np.where(B > 0, B, np.nan)
    return -23 / 2 * np.log(np.var(ratios, axis=0)) + 0 * B


def test_the_grid_resampling_and_mcmc_agree_on_hake(posterior):
    options = {
        "priors": {name: PRIORS[name] for name in "rK"},
        "derived": {"MSY": lambda r, K: r * K / 4},
        "vectorised": True,
    }
    axes = {"r": np.linspace(0.1, 0.7, 301), "K": np.linspace(1800, 6000, 601)}
    grid = grid_posterior(marginal_likelihood, axes, **options)
    resampled = importance_posterior(marginal_likelihood, n=400_000, **options)
    assert grid.warnings == resampled.warnings == posterior.warnings == []
    for sample in (resampled, posterior):
        for name, exact in grid.summary().iterrows():
            error = 4 / np.sqrt(sample.effective_size[name])
            assert sample[name].mean() == pytest.approx(exact["mean"], abs=error * exact["sd"])
            for end, share in (("lower", 0.025), ("upper", 0.975)):
                below = np.mean(sample[name] <= exact[end])
                assert below == pytest.approx(share, abs=error * np.sqrt(0.025 * 0.975))


def test_derived_quantities_belong_to_their_own_draw(posterior):
    assert posterior["MSY"] == pytest.approx(posterior["r"] * posterior["K"] / 4)


def test_resampling_four_parameters_warns(fit):
    with pytest.warns(FitWarning, match="dominate"):
        importance_posterior(fit, PRIORS, n=20_000)


def test_a_fixed_parameter_and_a_prior_that_excludes_the_estimate():
    held = lc.fit_production(HAKE, fixed={"sigma": 0.12})
    priors = {"r": uniform(0.45, 1), "K": PRIORS["K"], "q": PRIORS["q"]}
    with pytest.warns(FitWarning, match="r presses against the lower limit"):
        posterior = lc.sample_posterior(held, priors=priors)
    assert posterior.converged and posterior["r"].min() >= 0.45
    assert set(posterior["sigma"]) == {0.12} and "sigma" not in posterior.summary().index


def test_a_fit_of_a_readers_own_likelihood():
    fit = lc.fit_likelihood(
        lambda mu: mu - 4 * np.log(mu), {"mu": 1}, derived={"none": lambda mu: np.exp(-mu)}
    )
    posterior = lc.sample_posterior(fit, priors={"mu": uniform(0, 100)})
    error = 4 * posterior["none"].std() / np.sqrt(posterior.effective_size["none"])
    assert posterior["none"].mean() == pytest.approx(2**-5, abs=error)
    with pytest.raises(ValueError, match="cannot simulate"):
        posterior.simulate()


def test_a_recruitment_posterior_matches_a_grid_with_sigma_integrated_out():
    prawns = lc.load_dataset("tiger_prawn_recruitment")
    priors = {"a": log_uniform(5, 500), "b": lognormal(5, 1), "sigma": log_uniform(0.01, 5)}
    posterior = lc.sample_posterior(lc.fit_recruitment(prawns), priors=priors)
    S, R = prawns["spawners"].to_numpy(), prawns["recruits"].to_numpy()
    a, b = np.meshgrid(np.geomspace(5, 500, 300), np.geomspace(0.02, 500, 300))
    rss = np.sum(np.log(R * (b[..., None] + S) / (a[..., None] * S)) ** 2, axis=-1)
    weights = rss ** (-S.size / 2) * priors["b"].pdf(b) * b
    assert posterior.warnings == []
    for name, values in (("a", a), ("b", b)):
        error = 4 * posterior[name].std() / np.sqrt(posterior.effective_size[name])
        exact = np.average(values, weights=weights)
        assert posterior[name].mean() == pytest.approx(exact, abs=error)


def test_two_indices_give_the_posterior_of_their_joint_likelihood(two_series):
    r, K = np.meshgrid(np.linspace(0.15, 0.6, 200), np.linspace(2000, 5000, 300))
    log_B = np.log(project_biomass(HAKE["catch"], r, K)[..., :-1])
    logs = 0
    for _, each in INDICES.groupby("series"):  # With a known variance, q integrates out.
        ratios = np.log(each["index"].to_numpy()) - log_B[..., each["year"] - 1965]
        logs = logs - len(each) * ratios.var(axis=-1) / (2 * each["cv"].iloc[0] ** 2)
    exact = np.average(r * K / 4, weights=np.nan_to_num(np.exp(logs)))
    error = 4 * two_series["MSY"].std() / np.sqrt(two_series.effective_size["MSY"])
    assert two_series.warnings == []
    assert two_series["MSY"].mean() == pytest.approx(exact, abs=error)
    assert decision_table(two_series, HAKE, [0, 900])["collapse"].tolist() == [0, 1]


@pytest.mark.parametrize(
    ("priors", "cause"),
    [
        (None, "no prior for r, K, q, sigma"),
        ({"r": PRIORS["r"], "K": PRIORS["K"]}, "no prior for q, sigma"),
        (PRIORS | {"MSY": uniform(1, 2)}, "MSY is derived"),
        (PRIORS | {"k": uniform(1, 2)}, "Did you mean 'K'"),
        (PRIORS | {"K": uniform(1, 2)}, "K = 2823, which its prior rules out"),
    ],
)
def test_priors_that_do_not_suit_the_fit(fit, priors, cause):
    with pytest.raises(ValueError, match=cause):
        lc.sample_posterior(fit, priors=priors)


def test_prior_draws_keep_collapses_and_respect_bounds(fit):
    prior = sample_prior(fit, PRIORS | {"r": lognormal(0.4, 1.5)}, n=4000)
    collapsed = np.isnan(prior["B_final"]).mean()
    assert len(prior.draws) == 4000 and collapsed > 0.1 and 1.9 < prior["r"].max() < 2
    assert np.isnan(prior.simulate(4000)[:, -1]).mean() == collapsed


@pytest.mark.parametrize(("model", "p"), [("schaefer", 1), ("fox", 1e-8), ("pella_tomlinson", 2)])
def test_a_projection_matches_a_plain_loop(model, p):
    fixed = {"p": p} if model == "pella_tomlinson" else None
    fit = lc.fit_production(HAKE, model, estimate_initial=True, fixed=fixed)
    draws = pd.DataFrame([fit.problem.quantities(fit.parameters)])
    B, expected = fit["B_final"], []
    for catch in [212, 100, 400, 250]:
        B += fit["r"] / p * B * (1 - (B / fit["K"]) ** p) - catch
        expected.append(B)
    biomass = project(draws, HAKE, [100, 400, 250], years=3)
    assert list(biomass) == [1989, 1990, 1991, 1992]
    assert biomass.iloc[0].tolist() == pytest.approx(expected)


def test_collapses_are_counted_and_never_dropped(fit):
    """Of three stocks, one failed in the past, one will fail, and one is far too large to."""
    values = {"r": np.array([0.1, 0.37, 0.5]), "K": np.array([1000, 2820, 20_000])}
    draws = pd.DataFrame(fit.problem.quantities(values))
    final = project(draws, HAKE, 600).iloc[:, -1]
    assert (final == 0).tolist() == [True, True, False]
    table = decision_table(draws, HAKE, [0, 600])
    assert table["collapse"].tolist() == table["below_B_MSY"].tolist() == [1 / 3, 2 / 3]
    assert table.loc[600, "median"] == 0


def test_risk_rises_with_catch(posterior):
    table = decision_table(posterior.draws[::20], HAKE, range(100, 600, 50), process_sigma=0.1)
    assert (
        table["below_B_MSY"].is_monotonic_increasing and table["collapse"].is_monotonic_increasing
    )
    assert (table["collapse"] <= table["below_B_MSY"]).all()
    assert table["collapse"].iloc[0] == 0 and table["collapse"].iloc[-1] > 0.9


def test_process_error_has_the_stated_size_and_no_bias(posterior):
    calm, rough = (project(posterior, HAKE, 200, years=1, process_sigma=s)[1990] for s in (0, 0.3))
    assert (rough / calm).mean() == pytest.approx(1, abs=0.01)
    assert np.log(rough / calm).std() == pytest.approx(0.3, abs=0.01)


def test_a_table_with_its_own_headings(posterior):
    theirs = HAKE.set_axis(["when", "landed", "rate"], axis="columns")
    columns = {"year": "when", "catch": "landed", "index": "rate"}
    draws = posterior.draws.head()
    assert project(draws, theirs, 200, columns=columns).equals(project(draws, HAKE, 200))


def test_doubtful_draws_give_doubtful_risks(hasty):
    with pytest.warns(FitWarning, match="doubtful draws"):
        decision_table(hasty, HAKE, [200])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"catch": -1}, "at least 0"),
        ({"catch": [1, 2]}, "`years` is 10"),
        ({"years": 0}, "`years`"),
        ({"process_sigma": -1}, "`process_sigma`"),
        ({"table": HAKE[:-1]}, "not those that the model was fitted to"),
        ({"draws": HAKE}, "fit_production"),
    ],
)
def test_bad_projections(posterior, change, cause):
    with pytest.raises(ValueError, match=cause):
        project(**{"draws": posterior.draws.head(), "table": HAKE, "catch": 200} | change)


class TestPlots:
    @pytest.fixture(autouse=True)
    def no_windows(self):
        plt.switch_backend("agg")
        yield
        plt.close("all")

    def test_a_trace_follows_one_walker_and_carries_the_warning(self, hasty):
        figure = plot_trace(hasty, ["K"])
        assert (
            figure.axes[0].lines[-1].get_ydata().tolist() == hasty["K"][:: hasty.walkers].tolist()
        )
        assert figure.get_suptitle() == "NOT CONVERGED"

    def test_pairs_put_each_quantity_on_its_own_axis(self, posterior):
        joint = plot_pairs(posterior, ["r", "K"]).axes[1]
        assert (joint.get_xlabel(), joint.get_ylabel()) == ("r", "K")
        assert joint.get_xlim()[1] < 1 and joint.get_ylim()[0] > 1000

    def test_a_name_is_never_read_as_mathematics(self):
        odd = {r"$\nonsense{$": lambda x: x}
        grid = grid_posterior(lambda x: -(x**2), {"x": np.linspace(-5, 5, 99)}, derived=odd)
        figure = plot_pairs(grid, list(odd))
        figure.canvas.draw()
        assert figure.axes[0].get_xlabel() in odd
        with pytest.raises(ValueError, match="makes chains"):
            plot_trace(grid)

    def test_a_predictive_band_includes_the_collapses(self, fit):
        axes = plot_predictive(sample_prior(fit, PRIORS, n=500), n=500)
        assert axes.collections[0].get_paths()[0].vertices[:, 1].min() == 0
        assert "count as 0" in axes.get_legend().get_title().get_text()
        assert axes.lines[0].get_ydata().tolist() == HAKE["index"].tolist()

    def test_each_series_has_its_own_panel(self, two_series):
        panels = plot_predictive(two_series, n=100).figure.axes
        for axes, (name, each) in zip(panels, INDICES.groupby("series"), strict=True):
            assert axes.get_ylabel() == name
            assert axes.lines[0].get_ydata().tolist() == each["index"].tolist()
        assert plot_predictive(two_series, n=100, series="trawl").get_ylabel() == "trawl"
        with pytest.raises(ValueError, match="its own axes"):
            plot_predictive(two_series, n=100, axes=panels[0])
        with pytest.raises(ValueError, match="no series 'travl'"):
            plot_predictive(two_series, n=100, series="travl")
