"""The folder that holds everything an installation stores."""

import os
import secrets
from pathlib import Path

import platformdirs
from filelock import FileLock


def find_home() -> Path:
    home = Path(os.environ.get("EVENPOINT_HOME") or platformdirs.user_data_dir("evenpoint", appauthor=False))
    home = home.expanduser().resolve()
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    return home


def secret_key(home: Path) -> str:
    path = home / "secret-key"
    with FileLock(home / "secret-key.lock", mode=0o600):
        if not path.exists() or not path.stat().st_size:
            path.touch(mode=0o600)
            path.write_text(secrets.token_urlsafe(50))
        return path.read_text().strip()
