"""All that a kind of task has to do is declare itself, and give its table a model."""

import json
import subprocess
import sys

import pandas as pd
import pytest

from tests.support.installation import ROOT
from tests.support.invented_task import REMARK


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("invented")
    subprocess.run([sys.executable, "-m", "tests.support.invented_task", folder], cwd=ROOT, check=True)
    return folder


def table(folder, export, name):
    return pd.read_csv(folder / export / f"{name}.csv", keep_default_na=False)


def seen(folder):
    return json.loads((folder / "seen.json").read_text())


def test_it_is_timed(folder):
    assert seen(folder)["activity"]["stars_seconds"] == 4 * 3


def test_it_is_cleaned(folder):
    reasons = table(folder, "raw", "stars")["cleaning_reason"].tolist()
    assert reasons == ["not_main_task", "", "no_stars", "", "not_main_task", "", "", "", *["training"] * 4]
    cleaned = table(folder, "cleaned", "stars")
    assert cleaned[["state", "stars"]].to_numpy().tolist() == [[21111, 4], [55555, 1]]
    left = table(folder, "cleaned", "flow").set_index("step")["stars_left"]
    assert left[["started", "training", "no_stars", "all_five"]].tolist() == [9, 6, 5, 2]


def test_it_is_described_and_can_be_imported_again(folder):
    codebook = table(folder, "raw", "codebook").set_index(["table", "column"])
    assert codebook.loc[("stars", "stars"), "label"] == "Stars given"
    pd.testing.assert_frame_equal(table(folder, "copy", "stars"), table(folder, "raw", "stars"))
    first, again = seen(folder)["imported"]
    assert "12 verdicts" in first
    assert "0 new responses" in again


def test_two_versions_of_an_interview_show_where_it_differs(folder):
    assert seen(folder)["differences"] == [["Verdict 1", ["4", "2"]]]


def test_it_is_deidentified_and_erased(folder):
    assert set(table(folder, "raw", "stars")["remark"]) == {REMARK}
    stars = table(folder, "deidentified", "stars")
    assert set(stars["remark"]) == {""}
    assert set(stars["interview"]) == set(table(folder, "deidentified", "interviews")["interview"])
    events = table(folder, "deidentified", "events")
    assert set(events.loc[events["kind"] == "stars", "value"]) == {"0", "1", "4", "5"}
    assert seen(folder)["stored"] == 3 * 4  # of four people, one has withdrawn
