from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fieldwork.protocol.routing import routing_for
from fieldwork.protocol.schema import Procedure


def walk(choices, **variant):
    nodes = routing_for(Procedure(**variant)).nodes
    path = [nodes[0]]
    for choice in choices:
        path.append(nodes[path[-1].a if choice == "A" else path[-1].b])
    return path


@pytest.mark.parametrize(
    ("choices", "offers"),
    [
        ("ABAA", "1 0 0.5 0.4 0.3"),
        ("ABBBAABB", "1 0 0.5 0.6 0.7 0.65 0.6 0.65 0.7"),
        ("ABBBBBAAAAAAABBB", "1 0 0.5 0.6 0.7 0.8 0.9 0.85 0.8 0.7 0.6 0.5 0.4 0.3 0.35 0.4 0.5"),
        ("ABBBBBBBA", "1 0 0.5 0.6 0.7 0.8 0.9 0.95 1 0.95"),
        ("ABAAAAAAAA", "1 0 0.5 0.4 0.3 0.2 0.1 0.05 0 0L -0.5"),
        ("AAAAAAAAAA", "1 0 0L -0.5 -0.6 -0.7 -0.8 -0.9 -0.95 -1 -1"),
        ("AAABBBBBBA", "1 0 0L -0.5 -0.4 -0.3 -0.2 -0.1 -0.05 0 -0.05"),
        ("AABAAAA", "1 0 0L 0.05 0 -0.05 -0.1 -0.2"),
        ("AABBB", "1 0 0L 0.05 0.1 0.2"),
        ("BBAB", "1 1 1 0 0.5"),
    ],
)
def test_composite_paths(choices, offers):
    assert " ".join(node.offer for node in walk(choices)) == offers


@given(st.integers(-20, 20), st.text("AB", max_size=30))
def test_all_41_values_can_be_reached_from_anywhere(twentieths, detour):
    choices, target = detour, twentieths / 20
    while (value := walk(choices)[-1].value) != target:
        assert len(choices) < len(detour) + 45
        choices += "A" if value > target else "B"


def test_there_are_exactly_41_values():
    assert {node.value for node in routing_for(Procedure()).nodes} == {n / 20 for n in range(-20, 21)}


@given(st.text("AB", max_size=60))
def test_life_a_is_as_long_as_its_value_says(choices):
    node = walk(choices)[-1]
    assert node.value == (node.years - 10 * node.lead_time) / 10
    assert node.lead_time == (node.value < 0 or node.offer == "0L")


def test_lead_time_tto_runs_from_minus_2_to_1():
    assert [node.years for node in walk("AAABB", tto="lead_time")] == [15, 10, 9, 8, 8.5, 9.5]
    assert {node.value for node in routing_for(Procedure(tto="lead_time")).nodes} == {
        n / 10 for n in range(-20, 11)
    }


@pytest.mark.parametrize(
    ("variant", "choices", "interval"),
    [
        ({"interval_moves": 3}, "ABB", (0.5, 1)),
        ({"interval_moves": 3}, "ABA", (0, 0.5)),
        ({"interval_moves": 4}, "AAAA", (-1, -0.5)),
        ({"interval_circling": True}, "ABBBA", (0.6, 0.7)),
    ],
)
def test_an_interval_task_ends_on_what_the_choices_bracket(variant, choices, interval):
    *before, last = walk(choices, **variant)
    assert [node.interval for node in before] == [None] * len(before)
    assert last.interval == interval
    assert last.value == pytest.approx(sum(interval) / 2)


@pytest.mark.parametrize(
    ("years", "lengths"), [(20, [20, 0, 20, 10, 12, 11]), (30, [30, 0, 30, 15, 18, 16.5])]
)
def test_other_years_stretch_the_lives_and_keep_the_values(years, lengths):
    path = walk("AAABA", ctto_years=years)
    assert [node.years for node in path] == lengths
    assert [node.offer for node in path] == ["1", "0", "0L", "-0.5", "-0.4", "-0.45"]
    stretched = routing_for(Procedure(ctto_years=years))
    assert (stretched.state_years, stretched.lead_years) == (years, years)
    assert [replace(node, years=0) for node in stretched.nodes] == [
        replace(node, years=0) for node in routing_for(Procedure()).nodes
    ]
