"""Usable interviews over time, and when the target will be reached."""

import math
from datetime import date, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

import pandas as pd

from qc.figures.sample import local_days

RECENT_DAYS, FEWEST_DAYS, FURTHEST_DAYS = 28, 7, 3650


class Forecast(NamedTuple):
    so_far: pd.Series  # by day
    target: int
    today: date
    per_week: float  # of late
    end: date | None  # none if the target is met, or out of sight

    @property
    def left(self) -> int:
        return max(0, self.target - int(self.so_far.iloc[-1]))


def forecast_of(interviews: pd.DataFrame, target: int, zone: ZoneInfo, today: date) -> Forecast | None:
    """None without dates. An interview from a clock that runs ahead counts today, and an undated one all along."""
    usable, last = interviews[interviews["excluded_reason"] == ""], pd.Timestamp(today)
    days = local_days(usable, zone).dropna().clip(upper=last)
    if days.empty:
        return None
    so_far = days.value_counts().sort_index().cumsum() + len(usable) - len(days)
    span = min(RECENT_DAYS, max(FEWEST_DAYS, (today - days.min().date()).days + 1))
    per_day = (days > last - timedelta(days=span)).sum() / span
    left = target - len(usable)
    is_in_sight = 0 < left <= per_day * FURTHEST_DAYS
    end = today + timedelta(days=math.ceil(left / per_day)) if is_in_sight else None
    return Forecast(so_far, target, today, 7 * per_day, end)
