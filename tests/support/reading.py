"""Work for a reading process, which imports it by name."""

import os
import time
from pathlib import Path


def process_id(source):
    return os.getpid()


def fill_memory(source):
    return len(bytearray(2 * 10**9))


def wait_for_file(source, path):
    path = Path(path)
    if path.is_absolute():
        path.with_suffix(".waiting").touch()
    for _ in range(600):
        if path.exists():
            return
        time.sleep(0.05)
