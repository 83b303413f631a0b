"""How each figure is headed and written in a table. The pages and the PDFs share these."""

from collections.abc import Callable

from groundwork.documents.printed import Columns, Row
from groundwork.phrases import UNKNOWN, duration, is_unknown, number, percent
from qc.figures.cycle import Cycle
from qc.figures.flags import RULES

Show = Callable[[Row], str]
NOT_ASSESSED = "not assessed"
BATCHES_SHOWN = 7


def _plain(name: str, decimals: int = 0) -> Show:
    return lambda row: number(row[name], decimals)


def _share(name: str, of: str) -> Show:
    return lambda row: percent(row[name] / row[of]) if row[of] else UNKNOWN


def _rule(name: str) -> Show:
    return lambda row: NOT_ASSESSED if is_unknown(row[name]) else number(row[name])


def _spread(name: str) -> Show:
    """Mean ± SD (coefficient of variation)."""

    def show(row: Row) -> str:
        mean, sd, cv = (row[f"{name}_{part}"] for part in ("mean", "sd", "cv"))
        written = [duration(part) if name.endswith("seconds") else number(part, 1) for part in (mean, sd)]
        return written[0] if is_unknown(cv) else f"{written[0]} ± {written[1]} ({percent(cv)})"

    return show


def _breakable(heading: str) -> str:
    return heading.replace("inconsistency", "incon\u00adsistency")


def batches_in_brief(cycle: Cycle) -> str:
    """Flagged interviews in each batch: × marks a failed batch, and brackets one under way."""
    marks = [
        f"{b.flagged}{'×' * b.fails}" if b.is_full else f"({b.flagged}/{len(b.interviews)})"
        for b in cycle.batches
    ]
    if len(marks) > BATCHES_SHOWN:
        marks = [*marks[:2], "…", *marks[3 - BATCHES_SHOWN :]]
    return ", ".join(marks) or UNKNOWN


NAME: Columns = {"Interviewer": lambda row: row["interviewer"]}
FLAGS: Columns = {
    "Interviews": _plain("interviews"),
    "Flagged": _plain("flagged"),
    **{_breakable(heading): _rule(rule) for rule, heading in RULES.items()},
    "Choice patterns": _plain("choice_patterns"),
}
TIMES: Columns = {
    "Interview": _spread("interview_seconds"),
    "Examples": _spread("example_seconds"),
    "One cTTO task": _spread("task_seconds"),
    "One choice": _spread("choice_seconds"),
}
EXAMPLES: Columns = {
    "Lead time shown": lambda row: percent(row["lead_time_shown_share"]),
    "Moves in all": _spread("example_moves"),
    "Time, first frame": _spread("example_better_seconds"),
    "Moves, first frame": _spread("example_better_moves"),
    "Time, lead time": _spread("example_lead_seconds"),
    "Moves, lead time": _spread("example_lead_moves"),
}
VALUES: Columns = {
    "Mean": _plain("mean", 2),
    "SD": _plain("sd", 2),
    "At 0": _share("zero", "responses"),
    "Below 0": _share("negative", "responses"),
    "At the spikes": _share("at_spikes", "responses"),
    "Non-traders": _plain("non_traders"),
    "Worst not lowest": _plain("worst_not_lowest"),
    _breakable("Any inconsistency"): _plain("inconsistent"),
    "Feedback flags": _plain("feedback_flags"),
}
LEVEL_SUMS: Columns = {
    "Level sum": _plain("level_sum"),
    "Values": _plain("responses"),
    **{heading: VALUES[heading] for heading in ("Mean", "SD", "At 0", "Below 0")},
}
DOMINANCE: Columns = {
    "Better state": lambda row: row["better"],
    "Worse state": lambda row: row["worse"],
    "Times valued": _plain("pairs"),
    "Inconsistent": _share("inconsistent", "pairs"),
    "Tied": _share("tied", "pairs"),
}
ROUNDING: Columns = {
    "Position": _plain("position"),
    "Values": _plain("responses"),
    "Five-year": lambda row: percent(row["five_year_share"]),
    "Other whole-year": lambda row: percent(row["whole_year_share"]),
    "Half-year": lambda row: percent(row["half_year_share"]),
}
ARMS: Columns = {
    "Arm": lambda row: row["arm"] or "none",
    "Interviews": _plain("interviews"),
    **{heading: VALUES[heading] for heading in ("Mean", "SD", "Below 0")},
    "People inconsistent": _share("inconsistent", "interviews"),
    "Pairs inconsistent": _share("inconsistent_pairs", "dominance_pairs"),
    "Pairs tied": _share("tied_pairs", "dominance_pairs"),
    "Time, one task": lambda row: duration(row["task_seconds_mean"]),
    "Time, interview": lambda row: duration(row["interview_seconds_mean"]),
}
# One interviewer beside the team. Shares, so that the two columns compare.
COMPARISON: Columns = {
    "Complete interviews": _plain("interviews"),
    "Flagged": _share("flagged", "interviews"),
    "Lead time shown in the examples": EXAMPLES["Lead time shown"],
    "Mean time on the examples": lambda row: duration(row["example_seconds_mean"]),
    "Mean moves in the examples": _plain("example_moves_mean", 1),
    "Mean time on the main tasks": lambda row: duration(row["ctto_seconds_mean"]),
    "Mean time on one choice": lambda row: duration(row["choice_seconds_mean"]),
    "Mean length of an interview": lambda row: duration(row["interview_seconds_mean"]),
    "Respondents with an inconsistency": _share("inconsistent", "interviews"),
    "Respondents who gave up no time": _share("non_traders", "interviews"),
    "Values at 1, 0.5, 0, −0.5 or −1": _share("at_spikes", "responses"),
    "Values of exactly 0": _share("zero", "responses"),
    "Values below 0": _share("negative", "responses"),
}
