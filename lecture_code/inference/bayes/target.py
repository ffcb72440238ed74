"""What every method explores: a likelihood times its priors, from a Fit or a reader's function."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from lecture_code._arrays import Floats
from lecture_code.inference.bayes.priors import Prior, Priors
from lecture_code.inference.calling import one_at_a_time, with_cause
from lecture_code.inference.options import check_names, check_signature, with_options
from lecture_code.inference.problem import Derived, Problem
from lecture_code.inference.result import Fit

Source: TypeAlias = Fit | Callable[..., Any]

_PRIORS_EXAMPLE = "{'r': lognormal(0.4, 0.5), 'sigma': log_uniform(0.01, 2)}"


@dataclass(frozen=True, eq=False)
class Target:
    """A density known up to a constant. Points have one row each, and a column for each name."""

    problem: Problem
    priors: Mapping[str, Prior]

    @property
    def names(self) -> list[str]:
        """The parameters that are not fixed. One with a closed form is sampled like any other."""
        return self.problem.estimated

    def log_likelihood(self, points: Floats) -> Floats:
        """The log-likelihood, or the reader's whole log density. It is -inf where impossible."""
        return -self.problem.evaluate(dict(zip(self.names, points.T, strict=True)))

    def log_density(self, points: Floats) -> Floats:
        """Log prior plus log-likelihood. The likelihood never sees what the priors rule out."""
        logs = np.zeros(len(points))
        for prior, column in zip(self.priors.values(), points.T, strict=False):
            logs += prior.log_density(column)
        possible = np.isfinite(logs)
        logs[possible] += self.log_likelihood(points[possible])
        return logs

    def draw_from_priors(self, n: int, rng: np.random.Generator) -> Floats:
        """Independent points from the priors."""
        return np.column_stack([prior.quantile(rng.random(n)) for prior in self.priors.values()])

    def table(self, points: Floats) -> pd.DataFrame:
        """Every parameter and derived quantity at each point."""
        quantities = self.problem.quantities(dict(zip(self.names, points.T, strict=True)))
        order = [*self.names, *self.problem.fixed, *self.problem.derived]
        return pd.DataFrame({name: quantities[name] for name in order})

    @cached_property
    def logged(self) -> np.ndarray:
        """Which parameters cannot be negative, and so are better explored as logs."""
        from_priors = {name for name, prior in self.priors.items() if prior.lower >= 0}
        return np.array([n in from_priors or self.problem.limits(n)[0] >= 0 for n in self.names])

    def to_working_scale(self, points: Floats) -> Floats:
        """Replace the `logged` columns by their logs."""
        with np.errstate(all="ignore"):
            return np.where(self.logged, np.log(points), points)

    def to_natural_scale(self, points: Floats) -> Floats:
        """Undo `to_working_scale`."""
        with np.errstate(all="ignore"):
            return np.where(self.logged, np.exp(points), points)

    def working_log_density(self, points: Floats) -> Floats:
        """The log density on the working scale, where that of ln x is x times that of x."""
        log_jacobian = points[:, self.logged].sum(axis=1)
        logs = self.log_density(self.to_natural_scale(points)) + log_jacobian
        # Far short of overflow, so that walkers that run off can still be reported.
        return np.where(np.isfinite(logs) & (np.abs(points) < 1e100).all(axis=1), logs, -np.inf)

    def nothing_possible(self, point: Floats, message: str) -> ValueError:
        """An error with this message, and with whatever the likelihood raises at this point."""
        values = {**self.problem.fixed, **dict(zip(self.names, point.tolist(), strict=True))}
        function = getattr(self.problem.nll, "reader_function", self.problem.nll)
        return with_cause(message, function, values)


def make_target(
    source: Source,
    names: Collection[str],
    priors: Priors | None,
    derived: Derived | None,
    vectorised: bool,
) -> Target:
    """Check a reader's arguments. `names` are the parameters that they gave values for."""
    if priors is not None and not isinstance(priors, Mapping):
        raise ValueError(f"`priors` must be a dict by name, such as {_PRIORS_EXAMPLE}.")
    if isinstance(source, Fit):
        problem = source.problem
        priors = priors or {}
    elif callable(source):
        problem = _problem_of(source, [*dict.fromkeys([*(priors or ()), *names])], vectorised)
    else:
        raise ValueError("Give a Fit, or the function itself: not the result of calling it.")
    problem = with_options(problem, derived=derived) if derived else problem
    if not problem.estimated:
        raise ValueError("Every parameter is fixed, so there is no posterior to find.")
    check_names(names, problem.estimated, "`start` or `grid`")
    return Target(problem, {} if priors is None else _checked_priors(priors, problem))


@dataclass(frozen=True)
class _Negated:
    """A reader's log density as an nll of arrays, which is what a Problem wants."""

    reader_function: Callable[..., Any]
    vectorised: bool

    def __call__(self, **values: Floats) -> Floats:
        if not self.vectorised:
            return -one_at_a_time(self.reader_function, values)
        logs = np.asarray(self.reader_function(**values), dtype=float)
        if logs.shape != (wanted := next(iter(values.values())).shape):
            raise ValueError(
                f"With vectorised=True, the function must return an array of shape {wanted} for "
                f"parameters of that shape, not {logs.shape}. Sum over the observations only."
            )
        return -logs


def _problem_of(function: Callable[..., Any], names: list[str], vectorised: bool) -> Problem:
    check_signature(function, names, "`start`, `grid` or `priors`")
    if not names:
        raise ValueError("Name the function's parameters in `start`, `grid` or `priors`.")
    nll = _Negated(function, vectorised)
    return Problem(nll=nll, start=dict.fromkeys(names, 1.0), vectorised=True, title="")


def _checked_priors(priors: Priors, problem: Problem) -> dict[str, Prior]:
    for name in priors:
        if name in problem.derived or name in problem.fixed:
            kind = "fixed" if name in problem.fixed else "derived from the parameters"
            raise ValueError(
                f"{name} is {kind}, so it cannot have a prior. "
                f"Give priors for {', '.join(problem.estimated)}."
            )
    check_names(priors, problem.estimated, "`priors`")
    if missing := [name for name in problem.estimated if name not in priors]:
        raise ValueError(
            f"There is no prior for {', '.join(missing)}. Every estimated parameter needs one, as "
            f"in priors={_PRIORS_EXAMPLE}. For a scale about which you know little, such as a "
            "catchability, a wide log_uniform is usual."
        )
    return {name: Prior(name, priors[name]) for name in problem.estimated}
