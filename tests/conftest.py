import gc
import os
from pathlib import Path

import pytest
from django.test import Client
from hypothesis import HealthCheck, settings

import evenpoint
from fieldwork.web import traffic
from groundwork.rate_limit import HourlyLimit
from tests.support import factories
from tests.support.installation import Installation

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """Those that wait go first, while other checks fill the gaps. No worker is left alone with a slow file."""
    places = {
        name: place for place, name in enumerate(("faults", "browser", "evenpoint", "qc", "estimation"))
    }
    items.sort(key=lambda item: places.get(item.path.parent.name, len(places)))
    gc.freeze()  # all that is imported by now stays, so collections need not walk it


@pytest.fixture(autouse=True)
def _own_files(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "stored-files"


@pytest.fixture(autouse=True)
def _fresh_limits():
    for limit in vars(traffic).values():
        if isinstance(limit, HourlyLimit):
            limit.forget_all()


@pytest.fixture(scope="session")
def reference():
    if not (folder := os.environ.get("EVENPOINT_REFERENCE_DATA")):
        pytest.skip("EVENPOINT_REFERENCE_DATA does not name the folder of reference data")
    return Path(folder)


@pytest.fixture(scope="session")
def norway(reference):
    return evenpoint.read_dataset(reference / "norway/Norway.csv", map=reference / "norway/norway.toml")


@pytest.fixture
def study(db):
    return factories.study()


@pytest.fixture
def manager(study):
    return factories.member(study, "mia", "manager")


@pytest.fixture
def interviewer(study):
    return factories.member(study, "ivy", "interviewer")


@pytest.fixture
def signed_in():
    def client_for(user):
        client = Client()
        client.force_login(user, "fieldwork.accounts.Backend")
        return client

    return client_for


@pytest.fixture
def installation(tmp_path):
    with Installation(tmp_path / "home", EVENPOINT_LEASE_SECONDS="3") as made:
        yield made
