"""Read the flags of the `fit` command from a text, such as a model's line in a study report's brief. No Django."""

import getopt
import shlex
from typing import Any

from analysis.estimation.options.catalogue import DECLARATIONS
from analysis.estimation.options.declaration import Switch, flag, option
from groundwork.errors import InputError, quoted
from groundwork.phrases import comma_separated

# What `run_model` takes beside a model's options, each with the value that it has when it is not given.
RUN_OPTIONS = {"recipe": "", "raw": False, "rules": None, "subgroups": "", "sensitivity": False}
LONGEST_REASON = 200


def read_flags(flags: str) -> dict[str, Any]:
    """As `run_model` takes them. As on the command line, a flag may be cut short while that leaves no doubt."""
    try:
        return RUN_OPTIONS | _given(shlex.split(flags))
    except (ValueError, getopt.GetoptError) as error:
        reason = str(error)[:LONGEST_REASON]
        raise InputError(f"The flags {quoted(flags)} are not those of a fit: {reason}.") from None


def _given(words: list[str]) -> dict[str, object]:
    names = {flag(name): name for name in (*DECLARATIONS, *RUN_OPTIONS)}
    pairs, left_over = getopt.getopt(words, "", [_for_getopt(name) for name in names.values()])
    if left_over:
        raise ValueError(f"{quoted(left_over[0])} belongs to no flag")
    return {names[typed_flag]: _value(names[typed_flag], typed) for typed_flag, typed in pairs}


def _is_a_switch(name: str) -> bool:
    if name in RUN_OPTIONS:
        return RUN_OPTIONS[name] is False
    return isinstance(DECLARATIONS[name], Switch)


def _for_getopt(name: str) -> str:
    if _is_a_switch(name):
        return option(name).name
    return f"{option(name).name}="


def _value(name: str, typed: str) -> object:
    if _is_a_switch(name):
        return True
    if typed.startswith("--"):  # getopt took the next flag for a value
        raise ValueError(f"{flag(name)} needs a value")
    if name == "rules":
        return [rule for rule in comma_separated(typed) if rule.lower() != "none"]
    if name in RUN_OPTIONS:
        return typed
    declared = DECLARATIONS[name]
    try:
        return declared.parse(typed)
    except ValueError:
        raise ValueError(f"{flag(name)} takes {declared.expected}, not {quoted(typed)}") from None
