import random
import re
from typing import get_args

import pytest

from analysis.cleaning import STEP_NAMES
from fieldwork.dataset.cleaning_rules import RULE_NAMES
from fieldwork.dataset.schema import RESPONSES
from fieldwork.models.responses import RESPONSE_MODELS, RankedCard, stores
from fieldwork.protocol.activity import MEASURES
from fieldwork.protocol.kinds import KINDS
from fieldwork.protocol.kinds.base import Task
from fieldwork.protocol.kinds.choice import DCE, Choice
from fieldwork.protocol.plan import draw_plan
from fieldwork.protocol.schema import CleaningRule
from fieldwork.protocol.tables import INTERVIEW, AnswerTable
from fieldwork.protocol.timing import Timer
from fieldwork.simulation.interview import Manner, SimulatedInterview
from tests.support import factories
from tests.support.variants import EVERY_SCREEN, SELF_COMPLETED


@pytest.mark.parametrize("base", [Task, Choice])
@pytest.mark.parametrize("unsaid", ["table", "timers"])
def test_a_kind_must_say_what_it_stores_and_how_its_time_counts(base, unsaid):
    declared = {"screen": "new", "table": None, "timers": ()}
    del declared[unsaid]
    with pytest.raises(TypeError, match=f"does not declare `{unsaid}`"):
        type("New", (base,), declared)


def test_a_screen_that_its_kinds_timers_miss_is_not_counted_as_questions(monkeypatch):
    monkeypatch.setattr(Choice, "timers", (Timer(tasks=re.compile("pair"), measures={}),))
    with pytest.raises(TypeError, match="The time on dce_1 "):
        draw_plan(factories.protocol(), "seed", 0)


def test_a_table_must_say_how_it_is_cleaned_and_what_identifies():
    with pytest.raises(TypeError, match="'identifying' and 'cleaning'"):
        AnswerTable("new", (INTERVIEW,), noun="", answer="", ordered_by="", key=(), stands_alone=True)


def test_a_model_must_have_its_tables_columns():
    with pytest.raises(TypeError, match="not the columns of the table dce"):
        stores(DCE)(RankedCard)


@pytest.mark.parametrize("table", RESPONSES, ids=lambda table: table.name)
def test_each_table_names_its_own_columns_and_has_a_model(table):
    assert table.columns[0] is INTERVIEW
    assert {table.answer, table.ordered_by, *table.key, *table.identifying} <= set(table.names)
    assert table.name in RESPONSE_MODELS


def test_a_protocol_can_ask_for_each_optional_rule():
    assert get_args(CleaningRule) == tuple(RULE_NAMES)


def test_no_two_rules_or_measures_share_a_name():
    rules = [rule for table in RESPONSES for rule in (*table.cleaning.always, *table.cleaning.optional)]
    assert [STEP_NAMES[rule.name] for rule in rules] == [rule.description for rule in rules]
    assert len(set(MEASURES)) == len(MEASURES)


def test_every_kind_is_simulated_and_fills_its_table():
    protocol = factories.protocol(**EVERY_SCREEN)
    plan = draw_plan(protocol, "seed", 0)
    online = draw_plan(factories.protocol(**SELF_COMPLETED), "seed", 0)
    screens = {step["screen"] for step in plan["steps"] + online["steps"]}
    assert screens == set(KINDS), "Add the new kind to EVERY_SCREEN."
    interview = SimulatedInterview(protocol, plan, Manner(), random.Random(1))
    interview.conduct(factories.MONDAY, "R1")
    responses = interview.replay.responses()
    for table in RESPONSES:
        assert {"interview", *responses[table.name][0]} == set(table.names)
