"""Who may change what counts by a file, the record that it leaves, and how a manager takes it back."""

import pandas as pd
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError
from django.utils import timezone

from fieldwork.actions import stages
from fieldwork.actions.imports import storing
from fieldwork.actions.studies import change_protocol
from fieldwork.actions.withdrawal import withdraw
from fieldwork.models import Exclusion, Import, Interview, Study, TradeOffResponse
from fieldwork.protocol.files import as_toml
from fieldwork.queries.loading import load_dataset
from fieldwork.tasks import tidy_up
from groundwork.errors import InputError
from qc.actions import decide_on_interview, decide_on_interviewer, fingerprint
from qc.loading import load_review
from qc.undoing import undo_import
from tests.support import factories
from tests.support.audit_log import keep_only_words, logged
from tests.support.factories import imported

CHOICE = {"left": "21111", "right": "55555", "choice": "left"}


def values(*codes):
    return [{"interview": code, "state": "21111", "value": 0.9} for code in codes]


def tables(study):
    data = load_dataset(study)
    return [getattr(data, name).to_csv(index=False) for name in ("interviews", "ctto", "dce")]


def undo(record, by):
    undo_import(record=record, reason="The wrong file", by=by)


@pytest.fixture
def researcher(study):
    return factories.member(study, "res", "researcher")


@pytest.fixture
def upload(signed_in):
    def to_preview(user, **files):
        files = [SimpleUploadedFile(f"{name}.csv", content.encode()) for name, content in files.items()]
        return signed_in(user).post("/studies/one/import/", {"uploads": files}).url

    return to_preview


def test_only_a_manager_excludes_by_a_file_and_it_is_a_decision(
    study, manager, researcher, upload, signed_in
):
    imported(study, researcher, ctto=values("a", "b"))
    files = {"interviews": "interview,excluded_reason\na,Fraud\n", "ctto": "interview,state,value\n"}
    address = upload(manager, **files)
    assert "This import excludes 1 interview." in signed_in(manager).get(address).text
    assert "only a manager may do" in signed_in(researcher).post(address, {"import": ""}).text
    assert not Exclusion.objects.exists()

    signed_in(manager).post(address, {"import": ""})
    assert factories.run_latest_job().status == "done"
    decision = study.decisions.get(kind="exclude", interview__code="a", by=manager)
    assert decision.exclusions.get().reason == "Fraud"
    (excluded,) = logged(study, "Excluded an interview")
    assert excluded.by == manager
    assert excluded.detail.startswith("Interview a: Fraud")


def test_a_managers_failed_import_does_not_lend_its_rights(study, manager, researcher, upload, signed_in):
    files = {"interviews": "interview,excluded_reason\na,Fraud\n", "ctto": "interview,state,value\n"}
    upload(manager, **files)
    study.jobs.update(status="failed")
    signed_in(researcher).post(f"/studies/one/jobs/{study.jobs.get().id}/")
    assert "only a manager may do" in factories.run_latest_job().message
    assert not study.interviews.exists()


def test_a_researcher_may_import_an_export_whose_exclusions_are_the_studys_own(
    study, manager, researcher, tmp_path
):
    interview = factories.conducted(study, manager)
    decide_on_interview(interview=interview, exclude=True, reason="Rushed", by=manager)
    factories.command("export", "one", "--raw", "--out", tmp_path / "raw")
    assert "0 new interviews" in factories.import_folder(study, tmp_path / "raw", researcher)[-1]
    assert not study.imports.exists()


@pytest.mark.parametrize("options", [["--raw"], ["--no-events"]])
def test_the_studys_own_deidentified_export_is_refused(study, manager, tmp_path, options):
    only = factories.conducted(study, manager)
    factories.command("export", "one", "--deidentified", *options, "--out", tmp_path / "shared")
    withdraw(interview=only, by=manager)
    with pytest.raises(CommandError, match="own de-identified export"):
        factories.command("import_study", "one", tmp_path / "shared", "--insist")
    assert study.interviews.count() == 1


def test_one_from_the_first_release_is_known_by_its_answers(study, manager, tmp_path):
    for seed in range(3):
        factories.conducted(study, manager, seed=seed)
    factories.command("export", "one", "--deidentified", "--no-events", "--out", tmp_path / "shared")
    codes = pd.read_csv(tmp_path / "shared/interviews.csv")["interview"]
    for path in (tmp_path / "shared").glob("*.csv"):
        for number, code in enumerate(codes, 1):
            path.write_text(path.read_text().replace(code, f"P{number}"))
    with pytest.raises(CommandError, match="looks like a de-identified export of this study: 3 interviews"):
        factories.command("import_study", "one", tmp_path / "shared")
    other = factories.study("two")
    factories.conducted(other, factories.member(other, "otto", "manager"), seed=9)
    assert "Imported 3 interviews" in factories.command("import_study", "two", tmp_path / "shared")


def test_states_in_another_order_are_refused(study, tmp_path):
    dimensions = [{"code": code, "levels": 5} for code in ("sc", "mo", "ua", "pd", "ad")]
    (tmp_path / "protocol.toml").write_text(
        as_toml(factories.protocol(instrument={"dimensions": dimensions}))
    )
    (tmp_path / "ctto.csv").write_text("interview,state,value\na,21111,1\n")
    with pytest.raises(CommandError, match="as sc, mo, ua, pd, ad, but the study's as mo, sc"):
        factories.command("import_study", "one", tmp_path)


def test_another_kind_of_trade_off_is_named(study, tmp_path):
    (tmp_path / "protocol.toml").write_text(as_toml(factories.protocol(interview={"tto": "lead_time"})))
    (tmp_path / "ctto.csv").write_text("interview,state,value\na,21111,1\n")
    assert "from lead-time trade-offs, unlike the study's" in factories.command(
        "import_study", "one", tmp_path
    )


