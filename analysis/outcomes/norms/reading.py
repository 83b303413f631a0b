"""Read each person's age, sex, value and weight, for norms."""

import pandas as pd

from analysis.outcomes.norms.calculation import norms
from analysis.outcomes.shared.people import note_repeats
from analysis.outcomes.shared.prepared import Prepared, require_values
from analysis.own_files.input_file import InputFile
from analysis.own_files.numbers import measure, sexes_of, values_of, within
from analysis.value_sets.value_set import ValueSet

OLDEST = 130


def prepare_norms(file: InputFile, value_set: ValueSet | None) -> Prepared:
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
