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
LONGEST_FOLLOW_UP = 1000  # years
MOST_PLANNED = 100
MOST_POINTS = 5_000_000


class Deaths(NamedTuple):
    times: np.ndarray  # each person's, or infinity
    at_a_visit: np.ndarray  # whether a row reports it, which may then be that of a visit a little earlier


@dataclass
class _Window:
    times: list[float]
    people: set[int]

    @property
    def time(self) -> float:
        return float(np.median(self.times))


def _merged(windows: list[_Window], widest_gap: float) -> list[_Window]:
    """Join neighbours, the closest first, while few people have a visit in both."""
    while True:
        gaps = [(b.times[0] - a.times[-1]) / b.times[0] for a, b in pairwise(windows)]
        for place in np.argsort(gaps, kind="stable"):
            a, b = windows[place : place + 2]
            if gaps[place] <= widest_gap and len(a.people & b.people) <= 0.2 * min(
                len(a.people), len(b.people)
            ):
                windows[place : place + 2] = [_Window(a.times + b.times, a.people | b.people)]
                break
        else:
            return windows


def planned_times(visits: pd.DataFrame, deaths: Deaths) -> np.ndarray:
    """Baseline, and the times around which most people's visits fall."""
    later = visits[visits["time"] > TOLERANCE].sort_values("time")
    steps = (later["time"] / later["time"].max() * 500).round()
    windows = [_Window(own["time"].tolist(), set(own["number"])) for _, own in later.groupby(steps)]
    common = [
        window
        for window in _merged(windows, WINDOW)
        if len(window.people) >= LEAST_SHARE * (deaths.times > window.time).sum()
    ]
    last_seen = later.groupby("number")["time"].max()
    times = [0.0]
    for window in _merged(common[:-1], np.inf):
        went_on = set(last_seen.index[last_seen > window.times[-1]])
        if len(window.people) > 1 or len(window.people & went_on) >= len(went_on) / 2:
            times.append(window.time)
    times += [window.time for window in common[-1:]]
    last = deaths.times.max()
    # With nobody left alive, the next visit is known only from the rows that report the deaths.
    if deaths.at_a_visit.all() and times[-1] < last and (len(times) < 2 or last <= 2 * times[-1]):
        times.append(last)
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
        held = self._standing_for_planned(answered)
        at = (held["number"].to_numpy(), held["visit"].to_numpy())
        shape = (len(deaths), len(planned))
        self.values, times = np.full(shape, np.nan), np.tile(planned, (len(deaths), 1))
        self.values[at], times[at] = held["value"], held["time"]
        self.is_dead = np.isnan(self.values) & (
            np.outer(1 + WINDOW * reported.at_a_visit, planned) + TOLERANCE >= deaths[:, None]
        )
        self.values[self.is_dead] = 0
        times = np.where(self.is_dead, np.maximum(times, deaths[:, None]), times).clip(0, end)
        times[:, 0], times[:, -1] = 0, end  # so that everyone is followed for the same time
        self.baseline_rows = held[held["visit"] == 0]

        others = answered.drop(held.index)
        extra = others[(others["time"] > TOLERANCE) & (others["time"] < end)]
        self.extra_visits, self.outside = len(extra), len(others) - len(extra)
        self.moved = int(((held["visit"] == shape[1] - 1) & ((held["time"] - end).abs() > TOLERANCE)).sum())
        died = np.flatnonzero((deaths > 0) & (deaths < end))
        self._others = np.concatenate([extra["value"], np.zeros(len(died))])
        person = np.concatenate([np.arange(shape[0]).repeat(shape[1]), extra["number"], died])
        time = np.concatenate([times.ravel(), extra["time"], deaths[died]])
        self._order = np.lexsort([time, person])
        self._person, self._time = person[self._order].astype(int), time[self._order]

    def _standing_for_planned(self, answered: pd.DataFrame) -> pd.DataFrame:
        """For each person and planned visit, the nearest answer. One after the start is never a baseline."""
        planned, time = self.planned, answered["time"].to_numpy()
        visit = np.searchsorted((planned[:-1] + planned[1:]) / 2, time)
        off = time - planned[visit]
        fits = np.select(
            [visit == 0, visit == len(planned) - 1],
            [(off <= TOLERANCE) & (off >= -planned[1] / 4), np.abs(off) <= WINDOW * planned[-1] + TOLERANCE],
            default=True,
        )
        fits &= planned[visit] < self.deaths[answered["number"].to_numpy()]
        nearest_first = answered.assign(visit=visit, off=np.abs(off))[fits].sort_values("off", kind="stable")
        return nearest_first.drop_duplicates(["number", "visit"])

    @property
    def first_intervals(self) -> np.ndarray:
        return self._time[np.searchsorted(self._person, np.arange(len(self.deaths))) + 1]

    def weights(self, discount: float = 0) -> np.ndarray:
        """What each point's value counts for in the area. Year k is discounted by k − 1 years."""
        start, end = self._time[:-1], np.where(np.diff(self._person) == 0, self._time[1:], self._time[:-1])
        weights = np.zeros(len(self._time))
        years = np.append(np.arange(self.planned[-1] if discount else 1), np.inf)
        for year, next_year in pairwise(years):
            low, high = start.clip(year, next_year), end.clip(year, next_year)
            length = (high - low) / (1 + discount) ** year
            toward_end = ((low + high) / 2 - start) / np.where(end > start, end - start, 1)
            weights[:-1] += length * (1 - toward_end)
            weights[1:] += length * toward_end
        return weights

    def areas(self, values: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """By trapezoids, with these values at the planned visits. NaN where one of them is."""
        return np.bincount(self._person, np.append(values.ravel(), self._others)[self._order] * weights)
