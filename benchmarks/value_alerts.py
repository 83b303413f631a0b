"""False alarms and power of `value_alert`, with Norway's interviewers shuffled among its people."""

import numpy as np

from benchmarks.measuring import norway, report
from qc.figures.effects import discoveries, kruskal_wallis, rank_test
from qc.figures.groups import Groups, by_interview
from qc.figures.measures import deviations

SHUFFLES = 2000
LOWERED_BY = 0.3


def main() -> None:
    data, rng = norway(), np.random.default_rng(1)
    tasks = data.main_tasks
    of_person = by_interview(tasks, data.interviews)
    team, names = data.interviews["interviewer"].factorize()
    middling = np.flatnonzero((np.bincount(team) >= 20) & (np.bincount(team) <= 42))
    values, untouched = tasks["value"].to_numpy(), deviations(tasks, of_person)
    alarms = published = caught = caught_within_scale = 0
    for _ in range(SHUFFLES):
        shuffled, target = rng.permutation(team), rng.choice(middling)
        alarms += bool(discoveries(rank_test(untouched, shuffled, len(names))).any())
        published += (kruskal_wallis(values, Groups(shuffled[of_person.of], len(names))) or (0, 1))[1] < 0.05
        lowered = values - LOWERED_BY * (shuffled[of_person.of] == target)
        plain, within_scale = (
            discoveries(rank_test(deviations(tasks.assign(value=changed), of_person), shuffled, len(names)))[
                target
            ]
            for changed in (lowered, np.maximum(lowered, -1))
        )
        caught, caught_within_scale = caught + plain, caught_within_scale + within_scale
    report("Shuffles with any alert", f"{alarms / SHUFFLES:.1%}", "6%", alarms <= 0.06 * SHUFFLES)
    report("Lowered interviewer caught", f"{caught / SHUFFLES:.1%}", "90%", caught >= 0.9 * SHUFFLES)
    print(f"The same, with values stopping at −1: {caught_within_scale / SHUFFLES:.1%}")
    print(f"Kruskal-Wallis over responses is significant in {published / SHUFFLES:.1%} of shuffles")


if __name__ == "__main__":
    main()
