import zipfile
from collections import Counter

import openpyxl
import pandas as pd
import pytest

from analysis.cleaning import clean
from analysis.exports.flow import from_first_approach
from fieldwork.models import Study
from fieldwork.sampling.sample import Response
from tests.support import factories
from tests.support.choices import choices_of
from tests.support.mixed_study import MIXED, one_of_each_ending
from tests.support.online import PANEL, online_study

SIGNING = {"signing_key": "SECRET-key", "signing_key_id": "SECRET-id"}


@pytest.fixture
def study(db):
    study = online_study(**MIXED, online=PANEL | SIGNING)
    one_of_each_ending(study)
    return study


def everything_in(path):
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            return b"".join(archive.read(name) for name in archive.namelist())
    return path.read_bytes()


def test_raw_data_comes_back_unchanged_and_leaves_the_studys_links_alone(study, tmp_path):
    factories.command("export", "one", "--raw", "--out", tmp_path / "first")
    factories.command("import_study", "copy", tmp_path / "first")
    factories.command("export", "copy", "--raw", "--out", tmp_path / "second")
    for name in ("interviews.csv", "dce.csv", "events.csv", "model.csv", "flow.csv", "protocol.toml"):
        assert (tmp_path / "first" / name).read_text() == (tmp_path / "second" / name).read_text()
    people = pd.read_csv(tmp_path / "second/interviews.csv", keep_default_na=False)
    assert set(people["interview_mode"]) == {"online"}
    assert {"screened_out", "quota_full"} < set(people["status"])
    assert people[["online_outcome", "device_kind"]].values.tolist()[0] == ["failed", "phone"]
    assert set(pd.read_csv(tmp_path / "second/dce.csv")["role"]) == {"main", "practice", "dominance"}
    assert len(pd.read_csv(tmp_path / "second/model.csv")) == 4  # two people's two main choices
    assert Study.objects.get(slug="copy").interviews.filter(respondent="=1+1").exists()

    before = study.protocol.online
    assert "7 interviews had been stored before" in factories.command(
        "import_study", "one", tmp_path / "first"
    )
    assert Study.objects.get(slug="one").protocol.online == before
    assert before.signing_key == "SECRET-key"


def test_no_export_or_report_holds_a_return_link_or_the_key(study, manager, signed_in, tmp_path):
    for file_format in ("csv", "xlsx", "dta", "sav"):
        factories.command("export", "one", "--raw", "--format", file_format, "--out", tmp_path / file_format)
    factories.command("qc_report", "one", "--tables-only", "--out", tmp_path / "qc")
    signed_in(manager).post("/studies/one/data/", {"format": "csv", "protocol_version": 1, "events": "on"})
    assert factories.run_latest_job().files.count() == 1
    files = [path for path in tmp_path.rglob("*") if path.is_file()]  # the job's are here too
    assert any("stored-files" in path.parts for path in files)
    assert [path.name for path in files if b"SECRET" in everything_in(path)] == []
    cells = openpyxl.load_workbook(tmp_path / "xlsx/dataset.xlsx")["interviews"]["C"]
    assert [cell.data_type for cell in cells if cell.value == "=1+1"] == ["s"]


def test_cleaned_data_has_only_main_choices_and_can_do_without_the_panels_ids(study, tmp_path):
    factories.command("export", "one", "--out", tmp_path / "cleaned")
    assert pd.read_csv(tmp_path / "cleaned/dce.csv")["role"].tolist() == ["main", "main"]
    assert "'=1+1" in (tmp_path / "cleaned/interviews.csv").read_text()
    factories.command("export", "one", "--raw", "--deidentified", "--out", tmp_path / "shared")
    text = "".join(path.read_text() for path in (tmp_path / "shared").glob("*.csv"))
    assert "quota_full" in text
    assert [panel_id for panel_id in ("=1+1", "QUICK", "LATE", "YOUNG") if panel_id in text] == []


def test_online_people_join_a_flow_that_starts_from_a_sample_list():
    flow = clean(factories.dataset(dce=choices_of("a"))).flow
    response = Response(Counter(complete=2, refused=1), unstarted=Counter(refused=1))
    people_left = from_first_approach(flow, response, online=10).set_index("step")["people_left"]
    assert people_left[["approached", "refused", "joined_online"]].tolist() == [3, 2, 12]
