"""A population's margins: read from a table, and set against the people who were interviewed."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from fieldwork.protocol.details import code_key
from fieldwork.protocol.schema import Protocol
from fieldwork.sampling.categories import JOINT, Categories, age_band, folded, variable_name
from fieldwork.sampling.sample import Population, Sample
from groundwork.errors import InputError, quoted
from groundwork.source import LARGEST_FIELDWORK_TABLE, Source, refuse_if_larger
from groundwork.tables.cells import Cells
from groundwork.tables.reader import read_table

COLUMNS = ("variable", "category", "share")
MOST_CATEGORIES = 500
ROUNDING = 0.02  # by this much, published shares may miss their whole
LONGEST_CATEGORY = 60
# In place of a person's category.
UNKNOWN = -1  # they gave no answer
UNLISTED = -2  # the population has no category for their answer


def _parts(text: str) -> list[str]:
    return [part.strip() for part in text.replace("×", JOINT).split(JOINT)]


def read_population(source: Source, sheet: str = "") -> Population:
    """Shares may be fractions or percentages. Each variable's are scaled to add up to 1."""
    refuse_if_larger(source.name, len(source.content), LARGEST_FIELDWORK_TABLE)
    table = read_table(source, COLUMNS, sheet)
    table.require(*COLUMNS)
    if not 0 < len(table.rows) <= MOST_CATEGORIES:
        raise InputError(f"{source.name} has {len(table.rows):,} categories. Give 1 to {MOST_CATEGORIES}.")
    without_percent_signs = table.rows.assign(share=table.rows["share"].str.rstrip("% \xa0"))
    cells = Cells(replace(table, rows=without_percent_signs))
    variables = cells.codes("variable", required=True).map(_variable_name)
    categories = cells.codes("category", required=True)
    shares = cells.numbers("share", required=True)
    cells.complain("share", shares < 0, "is below 0")
    faults = variables.combine(categories, _category_problem)[(categories != "") & (variables != "")]
    for fault in faults.unique():
        if fault:
            cells.complain("category", faults == fault, fault)
    if cells.problems:
        raise InputError(*cells.problems)

    names = variables.combine(categories, _category_name)
    cells.complain("category", (variables + " " + names.map(folded)).duplicated(), "is there twice")
    population: Population = defaultdict(dict)
    for variable, name, share in zip(variables, names, shares, strict=True):
        population[variable][name] = share
    for variable, by_category in population.items():
        total = sum(by_category.values())
        if not any(abs(total / whole - 1) <= ROUNDING for whole in (1, 100)):
            cells.problems.append(
                f"{source.name}: the shares of {variable} add up to {total:,.4g}, not to 1 or 100."
            )
        cells.problems += [f"{source.name}: {overlap}" for overlap in _overlaps(variable, list(by_category))]
    if cells.problems:
        raise InputError(*cells.problems)
    return {variable: _adding_up_to_one(by_category) for variable, by_category in population.items()}


def _adding_up_to_one(shares: dict[str, float]) -> dict[str, float]:
    total = sum(shares.values())
    return {name: share / total for name, share in shares.items()}


def _variable_name(written: str) -> str:
    return JOINT.join(variable_name(part) for part in _parts(written))


def _category_problem(variable: str, category: str) -> str:
    variables = variable.split(JOINT)
    parts = _parts(category)
    if len(variables) != len(parts):
        return f"needs a part for each variable, with {JOINT} between them"
    if "age" in variables and not age_band(parts[variables.index("age")]):
        return "is not a range of ages such as 18-34 or 60+"
    if len(category) > LONGEST_CATEGORY:
        return f"is longer than {LONGEST_CATEGORY} characters"
    return ""


def _category_name(variable: str, category: str) -> str:
    pairs = zip(variable.split(JOINT), _parts(category), strict=True)
    return JOINT.join(str(age_band(part)) if name == "age" else part for name, part in pairs)


def _overlaps(variable: str, categories: list[str]) -> Iterator[str]:
    """Among categories that differ only in their ages."""
    variables = variable.split(JOINT)
    if "age" not in variables:
        return
    alike = defaultdict(list)
    for category in categories:
        parts = category.split(JOINT)
        band = age_band(parts.pop(variables.index("age")))
        alike[tuple(map(folded, parts))].append(band)
    for bands in alike.values():
        for one, other in combinations(filter(None, bands), 2):
            if one.holds(other.low) or other.holds(one.low):
                yield f"the ages {one} and {other} overlap."


