"""Read each person's group and value, for known-groups validity."""

import pandas as pd

from analysis.outcomes.known_groups.calculation import known_groups, quartile_classes
from analysis.outcomes.shared.people import note_repeats
from analysis.outcomes.shared.prepared import Prepared, require_values
from analysis.own_files.groups import groups_of
from analysis.own_files.input_file import InputFile
from analysis.own_files.numbers import measure
from analysis.own_files.values import values_of
from analysis.value_sets.value_set import ValueSet
from groundwork.messages import note


def prepare_known_groups(
    file: InputFile, value_set: ValueSet | None, group: str = "group", quartiles: bool = False
) -> Prepared:
    key = file.need("group") if group == "group" else file.take(group, "group")
    file.spoken_for.add(key)
    if quartiles:
        numbers = measure(file, key)
        groups = quartile_classes(numbers)
        file.say(
            note(
                "quartiles",
                "The top quarter has {heading} at {high:g} or more, and the bottom at {low:g} or less.",
                heading=file.table.headings[key],
                high=numbers.quantile(0.75),
                low=numbers.quantile(0.25),
            )
        )
    else:
        groups = groups_of(file, key)
    values = values_of(file, value_set).numbers
    require_values(file, values)
    note_repeats(file)
    return Prepared(pd.DataFrame({"group": groups, "value": values}), lambda _: known_groups(values, groups))
