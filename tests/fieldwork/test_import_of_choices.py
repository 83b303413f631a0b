"""Choices that are written a dimension to a column, or a pair to two rows, through the page's own guesses."""

import pandas as pd
import pytest

from fieldwork.dataset.mapped import read_mapped
from fieldwork.dataset.maps import build_map
from fieldwork.queries.loading import load_dataset
from groundwork.errors import InputError
from groundwork.source import Source
from tests.support import factories
from tests.support.pages import OpenForm, csv_file

CODES = ["mo", "sc", "ua", "pd", "ad"]
CHOICES = [
    ("p1", "21345", "33211", "left"),
    ("p1", "55211", "35554", "left"),
    ("p2", "45555", "11211", "right"),
]


def on_one_row(left_heading, right_heading):
    return [
        {"id": person, "choice": 1 if choice == "left" else 2}
        | {left_heading.format(code): level for code, level in zip(CODES, left, strict=True)}
        | {right_heading.format(code): level for code, level in zip(CODES, right, strict=True)}
        for person, left, right, choice in CHOICES
    ]


def on_two_rows(*columns):
    rows = []
    for task, (person, left, right, choice) in enumerate(CHOICES):
        for alt, state in ((1, left), (2, right)):
            picked = 1 if choice == "left" else 2
            cells = {"task": task, "alt": alt, "state": state, "choice": picked, "chosen": int(alt == picked)}
            cells |= dict(zip(CODES, state, strict=True))
            rows.append({"id": person} | {column: cells[column] for column in columns})
    return rows


def checked(client, rows, **changes):
    file = csv_file(pd.DataFrame(rows).to_csv(index=False))
    form = OpenForm(client, client.post("/studies/one/import/", {"uploads": file}).url)
    return form, form.save(**changes)


@pytest.mark.parametrize(
    "rows",
    [
        on_one_row("{}_a", "{}_b"),
        on_one_row("Left {}", "Right {}"),
        on_one_row("{}1", "{}2"),
        on_two_rows("task", "state", "chosen"),
        on_two_rows("chosen", *CODES),
        on_two_rows("task", "alt", "choice", *CODES)[::-1],
        on_two_rows("alt", "choice", "chosen", "state"),
    ],
    ids=range(7),
)
def test_every_layout_gives_the_same_choices(study, manager, signed_in, rows):
    form, _ = checked(signed_in(manager), rows)
    form.save(**{"import": "", "insist": "on"})
    assert factories.run_latest_job().status == "done"
    imported = load_dataset(study).dce[["interview", "left", "right", "choice"]]
    assert sorted(imported.itertuples(index=False, name=None)) == CHOICES


@pytest.mark.parametrize(
    ("rows", "changes", "problem"),
    [
        (on_two_rows("chosen", "state")[1:], {}, "needs two rows, one for each side"),
        (on_one_row("{}_a", "{}_b"), {"dce_right_ua_level": ""}, "Choose its column"),
        (on_one_row("{}_a", "{}_b"), {"dce_right_ua_level": "mo_b"}, "needs 5 different columns"),
    ],
    ids=range(3),
)
def test_a_pair_that_is_not_whole_is_refused(study, manager, signed_in, rows, changes, problem):
    _, page = checked(signed_in(manager), rows, **changes)
    assert problem in page.text
    assert "Ready to import" not in page.text


FROM_A_FIRM = [
    {"id": "p1", "kind": "Practice", "left": "11111", "right": "55555", "choice": 1, "seconds": 30},
    {"id": "p1", "kind": "Dominance", "left": "45255", "right": "11211", "choice": 2, "seconds": 4.5},
    {"id": "p1", "kind": "Design", "left": "21345", "right": "33211", "choice": 2, "seconds": 12},
]


def test_the_page_takes_a_choices_role_and_seconds(study, manager, signed_in):
    form, _ = checked(signed_in(manager), FROM_A_FIRM)
    form.save(**{"import": ""})
    assert factories.run_latest_job().status == "done"
    stored = load_dataset(study).dce[["role", "seconds"]]
    assert stored.values.tolist() == [["practice", 30], ["dominance", 4.5], ["main", 12]]


def test_a_map_marks_roles_where_a_pair_stands_on_two_rows():
    text = (
        "id,task,state,chosen\n1,1,11111,1\n1,1,55555,0\n1,2,21345,0\n1,2,33211,1\n1,3,11211,1\n1,3,45255,0\n"
    )
    columns = {"interview": "id", "position": "task", "state": "state", "chosen": "chosen"}
    mapping = build_map({"dce": columns | {"practice_rows": {"task": 1}, "dominance_rows": {"task": [3, 9]}}})
    read = read_mapped(Source("firm.csv", text.encode()), mapping, factories.protocol())
    assert read.dataset.dce["role"].tolist() == ["practice", "main", "dominance"]


@pytest.mark.parametrize(
    ("left", "problem"),
    [("21345", "row 2.*21345.*each of the two states is better"), ("213", "is not a state")],
)
def test_a_check_with_no_right_answer_is_refused(left, problem):
    check = {"interview": "a", "role": "dominance", "left": left, "right": "33211", "choice": "left"}
    with pytest.raises(InputError, match=problem) as refusal:
        factories.dataset(dce=[check])
    assert len(refusal.value.problems) == 1


def test_a_role_that_matches_no_row_is_pointed_out():
    columns = {"interview": "id", "left": "left", "right": "right", "choice": "choice", "left_is": 1}
    mapping = build_map({"dce": columns | {"dominance_rows": {"kind": "Trap"}}})
    file = Source("firm.csv", pd.DataFrame(FROM_A_FIRM).to_csv(index=False).encode())
    assert "role_not_matched" in [
        note.code for note in read_mapped(file, mapping, factories.protocol()).notes
    ]
