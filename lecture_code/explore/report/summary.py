"""The few sentences with which a report opens."""

import numpy as np

from lecture_code.explore.fit_views import has_one_predictor
from lecture_code.explore.report.estimates import Estimate
from lecture_code.explore.report.findings import Findings
from lecture_code.explore.report.markup import number
from lecture_code.inference.checking.stability import UNSTABLE
from lecture_code.inference.result import Fit
from lecture_code.inference.uncertainty.small_samples import bootstrap_warnings

_SIZE, _PRESSURE = "B_over_B_MSY", "u_over_u_MSY"
_AMOUNTS = ("MSY", "B0", "SSB_final")
_MAIN = (_SIZE, "depletion", *_AMOUNTS)
_MOST_IN_A_SUMMARY = 6


def doubts(findings: Findings) -> list[str]:
    """Every reason not to take the numbers at face value, the gravest first."""
    fit, checks = findings.fit, findings.checks
    if not fit.converged:
        return ["The fit did not converge, so do not quote its estimates.", *fit.warnings]
    found = [] if checks.passed else [checks.conclusion]
    if checks.failed:
        found[0] += " The truth may lie well outside the intervals given here."
    found += filter(None, [checks.instability, _disagreement(findings)])
    if unlimited := _without_limits(findings):
        found.append(f"The data set no limit, on one side or both, to: {'; '.join(unlimited)}.")
    if bootstrap_warnings(fit.problem):
        found.append(f"With only {fit.n_observations} observations, the intervals are too narrow.")
    return [*found, *fit.warnings]


def sentences(findings: Findings) -> list[tuple[str, str]]:
    """What was found and how surely, each as a bold lead and the rest."""
    fit, year = findings.fit, findings.last_year
    if not fit.converged:
        return [("No conclusion can be drawn.", "The warnings above say what to try.")]
    ours = {n: e for n, e in findings.estimates.items() if n not in fit.problem.readers_own}
    said = []
    if size := ours.get(_SIZE):
        lead = _side(size, "The stock is {}overfished", bad_above=False)
        rest = f"At the start of {year} its biomass was {size.shown} times the biomass at MSY"
        said.append((lead, f"{rest} (95% interval: {size.span})."))
    if pressure := ours.get(_PRESSURE):
        lead = _side(pressure, "Overfishing is {}taking place", bad_above=True)
        rest = f"In {year} the share of the stock caught was {pressure.shown} times the rate at MSY"
        said.append((lead, f"{rest} (95% interval: {pressure.span})."))
    if (left := ours.get("depletion")) and findings.paths:
        caught = findings.paths.estimate["harvest_rate"].iloc[-1]
        lead = f"In {year} the stock was at {left.value:.0%} of its unfished size."
        rest = (
            f"As a fraction, the 95% interval is {left.span}. That year's catch took {caught:.0%}"
        )
        said.append((lead, f"{rest} of the stock."))
    if year is None:
        shown = list(findings.estimates)[:_MOST_IN_A_SUMMARY]
    else:
        shown = [name for name in _AMOUNTS if name in ours]
    said += [(f"{e.label}:", f"{e.in_full}.") for e in map(findings.estimates.__getitem__, shown)]
    if findings.risks and "MSY" in ours:
        lead, rest = said[-1]
        rest += f" The catch in {year} was {number(findings.risks.last_catch)}. MSY is the largest "
        rest += "catch that could be taken every year, and only from a stock at or above the "
        said[-1] = lead, rest + "biomass at MSY."
    if findings.checks.passed:
        said.append(("Checks passed.", findings.checks.conclusion))
    return [*said, ("What this assumes.", _assumptions(fit))]


def _assumptions(fit: Fit) -> str:
    """What no check can confirm."""
    data = fit.problem.observations
    assert data is not None
    if data.years is not None:
        unfished = "B_init" in fit.problem.derived or fit.problem.headline == "B0"
        said = "That the index is proportional to the stock, and that the catches are complete."
        said += f" That the stock was unfished at the start of {data.years[0]:g}." * unfished
        return said + " That its biology is as given." * (fit.problem.headline != "MSY")
    said = "That the observations are a fair sample, and independent of one another."
    if has_one_predictor(data):
        x = data.x[~np.isnan(data.observed)]
        said += f" They cover {data.x_label} from {x.min():g} to {x.max():g}, and the model says "
        said += "little outside that range."
    return said


def _side(ratio: Estimate, claim: str, bad_above: bool) -> str:
    """Make or deny the claim, as firmly as the interval allows."""
    word = "" if (ratio.value > 1) == bad_above else "not "
    if ratio.interval.lower < 1 < ratio.interval.upper:
        lead = claim.format(word)
        return f"The best estimate is that {lead[0].lower()}{lead[1:]}, but the data leave it open."
    return f"{claim.format(word)}, according to this model."


def _without_limits(findings: Findings) -> list[str]:
    main = [findings.estimates[name] for name in (*_MAIN, _PRESSURE) if name in findings.estimates]
    return [each.label for each in main if each.is_open]


def _disagreement(findings: Findings) -> str | None:
    labels = [
        each.label
        for each in findings.alternatives
        if each.fit and each.fit.converged and _differs(findings.fit, each.fit)
    ]
    if not labels:
        return None
    return (
        f"Other reasonable choices change the stock's yield, size or depletion by over "
        f"{UNSTABLE:.0%}, or reverse the verdict on it: {'; '.join(labels)}."
    )


def _differs(fit: Fit, other: Fit) -> bool:
    def ours(*names: str) -> list[str]:
        return [name for name in names if name in fit and name not in fit.problem.readers_own]

    if any((fit[name] > 1) != (other[name] > 1) for name in ours(_SIZE, _PRESSURE)):
        return True
    pairs = [(fit[name], other[name]) for name in ours("depletion", *_AMOUNTS)]
    if ours(_SIZE):  # Fox's B_MSY is a smaller share of K, whatever the data, so compare with K.
        pairs.append((fit["B_final"] / fit["K"], other["B_final"] / other["K"]))
    return any(abs(theirs - value) > UNSTABLE * value for value, theirs in pairs)
