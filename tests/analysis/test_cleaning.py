import pytest

from analysis.cleaning import clean
from tests.support import factories


@pytest.mark.parametrize(
    ("rule", "people"),
    [
        ("positive_slope", 3),
        ("one_value", 11),
        ("one_value_except_non_traders", 2),
        ("worst_at_one", 10),
        ("narrow_range", 17),
        ("one_sided_choices", 14),
        ("alternating_choices", 26),
    ],
)
def test_each_rule_on_norway(norway, rule, people):
    cleaning = clean(norway, [rule])
    cleaned = cleaning.cleaned()
    assert cleaning.flow["people_affected"].iloc[-1] == people
    lost = (1237 - cleaned.ctto["interview"].nunique(), 1219 - cleaned.dce["interview"].nunique())
    assert lost == ((0, people) if rule.endswith("_choices") else (people, 0))


def test_steps_run_in_order_and_each_row_has_one_reason():
    people = {"kept": {}, "zeros": {}, "training": {"training": 1, "status": "abandoned"}}
    people |= {"unfinished": {"status": "in_progress"}, "excluded": {"excluded_reason": "Why"}}
    tasks = [
        ("practice", "21121", 1, 0),
        ("main", "21111", 0.9, 1),
        ("main", "33333", 0, 0),
        ("main", "55555", 0, 0),
    ]
    ctto = [
        {
            "interview": name,
            "role": role,
            "state": state,
            "value": value,
            "feedback_flagged": flagged and name != "kept",
        }
        for name in people
        for role, state, value, flagged in tasks
    ]
    data = factories.dataset(
        interviews=[{"interview": name} | own for name, own in people.items()], ctto=ctto
    )
    cleaning = clean(data, ["one_value", "all_zero"])
    assert cleaning.reasons["interviews"].tolist() == ["", "", "training", "not_complete", "excluded"]
    assert cleaning.reasons["ctto"][:8].tolist() == [
        "not_main_task",
        "",
        "",
        "",
        "not_main_task",
        "feedback_flagged",
        "all_zero",
        "all_zero",
    ]
    assert cleaning.flow[["step", "ctto_removed", "ctto_left"]].to_numpy().tolist() == [
        ["started", 0, 15],
        ["training", 3, 12],
        ["not_complete", 3, 9],
        ["excluded", 3, 6],
        ["feedback_flagged", 1, 5],
        ["all_zero", 2, 3],
        ["one_value", 0, 3],
    ]


def test_a_range_of_exactly_a_tenth_of_the_scale_is_kept():
    rows = [
        {"interview": low, "state": "22222", "value": (low + gap) / 20}
        for low in range(-20, 17)
        for gap in (0, 4)
    ]
    assert len(clean(factories.dataset(ctto=rows), ["narrow_range", "positive_slope"]).cleaned().ctto) == len(
        rows
    )
