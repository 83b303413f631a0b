"""Each sign of misconduct on both sides of its rule, so that it marks nobody whom it should not."""

from datetime import UTC, datetime, timedelta

import pytest

from qc.figures.review import Review
from qc.indicators.measures import Measures, logs_frame
from tests.support import factories

MAIN = {"role": "main", "state": "21111", "value": 1}
EXAMPLE = {"role": "example", "state": "wheelchair", "value": 0}


def dataset_of(people, tasks):
    """`tasks` has a list of them for each person."""
    return factories.dataset(
        interviews=[{"interview": n, "interviewer": "ivy"} | person for n, person in enumerate(people)],
        ctto=[{"interview": n} | task for n, theirs in enumerate(tasks) for task in theirs],
    )


def marked(sign, people=({},), tasks=None):
    dataset = dataset_of(people, tasks or [[MAIN]] * len(people))
    return Review(dataset).interviews[sign].tolist()


@pytest.mark.parametrize(("hour", "offset", "at_night"), [(4, 59, 1), (4, 60, 0), (2, 480, 0), (20, 300, 1)])
def test_night_is_by_the_local_clock(hour, offset, at_night):
    person = {"started_utc": datetime(2026, 3, 2, hour, tzinfo=UTC), "utc_offset_minutes": offset}
    assert marked("at_night", [person]) == [at_night]


@pytest.mark.parametrize(("shared", "by", "overlaps"), [(120, "ivy", 0), (121, "ivy", 1), (600, "col", 0)])
def test_an_overlap_is_over_two_minutes_with_one_of_their_own(shared, by, overlaps):
    first = {"started_utc": factories.MONDAY, "seconds": 1800}
    second = first | {"started_utc": factories.MONDAY + timedelta(seconds=1800 - shared), "interviewer": by}
    assert marked("overlap", [first, second]) == [0, overlaps]


@pytest.mark.parametrize(
    ("values", "by", "repeats"),
    [((1, 0, 0.5), "ivy", 1), ((1, 0, 0), "ivy", 0), ((1, 0, 0.5), "col", 0)],
)
def test_paths_are_repeated_only_if_they_are_varied_and_by_one_interviewer(values, by, repeats):
    paths = {1: "1", 0: "1 0", 0.5: "1 0 0.5"}
    tasks = [
        MAIN | {"state": state, "value": value, "path": paths[value]}
        for state, value in zip(("21111", "33333", "55555"), values, strict=True)
    ]
    assert marked("repeated_paths", [{}, {"interviewer": by}], [tasks, tasks]) == [repeats] * 2


@pytest.mark.parametrize(
    ("change", "repeats"),
    [({}, 1), ({"own_state": "11121"}, 0), ({"own_vas": 85}, 0), ({"interviewer": "col"}, 0)],
)
def test_own_health_is_repeated_only_in_full_and_by_one_interviewer(change, repeats):
    person = {"own_state": "11111", "own_vas": 80}
    assert marked("repeated_health", [person, person | change]) == [0, repeats]


@pytest.mark.parametrize(
    ("shown", "seconds", "moves", "is_token"), [(1, 14, 0, 1), (1, 15, 0, 0), (1, 14, 1, 0), (0, 0, 0, 0)]
)
def test_a_token_demonstration_is_brief_and_has_no_move(shown, seconds, moves, is_token):
    example = EXAMPLE | {"lead_time_shown": shown, "lead_time_seconds": seconds, "lead_time_moves": moves}
    assert marked("token_demonstration", tasks=[[example, MAIN]]) == [is_token]


@pytest.mark.parametrize(
    ("seconds", "hidden", "is_waited_out"),
    [
        (180, 121, 1),
        (180, 120, 0),  # a third of it was work
        (600, 510, 0),  # half of the limit was work
        (179, 170, 0),  # the limit is not met, so the flag has it
    ],
)
def test_waiting_out_the_clock(seconds, hidden, is_waited_out):
    example = EXAMPLE | {"seconds": seconds, "hidden_seconds": hidden, "longest_gap_seconds": 5}
    assert marked("waited_out", tasks=[[example, MAIN]]) == [is_waited_out]


@pytest.mark.parametrize(("seconds", "is_at_it"), [(179, 0), (180, 1), (215, 1), (217, 0)])
def test_stopping_at_the_nearer_limit(seconds, is_at_it):
    assert marked("at_the_limit", tasks=[[EXAMPLE | {"seconds": seconds}, MAIN | {"seconds": 900}]]) == [
        is_at_it
    ]


def test_a_brisk_pace_is_allowed_for_up_to_a_quarter_unless_both_limits_are_missed():
    on_questions = [100, 100, 100, 90, 10, 900, 900, None, 10, 10]
    tasks = [[EXAMPLE | {"seconds": 200}, MAIN | {"seconds": 400}]] * 8
    tasks.append([EXAMPLE | {"seconds": 100}, MAIN | {"seconds": 400}])
    tasks.append([EXAMPLE | {"seconds": 100}, MAIN | {"seconds": 100}])
    logs = logs_frame(
        [
            (str(n), {"question_working_seconds": seconds, "spells": []}, None)
            for n, seconds in enumerate(on_questions)
        ]
    )
    pace = Measures(dataset_of([{}] * 10, tasks), logs).general_pace
    assert pace.tolist() == [1, 1, 1, 0.9, 0.75, 1.25, 1.25, 1, 0.75, 1.1]
