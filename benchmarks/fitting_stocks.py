"""Check fit_production and its intervals against brute force, on simulated stocks.

Usage: python benchmarks/fitting_stocks.py [--stocks 100] [--model fox] [--estimate-initial]

The brute force shares no code with the package. Any grid cell that beats the fit is a missed
optimum. Any cell within 1.92 of the fit, but outside an interval, shows that interval too narrow.
"""

import argparse
import time
import warnings

import numpy as np
import pandas as pd

import lecture_code as lc

_FLAGGED = ", and is called uncertain"


def growth(B: np.ndarray, r: np.ndarray, K: np.ndarray, p: float) -> np.ndarray:
    return r * B * np.log(K / B) if p == 0 else r / p * B * (1 - (B / K) ** p)


def simulate_stock(seed: int) -> pd.DataFrame:
    """A Schaefer stock: short or long, quiet or noisy, with or without gaps and a recovery."""
    rng = np.random.default_rng(seed)
    n, r, K = rng.choice([8, 12, 20, 35, 60]), rng.uniform(0.08, 0.9), 10 ** rng.uniform(0, 7)
    time_passed = np.linspace(0, 1, n)
    effort = [time_passed, np.sin(np.pi * time_passed) ** 2, 0.6 + 0 * time_passed][seed % 3]
    rate = r * rng.uniform(0.3, 1.4) * (effort + 0.05) * rng.lognormal(0, 0.2, n)
    rate, B = np.minimum(rate, 0.7), np.full(n, K)
    for t in range(n - 1):
        B[t + 1] = (B[t] + r * B[t] * (1 - B[t] / K) - rate[t] * B[t]) * rng.lognormal(0, 0.04)
    index = B / K * rng.lognormal(0, rng.choice([0.05, 0.15, 0.4]), n)
    if n > 8:
        late, early = time_passed < 0.4, time_passed > 0.75
        index[[[], late, early, np.arange(n) % 3 == 1][rng.integers(4)]] = np.nan
    return pd.DataFrame({"year": 1960 + np.arange(n), "catch": rate * B, "index": index})


@np.errstate(all="ignore")
def brute_force(stock: pd.DataFrame, p: float, depletion: float, size: int) -> pd.DataFrame:
    """The nll on a grid of r and K, which is finest beside the least K that survives."""
    catch, index = stock["catch"].to_numpy(), stock["index"].to_numpy()

    def project(r: np.ndarray, K: np.ndarray) -> np.ndarray:
        B = [depletion * K]
        for taken in catch:
            after = B[-1] + growth(B[-1], r, K, p) - taken
            B.append(np.where(after > 0, after, np.nan))
        return np.array(B)

    r = np.r_[np.geomspace(1e-4, 0.05, size // 4), np.linspace(0.05, 2, size)]
    low, high = np.full(r.size, catch.max() / 100), np.full(r.size, catch.sum() * 100)
    for _ in range(45):
        middle = np.sqrt(low * high)
        dies = np.isnan(project(r, middle)[-1])
        low, high = np.where(dies, middle, low), np.where(dies, high, middle)
    K = (high * (1 + np.geomspace(1e-7, 1e3, size)[:, None])).ravel()
    r = np.tile(r, size)

    B, seen = project(r, K), ~np.isnan(index)
    variance = np.log(index[seen, None] / B[:-1][seen]).var(axis=0) + 0 * B[-1]
    nll = seen.sum() / 2 * (np.log(2 * np.pi * variance) + 1) + np.log(index[seen]).sum()
    MSY = r * K / np.e if p == 0 else r * K / (1 + p) ** (1 + 1 / p)
    return pd.DataFrame({"nll": nll, "r": r, "K": K, "MSY": MSY, "B_final": B[-2]}).dropna()


def faults(fit: lc.Fit, grid: pd.DataFrame, seconds: list[float]) -> list[str]:
    """Everything that the grid shows to be wrong. Each interval's time is added to `seconds`."""
    if grid["nll"].min() < fit.nll - 1e-3:
        return [f"missed the optimum by {fit.nll - grid['nll'].min():.3g}"]
    found = []
    plausible = grid[grid["nll"] < fit.nll + 1.9207 - 1e-3]
    for name in ["r", "K", "MSY", "B_final"]:
        began = time.process_time()
        with warnings.catch_warnings(action="ignore"):
            lower, upper = interval = fit.interval(name)
        seconds.append(time.process_time() - began)
        least, most = plausible[name].min(), plausible[name].max()
        short = {
            "lower": least < lower - 1e-3 * min(lower + upper / 1e3, 10 * lower),
            "upper": most > upper * 1.001,
        }
        for side in (side for side in short if short[side]):
            found.append(f"{name} is ({lower:.4g}, {upper:.4g}), not ({least:.4g}, {most:.4g})")
            said = (w.startswith(f"The {side}") and "is uncertain" in w for w in interval.warnings)
            found[-1] += _FLAGGED if any(said) else ""
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stocks", type=int, default=100)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--model", default="schaefer")
    parser.add_argument("--estimate-initial", action="store_true")
    options = parser.parse_args()
    shapes = {"schaefer": [1], "fox": [0], "pella_tomlinson": [-0.9, -0.5, 0, 1, 2, 4, 7, 10]}
    depletions = np.geomspace(0.05, 3, 16) if options.estimate_initial else [1.0]
    slices = [(p, depletion) for p in shapes[options.model] for depletion in depletions]

    counts = dict.fromkeys(["with a warning", "missed optimum", "narrow interval", "silently"], 0)
    seconds: list[float] = []
    for seed in range(options.first_seed, options.first_seed + options.stocks):
        stock = simulate_stock(seed)
        grid = pd.concat(brute_force(stock, *s, 250 if len(slices) == 1 else 80) for s in slices)
        fit = lc.fit_production(stock, options.model, options.estimate_initial)
        found = faults(fit, grid, seconds)
        counts["with a warning"] += bool(fit.warnings)
        if found:
            missed = "missed" in found[0]
            counts["missed optimum" if missed else "narrow interval"] += 1
            said = not fit.converged if missed else all(_FLAGGED in fault for fault in found)
            counts["silently"] += not said
            print(f"seed {seed}: {found} {[w[:30] for w in fit.warnings]}")
    print(f"{options.stocks} stocks: {counts}")
    print(
        f"An interval takes {np.median(seconds):.3f} s at the median, {max(seconds):.1f} s at most"
    )


if __name__ == "__main__":
    main()
