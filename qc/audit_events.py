"""What the audit log can say of quality control."""

from typing import Self

from fieldwork.models.audit_event import AuditEvent, FreeText, InterviewEvent, KeptText, KeptTexts
from groundwork.phrases import counted
from qc.figures.calls import matters_in_words
from qc.models import Decision


class InterviewDecided(InterviewEvent):
    code = "interview_decided"
    text = "Interview {interview}: {reason}"

    kind: Decision.Kind
    reason: FreeText

    def action(self) -> str:
        return str(self.kind.label)


class InterviewerEvent(AuditEvent):
    """About a decision on an interviewer, or the note of a call to them."""

    kind: Decision.Kind
    interviewer: KeptText
    batch: int | None
    matters: KeptTexts
    reason: FreeText

    @classmethod
    def of(cls, decision: Decision, reason: str) -> Self:
        return cls(
            kind=Decision.Kind(decision.kind),
            interviewer=decision.interviewer,
            batch=decision.batch,
            matters=decision.matters,
            reason=reason,
        )

    def subject(self) -> str:
        if self.matters:
            return f"{self.interviewer} ({matters_in_words(self.matters)})"
        if self.batch:
            return f"{self.interviewer}, batch {self.batch}"
        return self.interviewer


class InterviewerDecided(InterviewerEvent):
    code = "interviewer_decided"

    def action(self) -> str:
        return str(self.kind.label)

    def detail(self) -> str:
        return f"{self.subject()}: {self.reason}"


class DecisionReversed(InterviewerEvent):
    """Its `reason` is that of the reversal."""

    code = "decision_reversed"
    label = "Reversed a decision"

    def detail(self) -> str:
        return f"{self.kind.label}, {self.subject()}: {self.reason}"


class ImportUndone(AuditEvent):
    code = "import_undone"
    label = "Undid an import"

    name: FreeText
    interviews: int
    reason: FreeText

    def detail(self) -> str:
        return f"{self.name}; {counted(self.interviews, 'interview')} removed: {self.reason}"


class CallBacksDrawn(AuditEvent):
    code = "call_backs_drawn"
    label = "Drew call-backs"
    text = "{interviews:,}, to reach {percent}%"

    interviews: int
    percent: int


class CallBacksAdded(AuditEvent):
    code = "call_backs_added"
    label = "Added call-backs"

    interviews: int
    why: KeptText  # as the CallBack has it

    def detail(self) -> str:
        return f"{counted(self.interviews, 'interview')}: {self.why}"


class CallBackRecorded(InterviewEvent):
    """It omits what was said, as it outlives a withdrawal."""

    code = "call_back_recorded"
    label = "Recorded a call-back"
    text = "Interview {interview}"


class CallBackRecordedAgain(InterviewEvent):
    code = "call_back_recorded_again"
    label = "Recorded a call-back again"
    text = "Interview {interview}"


class QcReportWritten(AuditEvent):
    code = "qc_report_written"
    label = "Wrote a QC report"
    may_happen_in_an_archive = True


class OlderReportsErased(InterviewEvent):
    code = "older_reports_erased"
    label = "Erased older reports"
    text = "Interview {interview}; {files} stored file(s) erased"
    may_happen_in_an_archive = True

    files: int
