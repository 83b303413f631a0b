"""What the audit log can say of fieldwork."""

from fieldwork.models.audit_event import AuditEvent, FreeText, FreeTexts, InterviewEvent, KeptText, KeptTexts
from fieldwork.models.job_kind import job_kinds
from fieldwork.protocol.details import DETAILS
from fieldwork.protocol.phases import StudyPhase
from fieldwork.protocol.retention import NAMES, Kept
from fieldwork.training.clearance import Needs
from groundwork.phrases import counted, listed

# The study and its protocol


class StudyCreated(AuditEvent):
    code = "study_created"
    label = "Created the study"


class StudyDetailsChanged(AuditEvent):
    code = "study_details_changed"
    label = "Changed the title or time zone"
    text = "{title}, {time_zone}"

    title: KeptText
    time_zone: KeptText


class PhaseChanged(AuditEvent):
    code = "phase_changed"
    label = "Changed the phase"
    may_happen_in_an_archive = True

    before: KeptText
    after: KeptText

    def detail(self) -> str:
        return f"From {StudyPhase(self.before).label.lower()} to {StudyPhase(self.after).label.lower()}"


class OnlineCapSet(AuditEvent):
    code = "online_cap_set"
    label = "Changed the cap on online respondents"

    cap: int | None

    def detail(self) -> str:
        return "No cap" if self.cap is None else f"To {self.cap:,}"


class OnlinePaused(AuditEvent):
    code = "online_paused"
    label = "Paused the link for online respondents"


class OnlineResumed(AuditEvent):
    code = "online_resumed"
    label = "Opened the link for online respondents again"


class StudyCopied(AuditEvent):
    code = "study_copied"
    label = "Copied the protocol from another study"
    text = "{original}, version {version}"

    original: KeptText
    version: int


class PartErased(AuditEvent):
    code = "part_erased"
    label = "Erased data at the end of its retention"
    may_happen_in_an_archive = True

    part: KeptText
    files: int

    def detail(self) -> str:
        return f"{NAMES[Kept(self.part)].capitalize()}, and {counted(self.files, 'stored file')}"


class ProtocolChanged(AuditEvent):
    code = "protocol_changed"
    label = "Changed the protocol"

    version: int
    sections: KeptTexts
    no_longer_held_apart: int

    def detail(self) -> str:
        detail = f"Version {self.version}: {', '.join(self.sections)}"
        if self.no_longer_held_apart:
            detail += f". No longer held apart: {counted(self.no_longer_held_apart, 'interview')}"
        return detail


class DraftEdited(AuditEvent):
    code = "draft_edited"
    label = "Edited the protocol's draft"


class DraftDiscarded(AuditEvent):
    code = "draft_discarded"
    label = "Discarded the protocol's draft"


class ProtocolRestored(AuditEvent):
    code = "protocol_restored"
    label = "Restored from a protocol version"
    text = "Version {version}"

    version: int


class ProtocolRecovered(AuditEvent):
    code = "protocol_recovered"
    label = "Recovered a protocol version"
    text = "Version {version}, from a device's file. New interviews do not use it."
    may_happen_in_an_archive = True

    version: int


class PopulationLoaded(AuditEvent):
    code = "population_loaded"
    label = "Loaded the population"

    variables: KeptTexts

    def detail(self) -> str:
        return ", ".join(self.variables)


# The team


class MemberEvent(AuditEvent):
    text = "{username}, {role}"
    may_happen_in_an_archive = True

    username: KeptText
    role: KeptText


class MemberAdded(MemberEvent):
    code = "member_added"
    label = "Added a member"


class RoleChanged(MemberEvent):
    code = "role_changed"
    label = "Changed a member's role"


class MemberRemoved(MemberEvent):
    code = "member_removed"
    label = "Removed a member"


class PasswordLinkMade(AuditEvent):
    code = "password_link_made"
    label = "Made a password link"
    text = "{username}"
    may_happen_in_an_archive = True

    username: KeptText


class SecondFactorReset(AuditEvent):
    code = "second_factor_reset"
    label = "Reset a second factor"
    text = "{username}"
    may_happen_in_an_archive = True

    username: KeptText


# The sample list


class SampleListLoaded(AuditEvent):
    code = "sample_list_loaded"
    label = "Loaded the sample list"

    file: FreeText
    new: int
    changed: int
    withdrawn: int

    def detail(self) -> str:
        return f"{self.file}: {self.outcome()}"

    def outcome(self) -> str:
        outcome = f"{counted(self.new, 'new code')}, and {self.changed:,} changed."
        if self.withdrawn:
            outcome += f" Passed over {self.withdrawn:,} who withdrew."
        return outcome


class CodesAssigned(AuditEvent):
    code = "codes_assigned"
    label = "Assigned codes"

    codes: int
    usernames: KeptTexts

    def detail(self) -> str:
        return f"{counted(self.codes, 'code')} to {listed(self.usernames) or 'nobody'}."


class CodesRemoved(AuditEvent):
    code = "codes_removed"
    label = "Removed codes from the sample list"

    codes: int

    def detail(self) -> str:
        return counted(self.codes, "code")


class AttemptsCounted(AuditEvent):
    code = "attempts_counted"
    label = "Counted attempts"
    text = "{attempts:,}: {reason}"

    attempts: int
    reason: FreeText


class AttemptsRemoved(AuditEvent):
    code = "attempts_removed"
    label = "Removed attempts"
    text = "{attempts:,}: {reason}"

    attempts: int
    reason: FreeText


class PaySheetDownloaded(AuditEvent):
    code = "pay_sheet_downloaded"
    label = "Downloaded the pay sheet"
    may_happen_in_an_archive = True


