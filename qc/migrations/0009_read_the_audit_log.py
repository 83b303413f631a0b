"""Give each row of the audit log a code and typed fields, from the words that releases 0.1.0 and 0.2.0 stored.

The labels and sentences here are those releases', and must not follow any later rewording. A row is converted only
if there is one way to read it. Any other keeps its words.

It is qc's migration because a decision's own row settles where its subject ends and its reason begins.
"""

import re
from collections.abc import Callable, Iterator
from typing import Any

from django.db import migrations

Fields = dict[str, Any]
Event = tuple[str, Fields]  # its code, and its fields

ROWS_AT_ONCE = 500

INTERVIEW_DECISIONS = {
    "Excluded an interview": "exclude",
    "Restored an interview": "restore",
    "Counted an interview that was held apart": "admit",
    "Adopted another version of an interview": "adopt",
    "Kept an interview's version": "keep",
}
VERSION_EVENTS = {"adopt": "version_adopted", "keep": "version_kept"}
INTERVIEWER_DECISIONS = {
    "Dropped a batch": "drop_batch",
    "Dropped an unfinished batch": "drop_unfinished",
    "Ordered retraining": "retrain",
    "Removed an interviewer": "remove",
    "Called: there is a good explanation": "explained",
    "Called: they will change how they work": "will_mend",
    "Called: they were retrained": "retrained",
    "Called: not reached": "not_reached",
    "Dismissed without a call": "dismiss",
}
MATTERS = {
    "flagged": "flagged interviews",
    "call_backs": "failed call-backs",
    "waited_out": "waiting out the clock",
    "token_demonstration": "token demonstration",
    "repeated_paths": "repeated paths",
    "fast_clicks": "very fast clicks",
    "even_clicks": "very even clicks",
    "overlap": "overlapping interviews",
    "quick_choices": "quick choices",
    "at_the_limit": "stopping at the limit",
    "at_night": "interviews at night",
    "repeated_health": "repeated own health",
    "rushing": "rushing",
    "drift": "drift",
    "heaping": "heaped answers",
    "value_pattern": "unusual answers",
    "moves": "unusual moves",
    "choices": "unusual choices",
    "value_level": "values differ",
}
DETAILS = {
    "respondent's code": "respondent",
    "language": "language",
    "mode": "interview_mode",
    "training mark": "training",
}


def _number(text: str | None) -> int:
    return int(text.replace(",", "")) if text else 0


def _limit(text: str | None) -> float | None:
    return float(text) if text else None


def _text(text: str | None) -> str:
    return text or ""


def _commas(text: str) -> list[str]:
    return text.split(", ")


def _usernames(text: str | None) -> list[str]:
    return re.split(", | and ", text) if text else []


def _details(text: str) -> list[str]:
    return [DETAILS[words] for words in _commas(text)]


def _failures(text: str | None) -> list[str]:
    return re.split(r" (?=Interview \S+ could not be loaded: )", text) if text else []


# How a group of a pattern is read, by its name. Any other is a text.
READERS: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(("interviews", "codes", "new", "changed", "withdrawn", "job", "seed", "percent"), _number),
    **dict.fromkeys(("stored", "set_aside", "attempts", "held_apart", "of_other_studies"), _number),
    **dict.fromkeys(("number", "no_longer_held_apart", "erased"), _number),
    **dict.fromkeys(("sections", "variables", "conduct", "files"), _commas),
    **dict.fromkeys(("lowest", "highest"), _limit),
    **dict.fromkeys(("raw", "deidentified"), bool),
    "usernames": _usernames,
    "details": _details,
    "failures": _failures,
}
# Fields whose names have another type in another event.
FIELD_NAMES = {"number": "version", "erased": "files"}

