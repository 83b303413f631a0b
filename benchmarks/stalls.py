"""Intake and /health while eight large files are uploaded at once and a long fit runs; all on loopback."""

import html
import io
import os
import re
import time
import zipfile
from collections import Counter
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xlsxwriter

from benchmarks.measuring import report, set_up_django
from tests.support.device import Device, clicks_for
from tests.support.installation import Installation
from tests.support.servers import wait_for

UPLOADS = 8
SECONDS_BETWEEN_REQUESTS = 0.1
LONGEST_SECONDS = 2
SCORING, LOADING, IMPORTING = "value-sets/spain-2018/", "value-sets/", "import/"
FIELDS = {
    SCORING: ("file", {}),
    LOADING: ("file", {"name": "Own", "version": "1"}),
    IMPORTING: ("uploads", {}),
}
LONG_FIT = """
from fieldwork.jobs.queue import start_job
models = [["Long", {"censor": True, "random_intercept": True, "data": "ctto", "bootstrap": 2000}]] * 8
start_job(study=Study.objects.get(), kind="fit", options={"models": models, "raw": False}, by=None)
"""
IS_WAITING = b'id="job-progress"'
FIT_STATUS = "print(json.dumps(Job.objects.get(kind='fit').status))"


class Logins(NamedTuple):
    """Made before the clock runs, since checking a password is slow."""

    manager: dict[str, str]  # their cookies
    interviewer: dict[str, str]
    drawn: list[str]  # the interviewer's interviews so far


def workbook() -> bytes:
    """About 280 kB that unpack to 80 MB."""
    plain = io.BytesIO()
    with xlsxwriter.Workbook(plain) as book:
        book.add_worksheet().write_row(0, 0, ["state", "value", "age", "sex", "wave"])
    cells = "".join(f"<c><v>{value}</v></c>" for value in (21111, 0.5, 40, 1, 1))
    rows = f"<row>{cells}</row>".encode() * 860_000
    packed = io.BytesIO()
    with zipfile.ZipFile(plain) as parts, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in parts.namelist():
            part = re.sub(rb"<dimension [^>]*>", b"", parts.read(name))
            archive.writestr(name, part.replace(b"</sheetData>", rows + b"</sheetData>"))
    return packed.getvalue()


def csv_file() -> bytes:
    rows = (f"{number:07},21111,0.5,40\n" for number in range(2_330_000))
    return ("interview,state,value,age\n" + "".join(rows)).encode()


def outcome_of(page: bytes) -> str:
    """Only to be printed."""
    problem = re.search(rb'role="alert">(?:\s|<[^>]*>)*([^<]{1,70})', page)
    return html.unescape(problem[1].decode()) if problem else "read"


def peak_megabytes_of(process_id: int) -> float:
    status = Path(f"/proc/{process_id}/status").read_text()
    return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) / 1024


def waits_until_done(site: Any, logins: Logins, uploads: list[Future[str]]) -> list[float]:
    """An interviewer sends one click after another, and /health is asked between them."""
    waits = []
    with Device(site.port, cookies=logins.interviewer) as device:
        device.known = logins.drawn
        while True:
            (interview,) = device.draw()
            for event in clicks_for(interview):
                start = time.perf_counter()
                assert device.send(interview, [event]) == 200
                sent = time.perf_counter()
                assert device.request("GET", "/health")[0] == 200
                waits += [sent - start, time.perf_counter() - sent]
                if all(upload.done() for upload in uploads):
                    return waits
                time.sleep(SECONDS_BETWEEN_REQUESTS)


def measure(site: Any, logins: Logins, page: str, name: str, content: bytes) -> None:
    field, others = FIELDS[page]

    def upload() -> str:
        with Device(site.port, cookies=logins.manager) as device:
            status, answer = device.upload(f"/studies/one/{page}", field, name, content, **others)
            if status == 302:  # to an import's preview, which a worker makes while the page waits
                preview = device.location
                while IS_WAITING in (answer := device.request("GET", preview)[1]):
                    time.sleep(2)
            return outcome_of(answer)

    with ThreadPoolExecutor(UPLOADS) as pool:
        uploads = [pool.submit(upload) for _ in range(UPLOADS)]
        waits = waits_until_done(site, logins, uploads)
    assert site.python(FIT_STATUS) == "running"
    figure = f"{len(waits):,} requests, median {np.median(waits):.2f} s, longest {max(waits):.2f} s"
    what = f"{name} of {len(content) / 1e6:.2f} MB on {page}"
    report(what, figure, f"under {LONGEST_SECONDS} s", max(waits) < LONGEST_SECONDS)
    print(f"  The uploads were answered: {dict(Counter(upload.result() for upload in uploads))}")


def main() -> None:
    set_up_django()
    files = {"book.xlsx": workbook(), "table.csv": csv_file()}
    with Installation(Path(os.environ["EVENPOINT_HOME"]) / "stalls", forked=False) as site:
        site.run("simulate", "one", "--interviews", 300)
        site.add_people("one", mia="manager", ivy="interviewer")
        server = site.serve()
        with Device(site.port, "mia") as manager, Device(site.port, "ivy") as interviewer:
            logins = Logins(manager.cookies, interviewer.cookies, drawn=[])
        site.python(LONG_FIT)
        wait_for(lambda: site.python(FIT_STATUS) == "running", "the fit", seconds=60)
        for page in FIELDS:
            for name, content in files.items():
                measure(site, logins, page, name, content)
                print(f"  The web process's peak so far: {peak_megabytes_of(server.pid):.0f} MB")


if __name__ == "__main__":
    main()
