"""Who was approached and interviewed, against the population and by interviewer."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from fieldwork.sampling.tables import population_table, response_table
from groundwork.documents.printed import Column, Printed, Row, number_column, percent_column, printed
from groundwork.phrases import UNKNOWN, percent, words
from qc.figures.call_backs import CallBackResult, call_back_counts
from qc.figures.review import Review
from qc.report.columns import NAME

QUESTIONS_SHOWN = 2
_MIX = [
    percent_column("Women", "women"),
    number_column("Mean age", "mean_age"),
    percent_column("Under 35", "under_35"),
    percent_column("35 to 59", "from_35_to_59"),
    percent_column("60 or over", "from_60"),
    number_column("Own health, 0 to 100", "mean_own_vas"),
]


def _commonest(question: str, options: dict[str, str], row: Row) -> str:
    answer = row[f"commonest_{question}"]
    return (
        f"{options.get(answer, answer)} ({percent(row[f'share_of_commonest_{question}'])})"
        if answer
        else UNKNOWN
    )


def _mix_table(review: Review) -> Printed | None:
    wording = next(iter(review.protocol.languages.values())).questions
    questions = [name for name in wording if f"commonest_{name}" in review.mix][:QUESTIONS_SHOWN]
    commonest = [
        Column(
            f"Commonest {words(name).lower()}", partial(_commonest, name, wording[name].options), is_text=True
        )
        for name in questions
    ]
    *team, everyone = review.mix.to_dict("records")
    return printed(team, [NAME, *_MIX, *commonest], everyone)


def call_backs_table(checks: Sequence[CallBackResult]) -> Printed | None:
    headings = {
        "waiting": "To call",
        "confirmed": "All agreed",
        "failed": "Failed",
        "given_up": "Cannot be reached",
    }
    columns = [NAME, *(number_column(heading, name) for name, heading in headings.items())]
    return printed(call_back_counts(checks), columns)


def recruitment(review: Review) -> dict[str, Any]:
    return {
        "population": population_table(review.margins),
        "population_problems": [margin.problem for margin in review.margins if margin.problem],
        "call_backs": None if review.scope.training else call_backs_table(review.decided.call_backs),
        "mix": _mix_table(review),
        "response": None if review.scope.training else response_table(review.sample),
    }
