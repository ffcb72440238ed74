"""The code behind the book *Fitting Models to Fisheries Data*."""

import importlib
from typing import Any

_HOMES = {
    "load_dataset": "data.datasets",
    "read_table": "data.reading",
    "Fit": "inference.result",
    "fit_likelihood": "inference.fitting",
    "compare_fits": "inference.comparison",
    "likelihood_ratio_test": "inference.comparison",
    "sample_posterior": "inference.bayes.mcmc",
    "fit_curve": "analyses.curve",
    "fit_growth": "analyses.growth",
    "fit_recruitment": "analyses.recruitment",
    "fit_production": "analyses.production",
    "fit_stock_reduction": "analyses.stock_reduction",
    "LifeHistory": "models.life_history",
    "explore_fit": "explore.own_fit",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'lecture_code' has no attribute {name!r}")
    return getattr(importlib.import_module(f"lecture_code.{_HOMES[name]}"), name)
