import json
from collections import Counter

import pandas as pd
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fieldwork.actions.members import change_member
from fieldwork.actions.withdrawal import withdraw
from fieldwork.models import Attempt
from fieldwork.queries.sample_list import load_sample
from fieldwork.sampling.list_file import read_list
from groundwork.errors import InputError
from groundwork.source import Source
from qc.actions import decide_on_interview
from tests.support import factories
from tests.support.pages import csv_file

PAGE = "/studies/one/sample/"
LIST = "code,region\n" + "".join(
    f"PL-{number:02},{'North' if number % 4 else 'South'}\n" for number in range(24)
)


@pytest.fixture
def client(manager, interviewer, signed_in):
    signed = signed_in(manager)
    signed.post(f"{PAGE}load/", {"file": csv_file(LIST)})
    return signed


def attempt(code, outcome, day=1):
    return {
        "id": f"{outcome[:2]}{day}",
        "code": code,
        "outcome": outcome,
        "at": f"2026-03-{day:02}T10:00:00Z",
    }


def send(device, *attempts):
    return device.post("/api/studies/one/attempts", json.dumps({"attempts": attempts}), "application/json")


def own_list(device):
    return {one["code"]: one for one in device.get("/api/me").json()["recruiting"]["one"]["list"]}


@pytest.mark.servers
def test_codes_are_shared_evenly_within_strata_and_return_when_someone_leaves(
    study, manager, client, signed_in
):
    ian = factories.member(study, "ian", "interviewer")
    assert (
        "has changed since"
        in client.post(f"{PAGE}change/", {"action": "share", "count": 3}, follow=True).text
    )
    client.post(f"{PAGE}change/", {"action": "share", "count": 24, "to": ["ivy", "ian"]})
    dealt = Counter((one.assigned_to, one.strata["region"]) for one in load_sample(study).people)
    assert dealt == {("ivy", "North"): 9, ("ian", "North"): 9, ("ivy", "South"): 3, ("ian", "South"): 3}
    client.post(f"{PAGE}change/?stratum=region%3DSouth", {"action": "assign", "count": 6, "to": "ian"})
    assert len(own_list(signed_in(ian))) == 15

    downloaded = client.get(f"{PAGE}download").content.decode()
    assert (
        "0 new codes, and 0 changed"
        in client.post(f"{PAGE}load/", {"file": csv_file(downloaded)}, follow=True).text
    )
    client.post(f"{PAGE}load/", {"file": csv_file("code,interviewer\npl-00,IVY")})
    assert load_sample(study).people[0][:3] == ("PL-00", {"region": "South"}, "ivy")
    change_member(member=ian.memberships.get(), role=None, by=manager)
    assert client.get(PAGE).context["waiting"] == 14


@pytest.mark.servers
def test_the_response_rate_counts_each_person_once(study, interviewer, client, signed_in, tmp_path):
    device = signed_in(interviewer)
    tries = [
        attempt("PL-00", "refused", 5),
        attempt("PL-00", "no_contact", 2),
        attempt("PL-01", "not_eligible"),
    ]
    tries += [
        attempt("PL-02", "no_contact"),
        attempt("PL-03", "appointment"),
        attempt("PL-04", "appointment"),
    ]
    for _ in range(2):
        assert send(device, *tries).json() == {"received": 6}
    for code, training in (("pl-04", False), ("PL-04", False), ("WALK-IN", False), ("PL-05", True)):
        factories.conducted(study, interviewer, training, respondent=code)
    response = load_sample(study).response
    assert response.outcomes == {
        "": 19,
        "refused": 1,
        "not_eligible": 1,
        "no_contact": 1,
        "appointment": 1,
        "complete": 2,
    }
    assert (response.approached, response.rate, Attempt.objects.count()) == (6, 2 / 5, 6)
    assert client.get(PAGE).context["by_interviewer"].footer == [
        "All",
        "19",
        "6",
        "1",
        "1",
        "1",
        "1",
        "0",
        "2",
        "40%",
    ]

    factories.command("export", "one", "--out", tmp_path, "--no-events")
    flow = pd.read_csv(tmp_path / "flow.csv", dtype=str, na_filter=False).set_index("step")
    assert list(flow["people_left"].items())[:6] == [
        *zip(("approached", "no_contact", "refused", "not_eligible", "appointment"), "65432", strict=True),
        ("started", ""),
    ]
    assert flow["interviews_left"][["started", "training"]].tolist() == ["4", "3"]
    exported = pd.read_csv(tmp_path / "sample.csv").set_index("code")
    assert exported.loc["PL-04", ["outcome", "attempts", "stratum_region"]].tolist() == [
        "complete",
        1,
        "South",
    ]
    factories.command("export", "one", "--out", tmp_path / "public", "--deidentified")
    assert not any(b"PL-0" in path.read_bytes() for path in (tmp_path / "public").iterdir())

    client.post(f"{PAGE}change/", {"action": "remove", "count": 21, "sure": "on"})
    assert load_sample(study).response.rate == 2 / 5
    assert study.sample.count() == 5
    assert send(device, attempt("PL-09", "gone")).status_code == 400
    send(device, attempt("PL-09", "refused"))
    assert Attempt.objects.latest("id").doubts == ["unlisted"], "an attempt outlives its code's removal"


def test_a_withdrawal_erases_the_code_and_keeps_it_off_the_list(
    study, manager, interviewer, client, signed_in
):
    device = signed_in(interviewer)
    send(device, attempt("PL-07", "appointment"))
    client.post("/studies/one/data/", {"format": "csv"})
    export = factories.run_latest_job()
    assert export.files.exists()
    withdraw(interview=factories.conducted(study, interviewer, respondent="PL-07"), by=manager)
    assert send(device, attempt("PL-07", "no_contact", 3)).status_code == 200
    assert (
        "Passed over 1 who withdrew"
        in client.post(f"{PAGE}load/", {"file": csv_file(LIST)}, follow=True).text
    )
    assert "pl-07" not in factories.all_stored_text().lower()
    assert (Attempt.objects.count(), export.files.count()) == (0, 0)
    assert load_sample(study).response.outcomes == {"": 23, "withdrawn": 1}


