"""Explorers for counts: the binomial, the Poisson, and two tagging studies."""

import functools

import numpy as np
from matplotlib.axes import Axes
from scipy import stats

from lecture_code._arrays import Floats
from lecture_code.data.datasets import load_dataset
from lecture_code.explore.explorer import Explorer
from lecture_code.explore.parts import Layer, Panel, Readout, Slider, steps
from lecture_code.explore.shapes import band, bars, segments
from lecture_code.explore.style import BLUE, GREEN, GREY, INK, ORANGE
from lecture_code.inference.fitting import fit_likelihood
from lecture_code.likelihoods.counts import binomial_nll, poisson_nll
from lecture_code.models.tagging import tag_returns


def binomial_shapes() -> Explorer:
    """The binomial distribution, for any sample size and tagged fraction."""
    m = np.arange(51)

    def axes_for_counts(axes: Axes) -> None:
        axes.set(xlim=(-1, 51), ylim=(0, 0.62))
        axes.set(xlabel="Tagged animals in the sample, m", ylabel="Probability")

    return Explorer(
        "counts.binomial_shapes",
        "The binomial distribution",
        sliders=[
            Slider("n", "Sample size n", steps(10, 50, 5), 20),
            Slider("p", "Fraction tagged p", steps(0.05, 0.95, 0.05), 0.25, ".2f"),
        ],
        panels=[
            Panel(
                axes_for_counts,
                [
                    Layer(
                        lambda n, p: bars(m, stats.binom.pmf(m, n, p), 0.8),
                        kind="area",
                        label="Probability",
                    ),
                    Layer(lambda n: (n, [0, 0.62]), kind="dashed", color=GREY, label="m = n"),
                ],
                alt="Bars for the probability of each count, from none to the whole sample.",
            )
        ],
        readouts=[
            Readout(lambda n, p: n * p, label="Mean", format=".2f"),
            Readout(lambda n, p: n * p * (1 - p), label="Variance", format=".2f"),
            Readout(lambda n, p: (1 - p) ** n, label="Chance of no tags", format=".4f"),
        ],
    )


def poisson_shapes() -> Explorer:
    """The Poisson distribution, and a binomial with the same mean."""
    y = np.arange(46)

    def axes_for_counts(axes: Axes) -> None:
        axes.set(xlim=(-1, 46), ylim=(0, 0.4), xlabel="Count, y", ylabel="Probability")

    return Explorer(
        "counts.poisson_shapes",
        "The Poisson distribution",
        sliders=[
            Slider("mu", "Mean μ", steps(1, 25, 1), 4),
            Slider("n", "Trials in the binomial, n", [30, 40, 60, 100, 200, 500, 2000], 30),
        ],
        panels=[
            Panel(
                axes_for_counts,
                [
                    Layer(
                        lambda mu: bars(y, stats.poisson.pmf(y, mu), 0.8),
                        kind="area",
                        opacity=0.7,
                        label="Poisson",
                    ),
                    Layer(
                        lambda mu, n: (y, stats.binom.pmf(y, n, mu / n)),
                        kind="dots",
                        color=ORANGE,
                        size=2.4,
                        label="Binomial with the same mean",
                    ),
                ],
                alt="Bars of Poisson probabilities, with dots for a binomial of the same mean.",
            )
        ],
        readouts=[
            Readout(lambda mu: mu, label="Poisson variance", format=".1f"),
            Readout(lambda mu, n: mu * (1 - mu / n), label="Binomial variance", format=".1f"),
            Readout(lambda mu: 1 / np.sqrt(mu), label="Poisson sd / mean", format=".2f"),
        ],
    )


