from dataclasses import replace

import numpy as np
import pytest

import evenpoint
from groundwork.messages import Level
from tests.support.drawn import coded, drawn_study


@pytest.fixture(scope="module")
def study():
    return drawn_study(120, seed=1)


def for_a_paper(fit):
    return [message.without_advice().sentence() for message in fit.messages]


def test_the_public_notes_are_sentences_and_a_paper_can_leave_out_their_advice(study):
    fit = evenpoint.fit(study, data="dce", seed=2)
    assert fit.notes == [
        "Choices alone give a latent scale, not one for QALYs. Use --anchor, or a hybrid.",
        "Ignored: the seed, as there is no bootstrap.",
    ]
    assert [message.level for message in fit.messages] == [Level.NOTE, Level.IGNORED]
    assert for_a_paper(fit)[0] == "Choices alone give a latent scale, not one for QALYs."


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"data": "dce", "monotone": True}, "steps_held"),
        ({"data": "ctto", "classes": 2, "starts": 1}, "optimum_reached_once"),
        ({"mixed": "MO5", "draws": 20}, "simulated_likelihood"),
    ],
)
def test_only_advice_names_an_option(study, options, code):
    fit = evenpoint.fit(study, **options)
    (message,) = [message for message in fit.messages if message.code == code]
    assert "--" in message.sentence()
    assert "--" not in " ".join(for_a_paper(fit))


def test_a_group_that_cannot_be_fitted_keeps_its_advice_apart():
    study = drawn_study(600, seed=1)
    arm = np.repeat(["a", "b", "c"], 200)
    person = study.person_of(study.dce)
    # In group c, some people always seek MO5 and the rest always shun it, so its SD runs off.
    mo5_on_left = (coded(study.dce["left"]) - coded(study.dce["right"]))[:, 3]
    fixed = np.where((mo5_on_left > 0) == (person % 3 == 0), "left", "right")
    choice = np.where((arm[person] == "c") & (mo5_on_left != 0), fixed, study.dce["choice"])
    study = replace(study, interviews=study.interviews.assign(arm=arm), dce=study.dce.assign(choice=choice))
    fit = evenpoint.fit(study, mixed="MO5", draws=200, subgroups="arm")
    (message,) = [message for message in fit.messages if message.code == "group_not_compared"]
    assert message.sentence().startswith("The group c is not compared. The fit did not converge")
    assert message.sentence().endswith("no correlations, or more --draws.")
    assert "--" not in message.without_advice().sentence()
