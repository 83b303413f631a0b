import tomllib

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError
from hypothesis import given

from fieldwork.dataset.mapped import read_mapped
from fieldwork.dataset.maps import build_map
from fieldwork.models import Study
from fieldwork.protocol.files import example
from fieldwork.queries.loading import load_dataset
from groundwork.errors import InputError
from groundwork.source import Source
from qc.actions import decide_on_interview
from tests.support import factories
from tests.support.fuzzing import with_one_change

CTTO = '[ctto]\ninterview = "id"\nstate = "state"\nvalue = "v"\n'
DCE = '[dce]\ninterview = "id"\nleft = "a"\nright = "b"\nchoice = "c"\n'
SEVERITY = {"21111": 0.9, "22211": 0.75, "33333": 0.5, "44433": 0.2, "55555": 0.05}
TABLE = "id,state,v\n" + "".join(
    f"{person},{state},{v}\n" for person in (1, 2) for state, v in SEVERITY.items()
)


@pytest.fixture
def load(db, tmp_path):
    def run(table, mapping=CTTO, *options):
        (tmp_path / "data.csv").write_text(table)
        (tmp_path / "map.toml").write_text(mapping)
        factories.command(
            "import_study", "old", tmp_path / "data.csv", "--map", tmp_path / "map.toml", *options
        )
        return load_dataset(Study.objects.get(slug="old"))

    return run


@pytest.mark.parametrize(
    ("scale", "cells"),
    [
        ("utility", "0.050000011920929 -1 0.625 0.333333333333"),
        ("disutility", "0.949999988079071 2 0.375 0.666666666667"),
        ("steps", "10.5 0 16.25 13.33333333333"),
    ],
)
def test_scales_lose_their_noise_and_keep_values_off_the_grid(load, scale, cells):
    table = "id,state,v\n" + "".join(f"1,12345.0,{cell}\n" for cell in cells.split())
    ctto = load(table, f'{CTTO}scale = "{scale}"').ctto
    assert ctto["value"].tolist() == [0.05, -1, 0.625, 0.333333333333]
    assert set(ctto["state"]) == {"12345"}


def test_five_columns_practice_tasks_missing_words_and_unequal_counts(load):
    table = "id,mo,sc,ua,pd,ad,v,t,kind,age\n1,2,1,1,2,1,0.9,NA,P,81\n1,5,5,5,5,5.0,-1,.,M,\n2,1,2,3,4,5,0,31,M,NA\n"
    mapping = CTTO.replace('"state"', '["mo", "sc", "ua", "pd", "ad"]')
    data = load(
        table,
        mapping
        + 'seconds = "t"\npractice_rows = { kind = "p" }\n[interviews]\ninterview = "id"\nage = "age"',
    )
    assert data.ctto[["role", "state"]].to_numpy().tolist() == [
        ["practice", "21121"],
        ["main", "55555"],
        ["main", "12345"],
    ]
    assert data.ctto["seconds"].fillna(-1).tolist() == [-1, -1, 31]
    assert data.interviews["age"].fillna(-1).tolist() == [81, -1]


def test_one_row_per_alternative(load):
    table = "id,task,alt,state,won\n1,1,2,55555,0\n1,1,1,21111,1\n1,2,1,44444,0\n1,2,2,12121,1\n"
    mapping = '[dce]\ninterview = "id"\nposition = "task"\nstate = "state"\nchosen = "won"\nside = "alt"\nleft_is = 1'
    rows = load(table, mapping).dce[["left", "right", "choice"]].to_numpy().tolist()
    assert rows == [["21111", "55555", "left"], ["44444", "12121", "right"]]
    with pytest.raises(CommandError, match="row 2, column task: '1' needs two rows"):
        load(table.replace("55555,0", "55555,1"), mapping)


@pytest.mark.servers
def test_all_problems_come_at_once_and_nothing_is_stored(load):
    with pytest.raises(CommandError) as refusal:
        load("id,state,v\n1,21111,0.9\n1,61111,0.5\n1,55555,-1.5\n,12345,low\n")
    assert sorted(str(refusal.value).splitlines()) == [
        "data.csv, row 3, column state: '61111' is not a state of EQ-5D-5L (5 digits, from 11111 to 55555).",
        "data.csv, row 4, column v: '-1.5' is outside the utility scale, -1 to 1.",
        "data.csv, row 5, column id: it is missing, and a value is needed.",
        "data.csv, row 5, column v: 'low' is not a number.",
    ]
    assert not Study.objects.exists()


