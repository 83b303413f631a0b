"""One model fitted to each group of people, and tests that their value sets are the same. No Django."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.estimation.covariates import groups_of, person_variable
from analysis.estimation.fitting import fit_model
from analysis.estimation.options import Model
from analysis.estimation.result import Fit
from analysis.estimation.score_tests import Tested, permutation_test
from fieldwork.dataset.frames import Dataset
from fieldwork.protocol.states import typical_states
from groundwork.errors import InputError
from groundwork.phrases import listed, natural_order
from groundwork.progress import Progress, within

FEWEST_PEOPLE, MOST_GROUPS = 40, 8


def check_subgroups(dataset: Dataset, model: Model, name: str) -> None:
    if model.classes > 1:
        raise InputError("--classes cannot go with --subgroups.")
    person_variable(dataset, name)


def _fits_by_group(fit: Fit, groups: pd.Series, progress: Progress) -> tuple[dict[str, Fit], list[str]]:
    """With why each of the others is left out."""
    sample, fits, left_out = fit.likelihood.sample, {}, []
    sizes = groups.value_counts()
    if small := sorted(sizes.index[sizes < FEWEST_PEOPLE], key=natural_order):
        left_out.append(f"Groups of under {FEWEST_PEOPLE} people are not compared: {listed(small)}.")
    names = sorted(sizes.index[sizes >= FEWEST_PEOPLE], key=natural_order)
    if len(names) > MOST_GROUPS:
        raise InputError(
            f"--subgroups compares up to {MOST_GROUPS} groups, and there are {len(names)}. Use --covariates."
        )
    for place, name in enumerate(names):
        own = within(progress, place / len(names), (place + 1) / len(names), f"Group {name}")
        own(0, "Fitting")
        try:
            members = sample.dataset.only((groups == name).set_axis(sample.dataset.interviews.index))
            fits[name] = fit_model(members, replace(fit.model, bootstrap=0), own)
        except InputError as error:
            left_out.append(f"The group {name} is not compared. {error}")
    return fits, left_out


def compare_subgroups(fit: Fit, name: str, progress: Progress) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """The tables, and notes on them."""
    variable, form = person_variable(fit.likelihood.sample.dataset, name), fit.form
    groups = groups_of(variable).where(fit.likelihood.sample.weights > 0)
    # Covariates would take the groups' difference out of the test, and leave it in the table.
    if is_adjusted := bool(fit.likelihood.sample.covariates):
        unadjusted = replace(fit.model, bootstrap=0, covariates=(), variance_covariates=())
        fit = fit_model(fit.likelihood.sample.dataset, unadjusted)
    fits, notes = _fits_by_group(fit, groups, progress)
    notes += ["The groups are compared without the covariates."] * is_adjusted
    if len(fits) < 2:
        raise InputError(f"--subgroups needs two groups of {variable.name} that can be fitted.", *notes)
    states = {
        "MEAN_VALUE": typical_states(form.instrument),
        "WORST_VALUE": np.array([form.instrument.levels]),
    }
    losses = {term: form.design(own).mean(axis=0) for term, own in states.items()}

    def of_group(group: str, own: Fit) -> pd.DataFrame:
        def figures(parameters: np.ndarray) -> np.ndarray:
            decrements = own.decrements(parameters)
            return np.append([1 - row @ decrements for row in losses.values()], decrements)

        about = {"variable": variable.name, "group": group, "people": own.likelihood.sample.counts["people"]}
        return own.estimates([*losses, *form.columns], figures).assign(**about)[
            [*about, "term", "estimate", "se"]
        ]

    compared = groups.isin(list(fits)).to_numpy()
    pulls, members = fit.pulls()[compared], pd.get_dummies(groups[compared]).to_numpy(dtype=float)
    tested = {"ALL": pulls} | {term: pulls @ row[:, None] for term, row in losses.items()}
    tests = [(variable.name, term, *permutation_test([(own, members)])) for term, own in tested.items()]
    if fit.is_latent:
        notes.append(
            "On a latent scale, a group that chooses more consistently also differs from the others."
        )
    return {
        "subgroups": pd.concat([of_group(*pair) for pair in fits.items()], ignore_index=True),
        "subgroup-tests": pd.DataFrame(tests, columns=["variable", "term", *Tested._fields]),
    }, notes
