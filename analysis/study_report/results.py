"""The study report on the models, the value set and how to score with it."""

import re

import numpy as np
import pandas as pd

from analysis.estimation.fitted_value_set import fitted_value_set
from analysis.estimation.result import Fit
from analysis.modelling import exhibits
from analysis.modelling.charts import charts_of
from analysis.modelling.comparison import comparison_table
from analysis.modelling.runs import Run
from analysis.study_report.document import Document
from analysis.study_report.model_words import in_words, term_in_words
from analysis.value_sets.context import in_context
from fieldwork.protocol.states import as_states
from groundwork.arrays import Z_95
from groundwork.documents.printed import Column, number_column, text_column
from groundwork.phrases import listed, number

CAPTIONS = {
    "decrements": "The value lost at each level, by model.",
    "observed": "Each valued state's predicted value against its observed mean.",
    "bounds": "The interval that each answer's path of offers leaves open, averaged for each state.",
    "intervals": "The valued states' 95% intervals. An observed mean has its own error, and stops at the floor.",
    "values": "The values of all the instrument's states.",
}


def _figures(document: Document, fits: dict[str, Fit], *names: str) -> None:
    charts = charts_of(fits)
    for name in names:
        if name in charts:
            document.figure(charts[name](), CAPTIONS[name])


def _without_advice(notes: list[str]) -> list[str]:
    """A sentence that names a flag is for whoever fits the model, not for a paper."""
    return [sentence for note in notes for sentence in re.split(r"(?<=\.) ", note) if "--" not in sentence]


def models(document: Document, runs: dict[str, Run], refused: list[str]) -> None:
    fits, (chosen, *others) = {name: run.fit for name, run in runs.items()}, runs.values()
    document.section("The models")
    for name, run in runs.items():
        cleaned_otherwise = (run.raw, run.rules) != (chosen.raw, chosen.rules)
        rules = "none" if run.raw else ", ".join(run.rules) or "no optional rule"
        sentences = [
            in_words(run.fit),
            *[f"Its cleaning differed: {rules}."] * cleaned_otherwise,
            *_without_advice(run.fit.notes),
        ]
        document.say(" ".join(sentences), 15, 16, 17, 18, lead=name)
    for refusal in refused:
        document.say(refusal, lead="Not fitted")
    document.table(exhibits.measures(comparison_table(fits)), 19)
    if others:
        document.table(exhibits.coefficients(fits, names_interviewers=False))
    _figures(document, fits, "decrements", "observed", "bounds")


def value_set(document: Document, name: str, fit: Fit) -> None:
    document.section("The value set")
    document.say(f"The value set comes from this model: {name}.")
    document.ask("choice", 20)
    if wrong := list((steps := fit.steps)["term"][steps["estimate"] < 0]):
        document.say(
            f"It is not logically consistent: the value rises with the step to {listed(wrong)}.",
            lead="Warning",
        )
    for note in fit.notes:
        if note.startswith("Warning: "):
            document.say(note.removeprefix("Warning: ").capitalize(), lead="Warning")
    if context := in_context(fitted_value_set(fit, name)):
        document.say(context.summary)
    if "Coefficients" not in (exhibit.title for exhibit in document.tables.values()):
        document.table(exhibits.coefficients({name: fit}, names_interviewers=False))
    document.table(exhibits.importance({name: fit}))
    _figures(document, {name: fit}, "values")
    document.section("Uncertainty and sensitivity")
    document.say(exhibits.misfit_in_words(fit))
    _figures(document, {name: fit}, "intervals")
    for exhibit in exhibits.further(fit):
        document.table(exhibit)


def scoring(document: Document, fit: Fit) -> None:
    form, table = fit.form, fit.estimates(fit.form.columns, fit.decrements)
    state = np.minimum(
        np.arange(len(form.instrument.levels)) % max(form.instrument.levels) + 1, form.instrument.levels
    )[None]
    table = table.assign(
        low=table["estimate"] - Z_95 * table["se"],
        high=table["estimate"] + Z_95 * table["se"],
        times=form.design(state)[0],
    )
    table["worked"] = table["times"] * table["estimate"]
    if fit.model.rescale:
        table = table[:-1]  # the intercept is divided out
    (name,), used = as_states(state), table[table["times"] != 0]
    columns = [
        text_column("Term", "term"),
        number_column("Loss", "estimate", 4),
        number_column("Standard error", "se", 4),
        Column("95% interval", lambda row: f"{number(row['low'], 3)} to {number(row['high'], 3)}"),
        Column(f"In state {name}", lambda row: number(row["worked"], 4) if row["times"] else ""),
    ]
    document.section("The scoring algorithm")
    document.say(
        "Full health has the value 1. For any other state, take from 1 the loss of each dimension's level; level 1 "
        f"costs nothing, and {form.columns[0]} is {form.instrument.codes[0].upper()} at level 2."
        + "".join(
            f" Take off {term.name}, times {term_in_words(term, form.instrument)}."
            for term in form.extras
            if term.name != "INTERCEPT"
        )
        + " Take off INTERCEPT once." * (fit.model.intercept and not fit.model.rescale)
        + " value-set.toml holds the unrounded figures.",
        21,
    )
    document.table(exhibits.listing("The value set", "", table, columns, "even"), 21)
    losses = " − ".join(f"({number(own, 4)})" if own < 0 else number(own, 4) for own in used["worked"])
    document.say(
        f"State {name} has the value 1 − {losses} = {number(fit.predict(state)[0][0], 3)}.",
        lead="A worked state",
    )


def whole_tables(fit: Fit) -> dict[str, pd.DataFrame]:
    """Those too long to print."""
    titles = {
        "intervals": "All states",
        "covariance": "Covariance",
        "draws": "Draws",
        "class-values": "States by class",
        "subgroup-tests": "Tests of subgroups",
    }
    return {title: fit.tables[name] for name, title in titles.items() if name in fit.tables}
