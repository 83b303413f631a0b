"""The kinds of task, a module each. The browser has the same modules, in `static/interview/kinds`."""

from fieldwork.protocol.kinds.base import Task
from fieldwork.protocol.kinds.choice import Choice
from fieldwork.protocol.kinds.consent import Consent
from fieldwork.protocol.kinds.feedback import Feedback
from fieldwork.protocol.kinds.gate import Gate
from fieldwork.protocol.kinds.message import Message
from fieldwork.protocol.kinds.questions import Questions
from fieldwork.protocol.kinds.ranking import Ranking
from fieldwork.protocol.kinds.trade_off import TradeOff
from fieldwork.protocol.tables import AnswerTable

# Within each phase of the interview, the kinds' steps come in this order.
KINDS: dict[str, type[Task]] = {
    kind.screen: kind for kind in (Consent, Questions, Gate, Ranking, TradeOff, Feedback, Choice, Message)
}


def answer_tables() -> tuple[AnswerTable, ...]:
    """In the order of their names, which is their order in an export. Two kinds may share a table."""
    tables = {kind.table.name: kind.table for kind in KINDS.values() if kind.table}
    return tuple(tables[name] for name in sorted(tables))
