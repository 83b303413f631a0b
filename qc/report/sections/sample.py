"""Who was approached and interviewed, against the target and the population, and by interviewer."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from fieldwork.protocol.activity import LATE_AFTER_HOURS
from fieldwork.sampling.tables import population_table, response_table
from groundwork.documents.charts import Pictures
from groundwork.documents.dates import long_date
from groundwork.documents.model import (
    Block,
    Inset,
    Layout,
    Paragraph,
    Span,
    Style,
    Subheading,
    Table,
    aside,
    figures,
    strong,
)
from groundwork.documents.printed import Column, Printed, Row, printed
from groundwork.phrases import UNKNOWN, counted, counted_people, number, out_of, percent, words
from qc.figures.call_backs import CallBackResult, call_back_counts
from qc.figures.progress import Forecast
from qc.figures.review import Review
from qc.figures.saved import interview_counts
from qc.report import columns

# As many as fit a line, and a table's width. Imported data may hold any text as a sex.
SEXES_LISTED = 6
QUESTIONS_SHOWN = 2


def sample(review: Review, pictures: Pictures) -> list[Block]:
    blocks: list[Block] = [_counts(review)]
    if review.forecasts:
        blocks += [Subheading("Progress"), *progress(review, pictures)]
    if review.has_interviewers:
        blocks += _weeks(pictures)
    blocks += _respondents(pictures)
    blocks.append(Table([printed(quota_rows(review), columns.QUOTAS)], layout=Layout.LABELLED))
    blocks.append(replace(population(review), title="The sample against the population"))
    if not review.has_interviewers:
        return [*blocks, *_block_balance(pictures)]
    blocks.append(replace(respondent_mix(review), title="Each interviewer's respondents"))
    if not review.scope.rehearsal:
        blocks += _response(review)
        blocks.append(_call_backs(review))
    blocks += _block_balance(pictures)
    blocks.append(_late_syncing(review))
    return blocks


def _who_completed(review: Review, counts: Mapping[str, int]) -> str:
    text = counted(counts["complete"], "complete interview")
    team = counted(len(review.names), "interviewer")
    if not review.has_interviewers:
        text += " with no interviewer"
    elif counts["self_completed"]:
        text += f": {number(counts['self_completed'])} self-completed, and {number(len(review.interviews))} by {team}"
    else:
        text += f" by {team}"
    if counts["failed"]:
        text += f". {counted_people(counts['failed'])} failed a check online, and so filled no quota"
    return text


def _counts(review: Review) -> Paragraph:
    counts = interview_counts(review)
    text = (
        f"{_who_completed(review, counts)}. "
        f"Not counted here: {counts['in_progress']} in progress, {counts['refused']} refused, "
    )
    if counts["screened_out"] or counts["quota_full"]:
        text += f"{counts['screened_out']} screened out, {counts['quota_full']} turned away by a full quota, "
    text += f"{counts['abandoned']} abandoned, {counts['withdrawn']} withdrawn"
    if not review.scope.rehearsal:
        text += f" and {counts['training']} for training"
    by_sex = review.data.interviews["sex"].replace("", None).value_counts().head(SEXES_LISTED)
    if len(by_sex):
        shares = [f"{sex} {out_of(count, counts['complete'])}" for sex, count in by_sex.items()]
        text += f". Sex: {'; '.join(shares)}"
    return Paragraph(f"{text}.")


def progress(review: Review, pictures: Pictures) -> list[Block]:
    blocks: list[Block] = []
    for place, (title, forecast) in enumerate(review.forecasts.items()):
        heading = [strong(f"{title}: ")] if title else []
        blocks.append(Paragraph(*heading, *_outlook(forecast), style=Style.LEADS_IN))
        alt = "Usable interviews over time, with the target and the forecast"
        blocks += figures(pictures["progress"][place : place + 1], alt)
    return blocks


def _outlook(forecast: Forecast) -> list[str | Span]:
    to_go = f"{number(forecast.left)} to go."
    if not forecast.left:
        return [f"The target of {number(forecast.target)} usable interviews is reached."]
    if forecast.is_closed:
        return [f"The study was closed {number(forecast.left)} short of its target."]
    if forecast.end:
        pace = f"At the pace of the last four weeks, {number(forecast.per_week, 1)} usable interviews a week"
        return [f"{to_go} {pace}, fieldwork ends around ", strong(long_date(forecast.end)), "."]
    return [f"{to_go} The last four weeks had too few usable interviews for a forecast."]


def _weeks(pictures: Pictures) -> list[Block]:
    if not pictures["weeks"]:
        return [aside("Interviews by week are not assessed: the data has no start times.")]
    caption = (
        "Each column is the week from that Monday, with its total on top; darker means more. "
        "A white gap is a week without interviews. At most the last 30 weeks are shown."
    )
    return [
        Subheading("Interviews by week"),
        *figures(pictures["weeks"], "Interviews by interviewer and week", caption),
    ]


def _respondents(pictures: Pictures) -> list[Block]:
    if not pictures["respondents"]:
        return [aside("Age and own health are not assessed: the data does not hold them.")]
    caption = "Numbers of respondents. Compare the shape with the population that the study should represent."
    return [
        Subheading("Respondents"),
        *figures(pictures["respondents"], "Counts of respondents by age and own health", caption),
    ]


def quota_rows(review: Review) -> list[Row]:
    return list(review.quotas.to_dict("records"))


def population(review: Review) -> Table:
    how = [
        "Of the usable interviews.",
        "Someone who did not give an answer is left out of its shares.",
    ]
    how += [margin.problem for margin in review.margins if margin.problem]
    return Table([population_table(review.margins)], how=" ".join(how), layout=Layout.LABELLED)


def respondent_mix(review: Review) -> Table:
    wording = next(iter(review.protocol.languages.values())).questions
    questions = [name for name in wording if f"commonest_{name}" in review.mix]
    shown = list(columns.RESPONDENT_MIX)
    for name in questions[:QUESTIONS_SHOWN]:
        show = partial(_commonest_answer, name, wording[name].options)
        shown.append(Column(f"Commonest {words(name).lower()}", show, is_text=True))
    *team, everyone = review.mix.to_dict("records")
    how = (
        "Whom each has interviewed. A mix unlike the team's may explain unlike values, "
        "or mean that they go to whoever is easiest to reach."
    )
    return Table([printed(team, shown, everyone)], how=how)


def _commonest_answer(question: str, options: Mapping[str, str], row: Row) -> str:
    answer = row[f"commonest_{question}"]
    if not answer:
        return UNKNOWN
    return f"{options.get(answer, answer)} ({percent(row[f'share_of_commonest_{question}'])})"


def _response(review: Review) -> list[Block]:
    table = response_table(review.sample)
    if not table:
        return []
    return [Subheading("Response, over the whole study"), Inset("fieldwork/response.html", {"table": table})]


def call_backs_table(checks: Sequence[CallBackResult]) -> Printed | None:
    return printed(call_back_counts(checks), columns.CALL_BACKS)


def _call_backs(review: Review) -> Table:
    return Table(
        [call_backs_table(review.decided.call_backs)],
        title="Call-backs, over the whole study",
        how="A call-back fails when the respondent says that there was no interview, or gives another age or sex.",
        layout=Layout.EVEN,
    )


def _block_balance(pictures: Pictures) -> list[Block]:
    if not pictures["blocks"]:
        return []
    caption = "The bars should be nearly level. Unused stock and unfinished interviews leave small gaps."
    return [Subheading("Block balance"), *figures(pictures["blocks"], "Interviews in each block", caption)]


def _late_syncing(review: Review) -> Table:
    late = [row for row in review.team.values() if row["late_syncs"] > 0]
    return Table(
        [printed(late, columns.SYNCING, columns.whole_team(review))],
        title="Late syncing",
        how=f"Interviews that reached the server over {LATE_AFTER_HOURS} hours after they ended, by the device's "
        "clock. It raises no alert, but until then a lost device is a lost interview.",
        layout=Layout.EVEN,
    )
