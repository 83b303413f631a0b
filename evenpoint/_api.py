"""The public functions. Import them from `evenpoint`; `docs/researchers.md` describes them."""

from pathlib import Path
from typing import Any

import pandas as pd

from analysis.estimation.result import Fit
from analysis.modelling.runs import run_model
from analysis.outcomes import scoring
from analysis.outcomes.instrument_mid import instrument_mid
from analysis.outcomes.published import find_value_set
from analysis.outcomes.value_sets import ValueSet
from fieldwork.dataset.frames import Dataset
from fieldwork.dataset.sources import read_data
from fieldwork.protocol.files import load_protocol
from groundwork.errors import InputError as InputError


def read_dataset(
    path: str | Path, *, map: str | Path | None = None, protocol: str | Path | None = None
) -> Dataset:
    """A dataset folder or its ZIP, or any table with a map."""
    own = load_protocol(Path(protocol)) if protocol else None
    return read_data(Path(path), Path(map) if map else None, own, with_events=False).dataset


def fit(
    dataset: Dataset, *, recipe: str = "", raw: bool = False, rules: list[str] | None = None, **options: Any
) -> Fit:
    """Clean the data and fit a model. The options are those of the `fit` command, with _ for -."""
    return run_model(dataset, recipe=recipe, raw=raw, rules=rules, **options).fit


def value_set(name: str | Path) -> ValueSet:
    """A built-in value set, or a file with `state` and `value`."""
    return find_value_set(name)


def score(table: pd.DataFrame, value_set: str | Path | ValueSet) -> pd.Series:
    """Each row's value, from `state` or a column for each dimension. NaN where an answer is missing."""
    return scoring.score(table, find_value_set(value_set))


def mid(value_set: str | Path | ValueSet, *, direction: str = "both") -> pd.DataFrame:
    """The instrument-defined minimally important difference, as in `mid.csv`."""
    return instrument_mid(find_value_set(value_set), direction).tables["mid"]
