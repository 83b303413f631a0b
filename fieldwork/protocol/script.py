"""What a browser needs, beside a plan, to run one arm of a protocol without the server."""

from typing import Any

from fieldwork.protocol.arms import as_met_in, method_of
from fieldwork.protocol.kinds import KINDS
from fieldwork.protocol.schema import Procedure, Protocol
from fieldwork.protocol.texts import SCRIPT

# With its wording, these decide what an interview asks. QC's thresholds are not for a device to know.
CONDUCTED_SECTIONS = {"instrument", "interview", "arms", "design", "waves", "questions", "lowest_age"}
# What respondents say or ask. Each has the texts `script_asks_NAME` and `script_reply_NAME`.
ASKED_IN_A_TRADE_OFF = ("never", "dead", "added", "old", "faith")
ASKED_ANYWHERE = ("treatment", "family", "unlikely", "others", "care", "upset")


def respondents_questions(procedure: Procedure) -> tuple[str, ...]:
    if procedure.has_ctto:
        return ASKED_IN_A_TRADE_OFF + ASKED_ANYWHERE
    return ASKED_ANYWHERE


def conducted_sections(protocol: Protocol) -> dict[str, Any]:
    """As a device keeps them. Its script has the wording of its own arm."""
    sections = protocol.model_dump(include=CONDUCTED_SECTIONS, exclude_none=True)
    return sections | {"arms": method_of(protocol.arms)}


def conducted_alike_in(arm: str, one: Protocol, other: Protocol) -> bool:
    has_the_same_wording = as_met_in(one, arm).languages == as_met_in(other, arm).languages
    return has_the_same_wording and conducted_sections(one) == conducted_sections(other)


def conducted_alike(one: Protocol, other: Protocol) -> bool:
    return all(conducted_alike_in(arm, one, other) for arm in one.arm_names)


def script_format(protocol: Protocol) -> int:
    """A device's pages say the highest that they can follow. Older ones would log what replay rejects."""
    return 1 if all(question.is_plain for question in protocol.questions) else 2


def script_for(protocol: Protocol, arm: str) -> dict[str, object]:
    protocol = as_met_in(protocol, arm)
    script: dict[str, object] = {
        "dimensions": protocol.instrument.codes,
        "languages": {code: language.model_dump() for code, language in protocol.languages.items()},
        "respondents_questions": respondents_questions(protocol.interview),
    }
    if protocol.interview.self_completed:
        script["is_self_completed"] = True
    for kind in KINDS.values():
        script |= kind.script(protocol, protocol.interview)
    return script


def script_for_respondent(protocol: Protocol, arm: str, code: str) -> dict[str, object]:
    """For someone who answers alone: in their one language, and with nothing of the interviewer's script."""
    protocol = as_met_in(protocol, arm)
    language = protocol.languages[code]
    text = {key: wording for key, wording in language.text.items() if not key.startswith(SCRIPT)}
    languages = {code: language.model_copy(update={"text": text, "note": "", "same_as_source": ()})}
    return script_for(protocol.model_copy(update={"languages": languages}), "")
