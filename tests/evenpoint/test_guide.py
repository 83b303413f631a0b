"""The examples in the researchers' guide, run as they are printed."""

import re
import shlex
import subprocess

import numpy as np
import pandas as pd
import pytest

import evenpoint
from fieldwork.dataset.schema import TABLES
from tests.support import factories
from tests.support.installation import ROOT


def blocks(language):
    return re.findall(rf"```{language}\n([^`]+)```", (ROOT / "docs/researchers.md").read_text())


def own_files(folder):
    rng = np.random.default_rng(1)
    people = pd.DataFrame({"person": range(120), "age": rng.integers(30, 90, 120)})
    people = people.assign(
        arm=people["person"] % 2, sex=rng.choice(["F", "M"], 120), site=rng.integers(1, 4, 120)
    )
    visits = people.merge(pd.DataFrame({"time": [0, 6, 12]}), how="cross").assign(
        pain=rng.integers(0, 5, 360)
    )
    visits["state"] = 11111 + visits["pain"] * 10 + rng.integers(2, size=360) * 10_000
    visits.to_csv(folder / "cohort.csv", index=False)
    visits.rename(columns={"time": "months"}).sample(frac=0.95, random_state=1).to_csv(
        folder / "trial.csv", index=False
    )
    wide = {"Nr": [1, 2], "eq_start": [0.5, 0.6], "eq_end": [0.7, -99]}
    pd.DataFrame(wide).to_excel(folder / "wide.xlsx", index=False)
    (folder / "census.csv").write_text("variable,category,share\nsex,female,50\nsex,male,48\nsex,other,2\n")


@pytest.mark.slow
def test_every_example_runs(db, reference, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    own_files(tmp_path)
    (tmp_path / "norway.toml").symlink_to(reference / "norway/norway.toml")
    whole = pd.read_csv(reference / "norway/Norway.csv", dtype=str)
    whole[whole["id"].isin(whole["id"].unique()[:30])].to_csv(tmp_path / "Norway.csv", index=False)
    factories.study("mystudy")
    factories.command("simulate", "mystudy", "--interviews", 40, "--seed", 1)
    lines = [line for block in blocks("sh") for line in block.replace("\\\n", "").splitlines()]
    assert len(lines) >= 8
    for program, *arguments in map(shlex.split, lines):
        assert program == "evenpoint"
        factories.command(*arguments)
    (in_r,) = blocks("r")
    assert int(subprocess.check_output(["Rscript", "-e", f"{in_r}cat(nrow(ctto))"])) > 300
    names = {}
    for block in blocks("python"):
        exec(block, names)
    assert "N45" in capsys.readouterr().out
    assert names["trial"]["value"].between(0, 1).all()


@pytest.mark.parametrize("file_format", ["xlsx", "dta", "sav"])
def test_an_export_reads_the_same_in_any_format(study, interviewer, tmp_path, file_format):
    for seed in range(3):
        factories.conducted(study, interviewer, seed=seed, respondent=f"00{seed}")
    for own in "csv", file_format:
        factories.command("export", "one", "--raw", "--no-events", "--format", own, "--out", tmp_path / own)
    plain, other = (evenpoint.read_dataset(tmp_path / own) for own in ("csv", file_format))
    for schema in TABLES:
        pd.testing.assert_frame_equal(getattr(other, schema.name), getattr(plain, schema.name))