@pytest.mark.servers
def test_undoing_each_import_gives_the_study_as_it_was(study, manager, signed_in):
    ours = factories.conducted(study, manager)
    states = [tables(study)]
    gone = {"interview": "c", "status": "withdrawn"}
    imported(study, manager, interviews=[{"interview": "a"}, {"interview": "b"}, gone], ctto=values("a", "b"))
    states.append(tables(study))
    people = [
        {"interview": "a", "age": 50, "pets": "cat"},
        {"interview": ours.code, "excluded_reason": "Fraud"},
    ]
    imported(study, manager, interviews=people, dce=[{"interview": "a", **CHOICE}])
    assert tables(study) not in states

    for record, state in zip(study.imports.all(), reversed(states), strict=True):
        decide_on_interview(interview=study.interviews.get(code="b"), exclude=True, reason="Odd", by=manager)
        decide_on_interview(interview=study.interviews.get(code="b"), exclude=False, reason="No", by=manager)
        page = signed_in(manager).post(
            f"/studies/one/imports/{record.id}/undo/", {"reason": "Wrong"}, follow=True
        )
        assert "The import is undone" in page.text
        assert tables(study) == state
    tidy_up()
    assert (Study.with_stages.count(), Interview.objects.count()) == (1, 1)
    assert [line.by for line in logged(study, "Undid an import")] == [manager, manager]
    assert list(study.decisions.values_list("kind", flat=True)) == ["restore", "exclude"]
    with pytest.raises(InputError, match="undone already"):
        undo(study.imports.first(), manager)
    imported(study, manager, interviews=people, dce=[{"interview": "a", **CHOICE}])
    assert study.interviews.excluded().get() == ours


def test_someone_erased_here_does_not_return_by_undoing_and_importing_again(study, manager):
    imported(study, manager, ctto=values("a", "b"))
    withdraw(interview=study.interviews.get(code="a"), by=manager)
    undo(study.imports.get(), manager)
    imported(study, manager, ctto=values("a", "b"))
    assert load_dataset(study).ctto["interview"].tolist() == ["b"]


def test_a_batch_that_was_dropped_goes_with_its_import(study, manager, tmp_path):
    factories.command("simulate", "other", "--interviews", 10, "--interviewers", 1)
    factories.command("export", "other", "--raw", "--no-events", "--out", tmp_path / "raw")
    factories.import_folder(study, tmp_path / "raw", manager)
    batch = fingerprint(load_review(study).cycles["sim-01"].batches[0])
    drop = {"study": study, "interviewer": "sim-01", "kind": "drop_batch", "batch": batch, "by": manager}
    decide_on_interviewer(**drop, reason="Poor")
    undo(study.imports.get(), manager)
    factories.import_folder(study, tmp_path / "raw", manager)
    assert not study.interviews.excluded().exists()
    decide_on_interviewer(**drop, reason="Still poor")
    assert study.interviews.excluded().count() == 10


def test_undoing_simulated_data_makes_the_study_real_and_its_method_free_again(study, manager):
    lines = imported(study, manager, interviews=[{"interview": "a", "simulated": 1}], ctto=values("a"))
    assert "the whole study is labelled as simulated" in lines[0]
    assert Study.objects.get().simulated
    undo(study.imports.get(), manager)
    assert not Study.objects.get().simulated
    change_protocol(study=study, protocol=factories.protocol(interview={"tto": "lead_time"}), by=manager)


@pytest.fixture
def after_staging(monkeypatch):
    def then(happen):
        write = storing.write_to_stage

        def write_and_go_on(*arguments):
            write(*arguments)
            monkeypatch.setattr(storing, "write_to_stage", write)
            happen()

        monkeypatch.setattr(storing, "write_to_stage", write_and_go_on)

    return then


@pytest.mark.servers
def test_two_imports_at_once_store_nothing_twice(study, manager, after_staging):
    after_staging(lambda: imported(study, manager, ctto=values("b")))
    with pytest.raises(InputError, match="The study changed"):
        imported(study, manager, ctto=values("a", "b"))
    assert (Study.with_stages.count(), TradeOffResponse.objects.count()) == (1, 1)


def test_what_a_killed_import_left_is_hidden_and_then_cleared(study, manager, after_staging, monkeypatch):
    def die():
        monkeypatch.setattr(stages, "clear_away", lambda stage: None)
        raise SystemExit

    after_staging(die)
    with pytest.raises(SystemExit):
        imported(study, manager, ctto=values("a"))
    monkeypatch.undo()
    tidy_up()
    assert (Study.objects.count(), study.interviews.count(), Interview.objects.count()) == (1, 0, 1)
    Study.with_stages.update(created_at=timezone.now() - stages.ABANDONED_AFTER)
    tidy_up()
    assert (Study.with_stages.get(), TradeOffResponse.objects.count()) == (study, 0)


def test_imports_from_before_the_upgrade_can_be_undone_one_by_one(study, manager):
    imported(study, manager, ctto=values("a", "b"))
    imported(study, manager, ctto=values("b", "c", "d"))
    withdraw(interview=study.interviews.get(code="d"), by=manager)
    Interview.objects.update(imported_in=None)
    Import.objects.all().delete()
    study.interviews.get(code="a").exclusions.create(reason="Fraud", by=manager)
    keep_only_words(study)

    factories.migrate_data("qc.migrations.0006_earlier_imports.record_earlier_imports")
    assert study.decisions.get(interview__code="a").reason == "Fraud (from an import)"
    undo(study.imports.first(), manager)
    assert sorted(study.interviews.values_list("code", flat=True)) == ["a", "b", "d"]
