"""Prior coefficients for a choice design: disutilities on the logit's scale."""

import numpy as np

from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.states import term_names
from groundwork.errors import InputError
from groundwork.source import Source
from groundwork.tables.cells import Cells
from groundwork.tables.reader import read_table

LARGEST_PRIOR = 20


def read_priors(source: Source | None, instrument: Instrument) -> np.ndarray:
    """From a table of `term` and `estimate`, such as a choices-only fit. With no file, all are zero."""
    terms = term_names(instrument)
    if source is None:
        return np.zeros(len(terms))
    cells = Cells(read_table(source, expected=["term", "estimate"]))
    cells.table.require("term", "estimate")
    names = cells.text("term", required=True).str.upper()
    estimates = cells.numbers("estimate", required=True)
    cells.complain("term", names.duplicated() & (names != ""), "is there twice")
    cells.complain(
        "estimate", names.isin(terms) & (estimates.abs() > LARGEST_PRIOR), "is too large for a logit"
    )
    missing = [term for term in terms if term not in set(names)]
    if missing:
        cells.problems.append(f"{source.name} has no row for {', '.join(missing)}.")
    if cells.problems:
        raise InputError(*cells.problems)
    priors = estimates.set_axis(names)[terms].to_numpy()
    if priors.sum() < 0:
        raise InputError(
            f"{source.name}: give the priors as disutilities, so that worse levels are positive."
        )
    return priors
