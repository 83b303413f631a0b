"""The person who withdraws, and how to tell that a text names them."""

import re
from dataclasses import dataclass

from fieldwork.actions.erasing.texts import IN_PLACE_OF_A_CODE, TextEraser, like_a_panels, whole_names
from fieldwork.models import Interview, Study
from fieldwork.models.audit_event import AuditEvent, InterviewEvent
from fieldwork.protocol.events import NAMES_THE_RESPONDENT, from_text
from fieldwork.queries.event_log import stored_events
from fieldwork.queries.same_person import keys_of, withdrawn_key, withdrawn_keys
from groundwork.phrases import short_id

ERASED = "Erased when a respondent withdrew."


def _has_withdrawn_before(interview: Interview, keys: set[str]) -> bool:
    if interview.is_of_another_person:
        return False
    withdrawn = withdrawn_keys(interview.study)
    return any(withdrawn_key(interview.study, key) in withdrawn for key in keys)


@dataclass
class Withdrawal(TextEraser):
    """It is read before anything is erased, so the places can be erased in any order."""

    interview: Interview
    names: re.Pattern[str]  # the interview's id, and each respondent's code that any version of it has had
    panel_id: re.Pattern[str]  # it alone goes from a text, since they could have chosen it to match another's
    list_keys: set[str]  # under which they are, or could later be, on the sample list
    is_on_the_list: bool
    has_withdrawn_before: bool  # with another interview
    files_erased: int = 0

    @classmethod
    def of(cls, interview: Interview) -> "Withdrawal":
        events = stored_events(interview.id)
        events += [from_text(content) for content in interview.set_aside.values_list("content", flat=True)]
        codes = {event.value for event in events if event.control == NAMES_THE_RESPONDENT}
        codes.add(interview.respondent)
        names = {interview.code, short_id(interview.code)}
        panel_ids: set[str] = set()
        if interview.is_online:
            panel_ids = like_a_panels(codes)
        else:
            names |= codes
        keys = set() if interview.training else keys_of(interview)  # a code in training is made up
        is_on_the_list = interview.study.sample.filter(key__in=keys).exists()
        has_withdrawn_before = _has_withdrawn_before(interview, keys)
        return cls(
            interview, whole_names(names), whole_names(panel_ids), keys, is_on_the_list, has_withdrawn_before
        )

    @property
    def study(self) -> Study:
        return self.interview.study

    def is_named_in(self, text: str) -> bool:
        return bool(self.names.search(text))

    def erased(self, text: str) -> str:
        """The whole of a text that names them goes, since the rest of it is about them."""
        return ERASED if self.is_named_in(text) else self.panel_id.sub(IN_PLACE_OF_A_CODE, text)

    def takes_all_text_of(self, event: AuditEvent) -> bool:
        return isinstance(event, InterviewEvent) and event.interview == self.interview.code
