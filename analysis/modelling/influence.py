"""For the QC report: how far each interviewer moves the value set, and how precise it is so far. No Django."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.cleaning import clean
from analysis.estimation.fitting import fit_model, refit
from analysis.estimation.options import Model
from fieldwork.dataset.frames import Dataset
from fieldwork.protocol.states import typical_states
from groundwork.arrays import Z_95
from groundwork.phrases import natural_order


@dataclass(frozen=True)
class Influence:
    model: str
    people: int
    worst_value: float
    margin: float  # half the width of a state's 95% interval, on average
    people_needed: int  # in all, to bring that to the study's target
    shifts: pd.DataFrame


def influence(dataset: Dataset) -> Influence:
    """From a censored main-effects model of the cleaned data. Raises InputError where it cannot be fitted."""
    data = clean(dataset).cleaned()
    model = Model(data="hybrid" if len(data.main_choices) else "ctto", censor=True)
    fit = fit_model(data, model)
    instrument = dataset.protocol.instrument
    states = np.vstack([typical_states(instrument), instrument.levels])  # the last is the worst state
    design = fit.form.design(states)
    values, errors = fit.predict(states)

    interviewers = data.interviews["interviewer"].to_numpy()
    was_interviewed = ~data.is_self_completed.to_numpy()
    rows = []
    for name in sorted(set(interviewers[was_interviewed]), key=natural_order):
        decrements_without = refit(fit, interviewers != name)
        shift = np.full(len(states), np.nan)
        if decrements_without is not None:
            shift = 1 - design @ decrements_without - values
        rows.append(
            (name, int((interviewers == name).sum()), shift[:-1].mean(), np.abs(shift).max(), shift[-1])
        )
    people = fit.people
    margin = Z_95 * float(errors[:-1].mean())
    return Influence(
        model="censored hybrid" if model.data == "hybrid" else "Tobit",
        people=people,
        worst_value=float(values[-1]),
        margin=margin,
        people_needed=math.ceil(people * (margin / dataset.protocol.qc.value_margin) ** 2),
        shifts=pd.DataFrame(
            rows, columns=["interviewer", "interviews", "mean_shift", "largest_shift", "worst_state_shift"]
        ),
    )
