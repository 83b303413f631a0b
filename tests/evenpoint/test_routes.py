"""Every route, as every kind of visitor, with data present that could leak."""

import copy
import json
from urllib.parse import urlencode

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from analysis.actions import save_value_set
from analysis.value_sets.reading import read_value_set
from fieldwork.actions.members import change_member
from fieldwork.actions.sample import load_list
from fieldwork.jobs.imports import prepare_import, store_upload
from fieldwork.models import AuditEntry, JobFile
from fieldwork.sampling.sample import Person
from groundwork.source import Source
from qc.actions import decide_on_interviewer
from qc.models import CallBack
from tests.support import factories
from tests.support.online import PANEL, Visitor

MANAGER = ("manager", "administrator")
STAFF = ("researcher", *MANAGER)
READERS = ("reviewer", *STAFF)
VISITORS = ("nobody", "respondent", "outsider", "removed", "colleague", "owner", *READERS)
ANYONE = frozenset(VISITORS)
SIGNED_IN = ANYONE - {"nobody", "respondent"}
# The owner is the interviewer whose interviews these are; the colleague is another; the outsider manages another study.
# The removed one was a manager here. The administrator is a member of no study.
# The respondent answers online in this study, and sends their token in every way that it could be read.
ALLOWED = {
    **dict.fromkeys(["health", "help", "manual", "login", "interview_app", "service_worker"], ANYONE),
    **dict.fromkeys(["password_reset", "password_reset_done", "password_reset_confirm"], ANYONE),
    **dict.fromkeys(["take", "take_withdraw", "take_opened", "take_start"], ANYONE),
    **dict.fromkeys(["take_interview", "take_events"], ("respondent",)),
    **dict.fromkeys(["home", "logout", "password_change", "api_me", "api_language"], SIGNED_IN),
    **dict.fromkeys(["phase", "ethics", "online"], READERS),
    **dict.fromkeys(["information_sheet", "consent_register", "online_links", "online_ids"], MANAGER),
    **dict.fromkeys(["copy_study", "retention", "delete_study"], MANAGER),
    **dict.fromkeys(["account", "give_second_factor", "set_up_second_factor"], SIGNED_IN),
    "second_factors": ("administrator",),
    "new_study": {*MANAGER, "outsider"},
    "api_stock": ("owner", "colleague", "manager"),
    **dict.fromkeys(["script", "script_booklet", "model_interview"], ("owner", "colleague", *READERS)),
    "api_feedback": ("owner",),
    "training": READERS,
    **dict.fromkeys(["clearance_needs", "clearance"], MANAGER),
    "quiz": ("owner", "colleague", "manager"),
    "quiz_result": ("owner", *MANAGER),
    "own_feedback": ("owner", "colleague", *MANAGER),
    "api_returns": SIGNED_IN - {"outsider", "administrator"},
    **dict.fromkeys(["api_interview", "api_events"], ("owner",)),
    **dict.fromkeys(
        ["dashboard", "indicators", "interviewer", "interviews", "interview", "replay", "reports"], READERS
    ),
    **dict.fromkeys(
        ["models", "study_report", "save_fit", "value_sets", "value_set", "value_set_file"], STAFF
    ),
    **dict.fromkeys(
        ["data", "import", "import_preview", "job", "cancel_job", "sample_size", "download"], STAFF
    ),
    **dict.fromkeys(["protocol", "protocol_download", "version_download", "protocol_preview"], READERS),
    **dict.fromkeys(
        ["protocol_upload", "protocol_details", "protocol_section", "designs", "new_language", "wording"],
        MANAGER,
    ),
    **dict.fromkeys(["members", "member", "password_links", "load_events", "audit"], MANAGER),
    **dict.fromkeys(["decide_on_interviewer", "decide_on_interview", "reverse_decision"], MANAGER),
    **dict.fromkeys(["note_outcome", "correct_interview", "choose_version", "undo_import"], MANAGER),
    **dict.fromkeys(["evidence", "protocol_versions", "protocol_version"], READERS),
    **dict.fromkeys(["wording_file", "restore_version", "quotas", "rescale_quotas", "population"], MANAGER),
    **dict.fromkeys(["load_sample", "change_sample", "add_members"], MANAGER),
    **dict.fromkeys(["sample", "attempts", "call_backs"], READERS),
    **dict.fromkeys(["settle_attempts", "pay", "waves", "start_wave"], MANAGER),
    **dict.fromkeys(
        ["arms", "questions", "screen_preview", "instrument", "instrument_file", "simulate"], MANAGER
    ),
    **dict.fromkeys(["add_call_backs", "record_call_back"], MANAGER),
    **dict.fromkeys(["sample_file", "weights", "outcomes", "own_file", "remove_own_file"], STAFF),
    **dict.fromkeys(["api_attempts", "api_unsent"], ("owner", "colleague", "manager", "removed")),
}
READ_BY_MORE = ("phase", "online")  # than the managers, who alone may send their forms
HOSTILE = "<script>LEAK"


def routes(patterns=None, parameters=()):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        own = (*parameters, *pattern.pattern.converters)
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns, own)
        else:
            yield pattern.name, own


