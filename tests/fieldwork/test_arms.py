"""Arms that differ in their wording, design, limits and targets, from the protocol to QC."""

import json

import pytest

from fieldwork.actions.studies import change_protocol, edit_protocol
from fieldwork.ethics.register import consent_register, consent_texts
from fieldwork.models import Study
from fieldwork.protocol.arms import what_differs
from fieldwork.protocol.booklet import booklet
from fieldwork.protocol.files import as_content, as_toml, build_protocol, read_protocol
from fieldwork.protocol.plan import draw_plan
from fieldwork.protocol.script import script_for
from fieldwork.protocol.translating import wording_warnings
from fieldwork.queries.belonging import held_apart
from groundwork.errors import InputError
from groundwork.source import Source
from qc.indicators.flags import ShortMainTasks
from qc.loading import load_review
from tests.support import factories
from tests.support.pages import OpenForm, csv_file

FOR_A_CHILD = "Which life is better for a child?"
CHILD = {
    "name": "child",
    "ctto_years": 20,
    "target": 3,
    "quotas": [{"name": "Women", "target": 2, "sex": "female"}],
    "design": {"ctto": ["12111 44444 55555"]},
    "qc": {"ctto_seconds": 7000},
    "languages": {
        "en": {
            "text": {"tto_question": FOR_A_CHILD, "welcome_body": "About children."},
            "dimensions": {"mo": {"levels": ["", "", "", "", "Cannot walk"]}},
        }
    },
}
CONTENT = {"arms": [{"name": "own"}, CHILD], "languages": {"en": {}, "es": {}}}


@pytest.fixture
def study(db):
    return factories.study(**CONTENT)


def test_an_arm_overrides_only_what_it_words():
    protocol = build_protocol(CONTENT)
    own, child = (script_for(protocol, arm)["languages"] for arm in ("own", "child"))
    assert own["en"] == protocol.languages["en"].model_dump()
    assert child["es"] == own["es"]
    assert child["en"]["text"] == own["en"]["text"] | CHILD["languages"]["en"]["text"]
    assert child["en"]["dimensions"]["mo"]["levels"] == (
        *own["en"]["dimensions"]["mo"]["levels"][:4],
        "Cannot walk",
    )
    in_the_booklet = str(booklet(protocol, "en", "child"))
    assert FOR_A_CHILD in in_the_booklet
    assert "20 years added" in in_the_booklet
    assert read_protocol(Source("p.toml", as_toml(protocol).encode())) == protocol


def test_a_language_that_lacks_an_arms_wording_is_warned_of():
    (warning,) = wording_warnings(as_content(build_protocol(CONTENT)))
    assert warning.startswith("The arm child has 3 texts of its own that Español lacks")


def test_each_arm_draws_from_its_own_design_by_its_share():
    protocol = build_protocol(CONTENT | {"arms": [{"name": "own", "share": 3}, CHILD]})
    plans = [draw_plan(protocol, "seed", slot) for slot in range(40)]
    states = {"own": [], "child": []}
    for plan in plans:
        states[plan["arm"]] += [step["state"] for step in plan["steps"] if step.get("role") == "main"]
    assert sorted(states["child"]) == sorted(["12111", "44444", "55555"] * 10)
    assert sorted(states["own"]) == sorted(" ".join(protocol.design.ctto).split() * 3)


@pytest.mark.parametrize(
    ("arm", "problem"),
    [
        ({"languages": {"pl": {}}}, "arms[1].languages.pl: an arm only rewords the study's languages"),
        (
            {"languages": {"en": {"text": {"tto_questoin": "?"}}}},
            "no wording by the name of text.tto_questoin",
        ),
        ({"languages": {"en": {"text": {"life_in_state": "Then death"}}}}, "its placeholders must be {time}"),
        ({"languages": {"en": {"dimensions": {"mo": {"levels": ["x"]}}}}}, "give all 5 levels"),
        ({"design": {"ctto": ["61111"]}}, "arms[1].design.ctto, block 1: '61111' is not a state"),
        (
            {"qc": {"batch_size": 5}},
            "arms[1].qc.batch_size: it holds for the interviews of all arms together",
        ),
        (
            {"quotas": [{"name": "Q", "target": 1, "question": "pets"}]},
            "arms[1].quotas[1]: question and answer",
        ),
        ({"ctto_years": 15}, "arms[1].ctto_years: it should be 10, 20 or 30"),
        ({"ctto_years": 20, "tto": "lead_time"}, "only the composite time trade-off"),
    ],
)
def test_a_bad_arm_gets_one_message(arm, problem):
    with pytest.raises(InputError) as refusal:
        build_protocol({"arms": [{"name": "one"} | arm]})
    (told,) = refusal.value.problems
    assert problem in told


