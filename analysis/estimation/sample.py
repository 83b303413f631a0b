"""From a dataset to the parts of a model's likelihood."""

import hashlib
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from analysis.bounds import interview_floors, path_bounds, stated_bounds
from analysis.estimation.anchors import RankedWithDead, WorstStateMean
from analysis.estimation.covariates import Columns, Covariate, as_columns, person_variable
from analysis.estimation.errors import DISTRIBUTIONS, kinds_of
from analysis.estimation.forms import MainEffects
from analysis.estimation.mapping import StateMeans
from analysis.estimation.mixed_logit import MixedLogitPart
from analysis.estimation.options import Model
from analysis.estimation.parts import CellPart, Part
from analysis.estimation.random_intercept import RandomInterceptPart
from fieldwork.dataset.conduct import lead_time_shown
from fieldwork.dataset.frames import Dataset
from fieldwork.protocol.states import as_levels, places_of
from groundwork.arrays import distinct, equals
from groundwork.errors import InputError, quoted
from groundwork.messages import Option, problem
from groundwork.phrases import counted

FEWEST_FOR_A_VARIANCE = 10  # people in a group


def _told_apart(profile: np.ndarray, person: np.ndarray, covariates: np.ndarray) -> tuple[np.ndarray, ...]:
    """Profiles split by covariates: each row's new one, and for each of those its old one and a person in it."""
    if not covariates.shape[1]:
        return profile, np.arange(profile.max() + 1), np.zeros(profile.max() + 1, int)
    alike = np.unique(covariates, axis=0, return_inverse=True)[1].ravel()
    split, rows = distinct(profile, alike[person])
    return split, profile[rows], person[rows]


