"""Newton's method with step halving, and with linear constraints where they are asked for."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dposv
from scipy.optimize import nnls

from analysis.estimation.parts import Derivatives

MOST_ITERATIONS = 80
TOLERANCE = 1e-5  # the last step is still taken, which leaves an error of about its square
LONGEST_STEP = 3.0
# A step that promises less than this is trusted, since rounding and quadrature can hide so small a gain.
NEGLIGIBLE_GAIN = 1e-3
Constraints = tuple[np.ndarray, np.ndarray]  # A and c, for A @ parameters >= c


class Optimum(NamedTuple):
    parameters: np.ndarray
    loglik: float
    hessian: np.ndarray
    iterations: int


class NotConverged(Exception):
    def __init__(self, parameters: np.ndarray, direction: np.ndarray) -> None:
        self.parameters, self.direction = parameters, direction


def _positive_definite(information: np.ndarray) -> np.ndarray:
    sizes, vectors = np.linalg.eigh(information)
    return (vectors * np.maximum(np.abs(sizes), 1e-10 * np.abs(sizes).max() + 1e-300)) @ vectors.T


def constrained_step(
    information: np.ndarray, free_step: np.ndarray, rows: np.ndarray, needed: np.ndarray
) -> np.ndarray:
    """The step nearest the free one with rows @ step >= needed, by way of the dual."""
    shortfall = needed - rows @ free_step
    if (shortfall <= 0).all():
        return free_step
    pushes = np.linalg.solve(information, rows.T)
    coupling = rows @ pushes
    root = np.linalg.cholesky(coupling + 1e-12 * coupling.trace() * np.eye(len(rows)))
    return free_step + pushes @ nnls(root.T, np.linalg.solve(root, shortfall))[0]


def maximise(
    evaluate: Callable[[np.ndarray], Derivatives],
    start: np.ndarray,
    constraints: Constraints | None = None,
    tolerance: float = TOLERANCE,
) -> Optimum:
    """Converged means that the step has vanished. The gradient also vanishes where an estimate runs off to infinity."""
    parameters, step = start, np.zeros(len(start))
    with np.errstate(all="ignore"):
        loglik, gradient, hessian = evaluate(parameters)
        for iteration in range(MOST_ITERATIONS):
            if not np.isfinite(hessian).all():
                break
            information = -hessian
            _, step, is_indefinite = dposv(information, gradient)
            try:
                if is_indefinite:
                    information = _positive_definite(information)
                    step = np.linalg.solve(information, gradient)
                if constraints:
                    step = constrained_step(
                        information, step, constraints[0], constraints[1] - constraints[0] @ parameters
                    )
            except (np.linalg.LinAlgError, ValueError):
                break
            longest = np.abs(step).max()
            if longest < tolerance:
                return Optimum(
                    parameters + step,
                    loglik + float(step @ (gradient + hessian @ step / 2)),
                    hessian,
                    iteration,
                )
            step = step * min(1, LONGEST_STEP / longest)
            leeway = NEGLIGIBLE_GAIN if gradient @ step < NEGLIGIBLE_GAIN else 0
            for halvings in range(30):
                tried = evaluate(parameters + step / 2**halvings)
                if tried[0] >= loglik - leeway:
                    break
            else:
                break
            parameters, (loglik, gradient, hessian) = parameters + step / 2**halvings, tried
    raise NotConverged(parameters, step)
