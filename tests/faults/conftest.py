import pytest


@pytest.fixture
def site(installation):
    installation.create_study("one")
    installation.add_people("one", mia="manager", ivy="interviewer")
    return installation
