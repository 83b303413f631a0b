from fieldwork.models.imports import Import
from fieldwork.models.interviews import Exclusion, Interview, LoggedEvent, SetAsideEvent
from fieldwork.models.jobs import Job, JobFile, WorkerPulse
from fieldwork.models.responses import ChoiceResponse, RankedCard, TradeOffResponse
from fieldwork.models.studies import AuditEntry, Member, ProtocolVersion, Role, Study, User

__all__ = [
    "AuditEntry",
    "ChoiceResponse",
    "Exclusion",
    "Import",
    "Interview",
    "Job",
    "JobFile",
    "LoggedEvent",
    "Member",
    "ProtocolVersion",
    "RankedCard",
    "Role",
    "SetAsideEvent",
    "Study",
    "TradeOffResponse",
    "User",
    "WorkerPulse",
]