@pytest.fixture
def study(db):
    arms = [{"name": "met"}, {"name": "alone", "self_completed": True, "tasks": "dce"}]
    return factories.study(arms=arms, online=PANEL)


@pytest.fixture
def world(study, manager, interviewer, signed_in):
    Visitor(study.protocol, urlencode({"psid": HOSTILE})).start().finish()
    respondent = Visitor(study.protocol).start()
    people = {
        "manager": manager,
        "owner": interviewer,
        "outsider": factories.member(factories.study("two"), "otto", "manager"),
    }
    people |= {
        "colleague": factories.member(study, "col", "interviewer"),
        "researcher": factories.member(study, "res", "researcher"),
        "reviewer": factories.member(study, "rev", "reviewer"),
        "removed": factories.member(study, "rex", "manager"),
        "administrator": factories.administrator(),
    }
    change_member(member=people["removed"].memberships.get(), role=None, by=manager)
    complete = factories.conducted(study, interviewer, respondent=HOSTILE)
    unfinished = factories.drawn(study, interviewer)
    events = factories.events_for(unfinished, respondent=HOSTILE)
    factories.send(unfinished, events[:50])
    load_list(study=study, people=[Person(HOSTILE, {HOSTILE: HOSTILE}, "ivy")], name=HOSTILE, by=manager)
    decision = decide_on_interviewer(
        study=study, interviewer="ivy", kind="retrain", batch="", reason=HOSTILE, by=manager
    )
    signed_in(manager).post("/studies/one/data/", {"format": "csv"})
    job = factories.run_latest_job()
    table = SimpleUploadedFile("data.csv", f"id,{HOSTILE}\n1,{HOSTILE}\n".encode())
    upload = prepare_import(
        study=study, files=[table], options={"has_map_file": False, "sheet": ""}, by=manager
    )
    own_file = store_upload(
        study=study, kind="outcome_file", title=HOSTILE, files=[table], options={}, by=manager
    )
    values = {
        "slug": "one",
        "interview_id": complete.id,
        "decision_id": decision.id,
        "job_id": job.id,
        "name": "qc",
        "version": 1,
        "call_back_id": CallBack.objects.create(interview=complete).id,
        "import_id": study.imports.create(name=HOSTILE, outcome=HOSTILE).id,
    }
    values |= {"file_id": JobFile.objects.get(job=job).id, "member_id": interviewer.memberships.get().id}
    values |= {"code": unfinished.code, "uidb64": "MQ", "token": "wrong"}
    options, result = {"models": [[HOSTILE, {}]], "raw": False}, {"savable": [["model-1-", HOSTILE]]}
    fit = study.jobs.create(kind="fit", title=HOSTILE, status="done", options=options, result=result)
    instrument = study.protocol.instrument.model_dump()
    design = study.jobs.create(
        kind="design",
        status="done",
        options={"part": "ctto", "priors": [0] * 20, "instrument": instrument},
        result={"blocks": ["21111 12345 55555"]},
    )
    wave = study.jobs.create(
        kind="wave", status="done", options={"arm": ""}, result={"blocks": ["12111/21111"], "origin": HOSTILE}
    )
    own_set = Source("set.csv", b"state,value\n11,1\n12,0.5\n21,0.4\n22,0\n")
    saved = save_value_set(
        study=study, name=HOSTILE, version="1", citation=HOSTILE, read=read_value_set(own_set), by=manager
    )
    values |= {"key": saved.id, "file_name": "values.csv"}
    values["result_id"] = interviewer.memberships.get().quiz_results.create(answers={}, has_passed=True).id
    special = {
        "api_feedback": {"code": factories.conducted(study, interviewer, training=True).code},
        "manual": {"name": "managers"},
        "information_sheet": {"code": "en"},
        "wording": {"code": "en"},
        "screen_preview": {"code": "en"},
        "wording_file": {"code": "en"},
        "import_preview": {"job_id": upload.id},
        "own_file": {"job_id": own_file.id},
        "remove_own_file": {"job_id": own_file.id},
        "save_fit": {"job_id": fit.id},
        "start_wave": {"job_id": wave.id},
        "sample_size": {"job_id": design.id},
    }
    bodies = {
        "take_opened": "{}",
        "take_start": json.dumps({"query": "psid=P2", "token": "0" * 32}),
        "take_events": factories.batch(respondent.clicks(1)),
        "api_events": factories.batch(events[50:52]),
        "api_stock": '{"count": 1, "device": "d"}',
        "api_returns": '{"interviews": []}',
        "api_unsent": '{"device": "d", "interviews": 0, "attempts": 0}',
        "api_attempts": '{"attempts": []}',
    }

    clients = {"nobody": Client()} | {visitor: signed_in(user) for visitor, user in people.items()}
    clients["respondent"] = Client(HTTP_AUTHORIZATION=f"Bearer {respondent.token}")
    for cookie in ("sessionid", "csrftoken", "evenpoint_account"):
        clients["respondent"].cookies[cookie] = respondent.token
    cookies = {visitor: client.cookies for visitor, client in clients.items()}

    def visit(visitor, name, parameters, method, client=None, **changed):
        given = values | special.get(name, {}) | changed
        address = reverse(name, kwargs={key: given[key] for key in parameters}) + "?name=ivy"
        client = client or clients[visitor]
        client.cookies = copy.deepcopy(cookies[visitor])  # the last visit may have signed out
        with transaction.atomic():
            entries = AuditEntry.objects.count()
            if method == "post" and name in bodies:
                response = client.post(address, bodies[name], "application/json")
            elif method == "post" and name == "take_withdraw":
                response = client.get(address)  # a wrong code is refused, whoever gives it
            else:
                response = getattr(client, method)(address)
            response.seen, response.wrote = response.getvalue(), AuditEntry.objects.count() > entries
            transaction.set_rollback(True)
        return response

    return visit


