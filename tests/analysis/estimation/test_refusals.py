from dataclasses import replace

import numpy as np
import pytest
from django.core.management import CommandError

import evenpoint
from tests.support import factories
from tests.support.drawn import coded, drawn_study, truth


@pytest.fixture(scope="module")
def study():
    return drawn_study(120, seed=1)


@pytest.mark.parametrize(
    ("options", "why"),
    [
        ({"data": "dce", "censor": True}, "--censor is about cTTO values"),
        ({"data": "dce", "intercept": True}, "--intercept is about cTTO values"),
        ({"data": "ctto", "link": "probit"}, "--link is about choices"),
        ({"robust_regression": True}, "needs --data ctto"),
        ({"data": "ctto", "robust_regression": True, "censor": True}, "cannot take --censor"),
        ({"anchor": "dead"}, "needs --data dce"),
        ({"data": "dce", "anchor": "dead"}, "No choice has answers about being dead"),
        ({"rescale": True}, "needs --intercept"),
        ({"terms": "X9"}, "no term 'X9'"),
        ({"terms": "N7"}, "N7 cannot be estimated"),
        ({"terms": "K45"}, "K45 can never be estimated beside MO4, MO5.*no further data.*K45\\^2"),
        ({"terms": "D1", "intercept": True}, "INTERCEPT can never be estimated"),
        ({"mixed": "all", "data": "hybrid"}, "--mixed is a model of choices alone"),
        ({"mixed": "MO6"}, "'MO6' is none of them: MO2, MO3"),
        ({"mixed": "MO5", "correlated": True}, "--correlated needs 2 to 20 terms"),
        ({"mixed": "all", "classes": 2}, "--mixed cannot go with --classes"),
        ({"mixed": "all", "draws": 10**6}, "--draws is a whole number from 20 to 10,000"),
        ({"draws": 100}, "--draws belongs to --mixed"),
        ({"random_class": True, "data": "ctto"}, "--random-class is about choices"),
        ({"random_class": True, "classes": 2}, "--random-class cannot go with --classes"),
        ({"random_class": True, "covariates": "age"}, "--random-class cannot go with --covariates"),
        (
            {"random_class": True, "data": "dce", "anchor": "dead"},
            "cannot go with --anchor dead, which ranks",
        ),
        ({"classes": 2.5}, "--classes is a whole number from 1 to 6"),
        ({"censor_below": 2}, "a value, not a disutility"),
        ({"censor_below": float("nan")}, "a value, not a disutility"),
        ({"censor_below": 0.5, "censor_above": 0}, "must be lower than"),
        ({"backward": True}, "--backward chooses among --terms"),
        ({"covariates": "height"}, "no variable 'height'. They have: interviewer"),
        ({"covariates": "arm"}, "arm cannot enter the mean: too few people differ"),
        ({"data": "dce", "covariates": "arm"}, "--covariates is about cTTO values"),
        ({"subgroups": "arm"}, "needs two groups of arm"),
        ({"mixed": True}, "--mixed takes names"),
        ({"subgroups": ["arm"]}, "no variable"),
        ({"seed": 1.5}, "--seed is a whole number"),
        ({"recipe": "spain"}, "not assessed in 120 interviews"),
        ({"recipe": "france"}, "no recipe 'france'"),
    ],
)
def test_a_combination_that_makes_no_sense(study, options, why):
    with pytest.raises(evenpoint.InputError, match=why):
        evenpoint.fit(study, **options)


def changed(study, table, **columns):
    return replace(study, **{table: getattr(study, table).assign(**columns)})


def test_data_that_cannot_determine_the_model_names_the_cause(study):
    left, right = coded(study.dce["left"]), coded(study.dce["right"])
    against_mo5 = np.select(
        [left[:, 3] > right[:, 3], left[:, 3] < right[:, 3]], ["right", "left"], study.dce["choice"]
    )
    faultless = np.where((right - left) @ truth() > 0, "left", "right")
    cases = [
        (drawn_study(4, 1), {}, "too little data: 68 answers from 4 people"),
        (replace(study, dce=study.dce[:0]), {}, "no choices to fit"),
        (
            replace(study, ctto=study.ctto[study.ctto["state"].str[1] != "3"]),
            {"data": "ctto"},
            "SC3 cannot be estimated",
        ),
        (
            changed(study, "dce", choice=against_mo5),
            {"data": "dce"},
            "estimates of MO5 keep moving.*separation",
        ),
        (changed(study, "dce", choice=faultless), {}, "separation"),
        (
            changed(study, "dce", left=study.dce["right"], right=study.dce["left"]),
            {},
            "Left and right may be reversed",
        ),
        (changed(study, "ctto", value=0.5), {"data": "ctto"}, "Every cTTO answer is the same"),
        (
            changed(study, "ctto", value=1 - coded(study.ctto["state"]) @ truth()),
            {"data": "ctto"},
            "no spread",
        ),
        (changed(study, "interviews", weight=np.nan), {"weights": True}, "missing for 120"),
    ]
    for data, options, cause in cases:
        with pytest.raises(evenpoint.InputError, match=cause):
            evenpoint.fit(data, **options)


def test_a_random_intercept_that_is_not_there(study):
    centred = study.ctto["value"] - (1 - coded(study.ctto["state"]) @ truth())
    flat = changed(
        study, "ctto", value=study.ctto["value"] - centred.groupby(study.ctto["interview"]).transform("mean")
    )
    with pytest.raises(evenpoint.InputError, match="random intercept's SD goes to 0"):
        evenpoint.fit(flat, data="ctto", random_intercept=True)


def test_a_refused_fit_writes_nothing(db, tmp_path):
    factories.command("simulate", "one", "--interviews", 3)
    with pytest.raises(CommandError, match="too little data"):
        factories.command("fit", "one", "--out", tmp_path / "fit")
    assert list(tmp_path.iterdir()) == []
