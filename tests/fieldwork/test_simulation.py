import numpy as np
import pytest
from django.core.management import CommandError

from fieldwork.models import Study
from fieldwork.queries.loading import load_dataset
from fieldwork.simulation.respondent import true_decrements
from tests.support import factories


def simulated(slug, *options):
    factories.command("simulate", slug, *options)
    return load_dataset(Study.objects.get(slug=slug))


def test_one_seed_gives_one_study_and_it_is_labelled(db):
    first, again, other = (
        simulated(slug, "--interviews", 4, "--seed", seed) for slug, seed in (("a", 1), ("b", 1), ("c", 2))
    )
    assert first.ctto.equals(again.ctto)
    assert not first.ctto["value"].equals(other.ctto["value"])
    assert first.interviews["simulated"].all()


def test_careful_interviews_follow_the_known_value_set(db):
    data = simulated("a", "--interviews", 120, "--conduct", "careful")
    decrements = true_decrements(data.protocol.instrument)
    truth = [
        1 - sum(d[int(level) - 1] for d, level in zip(decrements, state, strict=True))
        for state in data.main_tasks["state"]
    ]
    slope, intercept = np.polyfit(truth, data.main_tasks["value"], 1)
    assert (slope, intercept) == pytest.approx((1, 0), abs=0.08)


def test_a_real_study_takes_no_simulated_interviews(study, interviewer):
    factories.conducted(study, interviewer)
    with pytest.raises(CommandError, match="holds real interviews"):
        simulated("one")


def test_an_empty_study_with_members_stays_real(study, manager):
    with pytest.raises(CommandError, match="has members"):
        simulated("one")
    assert not Study.objects.get().simulated


def test_a_refused_simulation_leaves_no_study(db):
    with pytest.raises(CommandError, match="Simulate 1 to"):
        simulated("new", "--interviews", 0)
    assert not Study.objects.exists()
