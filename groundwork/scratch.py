"""Where a process keeps its temporary files, so that a killed one leaves nobody's data behind.

Each process has a folder of its own, and holds a lock beside it for as long as it lives. The system frees the lock
however the process ends, so any other can tell that the folder is abandoned.
"""

import os
import shutil
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

NOTE_SUFFIX = ".elsewhere"
HIDDEN_PREFIXES = (".evenpoint-", ".unfinished-")  # no other folder is ever removed on the word of a note
_own_folder: Path | None = None


def _lock_of(folder: Path) -> FileLock:
    return FileLock(folder.with_suffix(".lock"), timeout=0, mode=0o600)


@contextmanager
def own_scratch(root: Path) -> Iterator[None]:
    """Whatever this process or its libraries put in the temporary folder goes under `root` meanwhile."""
    global _own_folder
    root.mkdir(mode=0o700, exist_ok=True)
    clear_abandoned(root)
    folder = root / uuid.uuid4().hex
    usual = tempfile.tempdir
    with _lock_of(folder):
        folder.mkdir()
        _own_folder = folder
        tempfile.tempdir = str(folder)
        try:
            yield
        finally:
            _own_folder = None
            tempfile.tempdir = usual
            _remove(folder)
    _remove_lock(folder)


@contextmanager
def removed_if_abandoned(hidden: Path) -> Iterator[None]:
    """For a folder that has to be beside its destination, and so cannot be in the process's own."""
    if _own_folder is None:
        yield
        return
    note = _own_folder / f"{uuid.uuid4().hex}{NOTE_SUFFIX}"
    note.write_bytes(bytes(hidden.absolute()))
    yield
    note.unlink()


def clear_abandoned(root: Path) -> None:
    for folder in filter(Path.is_dir, root.glob("*")):
        with suppress(Timeout, OSError):  # it is in use, or another process is clearing it
            with _lock_of(folder):
                _remove(folder)
            _remove_lock(folder)


def _remove(folder: Path) -> None:
    for note in folder.glob(f"*{NOTE_SUFFIX}"):
        hidden = Path(os.fsdecode(note.read_bytes()))
        if hidden.name.startswith(HIDDEN_PREFIXES):
            shutil.rmtree(hidden, ignore_errors=True)
    shutil.rmtree(folder, ignore_errors=True)


def _remove_lock(folder: Path) -> None:
    with suppress(OSError):
        folder.with_suffix(".lock").unlink()
