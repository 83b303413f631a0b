"""The person who withdraws, and how to tell that a text names them."""

import re
from dataclasses import dataclass
from functools import cached_property

from fieldwork.actions.sample import has_own_place_on_list
from fieldwork.models import Interview, Study
from fieldwork.protocol.events import from_text
from fieldwork.queries.event_log import stored_events
from groundwork.phrases import short_id

ERASED = "Erased when a respondent withdrew."
SHORTEST_NAME = 3  # 7 or 12 would match reasons that are about something else


@dataclass
class Withdrawal:
    """It is read before anything is erased, so the places can be erased in any order."""

    interview: Interview
    names: set[str]  # the interview's id, and each respondent's code that any version of it has had
    is_on_the_list: bool
    files_erased: int = 0

    @classmethod
    def of(cls, interview: Interview) -> "Withdrawal":
        events = stored_events(interview.id)
        events += [from_text(content) for content in interview.set_aside.values_list("content", flat=True)]
        codes = {event.value for event in events if event.control == "respondent"}
        names = {interview.code, short_id(interview.code), interview.respondent} | codes
        return cls(interview, names, has_own_place_on_list(interview))

    @property
    def study(self) -> Study:
        return self.interview.study

    @cached_property
    def _whole_names(self) -> list[re.Pattern[str]]:
        """R17 is not found in R170."""
        names = [name for name in self.names if len(name) >= SHORTEST_NAME]
        return [re.compile(rf"(?<!\w){re.escape(name)}(?!\w)", re.IGNORECASE) for name in names]

    def is_named_in(self, text: str) -> bool:
        return any(name.search(text) for name in self._whole_names)

    def erased_from(self, value: object, path: tuple[str, ...] = ()) -> object:
        """A copy of a text or of JSON, without the texts that name the person.

        The whole of such a text goes, since the rest of it is about them. `path` has the keys of the part to look in.
        """
        if isinstance(value, str) and self.is_named_in(value):
            return ERASED
        if isinstance(value, list):
            return [self.erased_from(item, path) for item in value]
        if isinstance(value, dict):
            keys = path[:1] or value.keys()
            return value | {key: self.erased_from(value[key], path[1:]) for key in keys if key in value}
        return value
