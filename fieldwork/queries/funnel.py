"""How a study's online respondents get on: how far they come, where they leave, and on what."""

import statistics
from collections import Counter
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import Sum

from fieldwork.models import Study
from fieldwork.protocol.panels import FAILED
from fieldwork.protocol.phases import BEFORE_FIELDWORK, last_working_phase
from fieldwork.protocol.plan import specimen_plan
from fieldwork.protocol.self_completion import FIRST_TASK
from fieldwork.protocol.waves import current_pairs
from fieldwork.queries.places import LONGEST_IDLE, Places, traits_of
from fieldwork.sampling.quotas import quota_counts

Row = dict[str, Any]


class Person(NamedTuple):
    """One who was imported has no visit, and so no screen."""

    arm: str
    status: str
    online_outcome: str
    device_kind: str
    seconds: float | None
    received_at: datetime | None
    task: str | None
    admitted_at: datetime | None

    @property
    def has_consented(self) -> bool:
        return self.status not in ("refused", "withdrawn") and self.task != FIRST_TASK

    @property
    def was_let_in(self) -> bool:
        return bool(self.admitted_at) or self.status == "complete"


class Funnel:
    """Of the pilot while that runs, and afterwards of those who are meant for the data."""

    def __init__(self, study: Study, now: datetime) -> None:
        self._study = study
        self._idle_since = now - LONGEST_IDLE
        phase = last_working_phase(study.history)
        self.is_of_the_pilot = phase in BEFORE_FIELDWORK
        self._places = Places(study, phase, now)
        fields = [f"visit__{name}" if name in ("task", "admitted_at") else name for name in Person._fields]
        self.people = list(map(Person._make, self._places.everyone.online().values_list(*fields)))

    def _has_left(self, person: Person) -> bool:
        is_active = person.received_at is not None and person.received_at > self._idle_since
        return person.status == "in_progress" and not is_active

    @cached_property
    def counted(self) -> int:
        return self._places.counted.online().count()

    @cached_property
    def holding(self) -> int:
        return self._places.holding.count()

    @property
    def under_way(self) -> int:
        return sum(person.status == "in_progress" and not self._has_left(person) for person in self.people)

    def _opened(self) -> int:
        openings = self._study.openings.all()
        if self.is_of_the_pilot or not self._study.protocol.cleaning.include_pilot:
            openings = openings.filter(in_the_pilot=self.is_of_the_pilot)
        return openings.aggregate(all=Sum("count", default=0))["all"]

    def stages(self) -> list[Row]:
        """Each with its people, and by reason those of the stage before who have not reached it."""
        started = self.people
        consented = [person for person in started if person.has_consented]
        let_in = [person for person in consented if person.was_let_in]
        finished = [person for person in let_in if person.status == "complete"]
        failed = sum(person.online_outcome == FAILED for person in finished)
        excluded = len(finished) - failed - self.counted
        # An opening is not counted if its request is lost, but whoever started has opened it.
        opened = max(self._opened(), len(started))
        # A plus before a Counter drops the reasons for which nobody was lost.
        return [
            {"stage": "opened", "people": opened, "lost": {}},
            {"stage": "started", "people": len(started), "lost": +Counter(unstarted=opened - len(started))},
            self._stage("consented", consented, started),
            self._stage("let_in", let_in, consented),
            self._stage("finished", finished, let_in),
            {
                "stage": "complete",
                "people": self.counted,
                "lost": +Counter(failed=failed, excluded=excluded),
            },
        ]

    def _stage(self, name: str, reached: list[Person], before: list[Person]) -> Row:
        lost = Counter(map(self._standing, before)) - Counter(map(self._standing, reached))
        return {"stage": name, "people": len(reached), "lost": lost}

    def _standing(self, person: Person) -> str:
        return "left" if self._has_left(person) else person.status

    def drop_out(self) -> list[Row]:
        """For each screen on which anyone has left, in the order of the survey."""
        rows = []
        for arm in self._study.protocol.self_completed_arms:
            steps = specimen_plan(self._study.protocol, arm, "funnel")["steps"]
            tasks = [step["task"] for step in steps]
            people = [person for person in self.people if person.arm == arm and person.task]
            # Someone may be on a screen that an edit has since removed, or in a longer block.
            tasks += sorted({person.task for person in people if person.task and person.task not in tasks})
            stopped_on = Counter(person.task for person in people)
            left_on = Counter(person.task for person in people if self._has_left(person))
            reached = len(people)
            for task in tasks:
                if left_on[task]:
                    rows.append({"arm": arm, "task": task, "reached": reached, "left": left_on[task]})
                reached -= stopped_on[task]
        return rows

    def quotas(self) -> list[Row]:
        """Those that are enforced, each once, with the targets first."""
        rows: dict[tuple[object, str], Row] = {}
        for arm in self._study.protocol.self_completed_arms:
            target, which = self._places.target_for(arm)
            done, held = (
                people.filter(**which).count() for people in (self._places.counted, self._places.holding)
            )
            row = {
                "arm": which.get("arm", ""),
                "name": "Everyone",
                "target": target,
                "done": done,
                "held": held,
            }
            rows[row["arm"], ""] = row
            quotas, which = self._places.quotas_for(arm)
            counts = zip(
                quotas,
                quota_counts(quotas, traits_of(self._places.counted.filter(**which))),
                quota_counts(quotas, traits_of(self._places.holding.filter(**which))),
                strict=True,
            )
            for quota, done, held in counts:
                row = {"arm": which.get("arm", ""), "name": quota.name, "target": quota.target}
                rows[row["arm"], quota.name] = row | {"done": done, "held": held}
        return list(rows.values())

    def blocks(self) -> list[Row]:
        """For each arm, the fewest and the most people who count in any of its current blocks."""
        people = Counter(self._places.counted.values_list("arm", "visit__block"))
        rows = []
        for arm in self._study.protocol.self_completed_arms:
            pairs = current_pairs(self._study.protocol, arm)
            counts = [people[arm, pairs.blocks_before + number] for number in range(1, len(pairs.blocks) + 1)]
            rows.append({"arm": arm, "fewest": min(counts), "most": max(counts)})
        return rows

    def _not_withdrawn(self) -> list[Person]:
        return [person for person in self.people if person.status != "withdrawn"]

    def devices(self) -> list[Row]:
        people = self._not_withdrawn()
        kinds = Counter(person.device_kind for person in people).most_common()
        return [
            self._on_device(kind, [one for one in people if one.device_kind == kind]) for kind, _ in kinds
        ]

    def on_all_devices(self) -> Row | None:
        people = self._not_withdrawn()
        return self._on_device("all", people) if people else None

    def _on_device(self, kind: str, people: list[Person]) -> Row:
        finished = [person for person in people if person.status == "complete"]
        row: Row = {"device": kind, "started": len(people), "finished": len(finished)}
        row["left"] = sum(map(self._has_left, people)) / len(people)
        row["failed"] = sum(person.online_outcome == FAILED for person in finished)
        return row | _quartiles([person.seconds for person in finished if person.seconds is not None])


def _quartiles(seconds: list[float]) -> Row:
    quartiles: list[float | None] = [None, None, None]
    if len(seconds) == 1:
        quartiles[1] = seconds[0]
    elif seconds:
        quartiles = list(statistics.quantiles(seconds, method="inclusive"))
    return dict(zip(("quick", "median", "slow"), quartiles, strict=True))
