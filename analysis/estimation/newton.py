"""Newton's method within a trust region, and with linear constraints where they are asked for."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dposv
from scipy.optimize import nnls

from analysis.estimation.parts import Derivatives

MOST_ITERATIONS = 100
TOLERANCE = 1e-5  # the last step is still taken, which leaves an error of about its square
ROUGH = 0.02  # the tolerance of a fit that only gives a start
LONGEST_STEP = 3.0
# A step that promises less than this is trusted, since rounding and quadrature can hide so small a gain.
NEGLIGIBLE_GAIN = 1e-3
OnStep = Callable[[int], None]  # told the steps taken so far. It may raise, to stop the fit


class Constraints(NamedTuple):
    """rows @ parameters >= least"""

    rows: np.ndarray
    least: np.ndarray


class Optimum(NamedTuple):
    parameters: np.ndarray
    loglik: float
    hessian: np.ndarray
    iterations: int


class NotConverged(Exception):
    def __init__(self, parameters: np.ndarray, direction: np.ndarray) -> None:
        self.parameters = parameters
        self.direction = direction  # in which they were still moving


def _damped(information: np.ndarray, gradient: np.ndarray, reach: float) -> np.ndarray:
    """Positive definite, and with enough on its diagonal that no parameter moves beyond `reach`.

    That shortens a step in the directions that the data say little about, and leaves the others whole.
    """
    sizes, vectors = np.linalg.eigh(information)
    sizes = np.maximum(np.abs(sizes), 1e-10 * np.abs(sizes).max() + 1e-300)
    along = gradient @ vectors
    while np.abs(vectors @ (along / sizes)).max() > reach:
        sizes += sizes.min() / 4
    return (vectors * sizes) @ vectors.T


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
    multipliers, _ = nnls(root.T, np.linalg.solve(root, shortfall))
    return free_step + pushes @ multipliers


def _step(at: np.ndarray, found: Derivatives, constraints: Constraints | None, reach: float) -> np.ndarray:
    gradient = found.gradient
    information = -found.hessian
    # One Cholesky factorisation gives the step, and says whether the surface curves down in every direction.
    _, step, is_indefinite = dposv(information, gradient)
    if is_indefinite or np.abs(step).max() > reach:
        information = _damped(information, gradient, reach)
        step = np.linalg.solve(information, gradient)
    if not constraints:
        return step
    return constrained_step(information, step, constraints.rows, constraints.least - constraints.rows @ at)


def maximise(
    evaluate: Callable[[np.ndarray], Derivatives],
    start: np.ndarray,
    constraints: Constraints | None = None,
    tolerance: float = TOLERANCE,
    on_step: OnStep | None = None,
) -> Optimum:
    """Converged means that the step has vanished. The gradient also vanishes where an estimate runs off to infinity."""
    parameters = start
    step = np.zeros(len(start))
    reach = LONGEST_STEP  # how far any one parameter may move in a step
    with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
        found = evaluate(parameters)
        for iteration in range(MOST_ITERATIONS):
            loglik, gradient, hessian = found
            if on_step:
                on_step(iteration)
            if not (np.isfinite(hessian).all() and np.isfinite(gradient).all()):
                break
            step = _step(parameters, found, constraints, reach)
            longest = np.abs(step).max()
            # The gain, if the surface is a quadratic.
            promised = float(step @ (gradient + hessian @ step / 2))
            if longest < min(tolerance, reach / 4):
                return Optimum(parameters + step, loglik + promised, hessian, iteration)
            tried = evaluate(parameters + step)
            gained = tried.loglik - loglik
            if gradient @ step < NEGLIGIBLE_GAIN:
                gained += NEGLIGIBLE_GAIN
            if gained >= 0:
                parameters = parameters + step
                found = tried
            # Trust the quadratic less where it broke its promise, or gave NaN, and more where it kept it.
            if not gained > promised / 4:
                reach = min(reach, longest) / 3
            elif gained > promised * 3 / 4:
                reach = min(max(reach, 2 * longest), LONGEST_STEP)
    raise NotConverged(parameters, step)
