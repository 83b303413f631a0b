"""Read a sample's answers, to describe them before they are scored."""

from collections.abc import Sequence

import pandas as pd

from analysis.outcomes.description.calculation import describe_profiles
from analysis.outcomes.shared.people import note_repeats
from analysis.outcomes.shared.prepared import Prepared, require_values
from analysis.own_files.input_file import InputFile
from analysis.own_files.numbers import groups_of
from analysis.own_files.states import state_levels
from analysis.value_sets.value_set import ValueSet
from fieldwork.protocol.instrument import Instrument, instrument_with_worst
from groundwork.errors import InputError
from groundwork.phrases import counted

MOST_GROUPS = 40


def instrument_of(value_set: ValueSet | None, levels: str = "") -> Instrument:
    """By a value set, or else by its worst state."""
    if not value_set:
        return instrument_with_worst(levels) if levels else Instrument()
    if levels not in ("", value_set.instrument.worst):
        raise InputError(
            f"{value_set.name} is for states up to {value_set.instrument.worst}. Leave out the set, or the worst state."
        )
    return value_set.instrument


def prepare_description(
    file: InputFile, value_set: ValueSet | None, group: Sequence[str] = (), levels: str = ""
) -> Prepared:
    instrument, groups = instrument_of(value_set, levels), _groups(file, group)
    answers = state_levels(file, instrument)
    shown = pd.DataFrame(answers, groups.index, instrument.codes).where(answers > 0)
    require_values(file, shown.max(axis=1))
    if value_set:
        file.say(f"Nothing is scored: {value_set.name} only says what the instrument is.")
    if any("no answer is above level 3" in note for note in file.notes):
        file.say("For three levels, give 33333 as the worst state (--levels).")
    for key in file.candidates("dead")[:1]:
        file.say(
            f"Warning: the column {file.table.headings[key]} was not used, as it may tell of a later death. "
            "To count a row as dead, write dead in place of its state."
        )
    note_repeats(file, groups)
    shown.insert(0, "group", groups, allow_duplicates=True)
    return Prepared(shown, lambda _: describe_profiles(answers, groups, instrument))


def _groups(file: InputFile, columns: Sequence[str]) -> pd.Series:
    """With several columns, each mix of their labels. A row that lacks any has no group."""
    keys = [file.take(column, "group") for column in dict.fromkeys(columns)]
    keys = keys or list(filter(None, [file.find("group")]))
    file.spoken_for.update(keys)
    groups = groups_of(file, keys[0] if keys else None)
    if len(keys) > 1:
        named = [_telling(groups_of(file, key), file.table.headings[key]) for key in keys]
        groups = named[0].str.cat(named[1:], sep=", ").fillna("")
    if (count := groups[groups != ""].nunique()) > MOST_GROUPS:
        raise InputError(
            f"There are {count:,} groups, and the limit is {MOST_GROUPS}. Is that the right column?"
        )
    if keys and (without := int((groups == "").sum())):
        file.say(f"With no group, and so only in the figures for all: {counted(without, 'row')}.")
    return groups


def _telling(labels: pd.Series, heading: str) -> pd.Series:
    """Beside other labels, a bare number needs its heading."""
    return labels.mask(labels.str.fullmatch(r"-?[0-9.,]+"), f"{heading} " + labels).mask(labels == "")
