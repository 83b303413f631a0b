"""The folder that holds everything an installation stores."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import platformdirs
from django.core.exceptions import ImproperlyConfigured
from filelock import FileLock

from groundwork.full_disk import NO_ROOM


def find_home() -> Path:
    home = Path(os.environ.get("EVENPOINT_HOME") or platformdirs.user_data_dir("evenpoint", appauthor=False))
    return home.expanduser().resolve()


@contextmanager
def locked(home: Path, name: str) -> Iterator[None]:
    """For setting up a part of the home, which is made if it is missing."""
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        with FileLock(home / f"{name}.lock", mode=0o600):
            yield
    except OSError as error:
        why = "the disk is full" if error.errno in NO_ROOM else error.strerror
        raise ImproperlyConfigured(f"Cannot use {home} as EVENPOINT_HOME: {why}.") from None


def secret_key(home: Path) -> str:
    path = home / "secret-key"
    with locked(home, "secret-key"):
        if not path.exists() or not path.stat().st_size:
            path.touch(mode=0o600)
            path.write_text(secrets.token_urlsafe(50), encoding="utf-8")
        return path.read_text(encoding="utf-8").strip()
