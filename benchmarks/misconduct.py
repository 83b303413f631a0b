"""How often an honest interviewer is ever alerted, and how often a cheat is caught, with a look every Monday.

`./run benchmark misconduct 0` uses the seeds on which the thresholds were chosen.
"""

import sys
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from multiprocessing import Pool

from scipy.stats import binomtest

from benchmarks.field.cheats import CHEATS, DRIFT, RUSH
from benchmarks.field.people import Population
from benchmarks.field.team import Team, mondays
from benchmarks.measuring import norway, report
from tests.support.offline import Conducted

FIRST_SEED, RUNS = 200_000, 96
TEAM, STUDY, HALFWAY, IN_TIME = 12, 80, 40, 30
Work = Sequence[Sequence[Conducted]]  # by interviewer
Outcomes = dict[str | tuple[str, int], list[bool]]


@cache
def population() -> Population:
    return Population(norway())


def ever_alerted(team: Team, work: Work, honest: Sequence[int]) -> list[bool]:
    looks = [team.look(work, turns).alerts for turns in mondays(0, STUDY)]
    return [any(alerts[str(who)] for alerts in looks) for who in honest]


def caught(team: Team, work: Work, cheats: Sequence[int], start: int) -> list[bool]:
    """By an alert that rests on interviews since they began. The last look comes first, as it mostly settles it."""
    found: set[int] = set()
    for turns in reversed(list(mondays(start, start + IN_TIME))):
        alerts = team.look(work, turns).alerts
        for who in cheats:
            cheated = {done.code for done in work[who][start:]}
            if any(
                2 * len(cheated.intersection(alert.behind)) > len(alert.behind) for alert in alerts[str(who)]
            ):
                found.add(who)
        if len(found) == len(cheats):
            break
    return [who in found for who in cheats]


def one_team(seed: int) -> Outcomes:
    team, kinds, outcomes = Team(population(), TEAM, seed), list(CHEATS), Outcomes()
    honest = [team.work(who, range(STUDY)) for who in range(TEAM)]
    quarter = range(TEAM // 4)

    def with_cheats(cheats: dict[int, str], start: int, end: int) -> Work:
        return [
            own[:start] + team.work(who, range(start, end), CHEATS[cheats[who]]) if who in cheats else own
            for who, own in enumerate(honest)
        ]

    outcomes["Nobody cheats"] = ever_alerted(team, honest, range(TEAM))
    kind, start = kinds[seed % len(kinds)], HALFWAY * (seed // len(kinds) % 2)
    start = HALFWAY if kind == DRIFT else start
    work = with_cheats(dict.fromkeys(quarter, kind), start, STUDY)
    outcomes["A quarter cheat in one way"] = ever_alerted(team, work, range(len(quarter), TEAM))
    outcomes["alike"] = caught(team, work, quarter, start)
    outcomes["A team of 4, with one cheat"] = ever_alerted(
        team, [work[0], *honest[-3:]], range(TEAM - 3, TEAM)
    )

    rushed = team.look(with_cheats({0: RUSH}, 0, IN_TIME), IN_TIME)
    outcomes["rushed"] = [
        bool(rushed.alerts["0"]) or any(batch.fails for batch in rushed.cycles["0"].batches)
    ]

    kinds = kinds[seed % len(kinds) :] + kinds[: seed % len(kinds)]
    for first in range(0, len(kinds), len(quarter)):
        cheats = {
            (first + seed + n) % TEAM: kind for n, kind in enumerate(kinds[first : first + len(quarter)])
        }
        for start in (0, HALFWAY):
            found = caught(team, with_cheats(cheats, start, start + IN_TIME), list(cheats), start)
            outcomes |= {(kind, start): [own] for kind, own in zip(cheats.values(), found, strict=True)}
    return outcomes


def rate(outcomes: list[bool]) -> str:
    low, high = binomtest(sum(outcomes), len(outcomes)).proportion_ci()
    return f"{sum(outcomes) / len(outcomes):.1%} of {len(outcomes):,} (95% interval {low:.1%} to {high:.1%})"


def main() -> None:
    first = int(sys.argv[1]) if len(sys.argv) > 1 else FIRST_SEED
    every: Outcomes = defaultdict(list)
    with Pool() as pool:
        for outcomes in pool.imap_unordered(one_team, range(first, first + RUNS)):
            for name, own in outcomes.items():
                every[name] += own
    print(f"Caught when a quarter cheat in one way, all kinds together: {rate(every.pop('alike'))}")
    print(f"Rushing everything from the start is alerted, or fails a batch: {rate(every.pop('rushed'))}")
    for name, own in every.items():
        if isinstance(name, str):
            report(f"Honest ever alerted. {name}", rate(own), "5%", sum(own) <= 0.05 * len(own))
    for kind in CHEATS:
        shares = {start: sum(every[kind, start]) / RUNS for start in (0, HALFWAY) if start or kind != DRIFT}
        figure = ", ".join(f"{share:.0%} from interview {start + 1}" for start, share in shares.items())
        report(kind, figure, "90%", min(shares.values()) >= 0.9)


if __name__ == "__main__":
    main()
