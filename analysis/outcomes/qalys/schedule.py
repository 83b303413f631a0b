"""A trial's planned visits, and every person's course over them. An absent visit becomes a blank one."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from groundwork.arrays import TOLERANCE
from groundwork.errors import InputError
from groundwork.messages import Pointer, problem

WINDOW = 0.15  # of a visit's time: how far off the last visit may be
LEAST_SHARE = 0.2  # of the living; a visit that fewer have is not a planned one
MOST_IN_BOTH = (
    0.2  # of the smaller of two windows; if more of its people are in the other too, they are two visits
)
SLICES = 500  # of the whole follow-up, from which the windows are built up
LONGEST_FOLLOW_UP = 1000  # years
MOST_PLANNED = 100
MOST_POINTS = 5_000_000


class Deaths(NamedTuple):
    times: np.ndarray  # each person's, or infinity
    at_a_visit: np.ndarray  # whether a row reports it, which may then be that of a visit a little earlier


@dataclass
class _Window:
    """Visits at about the same time, which may be one planned visit."""

    times: list[float]
    people: set[int]

    @property
    def time(self) -> float:
        return float(np.median(self.times))


def _could_be_one_visit(earlier: _Window, later: _Window) -> bool:
    in_both = len(earlier.people & later.people)
    return in_both <= MOST_IN_BOTH * min(len(earlier.people), len(later.people))


def _next_to_join(windows: list[_Window], widest_gap: float) -> int | None:
    """The place of the earlier of the two closest neighbours that can be joined."""
    gaps = [(later.times[0] - earlier.times[-1]) / later.times[0] for earlier, later in pairwise(windows)]
    for place in np.argsort(gaps, kind="stable"):
        if gaps[place] <= widest_gap and _could_be_one_visit(windows[place], windows[place + 1]):
            return place
    return None


def _merged(windows: list[_Window], widest_gap: float) -> list[_Window]:
    """`widest_gap` is a share of the later window's time."""
    while True:
        place = _next_to_join(windows, widest_gap)
        if place is None:
            return windows
        earlier, later = windows[place : place + 2]
        windows[place : place + 2] = [_Window(earlier.times + later.times, earlier.people | later.people)]


def planned_times(visits: pd.DataFrame, deaths: Deaths) -> np.ndarray:
    """Baseline, and the times around which most people's visits fall."""
    later = visits[visits["time"] > TOLERANCE].sort_values("time")
    slices = (later["time"] / later["time"].max() * SLICES).round()
    windows = [_Window(rows["time"].tolist(), set(rows["number"])) for _, rows in later.groupby(slices)]
    common = [
        window
        for window in _merged(windows, WINDOW)
        if len(window.people) >= LEAST_SHARE * (deaths.times > window.time).sum()
    ]
    last_seen = later.groupby("number")["time"].max()
    times = [0.0]
    # The last visit ends the follow-up, so its time must be tight. Those before it may scatter more widely.
    for window in _merged(common[:-1], widest_gap=np.inf):
        went_on = set(last_seen.index[last_seen > window.times[-1]])
        # In a very small file, one person's visit counts only if they are half of those who went on.
        if len(window.people) > 1 or len(window.people & went_on) >= len(went_on) / 2:
            times.append(window.time)
    if common:
        times.append(common[-1].time)
    # With nobody left alive, the next visit is known only from the rows that report the deaths.
    last_death = deaths.times.max()
    could_be_the_next_visit = len(times) < 2 or last_death <= 2 * times[-1]
    if deaths.at_a_visit.all() and times[-1] < last_death and could_be_the_next_visit:
        times.append(last_death)
    return np.array(times)


