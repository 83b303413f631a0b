"""300 online respondents and 20 interviewers at once, and then the interviewers under a flood; all on loopback."""

import asyncio
import json
import os
import random
import secrets
import sys
import time
from collections import Counter
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.load import sessions_for
from benchmarks.measuring import report
from fieldwork.protocol.events import Event, as_sent, parse_log
from fieldwork.protocol.files import as_toml, example
from fieldwork.protocol.schema import Online, Protocol
from fieldwork.simulation.online import SimulatedRespondent
from tests.support.device import Device, clicks_for
from tests.support.installation import Installation
from tests.support.servers import postgresql, redis

RESPONDENTS = 300
INTERVIEWERS = 20
SECONDS_PER_TAP = 4
ARRIVING_SECONDS = 60
LIVE_SECONDS = 360  # a respondent needs about 250
ALREADY_THERE = 600
DROPPING_OUT = 0.4
FLOODING_CONNECTIONS = 20
FLOOD_SECONDS = 40
BLOCKS = """
counted = Visit.objects.filter(interview__online_outcome="complete").values_list("block", flat=True)
print(list(counted))
"""


def roomy_youth_protocol() -> Protocol:
    """Its quotas are counted for everyone, but turn nobody away."""
    protocol = example("youth-international")
    online, interviewed = protocol.arms
    quotas = tuple(quota.model_copy(update={"target": 10 * quota.target}) for quota in online.quotas)
    arms = (online.model_copy(update={"target": 10_000, "quotas": quotas}), interviewed)
    panel = Online(id="psid", complete="http://127.0.0.1/end?psid={id}")
    return protocol.model_copy(update={"arms": arms, "target": 10_200, "online": panel})


class Connection:
    """One thread drives them all, so that the load takes little of the processor from the server."""

    def __init__(self, port: int, tally: "Tally", headers: str = "") -> None:
        self._port, self._tally, self.headers = port, tally, headers
        self._streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None

    async def post(self, path: str, body: object) -> tuple[int, Any]:
        content = json.dumps(body).encode()
        began = time.perf_counter()
        self._streams = self._streams or await asyncio.open_connection("127.0.0.1", self._port)
        reader, writer = self._streams
        head = f"POST {path} HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Type: application/json\r\n{self.headers}"
        writer.write(f"{head}Content-Length: {len(content)}\r\n\r\n".encode() + content)
        first, *lines = (await reader.readuntil(b"\r\n\r\n")).decode().lower().splitlines()
        length = next(int(line.split(":")[1]) for line in lines if line.startswith("content-length:"))
        reply = json.loads(await reader.readexactly(length))
        status = int(first.split()[1])
        self._tally.note(status, time.perf_counter() - began)
        return status, reply

    async def post_until_taken(self, path: str, body: object) -> Any:
        wait = 0.5  # as in the page
        while True:
            status, reply = await self.post(path, body)
            if status == 200:
                return reply
            assert status in (429, 503), reply
            await asyncio.sleep(wait * random.uniform(0.5, 1.5))
            wait = min(2 * wait, 15)

    def close(self) -> None:
        if self._streams:
            self._streams[1].close()


class Tally:
    def __init__(self) -> None:
        self.seconds: list[float] = []
        self.statuses: Counter[int] = Counter()
        self.events: dict[str, int] = {}  # for each interview, those that the server has said it holds

    def note(self, status: int, seconds: float) -> None:
        self.statuses[status] += 1
        self.seconds.append(seconds if status == 200 else np.inf)  # one that must be sent again is late

    @property
    def slowest_ms(self) -> float:
        """Of the quickest 95%."""
        return 1000 * float(np.quantile(self.seconds, 0.95, method="higher"))

    def __str__(self) -> str:
        refused = self.statuses.total() - self.statuses[200]
        median = 1000 * np.median(self.seconds)
        times = f"median {median:.0f} ms, 95% within {self.slowest_ms:.0f} ms"
        return f"{len(self.seconds):,} requests, {times}, {refused} refused"


async def think(rng: random.Random) -> None:
    await asyncio.sleep(rng.uniform(0.5, 1.5) * SECONDS_PER_TAP)


def taps_of(screen: list[Event]) -> list[list[Event]]:
    """Each is sent by itself, which is twice as often as the page does. A new screen goes with its tap."""
    taps: list[list[Event]] = []
    for event in screen:
        if event.kind == "screen":
            taps[-1].append(event)
        else:
            taps.append([event])
    return taps


