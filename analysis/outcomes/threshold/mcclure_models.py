"""McClure's models of how people compare two states (2020, chapter 4).

Each model is a curve: the chance of an outcome, such as "better", by the value set's difference between the states.
Each has a random intercept for the person (see `intercept_logit`). There are curves for each source of comparisons,
which is the cTTO values, the same without their ties, or the choices.
"""

import numpy as np
import pandas as pd

from analysis.outcomes.threshold.comparisons import (
    BETTER,
    OUTCOMES,
    REACHES,
    Comparisons,
    as_analysed,
    with_both,
)
from analysis.outcomes.threshold.intercept_logit import Curve, fit_curve

WITHOUT_TIES = "ctto_without_ties"
Curves = dict[tuple[str, str], Curve]  # by source and outcome


def fit_curves(
    sources: dict[str, Comparisons], whole: dict[str, Comparisons], near: Curves | None = None
) -> Curves:
    """Every curve that the answers can determine.

    The curves of who mostly agrees come from `whole`. In a bootstrap it has the same people as `sources`, but each with
    all of their comparisons. `near` holds fits to similar data, to start from.
    """
    curves: Curves = {}
    earlier_fits = near or {}

    def fit(source: str, outcome: str, x: np.ndarray, is_yes: np.ndarray, person: np.ndarray) -> None:
        curve = fit_curve(x, is_yes, person, near=earlier_fits.get((source, outcome)))
        if curve:
            curves[source, outcome] = curve

    for source, rows in as_analysed(sources).items():
        # Where there are no ties, worse is just the reverse of better, and needs no curve.
        outcomes = list(OUTCOMES) if _has_ties(source) else ["better"]
        for outcome in outcomes:
            fit(source, outcome, rows.difference, rows.outcome == OUTCOMES[outcome], rows.person)
    if "ctto" in sources:
        untied = sources["ctto"].untied
        fit(WITHOUT_TIES, "better", untied.difference, untied.outcome == BETTER, untied.person)
    for source, rows in with_both(whole).items():
        has_comparisons, mostly_agrees = rows.majorities()
        person, reach = np.nonzero(has_comparisons)
        fit(source, "mostly_agree", REACHES[reach], mostly_agrees[person, reach], person)
    return curves


def _has_ties(source: str) -> bool:
    return source == "ctto"


def chances(curves: Curves, source: str, differences: np.ndarray) -> np.ndarray:
    """A row for each of OUTCOMES: its chance at each difference, averaged over people. NaN without the curves."""
    unknown = np.full((len(OUTCOMES), len(differences)), np.nan)
    if (source, "better") not in curves:
        return unknown
    better = curves[source, "better"].averaged(differences)

    if not _has_ties(source):
        worse = 1 - better
    elif (source, "worse") in curves:
        worse = curves[source, "worse"].averaged(differences)
    else:
        return unknown

    tied = np.zeros(len(differences))
    if (source, "tied") in curves:
        tied = curves[source, "tied"].averaged(differences)

    # The curves were fitted one by one, so they need scaling to sum to 1.
    unscaled = np.array([better, tied, worse])
    return unscaled / unscaled.sum(axis=0)


def slopes_on_choices(curves: Curves, differences: np.ndarray) -> dict[str, float]:
    """Regress the chance of better from cTTO values on that from choices, through the origin. 1 is full agreement."""
    from_choices, _, _ = chances(curves, "dce", differences)
    slopes = {}
    for source in ("ctto", WITHOUT_TIES):
        from_values, _, _ = chances(curves, source, differences)
        slopes[source] = from_values @ from_choices / (from_choices @ from_choices)
    return slopes


def curve_table(curves: Curves) -> pd.DataFrame:
    rows = []
    for (source, outcome), curve in curves.items():
        intercept, linear, quadratic = curve.coefficients
        rows.append((source, outcome, intercept, linear, quadratic, curve.sd, curve.loglik))
    return pd.DataFrame(
        rows, columns=["source", "outcome", "intercept", "linear", "quadratic", "sd", "loglik"]
    )
