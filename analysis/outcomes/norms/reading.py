"""Read each person's age, sex, value and weight, for norms."""

import pandas as pd

from analysis.outcomes.norms.calculation import norms
from analysis.outcomes.shared.people import note_repeats
from analysis.outcomes.shared.prepared import Prepared, require_values
from analysis.own_files.groups import sexes_of
from analysis.own_files.input_file import InputFile
from analysis.own_files.numbers import measure, within
from analysis.own_files.values import values_of
from analysis.value_sets.value_set import ValueSet
from groundwork.messages import Pointer, note

OLDEST = 130


def prepare_norms(file: InputFile, value_set: ValueSet | None) -> Prepared:
    age = file.need("age")
    sex = file.need("sex")
    people = pd.DataFrame(
        {
            "age": within(file, age, file.numbers(age), 0, OLDEST, "an age"),
            "sex": sexes_of(file, sex),
            "value": values_of(file, value_set).numbers,
        }
    )
    weight = file.find("weight")
    if weight:
        people["weight"] = _weights(file, weight, is_needed=people["value"].notna())
    require_values(file, people["value"])
    note_repeats(file)
    return Prepared(
        people, lambda _: norms(people["value"], people["age"], people["sex"], people.get("weight"))
    )


def _weights(file: InputFile, key: str, is_needed: pd.Series) -> pd.Series:
    heading = file.table.headings[key]
    weights = measure(file, key)
    file.complain(key, weights.isna() & is_needed, "is missing, and a value is needed")
    if not (weights > 0).any():
        file.problems.append(f"{file.table.name}, column {heading}: no weight is above 0.")
    file.complain(key, weights < 0, "is below 0")
    file.say(
        note(
            "weighted",
            "People are weighted by {heading}. If that is no sampling weight, leave it out {how}.",
            heading=heading,
            how=Pointer("columns", "weight="),
        )
    )
    return weights
