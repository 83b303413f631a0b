"""Read a row for each person, for norms and for known groups."""

import pandas as pd

from analysis.methods.prepared import Prepared, require_values
from analysis.outcomes.known_groups.calculation import known_groups, quartile_classes
from analysis.outcomes.norms.calculation import norms
from analysis.own_files.numbers import groups_of, measure, sexes_of, values_of, within
from analysis.own_files.reading import Reading
from analysis.value_sets.value_set import ValueSet
from groundwork.phrases import counted
from groundwork.tables.cells import Cells

OLDEST = 130


def note_repeats(file: Reading, groups: pd.Series | str = "") -> None:
    for key in file.candidates("person")[:1]:
        people = Cells(file.table).text(key)
        file.used.add(key)
        is_repeated = pd.DataFrame({"person": people, "group": groups}).duplicated()
        if repeats := int((is_repeated & (people != "")).sum()):
            file.say(f"Each row is taken as one person, but {counted(repeats, 'row')} repeat a person.")


def prepare_norms(file: Reading, value_set: ValueSet | None) -> Prepared:
    age, sex = file.need("age"), file.need("sex")
    people = pd.DataFrame(
        {
            "age": within(file, age, file.numbers(age), 0, OLDEST, "an age"),
            "sex": sexes_of(file, sex),
            "value": values_of(file, value_set).numbers,
        }
    )
    if key := file.find("weight"):
        people["weight"] = weights = measure(file, key)
        file.complain(key, weights.isna() & people["value"].notna(), "is missing, and a value is needed")
        if not (weights > 0).any():
            file.problems.append(
                f"{file.table.name}, column {file.table.headings[key]}: no weight is above 0."
            )
        file.complain(key, weights < 0, "is below 0")
        file.say(
            f"People are weighted by {file.table.headings[key]}. "
            "If that is no sampling weight, leave it out (--columns weight=)."
        )
    require_values(file, people["value"])
    note_repeats(file)
    return Prepared(
        people, lambda _: norms(people["value"], people["age"], people["sex"], people.get("weight"))
    )


def prepare_known_groups(
    file: Reading, value_set: ValueSet | None, group: str = "group", quartiles: bool = False
) -> Prepared:
    key = file.need("group") if group == "group" else file.take(group, "group")
    file.spoken_for.add(key)
    if quartiles:
        numbers = measure(file, key)
        groups, (low, high) = quartile_classes(numbers), numbers.quantile([0.25, 0.75])
        file.say(
            f"The top quarter has {file.table.headings[key]} at {high:g} or more, and the bottom at {low:g} or less."
        )
    else:
        groups = groups_of(file, key)
    values = values_of(file, value_set).numbers
    require_values(file, values)
    note_repeats(file)
    return Prepared(pd.DataFrame({"group": groups, "value": values}), lambda _: known_groups(values, groups))
