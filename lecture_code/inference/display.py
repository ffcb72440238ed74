"""Show a fit as text or as HTML. Warnings come first, where they cannot be missed."""

import math
from html import escape
from textwrap import fill
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lecture_code.inference.result import Fit

_HEADINGS = ("quantity", "estimate", "standard error", "kind")


def as_text(fit: "Fit") -> str:
    """The fit, for a terminal."""
    rows = [_HEADINGS, *_rows(fit)]
    a, b, c = (max(len(row[i]) for row in rows) for i in range(3))
    table = [
        f"{name:<{a}}  {value:>{b}}  {error:>{c}}  {kind}" for name, value, error, kind in rows
    ]
    notes = [fill(f"Warning: {note}", 88, subsequent_indent="  ") for note in fit.warnings]
    return "\n".join([_title(fit), *notes, *table, *_totals(fit)])


def as_html(fit: "Fit") -> str:
    """The fit, for a notebook. It sets no text or background colour, so it suits any theme."""
    notes = "".join(
        '<p style="border-left: 4px solid #d55e00; padding-left: 0.6em">'
        f"<strong>Warning:</strong> {escape(note)}</p>"
        for note in fit.warnings
    )
    head = "".join(f'<th scope="col">{heading}</th>' for heading in _HEADINGS)
    body = "".join(
        f'<tr><th scope="row">{escape(name)}</th>{"".join(f"<td>{c}</td>" for c in cells)}</tr>'
        for name, *cells in _rows(fit)
    )
    totals = "<br>".join(map(escape, _totals(fit)))
    # The two "ignore" classes stop MathJax from reading a $ in a name as mathematics.
    return (
        '<div class="lecture-code-fit tex2jax_ignore mathjax_ignore">'
        f"<p><strong>{escape(_title(fit))}</strong></p>{notes}"
        f'<table class="dataframe"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'
        f"<p>{totals}</p></div>"
    )


def _title(fit: "Fit") -> str:
    return f"{fit.problem.title}: {'converged' if fit.converged else 'NOT CONVERGED'}"


def _rows(fit: "Fit") -> list[tuple[str, str, str, str]]:
    return [
        (str(name), _number(value, 5), "-" if math.isnan(error) else _number(error, 3), kind)
        for name, value, error, kind in fit.summary().itertuples()
    ]


def _number(value: float, digits: int) -> str:
    return f"{value:.0f}" if 10 ** (digits - 1) <= abs(value) < 1e9 else f"{value:.{digits}g}"


def _totals(fit: "Fit") -> list[str]:
    line = f"nll {fit.nll:.4f}, AIC {fit.aic:.2f}"
    if fit.n_observations:
        line += f", BIC {fit.bic:.2f}, observations {fit.n_observations}"
    lines = [f"{line}, parameters {fit.n_parameters}"]
    if terms := fit.terms:
        lines.append("nll by term: " + ", ".join(f"{n} {v:.4f}" for n, v in terms.items()))
    return lines
