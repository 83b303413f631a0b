"""Make sure that a backup is of the installation that was meant, which from cron it often is not."""

import os
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import connection

from fieldwork.models import Study, User
from groundwork.errors import InputError


def describe_database() -> str:
    """Without its password."""
    given: dict[str, Any] = connection.settings_dict
    if connection.vendor == "sqlite":
        return str(given["NAME"])
    return f"{given['NAME']} on PostgreSQL at {given['HOST'] or 'this machine'}"


def remember_database() -> None:
    """After a move to PostgreSQL the home still holds its old database, which a backup must not mistake for it."""
    if os.environ.get("DATABASE_URL"):
        settings.OTHER_DATABASE_FILE.write_text(describe_database(), encoding="utf-8")
    else:
        settings.OTHER_DATABASE_FILE.unlink(missing_ok=True)


def check_source() -> None:
    """Creates nothing, and works before the database is upgraded."""
    if not os.environ.get("DATABASE_URL") and settings.OTHER_DATABASE_FILE.exists():
        served = settings.OTHER_DATABASE_FILE.read_text(encoding="utf-8")
        if served != describe_database():
            raise InputError(
                f"Nothing was saved. DATABASE_URL is not set, but the server of {settings.HOME} last ran on "
                f"{served}. Set DATABASE_URL as the server has it."
            )
    if not _holds_data():
        unset = "" if os.environ.get("EVENPOINT_HOME") else ", as EVENPOINT_HOME is not set"
        raise InputError(
            f"Nothing was saved, as there is no study or account in {describe_database()}. The home is "
            f"{settings.HOME}{unset}. Set EVENPOINT_HOME and DATABASE_URL as the server has them."
        )


def _holds_data() -> bool:
    name = str(connection.settings_dict["NAME"])
    # Connecting would make the file.
    if connection.vendor == "sqlite" and connection.connection is None and not Path(name).exists():
        return False
    has_tables = Study._meta.db_table in connection.introspection.table_names()
    return has_tables and (Study.objects.exists() or User.objects.exists())
