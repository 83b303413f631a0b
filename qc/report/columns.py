"""How each figure is headed and written in a table. The pages and the PDFs share these."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from fieldwork.protocol.details import MODE_NAMES
from fieldwork.protocol.patterns import PATTERNS
from groundwork.documents.printed import (
    Column,
    Printed,
    Row,
    duration_column,
    number_column,
    percent_column,
    printed,
    text_column,
)
from groundwork.phrases import UNKNOWN, duration, is_unknown, number, out_of, percent, translatable, words
from qc.figures.review import Review
from qc.indicators import TRAITS

SMALLEST_P = 0.001  # that is written as a number


def whole_team(review: Review) -> Row:
    return review.overall | {"interviewer": "All"}


def by_interviewer(review: Review, columns: Sequence[Column]) -> Printed | None:
    """A row for each interviewer, and the whole team's below them."""
    return printed(review.team.values(), columns, whole_team(review))


def _share(heading: str, name: str, of: str) -> Column:
    def show(row: Row) -> str:
        if not row[of]:
            return UNKNOWN
        return percent(row[name] / row[of])

    return Column(heading, show)


def _spread(heading: str, name: str, written: Callable[[float], str]) -> Column:
    """Mean ± SD (coefficient of variation)."""

    def show(row: Row) -> str:
        mean = written(row[f"{name}_mean"])
        variation = row[f"{name}_cv"]
        if is_unknown(variation):
            return mean
        return f"{mean} ± {written(row[f'{name}_sd'])} ({percent(variation)})"

    return Column(heading, show)


def _time(heading: str, name: str) -> Column:
    return _spread(heading, name, duration)


def _moves(heading: str, name: str) -> Column:
    return _spread(heading, name, partial(number, decimals=1))


def counted_column(heading: str, name: str, unknown: str = UNKNOWN) -> Column:
    """With its share of the interviews in which it could be assessed."""

    def show(row: Row) -> str:
        if is_unknown(row[name]):
            return unknown
        if not row[name]:
            return "0"
        return f"{number(row[name])} ({percent(row[f'{name}_share'])})"

    return Column(heading, show)


def _out_of(heading: str, name: str, of: str) -> Column:
    return Column(heading, lambda row: out_of(row[name], row[of]))


def _p_value(heading: str, name: str) -> Column:
    def show(row: Row) -> str:
        if row[name] < SMALLEST_P:
            return f"< {SMALLEST_P}"
        return number(row[name], 3)

    return Column(heading, show)


def _mode_name(row: Row) -> str:
    if not row["mode"]:
        return "Not recorded"
    mode: str = row["mode"]
    return MODE_NAMES.get(mode, mode)  # imported data may have modes of its own


NAME = text_column("Interviewer", "interviewer")
INTERVIEWS = number_column("Interviews", "interviews")
_MEAN = number_column("Mean", "mean", 2)
_SD = number_column("SD", "sd", 2)
_AT_ZERO = _share("At 0", "zero", "responses")
_BELOW_ZERO = _share("Below 0", "negative", "responses")

QUOTAS = [
    text_column("Quota", "quota"),
    number_column("Usable", "done"),
    number_column("Target", "target"),
    _share("Share", "done", "target"),
]
RESPONDENT_MIX = [
    NAME,
    percent_column("Women", "women"),
    number_column("Mean age", "mean_age"),
    percent_column("Under 35", "under_35"),
    percent_column("35 to 59", "from_35_to_59"),
    percent_column("60 or over", "from_60"),
    number_column("Own health, 0 to 100", "mean_own_vas"),
]
CALL_BACKS = [
    NAME,
    number_column("To call", "waiting"),
    number_column("All agreed", "confirmed"),
    number_column("Failed", "failed"),
    number_column("Cannot be reached", "given_up"),
]
TIMES = [
    NAME,
    _time("Interview", "interview_seconds"),
    _time("Examples", "example_seconds"),
    _time("One cTTO task", "task_seconds"),
    _time("One choice", "choice_seconds"),
]
EXAMPLES = [
    NAME,
    percent_column("Lead time shown", "lead_time_shown_share"),
    _moves("Moves in all", "example_moves"),
    _time("Time, first frame", "example_better_seconds"),
    _moves("Moves, first frame", "example_better_moves"),
    _time("Time, lead time", "example_lead_seconds"),
    _moves("Moves, lead time", "example_lead_moves"),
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
_OF_A_GROUP = [
    INTERVIEWS,
    number_column("Interviewers", "interviewers"),
    _share("Flagged", "flagged", "assessable"),
    _MEAN,
    _BELOW_ZERO,
    _share("People inconsistent", "inconsistent", "interviews"),
    duration_column("Time, examples", "example_seconds_mean"),
    duration_column("Time, one task", "task_seconds_mean"),
]
MODES = [Column("Mode", _mode_name), *_OF_A_GROUP]
RELEASES = [Column("Release", lambda row: row["release"] or "Not recorded"), *_OF_A_GROUP]
# One interviewer beside the team, with each of these as a row. Shares, so that the two compare.
COMPARISON = [
    number_column(translatable("Complete interviews"), "interviews"),
    _share(translatable("Flagged"), "flagged", "assessable"),
    percent_column(translatable("Lead time shown in the examples"), "lead_time_shown_share"),
    duration_column(translatable("Mean time on the examples"), "example_seconds_mean"),
    number_column(translatable("Mean moves in the examples"), "example_moves_mean", 1),
    duration_column(translatable("Mean time on the main tasks"), "ctto_seconds_mean"),
    duration_column(translatable("Mean time on one choice"), "choice_seconds_mean"),
    duration_column(translatable("Mean length of an interview"), "interview_seconds_mean"),
    _share(translatable("Respondents with an inconsistency"), "inconsistent", "interviews"),
    _share(translatable("Respondents who gave up no time"), "non_traders", "interviews"),
    _share(translatable("Values at 1, 0.5, 0, −0.5 or −1"), "at_spikes", "responses"),
    _share(translatable("Values of exactly 0"), "zero", "responses"),
    _share(translatable("Values below 0"), "negative", "responses"),
]
