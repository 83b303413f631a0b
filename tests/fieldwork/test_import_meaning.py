"""Labels, levels in words and missing codes, in a table that is read through a map."""

import pytest

from fieldwork.dataset.mapped import read_mapped
from fieldwork.dataset.maps import build_map
from fieldwork.protocol.files import example
from groundwork.errors import InputError
from groundwork.messages import sentences
from groundwork.source import Source
from tests.support.labelled import encoded, labelled_file

CODES = ["mo", "sc", "ua", "pd", "ad"]
BY_LEVELS = {"ctto": {"interview": "id", "state": CODES, "value": "tto"}}


def read(source, content):
    source = Source("in.csv", source.encode()) if isinstance(source, str) else Source.at(source)
    return read_mapped(source, build_map(content), example("standard"))


@pytest.mark.parametrize(("method", "left_is"), [("DCE", "A"), ("2", "1")])
def test_a_map_may_name_labels_or_codes(tmp_path, method, left_is):
    lefts, left_labels = encoded(["55555", "21111", "21111"])
    columns = {
        "id": [1, 1, 2],
        "method": [2, 2, 2],
        "a": lefts,
        "b": [11111] * 3,
        "pick": [2, 1, 2],
        "sex": [2, 2, 1],
    }
    labels = {
        "method": {1: "TTO", 2: "DCE"},
        "a": left_labels,
        "b": {11111: "Full health"},
        "pick": {1: "A", 2: "B"},
        "sex": {1: "Male", 2: "Female"},
    }
    dce = {
        "rows": {"method": method},
        "interview": "id",
        "left": "a",
        "right": "b",
        "choice": "pick",
        "left_is": left_is,
    }
    content = {"dce": dce, "interviews": {"interview": "id", "sex": "sex"}}
    data = read(labelled_file(tmp_path / "in.dta", columns, labels), content).dataset
    assert data.dce[["left", "right", "choice"]].to_numpy().tolist() == [
        ["55555", "11111", "right"],
        ["21111", "11111", "left"],
        ["21111", "11111", "right"],
    ]
    assert data.interviews["sex"].tolist() == ["female", "male"]


def test_levels_in_words_or_under_the_users_names():
    words = "id,mo,sc,ua,pd,ad,tto\n1,No problems,Slight,3 - Moderate,Severe pain,5,0.5\n"
    from_zero = "id,mo,sc,ua,pd,ad,tto\n1,0,1,2,3,4,0.5\n"
    for text, more in ((words, {}), (from_zero, {"levels": [0, 1, 2, 3, 4]})):
        assert read(text, BY_LEVELS | more).dataset.ctto["state"].tolist() == ["12345"]
    with pytest.raises(
        InputError, match=r"row 2, column mo: '0' is not a level from 1 to 5\. If levels count from 0"
    ):
        read(from_zero, BY_LEVELS)


def test_missing_codes_and_unnamed_columns_are_said():
    text = "id,state,tto,age,site\n999,21111,0.9,999,a\n999,55555,-99,999,a\n"
    content = {
        "ctto": BY_LEVELS["ctto"] | {"state": "state"},
        "interviews": {"interview": "id", "age": "age"},
    }
    with pytest.raises(InputError, match="row 3, column tto: '-99' is outside"):
        read(text, content)
    found = read(text, content | {"missing": [-99, 999]})
    assert (found.dataset.ctto["interview"].tolist(), found.dataset.interviews["age"].count()) == (["999"], 0)
    assert sentences(found.notes) == [
        "Left out 1 row where tto is a missing code.",
        "The map does not name these columns, so they were left out: site.",
    ]


def test_three_level_states_in_a_five_level_study():
    rows = "".join(f"{n},{state},0.5\n" for n in range(4) for state in (21111, 12311, 22222, 33333, 11132))
    found = read("id,state,tto\n" + rows, {"ctto": BY_LEVELS["ctto"] | {"state": "state"}})
    assert "no answer is above level 3" in str(found.notes[0])
