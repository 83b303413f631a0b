"""Known-groups validity: do groups that should differ have different values?"""

from itertools import combinations

import numpy as np
import pandas as pd
from scipy import stats

from analysis.outcomes.outcome import OURS, Outcome, missing_note
from groundwork.errors import InputError
from groundwork.messages import Pointer, note, problem
from groundwork.phrases import natural_order

MOST_GROUPS = 20
QUARTILE_CLASSES = ["1. Top quarter", "2. Middle half", "3. Bottom quarter"]


def quartile_classes(measure: pd.Series) -> pd.Series:
    """Gandhi's three classes: at or above the third quartile, at or below the first, and between."""
    low, high = measure.quantile([0.25, 0.75])
    classes = np.select([measure >= high, measure > low, measure <= low], QUARTILE_CLASSES, "")
    return pd.Series(classes, measure.index)


def t_tests(groups: pd.DataFrame) -> pd.DataFrame:
    """Student's test for every pair, unadjusted, from each group's `people`, `mean` and `sd`."""
    rows = []
    for against, group in combinations(groups.to_dict("records"), 2):
        pair = (against, group)
        difference = group["mean"] - against["mean"]
        df = sum(one["people"] - 1 for one in pair)
        pooled_variance = sum((one["people"] - 1) * one["sd"] ** 2 for one in pair) / df
        se = np.sqrt(pooled_variance * sum(1 / one["people"] for one in pair)) or np.nan
        margin = stats.t.ppf(0.975, df) * se
        t = difference / se
        rows.append(
            {
                "group": group["group"],
                "against": against["group"],
                "difference": difference,
                "low": difference - margin,
                "high": difference + margin,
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
    samples = _samples(values, groups)
    summary = pd.DataFrame(
        {"group": name, "people": len(sample), "mean": sample.mean(), "sd": sample.std(ddof=1)}
        for name, sample in samples.items()
    )
    summary["se"] = summary["sd"] / np.sqrt(summary["people"])
    anova = stats.f_oneway(*samples.values())
    test = {
        "f": anova.statistic,
        "df_groups": len(samples) - 1,
        "df_people": summary["people"].sum() - len(samples),
        "p": anova.pvalue,
    }
    differences = _tukey(samples)
    within_sd = np.sqrt(np.average(summary["sd"] ** 2, weights=summary["people"] - 1))
    tables = {
        "groups": summary,
        "anova": pd.DataFrame([test]),
        "differences": differences.assign(effect_size=differences["difference"] / within_sd, follows=OURS),
        "t-tests": t_tests(summary).assign(follows="Gandhi"),
    }
    notes = missing_note(values)
    ungrouped = int((groups == "").sum())
    if ungrouped:
        notes.append(
            note("ungrouped_left_out", "Rows with no group, which were left out: {count:,}.", count=ungrouped)
        )
    return Outcome(tables, notes)


def _samples(values: pd.Series, groups: pd.Series) -> dict[str, np.ndarray]:
    """Each group's values, if they can be tested."""
    known = values.notna() & (groups != "")
    sizes = groups[known].value_counts()
    wrong_groups = problem(
        "groups_cannot_be_tested",
        "This needs 2 to {most} groups, each of two people or more. Groups found: {found:,}.",
        most=MOST_GROUPS,
        found=len(sizes),
    )
    if len(sizes) > MOST_GROUPS:
        advice = note("split_it", "A measure can be split at its quartiles {how}.", how=Pointer("quartiles"))
        raise InputError(wrong_groups.with_advice(advice))
    if len(sizes) < 2 or sizes.min() < 2:
        raise InputError(wrong_groups)
    samples = {
        name: values[known & (groups == name)].to_numpy() for name in sorted(sizes.index, key=natural_order)
    }
    if not any(np.ptp(sample) for sample in samples.values()):
        raise InputError("The values do not vary within any group, so the groups cannot be tested.")
    return samples


def _tukey(samples: dict[str, np.ndarray]) -> pd.DataFrame:
    names = list(samples)
    tukey = stats.tukey_hsd(*samples.values())
    interval = tukey.confidence_interval()
    return pd.DataFrame(
        {
            "group": names[later],
            "against": names[earlier],
            "difference": tukey.statistic[later, earlier],
            "low": interval.low[later, earlier],
            "high": interval.high[later, earlier],
            "p": tukey.pvalue[later, earlier],
        }
        for earlier, later in combinations(range(len(names)), 2)
    )
