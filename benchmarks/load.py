"""200 interviews at once while reports are built; all on loopback."""

import os
import random
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measuring import report
from fieldwork.protocol.files import example
from tests.support.device import Device, clicks_for
from tests.support.installation import Installation
from tests.support.servers import postgresql, redis, wait_for

INTERVIEWERS = 200
LIVE_SECONDS = 60
SECONDS_PER_CLICK = 4  # brisk: simulated careful interviews average about 9
STORED_EVENTS = 3_000_000


def sessions_for(interviewers: int) -> str:
    """Code that makes so many, and prints the cookies of each."""
    return f"""
from django.test import Client
study, cookies = Study.objects.get(slug="one"), []
for number in range({interviewers}):
    client, user = Client(), User.objects.create(username=f"load-{{number}}")
    Member.objects.create(study=study, user=user, role="interviewer")
    client.force_login(user, "fieldwork.accounts.Backend")
    cookies.append({{"sessionid": client.cookies["sessionid"].value, "csrftoken": "a" * 32}})
print(json.dumps(cookies))
"""


FILL = f"""
from django.db import connection, transaction
from fieldwork.actions.studies import create_study
from fieldwork.protocol.files import example
study = create_study(slug="filler", protocol=example("standard"), by=None)
model = Interview.objects.filter(simulated=True).first()
columns = ", ".join(f.column for f in LoggedEvent._meta.fields if f.name not in ("id", "interview"))
copies = {STORED_EVENTS} // model.events.count() + 1
with transaction.atomic(), connection.cursor() as cursor:
    Interview.objects.bulk_create(Interview(study=study, code=n, status="complete") for n in range(copies))
    cursor.execute(
        f"INSERT INTO fieldwork_loggedevent (interview_id, {{columns}}) SELECT copy.id, {{columns}} "
        f"FROM (SELECT id FROM fieldwork_interview WHERE study_id = {{study.id}}) copy "
        f"CROSS JOIN (SELECT * FROM fieldwork_loggedevent WHERE interview_id = {{model.id}}) event"
    )
print(LoggedEvent.objects.count())
"""


class Bench:
    def __init__(self, site: Any) -> None:
        self.site, self.protocol = site, example("standard")
        site.run("simulate", "one", "--interviews", 1000, "--interviewers", 30)
        site.add_people("one", mia="manager")
        self.cookies = site.python(sessions_for(INTERVIEWERS))
        self._turn = 0
        site.serve()

    def drawn(self, count: int) -> list[tuple[Any, Any, list[Any]]]:
        """Each with its interviewer's cookies and its events."""
        work = []
        for _ in range(count):
            self._turn += 1
            with Device(self.site.port, cookies=self.cookies[self._turn % INTERVIEWERS]) as device:
                (interview,) = device.draw()
            work.append((device.cookies, interview, clicks_for(interview, self.protocol)))
        return work

    def live(self) -> None:
        """Each device joins at a random point of its interview, so that long logs are replayed too."""
        work, waits, statuses = self.drawn(INTERVIEWERS), [], []
        before = self.site.python("print(LoggedEvent.objects.count())")
        joins = [random.Random(n).randrange(3, len(events) - 40) for n, (_, _, events) in enumerate(work)]
        for (cookies, interview, events), done in zip(work, joins, strict=True):
            with Device(self.site.port, cookies=cookies) as device:
                statuses.append(device.send(interview, events[:done]))
        end = time.monotonic() + LIVE_SECONDS

        def interviewing(number: int) -> int:
            (cookies, interview, events), done, rng = work[number], joins[number], random.Random(number)
            with Device(self.site.port, cookies=cookies) as device:
                time.sleep(rng.uniform(0, SECONDS_PER_CLICK))
                while time.monotonic() < end and done < len(events):
                    start = time.perf_counter()
                    statuses.append(device.send(interview, events[done : done + 1]))
                    waits.append(time.perf_counter() - start)
                    done += 1
                    time.sleep(rng.uniform(0.5, 1.5) * SECONDS_PER_CLICK)
            return done

        with Device(self.site.port, "mia") as manager, ThreadPoolExecutor(INTERVIEWERS) as pool:
            for _ in range(3):  # with feedback sheets, enough to keep the worker busy throughout
                manager.submit("/studies/one/reports/", feedback="on")
            sent = sum(pool.map(interviewing, range(INTERVIEWERS)))
        lost = sent - (self.site.python("print(LoggedEvent.objects.count())") - before)
        errors, slow = sum(status != 200 for status in statuses), 1000 * np.percentile(waits, 95)
        figure = f"{len(waits):,} requests, 95% within {slow:.0f} ms, {errors} errors, {lost} events lost"
        report(f"  {INTERVIEWERS} at once", figure, "250 ms, 0, 0", slow <= 250 and errors == lost == 0)
        unfinished = "print(Job.objects.exclude(status='done').count())"
        wait_for(lambda: not self.site.python(unfinished), "the reports", seconds=600)


def measure(name: str) -> None:
    print(name)
    with Installation(Path(os.environ["EVENPOINT_HOME"]) / name) as site:
        bench = Bench(site)
        bench.live()
        print(f"  With {site.python(FILL):,} events stored")
        bench.live()


def main() -> None:
    measure("SQLite")
    with postgresql() as database, redis() as broker:
        os.environ |= {"DATABASE_URL": database, "CELERY_BROKER_URL": broker}
        measure("PostgreSQL")


if __name__ == "__main__":
    main()
