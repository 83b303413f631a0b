"""A Save in one tab never undoes a Save in another."""

import pytest

from fieldwork.models import Study
from tests.support import factories
from tests.support.pages import OpenForm


@pytest.fixture
def two_tabs(manager, signed_in):
    client = signed_in(manager)
    return lambda path: [OpenForm(client, f"/studies/one/protocol/{path}/") for _ in range(2)]


def current():
    return Study.objects.get(slug="one").protocol


@pytest.mark.servers
@pytest.mark.parametrize(
    ("path", "first", "second", "read", "expected"),
    [
        ("details", {"target": 50}, {"lowest_age": 18}, lambda p: (p.target, p.lowest_age), (50, 18)),
        (
            "edit/qc",
            {"batch_size": 8},
            {"ctto_seconds": 9},
            lambda p: (p.qc.batch_size, p.qc.ctto_seconds),
            (8, 9),
        ),
        (
            "edit/reports",
            {"daily": "on"},
            {"hour": 0},
            lambda p: (p.reports.daily, p.reports.hour),
            (True, 0),
        ),
        (
            "edit/reports",
            {"weekly": ""},
            {"hour": 9},
            lambda p: (p.reports.weekly, p.reports.hour),
            (False, 9),
        ),
        ("edit/cleaning", {"rules": ["all_zero"]}, {}, lambda p: p.cleaning.rules, ("all_zero",)),
        (
            "edit/interview",
            {"practice_states": "11112"},
            {},
            lambda p: p.interview.practice_states,
            ("11112",),
        ),
    ],
)
def test_both_edits_stay(two_tabs, path, first, second, read, expected):
    one, other = two_tabs(path)
    one.save(**first)
    assert "Saved." in other.save(**second).text
    assert read(current()) == expected


def test_the_same_field_is_replaced_only_at_the_second_asking(two_tabs):
    one, other = two_tabs("details")
    one.save(target=50, lowest_age=18)
    assert "changed to &#x27;50&#x27; elsewhere" in other.save(target=60).text
    assert current().target == 50
    other.save()
    assert (current().target, current().lowest_age) == (60, 18)


def test_a_list_that_has_changed_is_not_replaced_unasked(two_tabs):
    one, other = two_tabs("edit/arms")
    one.save(**{"form-0-name": "first"})
    assert "changed elsewhere" in other.save(**{"form-0-name": "second"}).text
    assert [arm.name for arm in current().arms] == ["first"]
    other.save()
    assert [arm.name for arm in current().arms] == ["second"]


def test_a_correction_in_one_tab_outlives_one_in_another(study, manager, interviewer, signed_in):
    interview, client = factories.conducted(study, interviewer), signed_in(manager)
    address = f"/studies/one/interviews/{interview.id}/"
    shown = OpenForm(client, address, "details_form").values
    for change in ({"respondent": "R2"}, {"interview_mode": "video"}):
        client.post(f"{address}correct/", shown | change)
    interview.refresh_from_db()
    assert (interview.respondent, interview.interview_mode) == ("R2", "video")
