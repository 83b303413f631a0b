import pytest

from benchmarks.misconduct import EXPECTED, findings
from tests.support.offline import simulated_dataset

TEAM = [*EXPECTED, *["careful"] * 6]


@pytest.fixture(scope="module")
def found():
    return findings(simulated_dataset(TEAM, each=20, seed=1))


@pytest.mark.parametrize("conduct", EXPECTED)
def test_each_simulated_misconduct_is_caught_as_itself(found, conduct):
    assert EXPECTED[conduct] in found[TEAM.index(conduct)]


def test_careful_interviewers_are_left_alone(found):
    assert found[-6:] == [set()] * 6
