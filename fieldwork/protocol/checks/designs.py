"""Whether the designs fit the instrument and the interview."""

import re
from collections.abc import Iterable, Iterator

from fieldwork.protocol.checks.common import first_few, repeated
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.schema import Design, Protocol
from fieldwork.protocol.waves import arms_of_a_wave
from groundwork.errors import quoted
from groundwork.messages import Message, Setting, problem
from groundwork.toml import SettingPath, bad_setting

MOST_TASKS_PER_BLOCK = 40
MOST_FAULTS_TOLD = 3  # of one design


def design_problems(protocol: Protocol) -> Iterator[Message]:
    design = protocol.design
    arms = [(protocol.procedure(name), protocol.arm(name).design) for name in protocol.arm_names]
    if not design.ctto and any(procedure.has_ctto and not its.ctto for procedure, its in arms):
        yield bad_setting(("design", "ctto"), "the interview has cTTO tasks, so it needs blocks of states")
    elif not design.ctto and any(procedure.has_ranking and not its.ctto for procedure, its in arms):
        yield bad_setting(("design", "ctto"), "the ranking takes its cards from these blocks of states")
    if not design.dce and any(procedure.has_dce and not its.dce for procedure, its in arms):
        yield bad_setting(("design", "dce"), "the interview has choices, so it needs blocks of pairs")
    yield from _design(("design",), design, protocol.instrument)
    for number, arm in enumerate(protocol.arms, 1):
        yield from _design(("arms", number, "design"), arm.design, protocol.instrument)


def wave_problems(protocol: Protocol) -> Iterator[Message]:
    for number, wave in enumerate(protocol.waves, 1):
        if wave.arm and wave.arm not in protocol.arm_names:
            yield bad_setting(("waves", number, "arm"), f"the study has no arm {quoted(wave.arm)}")
        elif set(protocol.arms_with_choices).isdisjoint(arms_of_a_wave(protocol, wave.arm)):
            yield bad_setting(("waves", number), "no interview with choices would take its pairs")
        yield from _design(("waves", number), Design(dce=wave.dce), protocol.instrument)


def _design(path: SettingPath, design: Design, instrument: Instrument) -> Iterator[Message]:
    of_states = [list(_block_of_states(instrument, states)) for states in design.ctto_blocks]
    of_pairs = [list(_block_of_pairs(instrument, pairs)) for pairs in design.dce_blocks]
    yield from _in_brief((*path, "ctto"), design.ctto, of_states, instrument)
    yield from _in_brief((*path, "dce"), design.dce, of_pairs, instrument)


def _in_brief(
    path: SettingPath, blocks: tuple[str, ...], reasons: list[list[str]], instrument: Instrument
) -> Iterator[Message]:
    """`reasons` has what is wrong with each block. Many faults mostly have one cause."""
    faults = [(number, reason) for number, of_block in enumerate(reasons, 1) for reason in of_block]
    states = " ".join(blocks).replace("/", " ").split()
    unfit = _unfit(instrument, states)
    if len(unfit) > max(MOST_FAULTS_TOLD, len(states) / 2):
        yield bad_setting(
            path,
            f"it seems made for another instrument: {len(unfit):,} of its {len(states):,} states, such as "
            f"{quoted(unfit[0])}, are not states of {_described(instrument)}. Generate or load one that fits",
        )
        return
    for number, reason in faults[:MOST_FAULTS_TOLD]:
        where = Setting(path)
        yield problem(
            "bad_block", "{where}, block {number}: {reason}.", where=where, number=number, reason=reason
        )
    untold = faults[MOST_FAULTS_TOLD:]
    if untold:
        numbers = list(dict.fromkeys(str(number) for number, _ in untold))
        yield bad_setting(path, f"further faults: {len(untold):,}, in block {first_few(numbers)}")


def _described(instrument: Instrument) -> str:
    return f"{instrument.name} ({instrument.state_rule})"


def _unfit(instrument: Instrument, states: Iterable[str]) -> list[str]:
    pattern = re.compile(instrument.state_pattern)
    return [state for state in states if not pattern.fullmatch(state)]


def not_states(instrument: Instrument, states: Iterable[str]) -> Iterator[str]:
    unfit = [quoted(state) for state in _unfit(instrument, states)]
    if len(unfit) == 1:
        yield f"{unfit[0]} is not a state of {_described(instrument)}"
    elif unfit:
        yield f"{first_few(unfit)} are not states of {_described(instrument)}"


def _block_size(size: int) -> Iterator[str]:
    if not 1 <= size <= MOST_TASKS_PER_BLOCK:
        yield f"a block holds 1 to {MOST_TASKS_PER_BLOCK} tasks, not {size}"


def _block_of_states(instrument: Instrument, states: list[str]) -> Iterator[str]:
    yield from _block_size(len(states))
    yield from not_states(instrument, states)
    for state in repeated(states):
        yield f"{quoted(state)} is there twice"


def _block_of_pairs(instrument: Instrument, pairs: list[list[str]]) -> Iterator[str]:
    yield from _block_size(len(pairs))
    for pair in pairs:
        if len(pair) != 2 or pair[0] == pair[1]:
            yield f"{quoted('/'.join(pair))} is not two different states with / between them"
        else:
            yield from not_states(instrument, pair)
