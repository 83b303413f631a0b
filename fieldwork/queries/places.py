"""Who counts towards an online quota or holds a place in it, and so where the next respondent goes.

Hold the study's lock from asking until the answer is stored, or two people could be given one place.
"""

import random
from collections import Counter
from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any

from django.db.models import Count

from fieldwork.models import Study
from fieldwork.models.interviews import InterviewQuerySet
from fieldwork.protocol.draw import Assignment
from fieldwork.protocol.panels import FAILED
from fieldwork.protocol.phases import BEFORE_FIELDWORK
from fieldwork.protocol.schema import Quota
from fieldwork.protocol.waves import current_pairs
from fieldwork.queries.belonging import held_apart, other_methods, real_interviews
from fieldwork.sampling.quotas import quota_counts

LONGEST_IDLE = timedelta(minutes=30)
LONGEST_HOLD = timedelta(hours=3)  # or a program could keep a place for good, with a click now and then


class Places:
    """A pilot counts its own people, so that it fills none of fieldwork's places."""

    def __init__(self, study: Study, phase: str, now: datetime) -> None:
        self._study = study
        self.everyone = (
            study.interviews.of_the_pilot() if phase in BEFORE_FIELDWORK else real_interviews(study)
        )
        self.counted = those_who_count(study, self.everyone)
        self.active = self.everyone.online().filter(status="in_progress", received_at__gt=now - LONGEST_IDLE)
        # Nobody can be put in a quota before they have been screened.
        self.holding = self.active.filter(visit__admitted_at__gt=now - LONGEST_HOLD)

    def _taken(self, **which: object) -> InterviewQuerySet:
        """In one query, so that someone who finishes meanwhile is seen once."""
        return (self.counted | self.holding).filter(**which)

    def quotas_for(self, arm: str) -> tuple[tuple[Quota, ...], dict[str, object]]:
        """An arm's own, or else the study's; and the filter for those who count towards them."""
        protocol = self._study.protocol
        if protocol.arm(arm).quotas:
            return protocol.arm(arm).quotas, {"arm": arm}
        return protocol.quotas, {}

    def target_for(self, arm: str) -> tuple[int, dict[str, object]]:
        protocol = self._study.protocol
        target = protocol.arm(arm).target
        if target:
            return target, {"arm": arm}
        return protocol.target, {}

    def _is_below_its_target(self, arm: str) -> bool:
        target, which = self.target_for(arm)
        return self._taken(**which).count() < target

    def has_room_for(self, person: Mapping[str, Any], arm: str) -> bool:
        cap = self._study.online_cap
        if cap is not None and self._taken().online().count() >= cap:
            return False
        if not self._is_below_its_target(arm):
            return False
        quotas, which = self.quotas_for(arm)
        theirs = [quota for quota, fits in zip(quotas, quota_counts(quotas, [person]), strict=True) if fits]
        if not theirs:
            return True
        taken = quota_counts(theirs, traits_of(self._taken(**which)))
        return all(count < quota.target for quota, count in zip(theirs, taken, strict=True))

    def next_assignment(self, chance: random.Random) -> Assignment:
        """The arm, and then the block, with the fewest who count or hold a place."""
        protocol = self._study.protocol
        taken: Counter[tuple[str, int]] = Counter()
        done: Counter[tuple[str, int]] = Counter()
        in_arm: Counter[str] = Counter()
        groups = (self.counted | self.active).values_list("arm", "visit__block", "status")
        for arm, block, status, people in groups.annotate(Count("id")):
            in_arm[arm] += people
            taken[arm, block] += people
            if status == "complete":
                done[arm, block] += people

        # `min` takes the first of several that are equal, so they are put in a random order.
        arms = protocol.self_completed_arms
        if len(arms) > 1:
            arms = [name for name in arms if self._is_below_its_target(name)] or arms
        chance.shuffle(arms)
        arm = min(arms, key=lambda name: in_arm[name] / protocol.arm(name).share)

        pairs = current_pairs(protocol, arm)
        blocks = [pairs.blocks_before + number for number in range(1, len(pairs.blocks) + 1)]
        chance.shuffle(blocks)
        # Between equals, the one with fewer who have finished, since those under way may yet drop out.
        block = min(blocks, key=lambda number: (taken[arm, number], done[arm, number]))
        return Assignment(arm, block - pairs.blocks_before)


def those_who_count(study: Study, interviews: InterviewQuerySet) -> InterviewQuerySet:
    """Towards a quota or a target."""
    passed = interviews.filter(status="complete").exclude(online_outcome=FAILED).not_excluded()
    if other_methods(study):
        return passed.exclude(id__in=held_apart(study))
    return passed


def traits_of(interviews: InterviewQuerySet) -> list[dict[str, Any]]:
    """As `quota_counts` takes them."""
    rows = interviews.values_list("age", "sex", "answers")
    return [answers | {"age": age, "sex": sex} for age, sex, answers in rows]
