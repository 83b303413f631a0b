"""The public functions. Import them from `evenpoint`; `docs/researchers.md` describes them."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from analysis.estimation.fitted_value_set import fitted_value_set, with_errors
from analysis.estimation.result import Fit
from analysis.modelling.runs import run_model
from analysis.outcomes.instrument_mid.calculation import instrument_mid
from analysis.outcomes.scoring.reading import scored
from analysis.own_files.layout import Layout, entries
from analysis.own_files.reading import open_table, table_of_frame
from analysis.value_sets.catalogue import all_built_in, find_value_set, listing
from analysis.value_sets.crosswalk import crosswalk_to
from analysis.value_sets.state_tables import value_set_in
from analysis.value_sets.value_set import ValueSet
from fieldwork.dataset.frames import Dataset
from fieldwork.dataset.sources import read_data
from fieldwork.protocol.files import load_protocol
from groundwork.errors import InputError as InputError
from groundwork.source import Source

AnyValueSet: TypeAlias = str | Path | ValueSet | Fit | pd.DataFrame


def read_dataset(
    path: str | Path, *, map: str | Path | None = None, protocol: str | Path | None = None
) -> Dataset:
    """Read a study's answers from files.

    Args:
        path: An export in any format, as its folder, ZIP or workbook, or any table if there is a `map`.
        map: A TOML file that says how the table's columns become the dataset.
        protocol: A protocol file. Without one, the folder's own is used, or else the standard EQ-5D-5L protocol.

    Returns:
        The data frames `interviews`, `ctto`, `dce` and `ranking`, with the `protocol`.

    Raises:
        InputError: Lists every problem found, by file, row and column.
    """
    own = load_protocol(Path(protocol)) if protocol else None
    return read_data(Path(path), Path(map) if map else None, own, with_events=False).dataset


def fit(
    dataset: Dataset,
    *,
    recipe: str = "",
    raw: bool = False,
    rules: str | Sequence[str] | None = None,
    **options: Any,
) -> Fit:
    """Clean the data and fit a value-set model by maximum likelihood.

    The default is the main-effects hybrid, in which both tasks share the disutilities β of a state's levels x:

        cTTO:    1 − value = x'β + σε
        choice:  P(left) = F((x_right − x_left)'β / θ)

    Args:
        dataset: From `read_dataset`.
        recipe: A published analysis: spain, spain-0 to spain-3, uruguay, singapore or youth. Other arguments
            override it.
        raw: Fit every row, with no cleaning.
        rules: An optional cleaning rule, or a list of them, in place of the protocol's or the recipe's.

    Keyword Args:
        data: Which answers to fit: "hybrid", "ctto" or "dce".
        form: "main" for a coefficient at each level, or "cale" for a dimension's weight times a level's share.
        censor: An answer at the floor means that or lower.
        censor_top: An answer of 1 means that or higher.
        censor_zero: 0 means 0 or lower where lead time was not shown.
        censor_below, censor_above: Your own limits. An answer at or beyond one means that limit or beyond.
        intervals: Read each answer as the interval that its path gives.
        errors: The distribution of ε: "normal" or "logistic".
        link: F: "logit" or "probit".
        heteroscedastic: log σ is linear in the levels.
        heteroscedastic_choices: log θ is linear in the mean of the two states' levels.
        random_intercept: A normal intercept for each person's cTTO values.
        intercept: A constant loss for every state but full health.
        rescale: With `intercept`, divide all values by 1 less the intercept instead.
        terms: Extra terms, such as "N45,D1,K45^2,MO*AD" or a list of them.
        stepwise: Choose among `terms` by Wald tests.
        backward: Begin with all `terms`, and remove them while the model stays consistent.
        monotone: No step between levels is below 0.
        weights: Use the sampling weights.
        robust_regression: Fit cTTO values as Stata's rreg does.
        tune: Its tuning constant; 7 by default.
        anchor: Put choices alone on the QALY scale: "worst-state", "dead", "dead-wtd" or "mapping". A mapping
            reads the cTTO values as the options above say, and `intercept` gives its line a constant.
        mixed: A panel mixed logit of the choices, with these terms random: such as "MO5,PD5", or "all".
        draws: Its draws for each person; 500 by default.
        correlated: Let its random terms correlate.
        classes: Latent classes of people, each with its own parameters.
        starts: Their random starts; 20 by default.
        covariates: Of the person, in the cTTO mean: such as "interviewer,education,mode,arm".
        variance_covariates: The same in log σ and log θ.
        subgroups: A variable of the person. The model is fitted to each of its groups, and they are compared.
        sensitivity: Fit again under each cleaning rule, and without flagged interviews.
        se: "clustered" (by person), "information", "opg" or "robust".
        bootstrap: Take the standard errors from this many resamples of people instead.
        seed: Of the bootstrap, the draws and the starts.

    Returns:
        The fit, with the data frames `coefficients`, `steps` and `values`, and `loglik` and `notes`. Its
        `tables` hold the rest by name, such as `importance`, `intervals`, `covariance`, `draws` and `tests`.

    Raises:
        InputError: The options do not go together, or the data cannot determine the model.
    """
    return run_model(dataset, recipe=recipe, raw=raw, rules=rules, **options).fit


def value_sets() -> pd.DataFrame:
    """List the built-in value sets, crosswalks and summary scores.

    Returns:
        A row for each, with its `name`, `instrument`, `kind`, `country`, `year`, `method`, `worst_value`, `doi`,
        `citation` and `source`. `second_source` is "agrees", "disputed" or "none", and `disputed_by` is the
        largest difference.
    """
    return listing(all_built_in())


def value_set(name: AnyValueSet, *, crosswalk: bool = False) -> ValueSet:
    """Find a value set.

    Args:
        name: A name from `value_sets`, such as "spain-2018", or a fit, or the path of a value-set file, or a data
            frame or the path of a table with `state` and `value` for every state.
        crosswalk: Give this three-level set's crosswalk, which scores five-level answers.

    Returns:
        The value set, with `name`, `version`, `citation` and the data frame `table`.

    Raises:
        InputError: There is no such set, or a country has several, or the file is not a whole value set, or it is no
            set of utilities: it rises as health gets worse, or is on a latent scale.
    """
    found = with_errors(_found(name), name) if isinstance(name, Fit) else _found(name)
    return crosswalk_to(found) if crosswalk else found


def _found(given: AnyValueSet) -> ValueSet:
    if isinstance(given, pd.DataFrame):
        return value_set_in(table_of_frame(given, "The value set"))
    if isinstance(given, str | Path | ValueSet):
        return find_value_set(given)
    if not isinstance(given, Fit):
        raise InputError("A value set is a name, a path, a fit, or a data frame with state and value.")
    return fitted_value_set(given).checked()


def _entries(given: object) -> list[str]:
    if isinstance(given, str):
        return entries(given)
    return [str(own) for own in given] if isinstance(given, Iterable) else [str(given)]


def _tell(result: pd.Series | pd.DataFrame, found: ValueSet, notes: list[str]) -> None:
    result.attrs["value_set"] = found.signature
    for note in notes:
        if note.startswith(("Warning", "Ignored")):
            warnings.warn(note.removeprefix("Warning: "), stacklevel=3)


def score(
    table: pd.DataFrame | pd.Series | Sequence[str | int] | str | Path,
    value_set: AnyValueSet,
    *,
    columns: Mapping[str, str] | Sequence[str] = (),
    level_names: Sequence[str | int] = (),
    missing: Sequence[str | float] | str | float = (),
) -> pd.Series:
    """Give each row's health state its value.

    Args:
        table: With a column `state`, such as 21345, or one for each dimension: `mo`, `sc`, `ua`, `pd` and `ad`.
            Headings such as Self-care and levels in English words are understood. It may also be a series or list of
            states, or the path of a file.
        value_set: A value set, or what `value_set` takes.
        columns: The table's own headings, such as {"mo": "Q1"}, or a list with one for each dimension.
        level_names: Its own words or codes for the levels, from best to worst.
        missing: Codes that mean missing.

    Returns:
        The values, on the table's index. NaN where an answer is missing, or is 9, and 0 for dead. Its
        `attrs["value_set"]` records the set.

    Warns:
        UserWarning: The set is disputed, the answers look like another instrument's, or something given was ignored.

    Raises:
        InputError: Names each row and column that holds no level or state of the instrument.
    """
    found = _found(value_set)
    pairs = (
        columns.items()
        if isinstance(columns, Mapping)
        else zip(found.instrument.codes, columns or (), strict=False)
    )
    named = [f"{role}={heading}" for role, heading in pairs]
    layout = Layout(columns=named, level_names=_entries(level_names), missing=_entries(missing))
    if isinstance(table, str | Path):
        read = open_table(Source.at(Path(table)), layout)
    else:
        read = table_of_frame(
            table if isinstance(table, pd.DataFrame) else pd.Series(table).to_frame("state"), "The table"
        )
    values, notes = scored(read, found, layout)
    _tell(values, found, notes)
    return values.reset_index(drop=True) if isinstance(table, str | Path) else values


def mid(value_set: AnyValueSet, *, direction: str = "both") -> pd.DataFrame:
    """The instrument-defined minimally important difference (MID).

    A state's MID is the mean absolute change in value when one of its dimensions moves by one level.

    Args:
        value_set: A value set, or what `value_set` takes.
        direction: Which moves count: "both", "improving" or "worsening".

    Returns:
        The mean, SD and quartiles over all states, as in `mid.csv`. One row has all moves, and the other leaves
        out each dimension's largest step. It warns, and records the set, as `score` does.
    """
    outcome = instrument_mid(found := _found(value_set), direction)
    _tell(outcome.tables["mid"], found, outcome.notes)
    return outcome.tables["mid"]
