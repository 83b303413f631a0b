"""The figures by which fits are compared. No Django."""

import numpy as np
import pandas as pd

from analysis.estimation.fitting import refit
from analysis.estimation.result import Fit
from analysis.value_sets.agreement import agreement
from fieldwork.protocol.states import as_levels, typical_states

MOST_BLOCKS = 60


def observed_means(fit: Fit, tasks: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Each state's levels and its mean value, weighted as the fit is."""
    weights = fit.weights[fit.dataset.person_of(tasks)] if fit.model.weights else 1.0
    sums = (
        tasks.assign(weight=weights, weighted=tasks["value"] * weights)
        .groupby("state")[["weight", "weighted"]]
        .sum()
    )
    sums = sums[sums["weight"] > 0]
    return as_levels(sums.index, fit.form.instrument), (sums["weighted"] / sums["weight"]).to_numpy()


def _held_out(fit: Fit) -> dict[str, float]:
    """Leave out each cTTO block's people in turn, and predict that block's state means."""
    dataset = fit.dataset
    blocks = dataset.main_tasks.groupby("block")
    # A mapping has a mean for each of the block's states, and a mixed logit would take minutes.
    if not 2 <= len(blocks) <= MOST_BLOCKS or fit.model.mixed or fit.mapping:
        return {}
    observed = []
    predicted = []
    for _, tasks in blocks:
        decrements = refit(fit, ~dataset.interviews["interview"].isin(tasks["interview"]).to_numpy())
        if decrements is None:
            return {}
        states, means = observed_means(fit, tasks)
        observed.append(means)
        predicted.append(1 - fit.form.design(states) @ decrements)
    return {
        f"held_out_{name}": figure
        for name, figure in agreement(np.concatenate(observed), np.concatenate(predicted)).items()
    }


def assessment(fit: Fit) -> dict[str, float]:
    instrument = fit.form.instrument
    tasks = fit.dataset.main_tasks
    figures = {"people": fit.people, "loglik": fit.loglik, **fit.criteria}
    figures["inconsistent_steps"] = int((fit.steps["estimate"] < 0).sum())
    if fit.is_latent:
        return figures
    figures["worst_value"] = float(fit.predict(np.array([instrument.levels]))[0][0])
    figures["share_below_zero"] = float((fit.predict(typical_states(instrument))[0] < 0).mean())
    if fit.misfit:
        figures["misfit_sd"] = fit.misfit.sd
    if len(tasks):
        states, means = observed_means(fit, tasks)
        figures |= agreement(means, fit.predict(states)[0]) | _held_out(fit)
    return figures


def comparison_table(fits: dict[str, Fit]) -> pd.DataFrame:
    """AIC and BIC compare only within a `likelihood_group`."""
    groups: dict[str, str] = {}
    rows = []
    for name, fit in fits.items():
        group = (
            "" if np.isnan(fit.loglik) else groups.setdefault(fit.fingerprint, chr(ord("A") + len(groups)))
        )
        rows.append({"model": name, "options": fit.model.flags, "likelihood_group": group} | assessment(fit))
    return pd.DataFrame(rows).drop(columns=["msd", "held_out_msd"], errors="ignore")
