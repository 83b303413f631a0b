from collections import Counter

import pytest

from fieldwork.protocol.files import example
from fieldwork.protocol.kinds.trade_off import sorting_order
from fieldwork.protocol.plan import draw_plan
from tests.support import factories


def tasks(plan, screen):
    return [step for step in plan["steps"] if step["screen"] == screen]


@pytest.mark.parametrize("people", [1, 13, 28, 100, 281])
def test_blocks_are_balanced_at_any_sample_size(people):
    protocol = example("standard")
    plans = [draw_plan(protocol, "seed", slot) for slot in range(people)]
    for kind, blocks in (("ctto_block", 10), ("dce_block", 28)):
        counts = Counter(plan[kind] for plan in plans)
        assert {counts[block] for block in range(1, blocks + 1)} <= {people // blocks, -(-people // blocks)}


def test_arms_follow_their_shares_and_balance_their_own_blocks():
    protocol = factories.protocol(arms=[{"name": "a", "share": 2}, {"name": "b"}])
    counts = Counter(
        (plan["arm"], plan["ctto_block"]) for plan in (draw_plan(protocol, "s", n) for n in range(30))
    )
    assert counts == {(arm, block): share for arm, share in (("a", 2), ("b", 1)) for block in range(1, 11)}


def test_a_draw_depends_only_on_the_seed_and_the_slot():
    protocol = example("standard")
    assert draw_plan(protocol, "a", 5) == draw_plan(protocol, "a", 5) != draw_plan(protocol, "b", 5)


def test_order_and_sides_are_random():
    protocol = example("standard")
    plans = [draw_plan(protocol, "seed", slot) for slot in range(500)]
    places = Counter([step["state"] for step in tasks(plan, "ctto")].index("55555") for plan in plans)
    assert set(places) == set(range(5, 15))
    assert min(places.values()) > 25
    pairs = [pair for block in protocol.design.dce_blocks for pair in block]
    as_designed = [[step["left"], step["right"]] in pairs for plan in plans for step in tasks(plan, "dce")]
    assert sum(as_designed) / len(as_designed) == pytest.approx(0.5, abs=0.03)


@pytest.mark.parametrize(
    ("version", "examples", "practice", "feedback"),
    [("1.0", 1, 0, 0), ("1.1", 1, 3, 0), ("2.0", 1, 3, 1), ("2.1", 2, 3, 1)],
)
def test_each_version_adds_its_steps(version, examples, practice, feedback):
    plan = draw_plan(factories.protocol(interview={"version": version}), "seed", 0)
    roles = Counter(step["role"] for step in tasks(plan, "ctto"))
    assert (roles["example"], roles["practice"], roles["main"]) == (examples, practice, 10)
    assert len(tasks(plan, "feedback")) == feedback


def test_sorting_takes_best_worst_middle_and_the_quarters_first():
    assert sorting_order(10) == [0, 9, 4, 2, 7, 1, 3, 5, 6, 8]
    assert all(sorted(sorting_order(n)) == list(range(n)) for n in range(1, 41))


def test_screening_questions_come_straight_after_consent_with_age_and_sex():
    questions = [{"name": "pets", "kind": "text"}, {"name": "region", "kind": "text", "screening": True}]
    wording = {"en": {"questions": {"pets": {"label": "Pets?"}, "region": {"label": "Region?"}}}}
    plan = draw_plan(factories.protocol(questions=questions, languages=wording), "seed", 0)
    tasks = [step["task"] for step in plan["steps"]]
    assert tasks[:4] == ["welcome", "background", "question_region", "own_mo"]
    assert (tasks.count("background"), tasks[-3:]) == (1, ["question_pets", "comment", "thanks"])


def test_choices_that_come_first_are_the_same_screens_in_another_order():
    usual, turned = (
        draw_plan(factories.protocol(interview={"order": order}), "seed", 0)["steps"]
        for order in ("ctto_first", "dce_first")
    )
    tasks = [step["task"] for step in turned]
    assert (
        tasks.index("illness")
        < tasks.index("dce_intro")
        < tasks.index("dce_debrief")
        < tasks.index("example_intro")
    )
    assert sorted(map(str, usual)) == sorted(map(str, turned))
