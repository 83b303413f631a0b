"""The figures for a group of interviews: an interviewer's, an arm's, or all of them."""

import numpy as np
import pandas as pd

from fieldwork.protocol.activity import LATE_AFTER_HOURS
from fieldwork.protocol.paths import CLASSES
from qc.figures.answers import means, value_summary
from qc.indicators import FLAGS, SIGNS, TRAITS
from qc.indicators.measures import Measures, where_known
from qc.indicators.respondents import PATTERNS


def summarise(
    measures: Measures, interviews: pd.DataFrame, path_classes: pd.Series, group: pd.Series
) -> pd.DataFrame:
    """A row for each category of `group`, which is by interview. A figure with nothing known is NaN."""

    of_person, of_task, of_choice, of_pair = (
        group.reindex(rows.index).array
        for rows in (interviews, measures.main, measures.choices, measures.pairs)
    )
    is_classed = path_classes.notna().to_numpy()
    classes = pd.DataFrame({f"{kind}_share": path_classes == kind for kind in CLASSES})[is_classed]
    patterns = {name: (interviews["dce_pattern"] == name).astype(float) for name in PATTERNS}
    is_late = where_known(interviews["sync_hours"] > LATE_AFTER_HOURS, interviews["sync_hours"])
    people = interviews.assign(**patterns, is_late=is_late).groupby(of_person, observed=False)
    ranked = measures.ranking_pairs.groupby(group.reindex(measures.ranking_pairs.index).array, observed=False)
    by_pattern = people[list(PATTERNS)].sum().mul(np.where(of_choice.value_counts() > 0, 1, np.nan), axis=0)
    pairs = measures.pairs.groupby(of_pair, observed=False)
    feedback = measures.main["feedback_flagged"].astype(float).groupby(of_task, observed=False)

    table = {
        "interviews": people.size(),
        "flagged": people["flagged"].sum(),
        **value_summary(measures.main["value"], of_task),
    }
    table |= dict.fromkeys(["non_traders", "inconsistent"])  # the files have these two first
    counted = {indicator.column: indicator.count_column for indicator in (*TRAITS, *FLAGS, *SIGNS)}
    table |= dict(people[list(counted)].sum(min_count=1).rename(columns=counted))
    table |= {
        "feedback_flags": feedback.sum(min_count=1),
        "dominance_pairs": pairs.size(),
        "inconsistent_pairs": pairs["inconsistent"].sum(min_count=1).astype(float),
        "tied_pairs": pairs["tied"].sum(min_count=1).astype(float),
        "lead_time_shown_share": 1 - people["no_lead_time"].mean(),
        "choice_patterns": by_pattern.sum(axis="columns", min_count=1),
        "deviation": means(interviews["deviation"], of_person),
        **_spread("interview_seconds", interviews["seconds"], of_person),
        **_spread("task_seconds", measures.main["seconds"], of_task),
        **_spread("choice_seconds", measures.choices["seconds"], of_choice),
    }
    for name in ("ctto_seconds", "example_seconds", *measures.example_frames):
        table |= _spread(name, interviews[name], of_person)
    table |= dict(classes.groupby(of_task[is_classed], observed=False).mean())
    shared = {indicator.column: f"{indicator.count_column}_share" for indicator in (*TRAITS, *FLAGS)}
    table |= dict(people[list(shared)].mean().rename(columns=shared)) | dict(by_pattern)
    table |= {
        "flagged_share": people["flagged"].sum() / people.size(),
        "ranking_pairs": ranked.size(),
        "ranking_inconsistent_pairs": ranked["inconsistent"].sum(min_count=1).astype(float),
        "ranking_tied_pairs": ranked["tied"].sum(min_count=1).astype(float),
        "ranking_inconsistent": people["ranking_inconsistent"].sum(min_count=1),
        "ranking_inconsistent_share": people["ranking_inconsistent"].mean(),
        "late_syncs": people["is_late"].sum(min_count=1),
        "late_syncs_share": people["is_late"].mean(),
        "longest_sync_hours": people["sync_hours"].max(),
    }
    return pd.DataFrame({name: np.asarray(column) for name, column in table.items()})


def _spread(name: str, values: pd.Series, group: pd.Categorical) -> dict[str, np.ndarray]:
    mean, sd = means(values, group), values.groupby(group, observed=False).std().to_numpy()
    return {f"{name}_mean": mean, f"{name}_sd": sd, f"{name}_cv": sd / np.where(mean > 0, mean, np.nan)}
