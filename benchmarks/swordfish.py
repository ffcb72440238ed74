"""Fit production models to South Atlantic swordfish, which has seven index series with CVs.

Usage: python benchmarks/swordfish.py FOLDER

FOLDER holds ICCAT's data as swordfish_south_atlantic_catch.csv (year, catch) and
swordfish_south_atlantic_indices.csv (series, year, index, se). The peer is Minuit, searching
over all 16 parameters of a likelihood written separately with scipy.stats.
"""

import argparse
import time
from pathlib import Path

import numpy as np
import pandas as pd
from iminuit import Minuit
from scipy import stats

import lecture_code as lc


def minuit_fit(catches: pd.DataFrame, indices: pd.DataFrame) -> tuple[float, float]:
    """Return the Schaefer model's least nll, and its MSY."""
    series, names = pd.factorize(indices["series"])
    rows = (indices["year"] - catches["year"].min()).to_numpy()
    index, se, catch = indices["index"].to_numpy(), indices["se"].to_numpy(), catches["catch"]

    def nll(x: np.ndarray) -> float:
        (r, K), q, lam = np.exp(x[:2]), np.exp(x[2 : 2 + len(names)]), x[2 + len(names) :]
        biomass = [K]
        for taken in catch.tolist():
            biomass.append(biomass[-1] * (1 + r * (1 - biomass[-1] / K)) - taken)
            if biomass[-1] <= 0:
                return 1e10
        median = q[series] * np.array(biomass)[rows]
        return -stats.lognorm.logpdf(index, np.hypot(se, lam[series]), scale=median).sum()

    q = indices.groupby(series)["index"].mean() / 150_000
    search = Minuit(nll, np.r_[np.log([0.3, 250_000, *q]), np.full(len(names), 0.2)])
    search.errordef, search.tol = Minuit.LIKELIHOOD, 1e-3
    search.migrad()
    return search.fval, np.exp(search.values[0] + search.values[1]) / 4


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    catches = pd.read_csv(folder / "swordfish_south_atlantic_catch.csv")
    indices = pd.read_csv(folder / "swordfish_south_atlantic_indices.csv")
    no_lambda = {f"lambda_{name}": 0 for name in indices["series"]}
    cases = {"Schaefer": {}, "Fox": {"model": "fox"}, "Schaefer, no lambda": {"fixed": no_lambda}}
    fits, seconds = {}, {}
    for name, options in cases.items():
        began = time.process_time()
        fit = lc.fit_production(catches, indices=indices, columns={"cv": "se"}, **options)
        fits[name], seconds[name] = fit, time.process_time() - began
        print(
            f"{name}: converged {fit.converged}, AIC {fit.aic:.1f}, MSY {fit['MSY']:.0f}, "
            f"B_final / B_MSY {fit['B_final'] / fit['B_MSY']:.2f}, {seconds[name]:.1f} s of CPU"
        )
    ours = fits["Schaefer"]
    print(ours, f"MSY interval: {ours.interval('MSY')}", sep="\n")
    began = time.process_time()
    nll, MSY = minuit_fit(catches, indices)
    ratio = (time.process_time() - began) / seconds["Schaefer"]
    print(f"Minuit, from one start: nll {nll - ours.nll:+.5f} from ours, MSY {MSY:.0f}, ", end="")
    print(f"in {ratio:.1f} times the time")


if __name__ == "__main__":
    main()
