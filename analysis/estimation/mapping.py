"""The mapping anchor: a line from the choices' latent scale to the valued states' mean cTTO disutilities."""

import numpy as np
import pandas as pd

from analysis.estimation.errors import Normal
from analysis.estimation.forms import MainEffects
from analysis.estimation.parts import CellPart
from fieldwork.dataset.frames import Dataset
from fieldwork.protocol.states import as_levels
from groundwork.errors import InputError

FEWEST_STATES, MOST_STATES, FEWEST_VALUES = 3, 400, 5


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
        closed = pd.Series(
            np.where(np.isfinite(high - low), (low + high) / 2, np.nan), tasks["state"].to_numpy()
        )
        by_state = closed.groupby(level=0).agg(["count", "nunique", "mean", "std"])
        is_usable = (by_state["count"] >= FEWEST_VALUES) & (by_state["nunique"] > 1)
        self.left_out, by_state = by_state.index[~is_usable].tolist(), by_state[is_usable]
        if not FEWEST_STATES <= len(by_state) <= MOST_STATES:
            raise InputError(
                f"The mapping needs {FEWEST_STATES} to {MOST_STATES} states that each have {FEWEST_VALUES} uncensored "
                f"cTTO values, not all the same. There are {len(by_state):,}."
            )
        self.states, self.start = (
            by_state.index.tolist(),
            np.append(by_state["mean"], np.log(by_state["std"])),
        )
        self._latent = form.design(as_levels(self.states, form.instrument))
        profile = by_state.index.get_indexer(tasks["state"])
        kept, each = profile >= 0, np.eye(len(by_state))
        super().__init__(
            design=np.hstack([np.zeros(self._latent.shape), each]),
            scale_design=each,
            own_names=[f"{kind}_{state}" for kind in ("MEAN", "LNSIGMA") for state in self.states],
            person=dataset.person_of(tasks)[kept],
            profile=profile[kept],
            answer=[pd.factorize(end[kept])[0] for end in (low, high)],
            low=low[kept],
            high=high[kept],
            distribution=distribution,
        )

    def points(self, coefficients: np.ndarray, parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each state's latent disutility and its mean. `parameters` end with this part's own."""
        return self._latent @ coefficients, parameters[-len(self.own_names) :][: len(self.states)]

    def line(self, coefficients: np.ndarray, parameters: np.ndarray, has_constant: bool) -> np.ndarray:
        """The slope and the constant, by least squares."""
        latent, means = self.points(coefficients, parameters)
        centre = latent.mean() if has_constant else 0
        slope = (latent - centre) @ means / ((latent - centre) @ (latent - centre))
        return np.array([slope, means.mean() - slope * centre if has_constant else 0])
