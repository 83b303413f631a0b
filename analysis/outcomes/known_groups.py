"""Known-groups validity: do groups that should differ have different values?"""

from itertools import combinations

import numpy as np
import pandas as pd
from scipy import stats

from analysis.outcomes.inputs import Outcome, missing_note
from groundwork.errors import InputError
from groundwork.phrases import natural_order

MOST_GROUPS = 20


def known_groups(values: pd.Series, groups: pd.Series) -> Outcome:
    """One-way ANOVA, and every pairwise difference with Tukey's adjustment.

    Both series have a row for each person. One with no value, or an empty group, is left out.
    """
    known = values.notna() & (groups != "")
    names = sorted(set(groups[known]), key=natural_order)
    samples = [values[known & (groups == name)].to_numpy() for name in names[: MOST_GROUPS + 1]]
    if not 2 <= len(names) <= MOST_GROUPS or min(map(len, samples)) < 2:
        raise InputError(
            f"This needs 2 to {MOST_GROUPS} groups, each of two people or more. Groups found: {len(names):,}."
        )
    if not any(np.ptp(sample) for sample in samples):
        raise InputError("The values do not vary within any group, so the groups cannot be tested.")
    summary = pd.DataFrame({"group": names, "people": map(len, samples), "mean": map(np.mean, samples)})
    summary["sd"] = [sample.std(ddof=1) for sample in samples]
    summary["se"] = summary["sd"] / np.sqrt(summary["people"])
    anova, tukey = stats.f_oneway(*samples), stats.tukey_hsd(*samples)
    interval = tukey.confidence_interval()
    within_sd = np.sqrt(np.average(summary["sd"] ** 2, weights=summary["people"] - 1))
    pairs = [
        (
            names[b],
            names[a],
            tukey.statistic[b, a],
            interval.low[b, a],
            interval.high[b, a],
            tukey.pvalue[b, a],
        )
        for a, b in combinations(range(len(names)), 2)
    ]
    differences = pd.DataFrame(pairs, columns=["group", "against", "difference", "low", "high", "p"])
    test = {
        "f": anova.statistic,
        "df_groups": len(names) - 1,
        "df_people": known.sum() - len(names),
        "p": anova.pvalue,
    }
    tables = {
        "groups": summary,
        "anova": pd.DataFrame([test]),
        "differences": differences.assign(effect_size=differences["difference"] / within_sd),
    }
    notes = missing_note(values)
    if ungrouped := int((groups == "").sum()):
        notes.append(f"Rows with no group, which were left out: {ungrouped:,}.")
    return Outcome(tables, notes)