_MEMBER = r"(?P<username>\S+), (?P<role>\w+)"
_JOB = r"(?P<name>.*) \(job (?P<job>\d+)\)"
_ERASED = r"Interview (?P<interview>.*); (?P<erased>\d+) stored file\(s\) erased"
_DETAIL = f"(?:{'|'.join(DETAILS)})"
# A comma inside a file's name is told from one between two names by the extension before it.
_FILE = r"(?:(?!, ).)*\.\w+"
# Each is a label, a code and a pattern for the detail. The first that fits is used.
PATTERNS = [
    ("Created the study", "study_created", ""),
    ("Changed the title or time zone", "study_details_changed", r"(?P<title>.*), (?P<time_zone>\S+)"),
    (
        "Changed the protocol",
        "protocol_changed",
        r"Version (?P<number>\d+): (?P<sections>[\w, ]+)"
        r"(?:\. No longer held apart: (?P<no_longer_held_apart>[\d,]+) interviews?)?",
    ),
    ("Edited the protocol's draft", "draft_edited", ""),
    ("Discarded the protocol's draft", "draft_discarded", ""),
    ("Restored from a protocol version", "protocol_restored", r"Version (?P<number>\d+)"),
    (
        "Recovered a protocol version",
        "protocol_recovered",
        r"Version (?P<number>\d+), from a device's file\. New interviews do not use it\.",
    ),
    ("Loaded the population", "population_loaded", r"(?P<variables>.*)"),
    ("Added a member", "member_added", _MEMBER),
    ("Changed a member's role", "role_changed", _MEMBER),
    ("Removed a member", "member_removed", _MEMBER),
    ("Made a password link", "password_link_made", r"(?P<username>\S+)"),
    (
        "Loaded the sample list",
        "sample_list_loaded",
        r"(?P<file>.*): (?P<new>[\d,]+) new codes?, and (?P<changed>[\d,]+) changed\."
        r"(?: Passed over (?P<withdrawn>[\d,]+) who withdrew\.)?",
    ),
    ("Assigned codes", "codes_assigned", r"(?P<codes>[\d,]+) codes? to (?:nobody|(?P<usernames>.*))\."),
    ("Removed codes from the sample list", "codes_removed", r"(?P<codes>[\d,]+) codes?"),
    ("Downloaded the sample list", "sample_list_downloaded", ""),
    ("Returned unused stock", "stock_returned", r"(?P<interviews>\d+) interview\(s\)"),
    (
        "Corrected an interview's details",
        "details_corrected",
        rf"Interview (?P<interview>.*): (?P<details>{_DETAIL}(?:, {_DETAIL})*)",
    ),
    (
        "Loaded events from a file",
        "events_loaded",
        r"(?P<interviews>\d+) interview\(s\) by (?P<username>\S+): (?P<stored>\d+) new event\(s\)"
        r"(?:, (?P<set_aside>\d+) set aside)?\."
        r"(?: Also (?P<attempts>\d+) attempt\(s\) from the sample list\.)?"
        r"(?: (?P<held_apart>\d+) interview\(s\) by another method are held apart\.)?"
        r"(?: The file also holds (?P<of_other_studies>\d+) interview\(s\) of another study; load it there too\.)?"
        r"(?: (?P<failures>Interview .*))?",
    ),
    (
        "Simulated interviews",
        "interviews_simulated",
        r"(?P<interviews>\d+) interviews, seed (?P<seed>-?\d+)\. Conduct: (?P<conduct>.*)",
    ),
    ("Rebuilt the responses", "responses_rebuilt", r"(?P<interviews>\d+) interviews"),
    ("Erased a withdrawn respondent", "respondent_erased", _ERASED),
    ("Uploaded data", "data_uploaded", rf"(?P<files>{_FILE}(?:, {_FILE})*)"),
    (
        "Imported data",
        "data_imported",
        r"(?P<name>.*): (?P<outcome>Imported \d.*) Insisted, despite this: (?P<doubts>.+)",
    ),
    ("Imported data", "data_imported", r"(?P<name>.*): (?P<outcome>Imported \d.*)(?P<doubts>)"),
    ("Started a job", "job_started", _JOB),
    ("Cancelled a job", "job_cancelled", _JOB),
    ("Downloaded a file", "job_file_downloaded", _JOB),
    ("Downloaded a file", "value_set_downloaded", r"(?P<file>\S+) \((?P<value_set>.*)\)"),
    (
        "Undid an import",
        "import_undone",
        r"(?P<name>.*); (?P<interviews>[\d,]+) interviews? removed: (?P<reason>.*)",
    ),
    ("Drew call-backs", "call_backs_drawn", r"(?P<interviews>[\d,]+), to reach (?P<percent>\d+)%"),
    ("Added call-backs", "call_backs_added", r"(?P<interviews>[\d,]+) interviews?: (?P<why>.*)"),
    ("Recorded a call-back", "call_back_recorded", r"Interview (?P<interview>.*)"),
    ("Recorded a call-back again", "call_back_recorded_again", r"Interview (?P<interview>.*)"),
    ("Wrote a QC report", "qc_report_written", ""),
    ("Erased older reports", "older_reports_erased", _ERASED),
    (
        "Exported data",
        "data_exported",
        r"(?:(?P<raw>raw)|cleaned)(?P<deidentified>, de-identified)?, (?P<format>\w+)",
    ),
    ("Fitted a model", "model_fitted", r"(?P<flags>.*)"),
    ("Wrote the study report", "study_report_written", ""),
    ("Saved a value set", "value_set_saved", r"(?P<name>.*), version (?P<version>.*)"),
    ("Scored a file", "file_scored", r"(?P<file>.*), with (?P<value_set>.*)"),
    ("Removed a file and its results", "own_file_removed", r"(?P<file>.*)"),
    (
        "Set the weights",
        "weights_raked",
        r"Raked to (?P<variables>(?:(?!, and trimmed to ).)*)"
        r"(?:, and trimmed to (?:at least (?P<lowest>[\d.e+-]+))?(?: and )?(?:at most (?P<highest>[\d.e+-]+))?)?",
    ),
    ("Set the weights", "weights_loaded", r"Loaded from (?P<file>.*)"),
    ("Removed the weights", "weights_removed", ""),
]


