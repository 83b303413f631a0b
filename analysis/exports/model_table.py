"""cTTO values and choices stacked in one table, as hybrid-model commands take them."""

import numpy as np
import pandas as pd

from analysis.bounds import interview_floors, path_bounds, stated_bounds
from analysis.exports.variables import Exported, Variable
from fieldwork.dataset.frames import Dataset
from fieldwork.dataset.schema import CLEANING_REASON
from fieldwork.protocol.states import as_levels, dummies, term_names

VARIABLES = [
    Variable("interview", "code", "Interview id"),
    Variable("person", "integer", "Interview as a number, for clustering"),
    Variable("interviewer", "code", "Interviewer"),
    Variable("weight", "number", "Sampling weight"),
    Variable("type", "yes_no", "1 for a cTTO value, 0 for a choice", {"0": "Choice", "1": "cTTO"}),
    Variable("state", "code", "State valued"),
    Variable("left", "code", "State on the left"),
    Variable("right", "code", "State on the right"),
    Variable("value", "number", "Disutility (1 - value), or 1 if the left state was chosen"),
    Variable("value_lb", "number", "Lower bound of value; empty if open"),
    Variable("value_ub", "number", "Upper bound of value; empty if open"),
    Variable("path_lb", "number", "Lower bound, with intervals from paths"),
    Variable("path_ub", "number", "Upper bound, with intervals from paths; empty at the floor"),
]


def model_table(dataset: Dataset) -> Exported:
    instrument = dataset.protocol.instrument
    tasks = dataset.main_tasks
    choices = dataset.main_choices
    floors = interview_floors(dataset)[dataset.person_of(tasks)]
    low, high = stated_bounds(tasks)
    path_low, path_high = path_bounds(tasks, floors)
    at_floor = tasks["value"] <= floors
    path_low = np.where(at_floor, -np.inf, path_low)
    path_high = np.where(at_floor, floors, path_high)
    utilities = {
        "value": tasks["value"],
        "value_lb": high,
        "value_ub": low,
        "path_lb": path_high,
        "path_ub": path_low,
    }
    disutilities = {name: np.where(np.isinf(u), np.nan, np.round(1 - u, 12)) for name, u in utilities.items()}
    went_left = (choices["choice"] == "left").astype(float)
    parts = [
        tasks.assign(type=True, left="", right="", **disutilities),
        choices.assign(type=False, state="", **dict.fromkeys(disutilities, went_left)),
    ]
    reason = []
    if CLEANING_REASON in tasks:
        reason.append(Variable(CLEANING_REASON, "word", "The cleaning step that would remove this row"))
    people = dataset.interviews[["interview", "interviewer", "weight"]].assign(
        person=np.arange(1, len(dataset.interviews) + 1)
    )
    frame = pd.concat(parts, ignore_index=True).merge(people, on="interview", how="left")

    def coded(states: pd.Series) -> np.ndarray:
        return dummies(as_levels(states, instrument), instrument).astype(np.int8)

    terms = [name.lower() for name in term_names(instrument)]
    levels = np.vstack([coded(tasks["state"]), coded(choices["right"]) - coded(choices["left"])])
    frame = pd.concat(
        [frame[[v.name for v in VARIABLES + reason]], pd.DataFrame(levels, columns=terms)], axis="columns"
    )
    labelled = [
        Variable(term, "integer", f"{term.upper()} dummy; for a choice, right less left") for term in terms
    ]
    return Exported("model", frame.sort_values("person", kind="stable"), [*VARIABLES, *reason, *labelled])
