"""A marker in one respondent's answers goes through every feature, and is then looked for in every byte."""

import re
import tomllib

import pytest

from fieldwork.protocol.files import build_protocol
from tests.support.device import Device, clicks_for
from tests.support.installation import Installation
from tests.support.servers import wait_for
from tests.support.traces import files_with

pytestmark = pytest.mark.slow

MARKER = "ZQXMARKER"
PROTOCOL = """
[[questions]]
name = "remark"
kind = "text"
required = true

[languages.en]
questions.remark = { label = "Any remark?" }
"""
OTHERS_WEIGHTS = "".join(f"R{slot},1\n" for slot in range(1, 30))
# Each waits, with its files written, at the point at which it would hand them over.
STUCK_WORKER = """
import time
from fieldwork.jobs import runner
from analysis.exports.job import build_export
runner.import_string = lambda path: lambda *given: (build_export(*given), print("stuck", flush=True), time.sleep(300))
runner.run(Study.objects.get().jobs.create(kind="export", options={"raw": True}).id)
"""
STUCK_BACKUP = """
import pathlib, time
from django.core.management import call_command
pathlib.Path.replace = lambda *given: (print("stuck", flush=True), time.sleep(300))
call_command("backup", "%s")
"""


@pytest.fixture
def site(tmp_path):
    """Its system's temporary folder and its backups' folder are its own, and beside its home."""
    for name in ("temporary", "backups"):
        (tmp_path / "server" / name).mkdir(parents=True)
    (tmp_path / "protocol.toml").write_text(PROTOCOL)
    with Installation(tmp_path / "server/home", TMPDIR=str(tmp_path / "server/temporary")) as made:
        made.create_study("one", "--protocol", tmp_path / "protocol.toml")
        made.add_people("one", mia="manager", ivy="interviewer")
        made.give_codes("one", "ivy", [MARKER, "R1"])
        yield made


def interview_thirty(site):
    protocol = build_protocol(tomllib.loads(PROTOCOL))
    with Device(site.port, "ivy") as device:
        for number, interview in enumerate(device.draw(count=30)):
            events = clicks_for(interview, protocol)
            if number == 0:
                marked = [event for event in events if event.get("control") in ("respondent", "remark")]
                assert len(marked) == 2
                for event in marked:
                    event["value"] = MARKER
            assert device.send(interview, events) == 200


def kill_when_stuck(site, *programs):
    """Together, since a command that starts would clear what the other had left."""
    processes = [site.start("shell", "--verbosity=0", "-c", program) for program in programs]
    wait_for(lambda: site.log.read_text().count("stuck") == len(programs), "them to get stuck", seconds=60)
    for process in processes:
        process.kill()
        process.wait()


def use_every_feature(site, manager, tmp_path):
    def submit(page, **fields):
        assert manager.submit(f"/studies/one/{page}", **fields) == 302, page

    def upload(page, field, content, **fields):
        assert manager.upload(f"/studies/one/{page}", field, "own.csv", content, **fields)[0] == 302, page

    submit("call-backs/add/", interview=1)
    upload(
        "data/weights/", "file", f"respondent,weight\n{MARKER},2\n{OTHERS_WEIGHTS}".encode(), action="load"
    )
    submit("interviews/1/decide/", action="exclude", reason=f"{MARKER} was tired")
    site.run("export", "one", "--raw", "--out", tmp_path / "copy")
    own_copy = (tmp_path / "copy/interviews.csv").read_bytes()
    upload("import/", "uploads", own_copy)
    upload("outcomes/", "file", own_copy, action="upload", analysis="norms", value_set="spain-2018")
    to_score = f"state,note\n21111,{MARKER}\n".encode()
    assert (
        b"Scored 1 row"
        in manager.upload("/studies/one/value-sets/spain-2018/", "file", "own.csv", to_score)[1]
    )
    for kind in ("csv", "xlsx", "dta", "sav"):
        submit("data/", format=kind, raw="on", events="on")
    submit("reports/", feedback="on")
    submit("ethics/")
    submit("models/", common="Hybrid")
    wait_until_all_is_done(site)
    form = manager.request("GET", "/studies/one/models/report/")[1].decode()
    submit(
        "models/report/",
        model=re.search(r'<option value="([^"]+)"', form)[1],
        exclusions=f"{MARKER} was tired.",
    )
    wait_until_all_is_done(site)


def wait_until_all_is_done(site):
    statuses = "print(json.dumps(list(Job.objects.values_list('status', flat=True))))"
    wait_for(lambda: not {"waiting", "running"} & set(site.python(statuses)), "the jobs", seconds=240)
    assert "failed" not in site.python(statuses)


def test_after_a_withdrawal_no_byte_has_the_marker(site, tmp_path):
    def places():
        return {"/".join(path.relative_to(machine).parts[:2]) for path in files_with(MARKER, machine)}

    machine = tmp_path / "server"
    server = site.serve()
    interview_thirty(site)
    with Device(site.port, "mia") as manager:
        use_every_feature(site, manager, tmp_path)
    site.stop(server)
    site.serve("--web-only")
    kill_when_stuck(site, STUCK_WORKER, STUCK_BACKUP % (machine / "backups/today.zip"))
    assert {"home/files", "home/temporary"} < places()
    assert any(place.startswith("backups/.evenpoint-") for place in places())

    with Device(site.port, "mia") as manager:
        withdrawal = {"action": "withdraw", "confirmation": "erase"}
        assert manager.submit("/studies/one/interviews/1/decide/", **withdrawal) == 302
    assert places() == set()
