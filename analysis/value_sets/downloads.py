"""The files that a value set can be taken away as."""

from collections.abc import Callable, Iterable
from pathlib import Path

from analysis.value_sets.definition import file_of
from analysis.value_sets.places import can_be_listed
from analysis.value_sets.provenance import disputed_states, standing
from analysis.value_sets.scoring_code import r_code, stata_code
from analysis.value_sets.value_set import ValueSet
from groundwork.messages import Message, warning
from groundwork.phrases import listed
from groundwork.tables.writer import as_csv

Text = Callable[[ValueSet], str]
TEXTS: dict[str, Text] = {"value-set.toml": file_of, "score.do": stata_code, "score.R": r_code}


def downloads(value_set: ValueSet) -> dict[str, Text]:
    """By name, those that this set has."""
    files = dict(TEXTS)
    if not value_set.definition:  # it came as a table, and has no coefficients
        del files["value-set.toml"]
    if can_be_listed(value_set.instrument):
        files["values.csv"] = lambda chosen: as_csv(chosen.table)
    if standing(value_set) == "disputed":
        files["disputed.csv"] = lambda chosen: as_csv(disputed_states(chosen))
    return files


def left_over(written: Path, destination: Path, others: Iterable[str] = ()) -> list[Message]:
    """Files of these names in a folder that is used again would pass for this set's."""
    names = [*TEXTS, "values.csv", "disputed.csv", "context.csv", "context.png", *others]
    stale = [name for name in names if (destination / name).exists() and not (written / name).exists()]
    if not stale:
        return []
    return [
        warning(
            "files_left_over",
            "{folder} still holds {files} from before, which this did not write.",
            folder=str(destination),
            files=listed(stale),
        )
    ]
