"""Many people at a real server at the same moment."""

import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest
import tomli_w

from fieldwork.protocol.files import build_protocol
from tests.support.installation import Installation
from tests.support.online import PANEL, Visitor, over_http
from tests.support.servers import free_port, postgresql
from tests.support.variants import SELF_COMPLETED

RACERS = 50
CONTENT = SELF_COMPLETED | {"online": PANEL, "quotas": [{"name": "Old", "age_min": 65, "target": 8}]}


@pytest.mark.servers
def test_fifty_people_who_race_for_the_last_five_places_fill_five(installation, tmp_path):
    (tmp_path / "online.toml").write_text(tomli_w.dumps(CONTENT))
    installation.create_study("one", "--protocol", tmp_path / "online.toml")
    # With two servers, only the database's lock keeps them apart.
    ports = [installation.port, free_port()]
    for port in ports:
        installation.serve("--web-only", port=port)
    protocol = build_protocol(CONTENT)
    together = threading.Barrier(RACERS, timeout=60)

    def visitor(name, number=0):
        return Visitor(protocol, f"psid={name}", post=over_http(ports[number % 2]))

    def race(number):
        together.wait()
        same_id = visitor("same", number).start().code
        racer = visitor(number, number).start(age=70)
        events = racer.clicks()
        together.wait()
        racer.take(racer.send(events)["log"])
        return racer.finish().outcome, same_id

    assert [visitor(f"early{number}").start(age=70).finish().outcome for number in range(3)] == [
        "complete"
    ] * 3
    with ThreadPoolExecutor(RACERS) as pool:
        outcomes, codes_of_one_id = zip(*pool.map(race, range(RACERS)), strict=True)
    assert Counter(outcomes) == {"complete": 5, "quota_full": 45}
    assert len(set(codes_of_one_id)) == 1
    statuses = installation.export("one")["interviews"]["status"]
    assert Counter(statuses) == {"complete": 8, "quota_full": 45, "in_progress": 1}
    assert "max_connections" not in installation.log.read_text()


@pytest.mark.slow
def test_a_server_warns_of_a_postgresql_with_too_few_connections_for_a_crowd(tmp_path):
    with postgresql(connections=100) as url, Installation(tmp_path / "home", DATABASE_URL=url) as site:
        site.serve("--web-only")
        assert "allows 100 connections" in site.log.read_text()
        assert "74 for one web process, and 128 for two" in site.log.read_text()
