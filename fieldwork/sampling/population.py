"""A population's margins: read from a table, and set against the people who were interviewed."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import pandas as pd

from fieldwork.protocol.schema import Protocol
from fieldwork.sampling.categories import JOINT, Categories, age_band, folded, variable_name
from fieldwork.sampling.sample import Population, Sample, code_key
from groundwork.errors import InputError, quoted
from groundwork.source import LARGEST_FIELDWORK_TABLE, Source, refuse_if_larger
from groundwork.tables.cells import Cells
from groundwork.tables.reader import read_table

COLUMNS = ("variable", "category", "share")
MOST_CATEGORIES = 500
ROUNDING = 0.02  # by this much, published shares may miss their whole
UNKNOWN, UNLISTED = -1, -2


def _parts(text: str) -> list[str]:
    return [part.strip() for part in text.replace("×", JOINT).split(JOINT)]


def read_population(source: Source, sheet: str = "") -> Population:
    """Shares may be fractions or percentages. Each variable's are scaled to add up to 1."""
    refuse_if_larger(source.name, len(source.content), LARGEST_FIELDWORK_TABLE)
    table = read_table(source, COLUMNS, sheet)
    table.require(*COLUMNS)
    if not 0 < len(table.rows) <= MOST_CATEGORIES:
        raise InputError(f"{source.name} has {len(table.rows):,} categories. Give 1 to {MOST_CATEGORIES}.")
    cells = Cells(replace(table, rows=table.rows.assign(share=table.rows["share"].str.rstrip("% \xa0"))))
    variables = cells.codes("variable", required=True).map(
        lambda text: JOINT.join(map(variable_name, _parts(text)))
    )
    categories, shares = cells.codes("category", required=True), cells.numbers("share", required=True)
    cells.complain("share", shares < 0, "is below 0")
    problems = pd.Series(map(_category_problem, variables, categories), table.rows.index)
    for problem in filter(None, problems.unique()):
        cells.complain("category", (problems == problem) & (categories != "") & (variables != ""), problem)
    if cells.problems:
        raise InputError(*cells.problems)

    population: Population = defaultdict(dict)
    names = pd.Series(map(_category_name, variables, categories), table.rows.index)
    cells.complain("category", (variables + " " + names.map(folded)).duplicated(), "is there twice")
    for variable, name, share in zip(variables, names, shares, strict=True):
        population[variable][name] = share
    for variable, own in population.items():
        total = sum(own.values())
        if not any(abs(total / whole - 1) <= ROUNDING for whole in (1, 100)):
            cells.problems.append(
                f"{source.name}: the shares of {variable} add up to {total:,.4g}, not to 1 or 100."
            )
        cells.problems += (f"{source.name}: {problem}" for problem in _overlaps(variable, list(own)))
    if cells.problems:
        raise InputError(*cells.problems)
    return {
        variable: {name: share / sum(own.values()) for name, share in own.items()}
        for variable, own in population.items()
    }


def _category_problem(variable: str, category: str) -> str:
    variables, parts = variable.split(JOINT), _parts(category)
    if len(variables) != len(parts):
        return f"needs a part for each variable, with {JOINT} between them"
    if "age" in variables and not age_band(parts[variables.index("age")]):
        return "is not a range of ages such as 18-34 or 60+"
    return "is longer than 60 characters" if len(category) > 60 else ""


def _category_name(variable: str, category: str) -> str:
    pairs = zip(variable.split(JOINT), _parts(category), strict=True)
    return JOINT.join(str(age_band(part)) if name == "age" else part for name, part in pairs)


def _overlaps(variable: str, categories: list[str]) -> Iterator[str]:
    if "age" not in (variables := variable.split(JOINT)):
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
        return np.bincount(
            self.place[known], None if weights is None else weights[known], len(self.categories)
        )


def _with_strata(people: pd.DataFrame, strata: Mapping[str, Mapping[str, str]]) -> pd.DataFrame:
    """The list's word counts only for what the interview does not ask."""
    of_each = [strata.get(code_key(code), {}) for code in people["respondent"]] if strata else []
    names = {name for own in of_each for name in own}.difference(people)
    return people.assign(**{name: [own.get(name, "") for own in of_each] for name in names})


def _fits(
    variable: str, answers: pd.Series, parts: Sequence[str], protocol: Protocol
) -> tuple[np.ndarray, np.ndarray]:
    """Who is in each category (a row for each), and whose answer is unknown."""
    if variable == "age":
        ages, bands = answers.to_numpy(dtype=float), filter(None, map(age_band, parts))
        fits = [
            (ages >= band.low) & (ages < (np.inf if band.high is None else band.high + 1)) for band in bands
        ]
        return np.array(fits), np.isnan(ages)
    known, texts = Categories(protocol, variable), answers.astype("str").fillna("")
    codes = texts.map({text: known.code_of(text) for text in texts.unique()}).to_numpy(dtype=object)
    wanted = [known.code_of(part) for part in parts]
    # The answer "other" also stands for "I would rather not say", and few censuses have it.
    is_unsaid = (codes == "other") & (variable == "sex" and "other" not in wanted)
    return np.array([codes == code for code in wanted], dtype=bool), (codes == "") | is_unsaid


def _margin(variable: str, shares: Mapping[str, float], people: pd.DataFrame, protocol: Protocol) -> Margin:
    names, categories = variable.split(JOINT), list(shares)
    margin = Margin(variable, categories, np.array(list(shares.values())), np.full(len(people), UNKNOWN))
    columns = {variable_name(column): column for column in people}
    if absent := [name for name in names if name not in columns]:
        return replace(margin, problem=f"The study has no question or stratum called {quoted(absent[0])}.")
    fits, is_unknown = np.ones((len(categories), len(people)), dtype=bool), np.zeros(len(people), dtype=bool)
    for place, name in enumerate(names):
        parts = [category.split(JOINT)[place] for category in categories]
        own_fits, own_unknown = _fits(name, people[columns[name]], parts, protocol)
        fits, is_unknown = fits & own_fits, is_unknown | own_unknown
    places = np.where(is_unknown, UNKNOWN, np.where(fits.any(axis=0), fits.argmax(axis=0), UNLISTED))
    problem = ""
    if (fits.sum(axis=0) > 1).any():
        problem = f"Two categories of {variable} mean the same answer."
    elif (unlisted := places == UNLISTED).any():
        answers = people[[columns[name] for name in names]][unlisted].iloc[0]
        example = JOINT.join(f"{one:g}" if isinstance(one, float) else str(one) for one in answers)
        problem = (
            f"The population has no category of {variable} for {unlisted.sum():,} of the people, "
            f"such as {quoted(example)}. Add or widen one."
        )
    return replace(margin, place=places, problem=problem)


def margins(people: pd.DataFrame, sample: Sample, protocol: Protocol) -> list[Margin]:
    people = _with_strata(people, sample.strata)
    return [_margin(variable, shares, people, protocol) for variable, shares in sample.population.items()]


def against_population(of: Sequence[Margin], weights: np.ndarray | None = None) -> pd.DataFrame:
    """Shares are among the people who are in one of the variable's categories."""
    rows = []
    for margin in of:
        totals = [margin.totals(), *([] if weights is None else [margin.totals(weights)])]
        shares = [own / (own.sum() or np.nan) for own in totals]
        rows += [
            (margin.variable, *row)
            for row in zip(margin.categories, margin.shares, totals[0], *shares, strict=True)
        ]
    columns = [
        "variable",
        "category",
        "population",
        "people",
        "sample",
        *([] if weights is None else ["weighted"]),
    ]
    return pd.DataFrame(rows, columns=columns)
