import pytest


@pytest.fixture
def site(installation):
    installation.run("create_study", "one")
    installation.add_people("one", mia="manager", ivy="interviewer")
    return installation
