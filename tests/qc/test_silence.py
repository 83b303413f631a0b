"""An alert that cannot be computed is said to be so."""

import pandas as pd
import pytest

from qc.figures.review import Review
from qc.indicators.watch import Lack
from qc.loading import load_review
from tests.support import factories

OF_THE_TEAM = {"rushing", "heaping", "value_pattern", "moves", "choices", "value_level"}


def lacking(review, name, lack):
    return {alarm.column for alarm, why in review.watched.not_assessed[name].items() if why is lack}


def simulated(interviews, interviewers, **protocol):
    study = factories.study(**protocol)
    factories.command("simulate", "one", "--interviews", interviews, "--interviewers", interviewers)
    return study


@pytest.mark.parametrize(
    ("interviews", "interviewers", "team", "too_early"),
    [(22, 2, set(), set()), (20, 2, set(), {"drift"}), (11, 1, OF_THE_TEAM, set())],
)
def test_what_a_young_or_small_team_lacks(db, interviews, interviewers, team, too_early):
    review = load_review(simulated(interviews, interviewers))
    found = [lacking(review, "sim-01", lack) for lack in (Lack.INPUTS, Lack.TEAM, Lack.INTERVIEWS)]
    assert found == [set(), team, too_early]


def test_norway_has_answers_and_no_clicks(norway):
    review = Review(norway)
    name = max(review.names, key=lambda name: review.team[name]["interviews"])
    silent = lacking(review, name, Lack.INPUTS)
    assert {"waited_out", "rushing", "drift", "overlap", "fast_clicks", "moves"} <= silent
    assert silent.isdisjoint({"heaping", "value_pattern", "choices", "value_level"})


def test_every_page_and_file_says_so(db, signed_in, tmp_path):
    study = simulated(6, 2, interview={"tasks": "dce"})
    client = signed_in(factories.member(study, "mia", "manager"))
    in_brief = "Some alerts are not assessed for 2 of 2 interviewers"
    assert in_brief in client.get("/studies/one/").text
    theirs = client.get("/studies/one/interviewers/?name=sim-01").text
    assert "heaped answers" in theirs
    assert "Drift. That takes more than 10 interviews." in theirs

    factories.command("qc_report", "one", "--out", tmp_path / "qc")
    first, *later = factories.pdf_pages((tmp_path / "qc/qc-report.pdf").read_bytes())
    assert in_brief in first
    assert "Not assessed for everyone: Drift." in " ".join(later)
    silent = set(pd.read_csv(tmp_path / "qc/qc-interviewers.csv")["alerts_not_assessed"][0].split())
    assert {"heaping", "drift", "value_alert"} <= silent
    assert "choices" not in silent
