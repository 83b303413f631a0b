"""Several answers, ratings, "other, namely" and conditions, from the page to the export."""

import pandas as pd
import pyreadstat
import pytest

from fieldwork.actions.withdrawal import withdraw
from fieldwork.models import Study
from fieldwork.protocol.events import Event
from fieldwork.protocol.files import as_content, build_protocol
from fieldwork.protocol.kinds.base import RejectedEvent
from fieldwork.protocol.replay import Replay
from fieldwork.protocol.translating import StudyLanguage
from fieldwork.queries.loading import load_dataset
from groundwork.errors import InputError
from tests.support import factories
from tests.support.pages import OpenForm, word
from tests.support.practising import practised
from tests.support.variants import OWN_QUESTIONS, SHORT_DESIGN

PAGE = "/studies/one/protocol/edit/questions/"


def replayed(*actions):
    """Each action is `next`, `back`, or a control with its value."""
    steps = [
        {"screen": "questions", "task": name, "questions": [name]}
        for name in ("smokes", "what", "liking", "comment")
    ]
    replay = Replay(build_protocol(OWN_QUESTIONS), {"arm": "", "steps": steps})
    for action in ("start", *actions):
        control, _, value = action.partition("=")
        kind = "answer" if "=" in action else action
        replay.apply(Event(1, kind, 0, replay.step["task"], control=control, value=value))
    return replay


def answers(*actions):
    return replayed(*actions).summary()["answers"]


def test_every_kind_of_answer_has_its_columns():
    given = answers(
        "smokes=yes", "next", "what=other pipe", "what_other_text=Tea", "next", "liking=0", "next"
    )
    assert given == {
        "smokes": "yes",
        **{"what": "pipe other", "what_pipe": "1", "what_cigars": "0", "what_other": "1"},
        **{"what_other_text": "Tea", "what_status": "answered"},
        **{"liking": "0", "liking_status": "answered"},
    }


def test_not_asked_is_told_from_declined():
    assert answers("smokes=no", "next") == {
        "smokes": "no",
        "what_status": "not_asked",
        "liking_status": "not_asked",
    }
    assert answers("smokes=yes", "next", "next") == {
        "smokes": "yes",
        "what_status": "declined",
        "liking_status": "not_asked",
    }


def test_going_back_passes_over_what_was_skipped_and_drops_what_no_longer_follows():
    assert replayed("smokes=no", "next", "back").step["task"] == "smokes"
    answered = ("smokes=yes", "next", "what=pipe", "what_other_text=Tea", "next", "liking=7")
    assert "what_other_text" not in answers(*answered)
    changed = (*answered, "back", "back", "smokes=no", "next")
    assert replayed(*changed).step["task"] == "comment"
    assert answers(*changed) == answers("smokes=no", "next")


@pytest.mark.parametrize(
    "last", ["what=pipe pipe", "what=snuff", "what=pipe  cigars", "liking=11", "liking=2.5"]
)
def test_an_answer_that_the_screen_cannot_give_is_rejected(last):
    before = ["what=pipe", "next"] if last.startswith("liking") else []
    with pytest.raises(RejectedEvent):
        replayed("smokes=yes", "next", *before, last)


@pytest.mark.parametrize(
    ("change", "problem"),
    [
        ({"only_if": {"question": "liking", "answers": ["1"]}}, "no question called liking is asked before"),
        ({"only_if": {"question": "smokes", "answers": ["often"]}}, "smokes has no option often"),
        ({"only_if": {"question": "illness_own", "answers": ["yes"]}, "screening": True}, "is asked before"),
        ({"options": ["pipe", "cigars", "other", "x" * 28]}, "32 characters that Stata allows"),
        ({"other": "else"}, "one of the question's options"),
        (
            {"kind": "rating", "options": [], "other": None, "min": 0, "max": 1e300},
            "whole numbers from 0 to 10",
        ),
    ],
)
def test_a_bad_question_is_named(change, problem):
    smokes, what, liking = OWN_QUESTIONS["questions"]
    with pytest.raises(InputError, match=problem):
        build_protocol(OWN_QUESTIONS | {"questions": [smokes, what | change, liking]})


def test_the_answers_export_with_labels_and_come_back(db, tmp_path):
    study = factories.study(**OWN_QUESTIONS, design=SHORT_DESIGN)
    factories.command("simulate", "one", "--seed", 2, "--interviews", 50, "--interviewers", 2)
    factories.command("export", "one", "--raw", "--format", "dta", "--out", tmp_path / "dta")
    _, about = pyreadstat.read_dta(tmp_path / "dta/interviews.dta")
    assert about.column_names_to_labels["what_pipe"] == "A pipe: What do you smoke?"
    assert about.variable_value_labels["what_status"] == {1: "Answered", 2: "Declined", 3: "Not asked"}
    assert about.variable_value_labels["liking"][10] == "10: Very much"

    factories.command("import_study", "two", tmp_path / "dta")
    ours, theirs = (load_dataset(Study.objects.get(slug=slug)) for slug in ("one", "two"))
    names = [name for name in ours.question_columns if name.startswith(("what", "liking"))]
    pd.testing.assert_frame_equal(ours.interviews[names], theirs.interviews[names])
    assert set(ours.interviews["what_status"]) == {"answered", "declined", "not_asked"}
    assert "Simulated answer" in set(ours.interviews["what_other_text"])

    factories.command("export", study.slug, "--raw", "--deidentified", "--out", tmp_path / "safe")
    assert "Simulated answer" not in "".join(path.read_text() for path in (tmp_path / "safe").glob("*.csv"))
    assert {"what_pipe", "liking_status"} < set(pd.read_csv(tmp_path / "safe/interviews.csv"))


