"""One model fitted to each group of people, and tests that their value sets are the same. No Django."""

from dataclasses import replace
from typing import NamedTuple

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
from groundwork.messages import Message, Option, note, problem
from groundwork.phrases import listed, natural_order
from groundwork.progress import Progress, within
from qc.figures.arm_differences import arm_differences

FEWEST_PEOPLE = 40  # in a group that gets a fit of its own
MOST_GROUPS = 8


class Subgroups(NamedTuple):
    tables: dict[str, pd.DataFrame]
    messages: list[Message]


def check_subgroups(dataset: Dataset, model: Model, name: str) -> None:
    if model.classes > 1:
        raise InputError(
            problem(
                "classes_with_subgroups",
                "{classes} cannot go with {subgroups}.",
                classes=Option("classes"),
                subgroups=Option("subgroups"),
            )
        )
    person_variable(dataset, name)


def compare_subgroups(fit: Fit, name: str, progress: Progress) -> Subgroups:
    variable = person_variable(fit.dataset, name)
    groups = groups_of(variable).where(fit.weights > 0)
    is_adjusted = bool(fit.covariates)
    if is_adjusted:
        # Covariates would take the groups' difference out of the test, and leave it in the table.
        fit = fit_model(fit.dataset, replace(fit.model, bootstrap=0, covariates=(), variance_covariates=()))

    fits, messages = _fits_by_group(fit, groups, progress)
    if is_adjusted:
        messages.append(note("groups_without_covariates", "The groups are compared without the covariates."))
    if len(fits) < 2:
        too_few = problem(
            "too_few_subgroups",
            "{subgroups} needs two groups of {variable} that can be fitted.",
            subgroups=Option("subgroups"),
            variable=str(variable.name),
        )
        raise InputError(too_few, *messages)
    if fit.is_latent:
        messages.append(
            note(
                "groups_on_latent_scale",
                "On a latent scale, a group that chooses more consistently also differs from the others.",
            )
        )

    summaries = _summary_rows(fit)
    estimates = [_estimates(group, its_fit, summaries) for group, its_fit in fits.items()]
    tables = {
        "subgroups": pd.concat(estimates, ignore_index=True),
        "subgroup-tests": _tests(fit, groups.where(groups.isin(list(fits))), summaries),
    }
    for table in tables.values():
        table.insert(0, "variable", variable.name)
    if variable.name == "arm":
        differences = arm_differences(fit.dataset)
        if len(differences):
            tables["arm-differences"] = differences
    return Subgroups(tables, messages)


def _fits_by_group(fit: Fit, groups: pd.Series, progress: Progress) -> tuple[dict[str, Fit], list[Message]]:
    """The fits of the groups that can have one, and why each of the others is left out."""
    sizes = groups.value_counts()
    small = sorted(sizes.index[sizes < FEWEST_PEOPLE], key=natural_order)
    large = sorted(sizes.index[sizes >= FEWEST_PEOPLE], key=natural_order)
    if len(large) > MOST_GROUPS:
        raise InputError(
            problem(
                "too_many_subgroups",
                "{subgroups} compares up to {most} groups, and there are {count}. Use {covariates}.",
                subgroups=Option("subgroups"),
                most=MOST_GROUPS,
                count=len(large),
                covariates=Option("covariates"),
            )
        )
    left_out = []
    if small:
        left_out.append(
            note(
                "small_groups_not_compared",
                "Groups of under {fewest} people are not compared: {groups}.",
                fewest=FEWEST_PEOPLE,
                groups=listed(small),
            )
        )
    fits = {}
    for place, group in enumerate(large):
        in_group = within(progress, place / len(large), (place + 1) / len(large), f"Group {group}")
        in_group(0, "Fitting")
        is_member = (groups == group).set_axis(fit.dataset.interviews.index)
        try:
            fits[group] = fit_model(fit.dataset.only(is_member), replace(fit.model, bootstrap=0), in_group)
        except InputError as error:
            left_out += [_not_compared(group, cause) for cause in error.messages]
    return fits, left_out


def _not_compared(group: str, cause: Message) -> Message:
    """The cause's advice becomes the note's, so that a paper can leave it out."""
    message = note(
        "group_not_compared",
        "The group {group} is not compared. {cause}",
        group=group,
        cause=cause.without_advice(),
    )
    return replace(message, advice=cause.advice)


def _summary_rows(fit: Fit) -> dict[str, np.ndarray]:
    """Rows of the design that sum a value set up. Each figure is 1 − row @ decrements."""
    instrument = fit.form.instrument
    return {
        "MEAN_VALUE": fit.form.design(typical_states(instrument)).mean(axis=0),
        "WORST_VALUE": fit.form.design(np.array([instrument.levels])).mean(axis=0),
    }


def _estimates(group: str, fit: Fit, summaries: dict[str, np.ndarray]) -> pd.DataFrame:
    def figures(parameters: np.ndarray) -> np.ndarray:
        decrements = fit.decrements(parameters)
        return np.append([1 - row @ decrements for row in summaries.values()], decrements)

    table = fit.estimates([*summaries, *fit.form.columns], figures)
    table.insert(0, "group", group)
    table.insert(1, "people", fit.people)
    return table


def _tests(fit: Fit, groups: pd.Series, summaries: dict[str, np.ndarray]) -> pd.DataFrame:
    """If the groups share a value set, a person's pull on the pooled one says nothing of their group."""
    is_compared = groups.notna().to_numpy()
    memberships = pd.get_dummies(groups[is_compared]).to_numpy(dtype=float)
    on_decrements = fit.pulls()[is_compared]
    pulls = {"ALL": on_decrements}
    for term, row in summaries.items():
        pulls[term] = on_decrements @ row[:, None]
    tests = [(term, *permutation_test([(pull, memberships)])) for term, pull in pulls.items()]
    return pd.DataFrame(tests, columns=["term", *Tested._fields])
