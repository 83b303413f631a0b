"""A backup that is run with other settings than the server's."""

import shutil

import pytest

from tests.support.installation import Installation
from tests.support.servers import wait_for


def without(installation, *names):
    for name in names:
        installation.env.pop(name, None)
    installation.env["XDG_DATA_HOME"] = str(installation.home.parent / "default")
    return installation


def refusal(installation, tmp_path):
    done = installation.attempt("backup", tmp_path / "backup.zip")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert not (tmp_path / "backup.zip").exists()
    return done.stderr


@pytest.mark.servers
def test_without_its_home_a_backup_is_refused_and_makes_no_installation(installation, tmp_path):
    message = refusal(without(installation, "EVENPOINT_HOME"), tmp_path)
    assert f"The home is {tmp_path}/default/evenpoint, as EVENPOINT_HOME is not set" in message
    assert not (tmp_path / "default").exists()


def test_an_empty_installation_is_refused(installation, tmp_path):
    assert "no study or account" in refusal(installation, tmp_path)


def test_an_installation_in_the_default_home_is_saved_and_described(tmp_path):
    laptop = Installation(tmp_path / "default/evenpoint", on_servers=False)
    laptop.run("simulate", "one", "--interviews", 2)
    laptop.add_people("one", mia="manager")
    laptop.env |= {"EVENPOINT_HOME": "", "XDG_DATA_HOME": str(tmp_path / "default")}
    printed = laptop.run("backup", tmp_path / "backup.zip")
    assert f"Home: {laptop.home}\n" in printed
    assert "Contents: 1 study, 2 interviews, 1 account and 0 stored files\n" in printed


@pytest.mark.servers
def test_a_database_url_is_enough_but_missing_files_are_told(installation, tmp_path):
    installation.env.setdefault("DATABASE_URL", f"sqlite:///{installation.home}/evenpoint.sqlite3")
    installation.create_study("one")
    installation.python(
        "from django.core.files.base import ContentFile\n"
        "Study.objects.get().jobs.create().files.create(name='a', size=1, content=ContentFile(b'a', 'a'))"
    )
    done = without(installation, "EVENPOINT_HOME").attempt("backup", tmp_path / "backup.zip")
    assert (done.returncode, "Contents: 1 study" in done.stdout) == (0, True)
    assert "The backup lacks 1 stored file" in done.stderr


def test_the_database_from_before_a_move_is_not_mistaken_for_the_live_one(installation, tmp_path):
    installation.create_study("one")
    moved = shutil.copy(installation.home / "evenpoint.sqlite3", tmp_path / "moved")
    installation.env["DATABASE_URL"] = f"sqlite:///{moved}"
    installation.serve("--web-only")
    wait_for(lambda: f"Database: {moved}" in installation.log.read_text(), "the greeting")
    assert f"last ran on {moved}" in refusal(without(installation, "DATABASE_URL"), tmp_path)
