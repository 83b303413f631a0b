"""Make the next wave of pairs, efficient under the estimates so far."""

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from analysis.cleaning import clean
from analysis.estimation.fitting import fit_model
from analysis.estimation.options import Model
from fieldwork.dataset.frames import Dataset
from fieldwork.designs.generation import generate
from fieldwork.designs.priors import LARGEST_PRIOR
from fieldwork.designs.review import review
from fieldwork.models import Job
from fieldwork.protocol.design_files import as_table
from fieldwork.protocol.states import as_levels, dummies, term_names
from fieldwork.protocol.waves import arms_of_a_wave, current_pairs
from fieldwork.queries.loading import load_dataset
from groundwork.errors import InputError
from groundwork.phrases import counted
from groundwork.progress import Progress
from groundwork.tables.writer import write_csv


def priors_from(decrements: Mapping[str, float], dataset: Dataset) -> np.ndarray:
    """A fit's main effects, on the logit's scale.

    Most fits are on another, such as that of QALYs. So they are multiplied by whatever best predicts the choices.
    """
    instrument = dataset.protocol.instrument
    terms = term_names(instrument)
    if not set(terms) <= set(decrements):
        raise InputError("That fit is of another instrument. Fit the model again.")
    losses = np.array([decrements[term] for term in terms])
    choices = dataset.main_choices
    left = dummies(as_levels(choices["left"], instrument), instrument)
    right = dummies(as_levels(choices["right"], instrument), instrument)
    advantage_of_the_chosen = np.where(choices["choice"] == "left", 1, -1) * ((right - left) @ losses)

    def misfit(scale: float) -> float:
        return np.logaddexp(0, -scale * advantage_of_the_chosen).sum()

    best = minimize_scalar(misfit, bounds=(0, LARGEST_PRIOR / np.abs(losses).max()), method="bounded")
    return best.x * losses


def _choices_so_far(job: Job) -> Dataset:
    """Of the arms that the wave is for."""
    dataset = clean(load_dataset(job.study), None).for_models()
    if dataset.protocol.arms:
        dataset = dataset.only(
            dataset.interviews["arm"].isin(arms_of_a_wave(dataset.protocol, job.options["arm"]))
        )
    if dataset.main_choices.empty:
        raise InputError("No interview that counts has choices yet, so there is nothing to take priors from.")
    return dataset


def generate_wave(job: Job, folder: Path, progress: Progress) -> dict[str, object]:
    options = job.options
    progress(0, "Reading the choices so far")
    dataset = _choices_so_far(job)
    instrument = dataset.protocol.instrument
    decrements = options["decrements"]
    origin = options["origin"]
    if not decrements:
        fit = fit_model(dataset, Model(data="dce"))
        decrements = dict(zip(fit.form.columns, fit.value_set.values, strict=True))
        origin = f"a conditional logit of {counted(fit.people, 'person', 'people')}"
    priors = priors_from(decrements, dataset)

    size = {name: options[name] for name in ("blocks", "per_block", "overlap", "seed")}
    blocks = generate("dce", instrument, priors=priors, progress=progress, **size)
    found = review("dce", blocks, instrument, priors)
    in_use = review("dce", list(current_pairs(dataset.protocol, options["arm"]).blocks), instrument, priors)
    write_csv(as_table(blocks, "dce"), folder / "dce-design.csv")
    write_csv(pd.DataFrame({"term": term_names(instrument), "estimate": priors}), folder / "priors.csv")
    result: dict[str, object] = {"blocks": blocks, "review": asdict(found), "origin": origin}
    if found.d_error and in_use.d_error:  # for one pair, so that designs of different sizes compare
        result["efficiency"] = (in_use.d_error * in_use.tasks) / (found.d_error * found.tasks)
    return result
