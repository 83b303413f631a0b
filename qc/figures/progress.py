"""Usable interviews over time, and when the target will be reached."""

import math
from datetime import date, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

import pandas as pd

from fieldwork.protocol.schema import Protocol
from qc.figures.sample import local_days, usable

RECENT_DAYS = 28  # the pace is that of these days
FEWEST_DAYS = 7  # a younger study counts as this old, or one busy first day would set the pace
FURTHEST_DAYS = 3650  # an end beyond this is out of sight


class Forecast(NamedTuple):
    so_far: pd.Series  # the running total of usable interviews, by day
    target: int
    today: date
    per_week: float  # of late
    end: date | None  # none if the target is met, or out of sight
    is_closed: bool = False  # the study, which then has no end to come either

    @property
    def left(self) -> int:
        return max(0, self.target - int(self.so_far.iloc[-1]))


def targets_by_sample(protocol: Protocol) -> tuple[int, int] | None:
    """Of the self-completed arms, and of the others. None unless there are both, and each arm has its target."""
    totals = []
    for names in (protocol.self_completed_arms, protocol.interviewed_arms):
        targets = [protocol.arm(name).target for name in names]
        if not targets or None in targets:
            return None
        totals.append(sum(filter(None, targets)))
    return totals[0], totals[1]


def forecast_of(interviews: pd.DataFrame, target: int, zone: ZoneInfo, today: date) -> Forecast | None:
    """None without dates. An interview from a clock that runs ahead counts today, and an undated one all along."""
    counting = usable(interviews)
    last_day = pd.Timestamp(today)
    days = local_days(counting, zone).dropna().clip(upper=last_day)
    if days.empty:
        return None
    undated = len(counting) - len(days)
    so_far = days.value_counts().sort_index().cumsum() + undated

    days_in_the_field = (today - days.min().date()).days + 1
    span = min(RECENT_DAYS, max(FEWEST_DAYS, days_in_the_field))
    per_day = (days > last_day - timedelta(days=span)).sum() / span
    left = target - len(counting)
    end = None
    if 0 < left <= per_day * FURTHEST_DAYS:
        end = today + timedelta(days=math.ceil(left / per_day))
    return Forecast(so_far, target, today, per_week=7 * per_day, end=end)
