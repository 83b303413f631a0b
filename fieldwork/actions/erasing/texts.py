"""Find names in typed or quoted words, wherever in a field they stand."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable

from fieldwork.models.audit_event import AuditEvent

SHORTEST_NAME = 3  # 7 or 12 would match reasons that are about something else
MATCHES_NOTHING = "(?!)"
IN_PLACE_OF_A_CODE = "[code erased]"
_LIKE_A_PANELS_ID = re.compile(r"(?=.*[0-9])\S{6,}")


def like_a_panels(ids: Iterable[str]) -> set[str]:
    """An online respondent can choose their id. A plain word must not be erased from every note that has it."""
    return set(filter(_LIKE_A_PANELS_ID.fullmatch, ids))


def whole_names(names: Iterable[str]) -> re.Pattern[str]:
    """R17 is not found in R170."""
    longest_first = sorted((name for name in names if len(name) >= SHORTEST_NAME), key=len, reverse=True)
    any_name = "|".join(map(re.escape, longest_first)) or MATCHES_NOTHING
    return re.compile(rf"(?<!\w)(?:{any_name})(?!\w)", re.IGNORECASE)


class TextEraser(ABC):
    @abstractmethod
    def erased(self, text: str) -> str:
        """What may stay of it."""

    def takes_all_text_of(self, event: AuditEvent) -> bool:
        """Whether the event's free text goes, whomever it names."""
        return False

    def erased_from(self, value: object, path: tuple[str, ...] = ()) -> object:
        """What may stay of a text or of JSON. `path` has the keys of the part to look in."""
        if isinstance(value, str):
            return self.erased(value)
        if isinstance(value, list):
            return [self.erased_from(item, path) for item in value]
        if isinstance(value, dict):
            keys = path[:1] or value.keys()
            return value | {key: self.erased_from(value[key], path[1:]) for key in keys if key in value}
        return value
