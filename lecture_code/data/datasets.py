"""The published data sets that the book uses."""

import tomllib
from pathlib import Path

import pandas as pd

_FOLDER = Path(__file__).parent / "sets"


def dataset_names() -> list[str]:
    """List the names that `load_dataset` accepts.

    Examples
    --------
    >>> "namibian_hake" in dataset_names()
    True
    """
    return sorted(path.stem for path in _FOLDER.glob("*.toml"))


def load_dataset(name: str) -> pd.DataFrame:
    """Load one of the book's data sets.

    Parameters
    ----------
    name
        The name of the data set, such as ``"namibian_hake"``.

    Returns
    -------
    pandas.DataFrame
        A fresh copy. Its ``attrs`` hold the ``title``, the ``citation`` and, by column,
        the ``units``.

    Examples
    --------
    >>> hake = load_dataset("namibian_hake")
    >>> list(hake.columns)
    ['year', 'catch', 'index']
    >>> hake.attrs["units"]["catch"]
    '1000 t'
    """
    if name not in dataset_names():
        raise ValueError(
            f"There is no data set {name!r}. Choose from: {', '.join(dataset_names())}."
        )
    table = pd.read_csv(_FOLDER / f"{name}.csv")
    table.attrs.update(
        tomllib.loads((_FOLDER / f"{name}.toml").read_text(encoding="utf-8")).items()
    )
    return table
