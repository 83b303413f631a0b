"""How each part of a study's data stands against the time for which it may be kept."""

from datetime import datetime
from typing import NamedTuple

from django.utils import timezone

from fieldwork.models import Study
from fieldwork.protocol.phases import ended_at
from fieldwork.protocol.retention import NAMES, Kept, due_at, months_kept


class KeptPart(NamedTuple):
    part: Kept
    months: int | None
    due: datetime | None  # none until the study is closed
    erased: datetime | None

    @property
    def name(self) -> str:
        return NAMES[self.part]

    @property
    def is_overdue(self) -> bool:
        return bool(self.due and not self.erased and self.due <= timezone.now())


def kept_parts(study: Study) -> list[KeptPart]:
    retention = study.protocol.retention
    closed = ended_at(study.history)
    return [
        KeptPart(part, months_kept(retention, part), due_at(retention, part, closed), study.erased_at(part))
        for part in Kept
    ]


def overdue_parts(study: Study) -> list[KeptPart]:
    if not ended_at(study.history):
        return []
    return [part for part in kept_parts(study) if part.is_overdue]
