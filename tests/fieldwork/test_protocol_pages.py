import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from fieldwork.models import Study
from fieldwork.protocol.files import as_toml, example
from fieldwork.protocol.schema import Arm, ArmLimits, Procedure
from fieldwork.web.forms.arms import ON_OTHER_PAGES, ArmForm
from fieldwork.web.forms.procedure import ProcedureForm
from fieldwork.web.forms.protocol_sections import SECTIONS
from tests.support import factories
from tests.support.audit_log import logged
from tests.support.pages import OpenForm, word


@pytest.fixture
def edit(manager, signed_in):
    client = signed_in(manager)

    def submit(path, **changes):
        return OpenForm(client, f"/studies/one/protocol/{path}/").save(**changes)

    submit.client = client
    return submit


def current():
    return Study.objects.get(slug="one").protocol


@pytest.mark.parametrize("name", ["standard", "ranking-experiment"])
def test_saving_every_form_unchanged_changes_nothing(study, edit, name):
    edit.client.post(
        "/studies/one/protocol/upload/",
        {"uploads": SimpleUploadedFile("p.toml", as_toml(example(name)).encode())},
    )
    for path in [*(f"edit/{section}" for section in SECTIONS), "languages/en", "details"]:
        assert "Saved." in edit(path).text, path
    assert current() == example(name)


def test_a_new_question_waits_as_a_draft_until_it_is_worded(study, edit):
    page = edit(
        "edit/questions",
        **{"form-0-name": "pets", "form-0-kind": "choice", "form-0-options": "Yes, not sure"},
    )
    assert "Wording in العربية, questions, pets: the question has no label" in page.text
    assert current().questions == ()
    for code in ("en", "es", "ar"):
        word(
            edit.client,
            code,
            questions__pets__label="Pets?",
            questions__pets__options__yes="Y",
            questions__pets__options__not_sure="N",
        )
    assert current().questions[0].options == ("yes", "not_sure")


@pytest.mark.servers
def test_a_real_interview_freezes_the_design_but_not_the_wording(study, interviewer, edit):
    factories.conducted(study, interviewer, training=True)
    edit("edit/interview", version="2.0")
    first = factories.conducted(study, interviewer)
    edit("edit/interview", version="1.0")
    upload = SimpleUploadedFile("p.toml", as_toml(example("youth")).encode())
    assert (
        "cannot change: instrument, interview, design"
        in edit.client.post("/studies/one/protocol/upload/", {"uploads": upload}).text
    )
    word(edit.client, "en", text__life_a="First life")
    assert (current().interview.version, current().languages["en"].text["life_a"]) == ("2.0", "First life")
    assert (first.protocol_version, factories.drawn(study, interviewer).protocol_version) == (2, 3)
    latest = logged(study, "Changed the protocol")[0]
    assert (latest.by.username, latest.detail) == ("mia", "Version 3: languages")


def test_problems_name_their_place_as_the_forms_do(study, edit, manager, signed_in):
    file = SimpleUploadedFile("p.toml", b'[[quotas]]\nname = "Q"\ntarget = 0\n[qc]\nbatch_size = 2')
    problems = edit.client.post("/studies/one/protocol/upload/", {"uploads": file}).context["form"].errors
    assert [problem.partition(":")[0] for problem in problems["__all__"]] == [
        "p.toml, Quotas, number 1, Target",
        "p.toml, QC thresholds, A batch fails with this many flagged",
    ]
    errors = edit.client.post("/new-study/", {"slug": "two words"}).context["form"].errors
    assert "slug" not in errors["slug"][0]


def test_a_drafts_problem_links_to_the_form_that_mends_it(study, edit):
    edit("edit/qc", batch_size=2)
    page = edit("edit/questions", **{"form-0-name": "pets", "form-0-kind": "text"})
    assert [address for _, address in page.context["problems"]] == [
        "/studies/one/protocol/edit/qc/",
        *(f"/studies/one/protocol/languages/{code}/" for code in current().languages),
    ]


