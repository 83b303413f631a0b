"""False alarms and power of `value_alert`, with Norway's interviewers shuffled among its people."""

from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.measuring import norway, report
from qc.indicators.measures import Measures
from qc.indicators.value_alert import kruskal_wallis, value_tests

SHUFFLES = 2000
LOWERED_BY = 0.3


def main() -> None:
    data, rng = norway(), np.random.default_rng(1)
    tasks, people = data.main_tasks, data.interviews["interview"]
    team = data.interviews["interviewer"].factorize()[0]
    middling = np.flatnonzero((np.bincount(team) >= 20) & (np.bincount(team) <= 42))

    def alerted(values: pd.Series, interviewers: pd.Series) -> pd.Series:
        deviations = Measures(replace(data, ctto=tasks.assign(value=values))).deviation
        return value_tests(deviations, interviewers)["value_alert"]

    alarms = published = caught = caught_within_scale = 0
    for _ in range(SHUFFLES):
        shuffled, target = pd.Series(rng.permutation(team), people), rng.choice(middling)
        of_task = tasks["interview"].map(shuffled)
        alarms += alerted(tasks["value"], shuffled).any()
        published += (kruskal_wallis(tasks["value"], of_task) or (0, 1))[1] < 0.05
        lowered = tasks["value"].mask(of_task == target, tasks["value"] - LOWERED_BY)
        caught += alerted(lowered, shuffled)[target]
        caught_within_scale += alerted(lowered.clip(lower=-1), shuffled)[target]
    report("Shuffles with any alert", f"{alarms / SHUFFLES:.1%}", "6%", alarms <= 0.06 * SHUFFLES)
    report("Lowered interviewer caught", f"{caught / SHUFFLES:.1%}", "90%", caught >= 0.9 * SHUFFLES)
    print(f"The same, with values stopping at −1: {caught_within_scale / SHUFFLES:.1%}")
    print(f"Kruskal-Wallis over responses is significant in {published / SHUFFLES:.1%} of shuffles")


if __name__ == "__main__":
    main()
