r"""A normal index whose standard deviation is proportional to its mean (Francis 1990).

.. math:: I_i \sim N\left(q B_i, (c q B_i / W_i)^2\right)

The likelihood sees the data only through the weighted mean and variance of :math:`I_i / B_i`.
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from lecture_code._arrays import Floats


@dataclass(frozen=True)
class Ratios:
    """What the likelihood needs to know of index over biomass. Surveys run along the last axis.

    Examples
    --------
    >>> ratios = Ratios.of(np.array([3.0, 2.0]), np.array([10.0, 4.0]), weight=np.ones(2))
    >>> [round(float(value), 2) for value in ratios.estimates()]
    [0.4, 0.25]
    """

    mean: Floats
    variance: Floats
    biomass: Floats
    weight: Floats

    @classmethod
    def of(cls, index: Floats, biomass: Floats, weight: Floats) -> Self:
        """Summarise indices and biomasses that broadcast together."""
        ratio, share = index / biomass, weight**2 / np.sum(weight**2)
        mean = ratio @ share
        return cls(mean, (ratio - mean[..., None]) ** 2 @ share, biomass, weight)

    @classmethod
    def of_every_pair(cls, index: Floats, biomass: Floats, weight: Floats) -> Self:
        """Summarise each row of `index` against each row of `biomass`, by matrix products."""
        share = weight**2 / np.sum(weight**2)
        mean = index @ (share / biomass).T
        variance = index**2 @ (share / biomass**2).T - mean**2
        return cls(mean, np.maximum(variance, 0.0), biomass, weight)

    def estimates(self, q: Any = None, c: Any = None) -> tuple[Floats, Floats]:
        """The best q and c. One that is given is held, and the other is the best beside it."""
        if q is None and c is None:
            q = self.mean
        elif q is None:
            # With c held, the slope in q is zero at the positive root of a quadratic.
            square = self.variance + self.mean**2
            spread = 4 * c**2 * square / np.mean(self.weight**2)
            q = 2 * square / (self.mean + np.sqrt(self.mean**2 + spread))
        if c is None:
            c = np.sqrt(self._mean_square(q) + 1e-30)  # A perfect fit would give an nll of -inf.
        return q, c

    def nll(self, q: Any = None, c: Any = None) -> Floats:
        """The full negative log-likelihood, at the best value of whatever is not given."""
        c_is_given = c is not None
        q, c = self.estimates(q, c)
        misfit = self._mean_square(q) / c**2 if c_is_given else 1.0
        sizes = np.log(np.sqrt(2 * np.pi) * self.biomass / self.weight).sum(axis=-1)
        # A very noisy simulated series can have a negative mean, and so a negative q.
        return sizes + self.weight.size * (np.log(np.abs(c * q)) + misfit / 2)

    def _mean_square(self, q: Any) -> Floats:
        """The mean of the squares of W (I / qB - 1)."""
        return np.mean(self.weight**2) * (self.variance + (self.mean - q) ** 2) / q**2
