from datetime import timedelta

import pandas as pd
import pytest

from fieldwork.protocol.activity import activity_of, breaks_in, hours_to_arrive
from fieldwork.protocol.events import Event
from tests.support.factories import MONDAY


def log(*steps):
    """Each step is the seconds since the last, the kind, the task, the offer, and maybe the control or the clock."""
    events, elapsed = [Event(1, "start", 0, "welcome", clock_utc=MONDAY)], 0
    for wait, kind, task, offer, *more in steps:
        elapsed += 1000 * wait
        own = {"clock_utc" if kind == "resume" else "control": more[0]} if more else {}
        events.append(Event(len(events) + 1, kind, elapsed, task, offer, **own))
    return events


def example(*idling):
    return log(
        (5, "next", "example_intro", ""),
        *((wait, kind, "ctto_1", "1", *more) for wait, kind, *more in idling),
        (4, "choose", "ctto_1", "1", "a"),
        (3, "choose", "ctto_1", "0", "same"),
        (2, "next", "ctto_1", "0"),
    )


@pytest.mark.parametrize(
    ("idling", "seconds"),
    [
        ([], 9),
        ([(60, "click", "background")] * 3, 25),
        ([(15, "choose", "b")] * 12, 25),  # at the first offer, B and Restart change nothing
        ([(15, "restart")] * 12, 25),
        ([(1, "hide"), (200, "show")], 10),
        ([(1, "pause"), (200, "resume", MONDAY)], 10),
    ],
)
def test_only_actions_that_mean_something_end_a_wait(idling, seconds):
    assert activity_of(example(*idling))["example_working_seconds"] == seconds


def test_each_part_has_its_own_time():
    found = activity_of(
        log(
            (30, "choose", "welcome", "", "yes"),
            (2, "next", "practice_intro", ""),
            (7, "choose", "ctto_3", "1", "same"),
            (3, "next", "main_intro", ""),
            (50, "choose", "ctto_4", "1", "a"),
            (4, "choose", "ctto_4", "0", "same"),
            (10, "choose", "ctto_5", "1", "same"),
            (45, "next", "feedback", ""),
            (1, "choose", "dce_1", "1/2", "left"),
            (25, "next", "dce_1", "1/2"),
        )
    )
    assert found.pop("spells") == [[MONDAY.timestamp(), MONDAY.timestamp() + 177]]
    assert found == {
        "question_working_seconds": 25,
        "practice_working_seconds": 7,
        "ctto_working_seconds": 34,
        "reading_seconds": 30,
        "feedback_seconds": 45,
        "first_pick_seconds": 1,
    }


def test_breaks_and_spells_follow_the_wall_clock():
    later = MONDAY + timedelta(hours=5)
    events = log(
        (10, "pause", "welcome", ""),
        (0, "resume", "welcome", "", later),
        (20, "choose", "welcome", "", "yes"),
        (0, "resume", "own_mo", "", later + timedelta(seconds=50)),
        (10, "answer", "own_mo", "", "own_mo"),
        (5, "pause", "own_mo", ""),
    )
    assert [(own.task, own.kind, own.seconds) for own in breaks_in(events)] == [
        ("welcome", "paused", 5 * 3600 - 10),
        ("own_mo", "closed", 30),
        ("own_mo", "paused", None),
    ]
    activity = activity_of(events)
    assert [end - start for start, end in activity["spells"]] == [0, 40]
    assert hours_to_arrive(activity, later + timedelta(hours=30, seconds=60)) == 30
    assert hours_to_arrive(activity, MONDAY) == 0  # the device's clock is ahead


def test_a_log_without_a_clock_or_with_absurd_times_is_still_read():
    assert activity_of([Event(1, "start", 0), Event(2, "next", 4000, "own_mo")])["spells"] == []
    assert activity_of(log((2**53 // 1000, "next", "own_mo", "")))["question_working_seconds"] == 20
    imported = [Event(1, "start", 0, clock_utc=pd.Timestamp(MONDAY)), Event(2, "next", 2**53, "own_mo")]
    assert activity_of(imported)["question_working_seconds"] == 20


def test_a_sleep_moves_the_clock_on_and_counts_towards_no_time():
    events = example((30, "sleep"))
    woke = MONDAY + timedelta(hours=2, seconds=35)
    events[2] = events[2]._replace(value="7200000", clock_utc=woke)
    assert breaks_in(events) == [("ctto_1", "asleep", MONDAY + timedelta(seconds=35), 7200)]
    activity = activity_of(events)
    assert activity["example_working_seconds"] == 25
    assert hours_to_arrive(activity, woke + timedelta(hours=1, seconds=9)) == 1
