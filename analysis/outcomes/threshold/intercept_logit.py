"""A logistic regression with a normal intercept for each person, by Laplace's approximation, as lme4 fits it."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

# Fine enough for an SD of 20, where Gauss-Hermite's points would show as steps.
_SPREAD = np.linspace(-6, 6, 481)
_DENSITY = np.exp(-(_SPREAD**2) / 2) / np.exp(-(_SPREAD**2) / 2).sum()


class Laplace:
    """The parameters are the coefficients and then the intercepts' SD. People are numbered from 0."""

    def __init__(self, x: np.ndarray, y: np.ndarray, person: np.ndarray) -> None:
        self._x, self._y, self._person = x, y.astype(float), person
        self._modes = np.zeros(person.max() + 1)  # standardised, and kept as the next evaluation's start

    def _sums(self, amounts: np.ndarray) -> np.ndarray:
        return np.bincount(self._person, amounts, len(self._modes))

    def loss(self, parameters: np.ndarray) -> tuple[float, np.ndarray]:
        """The negative log-likelihood for each row, and its gradient."""
        x, y, person, z, sd = self._x, self._y, self._person, self._modes, parameters[-1]
        fixed, longest = x @ parameters[:-1], 2 / max(abs(sd), 1e-9)
        for _ in range(200):
            linear = fixed + sd * z[person]
            chance = expit(linear)
            weight = chance * (1 - chance)
            residuals, weights = self._sums(y - chance), self._sums(weight)
            curvature = 1 + sd**2 * weights
            step = (sd * residuals - z) / curvature
            if np.abs(step).max() < 1e-9:
                break
            z += step.clip(-longest, longest)
        loglik = y @ linear - np.logaddexp(0, linear).sum() - z @ z / 2 - np.log(curvature).sum() / 2
        # The curvature moves with the parameters, both directly and through the modes.
        skew = weight * (1 - 2 * chance)
        half, skews = sd**2 / (2 * curvature), self._sums(skew)
        by_row = y - chance - half[person] * skew + (half * skews * sd**2 / curvature)[person] * weight
        mode_by_sd = (residuals - sd * weights * z) / curvature
        by_sd = residuals * z - sd * weights / curvature - half * skews * (z + sd * mode_by_sd)
        return -loglik / len(y), -np.append(by_row @ x, by_sd.sum()) / len(y)


@dataclass(frozen=True)
class Curve:
    """A chance whose logit is quadratic in x, plus the person's intercept."""

    coefficients: np.ndarray  # of 1, x and x²
    sd: float
    loglik: float
    basis: np.ndarray  # in which the three are about independent
    inverse_hessian: np.ndarray

    def averaged(self, x: np.ndarray) -> np.ndarray:
        """Over people."""
        return expit(self.logit(x)[:, None] + self.sd * _SPREAD) @ _DENSITY

    def logit(self, x: np.ndarray) -> np.ndarray:
        """Of the middle person. Where it is 0, the average over people is a half."""
        return np.vander(x, 3, increasing=True) @ self.coefficients


def fit_curve(x: np.ndarray, y: np.ndarray, person: np.ndarray, near: Curve | None = None) -> Curve | None:
    """None where the answers cannot determine one. `near` is a fit to similar data, which saves most of the work."""
    design = np.vander(x, 3, increasing=True)
    if not 0 < y.sum() < len(y) or np.linalg.matrix_rank(cross := design.T @ design / len(x)) < 3:
        return None
    basis = near.basis if near else np.linalg.inv(np.linalg.cholesky(cross)).T
    start = np.append(np.linalg.solve(basis, near.coefficients), max(near.sd, 0.1)) if near else [0, 0, 0, 1]
    options = {"gtol": 1e-5, "hess_inv0": near.inverse_hessian} if near else {"gtol": 1e-8}
    found = minimize(
        Laplace(design @ basis, y, person).loss, start, jac=True, options=options | {"maxiter": 200}
    )
    if not np.abs(found.jac).max() < 1e-4:
        return None
    values, vectors = np.linalg.eigh(found.hess_inv)
    inverse = (vectors * values.clip(1e-2, 1e5)) @ vectors.T
    return Curve(basis @ found.x[:3], abs(found.x[3]), -found.fun * len(y), basis, (inverse + inverse.T) / 2)
