"""The code behind the book *Fitting Models to Fisheries Data*."""

import pkgutil
from typing import Any

from lecture_code.analyses.curve import fit_curve
from lecture_code.analyses.growth import fit_growth
from lecture_code.analyses.production import fit_production
from lecture_code.analyses.recruitment import fit_recruitment
from lecture_code.analyses.stock_reduction import fit_stock_reduction
from lecture_code.data.datasets import load_dataset
from lecture_code.data.reading import read_table
from lecture_code.inference.bayes.mcmc import sample_posterior
from lecture_code.inference.comparison import compare_fits, likelihood_ratio_test
from lecture_code.inference.fitting import fit_likelihood
from lecture_code.inference.result import Fit
from lecture_code.models.life_history import LifeHistory

__all__ = [
    "Fit",
    "LifeHistory",
    "compare_fits",
    "fit_curve",
    "fit_growth",
    "fit_likelihood",
    "fit_production",
    "fit_recruitment",
    "fit_stock_reduction",
    "likelihood_ratio_test",
    "load_dataset",
    "read_table",
    "sample_posterior",
]


def __getattr__(name: str) -> Any:
    # Found only when it is asked for, so that importing the package does not load matplotlib.
    if name == "explore_fit":
        return pkgutil.resolve_name("lecture_code.explore.own_fit:explore_fit")
    raise AttributeError(f"module 'lecture_code' has no attribute {name!r}")
