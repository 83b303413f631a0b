"""Erase the typed or quoted words that name a respondent."""

from collections.abc import Iterable
from typing import Any

from django.db.models import QuerySet

from fieldwork.actions.erasing.texts import TextEraser
from fieldwork.models import Study
from fieldwork.models.personal_data import declared_models


def erase_free_text(eraser: TextEraser, rows: QuerySet[Any], places: Iterable[str]) -> set[int]:
    """Returns the ids of the rows that named the person.

    A place is a field, such as "reason", or a part of a JSON field, such as "options.brief.answers".
    """
    changed = set()
    for place in places:
        field, *keys = place.split(".")
        for row_id, value in rows.values_list("id", field):
            erased = eraser.erased_from(value, tuple(keys))
            if erased != value:
                rows.filter(id=row_id).update(**{field: erased})
                changed.add(row_id)
    return changed


def erase_declared_free_text(eraser: TextEraser, study: Study) -> None:
    """In every model that has said where it holds some."""
    for model, declared in declared_models().items():
        if declared.free_text:
            of_the_study = model._default_manager.filter(**{declared.path_to_study: study.id})
            erase_free_text(eraser, of_the_study, declared.free_text)
