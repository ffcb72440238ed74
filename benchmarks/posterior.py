"""Effective draws a second on the hake: sample_posterior beside emcee on a plain Python function.

Every row samples the same posterior of r, K, q and sigma. CPU time includes the warm-up and, for
sample_posterior, its checks and derived quantities. emcee starts at the optimum, and its own
autocorrelation time gives every row's effective size, for the slowest parameter.

Usage: python benchmarks/posterior.py [--seeds 3]
"""

import argparse
import math
import sys
import time
from collections.abc import Callable
from typing import Any

import emcee
import numpy as np
from starts import BEST, HAKE, hake_nll

import lecture_code as lc
from lecture_code.inference.bayes.priors import log_uniform, uniform

PRIORS = {
    "r": uniform(0.05, 1),
    "K": uniform(1000, 10_000),
    "q": log_uniform(1e-5, 1e-2),
    "sigma": log_uniform(0.01, 1),
}
TARGET = 3


def log_posterior(r: float, K: float, q: float, sigma: float) -> float:
    if not (0.05 < r < 1 and 1000 < K < 10_000 and 1e-5 < q < 1e-2 and 0.01 < sigma < 1):
        return -math.inf
    return -hake_nll(r, K, q, sigma) - math.log(q * sigma)


def with_emcee(seed: int, moves: Any = None) -> np.ndarray:
    random = np.random.RandomState(seed)
    walkers = np.array(list(BEST.values())) * (1 + 1e-3 * random.randn(32, 4))
    sampler = emcee.EnsembleSampler(32, 4, lambda x: log_posterior(*x.tolist()), moves=moves)
    sampler.run_mcmc(emcee.State(walkers, random_state=random.get_state()), 4000)
    return sampler.get_chain(discard=400)


def with_ours(*arguments: Any, **options: Any) -> np.ndarray:
    posterior = lc.sample_posterior(*arguments, **options)
    return np.stack([posterior.chains(name) for name in BEST], axis=-1)


METHODS: dict[str, Callable[[int], np.ndarray]] = {
    "emcee, plain function": with_emcee,
    "emcee with DEMove": lambda seed: with_emcee(seed, emcee.moves.DEMove()),
    "ours, plain function": lambda seed: with_ours(log_posterior, BEST, seed),
    "ours, fit and priors": lambda seed: with_ours(
        lc.fit_production(HAKE), seed=seed, priors=PRIORS
    ),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", type=int, default=3)
    seeds = range(parser.parse_args().seeds)
    print(f"{'':24}{'CPU s':>8}{'effective':>11}{'a second':>10}{'ratio':>7}{'mean MSY':>10}")
    rates = []
    for label, method in METHODS.items():
        runs = []
        for seed in seeds:
            began = time.process_time()
            chain = method(seed)
            seconds = time.process_time() - began
            size = chain[..., 0].size / emcee.autocorr.integrated_time(chain, tol=0).max()
            runs.append([seconds, size, np.mean(chain[..., 0] * chain[..., 1] / 4)])
        seconds, size, msy = np.mean(runs, axis=0)
        rates.append(size / seconds)
        ratio = rates[-1] / rates[0]
        print(f"{label:24}{seconds:8.2f}{size:11.0f}{rates[-1]:10.0f}{ratio:7.1f}{msy:10.1f}")
    if ratio < TARGET:
        sys.exit(f"A fit's posterior should be at least {TARGET} times as fast as plain emcee.")


if __name__ == "__main__":
    main()
