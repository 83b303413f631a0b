"""What the researcher tells the study report: the models, and what no data can say. `report.toml` holds it."""

from typing import Annotated, Any

import tomli_w
from pydantic import Field, ValidationError

from analysis.job_kinds import STUDY_REPORT
from analysis.modelling.flags import read_flags
from fieldwork.models import Study
from groundwork.errors import InputError
from groundwork.source import Source
from groundwork.toml import Section, describe_errors, read_toml

LONGEST_ANSWER = 6000
MOST_MODELS = 20


def _asked(title: str, hint: str) -> Any:
    return Field(default="", title=title, description=hint, max_length=LONGEST_ANSWER)


class Answers(Section):
    states: str = _asked("How the health states were selected", "Not needed for the standard design.")
    assignment: str = _asked("How states were assigned to people", "Needed for imported interviews.")
    population: str = _asked("Whose values the study sought", "Such as all adults who live in the country.")
    sample_size: str = _asked(
        "Why the study sought this many people", "The calculation, or the protocol that you followed."
    )
    sampling: str = _asked("How people were sampled, and why", "The frame, any stages, strata or quotas.")
    recruitment: str = _asked("How people were recruited", "Who approached them, how, and any payment.")
    response: str = _asked(
        "How many of those approached took part", "Not needed if the study has a sample list."
    )
    setting: str = _asked(
        "Where and how the interviews took place",
        "And how interviewers were trained. Needed for imported interviews.",
    )
    technique: str = _asked(
        "How the tasks worked",
        "Needed for imported interviews, and in a youth study: whose health was valued?",
    )
    exclusions: str = _asked(
        "Why interviews were excluded",
        "Needed for imported interviews, or if a manager excluded any. A manager's notes are not printed.",
    )
    respondents: str = _asked(
        "Who the respondents were", "Needed if the data has neither their age nor their sex."
    )
    choice: str = _asked(
        "Why this model was chosen", "Your criteria, such as logical order, fit and simplicity."
    )
    ethics: str = _asked("Ethical approval, consent and funding", "Optional.")


class NamedModel(Section):
    name: Annotated[str, Field(min_length=1, max_length=100)]
    flags: Annotated[str, Field(max_length=2000)] = ""


class Brief(Section):
    """The first model gives the value set. With none, some common ones are compared."""

    models: tuple[NamedModel, ...] = Field(default=(), max_length=MOST_MODELS)
    answers: Answers = Answers()


def read_brief(source: Source) -> Brief:
    try:
        brief = Brief.model_validate(read_toml(source))
    except ValidationError as error:
        raise InputError(*(f"{source.name}: {problem}" for problem in describe_errors(error))) from None
    if len({model.name for model in brief.models}) < len(brief.models):
        raise InputError(f"{source.name}: two models have the same name.")
    for model in brief.models:
        read_flags(model.flags)
    return brief


def as_toml(brief: Brief) -> str:
    """Each model is a table of its own, so that another can be added below."""
    models = (f"[[models]]\n{tomli_w.dumps(model.model_dump())}" for model in brief.models)
    return "\n".join(
        [*models, tomli_w.dumps({"answers": brief.answers.model_dump()}, multiline_strings=True)]
    )


def latest_brief(study: Study) -> Brief:
    """Each report's job keeps its own, so that nothing typed is overwritten."""
    options = study.jobs.filter(kind=STUDY_REPORT.name).values_list("options", flat=True).first()
    return Brief.model_validate(options["brief"]) if options else Brief()
