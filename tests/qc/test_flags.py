import math

import pytest

from qc.figures.interviews import flag_interviews
from tests.support import factories


def flags(
    example_seconds=(100, 100),
    main_seconds=(200, 200),
    values=(0.9, 0.1),
    shown=(1, 0),
    worst="55555",
    of=None,
):
    examples = [
        {"role": "example", "state": "wheelchair", "value": 0.5, "seconds": seconds, "lead_time_shown": lead}
        for seconds, lead in zip(example_seconds, shown, strict=False)
    ]
    practice = {"role": "practice", "state": "35554", "value": -1, "seconds": 900, "lead_time_shown": 1}
    main = [
        {"role": "main", "state": state, "value": value, "seconds": seconds, "feedback_flagged": 1}
        for state, value, seconds in zip(("21111", worst), values, main_seconds, strict=True)
    ]
    rows = [row | {"interview": "a"} for row in [*examples, practice, *main]]
    row = flag_interviews(factories.dataset(of, ctto=rows)).iloc[0]
    return {name: None if isinstance(v, float) and math.isnan(v) else v for name, v in row.items()}


@pytest.mark.parametrize(("second", "fires"), [(119.899, 1), (119.9, 0), (119.901, 0)])
def test_short_example_at_its_threshold(second, fires):
    assert [flags(example_seconds=(60.1, second))[name] for name in ("short_example", "flagged")] == [
        fires
    ] * 2


@pytest.mark.parametrize(("second", "fires"), [(299.699, 1), (299.7, 0), (299.701, 0)])
def test_short_ctto_at_its_threshold(second, fires):
    assert [flags(main_seconds=(0.3, second))[name] for name in ("short_ctto", "flagged")] == [fires] * 2


@pytest.mark.parametrize(("gap", "fires"), [(9, 0), (10, 1), (11, 1)])
def test_severe_inconsistency_at_its_threshold_all_along_the_scale(gap, fires):
    rows = [
        {"interview": low, "state": state, "value": value / 20}
        for low in range(-20, 10)
        for state, value in (("21111", low), ("55555", low + gap))
    ]
    assert flag_interviews(factories.dataset(ctto=rows))["severe_inconsistency"].tolist() == [fires] * 30


@pytest.mark.parametrize(("shown", "fires"), [((0, 0), 1), ((0, 1), 0), ((1, None), 0), ((0, None), None)])
def test_lead_time_in_any_example_will_do(shown, fires):
    assert flags(shown=shown)["no_lead_time"] == fires


def test_missing_inputs_are_neither_a_pass_nor_a_flag():
    found = flags(example_seconds=(), main_seconds=(400, None), worst="44444")
    assert [
        found[name]
        for name in ("no_lead_time", "short_example", "short_ctto", "severe_inconsistency", "flagged")
    ] == [None] * 5
    assert flags(example_seconds=(), main_seconds=(1, 1))["flagged"] == 1


def test_thresholds_are_the_studys():
    assert flags(of=factories.protocol(qc={"ctto_seconds": 401}))["short_ctto"] == 1


@pytest.mark.parametrize(
    ("sides", "pattern"),
    [
        ("LLLLL", "all_left"),
        ("RRRRRR", "all_right"),
        ("LRLRL", "alternating_from_left"),
        ("RLRLRL", "alternating_from_right"),
        ("LLLL", ""),
        ("LRLRR", ""),
    ],
)
def test_choice_patterns_follow_presentation_order(sides, pattern):
    rows = [
        {
            "interview": "a",
            "position": 2 * n,
            "left": "21111",
            "right": "12111",
            "choice": {"L": "left", "R": "right"}[side],
        }
        for n, side in enumerate(sides)
    ]
    assert flag_interviews(factories.dataset(dce=[*rows[1:], rows[0]]))["dce_pattern"].tolist() == [pattern]
