from fieldwork.models.audit import AuditEntry
from fieldwork.models.deleted import DeletedStudy
from fieldwork.models.devices import Device
from fieldwork.models.imports import Import
from fieldwork.models.interviews import Exclusion, Interview, LoggedEvent, SetAsideEvent, Weight
from fieldwork.models.jobs import Erasure, Job, JobFile, WorkerPulse
from fieldwork.models.online import LinkOpenings, Visit
from fieldwork.models.quiz import QuizResult
from fieldwork.models.responses import ChoiceResponse, RankedCard, TradeOffResponse
from fieldwork.models.sample import Attempt, SampleEntry
from fieldwork.models.studies import Member, ProtocolVersion, Role, Study, User

__all__ = [
    "Attempt",
    "AuditEntry",
    "ChoiceResponse",
    "DeletedStudy",
    "Device",
    "Erasure",
    "Exclusion",
    "Import",
    "Interview",
    "Job",
    "JobFile",
    "LinkOpenings",
    "LoggedEvent",
    "Member",
    "ProtocolVersion",
    "QuizResult",
    "RankedCard",
    "Role",
    "SampleEntry",
    "SetAsideEvent",
    "Study",
    "TradeOffResponse",
    "User",
    "Visit",
    "Weight",
    "WorkerPulse",
]
