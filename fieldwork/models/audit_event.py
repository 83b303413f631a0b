"""What a row of the audit log says: a code and typed fields. Its words are made when it is shown.

Each app declares its events in `audit_events.py`. A code and its fields are stored, so they never change, and a field
that is added needs a default. A label or a text can be reworded at any time.
"""

from functools import cache
from typing import Annotated, ClassVar

from pydantic import BaseModel, ConfigDict

from groundwork.declarations import declared_by_apps

FREE = "free text"
KEPT = "kept text"
# Every text field is one of these, so that a withdrawal knows where to look.
FreeText = Annotated[str, FREE]  # typed or quoted words, or a file's name. It goes if it names the person
KeptText = Annotated[str, KEPT]  # a username, an interview's id or a setting, which says nothing of them
FreeTexts = Annotated[list[str], FREE]
KeptTexts = Annotated[list[str], KEPT]


class AuditEvent(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    code: ClassVar[str]
    label: ClassVar[str]
    text: ClassVar[str] = ""  # with a {placeholder} for any of its fields
    # True for reading, erasing, who may read, and work that comes from a device. Anything else is refused there.
    may_happen_in_an_archive: ClassVar[bool] = False

    def action(self) -> str:
        return self.label

    def detail(self) -> str:
        return self.text.format_map(dict(self))

    @classmethod
    def free_text_fields(cls) -> list[str]:
        return [name for name, field in cls.model_fields.items() if FREE in field.metadata]

    def may_name_a_respondent(self) -> bool:
        """An event can know that its free text is the program's own."""
        return True


class InterviewEvent(AuditEvent):
    """When this interview's respondent withdraws, all its free text goes, whomever it names."""

    interview: KeptText


@cache
def audit_events() -> dict[str, type[AuditEvent]]:
    """Every event in an app's `audit_events.py`, by its code."""
    events: dict[str, type[AuditEvent]] = {}
    for declared in declared_by_apps("audit_events"):
        if not (isinstance(declared, type) and issubclass(declared, AuditEvent)):
            continue
        if not hasattr(declared, "code"):  # a base class
            continue
        if events.get(declared.code, declared) is not declared:
            raise ValueError(f"Two audit events have the code {declared.code}.")
        events[declared.code] = declared
    return events
