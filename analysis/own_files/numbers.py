"""Values, other measures, groups and covariates. A code for a missing answer is never taken as a number."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.own_files.input_file import InputFile
from analysis.own_files.states import has_states, state_places
from analysis.value_sets.catalogue import built_in
from analysis.value_sets.crosswalk import PREFIX, has_a_crosswalk
from analysis.value_sets.places import IS_DEAD, MISSING
from analysis.value_sets.provenance import notes_on_use
from analysis.value_sets.value_set import HIGHEST_UTILITY, LOWEST_UTILITY, ValueSet
from fieldwork.dataset.levels import DEATH
from fieldwork.dataset.reading import SINGLE_PRECISION_NOISE
from groundwork.errors import InputError
from groundwork.phrases import counted, listed, natural_order
from groundwork.tables.cells import NO_ANSWER, Cells, as_number
from groundwork.tables.reader import column_key

_CODES = [int(digit * length) for digit in "789" for length in range(2, 7)] + [97, 98, 997, 998, 9997, 9998]
USUAL_CODES = [*_CODES, *(-code for code in _CODES), -7, -8, -9]
DECLARE = "If it means missing, declare it (--missing)"
LARGEST_NUMBER = 1e15
MOST_CATEGORIES = 100
LABELS_LISTED = 12
_FIVE_LEVELS = re.compile(r"answer with 5 levels|'(?=\d*[45])[1-5]{5}' is not a state")
_SEXES = {"f": "female", "woman": "female", "women": "female", "m": "male", "man": "male", "men": "male"}


def within(file: InputFile, key: str, numbers: pd.Series, low: float, high: float, what: str) -> pd.Series:
    low, high = file.declared_range(key) or (low, high)
    outside = (numbers < low - SINGLE_PRECISION_NOISE) | (numbers > high + SINGLE_PRECISION_NOISE)
    file.complain(key, outside, f"is not {what} from {low:g} to {high:g}. {DECLARE}")
    return numbers


def measure(file: InputFile, key: str) -> pd.Series:
    """Numbers on a scale that is not known. A usual missing code is refused where it lies far from the rest."""
    return _on_its_scale(file, key, file.numbers(key))


def _on_its_scale(file: InputFile, key: str, numbers: pd.Series) -> pd.Series:
    if (labels := file.table.labels.get(key)) and not any(file.labels_read(key, as_number).values()):
        shown = ", ".join(f"{code} is {label}" for code, label in list(labels.items())[:LABELS_LISTED])
        file.say(f"Read {file.table.headings[key]} by its codes: {shown}.")
    file.complain(key, numbers.abs() > LARGEST_NUMBER, "is too large to be a measure")
    if file.declared_range(key):
        return within(file, key, numbers, -np.inf, np.inf, "a number")
    rest = numbers[~numbers.isin([*USUAL_CODES, 9])]
    reach = rest.abs().max()
    far = (numbers >= 2 * reach) | (numbers < -reach) | ((numbers < 0) & (rest.min() >= 0))
    file.complain(
        key,
        numbers.isin(USUAL_CODES) & far,
        f"looks like a code, as the rest run from {rest.min():g} to {rest.max():g}. {DECLARE}; "
        f"if it is real, give the range (--ranges {key}=LOW:HIGH)",
    )
    if reach <= 7 and (nines := int((numbers == 9).sum())):
        file.say(
            f"Warning: {file.table.headings[key]} is 9 in {counted(nines, 'row')}, and otherwise at most "
            f"{rest.max():g}. {DECLARE}."
        )
    return numbers


@dataclass
class Values:
    numbers: pd.Series
    dead: np.ndarray
    places: np.ndarray | None = None  # if they come from states
    key: str | None = None  # if they come from a column


def values_of(
    file: InputFile, value_set: ValueSet | None, role: str = "value", utilities: bool = False
) -> Values:
    """The states, scored, or else the table's own numbers."""
    own = file.candidates(role)
    if value_set and not file.named.get(role) and (has_states(file, value_set.instrument) or not own):
        return _scored(file, value_set, own)
    if not own:
        raise InputError(
            f"{file.table.name} needs a column {role}, or health states and a value set (--value-set). "
            f"Name the column if its heading differs (--columns {role}=HEADING)."
        )
    key = file.need(role)
    heading = file.table.headings[key]
    if value_set:
        file.say(
            f"Warning: {value_set.name} was not used. The numbers are those in the column {heading}, not scored states."
        )
    _say_what_scored(file, f"{key}_set")
    dead = file.table.shown(key).str.strip().str.fullmatch(DEATH.pattern, case=False).to_numpy(dtype=bool)
    if dead.any():
        file.say(f"Dead in {counted(int(dead.sum()), 'row')}, which is worth 0.")
        file.table.rows.loc[dead, key] = "0"
    numbers = file.numbers(key)
    plausible = numbers[~numbers.isin([*USUAL_CODES, 9]) & numbers.notna()]
    if utilities or (
        role == "value" and not plausible.between(LOWEST_UTILITY, HIGHEST_UTILITY).mean() <= 0.5
    ):
        within(file, key, numbers, LOWEST_UTILITY, 1 if utilities else HIGHEST_UTILITY, "a utility")
    else:
        _on_its_scale(file, key, numbers)
    return Values(numbers, dead, key=key)


