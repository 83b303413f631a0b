"""Who has been interviewed: by week, against the quotas, and by block."""

from zoneinfo import ZoneInfo

import pandas as pd

from fieldwork.protocol.schema import Quota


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
    rows = []
    for quota in quotas:
        fits = pd.Series(True, index=kept.index)
        if quota.age_min is not None:
            fits &= kept["age"] >= quota.age_min
        if quota.age_max is not None:
            fits &= kept["age"] < quota.age_max + 1
        if quota.sex:
            fits &= kept["sex"] == quota.sex
        if quota.question:
            fits &= kept.get(quota.question, "") == quota.answer
        rows.append((quota.name, int(fits.sum()), quota.target))
    return pd.DataFrame(rows, columns=["quota", "done", "target"])


def block_counts(responses: pd.DataFrame, designed: int) -> pd.Series:
    """Interviews by block, with the design's unused blocks at 0."""
    counts = responses.drop_duplicates(["interview", "block"])["block"].value_counts()
    return counts.reindex(sorted({*counts.index, *range(1, designed + 1)}), fill_value=0)


def repeated_respondents(interviews: pd.DataFrame) -> list[str]:
    codes = interviews["respondent"][~interviews["training"] & (interviews["respondent"] != "")]
    return sorted(set(codes[codes.str.casefold().duplicated(keep=False)]))
