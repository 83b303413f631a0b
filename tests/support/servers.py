"""A private PostgreSQL and Redis on loopback. `python -m tests.support.servers COMMAND…` runs a command on them."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

# The manual's rule for two web processes is 128. The rest are for the tests' own process.
CONNECTIONS = 150


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, what, seconds=60):
    deadline, pause = time.monotonic() + seconds, 0.02
    while not (outcome := condition()):
        assert time.monotonic() < deadline, f"Waited {seconds} s for {what}"
        time.sleep(pause)
        pause = min(2 * pause, 0.3)  # asking often would slow down what is being waited for
    return outcome


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def postgresql(connections=CONNECTIONS):
    programs = (
        Path(shutil.which("pg_ctl") or max(Path("/usr/lib/postgresql").glob("*/bin/pg_ctl"))).resolve().parent
    )
    as_owner = ["runuser", "-u", "postgres", "--"] if os.geteuid() == 0 else []  # initdb refuses root
    port = free_port()
    with tempfile.TemporaryDirectory(prefix="evenpoint-postgresql-") as folder:
        if as_owner:
            shutil.chown(folder, "postgres")

        def run(program, *arguments):
            command = [*as_owner, programs / program, "-D", f"{folder}/data", *arguments]
            subprocess.run(command, check=True, cwd=folder, stdout=subprocess.DEVNULL)

        run("initdb", "--auth=trust", "--username=evenpoint", "--encoding=UTF8", "--no-locale", "--no-sync")
        options = f"-h 127.0.0.1 -p {port} -k {folder} -c max_connections={connections}"
        run("pg_ctl", "start", "--wait", "--log", f"{folder}/log", "-o", options)
        try:
            yield f"postgres://evenpoint@127.0.0.1:{port}/postgres"
        finally:
            run("pg_ctl", "stop", "--mode=immediate")


@contextmanager
def redis(port=None):
    port = port or free_port()
    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", "", "--databases", "256"]
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as server,
    ):
        try:
            wait_for(lambda: is_listening(port), "Redis")
            yield f"redis://127.0.0.1:{port}/0"
        finally:
            server.kill()


if __name__ == "__main__":
    with postgresql() as database, redis() as broker:
        servers = {"DATABASE_URL": database, "CELERY_BROKER_URL": broker}
        status = subprocess.run(sys.argv[1:], env=os.environ | servers, check=False).returncode
    sys.exit(status)
