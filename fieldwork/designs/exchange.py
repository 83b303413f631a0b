"""What the searches for states and for pairs share. Both use Fedorov's exchange.

Each task in turn gives way to the candidate that would add most to the determinant of the information. That is
the one whose mean the other tasks predict worst.
"""

import math

import numpy as np

from fieldwork.designs.assessment import d_error
from groundwork.errors import InputError

MOST_PASSES = 6
RIDGE = 1e-6  # lets a start that cannot estimate every term be improved
SEARCHING = "Searching for an efficient design"


def covariance_from(rows: np.ndarray) -> np.ndarray:
    return np.linalg.inv(rows.T @ rows + RIDGE * np.eye(rows.shape[1]))


def prediction_variances(candidates: np.ndarray, covariance: np.ndarray) -> np.ndarray:
    return np.einsum("ij,ij->i", candidates @ covariance, candidates)


def largest(gains: np.ndarray) -> int:
    """Its index. They are rounded, so that the last bits of a processor's arithmetic do not break ties."""
    return int(np.round(gains / gains.max(), 9).argmax())


def require_estimable(rows: np.ndarray, what: str) -> None:
    if math.isinf(d_error(rows)):
        raise InputError(f"So few {what} cannot estimate all {rows.shape[1]} main effects. Ask for more.")


def deal(severity: np.ndarray, blocks: int) -> list[np.ndarray]:
    """Each block's tasks, by index. They are dealt by severity, back and forth, so that the blocks are alike."""
    rounds = np.argsort(severity, kind="stable").reshape(-1, blocks)
    rounds[1::2] = rounds[1::2, ::-1].copy()
    return list(rounds.T)
