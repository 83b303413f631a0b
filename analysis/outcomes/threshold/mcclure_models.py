"""McClure's models of the comparisons, each with a random intercept for the person (2020, chapter 4)."""

import numpy as np
import pandas as pd

from analysis.outcomes.threshold.comparisons import OUTCOMES, REACHES, Comparisons, as_analysed, with_both
from analysis.outcomes.threshold.intercept_logit import Curve, fit_curve

WITHOUT_TIES = "ctto_without_ties"
Curves = dict[tuple[str, str], Curve]  # by source and outcome


def fit_curves(
    sources: dict[str, Comparisons], whole: dict[str, Comparisons], near: Curves | None = None
) -> Curves:
    """The majorities come from `whole`. Where there are no ties, worse is just the reverse of better."""
    wanted = {}
    for source, rows in as_analysed(sources).items():
        for name in OUTCOMES if source == "ctto" else ["better"]:
            wanted[source, name] = rows.difference, rows.outcome == OUTCOMES[name], rows.person
    if "ctto" in sources:
        rows = sources["ctto"].untied
        wanted[WITHOUT_TIES, "better"] = rows.difference, rows.outcome == 1, rows.person
    for source, rows in with_both(whole).items():
        counts, agrees = rows.majorities()
        person, reach = np.nonzero(counts)
        wanted[source, "mostly_agree"] = REACHES[reach], agrees[counts], person
    fitted = {key: fit_curve(*data, near=(near or {}).get(key)) for key, data in wanted.items()}
    return {key: curve for key, curve in fitted.items() if curve}


def chances(curves: Curves, source: str, at: np.ndarray) -> np.ndarray:
    """A row for each of OUTCOMES: the averages over people, scaled to sum to 1."""
    if (source, "better") not in curves or (source == "ctto" and (source, "worse") not in curves):
        return np.full((3, len(at)), np.nan)
    better, tied, worse = (
        curves[source, name].averaged(at) if (source, name) in curves else 0 * at for name in OUTCOMES
    )
    found = np.array([better, tied, worse if source == "ctto" else 1 - better])
    return found / found.sum(axis=0)


def slopes_on_choices(curves: Curves, at: np.ndarray) -> dict[str, float]:
    """The chance of better from cTTO values on that from choices, through the origin. 1 is full agreement."""
    by_choices = chances(curves, "dce", at)[0]
    return {
        source: chances(curves, source, at)[0] @ by_choices / (by_choices @ by_choices)
        for source in ("ctto", WITHOUT_TIES)
    }


def curve_table(curves: Curves) -> pd.DataFrame:
    rows = [(*key, *curve.coefficients, curve.sd, curve.loglik) for key, curve in curves.items()]
    return pd.DataFrame(
        rows, columns=["source", "outcome", "intercept", "linear", "quadratic", "sd", "loglik"]
    )
