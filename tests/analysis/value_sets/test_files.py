"""A user's own value set, as coefficients or as a table."""

import re

import numpy as np
import pandas as pd
import pytest

import evenpoint
from analysis.modelling.runs import run_model, write_run
from analysis.value_sets.catalogue import all_built_in
from analysis.value_sets.definition import file_of
from analysis.value_sets.provenance import second_opinion
from fieldwork.protocol.files import example
from groundwork.source import Source
from groundwork.tables.reader import read_table
from tests.support import factories
from tests.support.drawn import drawn_study
from tests.support.installation import ROOT

SMALL = 'instrument = "Two"\n[levels]\nwalk = [0, 0.1, 0.3]\nsleep = [0, 0.2]\n'
HUGE = (
    'instrument = "Twelve"\n[levels]\n'
    + "".join(f"d{code} = {[level / 100 for level in range(8)]}\n" for code in "abcdefghijkl")
    + '[terms]\nN8 = 0.1\n"DA2*DL2" = -0.005\n[states]\n888888888887 = 0.07\n'
)


@pytest.fixture
def saved(tmp_path):
    def path_of(text, name="own.toml"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return path_of


def test_the_example_in_the_manual(saved):
    (text,) = re.findall(r"```toml\n(format = 1\n[^`]+)```", (ROOT / "docs/formats.md").read_text())
    # 1 − (0.07 + 0.3) − 0.05 − 0.2 + 0.03
    assert evenpoint.score([11111, 21131], saved(text)).tolist() == pytest.approx([1, 0.41])


def test_every_built_in_file_reads_back_as_a_users_own(saved):
    for own in filter(lambda own: own.definition, all_built_in()):
        again = evenpoint.value_set(saved(file_of(own)))
        assert (again.name, again.origin, list(again.values)) == (own.name, own.origin, list(own.values))
        assert "checksum" in again.signature


@pytest.mark.parametrize("name", ["own.TOML", "own.toml.txt", "own.txt"])
def test_letter_case_and_the_order_of_the_dimensions(saved, name):
    text = 'instrument = "eq5d 3l"\n[levels]\n' + "".join(
        f"{code} = [0, 0.0{n}, 0.1{n}]\n" for n, code in enumerate(["AD", "MO", "SC", "UA", "PD"])
    )
    assert evenpoint.score([31111], saved(text + "[terms]\nn3 = 0.2", name)).item() == pytest.approx(0.69)
    with pytest.raises(evenpoint.InputError, match="would be in the order ad mo sc ua pd"):
        evenpoint.value_set(saved(text.replace("3l", "3l UK"), name))
    own_order = saved("own_order = true\n" + text.replace("3l", "3l UK"), name)
    assert evenpoint.score([31111], own_order).item() == pytest.approx(0.9)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SMALL.replace("0, 0.1,", "0.1,"), "own.toml, levels.walk: begin with level 1"),
        (SMALL.replace(" 0.", " -0.0"), "rises as health gets worse.*positive number"),
        (SMALL.replace("0.3", '"0,3"'), r"levels.walk\[3\]: it should be a valid number"),
        (SMALL.replace("0.1, 0.3", "0,1, 0,3"), "52 comes to -2.2, which is too low"),
        (SMALL.replace("0.3", "nan"), "finite number"),
        (SMALL.replace("Two", "EQ-5D-5L"), "also needs ad, mo, pd, sc, ua"),
        (SMALL.replace("sleep", "WALK"), "'WALK' is there twice"),
        (SMALL.replace("sleep", "q1"), "'q1' is no code"),
        (SMALL.replace("[levels]", "[level]"), "level: there is no such setting"),
        (SMALL + "[terms]\nN45 = 0.1", "'N45' never applies"),
        (SMALL + "[terms]\nSLEEP3 = 0.1", "terms: There is no term 'SLEEP3'"),
        (SMALL + '[terms]\n"WALK2*N3" = 0.1\n"n3 * walk2" = 0.1', "are the same term"),
        (SMALL.replace("walk", "i") + "[terms]\nI2 = 0.1", "could be a dimension's level or a count"),
        (SMALL + "[states]\n33 = 0", "'33' is not a state"),
        ("start = 100\n" + SMALL, 'needs scale = "score"'),
        ("format = 2\n" + SMALL, "format: it should be 1"),
        ("power = 0.5\n" + SMALL + "[terms]\nWALK2 = -0.2", "21 comes to nan"),
        (SMALL + "[terms]\nI3^2 = 0.1", "line 6.*\n.*in quotes"),
        ('instrument = "EQ-5D-3L"', "there are no figures"),
    ],
)
def test_a_faulty_file_names_the_cause(saved, text, message):
    with pytest.raises(evenpoint.InputError, match=message):
        evenpoint.value_set(saved(text))


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("N3 = 0.269", "N3 = -0.269", r"scores 0\.\d+ more than the milder"),
        ("0.386", "-0.386", "scores 0.509 more than the milder"),
        ("[levels]", "start = 0.081\n[levels]", "full health is 0.081"),
        ("N3 = ", "MO2 = 0.069\nN3 = ", "MO2 counts twice"),
        ("0.071, 0.236", "0, 0", "ad has no loss of its own"),
    ],
)
def test_a_slip_in_typing_the_uks_set_gives_a_warning(saved, old, new, warning):
    text = file_of(evenpoint.value_set("uk-1997-3l"))
    assert evenpoint.value_set(saved(text)).notes == []
    with pytest.warns(UserWarning, match=warning):
        evenpoint.score([11111], saved(text.replace(old, new)))


