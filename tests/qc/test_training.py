"""The feedback on a training interview, and the quiz."""

import pytest

from fieldwork.models import QuizResult
from fieldwork.simulation.interview import Manner
from qc.figures.calls import whom_to_call
from qc.figures.review import Scope
from qc.loading import load_review
from qc.training.quiz import QUESTIONS
from tests.support import factories
from tests.support.practising import Practice, practised
from tests.support.variants import EVERY_SCREEN

SAME = ("choose", "same")
QUIZ = "/studies/one/quiz/"


@pytest.fixture
def told(signed_in):
    def feedback(interview):
        address = f"/api/studies/{interview.study.slug}/interviews/{interview.code}/feedback"
        return signed_in(interview.conducted_by).get(address)

    return feedback


def results(feedback):
    return [line["result_in_words"] for line in feedback["rules"]]


@pytest.mark.servers
def test_each_rule_comes_with_its_figure_its_limit_and_advice(study, interviewer, told):
    instead = {"ctto_1": [SAME], "ctto_2": [SAME], "ctto_6": [("choose", "a"), SAME]}
    feedback = told(practised(study, interviewer, seconds=10, instead=instead)).json()
    assert (feedback["verdict"], results(feedback)) == (
        "not_clean",
        ["Missed", "Missed", "Met", "Met", "Missed"],
    )
    halves, examples, *_ = feedback["rules"]
    assert "Always show the worse-than-dead part" in halves["advice"]
    assert (examples["figure"], "at least 3:00" in examples["rule"]) == ("You took 0:40.", True)
    assert feedback["mistakes"] == [
        {
            "where": "Main question 1. Life A: Death now",
            "said": "Life B is better",
            "recorded": "About the same",
        }
    ]


def test_a_real_interview_gets_none(study, interviewer, manager, signed_in, told):
    real = factories.conducted(study, interviewer)
    assert told(real).status_code == 404
    assert (
        "What the trainee is told" not in signed_in(manager).get(f"/studies/one/interviews/{real.id}/").text
    )


def test_training_with_a_colleague_is_judged_by_the_flags_and_warned_of_idling(study, interviewer, told):
    idle = factories.conducted(
        study, interviewer, training=True, manner=Manner(example_pace=0.2, waits_out="idle")
    )
    feedback = told(idle).json()
    assert (feedback["verdict"], results(feedback), feedback["mistakes"]) == ("clean", ["Met"] * 4, [])
    assert "nothing pressed" in feedback["tips"][0]


def test_one_that_ended_early_shows_its_mistakes_and_does_not_count(study, interviewer, told):
    interview = practised(
        study, interviewer, instead={"ctto_3": [SAME], "ctto_4": [("abandon", "abandon", "Tea")]}
    )
    feedback = told(interview).json()
    assert (feedback["verdict"], len(feedback["mistakes"])) == ("unfinished", 1)


def test_a_scripted_contradiction_is_not_held_against_the_trainee(study, interviewer, told):
    for respondent in ("contradicts", *["non_trader"] * 8):
        feedback = told(practised(study, interviewer, respondent=respondent)).json()
        assert feedback["verdict"] == "clean"
    review = load_review(study, Scope(training=True))
    assert review.interviews["worst_above_lowest"].max() >= 0.5
    assert (review.overall["flagged"], whom_to_call(review)) == (0, [])


@pytest.mark.parametrize(
    ("arms", "verdict"), [([], "clean"), ([{"name": "x", "tasks": "both"}], "not_assessed")]
)
def test_choices_alone_are_enough_only_in_a_study_of_choices(db, told, arms, verdict):
    study = factories.study(interview={"tasks": "dce"}, arms=[{"name": "choices", "share": 20}, *arms])
    trainee = factories.member(study, "ivy", "interviewer")
    practice = practised(study, trainee)
    assert (practice.arm, told(practice).json()["verdict"]) == ("choices", verdict)
    with_a_colleague = [factories.conducted(study, trainee, training=True) for _ in range(2)]
    verdicts = {one.arm: told(one).json()["verdict"] for one in with_a_colleague}
    assert verdicts["choices"] == "not_assessed"


def test_every_kind_of_mistake_has_words_in_the_trainees_language(db, told):
    study = factories.study(**EVERY_SCREEN)
    trainee = factories.member(study, "ivy", "interviewer")
    trainee.language = "es"
    trainee.save()
    interview = factories.drawn(study, trainee, training=True)
    ranks = [("rank", card, str(rank)) for rank, card in enumerate(("55555", "dead", "33333", "21111"), 1)]
    instead = {"ranking": [*ranks, ("next",)]}
    wrong = Practice(study.protocol, interview.plan, "worse_than_dead", instead=instead).events
    wrong[2] = wrong[2]._replace(value="contradicts")  # so all that one of them says is recorded for another
    factories.send(interview, wrong)
    places = " ".join(mistake["where"] for mistake in told(interview).json()["mistakes"])
    for place in ("Walking", "How old", "Pregunta principal", "El puesto", "fuera de lugar", "Elección"):
        assert place in places


def take_quiz(client, wrong=0):
    form = client.get(QUIZ).context["form"]
    answers = {"sitting": form["sitting"].value()}
    for number, field in enumerate(form.visible_fields()):
        meant = QUESTIONS[field.name].options[number < wrong]
        (answers[field.name],) = (value for value, label in field.field.choices if label == meant)
    return client.post(QUIZ, answers, follow=True)


def test_the_quiz_passes_with_one_wrong_answer_and_explains_it(study, interviewer, signed_in):
    client = signed_in(interviewer)
    before = [field.field.choices for field in client.get(QUIZ).context["form"].visible_fields()]
    assert client.post(QUIZ, {"sitting": "1", "break": 0}).context["form"].errors
    failed = take_quiz(client, wrong=2)
    assert all(text in failed.text for text in ("Not yet passed.", "6 of 8", "Everyone must see both."))
    assert before != [field.field.choices for field in client.get(QUIZ).context["form"].visible_fields()]
    take_quiz(client, wrong=1)
    assert list(QuizResult.objects.order_by("id").values_list("has_passed", flat=True)) == [False, True]
