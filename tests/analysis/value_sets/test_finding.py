"""The command, the pages, and a set beside the published ones."""

import io
from base64 import b64decode

import numpy as np
import pandas as pd
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError

import evenpoint
from analysis.value_sets.context import in_context
from tests.analysis.value_sets.test_files import HUGE, SMALL
from tests.support import factories
from tests.support.pages import csv_file

PAGE = "/studies/one/value-sets/"


@pytest.fixture
def client(study, signed_in):
    return signed_in(factories.member(study, "res", "researcher"))


def load(client, name, text, version="2"):
    file = SimpleUploadedFile(name, text.encode())
    return client.post(PAGE, {"name": "<b>Mine", "version": version, "file": file}).url


def test_the_command_lists_searches_and_shows(tmp_path):
    assert all(name in factories.command("value_sets") for name in ("wepp-2018", "summary-irt", "155 sets"))
    factories.command("value_sets", "New", "Zealand", "--out", tmp_path)
    assert list(pd.read_csv(tmp_path / "value-sets.csv")["kind"]) == ["valuation", "valuation", "crosswalk"]
    said = factories.command("value_sets", "jordan-2024-3l", "--out", tmp_path / "one")
    assert ("10.1007/s10198-024-01712-z" in said, "22121 is 0.622 here and 0.521 there" in said) == (
        True,
        True,
    )
    names = "context.csv context.png disputed.csv score.R score.do value-set.toml values.csv"
    assert sorted(file.name for file in (tmp_path / "one").iterdir()) == names.split()
    assert list(pd.read_csv(tmp_path / "one/disputed.csv")["state"]) == [22121, 31131]
    said = factories.command("value_sets", "crosswalk-uk-1997-3l", "--out", tmp_path / "one")
    assert "still holds value-set.toml and disputed.csv from before" in said
    with pytest.raises(CommandError, match="no built-in set matches"):
        factories.command("value_sets", "atlantis")


def test_norways_answers_come_nearest_to_norways_published_set(norway):
    fit = evenpoint.fit(norway, censor=True, heteroscedastic=True)
    context = in_context(evenpoint.value_set(fit))
    assert (len(context.valuations), context.valuations["name"].iloc[0]) == (50, "norway-2024")
    published = evenpoint.value_set("norway-2024").table["value"]
    assert context.valuations["mae"].iloc[0] == pytest.approx(np.abs(fit.values["value"] - published).mean())


def test_the_figures_of_a_set_in_context():
    context = in_context(evenpoint.value_set("uk-1997-3l"))
    own = context.table.iloc[0]
    # Dolan's set has 84 states below 0.
    assert [own["lowest"], own["share_below_zero"] * 243] == pytest.approx([-0.594, 84])
    assert (own["order"], len(context.valuations)) == ("PD, MO, AD, SC, UA", 43)
    assert in_context(evenpoint.value_set("wepp-2018")).table["order"][0] == "PD=AD, MO, SC, UA"
    assert len(in_context(evenpoint.value_set("spain-2022-y3l")).valuations) == 12
    assert "crosswalk-spain-2001-3l" in [
        row[0] for row in in_context(evenpoint.value_set("spain-2018")).nearest.rows
    ]
    assert in_context(evenpoint.value_set("summary-irt")) is None


@pytest.mark.parametrize(
    ("query", "names"),
    [
        ("q=united+kingdom&instrument=EQ-5D-3L", ["uk-1995-3l-vas", "uk-1997-3l"]),
        ("q=Dolan", ["uk-1997-3l", "crosswalk-uk-1997-3l"]),
        ("q=disputed+youth", ["china-2022-y3l"]),
        ("q=burstrom+5l+-+2020", ["sweden-2020"]),
        ("q=van+hout+bermuda", ["crosswalk-bermuda-2024-3l"]),
        ("q=tto+norway", ["norway-2024"]),
        ("q=<script>", []),
    ],
)
def test_searching_the_page(client, query, names):
    page = client.get(f"{PAGE}?{query}")
    assert ([row["name"] for row in page.context["built_in"]], "<script>" in page.text) == (names, False)


@pytest.mark.servers
def test_a_loaded_three_level_set_scores_through_its_crosswalk(client):
    address = load(client, "uk.toml", client.get(f"{PAGE}uk-1997-3l/value-set.toml").text)
    page = client.get(address)
    assert ("<b>Mine" in page.text, "Dolan (1997)" in page.text) == (False, True)
    key = page.context["crosswalk"]
    assert f'value="{key}">Crosswalk to &lt;b&gt;Mine' in client.get("/studies/one/outcomes/").text
    page = client.post(f"{PAGE}{key}/", {"file": csv_file("state\n55555\n")})
    assert "a crosswalk, not a valuation" in page.text
    (row,) = pd.read_csv(io.BytesIO(b64decode(page.context["scored"]["address"].split(",")[1]))).to_dict(
        "records"
    )
    assert (row["value"], row["value_set"][:30]) == (-0.594, "crosswalk-<b>Mine (version 2, ")
    assert client.get(f"{PAGE}{key}/score.R").status_code == 200
    for nothing in f"{key}/value-set.toml", "crosswalk-spain-2018/", "crosswalk-99/":
        assert client.get(PAGE + nothing).status_code == 404


def test_loading_says_what_is_doubtful(client):
    table = "state,utility\n11,1\n12,0.5\n21,0.4\n22,0\ndead,0.2\n"
    assert "gives dead 0.2" in client.get(load(client, "own.csv", table)).text
    address = load(client, "own.toml", "start = 0.5\n" + SMALL, version="3")
    assert "full health is 0.5" in client.get(address).text


def test_the_page_of_a_set_that_is_too_large_to_list(client):
    address = load(client, "huge.toml", HUGE)
    assert "mean of a random 20,002 states" in client.get(address).text
    assert set(client.get(f"{address}?charts").json()) >= {"distribution", "mid"}
    assert [client.get(address + name).status_code for name in ("values.csv", "score.do")] == [404, 200]
