"""Whatever is stored has said what it holds of respondents, so that nothing new escapes a withdrawal."""

import pytest
from django.apps import apps
from django.db import models
from django.utils.module_loading import import_string

from fieldwork.actions.erasing.person import ERASED
from fieldwork.actions.withdrawal import withdraw
from fieldwork.jobs.queue import start_job
from fieldwork.models import Interview
from fieldwork.models.job_kind import JobKind
from fieldwork.models.personal_data import NO_PERSONAL_DATA, PersonalData
from tests.support import factories
from tests.support.installation import ROOT

PACKAGES = ("evenpoint", "analysis", "qc", "fieldwork", "groundwork")
OUR_MODELS = [model for model in apps.get_models() if model._meta.app_label in PACKAGES]


@pytest.mark.parametrize("model", OUR_MODELS, ids=lambda model: model.__name__)
def test_a_model_says_what_it_holds(model):
    declared = getattr(model, "personal_data", None)
    assert isinstance(declared, PersonalData), (
        "Declare its personal_data: see fieldwork/models/personal_data.py"
    )
    fields = {field.name: field for field in model._meta.fields}
    if any(field.related_model is Interview for field in fields.values()):
        assert declared != NO_PERSONAL_DATA, "Its rows are about interviews"
    if declared.belongs_to_an_interview:
        assert fields["interview"].related_model is Interview
    if declared.free_text:
        assert {place.split(".")[0] for place in declared.free_text} <= set(fields)
        # Raises for a lookup that does not exist.
        model._default_manager.filter(**{declared.path_to_study: 1})
    if declared.erased_by:
        assert callable(import_string(declared.erased_by))

    files = {name for name, field in fields.items() if isinstance(field, models.FileField)}
    assert set(declared.stored_files) == files, "Declare its stored_files"
    assert declared.erased_by or not files, "Deleting a row leaves its file, so a function must erase it"


def test_no_file_is_stored_but_through_a_model():
    """These only delete, restore, check or back up the files that rows name."""
    touching_the_storage = {
        path.relative_to(ROOT).as_posix()
        for package in PACKAGES
        for path in (ROOT / package).rglob("*.py")
        if any(name in path.read_text() for name in ("default_storage", "MEDIA_ROOT", "FileSystemStorage"))
    }
    assert touching_the_storage == {
        "evenpoint/backups/restoring.py",
        "evenpoint/backups/writing.py",
        "evenpoint/management/commands/serve.py",
        "evenpoint/settings.py",
        "evenpoint/views.py",
        "fieldwork/actions/erasing/files.py",
    }


def test_a_job_is_not_stored_unless_its_kind_says_what_it_holds(study):
    with pytest.raises(TypeError, match="holds"):
        JobKind(name="new", title="New", handler=None)
    with pytest.raises(KeyError):
        start_job(study=study, kind="new", options={}, by=None)
    assert not study.jobs.exists()


def test_declared_free_text_is_erased_where_it_names_the_person(study, interviewer):
    other_study = factories.study("two")
    for one in (study, other_study):
        one.imports.create(name="LEAVES.csv", outcome="Imported 1 interview.")
        one.weighting = {"origin": "Loaded from without LEAVES.csv", "people": 3}
        one.save()
    withdraw(interview=factories.conducted(study, interviewer, respondent="LEAVES"), by=None)

    study.refresh_from_db()
    other_study.refresh_from_db()
    assert list(study.imports.values_list("name", "outcome")) == [(ERASED, "Imported 1 interview.")]
    assert study.weighting == {"origin": ERASED, "people": 3}
    assert other_study.imports.get().name == "LEAVES.csv"
    assert "LEAVES" in other_study.weighting["origin"]
