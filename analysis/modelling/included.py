"""The people whose answers were all kept, against those whom a manager or a cleaning rule left out. No Django."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import stats

from analysis.cleaning import Cleaning
from analysis.estimation.covariates import SMALLEST_GROUP, is_number, person_variable, person_variables
from fieldwork.protocol.question_columns import column_names
from groundwork.phrases import natural_order

MOST_CATEGORIES = 40
RANDOM_TABLES = 20_000
NO_CHARACTERISTIC = ("interviewer", "ctto_", "dce_")  # the standard questions about the tasks begin so
FEWEST_OF_AN_UNDECLARED_ANSWER = 5  # an imported column may be free text, which must not be printed
PEOPLE = "(people)"
SIDES = ("included", "excluded")


def fisher_p(counts: np.ndarray) -> float:
    """Exact for two rows. For more, from random tables with the same margins."""
    if len(counts) == 2:
        return float(stats.fisher_exact(counts).pvalue)
    tables = stats.random_table(counts.sum(axis=1), counts.sum(axis=0), seed=0)
    no_likelier = tables.logpmf(tables.rvs(RANDOM_TABLES)) <= tables.logpmf(counts) + 1e-9
    return float(no_likelier.sum() + 1) / (RANDOM_TABLES + 1)


def _of_a_number(sides: list[pd.Series]) -> Iterator[dict[str, object]]:
    row: dict[str, object] = {"category": ""}
    for name, side in zip(SIDES, sides, strict=True):
        row |= {name: len(side), f"{name}_mean": side.mean(), f"{name}_sd": side.std()}
    if all(side.std() > 0 for side in sides):
        row["p"] = stats.ttest_ind(*sides, equal_var=False).pvalue
    yield row


def _of_categories(sides: list[pd.Series]) -> Iterator[dict[str, object]]:
    counts = (
        pd.concat([side.value_counts() for side in sides], axis="columns", keys=SIDES).fillna(0).astype(int)
    )
    if len(counts) > MOST_CATEGORIES:
        return
    counts = counts.loc[sorted(counts.index, key=natural_order)]
    p = fisher_p(counts.to_numpy()) if counts.sum().all() else np.nan
    table = counts.join((counts / counts.sum()).add_suffix("_share")).assign(p=p)
    yield from table.reset_index(names="category").to_dict("records")


def _described(sides: list[pd.Series]) -> Iterator[dict[str, object]]:
    lone = [name for name, side in zip(SIDES, sides, strict=True) if 0 < len(side) < SMALLEST_GROUP]
    shown = [side if len(side) >= SMALLEST_GROUP else side.iloc[:0] for side in sides]
    if pd.concat(shown).nunique() > 1:
        of_kind = _of_a_number if is_number(shown[0]) else _of_categories
        for row in of_kind(shown):
            yield row | dict.fromkeys(lone, np.nan)  # and not a count of 0


def included_and_excluded(cleaning: Cleaning) -> pd.DataFrame:
    """Among complete, real interviews. The first row counts the people; in the others, unknowns are left out.

    A side on which a variable is known of only one person has no figures for it.
    """
    dataset = cleaning.raw
    reason = cleaning.reasons["interviews"]
    is_excluded = reason == "excluded"
    for name, answers in dataset.responses.items():
        by_a_rule = np.isin(cleaning.reasons[name], cleaning.rules)
        is_excluded[dataset.person_of(answers[by_a_rule])] = True
    groups = [(reason == "") & ~is_excluded, is_excluded]
    rows = [
        {"variable": PEOPLE, "category": "", **dict(zip(SIDES, map(np.count_nonzero, groups), strict=True))}
    ]
    declared = {name for question in dataset.protocol.questions for name in column_names(question)}
    undeclared = set(dataset.question_columns) - declared
    for name in person_variables(dataset.interviews, dataset.protocol):
        variable = person_variable(dataset, name)
        if name in undeclared and not is_number(variable):
            is_rare = variable.map(variable.value_counts()) < FEWEST_OF_AN_UNDECLARED_ANSWER
            variable = variable.mask(is_rare & (variable != ""), "(rare answers)")
        sides = [variable[group & variable.notna() & (variable != "")] for group in groups]
        if not name.startswith(NO_CHARACTERISTIC):
            rows += ({"variable": name} | row for row in _described(sides))
    figures = [f"{side}{figure}" for side in SIDES for figure in ("", "_share", "_mean", "_sd")]
    return pd.DataFrame(rows, columns=["variable", "category", *figures, "p"])
