"""The script that is read aloud: its demonstrations, its page and its booklet."""

import re

import pytest

from fieldwork.protocol import packs
from fieldwork.protocol.booklet import booklet
from fieldwork.protocol.demonstration import demonstrations
from fieldwork.protocol.routing import routing_for
from fieldwork.protocol.schema import Procedure
from tests.support import factories
from tests.support.pages import OpenForm

PROCEDURES = [
    {},
    {"tto": "lead_time"},
    {"interval_moves": 3},
    {"interval_circling": True},
    {"tto": "lead_time", "interval_moves": 3, "version": "1.0"},
    {"ranking": "sort", "dce_dead": True},
]


def everything_in(script):
    parts = [part for chapter in script.chapters for passage in chapter.passages for part in passage[:4]]
    return [*script.rules, *parts, *(text for pair in script.questions for text in pair)]


def test_the_first_example_shows_both_halves_with_moves_in_each():
    nodes = routing_for(Procedure()).nodes
    offers = [nodes[move.node].offer for move in demonstrations(Procedure())["wheelchair"]]
    assert " ".join(offers) == "1 0 0.5 0.6 0.55 1 0 0L -0.5 -0.4"


@pytest.mark.parametrize("interview", PROCEDURES, ids=str)
def test_no_demonstration_ends_its_task_and_the_first_reaches_lead_time(interview):
    procedure = Procedure(**interview)
    nodes = routing_for(procedure).nodes
    for moves in demonstrations(procedure).values():
        node = 0
        for move in moves:
            assert (move.node, nodes[node].interval) == (node, None)
            node = 0 if move.control == "restart" else getattr(nodes[node], move.control)
        assert node == 0
    assert any(nodes[move.node].lead_time for move in demonstrations(procedure)["wheelchair"])


@pytest.mark.parametrize("language", packs.NAMES)
def test_the_booklets_use_every_line_that_is_read_aloud_and_fill_it_in(language):
    texts = []
    for interview in PROCEDURES:
        texts += everything_in(
            booklet(factories.protocol(interview=interview, languages={language: {}}), language, "")
        )
    printed = " ".join(texts)
    assert "{" not in printed
    for key, text in packs.pack(language)["text"].items():
        if re.match("script_(say|move|asks|reply)_", key):
            assert max(re.split(r"\{\w+\}", text), key=len) in printed, key


def test_a_study_of_choices_is_told_nothing_of_years():
    script = booklet(factories.protocol(interview={"tasks": "dce"}), "en", "")
    assert "life A" not in " ".join(everything_in(script))


def test_an_edit_reaches_the_page_and_the_booklet_as_text(study, manager, interviewer, signed_in):
    trainee = signed_in(interviewer)

    def printed():
        return " ".join(factories.pdf_pages(trainee.get("/studies/one/script/booklet").content))

    assert "Is that the same as being dead?" in printed()
    form = OpenForm(signed_in(manager), "/studies/one/protocol/languages/en/?screen=script_replies")
    form.save(text__script_reply_dead="Our <b>own</b> reply.")
    assert "Our &lt;b&gt;own&lt;/b&gt; reply." in trainee.get("/studies/one/script/").text
    assert "Our <b>own</b> reply." in printed()


def test_a_trainee_gets_the_language_asked_for_and_an_arm_with_trade_offs(db, signed_in):
    study = factories.study(
        languages={"en": {}, "ar": {}}, arms=[{"name": "x", "tasks": "dce"}, {"name": "y"}]
    )
    trainee = signed_in(factories.member(study, "ivy", "interviewer"))
    page = trainee.get("/studies/one/script/", {"arm": "gone", "language": "ar"})
    assert (page.context["words"].code, page.context["arm"]) == ("ar", "y")
