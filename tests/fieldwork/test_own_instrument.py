"""A study's own instrument, typed or loaded, and all that is made again for it."""

import re

import pandas as pd
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fieldwork.actions.studies import create_study
from fieldwork.designs.remaking import Remake, practice_states_for
from fieldwork.jobs import runner
from fieldwork.models import Job, Study
from fieldwork.protocol.files import as_content, build_protocol, example
from fieldwork.protocol.instrument import instrument_with_worst
from fieldwork.protocol.instrument_files import read_instrument
from fieldwork.protocol.translating import StudyLanguage
from fieldwork.protocol.worded_instrument import WordedDimension, WordedInstrument, with_codes
from fieldwork.simulation.respondent import true_worst_value
from groundwork.errors import InputError
from groundwork.progress import unwatched
from groundwork.source import Source
from tests.support import factories
from tests.support.instruments import NINE, a_row_for_each_level
from tests.support.pages import OpenForm, csv_file

PAGE = "/studies/one/protocol/edit/instrument/"
VISION = {"name_6": "Vision", "levels_6": "I see well\r\n\r\nI see poorly\r\nI am blind"}


def current():
    return Study.objects.get(slug="one").protocol


def read(text):
    return read_instrument(Source("ours.csv", text.encode()), "en")


def agree(form, **changes):
    asked = form.save(**changes)
    assert not Job.objects.exists()
    form.save(agreed=asked.context["agreed"])
    job = factories.run_latest_job()
    assert job.result["is_in_use"], job.message
    return asked


def test_a_bolt_on_says_what_it_will_make_again_and_does_it(study, manager, signed_in):
    form = OpenForm(signed_in(manager), PAGE)
    assert "no longer EQ-5D-5L" in form.save(**VISION).text
    asked = agree(form, name="EQ-5D-5L + vision")
    assert [line.split(":")[0].split(".")[0] for line in asked.context["remade"]] == [
        "The practice states",
        "The cTTO design",
        "The choice design",
        "The wording of Vision in Español and العربية",
    ]
    protocol, standard = current(), example("standard")
    assert (protocol.instrument.worst, protocol.instrument.codes[-1]) == ("555553", "vi")
    assert protocol.interview.practice_states == ("211212", "355542", "154111")
    spanish = protocol.languages["es"]
    assert (spanish.dimensions["mo"], spanish.text) == (
        standard.languages["es"].dimensions["mo"],
        standard.languages["es"].text,
    )
    assert StudyLanguage(as_content(protocol), "es").untranslated == 4
    versions = Study.objects.get().versions.count()
    Job.objects.update(status="waiting")
    runner.run(Job.objects.get().id)
    assert (Job.objects.get().status, Study.objects.get().versions.count()) == ("done", versions)


def test_a_spreadsheet_replaces_the_instrument_its_examples_and_the_arms_designs(db, signed_in):
    arm = {
        "name": "b",
        "design": {"dce": ["12111/21111"]},
        "languages": {"en": {"dimensions": {"mo": {"name": "M"}}}},
    }
    study = factories.study(arms=[{"name": "a"}, arm], languages={"en": {}, "es": {}})
    form = OpenForm(signed_in(factories.member(study, "mia", "manager")), PAGE)
    agree(form, name="Nine", file=csv_file(a_row_for_each_level()))
    protocol = current()
    assert protocol.instrument.codes == ["se", "he", "ga", "dc", "sl", "ti", "lo", "wo", "sj"]
    assert protocol.languages["es"].text["wheelchair"] == NINE["Seeing"][3]
    assert "wheelchair" not in protocol.languages["en"].text["much_worse"]
    assert len(protocol.arms[1].design.dce) == 31
    assert protocol.arms[1].design.dce != protocol.design.dce
    assert protocol.arms[1].languages == {}


def test_rewording_it_saves_at_once_and_keeps_the_designs_and_translations(study, manager, signed_in):
    before = study.protocol
    assert "Saved." in OpenForm(signed_in(manager), PAGE).save(name_1="Getting about").text
    assert current().languages["en"].dimensions["mo"].name == "Getting about"
    assert (current().design, current().languages["es"]) == (before.design, before.languages["es"])


def test_levels_that_change_places_give_up_their_translations(study, manager, signed_in):
    *milder, fourth, fifth = study.protocol.languages["en"].dimensions["pd"].levels
    agree(OpenForm(signed_in(manager), PAGE), levels_4="\n".join([*milder, fifth, fourth]))
    assert current().languages["es"].dimensions["pd"].levels == (*milder, fifth, fourth)


def test_all_new_wording_for_the_same_states_keeps_the_examples_and_the_designs(study, manager, signed_in):
    before = study.protocol
    licensed = {f"name_{row}": f"Official {row}" for row in range(1, 6)}
    licensed |= {f"levels_{row}": "\n".join(f"{row}.{level}" for level in range(5)) for row in range(1, 6)}
    asked = agree(OpenForm(signed_in(manager), PAGE), **licensed)
    assert asked.context["remade"][0].startswith("Official 1 takes the place and the code of Walking")
    assert (current().design, current().languages["en"].text) == (before.design, before.languages["en"].text)


