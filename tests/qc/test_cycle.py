from datetime import timedelta

import pytest

from analysis.cleaning import clean
from fieldwork.actions.withdrawal import withdraw
from fieldwork.models import Member
from fieldwork.protocol.schema import Thresholds
from fieldwork.queries.loading import load_dataset
from fieldwork.simulation.interview import Manner
from groundwork.errors import InputError
from qc.actions import decide_on_interview, decide_on_interviewer, fingerprint, reverse_decision
from qc.figures.calls import whom_to_call
from qc.figures.cycle import CitedBatch, run_cycle
from qc.loading import load_review
from tests.support import factories
from tests.support.audit_log import logged


@pytest.mark.parametrize(
    ("flagged", "extra", "standing", "recommended"),
    [
        ([], 9, "pilot", []),
        ([3], 0, "passed", []),
        ([4], 9, "retrain", [("drop_batch", 1), ("retrain", 1)]),
        ([4, 3], 0, "passed", [("drop_batch", 1)]),
        ([4, 4, 0], 0, "remove", [("drop_batch", 1), ("drop_batch", 2), ("remove", 2)]),
        ([0, 4, 10], 0, "retrain", [("retrain", 3)]),
        ([0, 4], 0, "retrain", [("retrain", 2)]),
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


@pytest.mark.servers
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
    assert logged(study, "Dropped a batch") == [(manager, "Dropped a batch", "ivy, batch 1: Listened in")]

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


@pytest.mark.servers
def test_one_interview_can_be_excluded_and_restored(study, interviewer, manager, signed_in):
    address = f"/studies/one/interviews/{rushed(study, interviewer, 1).id}/decide/"
    signed_in(manager).post(address, {"action": "exclude", "reason": "Interrupted"})
    assert (kept(study), load_dataset(study).interviews["excluded_reason"].tolist()) == ([], ["Interrupted"])
    signed_in(manager).post(address, {"action": "restore", "reason": "It was fine"})
    assert kept(study) == ["R1"]


def decided(study, manager, kind, batch=None, reason="Listened in", interviewer="ivy"):
    cited = fingerprint(load_review(study).cycles["ivy"].batches[batch - 1]) if batch else ""
    return decide_on_interviewer(
        study=study, interviewer=interviewer, kind=kind, batch=cited, reason=reason, by=manager
    )


def test_reversing_a_removal_lets_them_interview_again_and_touches_nobody_else(study, interviewer, manager):
    rushed(study, interviewer, 1)
    factories.study("two").members.create(user=interviewer, role="interviewer")

    def stopped():
        return list(Member.objects.filter(stopped=True).values_list("study__slug", "user__username"))

    removal = decided(study, manager, "remove")
    assert (stopped(), load_review(study).is_removed("ivy"), kept(study)) == ([("one", "ivy")], True, ["R1"])
    reverse_decision(decision=decided(study, manager, "retrain"), reason="Not needed", by=manager)
    assert stopped() == [("one", "ivy")]

    reverse_decision(decision=removal, reason="A mistake", by=manager)
    assert (stopped(), load_review(study).is_removed("ivy")) == ([], False)
    assert any(
        line.by == manager and line.detail.endswith("A mistake")
        for line in logged(study, "Reversed a decision")
    )
    with pytest.raises(InputError, match="reversed already"):
        reverse_decision(decision=removal, reason="Again", by=manager)
    decided(study, manager, "remove")
    assert stopped() == [("one", "ivy")]


def test_decisions_that_make_no_sense_are_refused(study, interviewer, manager):
    for day in range(7):
        rushed(study, interviewer, day)
    for kind, batch in (("drop_batch", 1), ("drop_batch", 2), ("retrain", 1), ("remove", 1)):
        decided(study, manager, kind, batch)
    for attempt, message in (
        ({"kind": "drop_batch", "batch": 1}, "already in force"),
        ({"kind": "retrain", "batch": 1}, "already in force"),
        ({"kind": "remove", "batch": 2}, "already in force"),
        ({"kind": "drop_batch"}, "batch has changed"),
        ({"kind": "drop_batch", "batch": 3}, "batch has changed"),  # it is not full
        ({"kind": "exclude"}, "Choose a decision"),
        ({"kind": "retrain", "interviewer": "mia"}, "Choose a decision"),
        ({"kind": "retrain", "reason": "x" * 1001}, "Give a reason"),
    ):
        with pytest.raises(InputError, match=message):
            decided(study, manager, **attempt)
    assert study.decisions.count() == 4


@pytest.mark.servers
def test_ticked_decisions_are_recorded_together_or_not_at_all(study, interviewer, manager, signed_in):
    rushed(study, interviewer, 1)
    ticked = {"name": "ivy", "step": ["remove ", "drop_batch 1-stale"], "reason": "x"}
    signed_in(manager).post("/studies/one/interviewers/decide/", ticked)
    assert (study.decisions.count(), interviewer.memberships.get().stopped) == (0, False)


def test_a_reversal_lifts_only_its_own_exclusions_and_a_restore_lifts_all(study, interviewer, manager):
    first, second, _ = (rushed(study, interviewer, day) for day in (1, 2, 3))
    own = decide_on_interview(interview=first, exclude=True, reason="Interrupted", by=manager)
    for interview, exclude, message in ((first, True, "already excluded"), (second, False, "not excluded")):
        with pytest.raises(InputError, match=message):
            decide_on_interview(interview=interview, exclude=exclude, reason="x", by=manager)
    with pytest.raises(InputError, match="concerns one interview"):
        reverse_decision(decision=own, reason="x", by=manager)

    drop = decided(study, manager, "drop_batch", 1)
    with pytest.raises(InputError, match="Give a reason"):
        reverse_decision(decision=drop, reason="", by=manager)
    reverse_decision(decision=drop, reason="A mistake", by=manager)
    assert kept(study) == ["R2", "R3"]
    decided(study, manager, "drop_batch", 1)
    decide_on_interview(interview=first, exclude=False, reason="It was fine", by=manager)
    assert kept(study) == ["R1"]


def test_a_removed_interviewer_is_listed_only_for_batches_still_to_drop(study, interviewer, manager):
    for seed in range(3):  # at one moment, which raises an alert too
        factories.conducted(study, interviewer, manner=Manner(pace=0.3), seed=seed)

    def headlines():
        return [reason.headline for call in whom_to_call(load_review(study)) for reason in call.reasons]

    assert headlines() == ["Recommended: drop batch 1 and retrain", "Overlapping interviews"]
    decided(study, manager, "remove")
    assert headlines() == ["Recommended: drop batch 1"]


def test_an_interview_that_could_not_be_assessed_is_in_no_batch_unless_it_is_cited():
    flags = {f"i{n}": None if n % 2 else True for n in range(20)}
    cycle = run_cycle(flags, Thresholds(), {})
    assert (cycle.standing, cycle.batches[0].flagged, len(cycle.in_no_batch)) == ("retrain", 10, 10)
    cited = CitedBatch(list(flags)[:10], had_failed=True)
    cycle = run_cycle(flags, Thresholds(), {1: cited})
    assert [len(batch.interviews) for batch in cycle.batches] == [10, 5]
    assert (cycle.batches[0].interviews, len(cycle.in_no_batch)) == (cited.interviews, 5)


def test_a_choices_only_arm_does_not_pass_for_clean_work(db, signed_in):
    study = factories.study(arms=[{"name": "full"}, {"name": "choices", "share": 2, "tasks": "dce"}])
    ivy = factories.member(study, "ivy", "interviewer")
    client = signed_in(factories.member(study, "mia", "manager"))
    for day in range(27):
        rushed(study, ivy, day)
    review = load_review(study)
    theirs = review.team["ivy"]
    assert (theirs["standing"], theirs["flagged"], theirs["flagged_share"]) == ("pilot", 9, 1)
    assert whom_to_call(review)[0].reasons[0].headline == "9 flagged interviews in the batch under way"
    page = client.get("/studies/one/interviewers/?name=ivy")
    assert "18 of their interviews could not be assessed" in page.text

    everything = [value for value, _ in page.context["possible"] if not value.startswith("retrain")]
    client.post("/studies/one/interviewers/decide/", {"name": "ivy", "step": everything, "reason": "Left"})
    assert kept(study) == []


@pytest.mark.servers
def test_a_dropped_batch_stays_failed_and_dropped_after_a_withdrawal(study, interviewer, manager, signed_in):
    flagged = rushed(study, interviewer, 1)
    rushed(study, interviewer, 2)
    factories.conducted(study, interviewer, started=factories.MONDAY + timedelta(days=3), respondent="R3")
    client = signed_in(manager)
    decide(client)
    withdraw(interview=flagged, by=manager)
    page = client.get("/studies/one/interviewers/?name=ivy")
    (row,) = page.context["batches"]
    assert (row.batch.flagged, row.batch.fails, row.is_dropped) == (1, True, True)
    assert set(row.strip.paths) == {"excluded", "failed"}
    assert page.context["cycle"].standing == "retrain"
