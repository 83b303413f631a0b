"""Sections that later layers add to QC, found through a setting so that imports stay one-way."""

from typing import Any
from weakref import WeakKeyDictionary

from django.conf import settings
from django.utils.module_loading import import_string

from qc.figures.review import Review

_computed: WeakKeyDictionary[Review, list[dict[str, Any]]] = WeakKeyDictionary()


def extras(review: Review) -> list[dict[str, Any]]:
    """Each has a `title`, a `template` that gets it as `extra`, and the `tables` to keep with a report."""
    if review.scope.training:
        return []
    if review not in _computed:
        _computed[review] = [import_string(path)(review) for path in settings.QC_EXTRAS]
    return _computed[review]
