"""Tests between arms (thesis, ch. 4) or modes. Each has one figure for each person."""

import numpy as np
import pandas as pd
from scipy import stats

from qc.indicators.measures import Measures

FEWEST_IN_AN_ARM = 5
SIGNIFICANT = 0.05


def _samples(measure: pd.Series, arms: pd.Series) -> list[np.ndarray]:
    """Empty where there is nothing to test."""
    samples = [own.dropna().to_numpy(float) for _, own in measure.groupby(arms.to_numpy())]
    samples = [own for own in samples if len(own) >= FEWEST_IN_AN_ARM]
    return samples if len(samples) > 1 and np.ptp(np.concatenate(samples)) > 0 else []


def _corrected(rows: list[tuple[str, str, float]], first: str) -> pd.DataFrame:
    table = pd.DataFrame(rows, columns=[first, "test", "p"]).astype({"p": float})
    return table.assign(p_bonferroni=(table["p"] * len(table)).clip(upper=1))


def differences_in_people(
    of: Measures, interviews: pd.DataFrame, groups: pd.Series, *, with_conduct: bool = False
) -> pd.DataFrame:
    """Someone whose group is NaN is left out."""
    measures = {
        "Mean value, for the same states": interviews["deviation"],
        "SD of a person's values": of.per_interview(of.main["value"], "std"),
        "Share of values below 0": of.per_interview(of.main["value"] < 0, "mean"),
        "Share of pairs inconsistent": of.per_interview(of.pairs["inconsistent"], "mean"),
        "Share of pairs tied": of.per_interview(of.pairs["tied"], "mean"),
        "Share of ranked pairs inconsistent": of.per_interview(of.ranking_pairs["inconsistent"], "mean"),
        "Time on one task": of.per_interview(of.main["seconds"], "mean"),
        "Time on the interview": interviews["seconds"],
    }
    traits = {"Any inconsistency": "inconsistent", "Worst state not lowest": "worst_not_lowest"}
    if with_conduct:
        measures["Time on the examples"] = interviews["example_seconds"]
        traits["Flagged"] = "flagged"
    rows = [
        (name, "Kruskal-Wallis", stats.kruskal(*samples).pvalue)
        for name, measure in measures.items()
        if (samples := _samples(measure.round(9), groups))
    ]
    for name, column in traits.items():
        if samples := _samples(interviews[column], groups):
            counts = [[own.sum(), len(own) - own.sum()] for own in samples]
            rows.append((name, "Chi-squared", stats.chi2_contingency(counts).pvalue))
    return _corrected(rows, "measure")


def differences_in_states(of: Measures) -> pd.DataFrame:
    """Analysis of variance, or Kruskal-Wallis where Levene's test finds the spreads unequal."""
    rows = []
    for state, own in of.main.assign(arm=of.interviews["arm"]).groupby("state"):
        if samples := _samples(own["value"], own["arm"]):
            with np.errstate(all="ignore"):  # an arm may have no spread at all
                is_even = (
                    all(np.ptp(sample) for sample in samples) and stats.levene(*samples).pvalue >= SIGNIFICANT
                )
            test = stats.f_oneway if is_even else stats.kruskal
            rows.append((state, "ANOVA" if is_even else "Kruskal-Wallis", test(*samples).pvalue))
    return _corrected(rows, "state")
