"""Whether a training interview was clean."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Any, NamedTuple

from django.db.models import QuerySet

from fieldwork.models import Interview, Study
from fieldwork.queries.loading import load_dataset
from qc.figures.interviews import flag_interviews
from qc.indicators import FLAGS

# A design may lack the worst state, and a simulated respondent may contradict themselves, so the fourth rule need
# not be assessed. These three depend on the interviewer alone.
MUST_BE_ASSESSED = ("no_lead_time", "short_example", "short_ctto")


class Verdict(StrEnum):
    CLEAN = "clean"
    NOT_CLEAN = "not_clean"
    NOT_ASSESSED = "not_assessed"  # it showed nothing by which this study judges an interviewer
    UNFINISHED = "unfinished"


class Judged(NamedTuple):
    interview: Interview
    verdict: Verdict


def verdict_on(interview: Interview, flags: Mapping[str, Any] | None) -> Verdict:
    """`flags` is its row of `flag_interviews`, which only a complete interview has."""
    if flags is None:
        return Verdict.UNFINISHED
    if interview.practice_mistakes or any(flags[flag.column] == 1 for flag in FLAGS):
        return Verdict.NOT_CLEAN
    if interview.study.protocol.tto_methods:
        was_seen = all(flags[column] == 0 for column in MUST_BE_ASSESSED)
    else:  # no flag applies to choices, so only the recording can be judged
        was_seen = interview.practice_mistakes == 0
    return Verdict.CLEAN if was_seen else Verdict.NOT_ASSESSED


def judged(study: Study, interviews: QuerySet[Interview]) -> list[Judged]:
    """In start order. The interviews must come through `study.interviews`, so that each knows its study."""
    flags = flag_interviews(load_dataset(study, interviews.filter(status="complete"))).to_dict("index")
    in_order = interviews.defer("plan", "activity").order_by("started_utc", "id")
    return [Judged(interview, verdict_on(interview, flags.get(interview.code))) for interview in in_order]


def count_clean(study: Study, interviews: QuerySet[Interview]) -> int:
    return sum(one.verdict == Verdict.CLEAN for one in judged(study, interviews))
