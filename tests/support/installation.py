"""A real installation in its own home, run as real processes."""

import functools
import itertools
import json
import os
import subprocess
import sys
import tempfile
import uuid
from pathlib import Path

import pandas as pd
from django.contrib.auth.hashers import PBKDF2PasswordHasher

from tests.support.servers import free_port, is_listening, wait_for

ROOT = Path(__file__).parents[2]
PASSWORD = "a long test password"
_queues = itertools.count(1 + 100 * int(os.environ.get("PYTEST_XDIST_WORKER", "gw0")[2:]))


@functools.cache
def password_hash():
    hasher = PBKDF2PasswordHasher()
    return hasher.encode(PASSWORD, hasher.salt())


def new_database(server_url):
    import psycopg

    name = f"evenpoint_{uuid.uuid4().hex}"
    with psycopg.connect(server_url, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
    return f"{server_url.rpartition('/')[0]}/{name}"


class Installation:
    """Uses a database and a queue of its own on the servers that the environment names, if it names any."""

    def __init__(self, home, on_servers=True, **variables):
        self.home, self.port, self.processes = Path(home), free_port(), []
        self.url = f"http://127.0.0.1:{self.port}"
        self.env = {k: v for k, v in os.environ.items() if k not in ("DATABASE_URL", "CELERY_BROKER_URL")}
        self.env |= {"EVENPOINT_HOME": str(home), "PYTHONPATH": str(ROOT)}
        if on_servers and "DATABASE_URL" in os.environ:
            self.env["DATABASE_URL"] = new_database(os.environ["DATABASE_URL"])
            self.env["CELERY_BROKER_URL"] = (
                f"{os.environ['CELERY_BROKER_URL'].rpartition('/')[0]}/{next(_queues)}"
            )
        self.env |= variables
        self.home.mkdir(parents=True, exist_ok=True)
        self.log = self.home.parent / f"{self.home.name}.log"

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.processes:
            self.stop(process)

    def _command(self, arguments):
        return [sys.executable, "-m", "evenpoint", *map(str, arguments)]

    def attempt(self, *arguments):
        return subprocess.run(
            self._command(arguments), env=self.env, capture_output=True, text=True, check=False
        )

    def run(self, *arguments):
        done = self.attempt(*arguments)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def python(self, code):
        """Run code inside the installation. What it prints as JSON comes back."""
        return json.loads(self.run("shell", "--verbosity=0", "-c", f"import json\n{code}") or "null")

    def add_people(self, studies, **roles):
        self.python(
            f"for name, role in {roles!r}.items():\n"
            f"    user = User.objects.create(username=name, password={password_hash()!r})\n"
            f"    for study in Study.objects.filter(slug__in={studies.split()!r}):\n"
            "        Member.objects.create(user=user, role=role, study=study)"
        )

    def start(self, *arguments, **options):
        with self.log.open("ab") as log:
            process = subprocess.Popen(
                self._command(arguments), env=self.env, stdout=log, stderr=log, **options
            )
        self.processes.append(process)
        return process

    def serve(self, *arguments, command="serve", port=None, **options):
        port = port or self.port
        process = self.start(command, "--port", port, *arguments, **options)
        wait_for(lambda: is_listening(port) or process.poll() is not None, "the web server")
        assert process.poll() is None, self.log.read_text()
        return process

    @staticmethod
    def stop(process):
        process.terminate()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()

    def exported_bytes(self, study):
        with tempfile.TemporaryDirectory() as folder:
            self.run("export", study, "--raw", "--out", folder)
            return {path.stem: path.read_bytes() for path in Path(folder).glob("*.csv")}

    def export(self, study):
        with tempfile.TemporaryDirectory() as folder:
            self.run("export", study, "--raw", "--out", folder)
            return self.read_export(Path(folder))

    @staticmethod
    def read_export(folder):
        """Each table, as text."""
        return {path.stem: pd.read_csv(path, dtype=str, na_filter=False) for path in folder.glob("*.csv")}
