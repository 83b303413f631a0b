"""The study report on the models, the value set and how to score with it."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from django.utils.text import capfirst

from analysis.estimation.fitted_value_set import fitted_value_set
from analysis.estimation.result import Fit
from analysis.modelling.charts import charts_of
from analysis.modelling.comparison import comparison_table
from analysis.modelling.exhibits.estimates import coefficients, importance, measures, misfit_in_words
from analysis.modelling.exhibits.further import further_tables
from analysis.modelling.runs import Run
from analysis.study_report.checklist import Item
from analysis.study_report.draft import Draft
from analysis.study_report.model_words import in_words, term_in_words
from analysis.value_sets.context import in_context
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.states import as_states
from groundwork.arrays import Z_95
from groundwork.documents.model import Layout, Table, listing
from groundwork.documents.printed import Column, number_column, text_column
from groundwork.messages import Level
from groundwork.phrases import listed, number

CAPTIONS = {
    "decrements": "The value lost at each level, by model.",
    "observed": "Each valued state's predicted value against its observed mean.",
    "bounds": "The interval that each answer's path of offers leaves open, averaged for each state.",
    "intervals": "The valued states' 95% intervals. An observed mean has its own error, and stops at the floor.",
    "values": "The values of all the instrument's states.",
}
# The titles of those tables of a fit that only the workbook has.
TOO_LONG_TO_PRINT = {
    "intervals": "All states",
    "covariance": "Covariance",
    "draws": "Draws",
    "class-values": "States by class",
    "subgroup-tests": "Tests of subgroups",
}


def _figures(draft: Draft, fits: Mapping[str, Fit], *names: str) -> None:
    charts = charts_of(fits)
    for name in names:
        if name in charts:
            draft.figure(charts[name](), CAPTIONS[name])


def _rules_in_words(run: Run) -> str:
    if run.raw:
        return "none"
    if not run.rules:
        return "no optional rule"
    return ", ".join(run.rules)


def _model_in_words(run: Run, chosen: Run) -> str:
    sentences = [in_words(run.fit)]
    if run.raw != chosen.raw or run.rules != chosen.rules:
        sentences.append(f"Its cleaning differed: {_rules_in_words(run)}.")
    # Advice is for whoever fits the model, not for a paper.
    sentences += [message.without_advice().sentence() for message in run.fit.messages]
    return " ".join(sentences)


def models(draft: Draft, runs: Mapping[str, Run], refused: Sequence[str]) -> None:
    """The first run is the one that was chosen."""
    chosen = next(iter(runs.values()))
    fits = {name: run.fit for name, run in runs.items()}
    draft.section("The models")
    for name, run in runs.items():
        draft.say(
            _model_in_words(run, chosen), Item.OUTCOME, Item.TERMS, Item.FORM, Item.ESTIMATION, lead=name
        )
    for refusal in refused:
        draft.say(refusal, lead="Not fitted")
    draft.table(measures(comparison_table(fits)), Item.GOODNESS_OF_FIT)
    if len(fits) > 1:
        draft.table(coefficients(fits, names_interviewers=False))
    _figures(draft, fits, "decrements", "observed", "bounds")


def _warn_of_rising_steps(draft: Draft, fit: Fit) -> None:
    steps = fit.steps
    rising = list(steps["term"][steps["estimate"] < 0])
    if rising:
        draft.say(
            f"It is not logically consistent: the value rises with the step to {listed(rising)}.",
            lead="Warning",
        )


def value_set(draft: Draft, name: str, fit: Fit, is_the_only_model: bool) -> None:
    draft.section("The value set")
    draft.say(f"The value set comes from this model: {name}.")
    draft.ask("choice", Item.CHOICE_OF_MODEL)
    _warn_of_rising_steps(draft, fit)
    for message in fit.messages:
        if message.level is Level.WARNING:
            draft.say(capfirst(message.without_advice().body()), lead="Warning")
    context = in_context(fitted_value_set(fit, name))
    if context:
        draft.say(context.summary)
    if is_the_only_model:  # or else `models` has them, beside the others'
        draft.table(coefficients({name: fit}, names_interviewers=False))
    draft.table(importance({name: fit}))
    _figures(draft, {name: fit}, "values")


def latent_scale(draft: Draft, name: str, fit: Fit, is_the_only_model: bool) -> None:
    """In place of the value set, in a study that has nothing to anchor its choices on."""
    draft.section("The estimates, on a latent scale")
    draft.say(
        f"The estimates come from this model: {name}. They say how the levels compare with each other, but not with "
        "being dead. The study has no cTTO values and no answers about being dead, so it gives no value set for QALYs "
        "and no scoring algorithm."
    )
    draft.ask("choice", Item.CHOICE_OF_MODEL)
    _warn_of_rising_steps(draft, fit)
    if is_the_only_model:  # or else `models` has them, beside the others'
        draft.table(coefficients({name: fit}, names_interviewers=False))
    draft.table(importance({name: fit}))
    for table in further_tables(fit, with_arms=False):
        draft.table(table)


def uncertainty(draft: Draft, name: str, fit: Fit) -> None:
    draft.section("Uncertainty and sensitivity")
    draft.say(misfit_in_words(fit))
    _figures(draft, {name: fit}, "intervals")
    for table in further_tables(fit, with_arms=False):  # the arms have a section of their own
        draft.table(table)


def _state_to_work(instrument: Instrument) -> np.ndarray:
    """One row of levels that differ as far as they can, as in 12345."""
    counting_up = np.arange(len(instrument.levels)) % max(instrument.levels) + 1
    return np.array([np.minimum(counting_up, instrument.levels)])


def _losses(fit: Fit, state: np.ndarray) -> pd.DataFrame:
    """For each term: its loss, how many `times` the state has it, and what that comes to when it is `worked`."""
    losses = fit.estimates(fit.form.columns, fit.decrements)
    losses["low"] = losses["estimate"] - Z_95 * losses["se"]
    losses["high"] = losses["estimate"] + Z_95 * losses["se"]
    losses["times"] = fit.form.design(state)[0]
    losses["worked"] = losses["times"] * losses["estimate"]
    if fit.model.rescale:
        return losses[losses["term"] != "INTERCEPT"]  # it is divided out
    return losses


def _algorithm_in_words(fit: Fit) -> str:
    form = fit.form
    sentences = [
        "Full health has the value 1. For any other state, take from 1 the loss of each dimension's level; level 1 "
        f"costs nothing, and {form.columns[0]} is {form.instrument.codes[0].upper()} at level 2."
    ]
    for term in form.extras:
        if term.name != "INTERCEPT":
            sentences.append(f"Take off {term.name}, times {term_in_words(term, form.instrument)}.")
    if fit.model.intercept and not fit.model.rescale:
        sentences.append("Take off INTERCEPT once.")
    sentences.append("value-set.toml holds the unrounded figures.")
    return " ".join(sentences)


def _subtrahend(loss: float) -> str:
    return f"({number(loss, 4)})" if loss < 0 else number(loss, 4)


def scoring(draft: Draft, fit: Fit) -> None:
    state = _state_to_work(fit.form.instrument)
    (state_name,) = as_states(state)
    losses = _losses(fit, state)
    columns = [
        text_column("Term", "term"),
        number_column("Loss", "estimate", 4),
        number_column("Standard error", "se", 4),
        Column("95% interval", lambda row: f"{number(row['low'], 3)} to {number(row['high'], 3)}"),
        Column(f"In state {state_name}", lambda row: number(row["worked"], 4) if row["times"] else ""),
    ]
    draft.section("The scoring algorithm")
    draft.say(_algorithm_in_words(fit), Item.SCORING)
    draft.table(listing(losses, columns, "The value set", layout=Layout.EVEN), Item.SCORING)
    subtracted = " − ".join(_subtrahend(loss) for loss in losses["worked"][losses["times"] != 0])
    (value,), _ = fit.predict(state)
    draft.say(
        f"State {state_name} has the value 1 − {subtracted} = {number(value, 3)}.", lead="A worked state"
    )


def too_long_to_print(fit: Fit) -> list[Table]:
    return [
        Table([], title, unrounded=fit.tables[name])
        for name, title in TOO_LONG_TO_PRINT.items()
        if name in fit.tables
    ]
