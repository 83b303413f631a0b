from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier, Event

import pytest

from tests.support.device import Device, clicks_for
from tests.support.installation import Installation
from tests.support.servers import free_port, wait_for

pytestmark = pytest.mark.slow


def keep_sending(site, cookies, interview, acknowledged, stop, at_once=2):
    """A few events at a time, until a request fails or the test says stop."""
    events = clicks_for(interview)
    with Device(site.port, cookies=cookies) as device:
        while (done := acknowledged[interview["id"]]) < len(events) and not stop():
            if device.send(interview, events[done : done + at_once]) != 200:
                return
            acknowledged[interview["id"]] = min(done + at_once, len(events))


def event_numbers(installation):
    events = installation.export("one")["events"]
    return {code: [int(seq) for seq in own] for code, own in events.groupby("interview")["seq"]}


def test_every_acknowledged_event_survives_sigkill_once(site):
    server = site.serve("--web-only")
    with Device(site.port, "ivy") as device:
        interviews = device.draw(count=6)
    acknowledged = Counter()
    for kill_at in (150, 450, None):
        with ThreadPoolExecutor(6) as pool:
            at_once = 2 if kill_at else 50
            senders = [
                pool.submit(keep_sending, site, device.cookies, one, acknowledged, bool, at_once)
                for one in interviews
            ]
            if kill_at:
                wait_for(lambda enough=kill_at: sum(list(acknowledged.values())) >= enough, "some events")
                server.kill()
        assert [sender.result() for sender in senders] == [None] * 6
        stored = event_numbers(site)
        assert all(own == list(range(1, len(own) + 1)) for own in stored.values())
        assert all(len(stored[code]) >= count for code, count in acknowledged.items())
        if kill_at:
            assert sum(acknowledged.values()) < sum(len(clicks_for(one)) for one in interviews)
            server = site.serve("--web-only")
    assert site.export("one")["interviews"]["status"].tolist() == ["complete"] * 6


@pytest.mark.servers
def test_interviews_started_at_once_on_two_servers_keep_the_blocks_balanced(site):
    ports = [site.port, free_port()]
    for port in ports:
        site.serve("--web-only", port=port)
    with Device(site.port, "ivy") as first:
        together = Barrier(30)

    def start(number):
        with Device(ports[number % 2], cookies=first.cookies) as device:
            together.wait()
            return device.draw()[0]["plan"]

    with ThreadPoolExecutor(30) as pool:
        plans = list(pool.map(start, range(30)))
    assert Counter(plan["ctto_block"] for plan in plans) == dict.fromkeys(range(1, 11), 3)
    assert len({plan["dce_block"] for plan in plans}) == 28


@pytest.mark.servers
def test_a_backup_during_intake_restores_to_a_consistent_moment(site, tmp_path):
    site.serve("--web-only")
    with Device(site.port, "ivy") as device:
        interviews = device.draw(count=60)
    acknowledged, stop = Counter(), Event()

    def so_far():
        return sum(list(acknowledged.values()))

    with ThreadPoolExecutor(2) as pool:
        try:
            for one in interviews:
                pool.submit(keep_sending, site, device.cookies, one, acknowledged, stop.is_set)
            wait_for(lambda: so_far() > 300, "some events")
            before = dict(acknowledged)
            site.run("backup", tmp_path / "busy.zip")
            after = so_far()
            # Each sender may have two events in the backup that are not yet acknowledged.
            wait_for(lambda: so_far() > after + 4, "events that the backup lacks")
        finally:
            stop.set()
    assert after > sum(before.values()), "intake went on during the backup"
    with Installation(tmp_path / "restored") as restored:
        restored.run("restore", tmp_path / "busy.zip")
        stored, exported = event_numbers(restored), restored.exported_bytes("one")
        assert all(len(stored[code]) >= count for code, count in before.items())
        assert sum(map(len, stored.values())) < acknowledged.total()
        restored.run("rebuild", "one")
        assert restored.exported_bytes("one") == exported

        # The devices fill the gap, after which the two installations hold the same.
        restored.serve("--web-only")
        with Device(restored.port, "ivy") as again:
            for one in interviews:
                if sent := clicks_for(one)[: acknowledged[one["id"]]]:
                    assert again.send(one, sent) == 200
        assert restored.exported_bytes("one") == site.exported_bytes("one")
