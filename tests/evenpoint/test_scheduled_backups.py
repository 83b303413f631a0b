import json
import shutil
from datetime import timedelta
from pathlib import Path

import pytest
from django.utils import timezone

from evenpoint.backups import schedule
from evenpoint.backups.schedule import back_up_if_due
from evenpoint.models import ScheduledBackup
from tests.support import factories
from tests.support.device import Device
from tests.support.installation import Installation
from tests.support.servers import wait_for


@pytest.fixture
def folder(db, settings, tmp_path):
    settings.BACKUP_FOLDER, settings.BACKUP_KEEP = tmp_path / "backups", 2
    return settings.BACKUP_FOLDER


@pytest.fixture
def shown(folder, signed_in):
    """What an administrator's first page and /health say."""
    client = signed_in(factories.administrator())
    return lambda: (client.get("/").text, client.get("/health").json()["backup"])


def tick(hours_ago):
    back_up_if_due(timezone.now() - timedelta(hours=hours_ago))


def good():
    return [Path(backup.path) for backup in ScheduledBackup.objects.filter(status="good")]


@pytest.mark.servers
def test_the_scheduler_makes_a_backup_that_restores(installation, tmp_path):
    installation.run("simulate", "one", "--interviews", 2)
    installation.env["EVENPOINT_BACKUP_FOLDER"] = str(tmp_path / "backups")
    installation.serve("--web-only")
    installation.start("scheduler")
    with Device(installation.port) as monitor:
        wait_for(lambda: json.loads(monitor.request("GET", "/health")[1])["backup"]["ok"], "the backup")
    (made,) = (tmp_path / "backups").iterdir()
    assert made.stat().st_mode & 0o077 == 0
    elsewhere = Installation(tmp_path / "restored", on_servers=False)
    assert "Restored 1 study with 2 interviews" in elsewhere.run("restore", made)


def test_one_is_made_each_day_and_only_the_schedulers_own_old_ones_are_deleted(folder, study):
    tick(100)
    (first,) = good()
    others = {
        Path(shutil.copy(first, folder / name)) for name in ("evenpoint-2020-01-01-0000-abcdef.zip", "mine")
    }
    tick(77)
    assert good() == [first]
    tick(75)
    tick(50)
    assert len(good()) == 2
    assert set(folder.iterdir()) == {*good(), *others} - {first}


def test_a_failure_is_shown_and_tried_again_and_costs_no_good_backup(folder, shown, settings, tmp_path):
    settings.BACKUP_KEEP = 1
    tick(24.5)
    (first,) = good()
    settings.BACKUP_FOLDER = tmp_path / "blocked"
    settings.BACKUP_FOLDER.touch()
    tick(0.4)
    page, health = shown()
    assert all(text in page for text in ("failed, and will be tried again", "Not a directory", first.name))
    assert (health["ok"], bool(health["last_good"]), first.exists()) == (False, True, True)
    settings.BACKUP_FOLDER.unlink()
    tick(0.3)
    assert good() == [first]
    tick(0)
    page, health = shown()
    assert ("failed" in page, health["ok"], first.exists()) == (False, True, False)


def test_an_empty_database_is_no_good_backup(folder, client):
    tick(0)
    assert client.get("/health").json()["backup"] == {"ok": False, "last_good": None}
    assert not folder.exists()


def test_one_that_does_not_read_back_is_no_good_backup(folder, shown, monkeypatch):
    write = schedule.write_backup

    def on_a_bad_disk(path):
        saved = write(path)
        path.write_bytes(path.read_bytes()[:-200])
        return saved

    monkeypatch.setattr(schedule, "write_backup", on_a_bad_disk)
    tick(0)
    assert "is damaged" in shown()[0]
    assert list(folder.iterdir()) == []


def test_what_a_killed_scheduler_left_is_cleared_away(folder, study):
    ScheduledBackup.objects.create(at=timezone.now(), path=folder / "killed.zip")
    (folder / ".unfinished-killed").mkdir(parents=True)
    (folder / ".unfinished-killed/killed.zip").write_bytes(b"half")
    tick(0)
    assert len(good()) == 1
    assert list(folder.iterdir()) == good()


def test_a_missing_or_overdue_backup_is_shown(shown):
    for hours_ago, text, is_ok in (
        (None, "no backup yet", False),
        (26, "overdue", False),
        (0, "1 account", True),
    ):
        if hours_ago is not None:
            tick(hours_ago)
        page, health = shown()
        assert (text in page, health["ok"]) == (True, is_ok)


def test_only_administrators_are_told_of_backups(folder, manager, signed_in, settings):
    tick(0)
    assert "backup" not in signed_in(manager).get("/").text
    settings.BACKUP_FOLDER = None
    assert "makes no backups by itself" in signed_in(factories.administrator()).get("/").text


def test_a_backup_under_way_holds_up_no_writer(tmp_path):
    site = Installation(
        tmp_path / "home", on_servers=False, EVENPOINT_BACKUP_FOLDER=str(tmp_path / "backups")
    )
    site.create_study("one")
    writes_meanwhile = """
import functools, sqlite3
from evenpoint.backups import schedule, writing
other, writes = sqlite3.connect(settings.HOME / "evenpoint.sqlite3", timeout=0, isolation_level=None), []
def write_without_waiting(*_):
    writes.append(other.execute("UPDATE fieldwork_study SET title = title || '.'").rowcount)
schedule.write_backup = functools.partial(writing.write_backup, progress=write_without_waiting)
schedule.back_up_if_due(timezone.now())
print(json.dumps([ScheduledBackup.objects.get().status, sum(writes) > 5]))"""
    imports = "from django.conf import settings\nfrom django.utils import timezone"
    assert site.python(imports + writes_meanwhile) == ["good", True]


def test_a_backup_from_when_the_clock_was_ahead_stops_none(folder, study, shown):
    tick(-24 * 365)
    assert shown()[1]["ok"] is False
    tick(0)
    assert (len(good()), shown()[1]["ok"]) == (2, True)
    tick(0)
    assert ScheduledBackup.objects.count() == 2
