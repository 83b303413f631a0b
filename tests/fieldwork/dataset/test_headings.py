import pytest

from fieldwork.dataset.headings import columns_for, header_marks, likeliest_heading
from groundwork.tables.reader import column_key


def by_key(headings):
    return {column_key(heading): heading for heading in headings}


@pytest.mark.parametrize(
    ("role", "headings", "guess"),
    [
        ("interview", ["Subject", "Respondent ID", "ID"], "ID"),
        ("interview", ["Subject", "Respondent ID"], "Respondent ID"),
        ("ctto_value", ["disutility", "TTO"], "TTO"),
        ("ctto_state", ["state_a", "state_b"], "state_b"),
        ("ctto_state", ["EQ5D_state", "profile"], "profile"),
        ("ctto_block", ["block", "tto_block", "dce_block"], "tto_block"),
        ("dce_choice", ["value"], ""),
        ("dce_choice_among_ctto", ["value"], "value"),
        ("mo", ["EQ5D_MO", "MO"], "MO"),
        ("sc", ["Self-care"], "Self-care"),
        ("vision", ["Vision"], "Vision"),
    ],
)
def test_the_likeliest_heading(role, headings, guess):
    assert likeliest_heading(role, by_key(headings)) == guess


def test_what_an_import_guesses_is_not_taken_from_an_analysts_file():
    headings = by_key(["wt", "disutility", "Utility", "index"])
    assert columns_for("weight", headings) == []
    assert columns_for("value", headings) == ["utility", "index"]
    assert {"left", "choice", "dead"}.isdisjoint(header_marks())
