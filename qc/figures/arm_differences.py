"""How much higher or lower an arm values the same states than the first arm does.

It is the arm's coefficient in a regression of the values on the arm, the state and the interviewer. So like is
compared with like, whatever blocks and interviewers each arm happened to get. Each person weighs the same, and
the error is clustered by person.
"""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse, stats

from fieldwork.dataset.frames import Dataset, level_sums
from fieldwork.protocol.instrument import level_sum
from groundwork.arrays import TOLERANCE
from qc.figures.arms import FEWEST_IN_AN_ARM

ALL_STATES = "all"
SEVERITIES = ("mild", "moderate", "severe")  # thirds of the range of level sums
# Judgements. Where less of the comparison than this lies within interviewers, each had in effect one arm.
LEAST_SHARE_WITHIN_INTERVIEWERS = 0.1
FEWEST_DEGREES_OF_FREEDOM = 2


class Difference(NamedTuple):
    difference: float
    se: float
    low: float  # of its 95% interval
    high: float
    p: float
    unit: str  # person, or interviewer


COLUMNS = ["arm", "against", "severity", "states", "people", "people_against", *Difference._fields]


def arm_differences(dataset: Dataset) -> pd.DataFrame:
    """A row for each later arm and each severity, where the two arms have enough values of the same states."""
    tasks = _tasks(dataset)
    in_the_data = set(tasks["arm"]) - {""}
    arms = [name for name in dataset.protocol.arm_names if name in in_the_data]
    arms += sorted(in_the_data.difference(arms))  # an import may have others
    rows = []
    for arm in arms[1:]:
        of_both = tasks[tasks["arm"].isin([arms[0], arm])]
        shared = of_both[of_both.groupby("state")["arm"].transform("nunique") == 2]
        for severity in (ALL_STATES, *SEVERITIES):
            compared = shared if severity == ALL_STATES else shared[shared["severity"] == severity]
            people = [compared["person"][compared["arm"] == name].nunique() for name in (arm, arms[0])]
            found = _difference(compared, arm) if min(people) >= FEWEST_IN_AN_ARM else None
            if found:
                rows.append((arm, arms[0], severity, compared["state"].nunique(), *people, *found))
    return pd.DataFrame(rows, columns=COLUMNS)


def _tasks(dataset: Dataset) -> pd.DataFrame:
    main = dataset.main_tasks
    person = dataset.person_of(main)
    best = level_sum(dataset.protocol.instrument.best)
    worst = level_sum(dataset.protocol.instrument.worst)
    steps_from_best = level_sums(main["state"]).to_numpy() - best
    third = np.minimum(len(SEVERITIES) * steps_from_best // (worst - best), len(SEVERITIES) - 1)
    return pd.DataFrame(
        {
            "person": person,
            "arm": dataset.interviews["arm"].to_numpy()[person],
            "interviewer": dataset.interviews["interviewer"].to_numpy()[person],
            "state": main["state"].to_numpy(),
            "severity": np.array(SEVERITIES)[third],
            "value": main["value"].to_numpy(),
        }
    )


def _unexplained(columns: np.ndarray, groups: pd.DataFrame, weights: np.ndarray) -> np.ndarray:
    """What is left of each column after a weighted regression on a constant for each group."""
    memberships = []
    for name in groups:
        codes, _ = pd.factorize(groups[name])
        memberships.append(sparse.csr_array((np.ones(len(codes)), (np.arange(len(codes)), codes))))
    design = sparse.hstack(memberships, format="csr")
    weighted = design.multiply(weights[:, None])
    effects, *_ = np.linalg.lstsq((weighted.T @ design).toarray(), weighted.T @ columns, rcond=1e-10)
    return columns - design @ effects


def _difference(tasks: pd.DataFrame, arm: str) -> Difference | None:
    weights = 1 / tasks.groupby("person")["value"].transform("size").to_numpy()
    columns = np.column_stack([tasks["arm"] == arm, tasks["value"]])
    between = _unexplained(columns, tasks[["state"]], weights)
    within = _unexplained(columns, tasks[["state", "interviewer"]], weights)
    interviewers = tasks["interviewer"].nunique()
    if weights @ within[:, 0] ** 2 >= LEAST_SHARE_WITHIN_INTERVIEWERS * (weights @ between[:, 0] ** 2):
        unit = "person"
        in_arm, value = within.T
        freedom = tasks["person"].nunique() - interviewers - 1
    else:  # an interviewer's effect cannot be told from the arm's, so it is part of the error
        unit = "interviewer"
        in_arm, value = between.T
        freedom = interviewers - 2
    if freedom < FEWEST_DEGREES_OF_FREEDOM:
        return None

    information = weights @ in_arm**2
    difference = weights @ (in_arm * value) / information
    pulls = pd.Series(weights * in_arm * (value - difference * in_arm)).groupby(tasks[unit].to_numpy()).sum()
    # Residuals are smaller than errors, by what the constants of the interviewers and the states have fitted.
    correction = len(pulls) / freedom * len(tasks) / (len(tasks) - tasks["state"].nunique() + 1)
    se = math.sqrt(correction * (pulls**2).sum()) / information
    reach = stats.t.ppf(0.975, freedom) * se
    p = 2 * stats.t.sf(abs(difference) / se, freedom) if se > TOLERANCE else math.nan
    return Difference(difference, se, difference - reach, difference + reach, p, unit)
