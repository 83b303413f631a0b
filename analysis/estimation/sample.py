"""A dataset's answers, as the parts of a model's likelihood."""

import hashlib
from dataclasses import dataclass

import numpy as np

from analysis.estimation.choice_answers import ChoiceAnswers
from analysis.estimation.covariates import Covariate
from analysis.estimation.ctto_answers import CttoAnswers
from analysis.estimation.forms import MainEffects, form_for
from analysis.estimation.mapping import StateMeans
from analysis.estimation.options import Model
from analysis.estimation.parts import CellPart, Part
from analysis.estimation.people import People
from analysis.estimation.random_intercept import RandomInterceptPart
from fieldwork.dataset.frames import Dataset
from groundwork.errors import InputError


@dataclass(frozen=True)
class Sample:
    """People are numbered by their place in the dataset's interviews."""

    dataset: Dataset
    model: Model
    form: MainEffects
    answers: list[Part]  # the parts that describe answers
    anchor: Part | None  # a further part, which only puts choices on the QALY scale
    mapping: StateMeans | None  # the anchor, if it is a mapping
    ctto: CellPart | None  # the cTTO values, if the model describes them; without any random intercept
    covariates: list[Covariate]
    weights: np.ndarray  # for each person, and 0 for one with no answer in any part
    counts: dict[str, int]  # of the people, and of each kind of answer

    @property
    def parts(self) -> list[Part]:
        return [*self.answers, self.anchor] if self.anchor else self.answers

    @property
    def rows(self) -> int:
        return sum(len(part.person) for part in self.answers)

    def fingerprint(self) -> str:
        """The same for fits with the same rows, weights, censoring and intervals, whose likelihoods compare."""
        digest = hashlib.sha256(self.model.is_anchored_on_dead.to_bytes())
        for part in self.answers:
            digest.update(part.person.tobytes() + self.weights[part.person].tobytes())
        if self.ctto:
            for ends in (self.ctto.answers.low, self.ctto.answers.high):
                digest.update(ends[self.ctto.cell].tobytes())
        return digest.hexdigest()


def sample_of(dataset: Dataset, model: Model) -> Sample:
    # A mapping's constant belongs to its line, and the choices say nothing of it.
    form = form_for(dataset.protocol.instrument, model, with_intercept=model.anchor != "mapping")
    if dataset.ctto.empty and dataset.main_choices.empty:
        raise InputError("There is too little data: no complete interview has answers to fit yet.")
    counts: dict[str, int] = {}
    people = People(dataset, model)
    values = CttoAnswers(dataset, model, form, people, counts)
    choices = ChoiceAnswers(dataset, model, form, people, counts)

    answers: list[Part] = []
    ctto = None
    if model.data != "dce":
        ctto = values.as_cells()
        answers.append(RandomInterceptPart(ctto) if model.random_intercept else ctto)
    if model.data != "ctto":
        answers.append(choices.as_part())

    mapping = None
    anchor: Part | None = None
    if model.anchor == "mapping":
        mapping = values.as_state_means()
        anchor = mapping
    elif model.anchor == "worst-state":
        anchor = values.as_worst_state_mean()

    people.require_covariates_to_vary()
    whose_rows = [part.person for part in (*answers, anchor) if part]
    weights = people.weights_among(np.concatenate(whose_rows))
    counts["people"] = int((weights > 0).sum())
    return Sample(dataset, model, form, answers, anchor, mapping, ctto, people.covariates, weights, counts)
