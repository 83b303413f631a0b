"""What Celery's SQL broker needs before a worker can rely on it."""

import sqlite3
from contextlib import closing, suppress

from django.conf import settings
from sqlalchemy.exc import DatabaseError

from evenpoint.celery import app
from fieldwork.models.job_kind import Lane

# The broker only hides a delivered message, and the schedule alone sends 6 MB of them a day.
DELETE_DELIVERED = """
    CREATE TRIGGER IF NOT EXISTS delete_delivered AFTER UPDATE OF visible ON kombu_message WHEN NOT NEW.visible
    BEGIN DELETE FROM kombu_message WHERE id = NEW.id; END
"""


def prepare_sqlite_broker() -> None:
    # Processes that start together race to create two tables and their rows. A worker that lost would die.
    for _ in range(6):
        with suppress(DatabaseError), app.connection_for_write() as broker:
            for lane in Lane:
                broker.default_channel.queue_declare(lane.value)
            break
    with closing(sqlite3.connect(settings.BROKER_FILE)) as database:
        database.execute(DELETE_DELIVERED)