def test_a_file_whose_name_looks_like_a_setting_keeps_its_name(study, edit):
    file = SimpleUploadedFile("quotas.csv", b"variable,category,share\nsex,female,0.2\nsex,male,0.2\n")
    page = edit.client.post(reverse("population", args=["one"]), {"file": file}, follow=True)
    assert str(next(iter(page.context["messages"]))).startswith("quotas.csv: the shares of sex")


def test_a_file_replaces_a_draft_only_when_that_is_ticked(study, edit):
    edit("edit/questions", **{"form-0-name": "pets", "form-0-kind": "text"})
    for ticks, is_kept in (({}, True), ({"replaces_draft": "on"}, False)):
        file = SimpleUploadedFile("p.toml", b"target = 5")
        edit.client.post("/studies/one/protocol/upload/", {"uploads": file} | ticks)
        assert bool(Study.objects.get().draft) == is_kept


def test_a_version_is_compared_and_restored_whole_or_in_part(study, edit):
    client, first = edit.client, current()
    client.post("/studies/one/protocol/languages/es/", {"action": "remove"})
    assert "es" in current().languages
    client.post("/studies/one/protocol/languages/es/", {"action": "remove", "sure": "on"})
    client.post("/studies/one/protocol/languages/ar/", {"action": "default"})
    edit("edit/qc", batch_size=8)
    assert list(current().languages) == ["ar", "en"]
    rows = client.get("/studies/one/protocol/versions/").context["rows"]
    assert [(author, changed) for _, author, changed in rows] == [
        ("mia", ["QC thresholds"]),
        ("mia", ["Default language"]),
        ("mia", ["Wording: Español"]),
        (None, []),
    ]
    between = client.get("/studies/one/protocol/versions/3/?with=2").context["differences"]
    assert [part.rows for part in between] == [[("Language", "ar", "en")]]
    parts = {one.name: one for one in client.get("/studies/one/protocol/versions/1/").context["differences"]}
    assert parts["qc"].rows == [("Interviews in a batch", "10", "8")]

    client.post("/studies/one/protocol/versions/1/restore/", {"part": "language es"})
    assert (current().languages["es"], current().qc.batch_size) == (first.languages["es"], 8)
    client.post("/studies/one/protocol/versions/1/restore/", {"part": list(parts)})
    assert current().model_dump_json() == first.model_dump_json()


def test_a_frozen_part_is_not_restored(study, interviewer, edit):
    edit("edit/interview", version="2.0")
    factories.drawn(study, interviewer)
    page = edit.client.post("/studies/one/protocol/versions/1/restore/", {"part": "interview"}, follow=True)
    assert "Fieldwork has begun" in page.text
    assert (current().interview.version, Study.objects.get().draft) == ("2.0", "")


@pytest.mark.servers
def test_a_generated_design_can_be_put_to_use(study, edit):
    wanted = {"action": "generate", "part": "ctto", "blocks": 4, "per_block": 9, "overlap": 0, "seed": 1}
    edit.client.post("/studies/one/protocol/designs/", wanted)
    job = factories.run_latest_job()
    assert "36 tasks in 4 blocks" in edit.client.get(f"/studies/one/jobs/{job.id}/").text
    edit.client.post("/studies/one/protocol/designs/", {"use": job.id})
    assert [len(block) for block in current().design.ctto_blocks] == [9] * 4


def test_a_frozen_design_is_not_replaced_even_in_a_draft(study, interviewer, edit):
    factories.drawn(study, interviewer)
    file = SimpleUploadedFile("design.csv", b"block,state\n1,99999\n")
    loading = {"action": "load", "load-part": "ctto", "load-file": file}
    edit.client.post("/studies/one/protocol/designs/", loading)
    assert Study.objects.get().draft == ""


def test_every_setting_of_an_interview_has_a_field():
    """Saving the form would put any other back to its default, in silence."""
    assert set(ProcedureForm.base_fields) == set(Procedure.model_fields)
    of_an_arm = {*ArmForm.base_fields, *ON_OTHER_PAGES, "qc"} - {"was"}
    assert of_an_arm == {*Arm.model_fields, *ArmLimits.model_fields}
