"""A dataset's choices, as a part of the likelihood."""

from dataclasses import dataclass

import numpy as np

from analysis.estimation.anchors import RankedWithDead
from analysis.estimation.errors import DISTRIBUTIONS
from analysis.estimation.forms import MainEffects
from analysis.estimation.mixed_logit import MixedLogitPart
from analysis.estimation.options import Model
from analysis.estimation.parts import CellPart, Part
from analysis.estimation.people import People, profiles_of
from analysis.estimation.random_class import RandomClassPart
from fieldwork.dataset.frames import Dataset
from fieldwork.protocol.states import as_levels
from groundwork.arrays import distinct, equals
from groundwork.errors import InputError

CHOSEN, REJECTED, DEAD = range(3)
# From best to worst, by how many of the two states are worse than dead.
RANKINGS = np.array([[CHOSEN, REJECTED, DEAD], [CHOSEN, DEAD, REJECTED], [DEAD, CHOSEN, REJECTED]])


@dataclass(frozen=True)
class ChoiceAnswers:
    dataset: Dataset
    model: Model
    form: MainEffects
    people: People
    counts: dict[str, int]  # to which it adds

    def as_part(self) -> Part:
        if self.dataset.main_choices.empty:
            raise InputError("There are no choices to fit. Use a model of cTTO values only.")
        if self.model.is_anchored_on_dead:
            return self._ranked_with_dead()
        if self.model.random_class:
            return RandomClassPart(self._of_attentive_people())
        return self._of_attentive_people()

    def _of_attentive_people(self) -> Part:
        if self.model.mixed:
            return MixedLogitPart(self._cells(), self.form.columns, self.model)
        return self._cells()

    def _cells(self) -> CellPart:
        """The latent is how much worse the right state is. Choosing the left one says that it is above 0."""
        choices = self.dataset.main_choices
        self.counts["choices"] = len(choices)
        both_sides = np.concatenate([choices["left"].to_numpy(), choices["right"].to_numpy()])
        state_numbers, state_design = self.form.design_of_distinct(both_sides)
        left, right = np.split(state_numbers, 2)
        pair_of_row, examples = distinct(left, right)
        on_left = state_design[left[examples]]
        on_right = state_design[right[examples]]
        design = on_right - on_left
        if "INTERCEPT" in self.form.columns:  # it describes cTTO values only, and is last
            design[:, -1] = 0

        # The levels with which the scale varies. They enter as the mean of the two states' dummies, so that the
        # scale does not depend on which is on the left.
        varying = slice(self.form.effects if self.model.heteroscedastic_choices else 0)
        scale_design = (on_left + on_right)[:, varying] / 2
        scale_names = [f"LNTHETA_{name}" for name in self.form.columns[varying]]
        if self.model.data == "hybrid":  # choices alone cannot tell their scale from the coefficients
            scale_design = np.column_stack([np.ones(len(design)), scale_design])
            scale_names.insert(0, "LNTHETA")

        person = self.dataset.person_of(choices)
        spreads = self.people.in_the_variance(person, "LNTHETA_")
        profiles = profiles_of(pair_of_row, person, spreads.values)
        went_left = equals(choices["choice"], "left")
        return CellPart(
            design=design[profiles.task],
            scale_design=np.hstack([scale_design[profiles.task], spreads.values[profiles.person]]),
            shift_names=[],
            scale_names=[*scale_names, *spreads.names],
            person=person,
            profile=profiles.of_row,
            answer=[went_left],
            low=np.where(went_left, 0, -np.inf),
            high=np.where(went_left, np.inf, 0),
            distribution=DISTRIBUTIONS[self.model.link],
        )

    def _ranked_with_dead(self) -> RankedWithDead:
        """A choice, and whether each of its states is worse than dead, put the three in order."""
        about_dead = ["left_worse_than_dead", "right_worse_than_dead"]
        choices = self.dataset.main_choices.dropna(subset=about_dead)
        if choices.empty:
            raise InputError(
                "No choice has answers about being dead. Ask them with dce_dead in the protocol."
            )
        went_left = (choices["choice"] == "left").to_numpy()
        states = _chosen_first(choices[["left", "right"]].to_numpy(), went_left)
        below_dead = _chosen_first(choices[about_dead].to_numpy(dtype=bool), went_left)
        person = self.dataset.person_of(choices)

        runs_in_a_circle = below_dead[:, CHOSEN] & ~below_dead[:, REJECTED]
        self.counts["intransitive"] = int(runs_in_a_circle.sum())
        usable = ~runs_in_a_circle
        if self.model.anchor == "dead-wtd":
            usable &= np.isin(person, person[below_dead.any(axis=1)])
        if not below_dead[usable].any():
            raise InputError("Nobody put a state below dead, so dead cannot be placed on the scale.")
        states = states[usable]
        self.counts["choices"] = len(states)

        # By choice, option and column. The last column is dead's own.
        options = np.zeros((len(states), 3, len(self.form.columns) + 1))
        for side in (CHOSEN, REJECTED):
            options[:, side, :-1] = self.form.design(as_levels(states[:, side], self.form.instrument))
        options[:, DEAD, -1] = 1
        order = RANKINGS[below_dead[usable].sum(axis=1)]
        return RankedWithDead(np.take_along_axis(options, order[..., None], axis=1), person[usable])


def _chosen_first(left_and_right: np.ndarray, went_left: np.ndarray) -> np.ndarray:
    return np.where(went_left[:, None], left_and_right, left_and_right[:, ::-1])
