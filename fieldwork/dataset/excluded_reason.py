"""How the column `excluded_reason` is written and read back.

It lists the managers' reasons. Before them comes one that follows from the protocol, if the interview was conducted
by another method. Exports hold the column as text and are imported again, so the prefix and the separator are part of
the file format, and must not be reworded.
"""

from collections.abc import Iterable

HELD_APART = "Held apart: "
_SEPARATOR = "; "


def held_apart_because(why: str) -> str:
    return HELD_APART + why


def joined(reasons: Iterable[str]) -> str:
    return _SEPARATOR.join(reasons)


def with_held_apart(held_apart: str, managers_reasons: str) -> str:
    return joined([held_apart, managers_reasons]).removesuffix(_SEPARATOR)


def without_held_apart(reasons: str) -> str:
    if not reasons.startswith(HELD_APART):
        return reasons
    _, _, managers_reasons = reasons.partition(_SEPARATOR)
    return managers_reasons