def _by_pattern(action: str, detail: str) -> Event | None:
    for label, code, pattern in PATTERNS:
        if label != action:
            continue
        longest = re.fullmatch(pattern, detail, re.DOTALL)
        if not longest:
            continue
        # A user's text may hold the words that stand between two fields. Then these two differ.
        shortest = re.fullmatch(pattern.replace(".*", ".*?"), detail, re.DOTALL)
        if not shortest or shortest.groupdict() != longest.groupdict():
            return None
        fields = {}
        for name, text in longest.groupdict().items():
            fields[FIELD_NAMES.get(name, name)] = READERS.get(name, _text)(text)
        return code, fields
    return None


def _splits(text: str) -> Iterator[tuple[str, str]]:
    """Every way to read it as a subject and a reason."""
    for colon in re.finditer(": ", text):
        yield text[: colon.start()], text[colon.end() :]


def _subject(decision: Any) -> str:
    if decision.matters:
        *most, last = [MATTERS.get(matter, matter.lower()) for matter in decision.matters]
        matters = f"{', '.join(most)} and {last}" if most else last
        return f"{decision.interviewer} ({matters})"
    if decision.batch:
        return f"{decision.interviewer}, batch {decision.batch}"
    return decision.interviewer


class StudyLog:
    """Reads one study's rows, with the help of its decisions and jobs."""

    def __init__(self, study: Any) -> None:
        self.job_kinds = dict(study.jobs.values_list("id", "kind"))
        self.on_interviews = set(study.decisions.values_list("kind", "interview__code", "reason"))
        self.interviewers = set()
        self.on_interviewers = {}  # the fields of an event, by its label and detail
        labels = {kind: label for label, kind in INTERVIEWER_DECISIONS.items()}
        for decision in study.decisions.filter(interview=None, kind__in=labels):
            self.interviewers.add(decision.interviewer)
            label, subject = labels[decision.kind], _subject(decision)
            fields = {
                "kind": decision.kind,
                "interviewer": decision.interviewer,
                "batch": decision.batch,
                "matters": decision.matters,
            }
            self.on_interviewers[label, f"{subject}: {decision.reason}"] = fields | {"reason": decision.reason}
            reversal = f"{label}, {subject}: {decision.reversal_reason}"
            self.on_interviewers["Reversed a decision", reversal] = fields | {"reason": decision.reversal_reason}

    def read(self, action: str, detail: str) -> Event | None:
        if action in INTERVIEW_DECISIONS:
            return self._on_an_interview(INTERVIEW_DECISIONS[action], detail)
        if action in INTERVIEWER_DECISIONS:
            fields = self.on_interviewers.get((action, detail))
            fields = fields or self._on_a_forgotten_batch(INTERVIEWER_DECISIONS[action], detail)
            return ("interviewer_decided", fields) if fields else None
        if action == "Reversed a decision":
            fields = self.on_interviewers.get((action, detail)) or self._reversal_of_a_forgotten_batch(detail)
            return ("decision_reversed", fields) if fields else None
        event = _by_pattern(action, detail)
        if event and "job" in event[1]:
            event[1]["kind"] = self.job_kinds.get(event[1]["job"], "")
        return event

    def _on_an_interview(self, kind: str, detail: str) -> Event | None:
        if not detail.startswith("Interview "):
            return None
        splits = list(_splits(detail.removeprefix("Interview ")))
        if len(splits) > 1:
            splits = [(code, reason) for code, reason in splits if (kind, code, reason) in self.on_interviews]
        if len(splits) != 1:
            return None
        code, reason = splits[0]
        if kind in VERSION_EVENTS:
            return VERSION_EVENTS[kind], {"interview": code, "reason": reason}
        return "interview_decided", {"kind": kind, "interview": code, "reason": reason}

    def _on_a_forgotten_batch(self, kind: str, detail: str) -> Fields | None:
        """When an import is undone, a decision's own row loses the number of its batch."""
        readings = []
        for subject, reason in _splits(detail):
            parts = re.fullmatch(r"(?P<interviewer>.*), batch (?P<batch>[1-9]\d*)", subject)
            if parts and parts["interviewer"] in self.interviewers:
                about = {"kind": kind, "interviewer": parts["interviewer"], "batch": int(parts["batch"])}
                readings.append(about | {"matters": [], "reason": reason})
        return readings[0] if len(readings) == 1 else None

    def _reversal_of_a_forgotten_batch(self, detail: str) -> Fields | None:
        for label, kind in INTERVIEWER_DECISIONS.items():
            if detail.startswith(f"{label}, "):
                return self._on_a_forgotten_batch(kind, detail.removeprefix(f"{label}, "))
        return None


def _possible_interviews(detail: str) -> list[str]:
    """Every id that the words may begin with. A withdrawal erases the row if its id is among them."""
    if not detail.startswith("Interview "):
        return []
    return [subject for subject, _ in _splits(detail.removeprefix("Interview "))]


def read_audit_log(apps: Any, schema_editor: Any) -> None:
    database = schema_editor.connection.alias
    rows = apps.get_model("fieldwork", "AuditEntry").objects.using(database)
    for study in apps.get_model("fieldwork", "Study").objects.using(database):
        log = StudyLog(study)
        entries = list(rows.filter(study=study, code=""))
        for entry in entries:
            event = log.read(entry.action, entry.detail)
            if event:
                entry.code, entry.fields = event
                entry.action = entry.detail = ""
            else:
                entry.fields = {"interviews": _possible_interviews(entry.detail)}
        rows.bulk_create(
            entries,
            batch_size=ROWS_AT_ONCE,
            update_conflicts=True,
            unique_fields=["id"],
            update_fields=["code", "fields", "action", "detail"],
        )


class Migration(migrations.Migration):
    dependencies = [("qc", "0008_call_backs"), ("fieldwork", "0020_audit_codes")]
    operations = [migrations.RunPython(read_audit_log)]
