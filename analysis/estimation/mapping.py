"""The mapping anchor: a line from the choices' latent scale to the valued states' mean cTTO disutilities."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.estimation.errors import Normal
from analysis.estimation.forms import MainEffects
from analysis.estimation.parts import CellPart, OwnDesign
from fieldwork.dataset.frames import Dataset
from fieldwork.protocol.states import as_levels
from groundwork.errors import InputError

FEWEST_STATES = 3
MOST_STATES = 400
FEWEST_VALUES = 5  # of a state, not counting the censored


class Line(NamedTuple):
    slope: float
    constant: float


class StateMeans(CellPart):
    """A mean and an SD for each state, estimated beside the choices so that their errors carry through.

    With censoring these are Tobit means. `low` and `high` bound the disutility of each of the dataset's main tasks.
    """

    def __init__(
        self,
        dataset: Dataset,
        form: MainEffects,
        low: np.ndarray,
        high: np.ndarray,
        distribution: type[Normal],
    ) -> None:
        tasks = dataset.main_tasks
        is_uncensored = np.isfinite(high - low)
        middles = pd.Series(np.where(is_uncensored, (low + high) / 2, np.nan), tasks["state"].to_numpy())
        by_state = middles.groupby(level=0).agg(["count", "nunique", "mean", "std"])
        is_usable = (by_state["count"] >= FEWEST_VALUES) & (by_state["nunique"] > 1)
        self.left_out = by_state.index[~is_usable].tolist()
        by_state = by_state[is_usable]
        if not FEWEST_STATES <= len(by_state) <= MOST_STATES:
            raise InputError(
                f"The mapping needs {FEWEST_STATES} to {MOST_STATES} states that each have {FEWEST_VALUES} uncensored "
                f"cTTO values, not all the same. There are {len(by_state):,}."
            )
        self.states = by_state.index.tolist()
        self._start = np.append(by_state["mean"], np.log(by_state["std"]))
        self._latent = form.design(as_levels(self.states, form.instrument))
        profile = by_state.index.get_indexer(tasks["state"])
        kept = profile >= 0
        one_for_each_state = np.eye(len(by_state))
        super().__init__(
            # The coefficients play no part.
            design=np.hstack([np.zeros(self._latent.shape), one_for_each_state]),
            scale_design=one_for_each_state,
            shift_names=[f"MEAN_{state}" for state in self.states],
            scale_names=[f"LNSIGMA_{state}" for state in self.states],
            person=dataset.person_of(tasks)[kept],
            profile=profile[kept],
            answer=[pd.factorize(end[kept])[0] for end in (low, high)],
            low=low[kept],
            high=high[kept],
            distribution=distribution,
        )

    def starting_values(self) -> dict[str, float]:
        return dict(zip(self.own_names, self._start, strict=True))

    def own_designs(self) -> list[OwnDesign]:
        return []  # each state has its own columns, so none can be confounded

    def points(self, coefficients: np.ndarray, parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each state's latent disutility and its mean. `parameters` end with this part's own."""
        means, _log_sds = np.split(parameters[-len(self.own_names) :], 2)
        return self._latent @ coefficients, means

    def line(self, coefficients: np.ndarray, parameters: np.ndarray, has_constant: bool) -> Line:
        """By least squares."""
        latent, means = self.points(coefficients, parameters)
        if not has_constant:
            return Line(latent @ means / (latent @ latent), 0)
        centred = latent - latent.mean()
        slope = centred @ means / (centred @ centred)
        return Line(slope, means.mean() - slope * latent.mean())
