"""How long each part of a study's data is kept. Every period counts from the close of the study."""

from datetime import datetime
from enum import StrEnum

from dateutil.relativedelta import relativedelta

from fieldwork.protocol.schema import Protocol, Retention


class Kept(StrEnum):
    """The values are stored."""

    CALL_BACKS = "call_backs"
    SAMPLE_LIST = "sample_list"
    CODES = "codes"
    STUDY = "study"


ERASABLE = (Kept.CALL_BACKS, Kept.SAMPLE_LIST, Kept.CODES)  # the study itself is deleted
NAMES = {
    Kept.CALL_BACKS: "call-backs",
    Kept.SAMPLE_LIST: "the sample list",
    Kept.CODES: "respondents' codes",
    Kept.STUDY: "the whole study",
}


def erased_with(part: Kept) -> list[Kept]:
    """The sample list is a list of codes, so it cannot outlast them."""
    if part == Kept.CODES:
        return [Kept.SAMPLE_LIST, Kept.CODES]
    return [part]


def months_kept(retention: Retention, part: Kept) -> int | None:
    """None where no period is set, for it or for anything that it goes with."""
    periods = {
        Kept.CALL_BACKS: [retention.call_backs_months],
        Kept.SAMPLE_LIST: [retention.sample_list_months, retention.codes_months],
        Kept.CODES: [retention.codes_months],
        Kept.STUDY: [],
    }
    limits = [months for months in (*periods[part], retention.study_months) if months is not None]
    return min(limits, default=None)


def due_at(retention: Retention, part: Kept, closed: datetime | None) -> datetime | None:
    months = months_kept(retention, part)
    if months is None or closed is None:
        return None
    return closed + relativedelta(months=months)


def parts_without_a_period(protocol: Protocol) -> list[Kept]:
    """A study with no interviewer has no call-backs and no sample list."""
    parts = list(Kept) if protocol.interviewed_arms else [Kept.CODES, Kept.STUDY]
    return [part for part in parts if months_kept(protocol.retention, part) is None]
