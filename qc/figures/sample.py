"""Who has been interviewed: by week, against the quotas, and by block."""

from zoneinfo import ZoneInfo

import pandas as pd

from fieldwork.protocol.schema import Quota
from fieldwork.sampling.quotas import quota_counts


def local_days(interviews: pd.DataFrame, zone: ZoneInfo) -> pd.Series:
    return interviews["started_utc"].dt.tz_convert(zone).dt.tz_localize(None).dt.normalize()


def by_week(interviews: pd.DataFrame, zone: ZoneInfo) -> pd.DataFrame:
    """Interviews by interviewer (rows) and the Monday of their week (columns)."""
    days = local_days(interviews, zone)
    mondays = days - pd.to_timedelta(days.dt.day_of_week, unit="D")
    return interviews.groupby(["interviewer", mondays]).size().unstack(fill_value=0)


def quota_progress(interviews: pd.DataFrame, quotas: tuple[Quota, ...]) -> pd.DataFrame:
    """Excluded interviews do not fill a quota."""
    kept = interviews[interviews["excluded_reason"] == ""]
    asked = [name for name in {"age", "sex", *(quota.question for quota in quotas)} if name in kept]
    counts = quota_counts(quotas, kept[asked].to_dict("records")) if quotas else []
    rows = [(quota.name, count, quota.target) for quota, count in zip(quotas, counts, strict=True)]
    return pd.DataFrame(rows, columns=["quota", "done", "target"])


def block_counts(responses: pd.DataFrame, designed: int) -> pd.Series:
    """Interviews by block, with the design's unused blocks at 0."""
    counts = responses.drop_duplicates(["interview", "block"])["block"].value_counts()
    return counts.reindex(sorted({*counts.index, *range(1, designed + 1)}), fill_value=0)


def repeated_respondents(interviews: pd.DataFrame) -> list[str]:
    codes = interviews["respondent"][~interviews["training"] & (interviews["respondent"] != "")]
    return sorted(set(codes[codes.str.casefold().duplicated(keep=False)]))
