"""The figures for a group of interviews: an interviewer's, an arm's, or all of them."""

import numpy as np
import pandas as pd

from fieldwork.protocol.activity import LATE_AFTER_HOURS
from fieldwork.protocol.paths import CLASSES
from fieldwork.protocol.patterns import PATTERNS
from qc.figures.answers import means, value_summary
from qc.indicators import FLAGS, SIGNS, TRAITS
from qc.indicators.measures import Measures, where_known


def summarise(
    measures: Measures, interviews: pd.DataFrame, path_classes: pd.Series, group: pd.Series
) -> pd.DataFrame:
    """A row for each category of `group`, which is by interview. A figure with nothing known is NaN.

    The files have their columns in this order, so a new one goes last.
    """

    def group_of(rows: pd.DataFrame | pd.Series) -> pd.Categorical:
        return group.reindex(rows.index).array

    of_person = group_of(interviews)
    of_task = group_of(measures.main)
    of_choice = group_of(measures.choices)
    is_late = where_known(interviews["sync_hours"] > LATE_AFTER_HOURS, interviews["sync_hours"])
    # With `observed=False`, a category that has no rows keeps its place.
    people = interviews.assign(is_late=is_late).groupby(of_person, observed=False)
    pairs = measures.pairs.groupby(group_of(measures.pairs), observed=False)
    ranked = measures.ranking_pairs.groupby(group_of(measures.ranking_pairs), observed=False)
    feedback = measures.main["feedback_flagged"].astype(float).groupby(of_task, observed=False)
    patterns = _pattern_counts(interviews["dce_pattern"], of_person, of_choice)

    # An interview to which no rule applies, such as one with no cTTO, must not thin out the share of flags.
    has_a_rule = interviews[[flag.column for flag in FLAGS]].notna().any(axis="columns")
    assessable = has_a_rule.groupby(of_person, observed=False).sum()

    table = {
        "interviews": people.size(),
        "flagged": people["flagged"].sum(),
        **value_summary(measures.main["value"], of_task),
        # These two only hold their places, which are before the other counts.
        "non_traders": None,
        "inconsistent": None,
    }
    for indicator in (*TRAITS, *FLAGS, *SIGNS):
        table[indicator.count_column] = people[indicator.column].sum(min_count=1)
    table |= {
        "feedback_flags": feedback.sum(min_count=1),
        "dominance_pairs": pairs.size(),
        "inconsistent_pairs": pairs["inconsistent"].sum(min_count=1).astype(float),
        "tied_pairs": pairs["tied"].sum(min_count=1).astype(float),
        "lead_time_shown_share": 1 - people["no_lead_time"].mean(),
        "choice_patterns": patterns.sum(axis="columns", min_count=1),
        "deviation": means(interviews["deviation"], of_person),
        **_spread("interview_seconds", interviews["seconds"], of_person),
        **_spread("task_seconds", measures.main["seconds"], of_task),
        **_spread("choice_seconds", measures.choices["seconds"], of_choice),
    }
    for name in ("ctto_seconds", "example_seconds", *measures.example_frames.columns):
        table |= _spread(name, interviews[name], of_person)
    table |= _path_shares(path_classes, of_task)
    for indicator in (*TRAITS, *FLAGS):
        table[f"{indicator.count_column}_share"] = people[indicator.column].mean()
    for pattern in PATTERNS:
        table[pattern] = patterns[pattern]
    table |= {
        "flagged_share": people["flagged"].sum() / assessable.where(assessable > 0),
        "ranking_pairs": ranked.size(),
        "ranking_inconsistent_pairs": ranked["inconsistent"].sum(min_count=1).astype(float),
        "ranking_tied_pairs": ranked["tied"].sum(min_count=1).astype(float),
        "ranking_inconsistent": people["ranking_inconsistent"].sum(min_count=1),
        "ranking_inconsistent_share": people["ranking_inconsistent"].mean(),
        "late_syncs": people["is_late"].sum(min_count=1),
        "late_syncs_share": people["is_late"].mean(),
        "longest_sync_hours": people["sync_hours"].max(),
        "assessable": assessable,
    }
    return pd.DataFrame({name: np.asarray(column) for name, column in table.items()})


def _pattern_counts(
    patterns: pd.Series, of_person: pd.Categorical, of_choice: pd.Categorical
) -> pd.DataFrame:
    """How many people in each group followed each pattern. It is NaN for a group that made no choices."""
    follows = pd.DataFrame({pattern: patterns == pattern for pattern in PATTERNS}, dtype=float)
    counts = follows.groupby(of_person, observed=False).sum()
    counts.loc[of_choice.value_counts().to_numpy() == 0] = np.nan
    return counts


def _path_shares(path_classes: pd.Series, of_task: pd.Categorical) -> dict[str, pd.Series]:
    """Of the tasks whose path has a class."""
    has_class = path_classes.notna().to_numpy()
    is_of_class = pd.DataFrame({f"{kind}_share": path_classes == kind for kind in CLASSES})
    return dict(is_of_class[has_class].groupby(of_task[has_class], observed=False).mean())


def _spread(name: str, values: pd.Series, group: pd.Categorical) -> dict[str, np.ndarray]:
    """The mean, the SD and the coefficient of variation."""
    mean = means(values, group)
    sd = values.groupby(group, observed=False).std().to_numpy()
    return {f"{name}_mean": mean, f"{name}_sd": sd, f"{name}_cv": sd / np.where(mean > 0, mean, np.nan)}
