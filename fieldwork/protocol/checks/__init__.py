"""What must hold between the parts of a protocol. Each problem names the setting that it is about."""

from collections.abc import Callable, Iterator

from fieldwork.protocol.checks import designs, interview, online, questions, wording
from fieldwork.protocol.schema import Protocol
from groundwork.messages import Message

# Each check with the sections it reads, so that it can run even when another section is broken.
CHECKS: list[tuple[Callable[[Protocol], Iterator[Message]], set[str]]] = [
    (interview.instrument_problems, {"instrument"}),
    (interview.procedure_problems, {"instrument", "interview", "arms"}),
    (designs.design_problems, {"instrument", "interview", "arms", "design"}),
    (designs.wave_problems, {"instrument", "interview", "arms", "waves"}),
    (questions.question_problems, {"instrument", "questions"}),
    (questions.quota_problems, {"questions", "quotas"}),
    (online.link_problems, {"online"}),
    (online.screening_problems, {"online", "interview", "arms", "questions", "quotas"}),
    (interview.threshold_problems, {"qc"}),
    (wording.language_problems, {"instrument", "questions", "languages"}),
    (wording.arm_wording_problems, {"instrument", "languages", "arms"}),
    (wording.translation_problems, {"languages", "translations"}),
    (wording.sheet_problems, {"information_sheets"}),
]
