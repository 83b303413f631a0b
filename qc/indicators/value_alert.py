"""Whether an interviewer's values differ from everyone else's: single tests, for a finished data set."""

import math

import pandas as pd
from scipy import stats

FALSE_DISCOVERY_RATE = 0.05
FEWEST_PEOPLE = 5


def value_tests(deviations: pd.Series, interviewers: pd.Series) -> pd.DataFrame:
    """Each interviewer's people against the rest (Mann-Whitney), corrected by Benjamini-Hochberg."""
    tests = deviations.groupby(interviewers).agg(valuers="count")
    known = deviations.notna()
    scores, names = deviations[known].to_numpy(), interviewers[known].to_numpy()

    def p_value(name: str) -> float:
        is_own = names == name
        own, rest = scores[is_own], scores[~is_own]
        if min(len(own), len(rest)) < FEWEST_PEOPLE:
            return math.nan
        return stats.mannwhitneyu(own, rest, method="asymptotic").pvalue

    tests.insert(0, "value_p", [p_value(name) for name in tests.index])
    tests.insert(0, "value_alert", value=False)
    tested = tests["value_p"].dropna()
    tests.loc[tested.index, "value_alert"] = stats.false_discovery_control(tested) <= FALSE_DISCOVERY_RATE
    return tests


def kruskal_wallis(values: pd.Series, interviewers: pd.Series) -> tuple[float, float] | None:
    """H and p over responses. It takes one person's answers as independent, so it raises no alert."""
    samples = [own for _, own in values.groupby(interviewers.to_numpy())]
    if len(samples) < 2 or values.nunique() < 2:
        return None
    test = stats.kruskal(*samples)
    return float(test.statistic), float(test.pvalue)
