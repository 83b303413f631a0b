"""Read a sample's answers, to describe them before they are scored."""

from collections.abc import Sequence

import pandas as pd

from analysis.outcomes.description.calculation import describe_profiles
from analysis.outcomes.shared.people import note_repeats
from analysis.outcomes.shared.prepared import Prepared, require_values
from analysis.own_files.groups import groups_of
from analysis.own_files.input_file import InputFile
from analysis.own_files.states import state_levels
from analysis.value_sets.value_set import ValueSet
from fieldwork.protocol.instrument import Instrument, instrument_with_worst
from groundwork.errors import InputError
from groundwork.messages import Pointer, note, warning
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
    instrument = instrument_of(value_set, levels)
    groups = _groups(file, group)
    answers = state_levels(file, instrument)
    shown = pd.DataFrame(answers, groups.index, instrument.codes).where(answers > 0)
    require_values(file, shown.max(axis=1))
    if value_set:
        file.say(
            note(
                "nothing_scored",
                "Nothing is scored: {name} only says what the instrument is.",
                name=value_set.name,
            )
        )
    if any(said.code == "only_three_levels" for said in file.notes):
        file.say(
            note(
                "name_three_levels",
                "For three levels, give 33333 as the worst state {how}.",
                how=Pointer("levels"),
            )
        )
    marking_the_dead = file.candidates("dead")
    if marking_the_dead:
        file.say(
            warning(
                "dead_column_not_used",
                "the column {heading} was not used, as it may tell of a later death. "
                "To count a row as dead, write dead in place of its state.",
                heading=file.table.headings[marking_the_dead[0]],
            )
        )
    note_repeats(file, groups)
    shown.insert(0, "group", groups, allow_duplicates=True)
    return Prepared(shown, lambda _: describe_profiles(answers, groups, instrument))


def _group_keys(file: InputFile, columns: Sequence[str]) -> list[str]:
    if columns:
        return [file.take(column, "group") for column in dict.fromkeys(columns)]
    key = file.find("group")
    return [key] if key else []


def _groups(file: InputFile, columns: Sequence[str]) -> pd.Series:
    """With several columns, each mix of their labels. A row that lacks any has no group."""
    keys = _group_keys(file, columns)
    if not keys:
        return groups_of(file, None)
    file.spoken_for.update(keys)
    if len(keys) == 1:
        groups = groups_of(file, keys[0])
    else:
        first, *others = [_telling(groups_of(file, key), file.table.headings[key]) for key in keys]
        groups = first.str.cat(others, sep=", ").fillna("")
    count = groups[groups != ""].nunique()
    if count > MOST_GROUPS:
        raise InputError(
            f"There are {count:,} groups, and the limit is {MOST_GROUPS}. Is that the right column?"
        )
    ungrouped = int((groups == "").sum())
    if ungrouped:
        file.say(
            note(
                "no_group",
                "With no group, and so only in the figures for all: {rows}.",
                rows=counted(ungrouped, "row"),
            )
        )
    return groups


def _telling(labels: pd.Series, heading: str) -> pd.Series:
    """Beside other labels, a bare number needs its heading."""
    return labels.mask(labels.str.fullmatch(r"-?[0-9.,]+"), f"{heading} " + labels).mask(labels == "")
