import pytest

from fieldwork.protocol.events import Event
from fieldwork.protocol.kinds.base import RejectedEvent
from fieldwork.protocol.plan import draw_plan
from fieldwork.protocol.replay import Replay
from tests.support import factories


class Sitting:
    """An interview that begins at the named screen."""

    def __init__(self, task, lowest_age=0, **variant):
        protocol = factories.protocol(interview=variant, lowest_age=lowest_age)
        plan = draw_plan(protocol, "seed", 0)
        first = [step["task"] for step in plan["steps"]].index(task)
        self.replay, self.ms = (
            Replay(protocol, plan | {"steps": [plan["steps"][0], *plan["steps"][first:]]}),
            0,
        )
        self.do("start").do("choose", "yes")

    def do(self, kind, control="", value="", after=0, **fields):
        self.ms += after * 1000
        event = Event(1, kind, self.ms, self.replay.step["task"], self.replay.offer, control, value)
        self.replay.apply(event._replace(**fields))
        return self

    def choose(self, moves, after=1):
        for move in moves:
            self.do("choose", move, after=after)
        return self

    def settle(self):
        return self.do("choose", "same", after=1).do("next", after=1).replay.responses()["ctto"][-1]


def test_a_restart_keeps_time_and_moves_but_not_the_path():
    row = Sitting("ctto_6").choose("aaab").do("restart", after=1).choose("ab").settle()
    assert (row["value"], row["path"], row["moves"], row["seconds"], row["restarts"]) == (
        0.5,
        "1 0 0.5",
        6,
        9,
        1,
    )
    assert (row["lead_time_shown"], row["lead_time_moves"], row["lead_time_seconds"]) == (True, 2, 3)


def test_an_undone_move_leaves_the_path_and_the_routing_as_if_it_was_never_made():
    row = Sitting("ctto_6").choose("abb").choose("a").do("undo", after=1).choose("b").settle()
    # After a turn the step would have been half a year.
    assert (row["path"], row["moves"], row["seconds"]) == ("1 0 0.5 0.6 0.7", 5, 8)


def test_a_restart_can_be_undone():
    row = Sitting("ctto_6").choose("ab").do("restart").choose("a").do("undo").do("undo").settle()
    assert (row["path"], row["restarts"]) == ("1 0 0.5", 1)


def test_an_answer_can_be_taken_back_only_if_it_was_never_confirmed():
    sitting = Sitting("ctto_2", version="1.0").choose("ab").choose(["same"]).do("undo", after=4)
    assert (sitting.replay.offer, sitting.replay.responses()["ctto"]) == ("0.5", [])
    rows = sitting.choose(["b", "same", "same"]).replay.responses()["ctto"]
    assert [(row["value"], row["seconds"]) for row in rows] == [(0.6, 5), (1, 5)]

    sitting = Sitting("ctto_6")
    sitting.settle()
    with pytest.raises(RejectedEvent):
        sitting.do("undo")


def test_only_the_last_choice_can_be_returned_to():
    sitting = Sitting("dce_1").choose(["left"]).do("next").choose(["left"]).do("next").do("undo", after=3)
    with pytest.raises(RejectedEvent):
        sitting.do("undo")
    rows = sitting.choose(["right"]).do("next").choose(["left"]).do("next").replay.responses()["dce"]
    found = [(row["choice"], row["changes"], row["seconds"]) for row in rows]
    assert found == [("left", 0, 1), ("right", 1, 2), ("left", 0, 4)]


def test_an_age_may_be_declined_but_not_be_under_the_studys_lowest():
    sitting = Sitting("background", lowest_age=18)
    with pytest.raises(RejectedEvent, match="does not fit"):
        sitting.do("answer", "age", "17")
    assert sitting.do("answer", "age", "18").replay.summary()["age"] == 18
    summary = sitting.do("answer", "age", "declined").do("answer", "sex", "male").do("next").replay.summary()
    assert (summary["age"], summary["answers"], sitting.replay.step["task"]) == (None, {}, "illness")


def test_pauses_and_time_with_the_page_closed_do_not_count():
    sitting = Sitting("ctto_6").do("pause", after=5).do("hide", after=100).do("resume", after=100)
    row = sitting.choose("a", after=7).do("resume", after=900).settle()
    assert (row["seconds"], row["longest_gap_seconds"], row["hidden_seconds"]) == (14, 7, 0)
    assert sitting.replay.summary()["seconds"] == 14


def test_time_with_the_tab_hidden_counts_and_is_recorded():
    row = Sitting("ctto_6").do("hide", after=2).do("show", after=60).settle()
    assert (row["seconds"], row["hidden_seconds"]) == (64, 60)


def test_going_back_from_the_confirmation_returns_to_the_same_offer():
    row = Sitting("ctto_6").choose("ab").do("choose", "same").do("back").choose("b").settle()
    assert (row["value"], row["path"]) == (0.6, "1 0 0.5 0.6")


@pytest.mark.parametrize(
    ("moves", "second"),
    [("ab", "much_worse"), ("a", "much_worse"), ("aa", "much_better"), ("aaa", "much_better")],
)
def test_the_second_example_is_on_the_other_side(moves, second):
    sitting = Sitting("ctto_1")
    sitting.choose(moves).settle()
    assert sitting.settle()["state"] == second


def test_a_choice_can_be_changed_until_next():
    sitting = Sitting("dce_1").choose(["left", "left", "right"])
    assert sitting.replay.responses()["dce"] == []
    (row,) = sitting.do("next", after=2).replay.responses()["dce"]
    assert (row["choice"], row["changes"], row["seconds"]) == ("right", 1, 5)


def test_sorting_values_the_best_then_the_worst_card():
    sitting = Sitting("ranking", ranking="sort")
    cards = sitting.replay.step["cards"]
    for rank, card in enumerate(reversed(cards), 1):
        sitting.do("rank", card, str(rank))
    sitting.do("next").do("next")
    states = [card for card in cards if card != "dead"]
    assert [sitting.settle()["state"] for _ in range(2)] == [states[-1], states[0]]


@pytest.mark.parametrize(
    ("task", "event", "why"),
    [
        ("ctto_6", {"kind": "choose", "control": "same", "offer": "0.3"}, "names the offer '0.3'"),
        ("ctto_6", {"kind": "choose", "control": "a", "task": "ctto_7"}, "names the task"),
        ("ctto_6", {"kind": "next"}, "not possible"),
        ("ctto_6", {"kind": "start"}, "starts once"),
        ("ctto_6", {"kind": "click", "elapsed_ms": -1}, "earlier"),
        ("dce_1", {"kind": "next"}, "not possible"),
        ("background", {"kind": "answer", "control": "age", "value": "121"}, "does not fit"),
        ("background", {"kind": "next"}, "required"),
        ("feedback", {"kind": "flag", "control": "11111", "value": "1"}, "not possible"),
    ],
)
def test_an_impossible_event_is_rejected_and_changes_nothing(task, event, why):
    sitting = Sitting(task)
    before = (sitting.replay.summary(), sitting.replay.offer)
    with pytest.raises(RejectedEvent, match=why):
        sitting.do(after=3, **event)
    assert (sitting.replay.summary(), sitting.replay.offer) == before
