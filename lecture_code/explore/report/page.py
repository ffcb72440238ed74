"""Put a report's sections together, and save them."""

import os
import platform
import warnings
from importlib import metadata, resources
from pathlib import Path

import numpy as np
import pandas as pd
import scipy

from lecture_code.explore.report import sections
from lecture_code.explore.report.code import program
from lecture_code.explore.report.findings import gather
from lecture_code.explore.report.markup import Html, tag
from lecture_code.inference.result import Fit

_SECTIONS = {
    "Summary": sections.opening,
    "The data": sections.data,
    "The fit": sections.the_fit,
    "Estimates": sections.estimates,
    "Checks": sections.checks,
    "Other reasonable models": sections.other_models,
    "Future catches": sections.future_catches,
}
_HEAD = Html(
    '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
    '<meta http-equiv="Content-Security-Policy" '
    "content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">"
)


def write_report(
    fit: Fit,
    path: str | os.PathLike[str],
    *,
    title: str | None = None,
    seed: int = 0,
    overwrite: bool = False,
) -> Path:
    """Write one self-contained web page that reports a fit, and return its path.

    It opens with the stock's status, how sure that is, and any reasons for doubt. Then come the
    data, the fit, the estimates, the checks, other reasonable models, the risks of future catches,
    and code that reproduces it. It holds every column of your table.

    Parameters
    ----------
    fit
        Any fit that `check_fit` takes.
    path
        The file to write, such as ``"my-stock.html"``.
    title
        The page's heading. The default is the name of the data.
    seed
        For the simulations behind the checks, bands and risks.
    overwrite
        Whether to replace a page that is already there. If not, that raises FileExistsError.
        No other kind of file is ever replaced.

    Examples
    --------
    >>> import tempfile
    >>> import lecture_code as lc
    >>> fit = lc.fit_growth(lc.load_dataset("pacific_hake_growth"))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     "Asymptotic length" in write_report(fit, f"{folder}/growth.html").read_text("utf-8")
    True
    """
    path = Path(path)
    if path.is_dir():
        raise IsADirectoryError(f"{path} is a folder. Give the name of a file, ending in .html.")
    if path.exists() and path.suffix.lower() not in (".html", ".htm"):
        raise FileExistsError(f"{path} exists, and is no report. Give a name that ends in .html.")
    if path.exists() and not overwrite:
        raise FileExistsError(
            f"{path} exists already. Choose another name, or pass overwrite=True."
        )
    if not path.parent.is_dir():
        raise FileNotFoundError(f"There is no folder {path.parent} to write the report in.")
    page = report_html(fit, title, seed).encode(errors="replace")
    with path.open("wb" if overwrite else "xb") as file:
        file.write(page)
    return path


def report_html(fit: Fit, title: str | None = None, seed: int = 0) -> str:
    """The page that `write_report` saves."""
    # Each warning is printed in the page, beside what it concerns.
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        findings = gather(fit, seed)
        body = {heading: section(findings) for heading, section in _SECTIONS.items()}
    body["How to reproduce this"] = _reproduction(fit, seed)
    title = title or _name_of_data(fit)
    style = resources.files(__package__).joinpath("report.css").read_text(encoding="utf-8")
    main = tag(
        "main",
        tag("h1", title or fit.problem.title),
        tag("p", fit.problem.title, class_="model") if title else Html(),
        *(tag("section", tag("h2", heading), *parts) for heading, parts in body.items() if parts),
    )
    head = tag("head", _HEAD, tag("title", title or fit.problem.title), tag("style", Html(style)))
    return f"<!DOCTYPE html>\n{tag('html', head, tag('body', main), lang='en')}\n"


def _name_of_data(fit: Fit) -> str | None:
    for given in fit.recipe.arguments.values() if fit.recipe else ():
        if isinstance(given, pd.DataFrame):
            return given.attrs.get("title") or given.attrs.get("source")
    return None


def _reproduction(fit: Fit, seed: int) -> list[Html]:
    try:
        version = metadata.version("lecture-code")
    except metadata.PackageNotFoundError:
        version = "(not installed, so its version is unknown)"
    made = (
        f"Made with lecture-code {version}, on Python {platform.python_version()}, numpy "
        f"{np.__version__}, scipy {scipy.__version__} and pandas {pd.__version__}. The methods are "
        "explained in chapter 17 of Fitting Models to Fisheries Data."
    )
    if fit.recipe is None:
        return [tag("p", made)]
    setup, call = program(fit.recipe, seed)
    return [
        tag("p", made),
        tag(
            "details", tag("summary", "Run this first: the imports and the data"), tag("pre", setup)
        ),
        tag("pre", call),
    ]