def test_what_is_edited_after_the_check_is_checked_again(study, manager, signed_in):
    form = OpenForm(signed_in(manager), PAGE)
    agreed = form.save(name="Six", **VISION).context["agreed"]
    assert form.save(agreed=agreed, levels_6="Yes\nNo").context["wanted"].instrument.worst == "555552"
    assert not Job.objects.exists()


def test_fieldwork_that_begins_before_the_job_runs_keeps_its_instrument(
    study, manager, interviewer, signed_in
):
    form = OpenForm(signed_in(manager), PAGE)
    form.save(agreed=form.save(name="Six", **VISION).context["agreed"])
    factories.drawn(study, interviewer)
    assert "Fieldwork has begun" in factories.run_latest_job().message
    assert (current().instrument.worst, Study.objects.get().draft) == ("55555", "")


def test_the_downloaded_spreadsheet_loads_unchanged(study, manager, signed_in):
    client = signed_in(manager)
    book = SimpleUploadedFile("ours.xlsx", client.get("/studies/one/protocol/instrument.xlsx").content)
    assert "Saved." in OpenForm(client, PAGE).save(file=book).text
    assert study.versions.count() == 1


@pytest.mark.parametrize(
    "text",
    [
        "Our scale\n\nAttribute;Level;Wording\nPain;2;Some\npain;1;None\nSleep;1;NA\nSleep;3;Bad\nSleep;2;1",
        "dimension,text\nPain,None\n,Some\nSleep,NA\n,1\n,Bad",
        "dimension,level,text\nPain,0,None\nPain,1,Some\nSleep,0,NA\nSleep,1,1\nSleep,2,Bad",
        "Name,Description,Level 1,Level 2,Level 3\nPain,Of any kind,None,Some,\nSleep,At night,NA,1,Bad",
    ],
)
def test_each_layout_gives_the_same_instrument(text):
    assert read(text) == [("", "Pain", ("None", "Some")), ("", "Sleep", ("NA", "1", "Bad"))]


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("Pain,Sleep\nNone,Good\nSome,Bad", "It needs the columns dimension, level and text"),
        (
            "dimension,level,text\nPain,1,a\nPain,3,b\nSleep,1,a\nSleep,2,b",
            "row 2: the levels of 'Pain' are 1, 3",
        ),
        ("dimension,level,text\nPain,1,a\nPain,2,\nSleep,1,a\nSleep,2,b", "row 3, column text"),
        ("dimension,1,2,3\nPain,a,,c\nSleep,a,b,c", "row 2, column 2"),
        ("dimension,1,2\nPain,a,b", "has 1 dimension. An instrument has 2 to 12"),
        ("dimension,1,2\nPain,a,b\nSleep,a,", "'Sleep' has 1 level"),
        ("dimension,text\n" + "Pain,a\n" * 5000, "has 5,000 rows"),
    ],
    ids=range(7),
)
def test_a_bad_spreadsheet_gets_one_message(text, problem):
    with pytest.raises(InputError) as refusal:
        read(text)
    (told,) = refusal.value.problems
    assert problem in told


def test_codes_are_distinct_in_any_script():
    names = ["Pain", "Pace", "Pain and ache", "الألم", "النوم", "P"]
    coded = with_codes([WordedDimension("", name, ()) for name in names], before=[])
    assert [dimension.code for dimension in coded] == ["pa", "pc", "pi", "da", "db", "dc"]


def test_the_standard_instrument_would_get_the_standard_practice_states():
    assert practice_states_for(instrument_with_worst("55555")) == ["21121", "35554", "15411"]


def protocol_for(worst):
    dimensions = [
        WordedDimension("", f"Part {letter}", tuple(f"{letter} at {level}" for level in range(int(levels))))
        for letter, levels in zip("abcdefghijkl", worst, strict=False)
    ]
    content = as_content(build_protocol({}))
    remake = Remake(content, WordedInstrument(name="Ours", dimensions=with_codes(dimensions, before=[])))
    return build_protocol(content | remake.changes(remake.generated(unwatched)))


@pytest.mark.slow
@pytest.mark.parametrize(("worst", "interviews"), [("22", 60), ("923", 80), ("9" * 12, 200)])
def test_the_smallest_and_the_largest_instrument_run_to_their_reports(db, tmp_path, worst, interviews):
    create_study(slug="one", protocol=protocol_for(worst), by=None)
    factories.command("simulate", "one", "--interviews", interviews, "--conduct", "careful")
    for command in ("qc_report", "study_report", "ethics_pack"):
        factories.command(command, "one", "--out", tmp_path / command)
    factories.command("fit", "one", "--data", "ctto", "--out", tmp_path / "fit")
    factories.command("export", "one", "--format", "dta", "--out", tmp_path / "export")
    for path in tmp_path.rglob("*.pdf"):
        printed = " ".join(factories.pdf_pages(path.read_bytes()))
        assert not re.search(r"\b55555\b|five dimensions|3,125", printed), path.name

    (tmp_path / "states.csv").write_text(f"state\n{worst}\n")
    value_set = tmp_path / "study_report/value-set.toml"
    factories.command(
        "score", tmp_path / "states.csv", "--value-set", value_set, "--out", tmp_path / "scored.csv"
    )
    assert pd.read_csv(tmp_path / "scored.csv")["value"].item() == pytest.approx(
        true_worst_value(current().instrument), abs=0.15
    )