@dataclass
class Sample:
    """People are numbered by their place in the dataset's interviews."""

    dataset: Dataset
    model: Model
    form: MainEffects
    parts: list[Part] = field(default_factory=list)
    ctto: CellPart | None = None
    counts: dict[str, int] = field(default_factory=dict)
    anchor: Part | None = None  # the last part, if it only scales the choices
    covariates: list[Covariate] = field(default_factory=list)

    def __post_init__(self) -> None:
        model = self.model
        if self.dataset.ctto.empty and self.dataset.dce.empty:
            raise InputError("There is too little data: no complete interview has answers to fit yet.")
        if model.data != "dce":
            self.ctto = self._ctto_part()
            self.parts.append(RandomInterceptPart(self.ctto) if model.random_intercept else self.ctto)
        if model.data != "ctto":
            if self.dataset.dce.empty:
                raise InputError("There are no choices to fit. Use a model of cTTO values only.")
            self.parts.append(self._ranked_part() if model.anchor.startswith("dead") else self._choice_part())
        if model.anchor in ("worst-state", "mapping"):
            self.anchor = self._state_means_part() if model.anchor == "mapping" else self._worst_state_part()
            self.parts.append(self.anchor)
        entered = {(one.variable, one.place) for one in self.covariates if one.terms}
        for one in self.covariates:
            if (one.variable, one.place) not in entered:
                raise InputError(f"{one.variable} cannot enter the {one.place}: too few people differ in it.")
        self.weights = self.weights_among(*(part.person for part in self.parts))
        self.counts["people"] = int((self.weights > 0).sum())

    @property
    def rows(self) -> int:
        return self.counts.get("ctto", 0) + self.counts.get("choices", 0)

    def fingerprint(self) -> str:
        """The same for fits with the same rows, weights, censoring and intervals, whose likelihoods compare."""
        digest = hashlib.sha256(self.model.anchor.startswith("dead").to_bytes())
        for part in self.parts:
            if part is not self.anchor:
                digest.update(part.person.tobytes() + self.weights[part.person].tobytes())
        if self.ctto:
            digest.update(
                self.ctto.answers.low[self.ctto.cell].tobytes()
                + self.ctto.answers.high[self.ctto.cell].tobytes()
            )
        return digest.hexdigest()

    def _design(self, states: np.ndarray) -> np.ndarray:
        return self.form.design(as_levels(states, self.form.instrument))

    def _states(self, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A number for each state, and the design's row for each number."""
        levels = as_levels(states, self.form.instrument)
        numbers, rows = distinct(places_of(levels, self.form.instrument))
        return numbers, self.form.design(levels[rows])

    def _person_columns(self, person: np.ndarray, prefix: str) -> Columns:
        """The covariates that enter in one place, among these people."""
        own, smallest = [], FEWEST_FOR_A_VARIANCE if prefix else 1
        for name in self.model.variance_covariates if prefix else self.model.covariates:
            variable = person_variable(self.dataset, name)
            columns = as_columns(variable, self.weights_among(person), smallest)
            own.append(Covariate(str(variable.name), prefix, columns))
        self.covariates += own
        values = [np.zeros((len(self.dataset.interviews), 0)), *(one.columns.values for one in own)]
        return Columns([term for one in own for term in one.terms], np.hstack(values))

    def _ctto_part(self) -> CellPart:
        dataset, model = self.dataset, self.model
        tasks = dataset.main_tasks
        if tasks.empty:
            raise InputError("There are no cTTO values to fit. Use a model of choices only.")
        person = dataset.person_of(tasks)
        low, high = self._bounds(tasks, person)
        points, censored, intervals = np.bincount(kinds_of(low, high), minlength=3).tolist()
        self.counts |= {"ctto": len(tasks), "points": points, "censored": censored, "intervals": intervals}
        profile, design = self._states(tasks["state"].to_numpy())
        if model.rescale:
            design[:, -1] = 1  # here the intercept applies to full health too
        varying = self.form.effects if model.heteroscedastic else 0
        shifts, spreads = self._person_columns(person, ""), self._person_columns(person, "LNSIGMA_")
        profile, state, who = _told_apart(profile, person, np.hstack([shifts.values, spreads.values]))
        return CellPart(
            design=np.hstack([design[state], shifts.values[who]]),
            scale_design=np.column_stack([np.ones(len(state)), design[state, :varying], spreads.values[who]]),
            own_names=[
                *shifts.names,
                "LNSIGMA",
                *(f"LNSIGMA_{name}" for name in self.form.columns[:varying]),
                *spreads.names,
            ],
            person=person,
            profile=profile,
            answer=[pd.factorize(low)[0], pd.factorize(high)[0]],
            low=1 - high,
            high=1 - low,
            distribution=DISTRIBUTIONS[model.errors],
        )

    def _bounds(self, tasks: pd.DataFrame, person: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """On the scale of utility."""
        model, value = self.model, tasks["value"].to_numpy()
        floors = interview_floors(self.dataset)[person]
        low, high = (value, value) if model.robust_regression else stated_bounds(tasks)
        was_point = low == high
        if model.intervals:
            low, high = path_bounds(tasks, floors)
            self.counts["without_path"] = int((was_point & (tasks["path"] == "").to_numpy()).sum())
        open_below = (value <= floors) & model.censor
        if model.censor_zero:
            open_below |= (value == 0) & was_point & self._no_lead_time(person)
        low, high = np.where(open_below, -np.inf, low), np.where(open_below, value, high)
        if model.censor_top:
            low, high = np.where(value == 1, 1, low), np.where(value == 1, np.inf, high)
        if (limit := model.censor_below) is not None:
            low, high = np.where(value <= limit, -np.inf, low), np.where(value <= limit, limit, high)
        if (limit := model.censor_above) is not None:
            low, high = np.where(value >= limit, limit, low), np.where(value >= limit, np.inf, high)
        return low, high

    def _no_lead_time(self, person: np.ndarray) -> np.ndarray:
        shown = lead_time_shown(self.dataset).to_numpy()[person]
        if unknown := len(np.unique(person[np.isnan(shown)])):
            raise InputError(
                f"Censoring at 0, as in Spain's model 3, needs to know whether lead time was shown, and that is not "
                f"assessed in {counted(unknown, 'interview')}."
            )
        return shown == 0

    def _choice_part(self) -> Part:
        """The latent is how much worse the right state is. Choosing the left one says that it is above 0."""
        choices, model = self.dataset.dce, self.model
        sides, of_state = self._states(
            np.concatenate([choices["left"].to_numpy(), choices["right"].to_numpy()])
        )
        left, right = np.split(sides, 2)
        profile, rows = distinct(left, right)
        on_left, on_right = of_state[left[rows]], of_state[right[rows]]
        design = on_right - on_left
        if "INTERCEPT" in self.form.columns:
            design[:, -1] = 0
        varying = self.form.effects if model.heteroscedastic_choices else 0
        # The mean of the two states' dummies, so that the scale does not depend on which is on the left.
        scale_design = (on_left + on_right)[:, :varying] / 2
        own_names = [f"LNTHETA_{name}" for name in self.form.columns[:varying]]
        if model.data == "hybrid":  # choices alone cannot tell their scale from the coefficients
            scale_design = np.column_stack([np.ones(len(design)), scale_design])
            own_names = ["LNTHETA", *own_names]
        went_left = equals(choices["choice"], "left")
        self.counts["choices"] = len(choices)
        person = self.dataset.person_of(choices)
        spreads = self._person_columns(person, "LNTHETA_")
        profile, pair, who = _told_apart(profile, person, spreads.values)
        cells = CellPart(
            design=design[pair],
            scale_design=np.hstack([scale_design[pair], spreads.values[who]]),
            own_names=[*own_names, *spreads.names],
            person=person,
            profile=profile,
            answer=[went_left],
            low=np.where(went_left, 0, -np.inf),
            high=np.where(went_left, np.inf, 0),
            distribution=DISTRIBUTIONS[model.link],
        )
        return MixedLogitPart(cells, self.form.columns, model) if model.mixed else cells

    def _ranked_part(self) -> RankedWithDead:
        choices = self.dataset.dce.dropna(subset=["left_worse_than_dead", "right_worse_than_dead"])
        if choices.empty:
            raise InputError(
                "No choice has answers about being dead. Ask them with dce_dead in the protocol."
            )
        went_left = (choices["choice"] == "left").to_numpy()[:, None]
        states = choices[["left", "right"]].to_numpy()
        below = choices[["left_worse_than_dead", "right_worse_than_dead"]].to_numpy(dtype=bool)
        # The chosen state first.
        states, below = (
            np.where(went_left, states, states[:, ::-1]),
            np.where(went_left, below, below[:, ::-1]),
        )
        person = self.dataset.person_of(choices)
        usable = below[:, 0] <= below[:, 1]  # otherwise the three answers run in a circle
        self.counts["intransitive"] = int((~usable).sum())
        if self.model.anchor == "dead-wtd":
            usable &= np.isin(person, person[below.any(axis=1)])
        if not below[usable].any():
            raise InputError("Nobody put a state below dead, so dead cannot be placed on the scale.")
        states, below = states[usable], below[usable]
        cards = np.zeros((len(states), 3, len(self.form.columns) + 1))
        cards[:, 0, :-1] = self._design(states[:, 0])
        cards[:, 1, :-1] = self._design(states[:, 1])
        cards[:, 2, -1] = 1  # dead
        order = np.array([[0, 1, 2], [0, 2, 1], [2, 0, 1]])[below.sum(axis=1)]
        self.counts["choices"] = len(states)
        return RankedWithDead(np.take_along_axis(cards, order[..., None], axis=1), person[usable])

    def _worst_state_part(self) -> WorstStateMean:
        worst, tasks = self.form.instrument.worst, self.dataset.main_tasks
        tasks = tasks[tasks["state"] == worst]
        if len(tasks) < 2:
            raise InputError(
                f"This anchor needs TTO values of the worst state, {worst}, and there are {len(tasks)}."
            )
        return WorstStateMean(
            1 - tasks["value"].to_numpy(),
            self.dataset.person_of(tasks),
            len(self.form.columns),
        )

    def _state_means_part(self) -> StateMeans:
        tasks = self.dataset.main_tasks
        low, high = self._bounds(tasks, self.dataset.person_of(tasks))
        return StateMeans(self.dataset, self.form, 1 - high, 1 - low, DISTRIBUTIONS[self.model.errors])

    def weights_among(self, *person: np.ndarray) -> np.ndarray:
        """A weight for each of these people, and 0 for the others."""
        people = self.dataset.interviews
        takes_part = np.bincount(np.concatenate(person), minlength=len(people)) > 0
        if not self.model.weights:
            return takes_part.astype(float)
        weights = np.where(takes_part, people["weight"].to_numpy(), 0)
        if (missing := np.isnan(weights)).any():
            first = quoted(people["interview"].iloc[missing.argmax()])
            raise InputError(
                problem(
                    "fit_lacks_weights",
                    "{weights} needs a weight for everyone; it is missing for {count:,}, such as {first}. "
                    "Make or load the study's weights.",
                    weights=Option("weights"),
                    count=int(missing.sum()),
                    first=first,
                )
            )
        if not weights.any():
            raise InputError("Every sampling weight is 0.")
        return weights / weights[weights > 0].mean()
