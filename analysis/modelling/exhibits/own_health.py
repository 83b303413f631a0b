"""Norms and known groups, from each value set's values for the respondents' own health."""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from analysis.estimation.covariates import SMALLEST_GROUP
from analysis.estimation.result import Fit
from analysis.modelling.exhibits.side_by_side import Cells, side_by_side
from analysis.outcomes.known_groups.calculation import QUARTILE_CLASSES, known_groups, quartile_classes
from analysis.outcomes.norms.calculation import norms
from fieldwork.protocol.states import as_levels
from groundwork.documents.printed import Printed
from groundwork.errors import InputError
from groundwork.phrases import number, p_value

ALL = "All"  # the norms' category for every sex, and for every age


class OwnHealth(NamedTuple):
    norms: list[Printed]
    known_groups: list[Printed]


def own_health(fits: Mapping[str, Fit]) -> OwnHealth:
    by_norm = {}
    by_group = {}
    for name, fit in fits.items():
        interviews = fit.dataset.interviews
        people = interviews[interviews["own_state"] != ""]
        if fit.is_latent or people.empty:
            continue
        predicted, _ = fit.predict(as_levels(people["own_state"], fit.dataset.protocol.instrument))
        values = pd.Series(predicted, people.index)
        by_norm[name] = _norms(values, people)
        try:
            by_group[name] = _known_groups(values, people)
        except InputError:
            continue  # too few people, or no VAS
    return OwnHealth(side_by_side("Group (people)", by_norm), side_by_side("Own health, 0 to 100", by_group))


def _norms(values: pd.Series, people: pd.DataFrame) -> Cells:
    """Of everybody, and of women and men by age."""
    cells = {}
    for row in norms(values, people["age"], people["sex"]).tables["norms"].to_dict("records"):
        is_by_age_alone = row["sex"] == ALL and row["age"] != ALL
        if is_by_age_alone or row["sex"] == "other" or row["people"] < SMALLEST_GROUP:
            continue
        age = "all ages" if row["age"] == ALL else row["age"].lower()
        cells[f"{row['sex'].title()}, {age} ({row['people']:,})"] = number(row["mean"], 3)
    return cells


def _known_groups(values: pd.Series, people: pd.DataFrame) -> Cells:
    tables = known_groups(values, quartile_classes(people["own_vas"])).tables
    cells = {row["group"]: number(row["mean"], 3) for row in tables["groups"].to_dict("records")}
    numbers = {group: position for position, group in enumerate(QUARTILE_CLASSES, 1)}
    for row in tables["differences"].to_dict("records"):
        label = f"Group {numbers[row['group']]} less {numbers[row['against']]} (p)"
        cells[label] = _with_p(row["difference"], row["p"])
    (anova,) = tables["anova"].to_dict("records")
    cells["ANOVA F (p)"] = _with_p(anova["f"], anova["p"])
    return cells


def _with_p(figure: float, p: float) -> str:
    return f"{number(figure, 3)} ({p_value(p)})"
