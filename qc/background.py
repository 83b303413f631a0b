"""An interview's answers to the questions, for a person to read."""

from fieldwork.models import Interview
from fieldwork.protocol.schema import Protocol
from groundwork.phrases import words


def answers_in_words(interview: Interview, current: Protocol) -> list[tuple[str, str]]:
    """In the study's first language, as it was worded then. An imported column goes by its name."""
    protocol = interview.drawn_from.protocol if interview.drawn_from else current
    wording = next(iter(protocol.languages.values()))
    numbers = {
        name: f"{number:g}" for name in ("age", "own_vas") if (number := getattr(interview, name)) is not None
    }
    given = numbers | {"sex": interview.sex} | interview.answers
    rows = [("Own health state", interview.own_state)]
    for name in dict.fromkeys([*wording.questions, *given]):
        answer, asked = given.get(name, ""), wording.questions.get(name)
        rows.append((asked.label, asked.options.get(answer, answer)) if asked else (words(name), answer))
    return [(question, answer) for question, answer in rows if answer]
