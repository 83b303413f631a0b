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

    of_person, of_task, of_choice, of_pair = (
        group.reindex(rows.index).array for rows in (interviews, of.main, of.choices, of.pairs)
    )
    is_classed = path_classes.notna().to_numpy()
    classes = pd.DataFrame({f"{kind}_share": path_classes == kind for kind in CLASSES})[is_classed]
    people = interviews.assign(has_a_pattern=interviews["dce_pattern"] != "").groupby(
        of_person, observed=False
    )
    pairs = of.pairs.groupby(of_pair, observed=False)
    feedback = of.main["feedback_flagged"].astype(float).groupby(of_task, observed=False)
    has_choices = of_choice.value_counts() > 0

    table = {
        "interviews": people.size(),
        "flagged": people["flagged"].sum(),
        **value_summary(of.main["value"], of_task),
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
        "choice_patterns": people["has_a_pattern"].sum().astype(float).where(has_choices),
        "deviation": means(interviews["deviation"], of_person),
        **_spread("interview_seconds", interviews["seconds"], of_person),
        **_spread("task_seconds", of.main["seconds"], of_task),
        **_spread("choice_seconds", of.choices["seconds"], of_choice),
    }
    for name in ("ctto_seconds", "example_seconds", *of.example_frames):
        table |= _spread(name, interviews[name], of_person)
    table |= dict(classes.groupby(of_task[is_classed], observed=False).mean())
    return pd.DataFrame({name: np.asarray(column) for name, column in table.items()})


def _spread(name: str, values: pd.Series, group: pd.Categorical) -> dict[str, np.ndarray]:
    mean, sd = means(values, group), values.groupby(group, observed=False).std().to_numpy()
    return {f"{name}_mean": mean, f"{name}_sd": sd, f"{name}_cv": sd / np.where(mean > 0, mean, np.nan)}
