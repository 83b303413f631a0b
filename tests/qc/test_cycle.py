from datetime import timedelta

import pytest

from analysis.cleaning import clean
from fieldwork.loading import load_dataset
from fieldwork.protocol.schema import Thresholds
from fieldwork.simulation.interview import Manner
from qc.figures.calls import whom_to_call
from qc.figures.cycle import run_cycle
from qc.loading import load_review
from tests.support import factories


@pytest.mark.parametrize(
    ("flagged", "extra", "standing", "recommended"),
    [
        ([], 9, "pilot", []),
        ([3], 0, "passed", []),
        ([4], 9, "retrain", [("drop_batch", 1), ("retrain", 1)]),
        ([4, 3], 0, "passed", [("drop_batch", 1)]),
        ([4, 4, 0], 0, "remove", [("drop_batch", 1), ("drop_batch", 2), ("remove", 2)]),
        ([0, 4, 10], 0, "retrain", [("retrain", 3)]),
        ([0, 4, 0], 0, "passed", []),
    ],
)
def test_standing(flagged, extra, standing, recommended):
    flags = [place < count for count in flagged for place in range(10)] + [True] * extra
    cycle = run_cycle({str(n): flag for n, flag in enumerate(flags)}, Thresholds(), {})
    assert (cycle.standing, list(cycle.recommended)) == (standing, recommended)


@pytest.fixture
def study(db):
    return factories.study(qc={"batch_size": 3, "batch_fails_at": 2})


def rushed(study, user, day, **how):
    started = factories.MONDAY + timedelta(days=day)
    return factories.conducted(
        study, user, manner=Manner(pace=0.3), started=started, seed=day, respondent=f"R{day}", **how
    )


def kept(study):
    return clean(load_dataset(study)).cleaned().interviews["respondent"].tolist()


def decide(client, reason="Listened in"):
    steps = [value for value, _ in client.get("/studies/one/interviewers/?name=ivy").context["recommended"]]
    return client.post(
        "/studies/one/interviewers/decide/", {"name": "ivy", "step": steps, "reason": reason}, follow=True
    )


def test_only_a_decision_drops_a_batch_and_it_can_be_reversed(study, interviewer, manager, signed_in):
    client = signed_in(manager)
    rushed(study, interviewer, 0, training=True)
    for day in (2, 3, 4, 5):
        rushed(study, interviewer, day)
    assert "Recommended: drop batch 1 and retrain" in client.get("/studies/one/").text
    assert "Give a reason" in decide(client, reason=" ").text
    assert kept(study) == ["R2", "R3", "R4", "R5"]
    decide(client)
    assert kept(study) == ["R5"]
    assert whom_to_call(load_review(study)) == []
    assert study.audit.get(action="Dropped a batch", by=manager).detail == "ivy, batch 1: Listened in"

    late = rushed(study, interviewer, 1)
    assert load_review(study).cycles["ivy"].batches[1].interviews[0] == late.code
    client.post(
        f"/studies/one/decisions/{study.decisions.get(kind='drop_batch').id}/reverse/", {"reason": "Mistake"}
    )
    assert len(kept(study)) == 5


def test_a_decision_on_a_batch_that_has_since_changed_is_refused(study, interviewer, manager, signed_in):
    client = signed_in(manager)
    for day in (2, 3, 4):
        rushed(study, interviewer, day)
    step = client.get("/studies/one/interviewers/?name=ivy").context["recommended"][0][0]
    rushed(study, interviewer, 1)
    page = client.post(
        "/studies/one/interviewers/decide/", {"name": "ivy", "step": step, "reason": "x"}, follow=True
    )
    assert "That batch has changed" in page.text
    assert len(kept(study)) == 4


def test_removal_stops_new_interviews(study, interviewer, manager, signed_in):
    for day in range(6):
        rushed(study, interviewer, day)

    def asks_for_stock():
        return (
            signed_in(interviewer)
            .post("/api/studies/one/stock", {"count": 1, "device": "t"}, "application/json")
            .status_code
        )

    assert asks_for_stock() == 200
    decide(signed_in(manager))
    assert (asks_for_stock(), kept(study)) == (403, [])


def test_one_interview_can_be_excluded_and_restored(study, interviewer, manager, signed_in):
    address = f"/studies/one/interviews/{rushed(study, interviewer, 1).id}/decide/"
    signed_in(manager).post(address, {"action": "exclude", "reason": "Interrupted"})
    assert (kept(study), load_dataset(study).interviews["excluded_reason"].tolist()) == ([], ["Interrupted"])
    signed_in(manager).post(address, {"action": "restore", "reason": "It was fine"})
    assert kept(study) == ["R1"]
