"""A fit's report outlives a withdrawal, so it says nothing of one person."""

from dataclasses import replace

import numpy as np
import pytest
from django.core.files.base import ContentFile

from analysis.modelling.exhibits.own_health import own_health
from analysis.modelling.exhibits.people import included
from analysis.modelling.runs import run_model
from fieldwork.actions.withdrawal import withdraw
from tests.support import factories
from tests.support.drawn import drawn_study


def run_with(excluded, ages, **options):
    """The first person is the only one whose sex is `other`."""
    study = drawn_study(60, 1)
    people = study.interviews.assign(
        age=30.0 + np.arange(60) % 2, sex=["other", *["male", "female"] * 29, "male"]
    )
    people["own_state"] = "11111"
    people.loc[: len(ages) - 1, "age"] = ages
    people.loc[excluded, "excluded_reason"] = "Why"
    return run_model(replace(study, interviews=people), data="ctto", **options)


def test_a_lone_excluded_person_is_counted_and_not_described():
    run = run_with(excluded=[0], ages=[97])
    table = included(run)
    assert table.how == "One person was excluded, and is not described."
    assert table.parts[0].headings == ["Characteristic", "Included"]
    assert run.included["excluded"][0] == 1
    assert run.included.filter(like="excluded")[1:].isna().all(axis=None)
    assert "other" not in run.included["category"].tolist()


def test_two_are_described_but_not_by_what_only_one_of_them_said():
    rows = {row[0]: row[2] for row in included(run_with(excluded=[0, 1], ages=[97, np.nan])).parts[0].rows}
    assert (rows["People"], rows["Sex: other"], rows["Age: mean (SD)"]) == ("2", "1 (50.0%)", "–")


def test_one_person_gets_no_norm_and_no_term_of_their_own():
    run = run_with(excluded=[], ages=[30, 97], covariates="sex")
    assert [term for term in run.fit.coefficients["term"] if "sex" in term] == ["sex=female"]
    groups = [row[0] for row in own_health({"A": run.fit}).norms[0].rows]
    assert "Male, all ages (30)" in groups
    assert [group for group in groups if group.endswith("(1)")] == []


@pytest.mark.parametrize(("excluded", "left"), [("1", 1), ("2", 3)])
def test_a_withdrawal_takes_a_lone_person_out_of_an_earlier_releases_fit(study, interviewer, excluded, left):
    rows = [["People", "59", excluded, ""], ["Age: mean (SD)", "30.5 (0.5)", "97.0 (–)", "–"]]
    flow = {"models": ["2. Hybrid"], "included": {"tables": [{"rows": rows}]}}
    job = study.jobs.create(kind="fit", status="done", result={"report": {"flows": [flow]}})
    for name in ("model-2-values.csv", "model-2-included.csv", "fit-report.pdf"):
        job.files.create(name=name, size=0, content=ContentFile(b"", name))
    withdraw(interview=factories.conducted(study, interviewer), by=None)
    job.refresh_from_db()
    assert (job.files.count(), "97.0" in str(job.result)) == (left, excluded == "2")
