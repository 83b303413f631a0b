"""Read a list of respondents' codes with their strata, and nothing that could say who they are."""

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

import pandas as pd

from fieldwork.protocol.details import LONGEST_RESPONDENT_CODE, code_key
from fieldwork.sampling.categories import folded, variable_name
from fieldwork.sampling.sample import MOST_CODES, Person
from fieldwork.sampling.tables import STANDING_COLUMNS, STRATUM
from groundwork.errors import InputError
from groundwork.phrases import listed
from groundwork.source import LARGEST_FIELDWORK_TABLE, Source, refuse_if_larger
from groundwork.tables.cells import Cells
from groundwork.tables.reader import read_table

CODE_COLUMNS = ("code", "respondent", "respondent_code", "id")
MOST_STRATA = 10
LONGEST_STRATUM = 60
FEW_VALUES = 20
_PERSONAL_HEADING = re.compile(
    r"name|phone|mobile|mail|addres|street|post_?code|zip|birth|contact|note|remark|comment|^tel$|^dob$"
)
_CONTACT_DETAIL = re.compile(r"@|[0-9]{7}|([0-9]{2,4}[ )]+){2}[0-9]{2}")
_NOT_A_CODE = re.compile(r"@|^\+[0-9]|^[^\W\d_]{2,}([ ,]+[^\W\d_]{2,})+$")


class ListFile(NamedTuple):
    people: list[Person]
    note: str


def _is_a_stratum(name: str, values: pd.Series, known: Collection[str]) -> bool:
    """A column that is not known by its heading must put people in a few groups, as names and numbers do not."""
    distinct = set(values) - {""}
    if any(len(value) > LONGEST_STRATUM or _CONTACT_DETAIL.search(value) for value in distinct):
        return False
    if name in {"age", "sex", "region", *known} or name.startswith("strat"):
        return True
    return not _PERSONAL_HEADING.search(name) and len(distinct) <= min(FEW_VALUES, (values != "").sum() / 2)


def _spelt_one_way(values: pd.Series) -> pd.Series:
    first: dict[str, str] = {}
    return values.map(
        {value: first.setdefault(folded(value), " ".join(value.split())) for value in values.unique()}
    )


def read_list(source: Source, team: Mapping[str, str], variables: Collection[str]) -> ListFile:
    """`team` has the interviewers' usernames by their small letters, and `variables` what the study asks about."""
    refuse_if_larger(source.name, len(source.content), LARGEST_FIELDWORK_TABLE)
    table = read_table(source, [*CODE_COLUMNS, "interviewer", "stratum", *variables])
    code_column = next(filter(table.has, CODE_COLUMNS), "code")
    table.require(code_column)
    if not 0 < len(table.rows) <= MOST_CODES:
        raise InputError(f"{source.name} has {len(table.rows):,} codes. Give 1 to {MOST_CODES:,}.")
    cells = Cells(table)
    codes = cells.codes(code_column, required=True)
    names = cells.codes("interviewer").str.lower()
    cells.complain(code_column, (codes != "") & codes.map(code_key).duplicated(), "is there twice")
    cells.complain(code_column, codes.map(len) > LONGEST_RESPONDENT_CODE, "is too long for a code")
    cells.complain(code_column, codes.map(re.compile(r"\W+").fullmatch).notna(), "has no letter or digit")
    cells.complain(
        code_column, codes.map(_NOT_A_CODE.search).notna(), "looks like a name or a contact detail"
    )
    cells.complain(
        "interviewer", ~names.isin(["", *team]), "is not an interviewer here. Add them under People"
    )

    strata = {}
    left_out = []
    for column, heading in table.headings.items():
        if column in (code_column, "interviewer", *STANDING_COLUMNS):
            continue
        variable = variable_name(heading)
        # It is first read apart, so that a bad cell in a column that is left out stops nothing.
        if _is_a_stratum(variable, Cells(table).codes(column), variables):
            strata[variable_name(variable.removeprefix(STRATUM))] = _spelt_one_way(cells.codes(column))
        else:
            left_out.append(heading)
    if len(strata) > MOST_STRATA:
        cells.problems.append(
            f"{source.name} has {len(strata)} columns of strata. The limit is {MOST_STRATA}."
        )
    if cells.problems:
        raise InputError(*cells.problems)
    people = []
    for code, name, *values in zip(codes, names, *strata.values(), strict=True):
        given = {stratum: value for stratum, value in zip(strata, values, strict=True) if value}
        people.append(Person(code, given, team.get(name, "")))
    if not left_out:
        return ListFile(people, note="")
    return ListFile(
        people,
        note=f"Not stored, as it could say who someone is: {listed(left_out)}. "
        "If a column is a stratum, begin its heading with that word.",
    )
