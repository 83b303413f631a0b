"""A logistic regression with a random intercept for each person, as McClure (2020) models comparisons of states.

    P(yes) = logistic(design × coefficients + sd × z), where z is the person's own, and is standard normal

The likelihood of a person's answers is an integral over their unknown z. Laplace's approximation finds the likeliest z,
called the *mode*, and treats the integrand as a normal curve around it. R's lme4 does the same, and tests hold the
estimates to lme4's.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

COEFFICIENT_COUNT = 3  # of 1, x and x²

MOST_NEWTON_STEPS = 200
MODE_TOLERANCE = 1e-9
LONGEST_STEP_IN_LOGITS = 2  # Newton's method overshoots where the logistic curve is flat

MOST_ITERATIONS = 200
GRADIENT_TOLERANCE = 1e-8
REFIT_GRADIENT_TOLERANCE = 1e-5  # a bootstrap's draw need not be as exact
LARGEST_FINAL_GRADIENT = 1e-4
SMALLEST_STARTING_SD = 0.1  # at 0 the gradient in the SD is 0 too, and the search would stay there
INVERSE_HESSIAN_EIGENVALUES = (1e-2, 1e5)

# The standard normal distribution, on a grid. It is fine enough for an SD of 20, where Gauss-Hermite's points would
# show as steps.
_Z_GRID = np.linspace(-6, 6, 481)
_Z_DENSITY = np.exp(-(_Z_GRID**2) / 2)
_Z_SHARES = _Z_DENSITY / _Z_DENSITY.sum()


class Laplace:
    """The approximate likelihood. Its parameters are the coefficients and then the SD. People are numbered from 0."""

    def __init__(self, design: np.ndarray, is_yes: np.ndarray, person: np.ndarray) -> None:
        self._design = design
        self._is_yes = is_yes.astype(float)
        self._person = person
        # Each evaluation starts from the last one's modes, and so needs only a few steps.
        self._modes = np.zeros(person.max() + 1)

    def _by_person(self, by_row: np.ndarray) -> np.ndarray:
        return np.bincount(self._person, weights=by_row, minlength=len(self._modes))

    def loss(self, parameters: np.ndarray) -> tuple[float, np.ndarray]:
        """The negative log-likelihood per row, and its gradient."""
        person = self._person
        sd = parameters[-1]
        shared_logits = self._design @ parameters[:-1]

        # Newton's method, for everyone's mode at once. A mode maximises log P(the person's answers | z) − z² / 2.
        longest_step = LONGEST_STEP_IN_LOGITS / max(abs(sd), 1e-9)  # the SD may be 0
        for _ in range(MOST_NEWTON_STEPS):
            logits = shared_logits + sd * self._modes[person]
            chances = expit(logits)
            residuals = self._is_yes - chances
            variances = chances * (1 - chances)
            residual_sums = self._by_person(residuals)
            variance_sums = self._by_person(variances)
            curvatures = 1 + sd**2 * variance_sums
            steps = (sd * residual_sums - self._modes) / curvatures
            if np.abs(steps).max() < MODE_TOLERANCE:
                break
            self._modes += steps.clip(-longest_step, longest_step)
        modes = self._modes

        # Each person's integral is the height at their mode, times a width that shrinks as the curvature grows.
        loglik_at_modes = self._is_yes @ logits - np.logaddexp(0, logits).sum()
        loglik = loglik_at_modes - modes @ modes / 2 - np.log(curvatures).sum() / 2

        # The height is at a maximum, so a small move of the mode leaves it as it is. The curvature is not: it follows
        # the parameters both directly and through the mode, and the gradient needs both paths.
        variance_slopes = variances * (1 - 2 * chances)  # in the logit
        variance_slope_sums = self._by_person(variance_slopes)
        cost_of_variance = sd**2 / (2 * curvatures)  # what a unit of it takes from the log-likelihood
        directly = cost_of_variance[person] * variance_slopes
        through_mode = (cost_of_variance * variance_slope_sums * sd**2 / curvatures)[person] * variances
        by_coefficients = (residuals - directly + through_mode) @ self._design

        mode_by_sd = (residual_sums - sd * variance_sums * modes) / curvatures
        intercept_by_sd = modes + sd * mode_by_sd
        by_sd = (
            residual_sums * modes
            - sd * variance_sums / curvatures
            - cost_of_variance * variance_slope_sums * intercept_by_sd
        )
        gradient = np.append(by_coefficients, by_sd.sum())
        return -loglik / len(person), -gradient / len(person)


@dataclass(frozen=True)
class Curve:
    """A fitted chance, whose logit is quadratic in x, plus the person's intercept."""

    coefficients: np.ndarray  # of 1, x and x²
    sd: float  # of the intercepts
    loglik: float
    # These two let a fit to similar data start where this one ended.
    basis: np.ndarray
    inverse_hessian: np.ndarray

    def averaged(self, x: np.ndarray) -> np.ndarray:
        """The chance at each x, averaged over people."""
        return expit(self.logit(x)[:, None] + self.sd * _Z_GRID) @ _Z_SHARES

    def logit(self, x: np.ndarray) -> np.ndarray:
        """The logit of the median person. Where it is 0, the average over people is a half."""
        return _powers(x) @ self.coefficients


def fit_curve(
    x: np.ndarray, is_yes: np.ndarray, person: np.ndarray, near: Curve | None = None
) -> Curve | None:
    """None where the answers cannot determine a curve. `near` is a fit to similar data, to start from."""
    if is_yes.all() or not is_yes.any():
        return None
    design = _powers(x)
    cross_products = design.T @ design / len(x)
    if np.linalg.matrix_rank(cross_products) < COEFFICIENT_COUNT:
        return None

    # The columns 1, x and x² are correlated, which would slow the search. It uses a basis in which they are not.
    options: dict[str, object] = {"maxiter": MOST_ITERATIONS}
    if near:
        basis = near.basis
        start = np.append(np.linalg.solve(basis, near.coefficients), max(near.sd, SMALLEST_STARTING_SD))
        options["gtol"] = REFIT_GRADIENT_TOLERANCE
        options["hess_inv0"] = near.inverse_hessian
    else:
        basis = np.linalg.inv(np.linalg.cholesky(cross_products)).T
        start = np.append(np.zeros(COEFFICIENT_COUNT), 1)  # a flat curve, and an SD of 1
        options["gtol"] = GRADIENT_TOLERANCE

    optimum = minimize(Laplace(design @ basis, is_yes, person).loss, start, jac=True, options=options)
    has_converged = np.abs(optimum.jac).max() < LARGEST_FINAL_GRADIENT
    if not has_converged:
        return None
    return Curve(
        coefficients=basis @ optimum.x[:-1],
        sd=abs(optimum.x[-1]),  # its sign makes no difference to the likelihood
        loglik=-optimum.fun * len(x),
        basis=basis,
        inverse_hessian=_positive_definite(optimum.hess_inv),
    )


def _powers(x: np.ndarray) -> np.ndarray:
    return np.vander(x, COEFFICIENT_COUNT, increasing=True)


def _positive_definite(inverse_hessian: np.ndarray) -> np.ndarray:
    """SciPy starts only from a matrix that is positive definite and exactly symmetric, which its own may not be."""
    eigenvalues, eigenvectors = np.linalg.eigh(inverse_hessian)
    mended = (eigenvectors * eigenvalues.clip(*INVERSE_HESSIAN_EIGENVALUES)) @ eigenvectors.T
    return (mended + mended.T) / 2
