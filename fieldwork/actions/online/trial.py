"""A manager's test of the link. Nothing is stored, so the page sends its whole log."""

import secrets
from datetime import timedelta
from functools import partial
from typing import NamedTuple

from django.core import signing
from django.utils import timezone

from fieldwork.actions.online.answering import Receipt, decision_at_the_gate
from fieldwork.actions.online.refusals import Reason, TurnedAway
from fieldwork.models import Study
from fieldwork.protocol.events import Event
from fieldwork.protocol.kinds.base import Plan, RejectedEvent
from fieldwork.protocol.plan import specimen_plan
from fieldwork.protocol.replay import Replay
from fieldwork.protocol.self_completion import OPENING_EVENTS, follow, outcome_of

# A test ends with the real return links, so its key is a secret, and soon expires.
KEY_WORKS_FOR = timedelta(days=7)
TOKEN_PREFIX = "test:"


def _salt(study: Study, purpose: str) -> str:
    return f"{purpose} {study.slug} {study.created_at.isoformat()}"


def _signed_in(text: str, salt: str) -> list[object]:
    try:
        return list(signing.loads(text, salt=salt, max_age=KEY_WORKS_FOR))
    except signing.BadSignature:
        raise TurnedAway(Reason.BROKEN_LINK) from None


def key_for(study: Study, arm: str) -> str:
    return signing.dumps([arm], salt=_salt(study, "test key"))


def arm_to_test(study: Study, key: str) -> str:
    (arm,) = _signed_in(key, _salt(study, "test key"))
    if arm not in study.protocol.self_completed_arms:
        raise TurnedAway(Reason.BROKEN_LINK)
    return str(arm)


class Trial(NamedTuple):
    """Its token holds all of this."""

    arm: str
    panel_id: str
    version: int
    seed: str

    @classmethod
    def new(cls, study: Study, arm: str, panel_id: str) -> "Trial":
        return cls(arm, panel_id, study.current_version.number, secrets.token_hex(4))

    @classmethod
    def of(cls, study: Study, token: str) -> "Trial":
        return cls._make(_signed_in(token.removeprefix(TOKEN_PREFIX), _salt(study, "test token")))

    def token(self, study: Study) -> str:
        return TOKEN_PREFIX + signing.dumps(list(self), salt=_salt(study, "test token"))

    def plan(self, study: Study) -> Plan:
        return specimen_plan(study.versions.get(number=self.version).protocol, self.arm, self.seed)


def receive_trial(study: Study, trial: Trial, events: list[Event]) -> tuple[Receipt, str]:
    """With the outcome, if there is one yet."""
    opening = events[:OPENING_EVENTS]
    try:
        replay = Replay(study.versions.get(number=trial.version).protocol, trial.plan(study), opening)
    except RejectedEvent:
        raise TurnedAway(Reason.UNKNOWN) from None
    decide = partial(decision_at_the_gate, study, study.phase, timezone.now())
    new, is_as_sent = follow(replay, opening[-1], events[OPENING_EVENTS:], decide)
    log = opening + new
    outcome = outcome_of(replay, study.protocol)
    return Receipt(len(log) + 1, None if is_as_sent else log, is_finished=bool(outcome)), outcome
