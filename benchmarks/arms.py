"""Alerts in studies whose arms truly differ, where each interviewer has an uneven mix of them.

`./run benchmark arms 0` uses the seeds on which it was developed.
"""

import sys
from collections import defaultdict
from multiprocessing import Pool

from benchmarks.field.cheats import CHEATS, DRIFT
from benchmarks.field.experiment import ExperimentTeam
from benchmarks.measuring import report
from benchmarks.misconduct import IN_TIME, STUDY, TEAM, Work, caught, ever_alerted, population, rate
from fieldwork.dataset.schema import INTERVIEWS
from tests.support.offline import Conducted

FIRST_SEED = 300_000
RUNS = 72
CHEATS_IN_A_TEAM = 3


def without_arms(work: Work) -> Work:
    """As if QC did not know them."""
    place = INTERVIEWS.names.index("arm")
    hidden: list[list[Conducted]] = []
    for of_interviewer in work:
        hidden.append([])
        for done in of_interviewer:
            (row,) = done.rows[INTERVIEWS.name]
            rows = done.rows | {INTERVIEWS.name: [[*row[:place], "", *row[place + 1 :]]]}
            hidden[-1].append(done._replace(rows=rows))
    return hidden


def one_team(seed: int) -> dict[str, list[bool]]:
    team = ExperimentTeam(population(), TEAM, seed)
    honest = [team.work(who, range(STUDY)) for who in range(TEAM)]
    alerted = ever_alerted(team, honest, range(TEAM))
    at_the_end = team.look(without_arms(honest), STUDY).alerts

    kinds = [kind for kind in CHEATS if kind != DRIFT]
    # Nobody could catch a cheat at cTTO among those who mostly ask only choices.
    cheats = {who: kinds[(seed * CHEATS_IN_A_TEAM + who) % len(kinds)] for who in range(CHEATS_IN_A_TEAM)}
    work = [
        team.work(who, range(IN_TIME), CHEATS[cheats[who]]) if who in cheats else own
        for who, own in enumerate(honest)
    ]
    return {
        "honest": alerted,
        f"With {len(team.protocol.arms)} arms": alerted,
        "With the arms hidden from QC, alerted at the last look alone": [
            bool(own) for own in at_the_end.values()
        ],
        "Cheats caught within 30 interviews, all kinds together": caught(team, work, list(cheats), 0),
    }


def main() -> None:
    first = int(sys.argv[1]) if len(sys.argv) > 1 else FIRST_SEED
    every: dict[str, list[bool]] = defaultdict(list)
    with Pool() as pool:
        for outcomes in pool.imap_unordered(one_team, range(first, first + RUNS)):
            for name, own in outcomes.items():
                every[name] += own
    honest = every.pop("honest")
    report("Honest interviewers ever alerted", rate(honest), "5%", sum(honest) < 0.05 * len(honest))
    for name, own in sorted(every.items()):
        print(f"{name}: {rate(own)}")


if __name__ == "__main__":
    main()