class PanelIdsDownloaded(AuditEvent):
    code = "panel_ids_downloaded"
    label = "Downloaded the ids of online respondents"
    may_happen_in_an_archive = True


class SampleListDownloaded(AuditEvent):
    code = "sample_list_downloaded"
    label = "Downloaded the sample list"
    may_happen_in_an_archive = True


class ConsentRegisterDownloaded(AuditEvent):
    code = "consent_register_downloaded"
    label = "Downloaded the consent register"
    may_happen_in_an_archive = True


# Interviews


class StockReturned(AuditEvent):
    code = "stock_returned"
    label = "Returned unused stock"
    text = "{interviews} interview(s)"
    may_happen_in_an_archive = True

    interviews: int


class DetailsCorrected(InterviewEvent):
    """It names what was corrected but not how, as it outlives a withdrawal."""

    code = "details_corrected"
    label = "Corrected an interview's details"
    may_happen_in_an_archive = True

    details: KeptTexts

    def detail(self) -> str:
        corrected = ", ".join(DETAILS[name].lower() for name in self.details)
        return f"Interview {self.interview}: {corrected}"


class VersionAdopted(InterviewEvent):
    code = "version_adopted"
    label = "Adopted another version of an interview"
    text = "Interview {interview}: {reason}"

    reason: FreeText


class VersionKept(InterviewEvent):
    code = "version_kept"
    label = "Kept an interview's version"
    text = "Interview {interview}: {reason}"

    reason: FreeText


class EventsLoaded(AuditEvent):
    code = "events_loaded"
    label = "Loaded events from a file"
    may_happen_in_an_archive = True

    interviews: int
    username: KeptText
    stored: int
    set_aside: int
    attempts: int
    held_apart: int
    of_other_studies: int
    failures: FreeTexts

    def detail(self) -> str:
        loaded = f"{self.interviews} interview(s) by {self.username}: {self.stored} new event(s)"
        if self.set_aside:
            loaded += f", {self.set_aside} set aside"
        sentences = [f"{loaded}."]
        if self.attempts:
            sentences.append(f"Also {self.attempts} attempt(s) from the sample list.")
        if self.held_apart:
            sentences.append(f"{self.held_apart} interview(s) by another method are held apart.")
        if self.of_other_studies:
            sentences.append(
                f"The file also holds {self.of_other_studies} interview(s) of another study; load it there too."
            )
        return " ".join(sentences + self.failures)


class InterviewsSimulated(AuditEvent):
    code = "interviews_simulated"
    label = "Simulated interviews"

    interviews: int
    seed: int
    conduct: KeptTexts

    def detail(self) -> str:
        return f"{self.interviews} interviews, seed {self.seed}. Conduct: {', '.join(self.conduct)}"


class ResponsesRebuilt(AuditEvent):
    code = "responses_rebuilt"
    label = "Rebuilt the responses"
    text = "{interviews} interviews"

    interviews: int


class RespondentErased(InterviewEvent):
    code = "respondent_erased"
    label = "Erased a withdrawn respondent"
    text = "Interview {interview}; {files} stored file(s) erased"
    may_happen_in_an_archive = True

    files: int


class OtherPersonKept(InterviewEvent):
    code = "other_person_kept"
    label = "Kept an interview with the code of someone who withdrew"
    text = "Interview {interview} is another person's"
    may_happen_in_an_archive = True


# Files and jobs


class DataUploaded(AuditEvent):
    code = "data_uploaded"
    label = "Uploaded data"

    files: FreeTexts

    def detail(self) -> str:
        return ", ".join(self.files)


class DataImported(AuditEvent):
    code = "data_imported"
    label = "Imported data"

    name: FreeText
    outcome: FreeText  # as the Import has it
    doubts: FreeText  # that the user overruled

    def detail(self) -> str:
        detail = f"{self.name}: {self.outcome}"
        if self.doubts:
            detail += f" Insisted, despite this: {self.doubts}"
        return detail


class JobEvent(AuditEvent):
    text = "{name} (job {job})"
    may_happen_in_an_archive = True

    name: FreeText  # of the job, or of its file
    job: int
    kind: KeptText  # empty if the job had been deleted before the log said its kind

    def may_name_a_respondent(self) -> bool:
        """Only an upload's name can. Or the withdrawal of respondent 2027 would erase a year of reports' titles."""
        return not self.kind or job_kinds()[self.kind].has_to_do_with_an_upload


class JobStarted(JobEvent):
    code = "job_started"
    label = "Started a job"


class JobCancelled(JobEvent):
    code = "job_cancelled"
    label = "Cancelled a job"


class JobFileDownloaded(JobEvent):
    code = "job_file_downloaded"
    label = "Downloaded a file"


# Clearance


class ClearanceChanged(AuditEvent):
    code = "clearance_changed"
    label = "Changed what clearance takes"

    clean_interviews: int
    quiz: bool
    approval: bool

    def detail(self) -> str:
        return Needs(self.clean_interviews, self.quiz, self.approval).in_words().capitalize()


class InterviewerCleared(AuditEvent):
    code = "interviewer_cleared"
    label = "Cleared an interviewer"

    username: KeptText
    reason: FreeText

    def detail(self) -> str:
        return f"{self.username}: {self.reason or 'they have done all that the study asks.'}"


class ClearanceTakenBack(AuditEvent):
    code = "clearance_taken_back"
    label = "Took back a clearance"
    text = "{username}"

    username: KeptText


class QuizTaken(AuditEvent):
    code = "quiz_taken"
    label = "Took the quiz"

    right: int
    asked: int
    has_passed: bool

    def detail(self) -> str:
        return f"{self.right} of {self.asked} right: {'passed' if self.has_passed else 'not passed'}"