def test_a_devices_file_brings_its_attempts(study, interviewer, client):
    saved = {"format": 1, "account": str(interviewer.key), "interviews": []}
    saved["attempts"] = [attempt("PL-01", "refused") | {"study": slug} for slug in ("one", "two")]
    client.post(
        "/studies/one/load-events/", {"file": SimpleUploadedFile("u.json", json.dumps(saved).encode())}
    )
    assert list(Attempt.objects.values_list("entry__code", "by__username")) == [("PL-01", "ivy")]


def test_a_device_learns_the_quotas_as_the_dashboard_counts_them(db, signed_in):
    quotas = [
        {"name": "Young", "target": 1, "age_min": 18, "age_max": 49},
        {"name": "Women", "target": 9, "sex": "female"},
    ]
    study = factories.study(lowest_age=18, quotas=[*quotas, {"name": "Old", "target": 9, "age_min": 40}])
    manager = factories.member(study, "mia", "manager")
    client = signed_in(manager)
    client.post(
        f"{PAGE}load/", {"file": csv_file("code,interviewer,age,sex\nA,mia,20-29,F\nB,mia,30-59,Male")}
    )
    done = [factories.conducted(study, manager, seed=seed) for seed in range(5)]
    decide_on_interview(interview=done.pop(), exclude=True, reason="A test", by=manager)
    told = client.get("/api/me").json()["recruiting"]["one"]
    expected = [
        sum(one.age < 50 for one in done),
        sum(one.sex == "female" for one in done),
        sum(one.age >= 40 for one in done),
    ]
    assert [quota["done"] for quota in told["quotas"]] == expected
    assert [quota["done"] for quota in client.get("/studies/one/").context["quotas"]] == expected
    assert [quota["when"] for quota in told["quotas"]] == [
        {"age": ["18-39", "40-49"]},
        {"sex": ["female"]},
        {"age": ["40-49", "50+"]},
    ]
    assert [one["traits"] for one in told["list"]] == [{"sex": "female", "age": "18-39"}, {"sex": "male"}]


def test_a_stratum_is_one_however_it_is_typed():
    people, _ = read_list(Source("l.csv", "code,region\n1,Côte\xa0Nord\n2,cote nord.".encode()), {}, ())
    assert [person.strata for person in people] == [{"region": "Côte Nord"}] * 2


def test_only_strata_are_kept():
    rows = [f"00{n};Anna {n};a{n}@example.org;60010020{n};{n % 2};Wieś;{n}" for n in range(6)]
    text = "\n".join(["Sample, wave 1", "Code;Imię;Kontakt;Stratum x;Surname;Miejsce;Stratum PSU", *rows])
    people, note = read_list(Source("list.csv", text.encode()), {}, ())
    assert people[3][:2] == ("003", {"miejsce": "Wieś", "psu": "3"})
    assert "Imię, Kontakt, Stratum x and Surname" in note


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("code\nA1\na1", "row 3, column code: 'a1' is there twice"),
        ("code\nAnna Nowak", "row 2, column code: 'Anna Nowak' looks like a name"),
        ("code\n+48600100200", "looks like a name or a contact detail"),
        ("code,interviewer\nA1,bob", "row 2, column interviewer: 'bob' is not an interviewer here"),
        ("code\nA1\n```", "row 3, column code: '```' has no letter or digit"),
        ("code,region\n,North", "row 2, column code: it is missing"),
        ("kod,region\nA1,North", "has no column 'code'"),
        ("code\n" + "\n".join(map(str, range(20_001))), "has 20,001 codes"),
    ],
    ids=range(8),
)
def test_a_bad_list_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read_list(Source("list.csv", text.encode()), {"ivy": "ivy"}, ())


@pytest.mark.parametrize(
    ("ending", "day", "outcome"),
    [("early", 1, "abandoned"), ("early", 3, "appointment"), ("whole", 3, "complete")],
)
def test_an_attempt_after_an_interview_that_came_to_nothing_counts(
    study, interviewer, client, signed_in, ending, day, outcome
):
    interview = factories.drawn(study, interviewer)
    events = factories.events_for(interview, respondent="PL-01")  # on the 2nd
    if ending == "early":
        events = [*events[:20], events[20]._replace(kind="abandon", control="abandon", value="Tired")]
    factories.send(interview, events)
    attempts = json.dumps({"attempts": [attempt("PL-01", "appointment", day)]})
    signed_in(interviewer).post("/api/studies/one/attempts", attempts, content_type="application/json")
    response = load_sample(study).response
    assert response.outcomes == {"": 23, outcome: 1}
    assert response.unstarted == {"": 23}  # so the flow diagram counts them once, as an interview


def test_a_fresh_start_after_an_early_end_is_not_a_code_used_twice(study, interviewer, client):
    interview = factories.drawn(study, interviewer)
    events = factories.events_for(interview, respondent="PL-01")
    factories.send(
        interview, [*events[:20], events[20]._replace(kind="abandon", control="abandon", value="Tired")]
    )
    factories.conducted(study, interviewer, respondent="PL-01")
    assert "codes used twice" not in client.get("/studies/one/").text
    factories.conducted(study, interviewer, respondent="pl-01")
    assert "codes used twice" in client.get("/studies/one/").text
    assert len(client.get("/studies/one/interviews/?show=repeated").context["rows"]) == 2
