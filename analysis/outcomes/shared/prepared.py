"""A file that has been read for a method, and the checks that methods share before they run."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from analysis.outcomes.outcome import Outcome
from analysis.own_files.input_file import InputFile
from groundwork.errors import InputError
from groundwork.messages import Option, problem
from groundwork.progress import Progress

ROWS_PREVIEWED = 8
MOST_DRAWS = 10_000


@dataclass(frozen=True)
class Prepared:
    """A file that has been read for a method. A preview stops here."""

    rows: pd.DataFrame  # as they were understood
    run: Callable[[Progress], Outcome]


def require_values(file: InputFile, values: pd.Series) -> None:
    file.check()
    if values.isna().all():
        raise InputError(
            f"{file.table.name}: every row has a missing answer, so there is nothing to work on."
        )


def require_draws(
    option: Option, count: int, seed: int, most: int = MOST_DRAWS, optional: bool = False
) -> None:
    is_turned_off = optional and count == 0
    if not is_turned_off and not 2 <= count <= most:
        raise InputError(
            problem(
                "draws_out_of_range",
                "{option} takes 2 to {most:,} draws{or_none}.",
                option=option,
                most=most,
                or_none=", or 0 for none" if optional else "",
            )
        )
    if seed < 0:
        raise InputError(problem("negative_seed", "{seed} cannot be negative.", seed=Option("seed")))
