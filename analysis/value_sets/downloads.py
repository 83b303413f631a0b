"""The files that a value set can be taken away as."""

from collections.abc import Callable, Iterable
from pathlib import Path

from analysis.value_sets.definition import file_of
from analysis.value_sets.places import can_be_listed
from analysis.value_sets.provenance import disputed_states, standing
from analysis.value_sets.scoring_code import r_code, stata_code
from analysis.value_sets.value_set import ValueSet
from groundwork.phrases import listed
from groundwork.tables.writer import as_csv

Text = Callable[[ValueSet], str]
TEXTS: dict[str, Text] = {"value-set.toml": file_of, "score.do": stata_code, "score.R": r_code}


def downloads(value_set: ValueSet) -> dict[str, Text]:
    """By name, those that this set has."""
    files = {name: text for name, text in TEXTS.items() if value_set.definition or text is not file_of}
    if can_be_listed(value_set.instrument):
        files["values.csv"] = lambda own: as_csv(own.table)
    if standing(value_set) == "disputed":
        files["disputed.csv"] = lambda own: as_csv(disputed_states(own))
    return files


def left_over(written: Path, destination: Path, others: Iterable[str] = ()) -> list[str]:
    """Files of these names in a folder that is used again would pass for this set's."""
    names = [*TEXTS, "values.csv", "disputed.csv", "context.csv", "context.png", *others]
    stale = [name for name in names if (destination / name).exists() and not (written / name).exists()]
    return [
        f"Warning: {destination} still holds {listed(stale)} from before, which this did not write."
    ] * bool(stale)
