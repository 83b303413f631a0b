"""Columns that put people in groups, and covariates, which may be groups or numbers."""

from collections.abc import Sequence

import pandas as pd

from analysis.own_files.input_file import InputFile
from analysis.own_files.numbers import DECLARE_IT, LABELS_LISTED, USUAL_CODES, measure
from groundwork.errors import InputError
from groundwork.messages import Pointer, note, warning
from groundwork.phrases import counted, listed, natural_order
from groundwork.tables.cells import NO_ANSWER, Cells, is_a_number
from groundwork.tables.reader import column_key

MOST_CATEGORIES = 100
FEW_GROUPS = 12  # with more, numbers are likely to be ids or a measure, and 99 may be one of them
_CODES_AS_TEXT = {str(code) for code in USUAL_CODES}
_SEXES = {"f": "female", "woman": "female", "women": "female", "m": "male", "man": "male", "men": "male"}


def groups_of(file: InputFile, key: str | None) -> pd.Series:
    """Labels that differ only in letter case are one group, named as it first appears."""
    if key is None:
        return pd.Series("", index=file.table.rows.index, dtype="str")
    labels = file.codes(key)
    doubtful = [label for label in labels.unique() if NO_ANSWER.fullmatch(label) or label in _CODES_AS_TEXT]
    if doubtful and labels.nunique() <= FEW_GROUPS:
        file.say(
            warning(
                "no_answer_is_a_group",
                "{labels} in {heading} is a group of its own. {declare}.",
                labels=listed(doubtful),
                heading=file.table.headings[key],
                declare=DECLARE_IT,
            )
        )
    return labels.groupby(labels.str.casefold()).transform("first")


def sexes_of(file: InputFile, key: str) -> pd.Series:
    """The file's own words are kept, unless it writes one sex in several ways."""
    written = file.codes(key).str.lower()
    meant = written.replace(_SEXES)
    has_one_spelling = written.groupby(meant).transform("nunique") == 1
    sexes = written.where(has_one_spelling, meant)
    codes = sorted((sex for sex in set(sexes) if sex.lstrip("-").isdecimal()), key=natural_order)
    if codes:
        file.say(
            note(
                "codes_for_sex",
                "Each code for sex is a group of its own: {codes}. {declare}.",
                codes=listed(codes[:LABELS_LISTED]),
                declare=DECLARE_IT,
            )
        )
    return sexes


def covariates_of(file: InputFile, names: Sequence[str], categories: Sequence[str] = ()) -> pd.DataFrame:
    """Numbers as slopes, and categories as dummies against the first. Missing stays missing."""
    file.table.require(*names, *categories)
    keys = [file.take(name) for name in [*names, *categories]]
    declared_categories = {column_key(name) for name in categories}
    columns = {}
    for key in dict.fromkeys(keys):
        if key not in declared_categories and _holds_numbers(file, key):
            columns[key] = _as_a_slope(file, key)
        else:
            columns |= _as_dummies(file, key)
    return pd.DataFrame(columns, index=file.table.rows.index)


def _holds_numbers(file: InputFile, key: str) -> bool:
    """A few words among numbers are slips, which `measure` then refuses."""
    cells = set(Cells(file.table).text(key)) - {""}
    numbers = [cell for cell in cells if is_a_number(cell)]
    if not numbers:
        return False
    if file.table.labels.get(key):  # such as a scale whose ends are labelled
        return True
    return len(numbers) >= len(cells) / 2


def _as_a_slope(file: InputFile, key: str) -> pd.Series:
    heading = file.table.headings[key]
    numbers = measure(file, key)
    # With two values, a slope and a category come to the same.
    may_be_codes = 2 < numbers.nunique() <= FEW_GROUPS and (numbers.dropna() % 1 == 0).all()
    if may_be_codes:
        file.say(
            warning(
                "covariate_may_be_codes",
                "the covariate {heading} was read as a number, with one slope, but has only {count} values. "
                "If they are codes, declare it a category {how}.",
                heading=heading,
                count=numbers.nunique(),
                how=Pointer("categories", key),
            )
        )
    else:
        file.say(
            note(
                "covariate_is_a_number",
                "The covariate {heading} was read as a number, with one slope.",
                heading=heading,
            )
        )
    return numbers


def _as_dummies(file: InputFile, key: str) -> dict[str, pd.Series]:
    heading = file.table.headings[key]
    groups = sexes_of(file, key) if key in ("sex", "gender") else groups_of(file, key)
    names = sorted(set(groups) - {""}, key=natural_order)
    if not 0 < len(names) <= MOST_CATEGORIES:
        raise InputError(
            f"The covariate {heading} has {len(names):,} categories. It needs 1 to {MOST_CATEGORIES}."
        )
    shown = ", ".join(names[:LABELS_LISTED])
    if len(names) > LABELS_LISTED:
        shown += ", …"
    file.say(
        note(
            "covariate_is_a_category",
            "The covariate {heading} was read as {categories}: {names}.",
            heading=heading,
            categories=counted(len(names), "category", "categories"),
            names=shown,
        )
    )
    return {f"{key}={name}": (groups == name).astype(float).mask(groups == "") for name in names[1:]}
