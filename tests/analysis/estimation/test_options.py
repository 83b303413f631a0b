"""What follows from an option's declaration."""

import shlex
import subprocess
import sys
from argparse import ArgumentParser

import pytest
from django.http import QueryDict

import evenpoint
from analysis.estimation.options import Model, as_flags
from analysis.estimation.options.catalogue import DECLARATIONS
from analysis.estimation.options.declaration import Topic, flag
from analysis.management.model_options import add_model_options, model_options
from analysis.modelling.flags import read_flags
from analysis.modelling.forms import FieldLabels, OwnModelForm
from analysis.study_report.model_words import in_words
from tests.support.drawn import STANDARD, drawn_study


def command_line():
    parser = ArgumentParser()
    add_model_options(parser)
    return parser


@pytest.mark.parametrize("name", DECLARATIONS)
def test_an_option_has_a_flag_a_field_and_an_entry_in_the_docstring(name):
    declared = DECLARATIONS[name]
    assert flag(name) in command_line().format_help().split()
    assert f"{name}: {declared.help}" in " ".join(evenpoint.fit.__doc__.split())
    rows = OwnModelForm(None, ["age"]).groups[declared.section.value]
    assert [field.label for row in rows for field in row].count(declared.label) == 1
    assert {*declared.not_with, declared.belongs_to} <= {*DECLARATIONS, ""}


@pytest.mark.parametrize(
    "flags",
    [
        "",
        "--censor --censor-below -0.5 --censor-above=0.9 --rules all_zero,one_value",
        "--data dce --anchor dead-wtd --boot 100 --raw --sensitivity",
        "--recipe singapore --terms 'N45, MO*AD' --rules None --subgroups age --heteroscedastic",
    ],
)
def test_a_brief_reads_flags_as_the_command_does(flags):
    assert read_flags(flags) == model_options(vars(command_line().parse_args(shlex.split(flags))))


def test_a_models_flags_give_the_same_model_again():
    model = Model(censor_below=0, errors="logistic", terms=["n45", "MO*AD", "N45"], monotone=True, seed=0)
    assert model.flags == "--errors logistic --terms 'N45,MO*AD' --monotone --seed 0 --censor-below 0"
    read = read_flags(model.flags + " " + as_flags({"raw": False, "recipe": ""}))
    assert Model(**{name: read[name] for name in read if name in DECLARATIONS}) == model


@pytest.mark.parametrize(
    ("flags", "why"),
    [
        ("--sensor", "--sensor not recognized"),
        ("--cens", "not a unique prefix"),
        ("--censor yes", "'yes' belongs to no flag"),
        ("--terms --censor", "--terms needs a value"),
        ("--data both", "--data takes one of hybrid, ctto, dce, not 'both'"),
        ("--draws 2.5", "--draws takes a whole number"),
        ("--terms 'N45", "No closing quotation"),
    ],
)
def test_flags_that_cannot_be_read(flags, why):
    with pytest.raises(evenpoint.InputError, match=f"are not those of a fit: .*{why}"):
        read_flags(flags)


@pytest.mark.parametrize(
    ("posted", "sentence"),
    [
        ("own-answers=ctto&own-draws=100", "“Draws” belongs to “Mixed logit”."),
        ("own-answers=hybrid&own-robust_regression=on", "Robust regression needs “Answers: cTTO only”."),
        (
            "own-answers=ctto&own-terms=intercept",
            "Ask for an intercept with “Intercept”, not under “Extra terms”.",
        ),
        (
            "own-mixed=MO5&own-correlated=on",
            "“Correlated random terms” needs 2 to 20 terms under “Mixed logit”.",
        ),
        ("own-censor=on", "Under your own model, choose which answers it fits."),
    ],
)
def test_the_form_names_its_own_fields(posted, sentence):
    form = OwnModelForm(QueryDict(posted), [])
    assert form.is_valid()
    with pytest.raises(evenpoint.InputError) as refusal:
        form.options(STANDARD.instrument)
    assert refusal.value.sentences(FieldLabels()) == [sentence]


def test_a_models_words_in_a_report():
    options = {"censor_top": True, "censor_below": -0.5, "terms": "N45", "weights": True, "link": "probit"}
    assert in_words(evenpoint.fit(drawn_study(120, seed=1), **options)) == (
        "The outcome of a cTTO task was its disutility, 1 less the value. Its errors were normal. "
        "A value of 1 was censored there. Values were censored at −0.50 and below. "
        "The outcome of a choice followed a probit in the two disutilities' difference. "
        "Both tasks shared their coefficients, and the choices had a scale of their own. "
        "The terms were a dummy for each level of each dimension, against level 1. The further terms were N45. "
        "It was estimated by maximum likelihood and sampling weights. Standard errors: clustered by person."
    )
    assert Model(data="ctto", robust_regression=True, tune=8.5).words_on(Topic.ESTIMATOR) == [
        "robust regression (Huber and then biweight iterations, tuning constant 8.5)"
    ]


def test_the_flags_need_neither_numpy_nor_pandas():
    code = "import sys, analysis.management.model_options; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "analysis.estimation.options.catalogue" in loaded
    assert not {"numpy", "pandas"} & set(loaded)
