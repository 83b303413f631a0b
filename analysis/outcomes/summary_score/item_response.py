"""Derive a 0–100 summary score from a graded response model (Janssen, Finch and Bonsel)."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from analysis.outcomes.outcome import Outcome
from analysis.outcomes.summary_score.graded_response import Fitted, GradedResponse
from analysis.outcomes.summary_score.item_fit import fit_measures
from analysis.outcomes.summary_score.rating_scales import decrement_table
from analysis.value_sets.value_set import EXPERIMENTAL, summary_score
from fieldwork.protocol.instrument import Instrument
from fieldwork.protocol.states import dummies
from groundwork.errors import InputError
from groundwork.progress import Progress, unwatched

FEWEST_PEOPLE = 100
ALIKE = 0.95  # factors that correlate more are hardly two
Fits = dict[str, tuple[GradedResponse, Fitted]]


def scaled_to_100(coefficients: list[np.ndarray]) -> list[np.ndarray]:
    """From each dimension's coefficients for levels 2 and up, so that the worst levels sum to 100."""
    of_worst_state = sum(own[-1] for own in coefficients)
    return [np.append(0, own) * 100 / of_worst_state for own in coefficients]


def _require_enough(levels: np.ndarray, instrument: Instrument) -> None:
    if len(levels) < FEWEST_PEOPLE:
        raise InputError(
            f"There is too little data: {FEWEST_PEOPLE} complete profiles are needed, not {len(levels)}."
        )
    for dimension, answers in zip(instrument.dimensions, levels.T, strict=False):
        if unused := set(range(1, dimension.levels + 1)) - set(answers):
            raise InputError(f"Nobody has {dimension.code} at level {min(unused)}, so it cannot be placed.")


def _decrements(model: GradedResponse, fitted: Fitted, instrument: Instrument) -> list[np.ndarray]:
    """Regress each factor's severities on all the dummies. A dimension takes the coefficients of its own factor."""
    x = np.column_stack([dummies(model.patterns, instrument), np.ones(len(model.counts))])
    if np.linalg.matrix_rank(x) < x.shape[1]:
        raise InputError("Some levels only ever occur together, so their decrements cannot be told apart.")
    root = np.sqrt(model.counts)[:, None]
    coefficients = np.linalg.lstsq(x * root, fitted.severities * root)[0]
    by_dimension = np.split(coefficients, np.cumsum([count - 1 for count in instrument.levels]))[:-1]
    return scaled_to_100([own[:, factor] for own, factor in zip(by_dimension, model.factors, strict=False)])


def _outcome(fits: Fits, items: Sequence[str], instrument: Instrument) -> Outcome:
    """The first model gives the score, and the second is the simpler one that it is tested against."""
    models: list[dict[str, Any]] = [
        {"model": name, "loglik": fitted.loglik, "parameters": (count := len(fitted.parameters))}
        | {"aic": 2 * (count - fitted.loglik), "bic": np.log(model.counts.sum()) * count - 2 * fitted.loglik}
        | fit_measures(model, fitted.parameters)
        for name, (model, fitted) in fits.items()
    ]
    full, simpler = models
    simpler[f"p_against_{full['model']}"] = chdtrc(
        full["parameters"] - simpler["parameters"], max(2 * (full["loglik"] - simpler["loglik"]), 0)
    )
    schemes = {name: _decrements(model, fitted, instrument) for name, (model, fitted) in fits.items()}
    tables = {
        "decrements": decrement_table(instrument, **schemes),
        "items": pd.DataFrame(
            {"model": name, "dimension": item, "slope": slope}
            | {f"threshold_{k}": cut / slope for k, cut in enumerate(cuts, 2)}
            for name, (model, fitted) in fits.items()
            for item, (slope, cuts) in zip(items, model.items(fitted.parameters), strict=True)
        ),
        "models": pd.DataFrame(models),
        "values": summary_score("irt", instrument, [own.tolist() for own in schemes[full["model"]]]).table,
    }
    return Outcome(tables, [EXPERIMENTAL])


def from_item_responses(levels: np.ndarray, instrument: Instrument) -> Outcome:
    """With one factor, from a row of levels for each person."""
    _require_enough(levels, instrument)
    models = {"graded": GradedResponse(levels), "equal_slopes": GradedResponse(levels, equal_slopes=True)}
    return _outcome(
        {name: (model, model.fit()) for name, model in models.items()}, instrument.codes, instrument
    )


def from_several_factors(
    answers: pd.DataFrame,
    factor_of: Mapping[str, str],
    instrument: Instrument,
    progress: Progress = unwatched,
) -> Outcome:
    """`answers` has the instrument's levels, and then further items, in levels from 1 that rise with severity."""
    levels, names = answers.to_numpy(), list(dict.fromkeys(factor_of.values()))
    _require_enough(levels, instrument)
    several = GradedResponse(levels, factors=[names.index(factor_of[item]) for item in answers])
    fitted, one = several.fit(progress), GradedResponse(levels)
    fits = {"multidimensional": (several, fitted), "one_factor": (one, one.fit())}
    outcome, r = _outcome(fits, list(answers), instrument), several.correlations(fitted.parameters)
    items = outcome.tables["items"]
    items["factor"] = items["dimension"].map(factor_of).where(items["model"] == "multidimensional", "")
    pairs = [(names[a], names[b], r[a, b]) for a, b in combinations(range(len(names)), 2)]
    outcome.tables["factors"] = pd.DataFrame(pairs, columns=["factor", "with", "correlation"])
    outcome.notes += [
        f"Warning: {first} and {second} correlate at {own:.2f}, so they may be one factor."
        for first, second, own in pairs
        if own > ALIKE
    ]
    return outcome
