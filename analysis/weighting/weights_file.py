"""Read weights that were made elsewhere."""

from collections import defaultdict
from collections.abc import Collection

import pandas as pd

from fieldwork.protocol.details import code_key
from groundwork.errors import InputError
from groundwork.source import LARGEST_FIELDWORK_TABLE, Source, refuse_if_larger
from groundwork.tables.cells import Cells
from groundwork.tables.reader import read_table

ID_COLUMNS = ("interview", "respondent", "code")


def read_weights(source: Source, sheet: str, people: pd.DataFrame, others: Collection[str]) -> pd.Series:
    """By interview, for those of `people`. Ids and codes among `others` are passed over."""
    refuse_if_larger(source.name, len(source.content), LARGEST_FIELDWORK_TABLE)
    table = read_table(source, [*ID_COLUMNS, "weight"], sheet)
    column = next(filter(table.has, ID_COLUMNS), "interview")
    cells = Cells(table)
    table.require(column, "weight")
    interviews = defaultdict(list)
    for names in ("interview", "pseudonym") if column == "interview" else ("respondent",):
        for name, interview in zip(people[names], people["interview"], strict=True):
            interviews[code_key(name)].append(interview)
    keys = cells.codes(column, required=True).map(code_key)
    weights = cells.numbers("weight")
    matches = keys.map(lambda key: len(interviews.get(key, ())))
    cells.complain(
        column, (keys != "") & (matches == 0) & ~keys.isin([*map(code_key, others)]), "is not in this study"
    )
    cells.complain(column, matches > 1, "is the code of several interviews. Name them in a column interview")
    cells.complain(column, (matches == 1) & keys.duplicated(), "is there twice")
    cells.complain("weight", (weights < 0) | (weights > 1e12), "cannot be a weight")
    if cells.problems:
        raise InputError(*cells.problems)
    given = (matches == 1) & weights.notna()
    if not weights[given].any():
        raise InputError(f"{source.name} has no weight above 0 for a usable interview.")
    return weights[given].set_axis([interviews[key][0] for key in keys[given]])
