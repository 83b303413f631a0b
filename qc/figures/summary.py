"""The figures for a group of interviews: an interviewer's, an arm's, or all of them."""

import numpy as np
import pandas as pd

from fieldwork.protocol.paths import CLASSES
from qc.figures.answers import means, value_summary
from qc.indicators import FLAGS, SIGNS, TRAITS
from qc.indicators.measures import Measures


def summarise(
    of: Measures, interviews: pd.DataFrame, path_classes: pd.Series, group: pd.Series
) -> pd.DataFrame:
    """A row for each category of `group`, which is by interview. A figure with nothing known is NaN."""

    def grouped(rows: pd.DataFrame) -> pd.api.typing.DataFrameGroupBy:
        return rows.groupby(group.reindex(rows.index).array, observed=False)

    shares = {
        f"{kind}_share": (path_classes == kind).astype(float).where(path_classes.notna()) for kind in CLASSES
    }
    people = grouped(interviews.assign(has_a_pattern=interviews["dce_pattern"] != ""))
    tasks = grouped(of.main.assign(feedback_flags=of.main["feedback_flagged"].astype(float), **shares))
    choices, pairs = grouped(of.choices), grouped(of.pairs)

    table = {"interviews": people.size(), "flagged": people["flagged"].sum(), **value_summary(tasks["value"])}
    table |= dict.fromkeys(["non_traders", "inconsistent"])  # the files have these two first
    table |= {own.count_column: people[own.column].sum(min_count=1) for own in (*TRAITS, *FLAGS, *SIGNS)}
    table |= {
        "feedback_flags": tasks["feedback_flags"].sum(min_count=1),
        "dominance_pairs": pairs.size(),
        "inconsistent_pairs": pairs["inconsistent"].sum(min_count=1).astype(float),
        "tied_pairs": pairs["tied"].sum(min_count=1).astype(float),
        "lead_time_shown_share": 1 - people["no_lead_time"].mean(),
        "choice_patterns": people["has_a_pattern"].sum().astype(float).where(choices.size() > 0),
        "deviation": means(people["deviation"]),
    }
    timed = {
        "interview_seconds": people["seconds"],
        "task_seconds": tasks["seconds"],
        "choice_seconds": choices["seconds"],
    } | {name: people[name] for name in ("ctto_seconds", "example_seconds", *of.example_frames)}
    for name, column in timed.items():
        mean, sd = means(column), column.std()
        table |= {f"{name}_mean": mean, f"{name}_sd": sd, f"{name}_cv": sd / mean.where(mean > 0, np.nan)}
    table |= {name: tasks[name].mean() for name in shares}
    return pd.DataFrame(table).reset_index(drop=True)