class Courses:
    """Each person's value at each planned visit, and the other points that their line passes through.

    `visits` has `number` (the person's), `time` in years and `value`, for the living.
    """

    def __init__(self, visits: pd.DataFrame, reported: Deaths, planned: np.ndarray) -> None:
        deaths = reported.times
        if len(planned) < 2:
            raise InputError("Nobody has two or more visits, so there are no QALYs.")
        if len(planned) > MOST_PLANNED or len(planned) * len(deaths) > MOST_POINTS:
            raise InputError(
                problem(
                    "too_many_visits",
                    "There are {count:,} planned visits, which is too many. Name fewer {how}.",
                    count=len(planned),
                    how=Pointer("visits"),
                )
            )
        if planned[-1] > LONGEST_FOLLOW_UP:
            raise InputError(
                problem(
                    "follow_up_too_long",
                    "The visits run for {years:,.0f} years. Check the unit of time {how}.",
                    years=planned[-1],
                    how=Pointer("time-unit"),
                )
            )
        self.planned = planned
        self.deaths = deaths
        end = planned[-1]
        answered = visits.dropna(subset=["time", "value"])
        standing = self._standing_for_planned(answered)
        self.baseline_rows = standing[standing["visit"] == 0]
        is_last_visit = standing["visit"] == len(planned) - 1
        self.moved = int((is_last_visit & ((standing["time"] - end).abs() > TOLERANCE)).sum())

        # By person and planned visit.
        self.values = np.full((len(deaths), len(planned)), np.nan)
        times = np.tile(planned, (len(deaths), 1))
        cells = (standing["number"].to_numpy(), standing["visit"].to_numpy())
        self.values[cells] = standing["value"]
        times[cells] = standing["time"]
        # A visit that reports a death may itself have been a little late.
        latest = np.outer(np.where(reported.at_a_visit, 1 + WINDOW, 1), planned)
        self.is_dead = np.isnan(self.values) & (latest + TOLERANCE >= deaths[:, None])
        self.values[self.is_dead] = 0
        times = np.where(self.is_dead, np.maximum(times, deaths[:, None]), times).clip(0, end)
        # So that everyone is followed for the same time.
        times[:, 0] = 0
        times[:, -1] = end

        # A person's line also passes through their other answers, and through 0 at their death.
        others = answered.drop(standing.index)
        extra = others[(others["time"] > TOLERANCE) & (others["time"] < end)]
        self.extra_visits = len(extra)
        self.outside = len(others) - len(extra)
        died = np.flatnonzero((deaths > 0) & (deaths < end))
        self._other_values = np.concatenate([extra["value"], np.zeros(len(died))])

        # All the points, by person and then by time.
        person = np.concatenate([np.arange(len(deaths)).repeat(len(planned)), extra["number"], died])
        time = np.concatenate([times.ravel(), extra["time"], deaths[died]])
        self._order = np.lexsort([time, person])
        self._person = person[self._order].astype(int)
        self._time = time[self._order]

    def _standing_for_planned(self, answered: pd.DataFrame) -> pd.DataFrame:
        """For each person and planned visit, the nearest answer. One after the start is never a baseline."""
        planned = self.planned
        time = answered["time"].to_numpy()
        midpoints = (planned[:-1] + planned[1:]) / 2
        visit = np.searchsorted(midpoints, time)
        off = time - planned[visit]
        fits_the_baseline = (off <= TOLERANCE) & (off >= -planned[1] / 4)
        fits_the_last = np.abs(off) <= WINDOW * planned[-1] + TOLERANCE
        fits = np.select(
            [visit == 0, visit == len(planned) - 1], [fits_the_baseline, fits_the_last], default=True
        )
        fits &= planned[visit] < self.deaths[answered["number"].to_numpy()]
        nearest_first = answered.assign(visit=visit, off=np.abs(off))[fits].sort_values("off", kind="stable")
        return nearest_first.drop_duplicates(["number", "visit"])

    @property
    def first_intervals(self) -> np.ndarray:
        return self._time[np.searchsorted(self._person, np.arange(len(self.deaths))) + 1]

    def weights(self, discount: float = 0) -> np.ndarray:
        """What each point's value counts for in the area. Year k is discounted by k − 1 years."""
        # The stretch from each point to the next. From one person to another it has no length.
        start = self._time[:-1]
        end = np.where(np.diff(self._person) == 0, self._time[1:], start)
        weights = np.zeros(len(self._time))
        years = np.append(np.arange(self.planned[-1] if discount else 1), np.inf)
        for year, next_year in pairwise(years):
            low = start.clip(year, next_year)
            high = end.clip(year, next_year)
            length = (high - low) / (1 + discount) ** year
            # The value in the middle of this year's part is a mix of those at the stretch's two ends.
            toward_end = ((low + high) / 2 - start) / np.where(end > start, end - start, 1)
            weights[:-1] += length * (1 - toward_end)
            weights[1:] += length * toward_end
        return weights

    def areas(self, values: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """By trapezoids, with these values at the planned visits. NaN where one of them is."""
        return np.bincount(self._person, np.append(values.ravel(), self._other_values)[self._order] * weights)
