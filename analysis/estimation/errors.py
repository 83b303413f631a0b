"""The log-likelihood of an answer, with its derivatives in the mean and in the log of the scale.

An answer is an interval for the latent disutility: a point if it has no width, and open if an end is infinite.
A choice is the open interval above or below 0.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import log_expit, log_ndtr

# The rows of what `Answers.evaluate` returns: m is the mean and s the log of the scale.
LOGLIK, D_M, D_S, D_MM, D_MS, D_SS = range(6)


class Normal:
    log_cdf = staticmethod(log_ndtr)

    @staticmethod
    def log_density(z: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray | float]:
        """With its first and second derivatives."""
        return -0.5 * z * z - 0.5 * math.log(2 * math.pi), -z, -1.0

    @classmethod
    def log_tail(cls, z: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """`log_cdf`, with its first and second derivatives."""
        log_p = cls.log_cdf(z)
        log_density, slope, _ = cls.log_density(z)
        hazard = np.exp(log_density - log_p)
        return log_p, hazard, hazard * (slope - hazard)


class Logistic(Normal):
    log_cdf = staticmethod(log_expit)

    @staticmethod
    def log_density(z: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray | float]:
        slope = -np.tanh(z / 2)
        return 2 * log_expit(z) - z, slope, (slope * slope - 1) / 2

    @classmethod
    def log_tail(cls, z: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        log_p = cls.log_cdf(z)
        hazard = np.exp(log_p - z)
        return log_p, hazard, -hazard * np.exp(log_p)


DISTRIBUTIONS = {"normal": Normal, "probit": Normal, "logistic": Logistic, "logit": Logistic}


def kinds_of(low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """0 for a point, 1 for an open interval, 2 for a closed one."""
    return np.where(low == high, 0, np.where(np.isinf(low) | np.isinf(high), 1, 2))


@dataclass
class Answers:
    """In the order of `kinds_of`, so that each kind is one slice."""

    low: np.ndarray
    high: np.ndarray
    distribution: type[Normal]

    def __post_init__(self) -> None:
        first_open, first_closed = np.searchsorted(kinds_of(self.low, self.high), [1, 2])
        self._points, self._open, self._closed = (
            slice(first_open),
            slice(first_open, first_closed),
            slice(first_closed, None),
        )
        is_lower_bound = np.isinf(self.high[self._open])
        self._sign = np.where(is_lower_bound, -1.0, 1.0)
        self._bound = np.where(is_lower_bound, self.low[self._open], self.high[self._open])

    def evaluate(self, mean: np.ndarray, log_scale: np.ndarray) -> np.ndarray:
        """`mean` may have leading axes, such as quadrature nodes."""
        out = np.empty((6, *mean.shape))
        precision = np.exp(-log_scale)
        if (own := self._points).stop:
            z = (self.low[own] - mean[..., own]) * precision[own]
            log_density, slope, bend = self.distribution.log_density(z)
            _through_z(out[..., own], z, precision[own], log_density - log_scale[own], slope, bend)
            out[D_S, ..., own] -= 1
        if (own := self._open).stop > own.start:
            signed = self._sign * precision[own]
            z = (self._bound - mean[..., own]) * signed
            _through_z(out[..., own], z, signed, *self.distribution.log_tail(z))
        if (own := self._closed).start < len(self.low):
            ends = [(end[own] - mean[..., own]) * precision[own] for end in (self.low, self.high)]
            self._between(out[..., own], ends[0], ends[1], precision[own])
        return out

    def _between(self, out: np.ndarray, a: np.ndarray, b: np.ndarray, precision: np.ndarray) -> None:
        # By symmetry, work in the lower tail, where the two probabilities keep their digits.
        near, far = (self.distribution.log_cdf(z) for z in (np.minimum(b, -a), np.minimum(a, -b)))
        out[LOGLIK] = log_p = near + np.log(-np.expm1(far - near))
        out[1:] = 0
        for z, sign in ((b, 1), (a, -1)):
            log_density, slope, _ = self.distribution.log_density(z)
            ratio = sign * np.exp(log_density - log_p)
            stretched = (1 + z * slope) * ratio
            out[1:] += [
                -ratio * precision,
                -z * ratio,
                slope * ratio * precision**2,
                stretched * precision,
                z * stretched,
            ]
        out[D_MM:] -= [out[D_M] ** 2, out[D_M] * out[D_S], out[D_S] ** 2]


def _through_z(
    out: np.ndarray,
    z: np.ndarray,
    precision: np.ndarray,
    loglik: np.ndarray,
    first: np.ndarray,
    second: np.ndarray | float,
) -> None:
    """The chain rule for a function of z = (bound − mean) × precision."""
    stretched, falling = first + z * second, -first
    out[LOGLIK] = loglik
    np.multiply(falling, precision, out[D_M])
    np.multiply(falling, z, out[D_S])
    np.multiply(second, precision * precision, out[D_MM])
    np.multiply(stretched, precision, out[D_MS])
    np.multiply(stretched, z, out[D_SS])
