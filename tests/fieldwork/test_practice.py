"""The simulated respondents, and the check of how they were recorded."""

import pytest

from analysis.cleaning import clean
from fieldwork.actions.corrections import correct_details
from fieldwork.protocol.details import PRACTICE_RESPONDENTS
from fieldwork.protocol.files import example
from fieldwork.protocol.plan import draw_plan
from fieldwork.queries.loading import load_dataset
from fieldwork.training.recording import mistakes_in
from fieldwork.training.respondents import answers_of
from groundwork.errors import InputError
from tests.support import factories
from tests.support.practising import Practice, practised
from tests.support.variants import EVERY_SCREEN, SHORT, VARIANTS

A, B, SAME = (("choose", control) for control in ("a", "b", "same"))
PROTOCOLS = {name: factories.protocol(interview=interview) for name, interview in VARIANTS.items()}
PROTOCOLS |= {name: example(name) for name in ("three-level", "youth")}


@pytest.mark.parametrize("respondent", PRACTICE_RESPONDENTS)
@pytest.mark.parametrize("variant", PROTOCOLS)
def test_doing_as_they_say_ends_on_their_values_with_no_mistake(variant, respondent):
    practice = Practice(PROTOCOLS[variant], draw_plan(PROTOCOLS[variant], "1", 0), respondent)
    assert mistakes_in(practice.replay) == []
    for row in practice.replay.responses()["ctto"]:
        low, high = (row["value"],) * 2 if row["value_low"] is None else (row["value_low"], row["value_high"])
        assert low <= practice.answers["values"][row["state"]] <= high


@pytest.mark.parametrize(
    ("respondent", "values", "out_of_place"),
    [
        ("typical", [0.95, 0.55, 0.1], []),
        ("non_trader", [1, 1, 1], []),
        ("worse_than_dead", [0.9, 0.1, -0.8], []),
        ("contradicts", [0.95, 0.45, 0.8], ["55555"]),
    ],
)
def test_each_keeps_the_answers_by_which_stored_practice_is_judged(respondent, values, out_of_place):
    protocol = factories.protocol(**SHORT)
    answers = answers_of(respondent, protocol, draw_plan(protocol, "1", 0))
    assert [answers["values"][state] for state in ("21111", "33333", "55555")] == values
    assert answers["out_of_place"] == out_of_place


def test_their_answers_fit_the_studys_own_limits():
    questions = [{"name": "rooms", "kind": "number", "min": 10, "max": 20}, {"name": "why", "kind": "text"}]
    worded = {"en": {"questions": {"rooms": {"label": "Rooms?"}, "why": {"label": "Why?"}}}}
    protocol = factories.protocol(lowest_age=60, questions=questions, languages=worded)
    said = Practice(protocol, draw_plan(protocol, "1", 0)).replay.summary()
    assert (said["age"], said["answers"]["rooms"]) == (60, "10")


@pytest.mark.parametrize(
    ("instead", "expected"),
    [
        ({"ctto_3": [A, B, A]}, [("offer", "b", "a")]),  # it finds its way back, and is a slip all the same
        ({"ctto_3": [A, B, A, ("undo",)]}, []),
        ({"ctto_3": [A, A, SAME, ("restart",)]}, []),
        ({"ctto_3": [SAME]}, [("offer", "a", "same")]),
        ({"ctto_1": [SAME], "ctto_2": [B, SAME]}, []),
        ({"own_vas": [("answer", "own_vas", "85.0"), ("next",)]}, []),
        ({"own_vas": [("answer", "own_vas", "58"), ("next",)]}, [("question", "85", "58")]),
        ({"illness": [("answer", "illness_own", "yes"), ("next",)]}, [("question", "yes", "")] * 2),
        ({"feedback": [("flag", "33333", "1")]}, [("mark", "no", "yes")]),
    ],
)
def test_only_what_stays_on_record_is_a_mistake(instead, expected):
    protocol = factories.protocol(**SHORT | {"interview": {"practice_states": ["21121"]}})
    mistakes = mistakes_in(Practice(protocol, draw_plan(protocol, "1", 0), instead=instead).replay)
    assert [(mistake.about, mistake.said, mistake.recorded) for mistake in mistakes] == expected


def test_mistakes_in_a_ranking_and_a_choice():
    protocol = factories.protocol(**EVERY_SCREEN)
    plan = draw_plan(protocol, "1", 0)
    ranks = [("rank", card, str(rank)) for rank, card in enumerate(("21111", "33333", "dead", "55555"), 1)]
    dead = [("answer", side, "yes") for side in ("left", "right")]
    instead = {"ranking": [*ranks, ("next",)]}
    for task in ("dce_1", "dce_2"):
        step = next(step for step in plan["steps"] if step["task"] == task)
        worse = "left" if step["left"] in ("21345", "35554") else "right"
        instead[task] = [("choose", worse), ("next",), *dead, ("next",)]
    mistakes = mistakes_in(Practice(protocol, plan, instead=instead).replay)
    assert [mistake.about for mistake in mistakes] == ["rank"] * 2 + ["choice", "dead", "dead"] * 2


def test_only_training_stock_has_the_respondents_and_none_has_a_threshold(db, signed_in):
    study = factories.study(qc={"example_seconds": 4321})
    device = signed_in(factories.member(study, "ivy", "interviewer"))
    for training in (True, False):
        order = {"count": 1, "device": "d", "training": training}
        answer = device.post("/api/studies/one/stock", order, "application/json")
        assert bool(answer.json()["interviews"][0]["practice"]) == training
        assert "4321" not in answer.text + device.get("/api/me").text


@pytest.mark.servers
@pytest.mark.parametrize("drawn_for_training", [True, False])
def test_made_up_answers_never_reach_the_data(study, interviewer, manager, drawn_for_training):
    interview = factories.drawn(study, interviewer, drawn_for_training)
    instead = {"thanks": [("correct", "training", "0")]}
    factories.send(interview, Practice(study.protocol, interview.plan, instead=instead).events)
    with pytest.raises(InputError, match="its respondent was simulated"):
        correct_details(interview=interview, details={"training": "0"}, by=manager)
    dataset = load_dataset(study)
    assert (dataset.is_simulated, len(clean(dataset).cleaned().interviews)) == (False, 0)


def test_an_export_and_its_import_keep_the_label(study, interviewer, manager, signed_in, tmp_path):
    practised(study, interviewer, respondent="contradicts")
    factories.command("export", "one", "--raw", "--out", tmp_path / "data")
    other = factories.study("two")
    other.members.create(user=manager, role="manager")
    factories.import_folder(other, tmp_path / "data", manager)
    imported = other.interviews.get()
    assert (imported.practice_respondent, imported.training) == ("contradicts", True)
    assert "Simulated respondent" in signed_in(manager).get(f"/studies/two/interviews/{imported.id}/").text