def test_an_arm_may_name_the_standard_design_and_repeat_the_studys_limits():
    arm = {"name": "one", "design": {"ctto": "standard"}, "qc": {"batch_size": 10, "ctto_seconds": 9}}
    protocol = build_protocol({"arms": [arm], "design": {"ctto": []}})
    assert (len(protocol.arms[0].design.ctto), protocol.limits("one").ctto_seconds) == (10, 9)


def test_a_number_that_is_spelt_out_is_refused_where_longer_lives_share_its_form():
    years = {"one": "один год", "few": "{count} года", "many": "{count} лет"}
    russian = {"languages": {"ru": {"pack": "en", "years": years}}}
    build_protocol(russian)
    with pytest.raises(InputError, match="also used for 21 years"):
        build_protocol(russian | {"interview": {"ctto_years": 20}})


def test_what_differs_is_said_only_of_the_arms_and_the_tasks_that_are_pooled():
    protocol = build_protocol(
        CONTENT | {"arms": [*CONTENT["arms"], {"name": "grey", "dce_grey_equal": True}]}
    )
    assert what_differs(protocol, {"ctto": ["own", "child"]}) == ["the years in the state", "the wording"]
    assert what_differs(protocol, {"ctto": ["own", "grey"]}) == []
    assert what_differs(protocol, {"dce": ["own", "grey"]}) == ["how choices are shown"]


def test_arms_that_do_different_tasks_need_only_describe_the_states_alike():
    welcomed = {"name": "welcomed", "languages": {"en": {"text": {"welcome_body": "Hello."}}}}
    protocol = build_protocol(CONTENT | {"arms": [*CONTENT["arms"], welcomed]})
    assert what_differs(protocol, {"ctto": ["own"], "dce": ["welcomed"]}) == []
    assert what_differs(protocol, {"ctto": ["own"], "dce": ["own", "welcomed"]}) == ["the wording"]
    assert what_differs(protocol, {"ctto": ["own"], "dce": ["child"]}) == ["the wording"]


def test_each_interview_is_judged_and_counted_by_its_own_arm(study, interviewer):
    for seed in range(4):
        factories.conducted(study, interviewer, seed=seed, respondent=f"R{seed}")
    review = load_review(study)
    assert review.interviews.groupby("arm")["short_ctto"].sum().to_dict() == {"child": 2, "own": 0}
    assert "; in the arm child, the main cTTO tasks took under 116:40" in ShortMainTasks().rule_in(
        study.protocol
    )
    women = study.interviews.filter(arm="child", sex="female").count()
    assert review.quotas.to_numpy().tolist() == [["Arm child", 2, 3], ["Arm child: Women", women, 2]]
    assert review.blocks["ctto"].sum() == 2
    versions = {entry.consent_version for entry in consent_register(study)}
    assert len(versions) == 2
    assert versions < {text.version for text in consent_texts(study)}


def test_fieldwork_fixes_an_arms_method_but_not_its_wording_limits_or_targets(study, interviewer):
    factories.conducted(study, interviewer)
    edited = CHILD | {"target": 9, "qc": {}, "quotas": [], "languages": {"en": {"text": {"next": "On"}}}}
    change_protocol(
        study=study, protocol=build_protocol(CONTENT | {"arms": [{"name": "own"}, edited]}), by=None
    )
    assert not held_apart(study).exists()
    unworded = build_protocol(CONTENT | {"arms": [{"name": "own"}, CHILD | {"languages": {}}]})
    with pytest.raises(InputError, match="it must stay different"):
        change_protocol(study=study, protocol=unworded, by=None)
    for change in ({"ctto_years": 30}, {"design": {}}, {"share": 2}):
        protocol = build_protocol(CONTENT | {"arms": [{"name": "own"}, CHILD | change]})
        with pytest.raises(InputError, match="cannot change: arms"):
            change_protocol(study=study, protocol=protocol, by=None)


def test_removing_a_language_takes_its_wording_from_the_arms(study):
    spanish = {"es": as_content(study.protocol)["languages"]["es"]}
    assert edit_protocol(study=study, changes={"languages": spanish}, by=None)
    assert study.protocol.arm("child").languages == {}


def test_a_device_gets_no_limit_and_its_file_finds_the_same_version_after_a_restore(
    study, interviewer, manager, signed_in
):
    order = {"count": 2, "device": "tablet"}
    reply = signed_in(interviewer).post("/api/studies/one/stock", order, content_type="application/json")
    assert "7000" not in json.dumps([package["protocol"] for package in reply.json()["interviews"]])
    for package in reply.json()["interviews"]:
        lost = study.interviews.get(code=package["id"])
        events = factories.events_for(lost, respondent=lost.arm)
        lost.delete()
        saved = factories.saved_file(interviewer, package, events)
        signed_in(manager).post("/studies/one/load-events/", {"file": saved})
        assert study.interviews.get(code=package["id"], status="complete").plan == package["plan"]
    assert study.versions.count() == 1


