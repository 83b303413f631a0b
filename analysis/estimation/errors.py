"""The log-likelihood of an answer, with its derivatives in the mean and in the log of the scale.

An answer is an interval for the latent disutility: a point if it has no width, and open if an end is infinite.
A choice is the open interval above or below 0.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import log_expit, log_ndtr

# The rows of what `Answers.evaluate` returns: m is the mean and s the log of the scale.
DERIVATIVES = 6
LOGLIK, D_M, D_S, D_MM, D_MS, D_SS = range(DERIVATIVES)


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
        self._points = slice(0, first_open)
        self._open = slice(first_open, first_closed)
        self._closed = slice(first_closed, len(self.low))
        # By symmetry, the chance of lying above a bound is that of lying below it with the sign turned.
        is_lower_bound = np.isinf(self.high[self._open])
        self._sign = np.where(is_lower_bound, -1.0, 1.0)
        self._bound = np.where(is_lower_bound, self.low[self._open], self.high[self._open])

    def evaluate(self, mean: np.ndarray, log_scale: np.ndarray) -> np.ndarray:
        """`mean` may have leading axes, such as quadrature nodes."""
        out = np.empty((DERIVATIVES, *mean.shape))
        precision = np.exp(-log_scale)
        points = self._points
        if points.stop > points.start:
            self._at_points(out[..., points], mean[..., points], log_scale[points], precision[points])
        open_ended = self._open
        if open_ended.stop > open_ended.start:
            self._beyond(out[..., open_ended], mean[..., open_ended], precision[open_ended])
        closed = self._closed
        if closed.stop > closed.start:
            self._between(out[..., closed], mean[..., closed], precision[closed])
        return out

    def _at_points(
        self, out: np.ndarray, mean: np.ndarray, log_scale: np.ndarray, precision: np.ndarray
    ) -> None:
        """log f(z) − s"""
        z = (self.low[self._points] - mean) * precision
        log_density, slope, bend = self.distribution.log_density(z)
        _through_z(out, z, precision, log_density - log_scale, slope, bend)
        out[D_S] -= 1

    def _beyond(self, out: np.ndarray, mean: np.ndarray, precision: np.ndarray) -> None:
        """log F(±z)"""
        signed = self._sign * precision
        z = (self._bound - mean) * signed
        _through_z(out, z, signed, *self.distribution.log_tail(z))

    def _between(self, out: np.ndarray, mean: np.ndarray, precision: np.ndarray) -> None:
        """log p, where p = F(b) − F(a)"""
        a = (self.low[self._closed] - mean) * precision
        b = (self.high[self._closed] - mean) * precision
        # By symmetry, work in the lower tail, where the two probabilities keep their digits.
        larger = self.distribution.log_cdf(np.minimum(b, -a))
        smaller = self.distribution.log_cdf(np.minimum(a, -b))
        log_p = larger + np.log(-np.expm1(smaller - larger))
        out[LOGLIK] = log_p

        # First each derivative of p, over p. Both ends add to it.
        out[D_M:] = 0
        for z, sign in ((b, 1), (a, -1)):
            log_density, slope, _ = self.distribution.log_density(z)
            ratio = sign * np.exp(log_density - log_p)
            stretched = (1 + z * slope) * ratio
            out[D_M] -= ratio * precision
            out[D_S] -= z * ratio
            out[D_MM] += slope * ratio * precision**2
            out[D_MS] += stretched * precision
            out[D_SS] += z * stretched
        # Then those of its log: (log p)'' = p''/p − (p'/p)².
        out[D_MM] -= out[D_M] ** 2
        out[D_MS] -= out[D_M] * out[D_S]
        out[D_SS] -= out[D_S] ** 2


def _through_z(
    out: np.ndarray,
    z: np.ndarray,
    precision: np.ndarray,
    loglik: np.ndarray,
    first: np.ndarray,
    second: np.ndarray | float,
) -> None:
    """The chain rule for a function of z = (bound − mean) × precision, given its `first` and `second` derivatives.

    It writes straight into `out`, as this is the innermost step of every fit.
    """
    stretched = first + z * second
    falling = -first
    out[LOGLIK] = loglik
    np.multiply(falling, precision, out[D_M])
    np.multiply(falling, z, out[D_S])
    np.multiply(second, precision * precision, out[D_MM])
    np.multiply(stretched, precision, out[D_MS])
    np.multiply(stretched, z, out[D_SS])
