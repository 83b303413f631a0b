"""A manager's test of the link. Nothing is stored, so the page sends its whole log."""

import secrets
from datetime import timedelta
from functools import partial
from typing import NamedTuple

from django.core import signing

from fieldwork.actions.online.answering import Receipt
from fieldwork.actions.online.refusals import Reason, TurnedAway
from fieldwork.models import Study
from fieldwork.protocol.events import Event
from fieldwork.protocol.kinds import gate
from fieldwork.protocol.kinds.base import Plan, RejectedEvent
from fieldwork.protocol.panels import return_link
from fieldwork.protocol.plan import specimen_plan
from fieldwork.protocol.replay import Replay
from fieldwork.protocol.self_completion import (
    OPENING_EVENTS,
    follow,
    is_screened_out,
    outcome_of,
    screening_answers,
)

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


def receive_trial(study: Study, trial: Trial, events: list[Event]) -> tuple[Receipt, dict[str, str] | None]:
    """With the ending, if there is one yet."""
    opening = events[:OPENING_EVENTS]
    try:
        replay = Replay(study.versions.get(number=trial.version).protocol, trial.plan(study), opening)
    except RejectedEvent:
        raise TurnedAway(Reason.UNKNOWN) from None
    new, is_as_sent = follow(replay, opening[-1], events[OPENING_EVENTS:], partial(_decision, study))
    log = opening + new
    outcome = outcome_of(replay, study.protocol)
    receipt = Receipt(len(log) + 1, None if is_as_sent else log, is_finished=bool(outcome))
    if not outcome:
        return receipt, None
    link = return_link(study.protocol.online, outcome, trial.panel_id)
    return receipt, {"outcome": outcome, "status": replay.status, "link": link, "code": "TEST-TEST-TEST"}


def _decision(study: Study, replay: Replay) -> str:
    """No quota applies, so that every screen can still be tested once the cap is reached."""
    if is_screened_out(study.protocol, screening_answers(replay)):
        return gate.SCREENED_OUT
    return gate.ADMITTED