ARMS = "/studies/one/protocol/edit/arms/"


def current():
    return Study.objects.get().protocol


def test_renaming_an_arm_keeps_what_its_other_pages_set(study, manager, signed_in):
    client = signed_in(manager)
    before = study.protocol.arm("child")
    OpenForm(client, ARMS).save(**{"form-1-name": "20 years, für Kinder", "form-2-name": "third"})
    assert current().arm_names == ["own", "arm_20_years_fur_kinder", "third"]
    assert current().arms[1] == before.model_copy(update={"name": "arm_20_years_fur_kinder"})
    differences = client.get("/studies/one/protocol/versions/1/").context["differences"]
    assert ("2. child, en, Tto question", FOR_A_CHILD, "") in differences[0].rows


def test_during_fieldwork_the_page_saves_only_what_may_change(study, manager, interviewer, signed_in):
    factories.conducted(study, interviewer)
    client = signed_in(manager)
    OpenForm(client, ARMS).save(
        **{"form-1-ctto_years": 30, "form-1-ctto_seconds": 200, "form-0-target": 7, "frozen": ""}
    )
    own, child = current().arms
    assert (own.target, child.qc.ctto_seconds, child.ctto_years) == (7, 200, 20)
    client.post("/studies/one/protocol/versions/1/restore/", {"part": "arms"})
    assert current().arms[0].target is None


def test_an_arm_gets_its_quotas_and_its_design_from_the_studys_own_pages(study, manager, signed_in):
    client = signed_in(manager)
    OpenForm(client, "/studies/one/protocol/quotas/?arm=own").save(**{"any/male": 40})
    address = "/studies/one/protocol/designs/"
    client.post(f"{address}?arm=own", {"action": "generate", "part": "dce", "overlap": 2, "seed": 1})
    client.post(address, {"use": factories.run_latest_job().id})
    client.post(f"{address}?arm=child", {"give_up": "ctto"})
    own, child = current().arms
    assert (own.quotas[0].name, len(own.design.dce), child.design.ctto) == ("Men", 28, ())
    assert (current().quotas, current().design) == ((), study.protocol.design)
    assert client.get(f"{address}?arm=nobody").status_code == 404


def test_the_page_and_the_command_say_how_many_people_an_arm_needs(study, manager, signed_in):
    # A person's mean of ten has a variance of 0.25 × 0.55, and 2 × 0.1375 × (2.8016 / 0.1)² is 215.8.
    printed = factories.command("design", "ctto", "--difference", 0.1, "--loss", "20%")
    assert "216 usable, 270 recruited" in printed
    client = signed_in(manager)
    assert (
        "<strong>785 people"
        in client.get(ARMS, {"difference": 0.05, "variance": 0.125, "correlation": 1}).text
    )
    assert "must be between 0.001 and 3" in client.get(ARMS, {"difference": 0}).text


@pytest.mark.parametrize(
    ("name", "problem"),
    [
        ("Child!", "Another already has the name child"),
        ("For a child of ten, over twenty years", "keep it to 28"),
    ],
)
def test_an_arms_name_is_neither_shared_nor_cut(study, manager, signed_in, name, problem):
    assert problem in OpenForm(signed_in(manager), ARMS).save(**{"form-2-name": name}).text
    assert (study.versions.count(), Study.objects.get().draft) == (1, "")


def test_a_page_from_before_fieldwork_is_refused_and_not_passed_over(study, manager, interviewer, signed_in):
    form = OpenForm(signed_in(manager), ARMS)
    factories.drawn(study, interviewer)
    assert "cannot change: arms" in form.save(**{"form-0-ctto_years": 30}).text


def test_waves_follow_their_arm_give_way_to_a_new_design_and_are_not_copied(db, signed_in):
    waves = [{"dce": ["12111/21111"], "arm": "child"}, {"dce": ["11211/21111"]}]
    study = factories.study(**CONTENT, waves=waves)
    client = signed_in(factories.member(study, "mia", "manager"))
    OpenForm(client, ARMS).save(**{"form-1-name": "young"})
    assert [wave.arm for wave in current().waves] == ["young", None]
    pairs = csv_file("block,state_a,state_b\n1,11121,11112\n")
    client.post("/studies/one/protocol/designs/", {"action": "load", "load-part": "dce", "load-file": pairs})
    assert [wave.arm for wave in current().waves] == ["young"]
    factories.command("copy_study", "one", "two")
    assert Study.objects.get(slug="two").protocol.waves == ()