class Bench:
    def __init__(self, site: Any) -> None:
        self.site, self.protocol = site, roomy_youth_protocol()
        path = site.home / "youth.toml"
        path.write_text(as_toml(self.protocol))
        site.create_study("one", "--protocol", path)
        site.run("simulate", "one", "--interviews", ALREADY_THERE)
        self.cookies = site.python(sessions_for(INTERVIEWERS))
        self._people = count()
        site.serve()

    async def respondent(self, tally: Tally, rng: random.Random) -> None:
        connection = Connection(self.site.port, tally)
        try:
            await connection.post("/take/one/opened", {})
            await think(rng)
            arrival = {"query": f"psid=P{next(self._people)}", "token": secrets.token_hex(16)}
            given = await connection.post_until_taken("/take/one/start", arrival)
            connection.headers = f"Authorization: Bearer {given['token']}\r\n"
            plan = given["interview"]["plan"]
            person = SimulatedRespondent(self.protocol, plan, rng)
            person.screens_before_leaving = (
                rng.randrange(len(plan["steps"]) - 1) if rng.random() < DROPPING_OUT else -1
            )
            person.take(parse_log("", given["log"]).events)
            tally.events[given["interview"]["id"]] = len(person.events)
            for screen in person.screens():
                for tap in taps_of(screen):
                    await think(rng)
                    reply = await connection.post_until_taken(
                        "/take/one/events", {"events": list(map(as_sent, tap))}
                    )
                    assert reply["next"] > tap[0].seq
                    tally.events[given["interview"]["id"]] = reply["next"] - 1
                    if "log" in reply:
                        person.take(parse_log("", reply["log"]).events)
        finally:
            connection.close()

    async def one_after_another(self, tally: Tally, number: int) -> None:
        rng = random.Random(number)
        await asyncio.sleep(rng.uniform(0, ARRIVING_SECONDS))
        while True:
            await self.respondent(tally, rng)

    def interviews(self) -> list[tuple[dict[str, str], Any, list[Any]]]:
        """Each with its interviewer's cookies and its events."""
        work = []
        for cookies in self.cookies:
            with Device(self.site.port, cookies=cookies) as device:
                (interview,) = device.draw()
            work.append((cookies, interview, clicks_for(interview, self.protocol)))
        return work

    async def interviewer(
        self, tally: Tally, cookies: dict[str, str], interview: Any, events: list[Any]
    ) -> None:
        """It joins at a random point of its interview, so that long logs are replayed too."""
        rng = random.Random(interview["slot"])
        cookie = "; ".join(f"{name}={value}" for name, value in cookies.items())
        connection = Connection(
            self.site.port, tally, f"Cookie: {cookie}\r\nX-CSRFToken: {cookies['csrftoken']}\r\n"
        )
        sent, done = 0, rng.randrange(3, len(events) - 100)
        try:
            while done <= len(events):
                await think(rng)
                path = f"/api/studies/one/interviews/{interview['id']}/events"
                await connection.post_until_taken(path, {"events": events[sent:done]})
                tally.events[interview["id"]] = sent = done
                done += 1
        finally:
            connection.close()

    async def flooding(self, tally: Tally) -> None:
        connection = Connection(self.site.port, tally)
        try:
            while True:
                arrival = {"query": f"psid=F{next(self._people)}", "token": secrets.token_hex(16)}
                await connection.post("/take/one/start", arrival)
        finally:
            connection.close()

    def lost(self, *tallies: Tally) -> int:
        held = self.site.python(
            "from django.db.models import Count\n"
            "print(json.dumps(dict(Interview.objects.values_list('code').annotate(Count('events')))))"
        )
        return sum(
            max(0, told - held.get(code, 0)) for tally in tallies for code, told in tally.events.items()
        )

    def live(self) -> None:
        online, devices = Tally(), Tally()
        work = [self.one_after_another(online, number) for number in range(RESPONDENTS)]
        work += [self.interviewer(devices, *interview) for interview in self.interviews()]
        asyncio.run(for_so_long(LIVE_SECONDS, work))
        lost = self.lost(online, devices)
        for name, tally in (
            (f"{RESPONDENTS} respondents", online),
            (f"{INTERVIEWERS} interviewers", devices),
        ):
            report(
                f"  {name}",
                f"{tally}, {lost} events lost",
                "250 ms, 0 lost",
                tally.slowest_ms <= 250 and not lost,
            )
        blocks = Counter(self.site.python(BLOCKS))
        print(f"  {blocks.total():,} complete, {min(blocks.values())} to {max(blocks.values())} in a block")

    def flood(self) -> None:
        starts, devices = Tally(), Tally()
        work = [self.flooding(starts) for _ in range(FLOODING_CONNECTIONS)]
        work += [self.interviewer(devices, *interview) for interview in self.interviews()]
        asyncio.run(for_so_long(FLOOD_SECONDS, work))
        flood = f"  Interviewers beside {starts.statuses.total():,} starts, of which {starts.statuses[200]} were taken"
        report(flood, f"{devices}, {self.lost(devices)} events lost", "250 ms", devices.slowest_ms <= 250)


async def for_so_long(seconds: float, work: list[Any]) -> None:
    with suppress(TimeoutError):
        await asyncio.wait_for(asyncio.gather(*work), seconds)


def measure(name: str) -> None:
    print(name)
    with Installation(Path(os.environ["EVENPOINT_HOME"]) / name) as site:
        bench = Bench(site)
        bench.live()
        bench.flood()


def main() -> None:
    if "postgresql" not in sys.argv:
        measure("SQLite")
    if "sqlite" not in sys.argv:
        with postgresql() as database, redis() as broker:
            os.environ |= {"DATABASE_URL": database, "CELERY_BROKER_URL": broker}
            measure("PostgreSQL")


if __name__ == "__main__":
    main()
