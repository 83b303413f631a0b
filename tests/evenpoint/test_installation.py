import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.device import Device
from tests.support.factories import pdf_pages
from tests.support.installation import ROOT, Installation
from tests.support.servers import is_listening, wait_for


@pytest.fixture
def laptop(tmp_path):
    with Installation(tmp_path / "home", on_servers=False) as installation:
        yield installation


@pytest.fixture
def new_laptop(tmp_path):
    """Nothing is prepared or preloaded."""
    with Installation(tmp_path / "home", on_servers=False, migrated=False, forked=False) as installation:
        yield installation


def test_the_server_and_its_intake_start_without_pandas(new_laptop):
    loaded = "import sys, evenpoint.server, evenpoint.urls, qc.tasks\nprint(json.dumps(list(sys.modules)))"
    assert not {"pandas", "scipy", "matplotlib", "weasyprint"} & set(new_laptop.python(loaded))


@pytest.mark.slow
def test_the_demo_serves_with_a_worker_and_ctrl_c_stops_all_of_it(new_laptop):
    demo = new_laptop.serve(command="demo", seconds=240)
    password = wait_for(
        lambda: re.search(r"demo-researcher +password: (\w+)", new_laptop.log.read_text()), "the logins"
    )[1]
    with Device(new_laptop.port) as device:
        wait_for(lambda: json.loads(device.request("GET", "/health")[1])["worker"], "the worker")
        device.request("GET", "/accounts/login/")
        assert device.submit("/accounts/login/", username="demo-manager", password=password) == 302
        shown = {
            "": ["Whom to call", "1 failed call-back", "against the population", "response rate"],
            "protocol/": ["Polski", "Not in use"],
            "people/": ["2 interviews"],
            "data/weights/": ["Raked to sex, age, region"],
            "jobs/1/": ["Download the report"],
            "jobs/2/": ["Download as a PDF", "The same, weighted"],
        }
        for path, texts in shown.items():
            page = device.request("GET", f"/studies/demo/{path}")[1].decode()
            assert [text for text in texts if text not in page] == [], path
        (link,) = re.findall(r"online respondent.*: http://[^/]+(/\S+)", new_laptop.log.read_text())
        assert '"is_open": true' in device.request("GET", link)[1].decode()
        assert "Complete, and counted" in device.request("GET", "/studies/demo-online/online/")[1].decode()
    children = Path(f"/proc/{demo.pid}/task/{demo.pid}/children").read_text().split()
    assert len(children) == 3  # a worker for each lane, and the scheduler
    demo.send_signal(signal.SIGINT)
    assert demo.wait(30) == 0
    assert not is_listening(new_laptop.port)
    assert [child for child in children if Path(f"/proc/{child}").exists()] == []
    assert [path for path in new_laptop.home.rglob("*") if path.stat().st_mode & 0o077] == []


@pytest.mark.slow
def test_a_wheel_works_outside_the_checkout(new_laptop, tmp_path):
    pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "wheel", "--no-deps", "--no-build-isolation", "-w", tmp_path, ROOT], check=True)
    subprocess.run(
        [
            *pip,
            "install",
            "--no-deps",
            "--no-compile",
            "--target",
            tmp_path / "site",
            *tmp_path.glob("*.whl"),
        ],
        check=True,
    )

    def evenpoint(*arguments):
        command, variables = (
            [tmp_path / "site/bin/evenpoint", *arguments],
            {"PYTHONPATH": str(tmp_path / "site")},
        )
        return subprocess.run(
            command, cwd=tmp_path, env=new_laptop.env | variables, check=True, capture_output=True, text=True
        ).stdout

    assert (tmp_path / "site/evenpoint/docs/managers.md").exists()
    evenpoint("simulate", "one", "--interviews", "1")
    evenpoint("qc_report", "one", "--out", "report", "--since", "2199-01-01")  # no charts, which are slow
    assert "Whom to call today" in pdf_pages((tmp_path / "report/qc-report.pdf").read_bytes())[0]
    assert str(tmp_path / "site") in evenpoint("findstatic", "interview/app.js")


def test_a_deployment_passes_djangos_checks_with_a_key_of_its_own(laptop, tmp_path):
    laptop.env["EVENPOINT_URL"] = "https://study.example.org"
    assert "no issues" in laptop.run("check", "--deploy", "--fail-level", "WARNING")
    key = (laptop.home / "secret-key").read_text()
    assert len(key) > 50
    assert key != (Path(os.environ["EVENPOINT_HOME"]) / "secret-key").read_text()
    assert "real installation" in laptop.attempt("demo").stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["export", "nowhere", "--out", "x"], "There is no study 'nowhere'"),
        (["import_study", "new", "missing.csv"], "Cannot read missing.csv"),
        (["create_study", "no spaces"], "cannot name a study"),
        (["serve", "--host", "127.0.0.2"], "Set EVENPOINT_URL"),
    ],
)
def test_bad_input_gives_one_message_and_no_traceback(laptop, arguments, message):
    done = laptop.attempt(*arguments)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert message in done.stderr


INTERRUPTED_EXPORT = """
import signal
from django.core.management import call_command
from analysis.exports import writing

signal.signal(signal.SIGINT, signal.default_int_handler)  # a run in the background ignores it
writing.codebook = lambda tables: signal.raise_signal(signal.SIGINT)  # by then the tables are written
call_command("export", "one", "--out", {out!r})
"""


def test_ctrl_c_ends_a_command_with_one_line_and_leaves_an_earlier_result_whole(laptop, tmp_path):
    laptop.create_study("one")
    (out := tmp_path / "out").mkdir()
    (out / "ctto.csv").write_text("earlier")
    done = laptop.attempt("shell", "--verbosity=0", "-c", INTERRUPTED_EXPORT.format(out=str(out)))
    assert (done.returncode, done.stdout, done.stderr) == (1, "", "Stopped.\n")
    assert {path.name: path.read_text() for path in out.iterdir()} == {"ctto.csv": "earlier"}


def test_ctrl_c_that_python_wraps_in_another_error_ends_the_same_way(laptop):
    done = laptop.attempt("shell", "--verbosity=0", "-c", "raise RuntimeError from KeyboardInterrupt()")
    assert (done.returncode, done.stderr) == (1, "Stopped.\n")
    assert "RuntimeError: own" in laptop.attempt("shell", "-c", "raise RuntimeError('own')").stderr


def test_a_withdrawal_leaves_no_trace_in_the_database_files(laptop):
    laptop.run("simulate", "one", "--interviews", 2)
    laptop.add_people("one", mia="manager")
    laptop.serve("--web-only")
    with Device(laptop.port, "mia") as manager:
        assert (
            manager.submit("/studies/one/interviews/1/decide/", action="withdraw", confirmation="erase")
            == 302
        )
    files = b"".join(path.read_bytes() for path in laptop.home.glob("evenpoint.sqlite3*"))
    assert (b"SIM00001" in files, b"SIM00002" in files) == (False, True)
