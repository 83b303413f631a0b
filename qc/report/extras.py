"""Sections that later layers add to QC, found through a setting so that imports stay one-way."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd
from django.conf import settings
from django.utils.module_loading import import_string

from groundwork.documents.model import Block
from qc.figures.review import Review


@dataclass(frozen=True)
class Extra:
    """Each function in `QC_EXTRAS` makes one from a review."""

    title: str
    blocks: Sequence[Block]
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # to keep in qc-figures.json


def extras_of(review: Review) -> list[Extra]:
    """This may fit a model, so a report asks once."""
    if review.scope.rehearsal:
        return []
    return [import_string(path)(review) for path in settings.QC_EXTRAS]
