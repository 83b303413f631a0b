"""The tables that the report of a comparison and the study report share. No Django."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.estimation.covariates import variable_label
from analysis.estimation.joint_tests import LEVELS
from analysis.estimation.result import Fit
from analysis.modelling.included import PEOPLE
from analysis.modelling.runs import Run
from fieldwork.protocol.states import typical_states
from groundwork.arrays import Z_95
from groundwork.documents.printed import (
    Column,
    Printed,
    Row,
    number_column,
    percent_column,
    printed,
    text_column,
)
from groundwork.phrases import UNKNOWN, is_unknown, number, p_value, percent

MODELS_ACROSS = 5


@dataclass(frozen=True)
class Exhibit:
    title: str
    how: str  # to read it
    figures: pd.DataFrame  # unrounded
    tables: Sequence[Printed | None]
    look: str = "models"  # the tables' CSS class


MEASURES = [
    number_column("People", "people"),
    number_column("Answers (BIC's n)", "n"),
    number_column("Free parameters", "parameters"),
    text_column("Likelihood group", "likelihood_group"),
    number_column("Log-likelihood", "loglik", 1),
    number_column("AIC", "aic", 1),
    number_column("BIC", "bic", 1),
    number_column("Steps in the wrong order", "inconsistent_steps"),
    number_column("Value of the worst state", "worst_value", 3),
    percent_column("States below 0", "share_below_zero", 1),
    number_column("SD of the states' misfit", "misfit_sd", 4),
    number_column("MAE, in sample", "mae", 3),
    number_column("RMSE, in sample", "rmse", 3),
    number_column("Concordance, in sample", "concordance", 3),
    number_column("MAE, block left out", "held_out_mae", 3),
    number_column("RMSE, block left out", "held_out_rmse", 3),
    number_column("Concordance, block left out", "held_out_concordance", 3),
    number_column("Mean squared difference from the first", "msd_from_first", 4),
    number_column("Concordance with the first", "concordance_with_first", 3),
]


def across(corner: str, columns: dict[str, dict[str, str]]) -> list[Printed]:
    """Models as columns, in as many tables as fit the page. Rows with nothing known are left out."""
    names, tables = list(columns), []
    across = math.ceil(len(names) / math.ceil(len(names) / MODELS_ACROSS)) if names else 1
    for start in range(0, len(names), across):
        shown = {name: columns[name] for name in names[start : start + across]}
        labels = dict.fromkeys(label for column in shown.values() for label in column)
        rows = [[label, *(column.get(label, UNKNOWN) for column in shown.values())] for label in labels]
        tables.append(Printed([corner, *shown], [row for row in rows if set(row[1:]) != {UNKNOWN}]))
    return tables


def with_errors(table: pd.DataFrame) -> dict[str, str]:
    return {
        row["term"]: f"{number(row['estimate'], 3)} ({number(row['se'], 3)})"
        for row in table.to_dict("records")
    }


def listing(
    title: str, how: str, figures: pd.DataFrame, columns: Sequence[Column], look: str = "models"
) -> Exhibit:
    return Exhibit(title, how, figures, [printed(figures.to_dict("records"), columns)], look)


def _stacked(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, names=["model"]).reset_index("model")


def measures(comparison: pd.DataFrame) -> Exhibit:
    columns = {
        row["model"]: {measure.heading: measure.show(row) for measure in MEASURES}
        for row in comparison.to_dict("records")
    }
    how = (
        "AIC and BIC compare only within a likelihood group: fits with the same rows, weights, censoring and "
        "intervals. Errors and Lin's concordance are against the observed mean of each cTTO state, so a censored "
        "model, which reaches below the floor on purpose, scores worse on them. With a block left out, a state counts "
        "once for each block that holds it, so those figures compare between models, not with the figures in sample. "
        "A dash means that the figure does not apply, or that the model cannot be fitted without one of the blocks."
    )
    return Exhibit("Fit and accuracy", how, comparison, across("Measure", columns))


def coefficients(fits: Mapping[str, Fit], names_interviewers: bool = True) -> Exhibit:
    tables = {name: fit.coefficients for name, fit in fits.items()}
    if not names_interviewers:
        tables = {name: own[~own["term"].str.contains("interviewer=")] for name, own in tables.items()}
    rescaled = {
        name: own.assign(estimate=own["rescaled"], se=own["rescaled_se"]).dropna()
        for name, own in tables.items()
        if "rescaled" in own
    }
    # A class's own are in the table of classes.
    shown = {name: own[~own["term"].str.match(r"CLASS\d_")] for name, own in tables.items()}
    terms = {term for own in shown.values() for term in own["term"]}
    meanings = {
        "LNSIGMA": "LNSIGMA is the log scale of the cTTO errors.",
        "LNTHETA": "LNTHETA is the log scale of the choices.",
        "LNSIGMA_PERSON": "LNSIGMA_PERSON is the log SD of people's intercepts.",
        "L2": "Under CALE, a dimension has one weight, and L2, L3 and so on are each level's share of it.",
        "SD_": "SD_ is a coefficient's spread between people.",
        "CORR_": "CORR_ is a correlation between two.",
        "MAPPING_SLOPE": "MAPPING_SLOPE turns the choices' latent scale into disutility.",
    }
    how = " ".join(text for start, text in meanings.items() if any(term.startswith(start) for term in terms))
    return Exhibit(
        "Coefficients",
        f"Disutilities against level 1, with standard errors in brackets. {how}".strip(),
        _stacked(tables),
        [
            *across("Term", {name: with_errors(own) for name, own in shown.items()}),
            *across("Term, rescaled", {name: with_errors(own) for name, own in rescaled.items()}),
        ],
    )


def importance(fits: Mapping[str, Fit]) -> Exhibit:
    tables = {name: fit.tables["importance"] for name, fit in fits.items()}
    columns = {
        name: {
            row["dimension"]: f"{percent(row['share'], 1)} ({number(100 * row['se'], 1)})"
            for row in own.to_dict("records")
        }
        for name, own in tables.items()
    }
    how = "Each dimension's share of the losses at the worst levels, with its standard error in points."
    return Exhibit("Relative importance", how, _stacked(tables), across("Dimension", columns))


def _classes(table: pd.DataFrame) -> Exhibit:
    columns = {
        "Mean" if name == "mean" else f"Class {name}": with_errors(own)
        for name, own in table.groupby("class")
    }
    how = "Each class's share of the people and its decrements, with standard errors in brackets."
    return Exhibit("Classes of people", how, table, across("Term", columns))


def _tests(table: pd.DataFrame) -> Exhibit:
    def tested(row: Row) -> str:
        return (
            "Homoscedasticity"
            if row["variable"] == LEVELS
            else f"{variable_label(row['variable'])}, {row['place']}"
        )

    how = "Homoscedasticity is that cTTO values spread alike at every level, in a main-effects Tobit model. "
    if (table["variable"] != LEVELS).any():
        how += "A covariate's test is that all its terms are 0, with p from shuffling the people. "
    columns = [
        Column("Test", tested, is_text=True),
        number_column("Terms", "df"),
        number_column("Score statistic", "score", 1),
        Column("p", lambda row: p_value(row["p"])),
        number_column("Likelihood ratio", "likelihood_ratio", 1),
    ]
    return listing(
        "Joint tests",
        how
        + "Each p is that of a score test, clustered by person. The likelihood ratio overstates the evidence.",
        table,
        columns,
    )


def _subgroups(table: pd.DataFrame, tests: pd.DataFrame) -> Exhibit:
    names = {"MEAN_VALUE": "Mean value of all states", "WORST_VALUE": "Value of the worst state"}
    columns = {
        f"{group} ({people:,})": with_errors(own.replace({"term": names}))
        for (group, people), own in table.groupby(["group", "people"], sort=False)
    }
    whole, mean, worst = map(p_value, tests["p"])
    how = (
        "The model fitted to each group, with its number of people. That the groups have the same value set has "
        f"a p of {whole}; the same mean value, {mean}; and the same worst state, {worst}."
    )
    return Exhibit(
        f"Value sets by {variable_label(table['variable'][0]).lower()}", how, table, across("Term", columns)
    )


def _sensitivity(table: pd.DataFrame) -> Exhibit:
    columns = [
        text_column("Data", "description"),
        number_column("People", "people"),
        number_column("Answers", "answers"),
        number_column("Worst state", "worst_value", 3),
        number_column("Mean change", "mean_change", 3),
        number_column("Largest change", "largest_change", 3),
        number_column("Steps in the wrong order", "inconsistent_steps"),
    ]
    failed = table[table["problem"] != ""]
    how = "The model fitted again, to other data. Changes are in value, over all states." + "".join(
        f" {row['description']}: {row['problem']}" for row in failed.to_dict("records")
    )
    return listing("The value set under other cleaning", how, table, columns, "wide-first")


def further(fit: Fit) -> list[Exhibit]:
    """Those that apply to this fit."""
    tables, found = fit.tables, []
    if "classes" in tables:
        found.append(_classes(tables["classes"]))
    if "tests" in tables:
        found.append(_tests(tables["tests"]))
    if "subgroups" in tables:
        found.append(_subgroups(tables["subgroups"], tables["subgroup-tests"]))
    if "sensitivity" in tables:
        found.append(_sensitivity(tables["sensitivity"]))
    return found


def included(run: Run) -> Exhibit | None:
    """None where nothing is known of the people."""
    if (table := run.included) is None or len(table) < 2:
        return None

    def side(name: str) -> Column:
        def shown(row: Row) -> str:
            if not table[name][0]:
                return UNKNOWN
            if not is_unknown(row[f"{name}_mean"]):
                return f"{number(row[f'{name}_mean'], 1)} ({number(row[f'{name}_sd'], 1)})"
            return number(row[name]) + f" ({percent(row[f'{name}_share'], 1)})" * bool(row["category"])

        return Column(name.title(), shown)

    def label(row: Row) -> str:
        name = variable_label(row["variable"])
        if row["category"]:
            return f"{name}: {row['category'].replace('_', ' ')}"
        return "People" if row["variable"] == PEOPLE else f"{name}: mean (SD)"

    first = table.assign(is_first=~table["variable"].duplicated())
    tested = Column(
        "p", lambda row: p_value(row["p"]) if row["is_first"] and row["variable"] != PEOPLE else ""
    )
    columns = [Column("Characteristic", label, is_text=True), side("included"), side("excluded")]
    if not table["excluded"][0]:
        title, how = "Those who completed an interview", "None was excluded."
    else:
        title, columns = "Included against excluded people", [*columns, tested]
        how = (
            "Among complete interviews, the excluded are those whom a manager left out, or who lost some answers to a "
            "cleaning rule. The tests are Welch's and Fisher's."
        )
    return Exhibit(title, how, table, [printed(first.to_dict("records"), columns)], "wide-first")


def misfit_in_words(fit: Fit) -> str:
    if not (misfit := fit.misfit):
        return "The states' misfit is not measured, as that needs a few more valued states than terms, and 500 at most."
    states = typical_states(fit.form.instrument)
    plain, wide = (Z_95 * np.median(own) for own in (fit.predict(states)[1], fit.errors_with_misfit(states)))
    if misfit.restricted_sd < 0.0005:
        return (
            f"The {misfit.states:,} valued states depart from the model's form by no more than chance. "
            f"A typical state's 95% interval is ±{plain:.3f}."
        )
    return (
        f"The {misfit.states:,} valued states depart from the model's form with an SD of {misfit.sd:.4f} by maximum "
        f"likelihood, and {misfit.restricted_sd:.4f} by REML, which allows for the terms fitted to them. "
        f"A typical state's 95% interval is "
        f"±{plain:.3f} by sampling error alone, and ±{wide:.3f} with that misfit."
    )
