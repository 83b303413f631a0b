"""What a browser needs, beside a plan, to run one arm of a protocol without the server."""

from dataclasses import asdict
from typing import Any

from fieldwork.protocol.questions import all_questions
from fieldwork.protocol.routing import LEAD_YEARS, routing_for
from fieldwork.protocol.schema import Protocol


def script_for(protocol: Protocol, arm: str) -> dict[str, Any]:
    procedure = protocol.procedure(arm)
    return {
        "dimensions": protocol.instrument.codes,
        "questions": {name: question.model_dump() for name, question in all_questions(protocol).items()},
        "languages": {code: language.model_dump() for code, language in protocol.languages.items()},
        "routing": asdict(routing_for(procedure)) | {"lead_years": LEAD_YEARS},
        "confirms": procedure.has_confirmation,
        "shows_ranking": procedure.ranking == "sort",
    }
