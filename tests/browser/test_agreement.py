"""The page's own code, run in Chromium, against replay on the server."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fieldwork.protocol.events import parse_batch
from fieldwork.protocol.files import example
from fieldwork.protocol.kinds import KINDS
from fieldwork.protocol.plan import draw_plan
from fieldwork.protocol.replay import Replay
from fieldwork.protocol.script import script_for
from tests.support import factories
from tests.support.variants import VARIANTS

CONDUCT = """async ([json, tasks]) => {
  const { Session } = await import("/static/interview/log/session.js");
  const { valuedSoFar } = await import("/static/interview/kinds/trade_off.js");
  const events = [];
  const session = new Session(JSON.parse(json), [], async (added) => void events.push(...added));
  const act = (kind, control) => session.record([{ kind, control }]);
  await act("start");
  await act("next");
  for (const moves of tasks) {
    const { index } = session.state;
    for (const move of [...moves, "same"]) {
      if (session.state.index !== index) break;
      if (move === "restart") await act("restart");
      else if (move === "undo" && session.place.task.answer) await act("back");
      else if (move === "undo") await (session.place.task.trail.length && act("undo"));
      else if (session.place.task.answer && move === "same") continue;
      else {
        if (session.place.task.answer) await act("back");
        await act("choose", move);
      }
    }
    if (session.state.index === index) await act("next");
  }
  const valued = valuedSoFar(session.place).map(({ state, answer }) => [state, answer.value]);
  return [JSON.stringify({ events }), valued];
}"""
MOVES = st.lists(st.sampled_from([*"aaaabbbb", "same", "restart", "undo", "undo"]), max_size=45)


@pytest.fixture(scope="module")
def page(site, browser):
    with browser.new_page() as page:
        page.goto(f"{site.url}/accounts/login/")
        yield page


@pytest.mark.parametrize("variant", ["standard", "v1_0", "lead_time", "interval_moves", "interval_circling"])
@settings(max_examples=60)
@given(tasks=st.tuples(MOVES, MOVES))
def test_browser_and_server_agree_on_any_sequence_of_choices(page, variant, tasks):
    protocol = factories.protocol(interview=VARIANTS[variant])
    plan = draw_plan(protocol, "seed", 0)
    plan["steps"] = [step for step in plan["steps"] if step["screen"] == "ctto"][:3]
    plan["steps"].insert(0, {"screen": "message", "task": "first"})
    events, valued = page.evaluate(
        CONDUCT, [json.dumps({"plan": plan, "script": script_for(protocol, "")}), list(tasks)]
    )
    rows = Replay(protocol, plan, parse_batch(events).events).responses()["ctto"]
    assert [[row["state"], row["value"]] for row in rows] == valued
    assert len(rows) == 2


def test_browser_and_server_know_the_same_kinds_of_task(page):
    listed = "async () => Object.keys((await import('/static/interview/kinds/index.js')).KINDS)"
    assert page.evaluate(listed) == list(KINDS)


@pytest.mark.parametrize(
    ("language", "expected"),
    [
        ("en", ["6 months", "1 year", "1 year and 6 months", "2 years", "5 years", "11 years"]),
        ("es", ["6 meses", "1 año", "1 año y 6 meses", "2 años", "5 años", "11 años"]),
        ("ar", ["ستة أشهر", "سنة واحدة", "سنة واحدة وستة أشهر", "سنتان", "٥ سنوات", "١١ سنة"]),
    ],
)
def test_plurals_and_half_years(page, language, expected):
    worded = """async ([script, code]) => {
      const { Wording } = await import("/static/interview/common/wording.js");
      return [0.5, 1, 1.5, 2, 5, 11].map((years) => new Wording(JSON.parse(script), code).years(years));
    }"""
    assert page.evaluate(worded, [json.dumps(script_for(example("standard"), "")), language]) == expected
