"""A user's value set, in either form."""

import re

from analysis.value_sets.definition import defined, within_bounds
from analysis.value_sets.state_tables import read_state_table
from analysis.value_sets.value_set import ValueSet
from groundwork.source import Source
from groundwork.toml import read_toml


def read_value_set(source: Source) -> ValueSet:
    """An editor may have added .txt to the name of a file of coefficients."""
    is_toml = ".toml" in source.name.lower() or re.search(
        rb"(?m)^instrument *= *[\"']", source.content[:4000]
    )
    if not is_toml:
        return read_state_table(source)
    return within_bounds(defined(read_toml(source), source.name).checked(), source.name)
