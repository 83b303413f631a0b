"""The web process, which interviews need, reads no large file."""

import io
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fieldwork.jobs import previews
from fieldwork.models import Job
from tests.support import factories

TABLE = "id,state,value\n" + "".join(f"{person},21111,0.9\n" for person in range(200))


@pytest.fixture
def client(manager, signed_in, monkeypatch):
    """With a lower limit, and failing if a request reads the upload."""
    monkeypatch.setattr(previews, "READ_AT_ONCE", 1500)
    client = signed_in(manager)
    request = client.request

    def without_reading(**given):
        with monkeypatch.context() as patch:
            patch.delattr(previews, "_look")
            return request(**given)

    client.request = without_reading
    return client


def upload(client, name, content):
    return client.post("/studies/one/import/", {"uploads": SimpleUploadedFile(name, content)}).url


def once_the_worker_has_looked(client, address):
    assert "Waiting for a worker" in client.get(address).text
    assert "Waiting for a worker" in client.get(address).text
    assert Job.objects.filter(status="waiting").count() == 1
    factories.run_latest_job()
    return client.get(address)


@pytest.mark.servers
def test_a_large_table_is_mapped_checked_and_imported_by_the_worker(study, client):
    address = upload(client, "large.csv", TABLE.encode())
    page = once_the_worker_has_looked(client, address)
    assert "The first rows of 200" in page.text
    guessed = {name: field.initial or "" for name, field in page.context["form"].fields.items()}

    client.post(address, guessed | {"ctto_state": "id"})
    assert "is not a state of" in once_the_worker_has_looked(client, address).text
    client.post(address, guessed)
    assert "Ready to import 200 interviews" in once_the_worker_has_looked(client, address).text
    client.post(address, guessed | {"import": ""})
    assert factories.run_latest_job().result["lines"] == ["Imported 200 interviews and 200 cTTO values."]
    assert study.jobs.count() == 1


def test_an_archive_counts_at_its_unpacked_size(study, client):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("ctto.csv", TABLE.replace("id", "interview"))
    assert len(packed.getvalue()) < previews.READ_AT_ONCE
    address = upload(client, "small.zip", packed.getvalue())
    assert "Ready to import 200 interviews" in once_the_worker_has_looked(client, address).text
