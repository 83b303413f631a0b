"""Whether an interviewer's values differ from everyone else's: single tests, for a finished data set."""

import math

import pandas as pd
from scipy import stats

# The conventional level. The `value_alerts` benchmark measures its false alerts and its power on Norway's data.
FALSE_DISCOVERY_RATE = 0.05
FEWEST_PEOPLE = 5  # on each side of a test; a judgement, with no source


def value_tests(deviations: pd.Series, interviewers: pd.Series) -> pd.DataFrame:
    """Tests each interviewer's respondents against the rest, with one figure for each person.

    The test is Mann-Whitney's. There is one for each interviewer, so Benjamini-Hochberg's correction decides
    which of them count.
    """
    tests = deviations.groupby(interviewers).agg(valuers="count")
    is_known = deviations.notna()
    scores = deviations[is_known].to_numpy()
    names = interviewers[is_known].to_numpy()

    def p_value(name: str) -> float:
        is_theirs = names == name
        theirs = scores[is_theirs]
        rest = scores[~is_theirs]
        if min(len(theirs), len(rest)) < FEWEST_PEOPLE:
            return math.nan
        return stats.mannwhitneyu(theirs, rest, method="asymptotic").pvalue

    tests.insert(0, "value_p", [p_value(name) for name in tests.index])
    tests.insert(0, "value_alert", value=False)
    tested = tests["value_p"].dropna()
    tests.loc[tested.index, "value_alert"] = stats.false_discovery_control(tested) <= FALSE_DISCOVERY_RATE
    return tests


def kruskal_wallis(values: pd.Series, interviewers: pd.Series) -> tuple[float, float] | None:
    """H and p over responses. It takes one person's answers as independent, so it raises no alert."""
    samples = [theirs for _, theirs in values.groupby(interviewers.to_numpy())]
    if len(samples) < 2 or values.nunique() < 2:
        return None
    test = stats.kruskal(*samples)
    return float(test.statistic), float(test.pvalue)
