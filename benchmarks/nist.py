"""Accuracy on NIST's 27 nonlinear regression problems, from both starts, beside scipy.

Usage: python benchmarks/nist.py FOLDER, where FOLDER holds the StRD .dat files.
"""

import argparse
import re
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import curve_fit

import lecture_code as lc

_FUNCTIONS = {name: getattr(np, name) for name in ("exp", "sin", "cos", "arctan", "pi")}


@dataclass
class Case:
    """One file: its model, data, two starts and certified results."""

    model: Callable[..., Any]
    x: np.ndarray
    y: np.ndarray
    names: list[str]
    starts: np.ndarray
    certified: np.ndarray


def read_case(path: Path) -> Case:
    """Read a StRD file, taking the model from the equation that it prints."""
    text = path.read_text()
    equation = re.search(r"^\s*(y|log\[y\])\s*=(.*?)\+\s*e\s*$", text, re.S | re.M)
    if equation is None:
        raise ValueError(f"{path} has no model equation.")
    formula = " ".join(equation[2].split()).replace("[", "(").replace("]", ")")
    if not re.fullmatch(rf"(?:b\d|x\d?|{'|'.join(_FUNCTIONS)}|[-+*/(). \d])+", formula):
        raise ValueError(f"{path} has more than arithmetic in its equation: {formula}")
    code = compile(formula, path.name, "eval")

    def model(x: np.ndarray, **parameters: float) -> np.ndarray:
        predictors = {"x": x} if x.ndim == 1 else {"x1": x[0], "x2": x[1]}
        return eval(code, {"__builtins__": {}, **_FUNCTIONS}, predictors | parameters)

    rows = re.findall(r"^\s*(b\d)\s*=\s*(\S+)\s+(\S+)\s+(\S+)", text, re.M)
    numbers = np.array([row[1:] for row in rows], dtype=float).T
    y, *x = np.loadtxt(path, skiprows=60, unpack=True)
    y = y if equation[1] == "y" else np.log(y)
    return Case(model, np.squeeze(x), y, [row[0] for row in rows], numbers[:2], numbers[2])


def digits(estimates: Any, certified: np.ndarray) -> float:
    """The number of correct digits in the worst parameter."""
    return float(-np.log10(np.max(np.abs(estimates / certified - 1)) + 1e-11))


def scipy_digits(case: Case, start: np.ndarray) -> float:
    """The digits that curve_fit gets with its defaults."""

    def by_position(x: np.ndarray, *b: float) -> np.ndarray:
        return case.model(x, **dict(zip(case.names, b, strict=True)))

    with warnings.catch_warnings(action="ignore"):
        try:
            return digits(curve_fit(by_position, case.x, case.y, start)[0], case.certified)
        except RuntimeError:
            return 0.0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    paths = sorted(parser.parse_args().folder.glob("*.dat"))
    if not paths:
        parser.error("The folder holds no .dat files.")

    ours, theirs = [], []
    print("problem   start  digits  curve_fit  seconds")
    for path in paths:
        case = read_case(path)
        for number, start in enumerate(case.starts, start=1):
            began = time.process_time()
            fit = lc.fit_curve(
                case.model, case.x, case.y, dict(zip(case.names, start, strict=True))
            )
            seconds = time.process_time() - began
            ours.append(digits([fit[name] for name in case.names], case.certified))
            theirs.append(scipy_digits(case, start))
            notes = " | ".join(warning[:60] for warning in fit.warnings)
            print(
                f"{path.stem:10}{number:5}{ours[-1]:8.1f}{theirs[-1]:11.1f}{seconds:9.2f}  {notes}"
            )
    for name, scores in [("fit_curve", ours), ("scipy curve_fit", theirs)]:
        print(f"{name}: {sum(score >= 4 for score in scores)} of {len(scores)} to four digits")


if __name__ == "__main__":
    main()
