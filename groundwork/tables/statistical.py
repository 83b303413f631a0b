"""Read Stata and SPSS files, with their labels and declared missing values."""

import io
from typing import Any

import pandas as pd
import pyreadstat

from groundwork.errors import InputError
from groundwork.source import Source
from groundwork.tables.grid import MOST_CELLS, MOST_ROWS, Grid, Saved, as_text, refuse_if_too_big


def read_statistical(source: Source, program: str) -> Grid:
    read: Any = pyreadstat.read_sav if program == "SPSS" else pyreadstat.read_dta
    try:
        _, about = read(io.BytesIO(source.content), metadataonly=True)
        refuse_if_too_big(source.name, about.number_rows or 0, about.number_columns)
        frame, about = read(
            io.BytesIO(source.content),
            row_limit=min(MOST_ROWS, MOST_CELLS // max(about.number_columns, 1)) + 1,
            encoding=source.encoding or None,
            user_missing=True,
        )
        refuse_if_too_big(source.name, *frame.shape)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged file fails in many ways
        raise InputError(f"{source.name} cannot be read as a {program} file: {error}") from None
    # The names are row 0, so that row numbers are the observation numbers that these programs show.
    frame.index = range(1, len(frame) + 1)
    saved = {}
    columns = {}
    for place, name in enumerate(frame):
        saved[place] = own = Saved(
            cells=frame[name],
            label=about.column_names_to_labels.get(name) or "",
            value_labels=about.variable_value_labels.get(name, {}),
            missing=about.missing_ranges.get(name) or about.missing_user_values.get(name, []),
            display=about.original_variable_types.get(name) or "",
            program=program,
        )
        exact_below = 2 ** (24 if about.readstat_variable_types[name] == "float" else 53)
        places, distinct = pd.factorize(own.cells)
        texts = ["" if own.is_missing(cell) else as_text(cell, exact_below) for cell in distinct.tolist()]
        columns[place] = [name, *pd.Series([*texts, ""], dtype=object).to_numpy()[places]]
    return Grid(pd.DataFrame(columns, dtype=object), saved)
