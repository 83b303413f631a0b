"""The tables that only some fits have: classes, joint tests, subgroups and sensitivity to the cleaning."""

import pandas as pd

from analysis.estimation.covariates import variable_label
from analysis.estimation.joint_tests import LEVELS
from analysis.estimation.result import Fit
from analysis.modelling.exhibits.side_by_side import side_by_side, with_errors
from groundwork.documents.model import Layout, Table, listing
from groundwork.documents.printed import Column, Row, number_column, text_column
from groundwork.phrases import p_value
from qc.figures.arm_differences_table import differences_table


def further_tables(fit: Fit, *, with_arms: bool = True) -> list[Table]:
    tables = []
    if "classes" in fit.tables:
        tables.append(_classes(fit.tables["classes"]))
    if "tests" in fit.tables:
        tables.append(_tests(fit.tables["tests"]))
    if "subgroups" in fit.tables and (with_arms or not is_split_by_arm(fit)):
        tables.append(by_subgroup(fit))
    if "arm-differences" in fit.tables and with_arms:
        tables.append(differences_table(fit.tables["arm-differences"]))
    if "sensitivity" in fit.tables:
        tables.append(_sensitivity(fit.tables["sensitivity"]))
    return tables


def _classes(estimates: pd.DataFrame) -> Table:
    columns = {}
    for name, of_class in estimates.groupby("class"):
        heading = "Mean" if name == "mean" else f"Class {name}"
        columns[heading] = with_errors(of_class)
    return Table(
        side_by_side("Term", columns),
        title="Classes of people",
        how="Each class's share of the people and its decrements, with standard errors in brackets.",
        layout=Layout.LABELLED,
        unrounded=estimates,
    )


def _test_name(row: Row) -> str:
    if row["variable"] == LEVELS:
        return "Homoscedasticity"
    return f"{variable_label(row['variable'])}, {row['place']}"


def _tests(tests: pd.DataFrame) -> Table:
    how = "Homoscedasticity is that cTTO values spread alike at every level, in a main-effects Tobit model. "
    if (tests["variable"] != LEVELS).any():
        how += "A covariate's test is that all its terms are 0, with p from shuffling the people. "
    how += (
        "Each p is that of a score test, clustered by person. The likelihood ratio overstates the evidence."
    )
    columns = [
        Column("Test", _test_name, is_text=True),
        number_column("Terms", "df"),
        number_column("Score statistic", "score", 1),
        Column("p", lambda row: p_value(row["p"])),
        number_column("Likelihood ratio", "likelihood_ratio", 1),
    ]
    return listing(tests, columns, "Joint tests", how, Layout.LABELLED)


def is_split_by_arm(fit: Fit) -> bool:
    return "subgroups" in fit.tables and fit.tables["subgroups"]["variable"][0] == "arm"


def by_subgroup(fit: Fit) -> Table:
    estimates = fit.tables["subgroups"]
    tests = fit.tables["subgroup-tests"]
    labels = {"MEAN_VALUE": "Mean value of all states", "WORST_VALUE": "Value of the worst state"}
    columns = {}
    for (group, people), of_group in estimates.groupby(["group", "people"], sort=False):
        columns[f"{group} ({people:,})"] = with_errors(of_group.replace({"term": labels}))
    p = tests.set_index("term")["p"].map(p_value)
    return Table(
        side_by_side("Term", columns),
        title=f"Value sets by {variable_label(estimates['variable'][0]).lower()}",
        how="The model fitted to each group, with its number of people. That the groups have the same value set has "
        f"a p of {p['ALL']}; the same mean value, {p['MEAN_VALUE']}; and the same worst state, {p['WORST_VALUE']}.",
        layout=Layout.LABELLED,
        unrounded=estimates,
    )


def _sensitivity(refits: pd.DataFrame) -> Table:
    columns = [
        text_column("Data", "description"),
        number_column("People", "people"),
        number_column("Answers", "answers"),
        number_column("Worst state", "worst_value", 3),
        number_column("Mean change", "mean_change", 3),
        number_column("Largest change", "largest_change", 3),
        number_column("Steps in the wrong order", "inconsistent_steps"),
    ]
    how = "The model fitted again, to other data. Changes are in value, over all states."
    for row in refits.to_dict("records"):
        if row["problem"]:
            how += f" {row['description']}: {row['problem']}"
    return listing(refits, columns, "The value set under other cleaning", how, Layout.LONG_LABELS)
