"""Who is listed under Whom to call, and in what order."""

from datetime import date, timedelta

import pytest

from qc.figures.calls import whom_to_call
from qc.figures.cycle import Step
from qc.figures.decided import Decided
from qc.figures.review import Review, Scope
from tests.support import factories

TASKS = [
    {"role": "example", "state": "wheelchair", "value": 0, "seconds": 400},
    {"role": "main", "state": "21111", "value": 0.9, "seconds": 400},
    {"role": "main", "state": "55555", "value": 0, "seconds": 400},
]


def dataset_of(team, **limits):
    """A mark for each of an interviewer's days: x is flagged, n is at night, ? is undated, and a dot is fine."""
    people, tasks = [], []
    for name, marks in team.items():
        for day, mark in enumerate(marks):
            started = factories.MONDAY + timedelta(days=day)
            people.append(
                {
                    "interview": f"{name}{day}",
                    "interviewer": name,
                    "started_utc": None if mark == "?" else started,
                    "utc_offset_minutes": -420 if mark == "n" else 0,
                }
            )
            tasks += [
                task | {"interview": f"{name}{day}", "lead_time_shown": int(mark != "x")} for task in TASKS
            ]
    return factories.dataset(factories.protocol(qc=limits), interviews=people, ctto=tasks)


def listed(dataset, **how):
    calls = whom_to_call(Review(dataset, **how))
    return [(call.interviewer, reason.headline) for call in calls for reason in call.reasons]


@pytest.mark.parametrize(
    ("marks", "fails_at", "is_listed"),
    [
        ("xx.", 4, False),
        ("xxx", 4, True),
        ("xxx.......", 4, False),  # the batch is full, and has passed
        ("x..", 2, False),  # one flag is never a reason
        ("xx.", 2, True),
    ],
)
def test_a_batch_under_way_is_a_reason_when_it_is_one_flag_from_failing(marks, fails_at, is_listed):
    assert bool(listed(dataset_of({"ivy": marks}, batch_fails_at=fails_at))) == is_listed


def test_the_most_pressing_come_first():
    team = {"a": "nnnnnn", "b": "xxxnnnnn", "c": "xxxx......", "d": "x" * 20, "e": "." * 200}
    calls = whom_to_call(Review(dataset_of(team)))
    assert [call.interviewer for call in calls] == ["d", "c", "b", "a"]
    assert [len(call.reasons) for call in calls] == [1, 1, 2, 1]


def test_one_undated_interview_leaves_the_batches_unknown():
    review = Review(dataset_of({"ivy": "x" * 10 + "?"}))
    assert (review.cycles["ivy"].standing, whom_to_call(review)) == ("not_assessed", [])


def test_a_period_shows_the_alerts_of_all_interviews_up_to_its_end():
    dataset = dataset_of({"ivy": "..nnnnnn.", "col": "." * 100})
    assert listed(dataset, scope=Scope(since=date(2026, 3, 10))) == [("ivy", "Interviews at night")]
    assert listed(dataset, scope=Scope(until=date(2026, 3, 3))) == []


def test_a_decision_on_one_batch_does_not_settle_the_next():
    decided = Decided(steps={"ivy": {Step("retrain", 2)}})
    assert listed(dataset_of({"ivy": "." * 10 + "x" * 10}), decided=decided) == []
    assert listed(dataset_of({"ivy": "." * 10 + "x" * 20}), decided=decided) == [
        ("ivy", "Recommended: retrain")
    ]
