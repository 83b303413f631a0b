"""How each figure is headed and written in a table. The pages and the PDFs share these."""

from dataclasses import replace

from fieldwork.protocol.details import MODE_NAMES
from groundwork.documents.printed import (
    Column,
    Row,
    duration_column,
    number_column,
    percent_column,
    text_column,
)
from groundwork.phrases import UNKNOWN, duration, is_unknown, number, out_of, percent, words
from qc.indicators import TRAITS
from qc.indicators.respondents import PATTERNS


def _share(heading: str, name: str, of: str) -> Column:
    return Column(heading, lambda row: percent(row[name] / row[of]) if row[of] else UNKNOWN)


def _spread(heading: str, name: str) -> Column:
    """Mean ± SD (coefficient of variation)."""

    def show(row: Row) -> str:
        mean, sd, cv = (row[f"{name}_{part}"] for part in ("mean", "sd", "cv"))
        written = [duration(part) if name.endswith("seconds") else number(part, 1) for part in (mean, sd)]
        return written[0] if is_unknown(cv) else f"{written[0]} ± {written[1]} ({percent(cv)})"

    return Column(heading, show)


def counted_column(heading: str, name: str, unknown: str = UNKNOWN) -> Column:
    """With its share of the interviews in which it could be assessed."""

    def show(row: Row) -> str:
        if is_unknown(row[name]):
            return unknown
        return f"{number(row[name])} ({percent(row[f'{name}_share'])})" if row[name] else "0"

    return Column(heading, show)


def _out_of(heading: str, name: str, of: str) -> Column:
    return Column(heading, lambda row: out_of(row[name], row[of]))


def _p_value(heading: str, name: str) -> Column:
    return Column(heading, lambda row: "< 0.001" if row[name] < 0.001 else number(row[name], 3))


NAME = text_column("Interviewer", "interviewer")
INTERVIEWS = number_column("Interviews", "interviews")
_MEAN, _SD = number_column("Mean", "mean", 2), number_column("SD", "sd", 2)
_AT_ZERO, _BELOW_ZERO = _share("At 0", "zero", "responses"), _share("Below 0", "negative", "responses")

TIMES = [
    NAME,
    _spread("Interview", "interview_seconds"),
    _spread("Examples", "example_seconds"),
    _spread("One cTTO task", "task_seconds"),
    _spread("One choice", "choice_seconds"),
]
EXAMPLES = [
    NAME,
    percent_column("Lead time shown", "lead_time_shown_share"),
    _spread("Moves in all", "example_moves"),
    _spread("Time, first frame", "example_better_seconds"),
    _spread("Moves, first frame", "example_better_moves"),
    _spread("Time, lead time", "example_lead_seconds"),
    _spread("Moves, lead time", "example_lead_moves"),
]
VALUES = [
    NAME,
    replace(INTERVIEWS, heading="People"),
    _MEAN,
    _SD,
    _AT_ZERO,
    _BELOW_ZERO,
    _share("At the spikes", "at_spikes", "responses"),
    *(counted_column(trait.title, trait.count_column) for trait in TRAITS),
    _out_of("Feedback flags", "feedback_flags", "responses"),
]
CHOICE_PATTERNS = [
    NAME,
    *(_out_of(words(name), name, "interviews") for name in PATTERNS),
    _out_of("Any of them", "choice_patterns", "interviews"),
]
SYNCING = [
    NAME,
    counted_column("Late interviews", "late_syncs"),
    number_column("Longest wait, hours", "longest_sync_hours"),
]
RANKINGS = [
    counted_column("People inconsistent", "ranking_inconsistent"),
    _out_of("Pairs inconsistent", "ranking_inconsistent_pairs", "ranking_pairs"),
    _out_of("Pairs tied", "ranking_tied_pairs", "ranking_pairs"),
]
TESTS = [text_column("Test", "test"), _p_value("p", "p"), _p_value("p, corrected", "p_bonferroni")]
ARM = Column("Arm", lambda row: row["arm"] or "none")
LEVEL_SUMS = [
    number_column("Level sum", "level_sum"),
    number_column("Values", "responses"),
    _MEAN,
    _SD,
    _AT_ZERO,
    _BELOW_ZERO,
]
DOMINANCE = [
    text_column("Better state", "better"),
    text_column("Worse state", "worse"),
    number_column("Times valued", "pairs"),
    _share("Inconsistent", "inconsistent", "pairs"),
    _share("Tied", "tied", "pairs"),
]
ROUNDING = [
    number_column("Position", "position"),
    number_column("Values", "responses"),
    percent_column("Five-year", "five_year_share"),
    percent_column("Other whole-year", "whole_year_share"),
    percent_column("Half-year", "half_year_share"),
]
ARMS = [
    ARM,
    INTERVIEWS,
    _MEAN,
    _SD,
    _BELOW_ZERO,
    _share("People inconsistent", "inconsistent", "interviews"),
    _share("Pairs inconsistent", "inconsistent_pairs", "dominance_pairs"),
    _share("Pairs tied", "tied_pairs", "dominance_pairs"),
    duration_column("Time, one task", "task_seconds_mean"),
    duration_column("Time, interview", "interview_seconds_mean"),
]
MODES = [
    Column("Mode", lambda row: MODE_NAMES.get(row["mode"], row["mode"] or "Not recorded")),
    INTERVIEWS,
    number_column("Interviewers", "interviewers"),
    _share("Flagged", "flagged", "interviews"),
    _MEAN,
    _BELOW_ZERO,
    _share("People inconsistent", "inconsistent", "interviews"),
    duration_column("Time, examples", "example_seconds_mean"),
    duration_column("Time, one task", "task_seconds_mean"),
]
# One interviewer beside the team, with each of these as a row. Shares, so that the two compare.
COMPARISON = [
    number_column("Complete interviews", "interviews"),
    _share("Flagged", "flagged", "interviews"),
    percent_column("Lead time shown in the examples", "lead_time_shown_share"),
    duration_column("Mean time on the examples", "example_seconds_mean"),
    number_column("Mean moves in the examples", "example_moves_mean", 1),
    duration_column("Mean time on the main tasks", "ctto_seconds_mean"),
    duration_column("Mean time on one choice", "choice_seconds_mean"),
    duration_column("Mean length of an interview", "interview_seconds_mean"),
    _share("Respondents with an inconsistency", "inconsistent", "interviews"),
    _share("Respondents who gave up no time", "non_traders", "interviews"),
    _share("Values at 1, 0.5, 0, −0.5 or −1", "at_spikes", "responses"),
    _share("Values of exactly 0", "zero", "responses"),
    _share("Values below 0", "negative", "responses"),
]