def test_a_withdrawal_erases_what_was_typed_beside_an_option(db):
    study = factories.study(**OWN_QUESTIONS, design=SHORT_DESIGN)
    factories.command("simulate", "one", "--seed", 2, "--interviews", 50, "--interviewers", 2)
    people = load_dataset(study).interviews
    typed = people.loc[people["what_other_text"] == "Simulated answer", "interview"]
    assert len(typed) > 0
    for interview in study.interviews.filter(code__in=list(typed)):
        withdraw(interview=interview, by=None)
    assert "Simulated answer" not in set(load_dataset(study).interviews["what_other_text"])


def test_a_simulated_respondent_answers_them_all(db):
    study = factories.study(**OWN_QUESTIONS, design=SHORT_DESIGN)
    interview = practised(study, factories.member(study, "ivy", "interviewer"))
    assert (interview.practice_mistakes, interview.answers["what"], interview.answers["liking"]) == (
        0,
        "pipe",
        "0",
    )


def test_pages_of_an_earlier_release_get_no_interview_that_they_would_spoil(db, signed_in):
    study = factories.study(**OWN_QUESTIONS)
    user = factories.member(study, "ivy", "interviewer")
    client = signed_in(user)

    def order(**more):
        wanted = {"count": 1, "device": "tablet"} | more
        return client.post("/api/studies/one/stock", wanted, content_type="application/json").json()

    assert "too old" in order()["error"]
    assert not study.interviews.exists()
    (package,) = order(script_format=2)["interviews"]
    interview = study.interviews.get()
    factories.send(interview, factories.events_for(interview)[:9])
    address = f"/api/studies/one/interviews/{package['id']}?follows_undo"
    assert [client.get(address + more).status_code for more in ("", "&script_format=2")] == [400, 200]


def current():
    return Study.objects.get().protocol


def test_a_question_is_typed_in_words_and_is_in_use_at_once(study, manager, signed_in):
    client = signed_in(manager)
    pets = {"wording": "Which pets do you keep?", "kind": "several", "other": "on"}
    pets["options"] = "A cat\r\nA dog, or two\r\nقطة\r\nOther, namely"
    OpenForm(client, PAGE).save(**{f"form-0-{name}": given for name, given in pets.items()})
    rating = {"wording": "How fond?", "kind": "rating", "low": "Not", "high": "Very", "options": "left over"}
    rating["only_if"] = ["which_pets.a_cat", "which_pets.1"]
    OpenForm(client, PAGE).save(**{f"form-1-{name}": given for name, given in rating.items()})
    first, second = current().questions
    assert (first.options, first.other) == (("a_cat", "a_dog_or_two", "1", "other_namely"), "other_namely")
    assert (second.min, second.max, second.only_if.answers) == (1, 5, ("a_cat", "1"))
    assert StudyLanguage(as_content(current()), "es").untranslated == 8

    word(client, "es", questions__which_pets__options__a_dog_or_two="Perros")
    options = "A fish\nA dog or two\nقطة\nOther, namely\nA cat"
    OpenForm(client, PAGE).save(**{"form-0-options": options, "form-0-name": "pets"})
    first, second = current().questions
    assert (first.options, first.other) == (("a_fish", "a_dog_or_two", "1", "other_namely", "a_cat"), "a_cat")
    assert second.only_if.question == "pets"
    spanish = current().languages["es"].questions["pets"].options
    assert (spanish["a_fish"], spanish["a_dog_or_two"]) == ("A fish", "Perros")


@pytest.mark.parametrize(
    ("changes", "problem"),
    [
        ({"3-name": "sex", "3-wording": "Your partner's?", "3-kind": "text"}, "A standard question"),
        (
            {"3-name": "what", "3-wording": "What else?", "3-kind": "text"},
            "Another already has the name what",
        ),
        ({"0-name": "smoker"}, "Fieldwork has asked it"),
        ({"0-kind": "several"}, "Fieldwork has asked it"),
        ({"2-max": 5}, "Fieldwork has asked it"),
    ],
)
def test_no_edit_takes_over_another_questions_wording_or_answers(db, signed_in, changes, problem):
    study = factories.study(**OWN_QUESTIONS)
    factories.drawn(study, factories.member(study, "ivy", "interviewer"))
    form = OpenForm(signed_in(factories.member(study, "mia", "manager")), PAGE)
    assert problem in form.save(**{f"form-{name}": given for name, given in changes.items()}).text
    assert (study.versions.count(), Study.objects.get().draft) == (1, "")


def test_saving_the_page_unchanged_changes_nothing(db, signed_in):
    study = factories.study(**OWN_QUESTIONS)
    OpenForm(signed_in(factories.member(study, "mia", "manager")), PAGE).save()
    assert (study.versions.count(), Study.objects.get().draft) == (1, "")
