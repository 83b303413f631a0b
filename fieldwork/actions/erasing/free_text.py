"""Erase the typed or quoted words that name someone who withdraws."""

from collections.abc import Iterable
from typing import Any

from django.db.models import QuerySet

from fieldwork.actions.erasing.person import Withdrawal


def erase_free_text(withdrawal: Withdrawal, rows: QuerySet[Any], places: Iterable[str]) -> set[int]:
    """Returns the ids of the rows that named the person.

    A place is a field, such as "reason", or a part of a JSON field, such as "options.brief.answers".
    """
    changed = set()
    for place in places:
        field, *keys = place.split(".")
        for row_id, value in rows.values_list("id", field):
            erased = withdrawal.erased_from(value, tuple(keys))
            if erased != value:
                rows.filter(id=row_id).update(**{field: erased})
                changed.add(row_id)
    return changed
