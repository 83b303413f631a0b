"""What a browser needs, beside a plan, to run one arm of a protocol without the server."""

from fieldwork.protocol.kinds import KINDS
from fieldwork.protocol.schema import Procedure, Protocol

# With its wording, these decide what an interview asks. QC's thresholds are not for a device to know.
CONDUCTED_SECTIONS = {"instrument", "interview", "arms", "design", "questions", "lowest_age"}
# What respondents say or ask. Each has the texts `script_asks_NAME` and `script_reply_NAME`.
ASKED_IN_A_TRADE_OFF = ("never", "dead", "added", "old", "faith")
ASKED_ANYWHERE = ("treatment", "family", "unlikely", "others", "care", "upset")


def respondents_questions(procedure: Procedure) -> tuple[str, ...]:
    if procedure.has_ctto:
        return ASKED_IN_A_TRADE_OFF + ASKED_ANYWHERE
    return ASKED_ANYWHERE


def conducted_alike(one: Protocol, other: Protocol) -> bool:
    return all(getattr(one, name) == getattr(other, name) for name in (*CONDUCTED_SECTIONS, "languages"))


def script_for(protocol: Protocol, arm: str) -> dict[str, object]:
    script: dict[str, object] = {
        "dimensions": protocol.instrument.codes,
        "languages": {code: language.model_dump() for code, language in protocol.languages.items()},
        "respondents_questions": respondents_questions(protocol.procedure(arm)),
    }
    for kind in KINDS.values():
        script |= kind.script(protocol, protocol.procedure(arm))
    return script
