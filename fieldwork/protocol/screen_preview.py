"""One screen of the interview, from a protocol that may be a draft and a language that may be half worded."""

from typing import Any, cast

from fieldwork.protocol.arms import as_met_in
from fieldwork.protocol.files import build_protocol
from fieldwork.protocol.plan import draw_plan
from fieldwork.protocol.script import script_for
from fieldwork.protocol.texts import Content, nested
from fieldwork.protocol.translating import StudyLanguage
from fieldwork.protocol.wording_screens import TRADE_OFF, Screen
from groundwork.errors import InputError

UNWORDED = "…"


def _in_one_language(content: Content, code: str) -> Content:
    """What it lacks is shown as its source has it. Nothing that only fieldwork needs is left to go wrong."""
    language = StudyLanguage(content, code)
    texts = {key: language.texts.get(key) or source or UNWORDED for key, source in language.source.items()}
    arms = [
        arm | {"quotas": [], "languages": {code: arm.get("languages", {}).get(code, {})}}
        for arm in content["arms"]
    ]
    return {
        **{name: content[name] for name in ("instrument", "interview", "design", "lowest_age")},
        "arms": arms,
        "questions": [question | {"only_if": None} for question in content["questions"]],
        "languages": {code: language.about | nested(texts)},
    }


def screen_preview(content: Content, code: str, arm: str, screen: Screen) -> dict[str, object] | None:
    """What `preview.js` needs. None if the screen has no preview, or the study has no design to show it with."""
    try:
        protocol = as_met_in(build_protocol(_in_one_language(content, code)), arm)
    except InputError:
        return None
    design = protocol.design
    tasks = "both" if design.ctto and design.dce else protocol.interview.tasks
    # An interval would end a trade-off before its presses are done.
    needed = {"tasks": tasks, "interval_moves": 0, "interval_circling": False, **screen.procedure}
    if screen.part == TRADE_OFF:  # the other arms may have one
        needed["self_completed"] = False
    procedure = protocol.interview.model_copy(update=needed)
    if (procedure.has_ctto and not design.ctto) or (procedure.has_dce and not design.dce):
        return None
    if procedure.ranking != "none" and not (procedure.has_ranking and design.ctto):
        return None
    were_practice_states_checked = protocol.interview.has_ctto and protocol.interview.has_practice
    if not were_practice_states_checked:
        procedure = procedure.model_copy(update={"practice_states": (protocol.instrument.worst,)})
    protocol = protocol.model_copy(update={"interview": procedure})

    plan = draw_plan(protocol, "preview", 0)
    for index, step in enumerate(cast(list[dict[str, Any]], plan["steps"])):
        if screen.task in (step["task"], step.get("role")):
            presses = [{"kind": kind, "control": control} for kind, control in screen.presses]
            framed = {"index": index, "presses": presses}
            return {"plan": plan, "script": script_for(protocol, ""), "language": code, "framed": framed}
    return None
