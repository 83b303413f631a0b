"""Checks of the instrument, the procedure and QC's limits."""

from collections.abc import Iterator

from fieldwork.protocol.checks.common import repeated
from fieldwork.protocol.checks.designs import not_states
from fieldwork.protocol.schema import Procedure, Protocol
from groundwork.messages import Message
from groundwork.toml import SettingPath, bad_setting

RESERVED_CODES = ("vas", "state")  # own_vas and own_state are columns of the dataset
NO_CTTO_ALONE = (
    "cTTO cannot be self-completed, so ask only choices. In one comparison, 2.8% of the answers given alone online "
    "were worse than dead, against 22.7% face to face (doi 10.1007/s11136-020-02712-1)"
)


def instrument_problems(protocol: Protocol) -> Iterator[Message]:
    path = ("instrument", "dimensions")
    for code in repeated(protocol.instrument.codes):
        yield bad_setting(path, f"the code '{code}' is used twice")
    for code in RESERVED_CODES:
        if code in protocol.instrument.codes:
            yield bad_setting(path, f"the code '{code}' is reserved")


def procedure_problems(protocol: Protocol) -> Iterator[Message]:
    if any(procedure.has_ctto and procedure.has_practice for procedure in protocol.procedures):
        for reason in not_states(protocol.instrument, protocol.interview.practice_states):
            yield bad_setting(("interview", "practice_states"), reason)
    for name in repeated(arm.name for arm in protocol.arms):
        yield bad_setting(("arms",), f"the name '{name}' is used twice")
    for number, procedure in enumerate(protocol.procedures, 1):
        path: SettingPath = ("arms", number) if protocol.arms else ("interview",)
        if procedure.ranking != "none" and not procedure.has_ranking:
            yield bad_setting(
                (*path, "ranking"), "the ranking uses the cTTO block, but only choices are asked"
            )
        if procedure.self_completed and procedure.has_ctto:
            yield bad_setting((*path, "tasks"), NO_CTTO_ALONE)
        if procedure.interval_moves in (1, 2):
            yield bad_setting((*path, "interval_moves"), "use 3 or more, or 0 for no limit")
    yield from _years(protocol)


def _years(protocol: Protocol) -> Iterator[Message]:
    """Lead-time TTO has its own lengths, so other years would be passed over in silence."""
    reason = "only the composite time trade-off can have other years than 10"
    if protocol.interview.ctto_years != Procedure().ctto_years and protocol.tto_methods == {"lead_time"}:
        yield bad_setting(("interview", "ctto_years"), reason)
    for number, arm in enumerate(protocol.arms, 1):
        has_other_years = arm.ctto_years not in (None, Procedure().ctto_years)
        if has_other_years and protocol.procedure(arm.name).tto == "lead_time":
            yield bad_setting(("arms", number, "ctto_years"), reason)


def threshold_problems(protocol: Protocol) -> Iterator[Message]:
    if protocol.qc.batch_fails_at > protocol.qc.batch_size:
        yield bad_setting(("qc", "batch_fails_at"), "it is above the size of a batch, so no batch could fail")
