"""What must hold between the parts of a protocol. Each problem names the setting that it is about."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from fieldwork.protocol import packs
from fieldwork.protocol.interviews_table import INTERVIEWS, NEWER_COLUMNS
from fieldwork.protocol.kinds import KINDS
from fieldwork.protocol.questions import STANDARD, all_questions, own_health
from fieldwork.protocol.schema import SHEET_FACTS, Language, Protocol, Question, Quota
from fieldwork.protocol.tables import CLEANING_REASON
from fieldwork.protocol.texts import PLACEHOLDER, placeholder_problem, plural_forms
from groundwork.errors import quoted
from groundwork.messages import Message, Setting, problem
from groundwork.toml import SettingPath, bad_setting

MOST_TASKS_PER_BLOCK = 40
RESERVED_CODES = ("vas", "state")  # own_vas and own_state are columns of the dataset
LANGUAGE_CODE = re.compile(r"[a-z]{2,3}(-[A-Z][a-z]{3})?(-([A-Z]{2}|[0-9]{3}))?")


def _repeated(names: Iterable[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1]


def _not_states(protocol: Protocol, states: Iterable[str]) -> Iterator[str]:
    instrument = protocol.instrument
    for state in states:
        if not re.fullmatch(instrument.state_pattern, state):
            yield f"{quoted(state)} is not a state of {instrument.name} ({instrument.state_rule})"


def _instrument(protocol: Protocol) -> Iterator[Message]:
    path = ("instrument", "dimensions")
    for code in _repeated(protocol.instrument.codes):
        yield bad_setting(path, f"the code '{code}' is used twice")
    for code in RESERVED_CODES:
        if code in protocol.instrument.codes:
            yield bad_setting(path, f"the code '{code}' is reserved")


def _procedure(protocol: Protocol) -> Iterator[Message]:
    if any(procedure.has_ctto and procedure.has_practice for procedure in protocol.procedures):
        for reason in _not_states(protocol, protocol.interview.practice_states):
            yield bad_setting(("interview", "practice_states"), reason)
    for name in _repeated(arm.name for arm in protocol.arms):
        yield bad_setting(("arms",), f"the name '{name}' is used twice")
    for number, procedure in enumerate(protocol.procedures, 1):
        path: SettingPath = ("arms", number) if protocol.arms else ("interview",)
        if procedure.ranking != "none" and not procedure.has_ctto:
            yield bad_setting(
                (*path, "ranking"), "the ranking uses the cTTO block, but only choices are asked"
            )
        if procedure.interval_moves in (1, 2):
            yield bad_setting((*path, "interval_moves"), "use 3 or more, or 0 for no limit")


def design_problems(protocol: Protocol) -> Iterator[Message]:
    design = protocol.design
    if not design.ctto and any(procedure.has_ctto for procedure in protocol.procedures):
        yield bad_setting(("design", "ctto"), "the interview has cTTO tasks, so it needs blocks of states")
    if not design.dce and any(procedure.has_dce for procedure in protocol.procedures):
        yield bad_setting(("design", "dce"), "the interview has choices, so it needs blocks of pairs")
    for number, states in enumerate(design.ctto_blocks, 1):
        for reason in _block_of_states(protocol, states):
            yield _bad_block("ctto", number, reason)
    for number, pairs in enumerate(design.dce_blocks, 1):
        for reason in _block_of_pairs(protocol, pairs):
            yield _bad_block("dce", number, reason)


def _bad_block(design: str, number: int, reason: str) -> Message:
    where = Setting(("design", design))
    return problem(
        "bad_block", "{where}, block {number}: {reason}.", where=where, number=number, reason=reason
    )


def _block_size(size: int) -> Iterator[str]:
    if not 1 <= size <= MOST_TASKS_PER_BLOCK:
        yield f"a block holds 1 to {MOST_TASKS_PER_BLOCK} tasks, not {size}"


def _block_of_states(protocol: Protocol, states: list[str]) -> Iterator[str]:
    yield from _block_size(len(states))
    yield from _not_states(protocol, states)
    for state in _repeated(states):
        yield f"{quoted(state)} is there twice"


def _block_of_pairs(protocol: Protocol, pairs: list[list[str]]) -> Iterator[str]:
    yield from _block_size(len(pairs))
    for pair in pairs:
        if len(pair) != 2 or pair[0] == pair[1]:
            yield f"{quoted('/'.join(pair))} is not two different states with / between them"
        else:
            yield from _not_states(protocol, pair)


def _names_in_use(protocol: Protocol) -> set[str]:
    names = {question.name for question in [*STANDARD, *own_health(protocol.instrument)]}
    names |= {*INTERVIEWS.names, CLEANING_REASON}
    for kind in KINDS.values():  # in a log, the answers to a question of that name would pass for the task's
        names.update(kind.closed_answers)
    return names.difference(NEWER_COLUMNS)


def _questions(protocol: Protocol) -> Iterator[Message]:
    taken = _names_in_use(protocol)
    for number, question in enumerate(protocol.questions, 1):
        path = ("questions", number)
        if question.name in taken:
            yield bad_setting(
                (*path, "name"), f"'{question.name}' is already a question or a column of the dataset"
            )
        taken.add(question.name)
        if question.kind == "choice" and (len(question.options) < 2 or _repeated(question.options)):
            yield bad_setting((*path, "options"), "a choice needs two or more different options")
        if question.kind != "choice" and question.options:
            yield bad_setting((*path, "options"), "only a choice has options")
        if _is_reversed(question.min, question.max):
            yield bad_setting(path, "the lowest answer is above the highest")


def _is_reversed(lowest: float | None, highest: float | None) -> bool:
    return lowest is not None and highest is not None and lowest > highest


def _quotas(protocol: Protocol) -> Iterator[Message]:
    questions = all_questions(protocol)
    for number, quota in enumerate(protocol.quotas, 1):
        path = ("quotas", number)
        if _is_reversed(quota.age_min, quota.age_max):
            yield bad_setting(path, "the lowest age is above the highest")
        if (quota.question or quota.answer) and not _names_an_option(quota, questions):
            yield bad_setting(path, "question and answer must name a choice question and one of its options")


def _names_an_option(quota: Quota, questions: dict[str, Question]) -> bool:
    return quota.question in questions and quota.answer in questions[quota.question].options


def _thresholds(protocol: Protocol) -> Iterator[Message]:
    if protocol.qc.batch_fails_at > protocol.qc.batch_size:
        yield bad_setting(("qc", "batch_fails_at"), "it is above the size of a batch, so no batch could fail")


def _languages(protocol: Protocol) -> Iterator[Message]:
    if not protocol.languages:
        yield bad_setting(("languages",), "a study needs at least one")
    for code, language in protocol.languages.items():
        path = ("languages", code)
        if not LANGUAGE_CODE.fullmatch(code):
            yield bad_setting(path, "name a language by its code, such as en, pt-BR or zh-Hans")
        if language.pack and language.pack not in packs.NAMES:
            yield bad_setting((*path, "pack"), f"the packs are {', '.join(packs.NAMES)}")
        yield from _screen_wording((*path, "text"), language)
        missing = sorted(plural_forms(code).keys() - language.years.keys())
        if missing:
            yield bad_setting(
                (*path, "years"), f"this language also needs the plural forms {', '.join(missing)}"
            )
        yield from _dimension_wording((*path, "dimensions"), language, protocol)
        yield from _question_wording((*path, "questions"), language, protocol)


def _screen_wording(path: SettingPath, language: Language) -> Iterator[Message]:
    expected = packs.pack("en")["text"]
    missing = [key for key in expected if key not in language.text]
    if missing:
        yield bad_setting(path, f"no wording for {', '.join(missing)}. Add it, or start from a pack")
    for key, wording in language.text.items():
        if key not in expected:
            yield bad_setting((*path, key), "no screen uses this key")
            continue
        reason = placeholder_problem(f"text.{key}", wording)
        if reason:
            yield bad_setting((*path, key), reason)


def _dimension_wording(path: SettingPath, language: Language, protocol: Protocol) -> Iterator[Message]:
    for dimension in protocol.instrument.dimensions:
        wording = language.dimensions.get(dimension.code)
        if not wording or len(wording.levels) != dimension.levels:
            yield bad_setting((*path, dimension.code), f"give its name and {dimension.levels} levels")


def _question_wording(path: SettingPath, language: Language, protocol: Protocol) -> Iterator[Message]:
    for question in [*STANDARD, *protocol.questions]:
        wording = language.questions.get(question.name)
        if not wording:
            yield bad_setting((*path, question.name), "the question has no label in this language")
            continue
        unworded = [option for option in question.options if option not in wording.options]
        if unworded:
            yield bad_setting((*path, question.name, "options"), f"no wording for {', '.join(unworded)}")


def _translations(protocol: Protocol) -> Iterator[Message]:
    for code in protocol.translations:
        if code in protocol.languages or not LANGUAGE_CODE.fullmatch(code):
            yield bad_setting(
                ("translations", code), "name it by the code of a language that is not yet in use"
            )


def sheet_problem(text: str) -> str:
    for found in PLACEHOLDER.findall(text):
        if found not in SHEET_FACTS:
            return f"{found} is not one of {', '.join(SHEET_FACTS)}"
    return ""


def _information_sheets(protocol: Protocol) -> Iterator[Message]:
    """That of a language which was removed stays, for when it is restored."""
    for code, text in protocol.information_sheets.items():
        if not LANGUAGE_CODE.fullmatch(code):
            yield bad_setting(("information_sheets", code), "name it by its language's code, such as en")
        elif sheet_problem(text):
            yield bad_setting(("information_sheets", code), sheet_problem(text))


# Each check with the sections it reads, so that it can run even when another section is broken.
CHECKS: list[tuple[Callable[[Protocol], Iterator[Message]], set[str]]] = [
    (_instrument, {"instrument"}),
    (_procedure, {"instrument", "interview", "arms"}),
    (design_problems, {"instrument", "interview", "arms", "design"}),
    (_questions, {"instrument", "questions"}),
    (_quotas, {"questions", "quotas"}),
    (_thresholds, {"qc"}),
    (_languages, {"instrument", "questions", "languages"}),
    (_translations, {"languages", "translations"}),
    (_information_sheets, {"information_sheets"}),
]