@pytest.mark.parametrize(
    ("scale", "evidence"), [("disutility", "rise as health gets worse"), ("steps", "No cTTO value is better")]
)
def test_a_wrong_scale_is_refused_with_evidence_unless_insisted_on(load, scale, evidence):
    with pytest.raises(CommandError, match=rf"{evidence}.*Mild states"):
        load(TABLE, f'{CTTO}scale = "{scale}"')
    assert not Study.objects.exists()
    assert len(load(TABLE, f'{CTTO}scale = "{scale}"', "--insist").ctto) == 10


def test_reversed_choices_are_refused_with_evidence(load):
    table = "id,a,b,c\n" + "1,21111,44444,A\n1,55555,12121,B\n" * 4
    with pytest.raises(CommandError, match="chosen in only 0% of 8 choices"):
        load(table, DCE + 'left_is = "B"')
    with pytest.raises(CommandError, match="never '1'"):
        load(table, DCE + "left_is = 1")
    with pytest.raises(CommandError, match="row 10, column c: 'tie' is neither"):
        load(table + "1,21111,12111,tie\n", DCE + 'left_is = "A"')
    assert load(table, DCE + 'left_is = "A"').dce["choice"].tolist() == ["left", "right"] * 4


@pytest.mark.servers
def test_importing_again_doubles_nothing_and_a_changed_file_is_refused(load):
    first = load(TABLE)
    assert load(TABLE).ctto.equals(first.ctto)
    with pytest.raises(CommandError, match="Interview '1' is already in the study, with other ctto rows"):
        load(TABLE.replace("1,21111,0.9", "1,21111,1") + "3,21111,1\n")
    assert len(load(TABLE + "3,21111,1\n").ctto) == 11


@pytest.mark.servers
def test_choices_can_follow_in_a_second_file(load):
    load(TABLE)
    data = load("id,a,b,c,who\n1,21111,44444,left,Ana\n", DCE + 'interviewer = "who"')
    assert (len(data.ctto), len(data.dce), data.interviews["interviewer"].tolist()) == (10, 1, ["Ana", ""])


def test_rows_of_one_interview_must_agree(load):
    with pytest.raises(CommandError, match="row 3, column who: 'B' differs from another row"):
        load("id,state,v,who\n1,21111,1,A\n1,55555,0,B\n", CTTO + 'interviewer = "who"')


def test_a_map_with_mistakes_names_them(load):
    with pytest.raises(
        CommandError, match=r"(?s)ctto.vaule: there is no such setting.*ctto.value: name the column"
    ):
        load(TABLE, CTTO.replace("value =", "vaule ="))
    with pytest.raises(CommandError, match=r"has no column 'stat'\. Is it 'state'"):
        load(TABLE, CTTO.replace('"state"', '"stat"'))


def test_an_older_study_can_go_below_minus_one(load):
    factories.study("old", imported_floor=-39)
    assert load("id,state,v\n1,55555,-19\n").ctto["value"].tolist() == [-19]


MIXED = b"id,m,state,a,b,v,n,w\n1,t,21111,,,0.9,1,2\n1,d,,21111,55555,1,2,2\n2,d,,33333,12121,0,1,\n"
SOUND = {
    "ctto": tomllib.loads(CTTO)["ctto"] | {"rows": {"m": "t"}, "position": "n", "scale": "utility"},
    "dce": tomllib.loads(DCE)["dce"] | {"rows": {"m": ["d"]}, "choice": "v", "left_is": "1"},
    "interviews": {"interview": "id", "weight": "w", "keep": ["w"]},
}


@given(with_one_change(SOUND))
def test_a_damaged_map_gives_a_message_or_data(content):
    try:
        outcome = read_mapped(Source("data.csv", MIXED), build_map(content), example("standard")).summary()
    except InputError as error:
        outcome = str(error)
    assert outcome


