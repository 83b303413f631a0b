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
    """Each function in `QC_EXTRAS` makes one from a review, or None where it has nothing to say."""

    title: str
    blocks: Sequence[Block]
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # to keep in qc-figures.json
    within: str = ""  # the anchor of the section that it ends, if it is no section of its own


def extras_of(review: Review, only: str = "") -> list[Extra]:
    """This may fit a model, so a report asks once, and the dashboard for `only` one, by its name in the setting."""
    if review.scope.rehearsal:
        return []
    paths = [path for name, path in settings.QC_EXTRAS.items() if only in ("", name)]
    extras = [import_string(path)(review) for path in paths]
    return [extra for extra in extras if extra]
