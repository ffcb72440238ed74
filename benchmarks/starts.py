"""How often each optimiser finds the hake optimum from scattered starts, and admits it if not.

Usage: python benchmarks/starts.py [--starts 200]
"""

import argparse
import math
import time
import warnings
from collections.abc import Callable

import numpy as np
from iminuit import Minuit
from scipy.optimize import minimize

import lecture_code as lc

HAKE = lc.load_dataset("namibian_hake")
CATCH, INDEX = HAKE["catch"].tolist(), HAKE["index"].tolist()
BEST = {"r": 0.37010, "K": 2822.9, "q": 4.2687e-4, "sigma": 0.12454}


def hake_nll(
    r: float,
    K: float,
    q: float | None = None,
    sigma: float | None = None,
    indices: list[float] = INDEX,
) -> float:
    """The Schaefer likelihood as a student would write it, in plain Python."""
    if r <= 0 or K <= 0 or (q is not None and q <= 0) or (sigma is not None and sigma <= 0):
        return math.inf
    biomass, ratios = K, []
    for catch, index in zip(CATCH, indices, strict=True):
        ratios.append(math.log(index / biomass))
        biomass += r * biomass * (1 - biomass / K) - catch
        if biomass <= 0:
            return math.inf
    n = len(ratios)
    log_q = sum(ratios) / n if q is None else math.log(q)
    rss = sum((ratio - log_q) ** 2 for ratio in ratios)
    sigma = math.sqrt(rss / n) if sigma is None else sigma
    return n * math.log(sigma * math.sqrt(2 * math.pi)) + rss / (2 * sigma**2)


# Each returns the nll that it reached, and whether it claimed success.
def ours(start: dict[str, float]) -> tuple[float, bool]:
    fit = lc.fit_likelihood(hake_nll, start)
    return fit.nll, fit.converged and not fit.warnings


def with_scipy(method: str) -> Callable[[dict[str, float]], tuple[float, bool]]:
    def run(start: dict[str, float]) -> tuple[float, bool]:
        found = minimize(lambda x: hake_nll(*np.exp(x)), np.log([*start.values()]), method=method)
        return found.fun, found.success

    return run


def with_iminuit(start: dict[str, float]) -> tuple[float, bool]:
    minuit = Minuit(lambda x: hake_nll(*np.exp(x)), np.log([*start.values()]))
    minuit.errordef = Minuit.LIKELIHOOD
    minuit.migrad()
    return minuit.fval, minuit.valid


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--starts", type=int, default=200)
    count = parser.parse_args().starts
    methods = {
        "fit_likelihood": ours,
        "Nelder-Mead": with_scipy("Nelder-Mead"),
        "BFGS": with_scipy("BFGS"),
        "iminuit": with_iminuit,
    }
    least = hake_nll(**BEST)
    for names in (["r", "K"], [*BEST]):
        rng = np.random.default_rng(1)
        starts = [{n: BEST[n] * 3 ** rng.uniform(-1, 1) for n in names} for _ in range(count)]
        crashed = sum(hake_nll(**start) == math.inf for start in starts)
        print(f"\nSearching {', '.join(names)}: {count} starts, of which {crashed} crash the stock")
        print("method          right  wrong, and silent  ms a fit")
        for label, method in methods.items():
            began = time.process_time()
            with warnings.catch_warnings(action="ignore"):
                results = [method(start) for start in starts]
            ms = 1000 * (time.process_time() - began) / count
            right = sum(nll < least + 1e-3 for nll, _ in results)
            silent = sum(claimed and not nll < least + 1e-3 for nll, claimed in results)
            print(f"{label:15}{right:6}{silent:19}{ms:10.1f}")


if __name__ == "__main__":
    main()
