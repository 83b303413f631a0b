"""Small studies, interviews and datasets for tests."""

import io
import json
import random
from datetime import UTC, datetime
from types import SimpleNamespace

import pandas as pd
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.db import connection
from django.utils.module_loading import import_string
from pypdf import PdfReader

from fieldwork.actions.imports.storing import import_data
from fieldwork.actions.intake import receive_events
from fieldwork.actions.stock import take_stock
from fieldwork.actions.studies import create_study
from fieldwork.dataset.folder import folder_of, read_folder
from fieldwork.dataset.sources import read_data
from fieldwork.jobs import runner
from fieldwork.models import Job, Member, User
from fieldwork.protocol.events import as_sent, parse_batch
from fieldwork.protocol.files import build_protocol, example
from fieldwork.simulation.interview import Manner, SimulatedInterview
from groundwork.source import Source
from tests.support.seeds import STUDY_SEED

MONDAY = datetime(2026, 3, 2, 9, tzinfo=UTC)


def protocol(**content):
    return build_protocol(content)


def study(slug="one", **content):
    made = create_study(slug=slug, protocol=protocol(**content) if content else example("standard"), by=None)
    made.seed = STUDY_SEED
    made.save()
    return made


def member(study, name, role):
    user = User.objects.get_or_create(username=name, email=f"{role}@example.org")[0]
    user.set_password("a long test password")
    user.save()
    Member.objects.create(study=study, user=user, role=role)
    return user


def administrator():
    return User.objects.create_superuser("ada", password="a long test password")


def drawn(study, user, training=False):
    known = list(study.interviews.values_list("code", flat=True))
    return take_stock(study=study, wanted=1, training=training, device="tablet", known=known, by=user)[0]


def events_for(interview, manner=None, started=MONDAY, respondent="R1", seed=1):
    simulated = SimulatedInterview(
        interview.drawn_from.protocol, interview.plan, manner or Manner(), random.Random(seed)
    )
    return simulated.conduct(started, respondent)


def resumed(events, after):
    """The same interview, as another device would go on with it."""
    resume = events[0]._replace(kind="resume", task=events[after].task, offer=events[after].offer)
    whole = [*events[:after], resume._replace(elapsed_ms=events[after - 1].elapsed_ms), *events[after:]]
    return [event._replace(seq=seq) for seq, event in enumerate(whole, 1)]


def batch(events, writer="tablet"):
    return json.dumps({"writer": writer, "events": [as_sent(event) for event in events]})


def send(interview, events, writer="tablet"):
    parsed = parse_batch(batch(events, writer))
    return receive_events(
        slug=interview.study.slug, code=interview.code, batch=parsed, sender=interview.conducted_by
    )


def saved_file(user, package, events, writer="tablet"):
    """As a device saves it, from what the server gave it as stock."""
    saved = {name: package[name] for name in ("id", "study", "slot", "training", "protocol_version")}
    if "study_phase" in package:
        saved["study_phase"] = package["study_phase"]
    if "protocol" in package:
        saved["protocol"] = package["protocol"] | {"languages": package["script"]["languages"]}
    saved |= {"writer": writer, "events": [as_sent(event) for event in events]}
    content = {"format": 1, "account": str(user.key), "interviews": [saved]}
    return SimpleUploadedFile("unsent.json", json.dumps(content).encode())


def conducted(study, user, training=False, **how):
    interview = drawn(study, user, training)
    send(interview, events_for(interview, **how))
    interview.refresh_from_db()
    return interview


def incoming(of=None, **tables):
    """From rows given as dicts, read as a dataset folder would be."""
    files = [
        Source(f"{name}.csv", pd.DataFrame(rows).to_csv(index=False).encode())
        for name, rows in tables.items()
    ]
    return read_folder(folder_of(files), of or example("standard"))


def dataset(of=None, **tables):
    return incoming(of, **tables).dataset


def imported(study, by, **tables):
    given = incoming(study.protocol, **tables)
    return import_data(study=study, incoming=given, name="data.zip", insist=False, by=by)


def import_folder(study, path, by):
    given = read_data(path, None, study.protocol)
    return import_data(study=study, incoming=given, name=path.name, insist=False, by=by)


def command(*arguments):
    printed = io.StringIO()
    call_command(*map(str, arguments), stdout=printed)
    return printed.getvalue()


def all_stored_text():
    return "\n".join(str(row) for model in apps.get_models() for row in model._base_manager.values_list())


def migrate_data(path):
    import_string(path)(apps, SimpleNamespace(connection=connection))


def run_latest_job():
    job = Job.objects.latest("id")
    runner.run(job.id)
    job.refresh_from_db()
    return job


def pdf_pages(content):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content)).pages]
