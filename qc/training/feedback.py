"""What a trainee is told at once about a training interview: each rule, their figure, and what to do next time.

No real interview gets this. Knowing how near a limit one came would teach waiting it out.
"""

from collections.abc import Mapping
from enum import StrEnum
from typing import Any, TypedDict

from django.utils.translation import gettext, ngettext

from fieldwork.models import Interview
from fieldwork.protocol.details import CONTRADICTS, PRACTICE_RESPONDENTS
from fieldwork.protocol.schema import Thresholds
from fieldwork.queries.event_log import replayed, stored_events
from fieldwork.queries.loading import load_dataset
from groundwork.phrases import duration, is_unknown, number
from qc.figures.interviews import interviews_table
from qc.indicators.base import Flag
from qc.indicators.flags import NoLeadTime, SevereInconsistency, ShortExample, ShortMainTasks
from qc.indicators.measures import Measures, logs_frame
from qc.training.mistakes import WordedMistake, mistakes_in_words
from qc.training.verdicts import Verdict, verdict_on

Figures = Mapping[str, Any]  # an interview's row of `interviews_table`


class Result(StrEnum):
    """Each is also the class of its badge."""

    MET = "good"
    MISSED = "bad"
    NOT_ASSESSED = "unknown"


class RuleLine(TypedDict):
    title: str
    rule: str
    figure: str
    result: Result
    result_in_words: str
    advice: str


class Feedback(TypedDict):
    verdict: Verdict
    headline: str
    respondent: str  # empty unless they were simulated
    rules: list[RuleLine]
    tips: list[str]  # about what fails no interview, but would raise an alert in the field
    mistakes: list[WordedMistake]


def _line(title: str, rule: str, figure: str, result: Result, advice: str) -> RuleLine:
    in_words = {
        Result.MET: gettext("Met"),
        Result.MISSED: gettext("Missed"),
        Result.NOT_ASSESSED: gettext("Not assessed"),
    }
    return RuleLine(
        title=title, rule=rule, figure=figure, result=result, result_in_words=in_words[result], advice=advice
    )


def _of_a_flag(flag: type[Flag], figures: Figures, title: str, rule: str, figure: str) -> RuleLine:
    fired = figures[flag.column]
    if is_unknown(fired):
        return _line(title, rule, "", Result.NOT_ASSESSED, "")
    if fired:
        return _line(title, rule, figure, Result.MISSED, gettext(flag.advice))
    return _line(title, rule, figure, Result.MET, "")


def _both_halves(figures: Figures) -> RuleLine:
    shown = gettext("The half for states worse than dead was never on the screen.")
    if not figures[NoLeadTime.column]:
        shown = gettext("The half for states worse than dead was on the screen for {time}.").format(
            time=duration(figures["example_lead_seconds"])
        )
    rule = gettext("An example must show the half for states worse than dead, where healthy years are added.")
    return _of_a_flag(NoLeadTime, figures, gettext("Both halves of the scale"), rule, shown)


def _time(flag: type[Flag], figures: Figures, title: str, seconds: float, limit: float) -> RuleLine:
    rule = gettext("Together they must take at least {time} (minutes and seconds).").format(
        time=duration(limit)
    )
    return _of_a_flag(flag, figures, title, rule, gettext("You took {time}.").format(time=duration(seconds)))


def _worst_state(figures: Figures, limits: Thresholds, respondent: str) -> RuleLine:
    rule = gettext(
        "Each answer gives a state a value, from 1 for full health down to 0 for dead, or below. "
        "The worst state must be valued less than {limit} above the lowest value."
    )
    above = figures["worst_above_lowest"]
    gap = gettext("The worst state was valued {gap} above the lowest value.").format(gap=number(above, 2))
    if above == 0:
        gap = gettext("The worst state got the lowest value.")
    title = gettext("The task was understood")
    line = _of_a_flag(
        SevereInconsistency, figures, title, rule.format(limit=f"{limits.inconsistency:g}"), gap
    )
    if respondent == CONTRADICTS:
        line["advice"] = gettext(
            "This respondent contradicts themselves whatever you do, so it is not held against you. With a real one, "
            "have the description read again, and then record what they say."
        )
    return line


def _recording(mistakes: int) -> RuleLine:
    title = gettext("Recording what was said")
    rule = gettext(
        "Every answer must be the respondent's. The examples, and what you took back, do not count."
    )
    if not mistakes:
        return _line(title, rule, gettext("No answer differs."), Result.MET, "")
    figure = ngettext("{count} answer differs.", "{count} answers differ.", mistakes).format(count=mistakes)
    advice = gettext("Hear the whole answer before you press. After a slip, press Undo.")
    return _line(title, rule, figure, Result.MISSED, advice)


def _rules(figures: Figures, limits: Thresholds, respondent: str) -> list[RuleLine]:
    examples = gettext("Time on the examples")
    main_tasks = gettext("Time on the main tasks")
    return [
        _both_halves(figures),
        _time(ShortExample, figures, examples, figures["example_seconds"], limits.example_seconds),
        _time(ShortMainTasks, figures, main_tasks, figures["ctto_seconds"], limits.ctto_seconds),
        _worst_state(figures, limits, respondent),
    ]


def _tips(figures: Figures) -> list[str]:
    tips = {
        "token_demonstration": gettext(
            "The half for states worse than dead was only glimpsed. Stay there, explain it, and make a few choices."
        ),
        "waited_out": gettext(
            "Much of the time passed with nothing pressed. It is the explaining and the asking that take the time: "
            "follow the script move by move, and press Pause for a break."
        ),
        "fast_clicks": gettext("Most offers were on the screen for under a second. Read each one aloud."),
        "quick_choices": gettext(
            "The choices between two states were made before both could be read. "
            "Have both read aloud, and wait for the answer."
        ),
    }
    return [tip for column, tip in tips.items() if figures[column] == 1]


def _headline(verdict: Verdict) -> str:
    return {
        Verdict.CLEAN: gettext("A clean interview. Well done."),
        Verdict.NOT_CLEAN: gettext("Not yet a clean interview. See what to do next time, and try another."),
        Verdict.NOT_ASSESSED: gettext(
            "This interview showed nothing that could be judged, so it does not count. "
            "Try another, with a simulated respondent."
        ),
        Verdict.UNFINISHED: gettext("This interview was not finished, so it does not count."),
    }[verdict]


def _figures_of(interview: Interview) -> Figures | None:
    if interview.status != "complete":
        return None
    study = interview.study
    logs = logs_frame([(interview.code, interview.activity, interview.received_at)])
    measures = Measures(load_dataset(study, study.interviews.filter(id=interview.id)), logs)
    return interviews_table(measures).to_dict("records")[0]


def feedback_on(interview: Interview) -> Feedback:
    """In the language that is active."""
    assert interview.training
    protocol = interview.study.protocol
    figures = _figures_of(interview)
    verdict = verdict_on(interview, figures)
    feedback = Feedback(
        verdict=verdict, headline=_headline(verdict), respondent="", rules=[], tips=[], mistakes=[]
    )
    if figures:
        feedback["tips"] = _tips(figures)
    if figures and protocol.tto_methods:
        feedback["rules"] = _rules(figures, protocol.limits(interview.arm), interview.practice_respondent)
    if interview.practice_mistakes is not None:  # which an imported one lacks
        feedback["respondent"] = gettext(PRACTICE_RESPONDENTS[interview.practice_respondent])
        feedback["mistakes"] = mistakes_in_words(replayed(interview, stored_events(interview.id)))
        feedback["rules"].append(_recording(len(feedback["mistakes"])))
    return feedback
