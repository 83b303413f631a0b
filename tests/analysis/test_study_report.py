import io
import json
import re
import shlex
import shutil
import tomllib
import zipfile
from pathlib import Path

import openpyxl
import pytest
from django.core.management import CommandError

import evenpoint
from analysis.study_report.brief import Answers
from fieldwork.actions.studies import change_protocol
from tests.support import factories

HOSTILE = '=1+1 <img src="file:///etc/passwd"> & "quotes" {{ 7 }}'


def text_of(pdf):
    return " ".join(" ".join(factories.pdf_pages(pdf)).split())


@pytest.mark.slow
def test_from_a_comparison_to_a_report_that_its_own_commands_reproduce(
    study, signed_in, tmp_path, monkeypatch
):
    with pytest.raises(CommandError, match="no complete interviews yet"):
        factories.command("study_report", "one", "--out", tmp_path)
    factories.command("simulate", "one", "--interviews", 100, "--interviewers", 2)
    client, page = signed_in(factories.member(study, "res", "researcher")), "/studies/one/models/report/"
    own = {
        "own-answers": "ctto",
        "own-censor_below": "0",
        "own-terms": "N45",
        "own-covariates": ["sex", "age"],
    }
    address = client.post(
        "/studies/one/models/", {"common": ["Hybrid"], "subgroups": "interviewer"} | own
    ).url
    compared = factories.run_latest_job()
    for text in (
        "Value sets by interviewer",
        "All covariates, together",
        "Relative importance",
        "A typical state",
    ):
        assert text in client.get(address).text

    change_protocol(study=study, protocol=study.protocol.model_copy(update={"lowest_age": 40}), by=None)
    answers = dict.fromkeys(Answers.model_fields, "Our words.") | {
        "population": HOSTILE + "\r\nLine two",
        "sampling": " ",
    }
    address = client.post(page, {"model": f"{compared.id}-1"} | answers).url
    files = {
        file.name: Path(file.content.path).read_bytes() for file in factories.run_latest_job().files.all()
    }
    text = text_of(files["study-report.pdf"])
    assert "<li>How people were sampled, and why</li>" in client.get(address).text
    assert "Own model, as in the last report" in (again := client.get(page).text)
    assert "Line two</textarea>" in again
    for expected in (
        HOSTILE,
        "SIMULATED DATA",
        "100 interviews were completed. 2 interviewers each conducted 50.",
        "Values were censored at 0.00 and below.",
        "8. How people were sampled, and why Population, sampling and recruitment MISSING",
        "20. Why one model was chosen The value set The researcher",
        "Without flagged interviews",
    ):
        assert expected in text
    assert "under 40" not in text  # the protocol said so only after the interviews
    assert tomllib.loads(files["report.toml"].decode())["answers"]["population"] == HOSTILE + "\nLine two"

    monkeypatch.chdir(tmp_path)
    export, fit = files["reproduce.txt"].decode().splitlines()[:2]
    assert fit in text
    factories.command(*shlex.split(export)[1:])
    factories.command(*shlex.split(fit)[1:], "--tables-only")
    checksums = json.loads((tmp_path / "data/manifest.json").read_text())["sha256"]
    assert all(f"{checksums[name]} {name}" in text for name in ("interviews.csv", "ctto.csv", "dce.csv"))
    assert (tmp_path / "model-1/value-set.toml").read_bytes() == files["value-set.toml"]
    shutil.copytree("model-1", "copy")
    assert "sensitivity.csv and tests.csv from before" in factories.command(
        "fit", "one", "--data", "dce", "--anchor", "mapping", "--tables-only", "--out", "copy"
    )
    *losses, worked = map(float, re.findall(r"\d\.\d+", re.search(r"has the value 1 − (.*? = \S+)", text)[1]))
    assert (len(losses), abs(evenpoint.score(["12345"], "model-1/value-set.toml")[0])) == (
        5,
        pytest.approx(worked, abs=5e-4),
    )

    book = openpyxl.load_workbook(io.BytesIO(files["tables.xlsx"]))
    assert [name for name in book.sheetnames if "Table" in name] == re.findall(r"(Table \d+)\. ", text)
    assert (book["All states"].max_row, book["All states"]["A1"].value) == (
        3127,
        "All states (SIMULATED DATA)",
    )
    figures = zipfile.ZipFile(io.BytesIO(files["figures.zip"])).namelist()
    assert figures == [f"figure-{number}.svg" for number in re.findall(r"Figure (\d+)\. ", text)]


@pytest.mark.slow
def test_an_imported_study_is_not_credited_with_our_protocol(db, reference, tmp_path):
    folder, brief = reference / "norway", tmp_path / "report.toml"
    factories.command("import_study", "norway", folder / "Norway.csv", "--map", folder / "norway.toml")
    for content, problem in (
        ('[answers]\npopulaton = "x"', "answers.populaton: there is no such setting"),
        ('[[models]]\nname = "A"\nflags = "--sensor"', "'--sensor' are not those of a fit"),
        ('[[models]]\nname = "A"\nflags = "--data dce"', "A gives no value set"),
    ):
        brief.write_text(content)
        with pytest.raises(CommandError, match=problem):
            factories.command("study_report", "norway", "--brief", brief, "--out", tmp_path / "out")
        assert not (tmp_path / "out").exists()
    brief.write_text('[[models]]\nname = "Ours"\nflags = "--censor --rules narrow_range"')
    (tmp_path / "out").mkdir()
    typed = (
        brief.read_text().replace(" --rules narrow_range", " --recipe singapore")
        + '\n[answers]\nchoice = "Ours."'
    )
    (tmp_path / "out/report.toml").write_text(typed)
    said = factories.command("study_report", "norway", "--out", tmp_path / "out")
    kept = tomllib.loads((tmp_path / "out/report.toml").read_text())
    assert kept["models"][0]["flags"].endswith("singapore --rules one_value,worst_at_one,narrow_range")
    assert kept["answers"]["choice"] == "Ours."
    text = text_of((tmp_path / "out/study-report.pdf").read_bytes())
    assert "- How the tasks worked" in said
    assert not re.search("every click was logged|The target was|in batches|SIMULATED", text)
    for expected in (
        "86 states were valued",
        "196 pairs",
        "valued 4 to 10",
        "29 interviewers",
        "People 1,220 17",
        "Take off N45, times 1 if any dimension is at level 4 or 5 (and otherwise nothing). value-set.toml",
        "Term, rescaled",
    ):
        assert expected in text