@dataclass(frozen=True)
class Margin:
    variable: str
    categories: list[str]
    shares: np.ndarray
    place: np.ndarray  # for each person, that of their category, or UNKNOWN or UNLISTED
    problem: str = ""  # why it cannot be weighted to

    def totals(self, weights: np.ndarray | None = None) -> np.ndarray:
        known = self.place >= 0
        if weights is not None:
            weights = weights[known]
        return np.bincount(self.place[known], weights, len(self.categories))


def _with_strata(people: pd.DataFrame, strata: Mapping[str, Mapping[str, str]]) -> pd.DataFrame:
    """The list's word counts only for what the interview does not ask."""
    if not strata:
        return people
    of_each_person = [strata.get(code_key(code), {}) for code in people["respondent"]]
    only_on_the_list = {name for listed in of_each_person for name in listed}.difference(people)
    return people.assign(
        **{name: [listed.get(name, "") for listed in of_each_person] for name in only_on_the_list}
    )


class _Fits(NamedTuple):
    in_category: np.ndarray  # by category and person
    is_unknown: np.ndarray  # by person


def _fits_of_ages(answers: pd.Series, parts: Sequence[str]) -> _Fits:
    ages = answers.to_numpy(dtype=float)
    rows = []
    for band in filter(None, map(age_band, parts)):
        end = np.inf if band.high is None else band.high + 1
        rows.append((ages >= band.low) & (ages < end))
    return _Fits(np.array(rows), np.isnan(ages))


def _fits(variable: str, answers: pd.Series, parts: Sequence[str], protocol: Protocol) -> _Fits:
    """`parts` are what each category says of this one variable."""
    if variable == "age":
        return _fits_of_ages(answers, parts)
    known = Categories(protocol, variable)
    texts = answers.astype("str").fillna("")
    codes = texts.map({text: known.code_of(text) for text in texts.unique()}).to_numpy(dtype=object)
    wanted = [known.code_of(part) for part in parts]
    is_unknown = codes == ""
    # The answer "other" also stands for "I would rather not say", and few censuses have it.
    if variable == "sex" and "other" not in wanted:
        is_unknown |= codes == "other"
    return _Fits(np.array([codes == code for code in wanted], dtype=bool), is_unknown)


def _margin(variable: str, shares: Mapping[str, float], people: pd.DataFrame, protocol: Protocol) -> Margin:
    names = variable.split(JOINT)
    categories = list(shares)
    margin = Margin(variable, categories, np.array(list(shares.values())), np.full(len(people), UNKNOWN))
    columns = {variable_name(column): column for column in people}
    for name in names:
        if name not in columns:
            return replace(margin, problem=f"The study has no question or stratum called {quoted(name)}.")

    # A person is in a joint category if they fit each of its parts.
    in_category = np.ones((len(categories), len(people)), dtype=bool)
    is_unknown = np.zeros(len(people), dtype=bool)
    for position, name in enumerate(names):
        parts = [category.split(JOINT)[position] for category in categories]
        fits = _fits(name, people[columns[name]], parts, protocol)
        in_category &= fits.in_category
        is_unknown |= fits.is_unknown
    places = np.where(in_category.any(axis=0), in_category.argmax(axis=0), UNLISTED)
    places[is_unknown] = UNKNOWN

    problem = ""
    unlisted = people[places == UNLISTED]
    if (in_category.sum(axis=0) > 1).any():
        problem = f"Two categories of {variable} mean the same answer."
    elif len(unlisted):
        answers = unlisted[[columns[name] for name in names]].iloc[0]
        example = JOINT.join(
            f"{answer:g}" if isinstance(answer, float) else str(answer) for answer in answers
        )
        problem = (
            f"The population has no category of {variable} for {len(unlisted):,} of the people, "
            f"such as {quoted(example)}. Add or widen one."
        )
    return replace(margin, place=places, problem=problem)


def margins(people: pd.DataFrame, sample: Sample, protocol: Protocol) -> list[Margin]:
    people = _with_strata(people, sample.strata)
    return [_margin(variable, shares, people, protocol) for variable, shares in sample.population.items()]


def against_population(of: Sequence[Margin], weights: np.ndarray | None = None) -> pd.DataFrame:
    """Shares are among the people who are in one of the variable's categories."""
    columns = ["variable", "category", "population", "people", "sample"]
    if weights is not None:
        columns.append("weighted")
    rows = []
    for margin in of:
        counts = margin.totals()
        figures = [margin.shares, counts, _shares(counts)]
        if weights is not None:
            figures.append(_shares(margin.totals(weights)))
        rows += [(margin.variable, *row) for row in zip(margin.categories, *figures, strict=True)]
    return pd.DataFrame(rows, columns=columns)


def _shares(totals: np.ndarray) -> np.ndarray:
    return totals / (totals.sum() or np.nan)
