"""Known-groups validity: do groups that should differ have different values?"""

from itertools import combinations

import numpy as np
import pandas as pd
from scipy import stats

from analysis.outcomes.outcome import OURS, Outcome, missing_note
from groundwork.errors import InputError
from groundwork.phrases import natural_order

MOST_GROUPS = 20


def quartile_classes(measure: pd.Series) -> pd.Series:
    """Gandhi's three classes: at or above the third quartile, at or below the first, and between."""
    low, high = measure.quantile([0.25, 0.75])
    names = ["1. Top quarter", "2. Middle half", "3. Bottom quarter"]
    return pd.Series(np.select([measure >= high, measure > low, measure <= low], names, ""), measure.index)


def t_tests(groups: pd.DataFrame) -> pd.DataFrame:
    """Student's test for every pair, unadjusted, from each group's `people`, `mean` and `sd`."""
    rows = []
    for against, group in combinations(groups.to_dict("records"), 2):
        pair, difference = (against, group), group["mean"] - against["mean"]
        df = sum(own["people"] - 1 for own in pair)
        variance = sum((own["people"] - 1) * own["sd"] ** 2 for own in pair) / df
        se = np.sqrt(variance * sum(1 / own["people"] for own in pair)) or np.nan
        reach, t = stats.t.ppf(0.975, df) * se, difference / se
        rows.append(
            {"group": group["group"], "against": against["group"], "difference": difference}
            | {
                "low": difference - reach,
                "high": difference + reach,
                "t": t,
                "df": df,
                "p": 2 * stats.t.sf(abs(t), df),
            }
        )
    return pd.DataFrame(rows)


def known_groups(values: pd.Series, groups: pd.Series) -> Outcome:
    """One-way ANOVA, and every pairwise difference with Tukey's adjustment and by Gandhi's t-tests.

    Both series have a row for each person. One with no value, or an empty group, is left out.
    """
    known = values.notna() & (groups != "")
    names = sorted(set(groups[known]), key=natural_order)
    samples = [values[known & (groups == name)].to_numpy() for name in names[: MOST_GROUPS + 1]]
    if not 2 <= len(names) <= MOST_GROUPS or min(map(len, samples)) < 2:
        raise InputError(
            f"This needs 2 to {MOST_GROUPS} groups, each of two people or more. Groups found: {len(names):,}."
            + (" A measure can be split at its quartiles (--quartiles)." if len(names) > MOST_GROUPS else "")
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
        "differences": differences.assign(effect_size=differences["difference"] / within_sd, follows=OURS),
        "t-tests": t_tests(summary).assign(follows="Gandhi"),
    }
    notes = missing_note(values)
    if ungrouped := int((groups == "").sum()):
        notes.append(f"Rows with no group, which were left out: {ungrouped:,}.")
    return Outcome(tables, notes)
