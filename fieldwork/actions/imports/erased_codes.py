"""An older export must not bring back the codes that a study has erased."""

from dataclasses import replace

import pandas as pd

from fieldwork.actions.erasing.codes import CodeEraser
from fieldwork.dataset.incoming import Incoming
from fieldwork.models import Study
from fieldwork.protocol.events import NAMES_THE_RESPONDENT
from fieldwork.protocol.retention import Kept


def without_erased_codes(study: Study, incoming: Incoming) -> Incoming:
    if not study.erased_at(Kept.CODES):
        return incoming
    people = incoming.dataset.interviews.copy()
    eraser = CodeEraser(people["respondent"])
    people["respondent"] = ""
    people["excluded_reason"] = people["excluded_reason"].map(eraser.erased)
    return replace(
        incoming,
        dataset=replace(incoming.dataset, interviews=people),
        events=_without_codes(incoming.events),
        set_aside=_without_codes(incoming.set_aside),
    )


def _without_codes(events: pd.DataFrame) -> pd.DataFrame:
    return events.assign(value=events["value"].mask(events["control"] == NAMES_THE_RESPONDENT, ""))