def test_a_file_that_may_have_been_edited_claims_no_check_of_ours(saved):
    text = file_of(evenpoint.value_set("uk-1997-3l"))
    assert ("second_source" in text, "crosswalk" in text) == (False, False)
    text += '[second_source]\nname = "Table 3"\n'
    assert "not checked" in second_opinion(evenpoint.value_set(saved(text)))
    with pytest.raises(evenpoint.InputError, match="give its own figures too"):
        evenpoint.value_set(saved(text + 'differs = "Another N3"'))
    assert "625 states" in second_opinion(
        evenpoint.value_set(saved(file_of(evenpoint.value_set("germany-2018"))))
    )


def test_an_instrument_with_69_billion_states(saved, tmp_path):
    states = ["211111111112", "888888888888", "888888888887", "dead", ""]
    values = [0.985, 0.06, 0.07, 0, np.nan]
    assert evenpoint.score(states, saved(HUGE)).tolist() == pytest.approx(values, nan_ok=True)
    levels = pd.DataFrame([list(own) for own in states[:3]], columns=[f"d{code}" for code in "abcdefghijkl"])
    assert evenpoint.score(levels, saved(HUGE)).tolist() == pytest.approx(values[:3])
    assert evenpoint.score([int(own) for own in states[:3]], saved(HUGE)).tolist() == pytest.approx(
        values[:3]
    )
    for odd in (
        "21111111111",
        "2111111111121",
        "211111111110",
        "211111111112.5",
        "-211111111112",
        "0211111111112",
        "inf",
    ):
        with pytest.raises(evenpoint.InputError, match=f"row 3, column state: '{odd}' is not a state"):
            evenpoint.score(saved(f"state\n{states[0]}\n{odd}\n", "in.csv"), saved(HUGE))
    plain = saved(HUGE.split("[terms]")[0], "plain.toml")
    assert evenpoint.mid(plain)["mean"].tolist() == pytest.approx([0.01, 0.01])
    trial = saved("id,years,state\n1,0,888888888888\n1,1,111111111111\n", "trial.csv")
    factories.command("qalys", trial, "--value-set", plain, "--out", tmp_path / "out")
    assert pd.read_csv(tmp_path / "out/qalys.csv").loc[0, ["auc", "mid"]].tolist() == pytest.approx(
        [0.58, 0.01]
    )
    with pytest.raises(evenpoint.InputError, match="68,719,476,736 states"):
        _ = evenpoint.value_set(plain).table


@pytest.mark.parametrize(
    ("protocol", "options"),
    [
        ("standard", {"intercept": True, "terms": "N45,I45^2,PD*AD"}),
        ("standard", {"form": "cale", "intercept": True, "rescale": True}),
        ("three-level", {"terms": "N3"}),
        ("youth", {}),
    ],
)
def test_a_fits_file_gives_its_values(tmp_path, protocol, options):
    run = run_model(drawn_study(200, 1, example(protocol)), **options)
    write_run(run, tmp_path, "1")
    for given in tmp_path / "value-set.toml", run.fit:
        assert evenpoint.value_set(given).values == pytest.approx(run.fit.values["value"].to_numpy())
    assert evenpoint.value_set(run.fit).table["se"].max() > 0
    if protocol == "youth":
        for given in tmp_path / "values.csv", evenpoint.value_set(run.fit).table:
            with pytest.raises(evenpoint.InputError, match="is for EQ-5D-Y-3L"):
                evenpoint.value_set(given, crosswalk=True)
    if protocol == "three-level":
        crosswalk = evenpoint.value_set(run.fit, crosswalk=True)
        assert evenpoint.score([53135], crosswalk).item() == evenpoint.score([32123], run.fit).item()


def test_a_table_with_utility_and_rows_for_dead_and_unconscious(saved, tmp_path):
    text = "Our set\nProfile;Utility\n11;1\n12;0,8\nDead;{}\n21;0,7\n22;0,2\nunconscious;-0,402\n"
    own = evenpoint.value_set(saved(text.format(0), "own.csv"))
    assert (list(own.values), "row for unconscious is not used" in " ".join(own.notes)) == (
        [1, 0.8, 0.7, 0.2],
        True,
    )
    with pytest.warns(UserWarning, match="gives dead 0.05"):
        assert evenpoint.score(["dead"], saved(text.format("0,05"), "own.csv")).item() == 0
    with pytest.raises(evenpoint.InputError, match="could be in utility or util"):
        evenpoint.value_set(saved("state,utility,util\n11,1,1\n", "own.csv"))


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".dta", ".sav"])
def test_a_scored_file_tells_two_sets_of_one_name_apart(saved, tmp_path, suffix):
    recorded, out = [], tmp_path / f"out{suffix}"
    for text in SMALL, SMALL.replace("0.3", "0.31"), SMALL + "# the same":
        factories.command("score", saved("state\n21\n", "in.csv"), "--value-set", saved(text), "--out", out)
        recorded.append(read_table(Source.at(out)).rows["value_set"].item())
    assert re.fullmatch(r"own.toml \(checksum [0-9a-f]{8}\)", recorded[0])
    assert recorded[1] != recorded[0] == recorded[2]
