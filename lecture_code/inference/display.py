"""Show a fit or a posterior as text or HTML. Warnings come first, where they cannot be missed."""

from abc import ABC, abstractmethod
from html import escape
from textwrap import fill
from typing import NamedTuple

import pandas as pd


class Sheet(NamedTuple):
    """What is shown of a result, from top to bottom. The table holds text, a row a quantity."""

    title: str
    warnings: list[str]
    table: pd.DataFrame
    footnotes: list[str]


class Shown(ABC):
    """A result that prints its `Sheet` in a terminal, and draws it in a notebook."""

    @abstractmethod
    def _sheet(self) -> Sheet: ...

    def __repr__(self) -> str:
        title, warnings, table, footnotes = self._sheet()
        columns = []
        for heading, cells in {"quantity": table.index.map(str), **table}.items():
            pad = str.ljust if heading in ("quantity", "kind") else str.rjust
            width = max(map(len, [heading, *cells]))
            columns.append([pad(cell, width) for cell in (heading, *cells)])
        rows = ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
        above = [fill(f"Warning: {note}", 88, subsequent_indent="  ") for note in warnings]
        below = [fill(note, 88, subsequent_indent="  ") for note in footnotes]
        return "\n".join([title, *above, *rows, *below])

    def _repr_html_(self) -> str:
        """It sets no text or background colour, so it suits any theme."""
        title, warnings, table, footnotes = self._sheet()
        above = "".join(
            '<p style="border-left: 4px solid #d55e00; padding-left: 0.6em">'
            f"<strong>Warning:</strong> {escape(note)}</p>"
            for note in warnings
        )
        head = "".join(f'<th scope="col">{heading}</th>' for heading in ("quantity", *table))
        body = "".join(
            f'<tr><th scope="row">{escape(str(name))}</th>' + "".join(map(_cell, cells)) + "</tr>"
            for name, *cells in table.itertuples()
        )
        below = f"<p>{'<br>'.join(map(escape, footnotes))}</p>" if footnotes else ""
        # The two "ignore" classes stop MathJax from reading a $ in a name as mathematics.
        return (
            '<div class="lecture-code-fit tex2jax_ignore mathjax_ignore">'
            f'<p><strong>{escape(title)}</strong></p>{above}<table class="dataframe">'
            f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>{below}</div>"
        )


def _cell(text: str) -> str:
    style = "" if " " in text else ' style="white-space: nowrap"'  # or 1e-05 breaks at its sign
    return f"<td{style}>{escape(text)}</td>"


def rounded(value: float, digits: int = 3) -> str:
    """So many significant digits, without an exponent for a number in the thousands."""
    return f"{value:.0f}" if 10 ** (digits - 1) <= abs(value) < 1e9 else f"{value:.{digits}g}"
