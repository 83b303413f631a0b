"""What must hold between the parts of a protocol. Each check yields 'place: problem'."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from fieldwork.protocol import packs
from fieldwork.protocol.interviews_table import INTERVIEWS
from fieldwork.protocol.kinds import KINDS
from fieldwork.protocol.questions import STANDARD, all_questions, own_health
from fieldwork.protocol.schema import Language, Protocol
from fieldwork.protocol.tables import CLEANING_REASON
from fieldwork.protocol.texts import placeholder_problem, plural_forms
from groundwork.errors import quoted

MOST_TASKS_PER_BLOCK = 40
LANGUAGE_CODE = re.compile(r"[a-z]{2,3}(-[A-Z][a-z]{3})?(-([A-Z]{2}|[0-9]{3}))?")


def _repeated(names: Iterable[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1]


def _not_states(protocol: Protocol, place: str, states: Iterable[str]) -> Iterator[str]:
    instrument = protocol.instrument
    for state in states:
        if not re.fullmatch(instrument.state_pattern, state):
            yield f"{place}: {quoted(state)} is not a state of {instrument.name} ({instrument.state_rule})."


def _instrument(protocol: Protocol) -> Iterator[str]:
    for code in _repeated(protocol.instrument.codes):
        yield f"instrument.dimensions: the code '{code}' is used twice."
    for code in {"vas", "state"}.intersection(protocol.instrument.codes):
        yield f"instrument.dimensions: the code '{code}' is reserved."


def _procedure(protocol: Protocol) -> Iterator[str]:
    if any(procedure.has_ctto and procedure.has_practice for procedure in protocol.procedures):
        yield from _not_states(protocol, "interview.practice_states", protocol.interview.practice_states)
    for name in _repeated(arm.name for arm in protocol.arms):
        yield f"arms: the name '{name}' is used twice."
    places = [f"arms[{number}]" for number in range(1, len(protocol.arms) + 1)] or ["interview"]
    for place, procedure in zip(places, protocol.procedures, strict=True):
        if procedure.ranking != "none" and not procedure.has_ctto:
            yield f"{place}.ranking: the ranking uses the cTTO block, but only choices are asked."
        if procedure.interval_moves in (1, 2):
            yield f"{place}.interval_moves: use 3 or more, or 0 for no limit."


def _block_size(place: str, size: int) -> Iterator[str]:
    if not 1 <= size <= MOST_TASKS_PER_BLOCK:
        yield f"{place}: a block holds 1 to {MOST_TASKS_PER_BLOCK} tasks, not {size}."


def design_problems(protocol: Protocol) -> Iterator[str]:
    design, procedures = protocol.design, protocol.procedures
    if not design.ctto and any(procedure.has_ctto for procedure in procedures):
        yield "design.ctto: the interview has cTTO tasks, so it needs blocks of states."
    if not design.dce and any(procedure.has_dce for procedure in procedures):
        yield "design.dce: the interview has choices, so it needs blocks of pairs."
    for number, states in enumerate(design.ctto_blocks, 1):
        place = f"design.ctto, block {number}"
        yield from _block_size(place, len(states))
        yield from _not_states(protocol, place, states)
        yield from (f"{place}: {quoted(state)} is there twice." for state in _repeated(states))
    for number, pairs in enumerate(design.dce_blocks, 1):
        place = f"design.dce, block {number}"
        yield from _block_size(place, len(pairs))
        for pair in pairs:
            if len(pair) != 2 or pair[0] == pair[1]:
                yield f"{place}: {quoted('/'.join(pair))} is not two different states with / between them."
            else:
                yield from _not_states(protocol, place, pair)


def _questions(protocol: Protocol) -> Iterator[str]:
    taken = {question.name for question in [*STANDARD, *own_health(protocol.instrument)]}
    # An older protocol may ask for the mode itself. Its answers then fill that column.
    taken |= {*INTERVIEWS.names, CLEANING_REASON} - {"interview_mode"}
    for kind in KINDS.values():  # in a log, the answers to a question of that name would pass for the task's
        taken.update(kind.closed_answers)
    for number, question in enumerate(protocol.questions, 1):
        place = f"questions[{number}]"
        if question.name in taken:
            yield f"{place}.name: '{question.name}' is already a question or a column of the dataset."
        taken.add(question.name)
        if question.kind == "choice" and (len(question.options) < 2 or _repeated(question.options)):
            yield f"{place}.options: a choice needs two or more different options."
        if question.kind != "choice" and question.options:
            yield f"{place}.options: only a choice has options."
        if question.min is not None and question.max is not None and question.min > question.max:
            yield f"{place}: the lowest answer is above the highest."


def _quotas(protocol: Protocol) -> Iterator[str]:
    questions = all_questions(protocol)
    for number, quota in enumerate(protocol.quotas, 1):
        place = f"quotas[{number}]"
        if quota.age_min is not None and quota.age_max is not None and quota.age_min > quota.age_max:
            yield f"{place}: the lowest age is above the highest."
        question = questions.get(quota.question or "")
        if (quota.question or quota.answer) and not (question and quota.answer in question.options):
            yield f"{place}: question and answer must name a choice question and one of its options."


def _thresholds(protocol: Protocol) -> Iterator[str]:
    if protocol.qc.batch_fails_at > protocol.qc.batch_size:
        yield "qc.batch_fails_at: it is above the size of a batch, so no batch could fail."


def _text(place: str, language: Language) -> Iterator[str]:
    expected = packs.pack("en")["text"]
    if missing := [key for key in expected if key not in language.text]:
        yield f"{place}.text: no wording for {', '.join(missing)}. Add it, or start from a pack."
    for key, wording in language.text.items():
        if key not in expected:
            yield f"{place}.text.{key}: no screen uses this key."
        elif problem := placeholder_problem(f"text.{key}", wording):
            yield f"{place}.text.{key}: {problem}."


def _languages(protocol: Protocol) -> Iterator[str]:
    if not protocol.languages:
        yield "languages: a study needs at least one."
    for code, language in protocol.languages.items():
        place = f"languages.{code}"
        if not LANGUAGE_CODE.fullmatch(code):
            yield f"{place}: name a language by its code, such as en, pt-BR or zh-Hans."
        if language.pack and language.pack not in packs.NAMES:
            yield f"{place}.pack: the packs are {', '.join(packs.NAMES)}."
        yield from _text(place, language)
        if missing := plural_forms(code).keys() - language.years.keys():
            yield f"{place}.years: this language also needs the plural forms {', '.join(sorted(missing))}."
        for dimension in protocol.instrument.dimensions:
            wording = language.dimensions.get(dimension.code)
            if not wording or len(wording.levels) != dimension.levels:
                yield f"{place}.dimensions.{dimension.code}: give its name and {dimension.levels} levels."
        for question in [*STANDARD, *protocol.questions]:
            asked = language.questions.get(question.name)
            if not asked:
                yield f"{place}.questions.{question.name}: the question has no label in this language."
            elif unworded := [option for option in question.options if option not in asked.options]:
                yield f"{place}.questions.{question.name}.options: no wording for {', '.join(unworded)}."


def _translations(protocol: Protocol) -> Iterator[str]:
    for code in protocol.translations:
        if code in protocol.languages or not LANGUAGE_CODE.fullmatch(code):
            yield f"translations.{code}: name it by the code of a language that is not yet in use."


# Each check with the sections it reads, so that it can run even when another section is broken.
CHECKS: list[tuple[Callable[[Protocol], Iterator[str]], set[str]]] = [
    (_instrument, {"instrument"}),
    (_procedure, {"instrument", "interview", "arms"}),
    (design_problems, {"instrument", "interview", "arms", "design"}),
    (_questions, {"instrument", "questions"}),
    (_quotas, {"questions", "quotas"}),
    (_thresholds, {"qc"}),
    (_languages, {"instrument", "questions", "languages"}),
    (_translations, {"languages", "translations"}),
]
