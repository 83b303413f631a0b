import sqlite3
from contextlib import closing

import pytest

from tests.support.installation import Installation
from tests.support.servers import wait_for

pytestmark = pytest.mark.slow
SEND = "from fieldwork.jobs.queue import send\nsend(Job(id=0, kind='export'))"


def messages(broker):
    return broker.execute("SELECT * FROM kombu_message").fetchall()


@pytest.fixture
def sqlite_broker(tmp_path):
    """An installation whose broker has its tables, and a connection to them."""
    with Installation(tmp_path / "home", on_servers=False, EVENPOINT_LEASE_SECONDS="1") as site:
        site.python(SEND)
        path = site.home / "broker.sqlite3"
        with closing(sqlite3.connect(path, isolation_level=None, timeout=30)) as broker:
            broker.executescript("DELETE FROM kombu_message; DELETE FROM kombu_queue")
            yield site, broker


def test_the_scheduler_goes_on_after_the_broker_refuses_a_write(sqlite_broker):
    site, broker = sqlite_broker
    broker.execute("CREATE TRIGGER no BEFORE INSERT ON kombu_queue BEGIN SELECT RAISE(ABORT, 'Taken'); END")
    site.start("scheduler")
    wait_for(lambda: "Taken" in site.log.read_text(), "the refusal")
    broker.execute("DROP TRIGGER no")
    wait_for(lambda: messages(broker), "a message")


def test_a_worker_that_loses_the_race_to_create_the_queue_still_empties_it(sqlite_broker):
    site, broker = sqlite_broker
    rival = f"""
import sqlite3, sqlalchemy.orm
from django.core.management import call_command
@sqlalchemy.event.listens_for(sqlalchemy.orm.Session, "before_flush", once=True)
def get_there_first(*_):
    with sqlite3.connect({str(site.home / "broker.sqlite3")!r}) as other:
        other.execute("INSERT INTO kombu_queue VALUES (99, 'celery')")
call_command("worker")"""
    worker = site.start("shell", "-c", rival)
    wait_for(lambda: broker.execute("SELECT * FROM kombu_queue WHERE id = 99").fetchall(), "the rival")
    site.python(SEND)
    wait_for(lambda: not messages(broker) or worker.poll() is not None, "the message to be taken and deleted")
    assert worker.poll() is None, site.log.read_text()
    (ever_sent,) = broker.execute("SELECT seq FROM sqlite_sequence WHERE name = 'kombu_message'").fetchone()
    assert ever_sent == 2  # the fixture's and this one, so the queue is not empty for want of a message
