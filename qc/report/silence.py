"""The alerts that could not be assessed, in words. Their silence must never read as a pass."""

from collections import defaultdict
from collections.abc import Sequence

from groundwork.documents.model import Block, Bullets, Paragraph, strong
from groundwork.phrases import counted, is_unknown, listed, number
from qc.figures.review import Review
from qc.indicators import ALARMS
from qc.indicators.base import Alarm
from qc.indicators.value_alert import FEWEST_PEOPLE
from qc.indicators.watch import Lack

NAMES_LISTED = 8


def _why(alarm: Alarm, lack: Lack) -> str:
    if lack is Lack.INTERVIEWS:
        return f"That takes more than {alarm.begins_after} interviews."
    if lack is Lack.TEAM:
        return "There is no other interviewer to compare with."
    return "The data lacks the inputs."


def silent_alerts_of(review: Review, name: str) -> list[str]:
    """A sentence for each reason."""
    titles = defaultdict(list)
    for alarm, lack in review.watched.not_assessed.get(name, {}).items():
        titles[_why(alarm, lack)].append(alarm.title.lower())
    sentences = []
    for why, silent in titles.items():
        which = "every alert" if len(silent) == len(ALARMS) else listed(silent)
        sentences.append(f"{which.capitalize()}. {why}")
    return sentences


def _who(names: Sequence[str], review: Review) -> str:
    if len(names) == len(review.names) > 1:
        return "everyone"
    if len(names) > NAMES_LISTED:
        return f"{', '.join(names[:NAMES_LISTED])} and {number(len(names) - NAMES_LISTED)} more"
    return listed(names)


def silent_alerts(review: Review) -> list[Block]:
    """Interviewers who lack the same alerts, for the same reason, share a line."""
    names_by_sentence = defaultdict(list)
    for name in review.names:
        for sentence in silent_alerts_of(review, name):
            names_by_sentence[sentence].append(name)
    if not names_by_sentence:
        return []
    entries = [
        Paragraph(strong(f"Not assessed for {_who(names, review)}:"), f" {sentence}")
        for sentence, names in names_by_sentence.items()
    ]
    return [Bullets(entries)]


def silence_in_brief(review: Review) -> str:
    affected = sum(bool(review.watched.not_assessed[name]) for name in review.names)
    if not affected:
        return ""
    return (
        f"Some alerts are not assessed for {number(affected)} of {counted(len(review.names), 'interviewer')}"
    )


def untested_values(review: Review) -> list[Block]:
    """Those whom the single test of values leaves out."""
    names = [name for name, row in review.team.items() if is_unknown(row["value_p"])]
    if not names:
        return []
    why = f" It takes {FEWEST_PEOPLE} respondents of theirs with values, and as many of the others'."
    return [Paragraph(strong(f"The rank test is not assessed for {_who(names, review)}."), why)]
