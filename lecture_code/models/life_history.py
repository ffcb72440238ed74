"""The biology that an age-structured model takes as known."""

import math
from dataclasses import dataclass, fields
from numbers import Real

import numpy as np

from lecture_code._arrays import Floats
from lecture_code.models.growth import von_bertalanffy

OLDEST = 500  # No fish lives longer, so a larger plus group is a slip.
_FEWEST_SURVIVORS = 1e-9


@dataclass(frozen=True, kw_only=True)
class LifeHistory:
    r"""How a species grows, dies and replaces itself.

    .. math:: w_j = a \left[ L_\infty \left(1 - e^{-k (j - t_0)}\right) \right]^b

    is the weight at age :math:`j`. To vary one value, use ``dataclasses.replace(life, M=0.2)``.

    Parameters
    ----------
    M
        The instantaneous rate of natural mortality, per year.
    L_inf, k, t0
        The von Bertalanffy growth curve: a length, a rate per year, and an age in years.
    a, b
        Weight is ``a * length**b``. The units of length and weight do not affect any biomass.
    steepness
        Recruitment from a fifth of the unfished spawning stock, as a share of unfished
        recruitment. It is above 0.2, and at most 1.
    age_recruitment, age_maturity
        The whole ages at which all fish become catchable, and mature.
    max_age
        The plus group, which holds this age and all older ones. Its fish grow no more, so choose
        an age by which growth has nearly stopped, or few fish are left.

    Examples
    --------
    >>> life = LifeHistory(M=0.1, L_inf=100, k=0.2, t0=0, a=0.00855, b=2.88, steepness=0.95,
    ...                    age_recruitment=4, age_maturity=4, max_age=50)
    >>> life.weight[:4].round()
    array([ 36., 201., 497., 883.])
    """

    M: float
    L_inf: float
    k: float
    t0: float
    a: float
    b: float
    steepness: float
    age_recruitment: int
    age_maturity: int
    max_age: int

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self)):
            value = getattr(self, name)
            if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
                raise ValueError(f"{name} is {value!r}. It must be one finite number.")
        for name in ("M", "L_inf", "k", "a", "b"):
            self._require(name, getattr(self, name) > 0, "It must be above zero.")
        self._require("b", self.b <= 10, "It is the power of length in weight, usually near 3.")
        self._require(
            "steepness",
            0.2 < self.steepness <= 1,
            "It must be above 0.2, where a stock can only just replace itself, and at most 1.",
        )
        self._check_ages()

    def _check_ages(self) -> None:
        self._require("max_age", 2 <= self.max_age <= OLDEST, f"It must be 2 to {OLDEST}.")
        for name in ("max_age", "age_recruitment", "age_maturity"):
            age = getattr(self, name)
            self._require(name, age >= 1 and age % 1 == 0, "It must be a whole age, 1 or more.")
            self._require(name, age <= self.max_age, f"No fish is above max_age, {self.max_age:g}.")
        first, last = sorted([self.age_recruitment, self.age_maturity])
        self._require(
            "t0",
            self.t0 < first,
            f"Fish would have no length at age {first:g}, when they recruit or mature.",
        )
        self._require(
            "M",
            math.exp(-self.M * last) > _FEWEST_SURVIVORS,
            f"No fish would live to recruit and mature, at age {last:g}. M is a rate per year, "
            "such as 0.2, and not a percentage.",
        )

    def _require(self, name: str, holds: bool, reason: str) -> None:
        if not holds:
            raise ValueError(f"{name} is {getattr(self, name):g}, which is impossible. {reason}")

    @property
    def ages(self) -> Floats:
        """The ages, from 1 to the plus group."""
        return np.arange(1.0, self.max_age + 1)

    @property
    def weight(self) -> Floats:
        """The weight of one fish of each age."""
        length = von_bertalanffy(np.maximum(self.ages, self.t0), self.L_inf, self.k, self.t0)
        return self.a * length**self.b

    @property
    def survivors(self) -> Floats:
        """The unfished number at each age, for each fish of age 1."""
        numbers = np.exp(-self.M * (self.ages - 1))
        numbers[-1] /= -math.expm1(-self.M)  # The sum of the geometric series of older ages.
        return numbers
