"""A protocol as one of its arms meets it, and how arms differ."""

from collections.abc import Collection, Sequence
from typing import Any

from fieldwork.protocol import packs
from fieldwork.protocol.schema import (
    Arm,
    ArmWording,
    Design,
    DimensionWording,
    Language,
    Protocol,
    QuestionWording,
)
from fieldwork.protocol.waves import current_pairs

# Like the study's own, these can be edited during fieldwork. The rest of an arm is its method.
BESIDE_THE_METHOD = {"target", "quotas", "qc", "languages"}
# The settings that change a task, by its table, with the words for them.
_OF_THE_TASK = {
    "ctto": {
        "tto": "the kind of time trade-off",
        "ctto_years": "the years in the state",
        "version": "the protocol's version",
        "ranking": "the ranking",
        "interval_moves": "interval answers",
        "interval_circling": "interval answers",
        "order": "the order of the tasks",
    },
    "dce": {
        "self_completed": "whether there was an interviewer",
        "dce_dead": "the questions about dead",
        "dce_grey_equal": "how choices are shown",
        "dce_bold": "how choices are shown",
        "order": "the order of the tasks",
    },
}


def method_of(arms: Sequence[Arm]) -> list[dict[str, Any]]:
    return [arm.model_dump(exclude=BESIDE_THE_METHOD, exclude_none=True) for arm in arms]


def as_met_in(protocol: Protocol, arm_name: str) -> Protocol:
    """With no arms or waves: that arm's procedure, designs, limits and wording stand in place of the study's."""
    if not (protocol.arms or protocol.waves or protocol.interview.self_completed):
        return protocol
    arm = protocol.arm(arm_name)
    languages = dict(protocol.languages)
    for code, wording in arm.languages.items():
        languages[code] = _reworded(languages[code], wording)
    if protocol.procedure(arm_name).self_completed:
        for code, language in languages.items():
            stand_ins = ArmWording(text=packs.for_self_completion(language.pack, language.text))
            languages[code] = _reworded(language, stand_ins)
    design = Design(ctto=protocol.ctto_design(arm_name), dce=current_pairs(protocol, arm_name).blocks)
    of_the_arm = {
        "interview": protocol.procedure(arm_name),
        "design": design,
        "qc": protocol.limits(arm_name),
        "languages": languages,
    }
    return protocol.model_copy(update=of_the_arm | {"arms": (), "waves": ()})


def _reworded(language: Language, wording: ArmWording) -> Language:
    dimensions = dict(language.dimensions)
    for code, reworded in wording.dimensions.items():
        usual = dimensions[code]
        levels = zip(reworded.levels or usual.levels, usual.levels, strict=True)
        dimensions[code] = DimensionWording(
            name=reworded.name or usual.name, levels=tuple(text or otherwise for text, otherwise in levels)
        )
    questions = dict(language.questions)
    for name, question in wording.questions.items():
        questions[name] = QuestionWording(
            label=question.label or questions[name].label, options=questions[name].options | question.options
        )
    changes = {
        "text": language.text | wording.text,
        "years": language.years | wording.years,
        "dimensions": dimensions,
        "questions": questions,
        "marked_words": language.marked_words if wording.marked_words is None else wording.marked_words,
    }
    return language.model_copy(update=changes)


def are_worded_alike(protocol: Protocol, arms: Collection[str]) -> bool:
    wordings = [as_met_in(protocol, arm).languages for arm in arms]
    return all(wording == wordings[0] for wording in wordings)


def _describe_states_alike(protocol: Protocol, arms: Collection[str]) -> bool:
    descriptions = []
    for arm in arms:
        languages = as_met_in(protocol, arm).languages
        descriptions.append([language.dimensions for language in languages.values()])
    return all(description == descriptions[0] for description in descriptions)


def what_differs(protocol: Protocol, arms_by_table: dict[str, Collection[str]]) -> list[str]:
    """In words, how the task or the wording differs between the arms that gave answers to each table."""
    differences = []
    for table, arms in arms_by_table.items():
        procedures = [protocol.procedure(arm) for arm in arms]
        for setting, in_words in _OF_THE_TASK[table].items():
            if len({getattr(procedure, setting) for procedure in procedures}) > 1:
                differences.append(in_words)
    # Arms that do different tasks need different texts, but they must describe the states alike.
    are_tasks_alike = all(are_worded_alike(protocol, arms) for arms in arms_by_table.values())
    every_arm = {arm for arms in arms_by_table.values() for arm in arms}
    if not (are_tasks_alike and _describe_states_alike(protocol, every_arm)):
        differences.append("the wording")
    return list(dict.fromkeys(differences))
