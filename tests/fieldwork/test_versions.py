"""One interview on two devices: comparing its versions, and adopting either."""

import pytest

from fieldwork.queries.event_log import stored_events
from fieldwork.queries.loading import load_dataset
from fieldwork.queries.versions import versions_of
from groundwork.errors import InputError
from qc.actions import choose_version
from tests.support import factories
from tests.support.audit_log import logged

pytestmark = pytest.mark.servers


@pytest.fixture
def forked(study, interviewer):
    """The tablet finished offline, and the laptop took the interview over meanwhile."""
    interview = factories.drawn(study, interviewer)
    finished = factories.events_for(interview)
    taken_over = factories.resumed(finished, after=60)
    factories.send(interview, finished[:60])
    factories.send(interview, taken_over[60:120], writer="laptop")
    factories.send(interview, finished[60:])
    return interview, finished, taken_over


def choose(interview, events, by):
    interview.refresh_from_db()
    (version,) = [one for one in versions_of(interview) if one.events == events]
    choose_version(interview=interview, version=version.fingerprint, reason="I asked", by=by)
    assert stored_events(interview.id) == events


def test_a_manager_adopts_the_finished_version_from_its_page(forked, study, interviewer, manager, signed_in):
    (interview, finished, _), client = forked, signed_in(manager)
    assert "Compare the versions" in client.get("/studies/one/").text
    assert client.get("/studies/one/interviews/?show=unsettled").context["rows"][0][0] == interview
    address = f"/studies/one/interviews/{interview.id}/"
    shown = client.get(address).context["versions"]
    assert [version.replay.status for version, _ in shown["columns"]] == ["in_progress", "complete"]
    assert sum(label.startswith("Choice") for label, _ in shown["differences"]) == 7
    assert "How easy was it to tell the lives apart?" in dict(shown["differences"])

    choice = {"version": shown["columns"][1][0].fingerprint, "reason": "The tablet was offline"}
    pages = [client.post(f"{address}version/", choice, follow=True).text for _ in range(2)]
    assert ["is recorded" in pages[0], "in use already" in pages[1]] == [True, True]
    assert stored_events(interview.id) == finished
    data = load_dataset(study)
    assert (data.interviews["status"].tolist(), len(data.main_tasks), len(data.dce)) == (["complete"], 10, 7)
    assert [line.by for line in logged(study, "Adopted another version of an interview")] == [manager]
    assert "Compare the versions" not in client.get("/studies/one/").text
    assert not signed_in(interviewer).get("/api/me").json()["recent"][0]["has_set_aside"]


def test_adopting_is_reversible(forked, study, manager):
    (interview, finished, taken_over), before = forked, load_dataset(study)
    choose(interview, finished, manager)
    choose(interview, taken_over[:120], manager)
    after = load_dataset(study)
    assert all(getattr(before, name).equals(getattr(after, name)) for name in ("interviews", "ctto", "dce"))
    assert study.interviews.get().activity is None
    choose(interview, finished, manager)


def test_the_displaced_device_adds_to_its_own_version(forked, study, manager):
    interview, finished, taken_over = forked
    choose(interview, finished, manager)
    assert factories.send(interview, taken_over[120:], writer="laptop").stored == 0
    assert study.interviews.awaiting_review().exists()
    choose(interview, taken_over, manager)


def test_a_third_version_outlives_the_events_that_it_followed(forked, manager):
    interview, finished, taken_over = forked
    third = factories.resumed(taken_over, after=100)
    factories.send(interview, third[100:], writer="phone")
    for events in (finished, third, taken_over[:120], finished):
        choose(interview, events, manager)


def test_keeping_settles_it_and_a_stale_page_decides_nothing(forked, study, manager):
    interview, _, taken_over = forked
    seen = versions_of(study.interviews.get())[0].fingerprint
    factories.send(interview, taken_over[120:], writer="laptop")
    with pytest.raises(InputError, match="has changed since"):
        choose_version(interview=interview, version=seen, reason="Why", by=manager)
    choose(interview, taken_over, manager)
    assert (study.interviews.awaiting_review().count(), study.decisions.get().kind) == (0, "keep")


def test_forged_events_make_no_version(study, interviewer):
    interview = factories.drawn(study, interviewer)
    events = factories.events_for(interview)
    factories.send(interview, [*events[:60], events[60]._replace(offer="0.33"), *events[61:]])
    assert [version.events for version in versions_of(interview)] == [events[:60]]