def _say_what_scored(file: InputFile, key: str) -> None:
    """A file that was scored here has that in a column."""
    names = sorted(set(Cells(file.table).text(key).unique()) - {""})[:LABELS_LISTED]
    if names:
        file.used.add(key)
        start = (
            "Warning: the rows were not all scored alike, but" if len(names) > 1 else "The values were scored"
        )
        file.say(f"{start} with {listed(name[:200] for name in names)}.")
    for own in filter(None, map(built_in, names)):
        file.say(*notes_on_use(own))


def _scored(file: InputFile, value_set: ValueSet, own_values: list[str]) -> Values:
    places = places_for(file, value_set)
    for key in own_values[:1]:
        heading = file.table.headings[key]
        is_zero = (Cells(file.table).numbers(key) == 0).to_numpy() & (places == MISSING)
        file.used.add(key)
        file.say(f"The states were scored, and the numbers in the column {heading} were not used.")
        if value_set.is_utility and is_zero.any():
            places[is_zero] = IS_DEAD
            file.say(
                f"No state and 0 in {heading} was read as dead, in {counted(int(is_zero.sum()), 'row')}."
            )
    file.say(f"The value set is {value_set.signature}.")
    numbers = pd.Series(scores(value_set, places), index=file.table.rows.index, name="value")
    return Values(numbers, places == IS_DEAD, places=places)


def places_for(file: InputFile, value_set: ValueSet) -> np.ndarray:
    """The states to be scored. The user is told what goes with the set, and how a dispute bears on them."""
    places = state_places(file, value_set.instrument)
    if has_a_crosswalk(value_set) and any(_FIVE_LEVELS.search(str(one)) for one in file.problems):
        how = f"{PREFIX}{value_set.name}" if value_set.is_built_in else "its crosswalk (--crosswalk)"
        file.problems.insert(0, f"{value_set.name} is for three levels. For answers with five, use {how}.")
    file.say(*notes_on_use(value_set, places))
    return places


def scores(value_set: ValueSet, places: np.ndarray) -> np.ndarray:
    """Dead is 0 on the scale of utilities, and has no place on any other."""
    return value_set.at(places, dead=0 if value_set.is_utility else np.nan)


def groups_of(file: InputFile, key: str | None) -> pd.Series:
    """Labels that differ only in letter case are one group, named as it first appears."""
    if key is None:
        return pd.Series("", index=file.table.rows.index, dtype="str")
    labels = file.codes(key)
    doubtful = [
        name for name in labels.unique() if NO_ANSWER.fullmatch(name) or name in map(str, USUAL_CODES)
    ]
    if doubtful and labels.nunique() <= LABELS_LISTED:
        file.say(
            f"Warning: {listed(doubtful)} in {file.table.headings[key]} is a group of its own. {DECLARE}."
        )
    return labels.groupby(labels.str.casefold()).transform("first")


def sexes_of(file: InputFile, key: str) -> pd.Series:
    sexes = file.codes(key).str.lower()
    meant = sexes.replace(_SEXES)
    sexes = sexes.where(sexes.groupby(meant).transform("nunique") == 1, meant)
    if codes := sorted((sex for sex in set(sexes) if sex.lstrip("-").isdecimal()), key=natural_order):
        file.say(f"Each code for sex is a group of its own: {listed(codes[:LABELS_LISTED])}. {DECLARE}.")
    return sexes


def covariates_of(file: InputFile, names: Sequence[str], categories: Sequence[str] = ()) -> pd.DataFrame:
    """Numbers as slopes, and categories as dummies against the first. Missing stays missing."""
    file.table.require(*names, *categories)
    declared, columns = set(map(column_key, categories)), {}
    for key in dict.fromkeys(map(file.take, [*names, *categories])):
        heading, labelled = file.table.headings[key], file.table.labels.get(key, {})
        kinds = set(Cells(file.table).text(key)) - {""}
        numeric = set(filter(_is_a_number, kinds))
        if key not in declared and numeric and (labelled or len(numeric) >= len(kinds) / 2):
            columns[key] = numbers = measure(file, key)
            few = 2 < numbers.nunique() <= LABELS_LISTED and (numbers.dropna() % 1 == 0).all()
            file.say(
                f"Warning: the covariate {heading} was read as a number, with one slope, but has only "
                f"{numbers.nunique()} values. If they are codes, declare it a category (--categories {key})."
                if few
                else f"The covariate {heading} was read as a number, with one slope."
            )
            continue
        groups = sexes_of(file, key) if key in ("sex", "gender") else groups_of(file, key)
        names = sorted(set(groups) - {""}, key=natural_order)
        if not 0 < len(names) <= MOST_CATEGORIES:
            raise InputError(
                f"The covariate {heading} has {len(names):,} categories. It needs 1 to {MOST_CATEGORIES}."
            )
        columns |= {f"{key}={name}": (groups == name).astype(float).mask(groups == "") for name in names[1:]}
        shown = ", ".join(names[:LABELS_LISTED]) + (", …" if len(names) > LABELS_LISTED else "")
        file.say(
            f"The covariate {heading} was read as {counted(len(names), 'category', 'categories')}: {shown}."
        )
    return pd.DataFrame(columns, index=file.table.rows.index)


def _is_a_number(text: str) -> bool:
    try:
        as_number(text)
    except ValueError:
        return False
    return True
