"""The table with one row for each interview. The answers to questions follow these columns."""

from fieldwork.protocol.tables import INTERVIEW, Column, Schema

STATUSES = ("complete", "in_progress", "refused", "abandoned", "withdrawn", "screened_out", "quota_full")
ONLINE = "online"  # the `interview_mode` of someone who answered with no interviewer
# An older protocol may have a question by the name of one of these newer columns. Its answers then fill that column.
NEWER_COLUMNS = (
    "interview_mode",
    "pages_release",
    "study_phase",
    "begun_after_stop",
    "practice_respondent",
    "design_wave",
    "online_outcome",
    "device_kind",
)
UTC_OFFSET = Column(
    "utc_offset_minutes", "integer", "Device time less UTC, in minutes", least=-1440, most=1440
)

INTERVIEWS = Schema(
    "interviews",
    (
        INTERVIEW,
        Column("interviewer", "code", "Interviewer", longest=150),
        Column("respondent", "text", "Respondent's code on the recruitment list"),
        Column("status", "word", "How the interview ended", words=STATUSES),
        Column("training", "yes_no", "Training interview"),
        Column("excluded_reason", "text", "Why the interview is excluded or held apart", longest=4000),
        Column("protocol_version", "integer", "Version of the study's protocol", least=0),
        Column("started_utc", "time", "Start, in UTC, by the device's clock"),
        UTC_OFFSET,
        Column("seconds", "number", "Length of the interview without pauses, in seconds", least=0),
        Column("language", "text", "Language of the interview"),
        Column("arm", "code", "Randomised arm"),
        Column("weight", "number", "Sampling weight", least=0),
        Column("age", "number", "Age in years", least=0, most=130),
        Column("sex", "code", "Sex"),
        Column("own_state", "code", "Respondent's own health state", holds="state"),
        Column("own_vas", "number", "Own health from 0 to 100", least=0, most=100),
        Column("simulated", "yes_no", "Simulated, not a real person"),
        Column("abandon_reason", "text", "Why the interview was abandoned", longest=4000),
        Column("resumes", "integer", "Times resumed after a pause or a reload", least=0),
        Column("click_gap_seconds", "number", "Median wait before a click in the main cTTO tasks", least=0),
        Column("click_gap_cv", "number", "Coefficient of variation of those waits", least=0),
        Column("interview_mode", "code", "in_person, video, or online with no interviewer"),
        Column("pages_release", "code", "Release of Evenpoint whose pages conducted the interview"),
        Column("study_phase", "code", "Phase in which it was drawn: set_up, pilot or fieldwork"),
        Column("begun_after_stop", "code", "paused or closed, if the study was when the interview began"),
        Column("practice_respondent", "code", "The simulated respondent, where a trainee interviewed one"),
        Column("design_wave", "code", "Wave of the design that its pairs came from; 1 is the first design"),
        Column("online_outcome", "code", "Online: complete, screened_out, quota_full or failed"),
        Column("device_kind", "code", "Online: phone, tablet or computer, on which it was begun"),
    ),
)
