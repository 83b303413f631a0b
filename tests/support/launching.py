"""Start `evenpoint` as a real process, forked from one that has the libraries loaded already.

Importing them takes several seconds, and the tests start hundreds of commands.
"""

import gc
import multiprocessing
import os
import subprocess
import sys
import tempfile

PASSWORD_ITERATIONS = 1000

_forks = multiprocessing.get_context("forkserver")
# None of these reads the settings, which differ for each installation.
_forks.set_forkserver_preload(
    [
        "babel.dates",
        "celery.app.base",
        "celery.apps.worker",
        "django.contrib.auth.hashers",
        "django.core.management.commands.migrate",
        "django.db.backends.sqlite3.base",
        "django.forms",
        "django.template.defaulttags",
        "django.views.debug",
        "django.views.generic",
        "evenpoint._api",
        "evenpoint.cli",
        "fieldwork.protocol.script",
        "kombu.transport.sqlalchemy",
        "qc.report.charts",
        "tqdm",
        "waitress",
        "weasyprint",
        "xlsxwriter",
    ]
)


def _become_the_command(arguments, env, stdout, stderr):
    from django.contrib.auth.hashers import PBKDF2PasswordHasher

    from evenpoint.cli import main

    gc.freeze()  # or every collection walks the preloaded libraries, and so copies them
    os.environ.clear()
    os.environ.update(env)
    tempfile.tempdir = None  # so that it is read from that environment
    for stream, path in ((sys.stdout, stdout), (sys.stderr, stderr)):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_APPEND), stream.fileno())
    sys.argv = ["evenpoint", *arguments]
    PBKDF2PasswordHasher.iterations = PASSWORD_ITERATIONS
    main()


class Forked:
    """As much of Popen as the tests use. Output is appended to the files given."""

    def __init__(self, arguments, env, stdout, stderr):
        self._process = _forks.Process(target=_become_the_command, args=(arguments, env, stdout, stderr))
        self._process.start()
        self.pid = self._process.pid

    def poll(self):
        return self._process.exitcode

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.poll() is None:
            raise subprocess.TimeoutExpired("evenpoint", timeout)
        return self.poll()

    def terminate(self):
        self._process.terminate()

    def kill(self):
        self._process.kill()


def started_afresh(arguments, env, stdout, stderr):
    """As a user starts it."""
    with stdout.open("ab") as out, stderr.open("ab") as errors:
        return subprocess.Popen(
            [sys.executable, "-m", "evenpoint", *arguments], env=env, stdout=out, stderr=errors
        )
