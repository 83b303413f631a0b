"""What every fit has: its measures of fit, its coefficients, the dimensions' importance and its uncertainty."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from analysis.estimation.result import Fit
from analysis.modelling.exhibits.side_by_side import Cells, side_by_side, with_errors
from fieldwork.protocol.states import typical_states
from groundwork.arrays import Z_95
from groundwork.documents.model import Layout, Table
from groundwork.documents.printed import number_column, percent_column, text_column
from groundwork.phrases import number, percent

# Each is a row of the table, and a column of `comparison_table`.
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
# By how a term's code begins. A table explains those that it has.
TERM_MEANINGS = {
    "LNSIGMA": "LNSIGMA is the log scale of the cTTO errors.",
    "LNTHETA": "LNTHETA is the log scale of the choices.",
    "LNSIGMA_PERSON": "LNSIGMA_PERSON is the log SD of people's intercepts.",
    "L2": "Under CALE, a dimension has one weight, and L2, L3 and so on are each level's share of it.",
    "SD_": "SD_ is a coefficient's spread between people.",
    "CORR_": "CORR_ is a correlation between two.",
    "RANDOM_SHARE": "RANDOM_SHARE is the share of people whose choices look like coin tosses.",
    "MAPPING_SLOPE": "MAPPING_SLOPE turns the choices' latent scale into disutility.",
}
# Patterns in a term's code, as coefficients.csv has it.
OF_AN_INTERVIEWER = "interviewer="
OF_A_CLASS = r"CLASS\d_"
NEGLIGIBLE_MISFIT = 0.0005  # an SD that would not show in a value's three decimals


def _stacked(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, names=["model"]).reset_index("model")


def measures(comparison: pd.DataFrame) -> Table:
    columns = {}
    for row in comparison.to_dict("records"):
        columns[row["model"]] = {measure.heading: measure.show(row) for measure in MEASURES}
    how = (
        "AIC and BIC compare only within a likelihood group: fits with the same rows, weights, censoring and "
        "intervals. Errors and Lin's concordance are against the observed mean of each cTTO state, so a censored "
        "model, which reaches below the floor on purpose, scores worse on them. With a block left out, a state counts "
        "once for each block that holds it, so those figures compare between models, not with the figures in sample. "
        "A dash means that the figure does not apply, or that the model cannot be fitted without one of the blocks."
    )
    parts = side_by_side("Measure", columns)
    return Table(parts, "Fit and accuracy", how, Layout.LABELLED, unrounded=comparison)


def coefficients(fits: Mapping[str, Fit], names_interviewers: bool = True) -> Table:
    """Terms of single interviewers can be left out, for a report that is to be published."""
    unrounded = {}
    as_estimated = {}
    rescaled = {}
    for name, fit in fits.items():
        estimates = fit.coefficients
        if not names_interviewers:
            estimates = estimates[~estimates["term"].str.contains(OF_AN_INTERVIEWER)]
        unrounded[name] = estimates
        # The classes have a table of their own.
        as_estimated[name] = with_errors(estimates[~estimates["term"].str.match(OF_A_CLASS)])
        if "rescaled" in estimates:
            on_scale = estimates.assign(estimate=estimates["rescaled"], se=estimates["rescaled_se"])
            rescaled[name] = with_errors(on_scale.dropna())
    return Table(
        side_by_side("Term", as_estimated) + side_by_side("Term, rescaled", rescaled),
        title="Coefficients",
        how=_about_terms(as_estimated.values()),
        layout=Layout.LABELLED,
        unrounded=_stacked(unrounded),
    )


def _about_terms(columns: Iterable[Cells]) -> str:
    terms: set[str] = set()
    for column in columns:
        terms.update(column)
    sentences = ["Disutilities against level 1, with standard errors in brackets."]
    for prefix, meaning in TERM_MEANINGS.items():
        if any(term.startswith(prefix) for term in terms):
            sentences.append(meaning)
    return " ".join(sentences)


def importance(fits: Mapping[str, Fit]) -> Table:
    unrounded = {name: fit.tables["importance"] for name, fit in fits.items()}
    columns = {}
    for name, shares in unrounded.items():
        columns[name] = {
            row["dimension"]: f"{percent(row['share'], 1)} ({number(100 * row['se'], 1)})"
            for row in shares.to_dict("records")
        }
    return Table(
        side_by_side("Dimension", columns),
        title="Relative importance",
        how="Each dimension's share of the losses at the worst levels, with its standard error in points.",
        layout=Layout.LABELLED,
        unrounded=_stacked(unrounded),
    )


def misfit_in_words(fit: Fit) -> str:
    misfit = fit.misfit
    if not misfit:
        return "The states' misfit is not measured, as that needs a few more valued states than terms, and 500 at most."
    states = typical_states(fit.form.instrument)
    _, sampling_errors = fit.predict(states)
    margin = Z_95 * np.median(sampling_errors)
    if misfit.restricted_sd < NEGLIGIBLE_MISFIT:
        return (
            f"The {misfit.states:,} valued states depart from the model's form by no more than chance. "
            f"A typical state's 95% interval is ±{margin:.3f}."
        )
    margin_with_misfit = Z_95 * np.median(fit.errors_with_misfit(states))
    return (
        f"The {misfit.states:,} valued states depart from the model's form with an SD of {misfit.sd:.4f} by maximum "
        f"likelihood, and {misfit.restricted_sd:.4f} by REML, which allows for the terms fitted to them. "
        f"A typical state's 95% interval is "
        f"±{margin:.3f} by sampling error alone, and ±{margin_with_misfit:.3f} with that misfit."
    )
