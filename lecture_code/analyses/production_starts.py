"""Find starts for a production model, by tracing the floor of its likelihood valley."""

import numpy as np

from lecture_code._arrays import Floats
from lecture_code.inference.problem import Problem


@np.errstate(all="ignore")
def production_starts(
    problem: Problem, constrained: Problem, catch: Floats
) -> list[dict[str, float]]:
    """List starts for `problem`, best first, within the limits that `constrained` sets.

    The valley is narrow in K, right beside stocks that collapse, and a plain grid would miss it.
    So for each r (and shape, and initial depletion) we zoom in on the best K.
    """
    searched, fixed = problem.start, constrained.fixed
    lowest, highest = constrained.limits("r")
    highest = highest if highest < np.inf else max(2.0, 2 * lowest)
    rates = np.geomspace(max(lowest, highest / 200), highest, 18)
    depletions = [0.15, 0.4, 1.0, 2.0] if "B_init" in searched else [1.0]
    shapes = [-0.5, 0.0, 1.0, 3.0, 8.0] if "p" in searched else [1.0]
    r, depletion, p = (a[..., None] for a in np.meshgrid(rates, depletions, shapes, indexing="ij"))

    def trial(K: Floats) -> dict[str, Floats]:
        values = {"r": r, "K": K, "B_init": depletion * fixed.get("K", K), "p": p}
        return {
            name: np.clip(fixed.get(name, values[name]) + 0 * K, *constrained.limits(name))
            for name in searched
        }

    log_K = np.linspace(np.log(catch.max() / 2), np.log(200 * catch.sum()), 16) + 0 * r
    given = {name: fixed[name] for name in problem.closed_form if name in fixed}
    unbounded = Problem(nll=problem.nll, start=searched, fixed=given, vectorised=True)
    for _ in range(4):
        nll = unbounded.evaluate(trial(np.exp(log_K)))
        best = np.take_along_axis(log_K, nll.argmin(axis=-1)[..., None], axis=-1)
        log_K = best + (log_K[..., 1:2] - log_K[..., :1]) * np.linspace(-0.8, 0.8, 9)
    floor, values = nll.min(axis=-1), trial(np.exp(best))

    # Every dip along r is a candidate. So are a slow and a fast stock, which profiles may need.
    padded = np.pad(floor, [(1, 1), (0, 0), (0, 0)], constant_values=np.inf)
    dips = np.flatnonzero((floor < padded[:-2]) & (floor <= padded[2:]))
    chosen = list(dips[np.argsort(floor.flat[dips])][: 3 * len(searched) - 3])
    starts = [{name: float(values[name].flat[i]) for name in searched} for i in chosen]
    return starts or [dict(searched)]
