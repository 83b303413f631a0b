"""A user's value set, in either form."""

import re

from analysis.value_sets.definition import defined
from analysis.value_sets.plausibility import with_doubts, within_bounds
from analysis.value_sets.state_tables import read_state_table
from analysis.value_sets.value_set import ValueSet
from groundwork.errors import InputError
from groundwork.source import Source
from groundwork.toml import read_toml

TYPING = (
    'Write numbers with a point and a plain hyphen, as -0.25, and a term with * or ^ in quotes, as "I3^2".'
)


def read_value_set(source: Source) -> ValueSet:
    """An editor may have added .txt to the name of a file of coefficients."""
    is_toml = ".toml" in source.name.lower() or re.search(
        rb"(?m)^instrument *= *[\"']", source.content[:4000]
    )
    if not is_toml:
        return read_state_table(source)
    try:
        content = read_toml(source)
    except InputError as error:
        raise InputError(*error.problems, *[TYPING] * ("not valid TOML" in str(error))) from None
    return with_doubts(within_bounds(defined(content, source.name).checked(), source.name))
