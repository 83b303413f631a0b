"""The link by which an online respondent enters, and what its query says."""

from typing import NamedTuple
from urllib.parse import parse_qs, urlencode

from django.urls import reverse

from fieldwork.actions.online.refusals import Reason, TurnedAway
from fieldwork.actions.online.trial import arm_to_test, key_for
from fieldwork.models import Study
from fieldwork.protocol.panels import BrokenLink, id_in

TEST = "evenpoint_test"
ID_IN_A_TEST = "TEST"


class Entry(NamedTuple):
    panel_id: str
    arm_to_test: str | None = None  # None for a real respondent


def entry_path(study: Study) -> str:
    return reverse("take", args=[study.slug])


def path_for_a_test(study: Study, arm: str) -> str:
    query = {TEST: key_for(study, arm)}
    if study.protocol.online.id:
        query[study.protocol.online.id] = ID_IN_A_TEST
    return f"{entry_path(study)}?{urlencode(query)}"


def entry_by(study: Study, query: str) -> Entry:
    online = study.protocol.online
    given = parse_qs(query)
    arm = None
    if TEST in given:
        arm = arm_to_test(study, given[TEST][0])
        # A manager cannot sign it. They get no choice of id, or a test would sign a return link for anyone.
        if online.signed_entry and "_s" not in given:
            return Entry(ID_IN_A_TEST, arm)
    try:
        return Entry(id_in(online, entry_path(study), query), arm)
    except BrokenLink:
        raise TurnedAway(Reason.BROKEN_LINK) from None
