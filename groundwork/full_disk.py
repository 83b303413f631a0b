"""Tell a full disk from other failures, whichever library met it."""

import errno
import shutil
import sqlite3
from pathlib import Path

from groundwork.source import MEGABYTE

FULL = "The server's disk is full, so this could not be stored."
NO_ROOM = (errno.ENOSPC, errno.EDQUOT)
POSTGRESQL_DISK_FULL = "53100"
NEARLY_FULL = 100 * MEGABYTE
AS_GOOD_AS_FULL = MEGABYTE


def free_bytes(place: Path) -> int:
    """The place need not exist yet."""
    nearest = next(folder for folder in (place, *place.absolute().parents) if folder.exists())
    return shutil.disk_usage(nearest).free


def _says_so(error: BaseException, home: Path) -> bool:
    if isinstance(error, OSError):
        return error.errno in NO_ROOM
    if isinstance(error, sqlite3.OperationalError):
        # With no room for its log, SQLite speaks only of an I/O error, or of a file that it cannot open.
        is_full = getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
        return is_full or free_bytes(home) < AS_GOOD_AS_FULL
    return getattr(error, "sqlstate", None) == POSTGRESQL_DISK_FULL


def is_full_disk(error: BaseException | None, home: Path) -> bool:
    """Libraries wrap the system's error in their own, so this follows the causes."""
    while error is not None:
        if _says_so(error, home):
            return True
        error = error.__cause__ or error.__context__
    return False