def is_refusal(response):
    to_login = response.status_code == 302 and response.url.startswith("/accounts/login/?next=")
    return to_login or response.status_code in (401, 403, 404)


def test_every_route_is_known():
    assert sorted(name for name, _ in routes()) == sorted(ALLOWED)


def test_each_visitor_gets_only_what_is_theirs(world):
    wrong, leaks_to_staff = [], 0
    for name, parameters in routes():
        for visitor in VISITORS:
            tried = [world(visitor, name, parameters, method) for method in ("get", "post")]
            answered = [response for response in tried if response.status_code != 405]
            assert all("default-src 'none'" in response["Content-Security-Policy"] for response in tried)
            assert all(HOSTILE.encode() not in r.seen for r in tried if "html" in r["Content-Type"]), name
            allowed, shows_data = (
                visitor in ALLOWED[name],
                any(b"LEAK" in response.seen for response in tried),
            )
            leaks_to_staff += shows_data and visitor in STAFF
            if visitor == "reviewer" and "slug" in parameters and not name.startswith(("api_", "take")):
                answered = tried[:1]
                assert is_refusal(tried[1]), name
            if name in READ_BY_MORE and visitor == "researcher":
                answered = tried[:1]
                assert is_refusal(tried[1]), name
            if {is_refusal(response) for response in answered} != {not allowed}:
                wrong.append((name, visitor, [response.status_code for response in tried]))
            if shows_data and visitor not in {*READERS, "owner"}:
                wrong.append((name, visitor, "saw the data"))
            if visitor not in MANAGER and any(b"SECRET" in response.seen for response in tried):
                wrong.append((name, visitor, "saw a return link"))
            if not allowed and (shows_data or any(response.wrote for response in tried)):
                wrong.append((name, visitor, "saw or changed something"))
    assert wrong == []
    assert leaks_to_staff >= 10, "the data must be there to leak"


@pytest.mark.servers
def test_every_route_answers_a_manager(world):
    statuses = {name: world("manager", name, own, "get").status_code for name, own in routes()}
    assert {name for name, status in statuses.items() if status not in (200, 302, 405)} == {
        "api_feedback",
        "api_interview",
        "second_factors",
        "take_interview",
    }


def test_a_reviewer_opens_reports_but_no_other_job(study, world):
    assert world("reviewer", "download", ("slug", "file_id"), "get").status_code == 404
    study.jobs.filter(kind="export").update(kind="qc_report")
    for name, key in (("job", "job_id"), ("download", "file_id")):
        assert world("reviewer", name, ("slug", key), "get").status_code == 200


def test_an_id_from_one_study_is_not_found_under_another(world):
    by_id = [
        (name, own)
        for name, own in routes()
        if any(key.endswith(("_id", "key")) for key in own) or name in ("api_interview", "api_events")
    ]
    statuses = {
        world("outsider", name, own, method, slug="two").status_code
        for name, own in by_id
        for method in ("get", "post")
    }
    assert len(by_id) >= 10
    assert statuses == {404, 405}


@pytest.mark.parametrize(
    ("path", "megabytes"),
    [
        ("people/", 4),
        ("protocol/designs/", 20),
        ("value-sets/", 50),
        ("value-sets/spain-2018/", 50),
        ("outcomes/", 50),
        ("import/", 500),
    ],
)
def test_a_page_takes_requests_up_to_its_own_size(manager, signed_in, path, megabytes):
    client = signed_in(manager)
    statuses = [
        client.get(f"/studies/one/{path}", CONTENT_LENGTH=str(megabytes * 1_000_000 + over)).status_code
        for over in (0, 1)
    ]
    assert statuses == [200, 413]


def test_every_post_needs_the_csrf_token(world):
    statuses = {
        world("manager", name, own, "post", Client(enforce_csrf_checks=True)).status_code
        for name, own in routes()
        if not name.startswith("take_")  # they read no cookie, so they give a forged request no rights
    }
    assert statuses == {403}


def test_a_respondents_token_opens_nothing_in_another_study(world):
    for name, method in (("take_interview", "get"), ("take_events", "post")):
        assert [
            world("respondent", name, ("slug",), method, slug=slug).status_code for slug in ("one", "two")
        ] == [200, 404]
