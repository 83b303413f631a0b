"""The people whose answers were fitted, beside those who were excluded."""

from functools import partial

import pandas as pd

from analysis.estimation.covariates import SMALLEST_GROUP, variable_label
from analysis.modelling.included import PEOPLE
from analysis.modelling.runs import Run
from groundwork.documents.model import Layout, Table
from groundwork.documents.printed import Column, Row, printed
from groundwork.phrases import UNKNOWN, is_unknown, number, p_value, percent


def _people_on(side: str, characteristics: pd.DataFrame) -> int:
    """The first row counts them."""
    return int(characteristics[side][0])


def can_describe_the_excluded(run: Run) -> bool:
    return run.included is not None and _people_on("excluded", run.included) >= SMALLEST_GROUP


def included(run: Run) -> Table | None:
    """None where nothing is known of the people but their number."""
    characteristics = run.included
    if characteristics is None or len(characteristics) < 2:
        return None
    columns = [Column("Characteristic", _label, is_text=True)]
    for side in ("included", "excluded"):
        if _people_on(side, characteristics) >= SMALLEST_GROUP:
            columns.append(Column(side.title(), partial(_figure, side)))
    if can_describe_the_excluded(run):
        columns.append(Column("p", _p))
        title = "Included against excluded people"
        how = (
            "Among complete interviews, the excluded are those whom a manager left out, or who lost some answers to a "
            "cleaning rule. The tests are Welch's and Fisher's."
        )
    elif _people_on("excluded", characteristics):
        title = "Those who were included"
        how = "One person was excluded, and is not described."
    else:
        title = "Those who completed an interview"
        how = "None was excluded."
    rows = characteristics.assign(is_first=~characteristics["variable"].duplicated()).to_dict("records")
    return Table([printed(rows, columns)], title, how, Layout.LONG_LABELS, unrounded=characteristics)


def _label(row: Row) -> str:
    name = variable_label(row["variable"])
    if row["category"]:
        return f"{name}: {row['category'].replace('_', ' ')}"
    if row["variable"] == PEOPLE:
        return "People"
    return f"{name}: mean (SD)"


def _figure(side: str, row: Row) -> str:
    if is_unknown(row[side]):
        return UNKNOWN
    if not is_unknown(row[f"{side}_mean"]):
        return f"{number(row[f'{side}_mean'], 1)} ({number(row[f'{side}_sd'], 1)})"
    if row["category"]:
        return f"{number(row[side])} ({percent(row[f'{side}_share'], 1)})"
    return number(row[side])


def _p(row: Row) -> str:
    """A variable has one test, which stands in the row of its first category."""
    if row["is_first"] and row["variable"] != PEOPLE:
        return p_value(row["p"])
    return ""
