"""What a study asks of an interviewer before it gives them real stock, and how far they have got."""

from dataclasses import dataclass
from enum import StrEnum

from groundwork.phrases import counted, listed

MOST_CLEAN_INTERVIEWS = 20


@dataclass(frozen=True)
class Needs:
    clean_interviews: int = 0
    quiz: bool = False
    approval: bool = False  # the manager's word

    @property
    def any(self) -> bool:
        return self != Needs()

    def in_words(self) -> str:
        parts = []
        if self.clean_interviews:
            parts.append(counted(self.clean_interviews, "clean training interview"))
        if self.quiz:
            parts.append("a quiz")
        if self.approval:
            parts.append("a manager's word")
        return listed(parts) or "nothing"


# For a study that asks for clearance as it is made. It is a judgement; the Spanish study in the source had ten.
USUAL_NEEDS = Needs(clean_interviews=2, quiz=True, approval=True)


class Stage(StrEnum):
    IN_TRAINING = "in_training"
    AWAITS_APPROVAL = "awaits_approval"
    CLEARED = "cleared"


@dataclass(frozen=True)
class Progress:
    """It counts only what they have done since clearance was last asked for again."""

    needs: Needs
    clean: int
    has_passed_quiz: bool
    was_cleared: bool  # that is on record, and so outlasts a change of the thresholds or of the needs

    @property
    def has_done_their_part(self) -> bool:
        lacks_the_quiz = self.needs.quiz and not self.has_passed_quiz
        return self.clean >= self.needs.clean_interviews and not lacks_the_quiz

    @property
    def stage(self) -> Stage:
        if self.was_cleared:
            return Stage.CLEARED
        if not self.has_done_their_part:
            return Stage.IN_TRAINING
        return Stage.AWAITS_APPROVAL if self.needs.approval else Stage.CLEARED