def seal_surveys() -> Explorer:
    """The likelihoods of the two fur seal surveys, and their product."""
    first, second = load_dataset("fur_seal_pups").to_dict("records")
    sizes = np.arange(100.0, 8001)
    shown = slice(0, 3101, 10)

    @functools.cache
    def survey(tagged: int, n: int, m: int, form: str) -> Floats:
        extra = form == "Bailey's +1"
        nll = binomial_nll(m + extra, n + extra, tagged / sizes[:, None])
        return np.exp(nll.min() - nll)

    def survey_one(tagged: int, form: str) -> Floats:
        return survey(tagged, first["sampled"], first["resighted"], form)

    def product(tagged: int, n: int, m: int, form: str) -> Floats:
        return survey_one(tagged, form) * survey(tagged, n, m, form)

    def limits(tagged: int, n: int, m: int, form: str) -> Floats:
        cumulative = np.cumsum(product(tagged, n, m, form))
        return sizes[np.searchsorted(cumulative / cumulative[-1], [0.025, 0.975])]

    def joint(tagged: int, n: int, m: int, form: str) -> tuple[Floats, Floats]:
        both = product(tagged, n, m, form)
        return sizes[shown], both[shown] / both.max()

    def axes_for_sizes(axes: Axes) -> None:
        axes.set(xlim=(100, 3200), ylim=(0, 1.05))
        axes.set(xlabel="Pups in the colony, X", ylabel="Relative likelihood")

    return Explorer(
        "counts.seal_surveys",
        "Two surveys of the seal pups",
        sliders=[
            Slider("n", "Survey 2: pups seen", [135, 181, 270, 362], second["sampled"]),
            Slider("m", "Survey 2: marks seen", [25, 28, 31, 35, 40, 50, 62], 31),
            Slider("tagged", "Pups marked", [101, 126, 151, 176, 201], first["tagged"]),
            Slider("form", "Counts", ["as seen", "Bailey's +1"], "Bailey's +1"),
        ],
        panels=[
            Panel(
                axes_for_sizes,
                [
                    Layer(
                        lambda tagged, form: (sizes[shown], survey_one(tagged, form)[shown]),
                        label="Survey 1",
                    ),
                    Layer(
                        lambda tagged, n, m, form: (
                            sizes[shown],
                            survey(tagged, n, m, form)[shown],
                        ),
                        kind="dashed",
                        color=ORANGE,
                        label="Survey 2",
                    ),
                ],
                alt="Two humps of likelihood against population size, one for each survey.",
            ),
            Panel(
                axes_for_sizes,
                [
                    Layer(
                        lambda tagged, n, m, form: band(limits(tagged, n, m, form), 0, 1.05),
                        kind="area",
                        color=GREY,
                        opacity=0.25,
                        label="Middle 95%",
                    ),
                    Layer(joint, color=GREEN, label="Product, rescaled"),
                ],
                alt="The product of the two likelihoods, with its middle 95% shaded.",
            ),
        ],
        readouts=[
            Readout(
                lambda tagged, n, m, form: sizes[product(tagged, n, m, form).argmax()],
                label="Joint estimate",
                format=".0f",
            ),
            Readout(
                lambda tagged, n, m, form: "{:.0f} to {:.0f}".format(*limits(tagged, n, m, form)),
                label="Middle 95%",
            ),
            Readout(
                lambda tagged, n, m, form: product(tagged, n, m, form).max(),
                label="Agreement (1 is perfect)",
            ),
        ],
    )


def mortality_from_tags() -> Explorer:
    """Fit total mortality to the tag returns, for releases of several sizes."""
    table, released = load_dataset("tag_returns"), 200
    period, returned = table["period"].to_numpy(), table["returns"].to_numpy() / released
    rates = np.linspace(0.2, 0.55, 141)

    def nll(Z: float | Floats, tags: int) -> Floats:
        return poisson_nll(tags * returned, tag_returns(period, tags, np.asarray(Z)[..., None]))

    best = fit_likelihood(nll, {"Z": 0.3}, fixed={"tags": released})["Z"]

    def relative(Z: float | Floats, tags: int) -> Floats:
        return np.exp(nll(best, tags) - nll(Z, tags))

    def scatter(Z: float, tags: int) -> tuple[Floats, Floats]:
        percent = tag_returns(period, 100, Z)
        sd = 100 * np.sqrt(tag_returns(period, tags, Z)) / tags
        return segments(period, percent - 2 * sd, period, percent + 2 * sd)

    def axes_for_returns(axes: Axes) -> None:
        axes.set(xlim=(0.5, 7.5), ylim=(0, 53), xlabel="Period", ylabel="Returns (% of release)")

    def axes_for_rates(axes: Axes) -> None:
        axes.set(xlim=rates[[0, -1]], ylim=(-0.03, 1.05))
        axes.set(xlabel="Total mortality Z (per period)", ylabel="Relative likelihood")

    return Explorer(
        "counts.mortality_from_tags",
        "Mortality from tag returns",
        sliders=[
            Slider("Z", "Total mortality Z (per period)", steps(0.21, 0.54, 0.01), 0.45, ".3f"),
            Slider("tags", "Tags released", [200, 400, 800, 1600, 3200], released),
        ],
        panels=[
            Panel(
                axes_for_returns,
                [
                    Layer(scatter, color=ORANGE, size=5, opacity=0.35, label="± 2 sd"),
                    Layer(
                        lambda Z: (period, tag_returns(period, 100, Z)), color=ORANGE, label="Model"
                    ),
                    Layer(
                        lambda: (period, 100 * returned), kind="dots", color=INK, label="Observed"
                    ),
                ],
                alt="Returns fall over seven periods, beside the model and its Poisson scatter.",
            ),
            Panel(
                axes_for_rates,
                [
                    Layer(
                        lambda: (rates, relative(rates, released)),
                        kind="dashed",
                        color=GREY,
                        label=f"{released} tags",
                    ),
                    Layer(
                        lambda tags: (rates, relative(rates, tags)),
                        color=BLUE,
                        label="This release",
                    ),
                    Layer(
                        lambda Z, tags: (Z, relative(Z, tags)), kind="dots", color=ORANGE, size=4.5
                    ),
                ],
                alt="The likelihood of Z, a hump that narrows as more tags are released.",
            ),
        ],
        readouts=[
            Readout(nll, label="−ln L", format=".2f"),
            Readout(relative, label="Relative likelihood"),
        ],
        best={"Z": best},
    )