def test_the_page_guesses_the_map_checks_it_and_imports(reference, study, manager, signed_in, norway):
    client = signed_in(manager)
    file = SimpleUploadedFile("Norway.csv", (reference / "norway/Norway.csv").read_bytes())
    page = client.post("/studies/one/import/", {"uploads": file}, follow=True)
    guessed = {name: field.initial or "" for name, field in page.context["form"].fields.items()}
    address = page.request["PATH_INFO"]
    assert (
        "Should the scale be disutility?"
        in client.post(address, guessed | {"ctto_scale": "utility", "import": ""}).text
    )
    assert "Ready to import 1,237 interviews" in client.post(address, guessed).text
    assert not study.interviews.exists()
    client.post(address, guessed | {"ctto_scale": "disutility", "import": ""})
    assert factories.run_latest_job().status == "done"
    stored = load_dataset(study)
    assert stored.ctto.equals(norway.ctto)
    assert stored.dce.equals(norway.dce)


def test_a_later_file_can_exclude_but_a_withdrawal_is_never_passed_over(load):
    mapping = CTTO + '[interviews]\ninterview = "id"\nstatus = "s"\nexcluded_reason = "why"\nage = "age"'
    table = "id,state,v,s,why,age\n1,21111,1,,,50\n2,21111,1,withdrawn,,60\n"
    first = load(table, mapping)
    assert (first.interviews["age"].fillna(0).tolist(), len(first.ctto)) == ([50, 0], 1)
    assert load(table.replace(",,,50", ",,Fraud,50"), mapping).interviews["excluded_reason"].tolist() == [
        "Fraud",
        "",
    ]
    with pytest.raises(CommandError, match="'1' has withdrawn: erase it"):
        load(table.replace(",,,50", ",withdrawn,,50"), mapping)


def test_a_mode_is_known_however_it_is_spelt_and_any_other_is_kept(load):
    mapping = CTTO + '[interviews]\ninterview = "id"\ninterview_mode = "how"'
    people = load(
        "id,state,v,how\n1,21111,1,In person\n2,21111,1,VIDEO\n3,21111,1,By phone\n", mapping
    ).interviews
    assert people["interview_mode"].tolist() == ["in_person", "video", "By phone"]


def test_a_later_file_may_fill_in_details_but_change_none(load):
    mapping = CTTO + '[interviews]\ninterview = "id"\nage = "age"\nsex = "sex"\nkeep = ["pets", "town"]'
    header = "id,state,v,age,sex,pets,town\n"
    load(header + "1,21111,1,50,,cat,\n", mapping)
    people = load(header + "1,21111,1,,female,,Bodø\n", mapping).interviews
    assert people[["age", "sex", "pets", "town"]].to_numpy().tolist() == [[50, "female", "cat", "Bodø"]]
    with pytest.raises(CommandError, match="with another age"):
        load(header + "1,21111,1,51,,,\n", mapping)


def test_an_interview_conducted_here_gains_nothing_from_a_file(load):
    study = factories.study("old", interview={"tasks": "dce"})
    code = factories.conducted(study, factories.member(study, "ivy", "interviewer")).code
    with pytest.raises(CommandError, match=r"(?s)with other ctto rows.*with another weight"):
        load(f"id,state,v,w\n{code},21111,1,2\n", CTTO + '[interviews]\ninterview = "id"\nweight = "w"')


def test_a_file_does_not_exclude_again_what_a_manager_has_restored(load):
    mapping = CTTO + '[interviews]\ninterview = "id"\nexcluded_reason = "why"'
    load("id,state,v,why\n1,21111,1,Fraud\n", mapping)
    study = Study.objects.get(slug="old")
    manager = factories.member(study, "mia", "manager")
    decide_on_interview(interview=study.interviews.get(), exclude=False, reason="It was fine", by=manager)
    assert load("id,state,v,why\n1,21111,1,Fraud\n", mapping).interviews["excluded_reason"].tolist() == [""]


def test_simulated_data_is_not_imported_into_a_real_study(load):
    load(TABLE)
    with pytest.raises(CommandError, match="This data is simulated"):
        load("id,state,v,sim\n3,21111,1,1\n", CTTO + '[interviews]\ninterview = "id"\nsimulated = "sim"')
