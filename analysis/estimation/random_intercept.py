"""The cTTO part with a normal random intercept for each person, by adaptive Gauss-Hermite quadrature."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from analysis.estimation.errors import D_M, D_MM, D_S, LOGLIK, Answers
from analysis.estimation.parts import CellPart, Derivatives, OwnDesign, Part

# A person whose answers are all censored has a skewed posterior, which needs this many.
NODES = 25
ROWS_AT_ONCE = 4000  # keeps the arrays in the processor's cache, and memory flat
MOST_STEPS_TO_A_MODE = 60
TYPICAL_LNSIGMA_PERSON = -1.2


class _Integrated(NamedTuple):
    """A chunk's people at the quadrature's nodes, each of which is a possible intercept for them."""

    loglik: np.ndarray  # by person
    shares: np.ndarray  # by node and person: its share of their likelihood
    rows: np.ndarray  # by derivative, node and row, from `Answers.evaluate`
    squared: np.ndarray  # by node and person: (intercept / its SD)²
    scores: np.ndarray  # by node, person and parameter

    @property
    def mean_scores(self) -> np.ndarray:
        return np.einsum("qi,qip->ip", self.shares, self.scores)


class _Chunk:
    """Some people's rows, in the order that `Answers` needs."""

    def __init__(self, cells: CellPart, rows: np.ndarray) -> None:
        rows = rows[np.argsort(cells.cell[rows], kind="stable")]
        self.people, self.person = np.unique(cells.person[rows], return_inverse=True)
        self.profile = cells.profile[rows]
        cell = cells.cell[rows]
        self.answers = Answers(cells.answers.low[cell], cells.answers.high[cell], cells.answers.distribution)
        self.by_person = csr_array((np.ones(len(rows)), (self.person, np.arange(len(rows)))))
        self.modes = np.zeros(len(self.people))  # the last ones found, as a start for the next

    def summed(self, amounts: np.ndarray) -> np.ndarray:
        """Over each person's rows, which run along the last axis."""
        return (self.by_person @ amounts.T).T

    def summed_by_profile(self, amounts: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """For each node and person in turn, the sum over their rows of amount × the columns of the row's profile.

        It is one sparse product, with a row for each node and person, which holds their amounts at their profiles.
        """
        order = self.by_person.indices  # the rows, person by person
        starts = self.by_person.indptr[:-1] + len(order) * np.arange(NODES)[:, None]
        matrix = csr_array(
            (amounts[:, order].ravel(), np.tile(self.profile[order], NODES), np.append(starts, amounts.size)),
            shape=(starts.size, len(columns)),
        )
        return matrix @ columns

    def posterior(
        self, mean: np.ndarray, log_scale: np.ndarray, variance: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """Each person's mode and the spread there: Newton steps, with bisection for any that overshoot."""
        mode = self.modes
        # What is known to lie on either side of each mode.
        below = np.full(len(self.people), -np.inf)
        above = np.full(len(self.people), np.inf)
        for _ in range(MOST_STEPS_TO_A_MODE):
            rows = self.answers.evaluate(mean + mode[self.person], log_scale)
            slope = self.summed(rows[D_M]) - mode / variance
            bend = self.summed(rows[D_MM]) - 1 / variance
            below = np.where(slope > 0, mode, below)
            above = np.where(slope < 0, mode, above)
            step = -slope / bend
            mode = mode + step
            overshoots = (mode < below) | (mode > above)
            mode[overshoots] = (below[overshoots] + above[overshoots]) / 2
            longest_in_sds = np.abs(step * np.sqrt(-bend)).max()
            if longest_in_sds <= 1e-6 or np.isnan(longest_in_sds):
                break
        if np.isfinite(mode).all():
            self.modes = mode
        return mode, 1 / np.sqrt(-bend)


class RandomInterceptPart(Part):
    """y = x'β + u + σε, where u ~ N(0, τ²) is shared by one person's answers and LNSIGMA_PERSON is log τ.

    A person's likelihood is the product of their answers' given u, integrated over u around its posterior mode.
    """

    def __init__(self, cells: CellPart) -> None:
        self._cells = cells
        self.design = cells.design
        self.person = cells.person
        self.own_names = [*cells.own_names, "LNSIGMA_PERSON"]
        chunk_of_person = np.cumsum(np.bincount(cells.person)) // ROWS_AT_ONCE
        chunk_of_row = chunk_of_person[cells.person]
        self._chunks = [
            _Chunk(cells, np.flatnonzero(chunk_of_row == chunk)) for chunk in np.unique(chunk_of_row)
        ]
        nodes, weights = np.polynomial.hermite_e.hermegauss(NODES)
        self._nodes = nodes[:, None]
        # The rule's weights assume a normal density, which is divided out again.
        self._log_weights = (np.log(weights) + nodes**2 / 2 - np.log(2 * np.pi) / 2)[:, None]

    def starting_values(self) -> dict[str, float]:
        return {"LNSIGMA_PERSON": TYPICAL_LNSIGMA_PERSON}

    def own_designs(self) -> list[OwnDesign]:
        return self._cells.own_designs()

    def lack(self) -> str:
        if np.bincount(self.person).max() < 2:
            return "A random intercept needs people with more than one cTTO value."
        return ""

    def _integrate(self, chunk: _Chunk, parameters: np.ndarray) -> _Integrated:
        cells = self._cells
        log_sd = parameters[-1]
        mean, log_scale = cells.predictors(parameters, chunk.profile)
        mode, spread = chunk.posterior(mean, log_scale, np.exp(2 * log_sd))
        intercepts = mode + spread * self._nodes
        rows = chunk.answers.evaluate(mean + intercepts[:, chunk.person], log_scale)
        squared = (intercepts * np.exp(-log_sd)) ** 2
        # The log of: the answers' chance given the intercept × the intercept's density × the node's weight.
        joint = chunk.summed(rows[LOGLIK]) - squared / 2 - log_sd + self._log_weights + np.log(spread)
        peak = joint.max(axis=0)
        loglik = peak + np.log(np.exp(joint - peak).sum(axis=0))

        of_mean = chunk.summed_by_profile(rows[D_M], cells.design)
        of_scale = chunk.summed_by_profile(rows[D_S], cells.scale_design)
        of_log_sd = squared.ravel() - 1
        scores = np.column_stack([of_mean, of_scale, of_log_sd]).reshape(NODES, len(chunk.people), -1)
        return _Integrated(loglik, np.exp(joint - loglik), rows, squared, scores)

    def derivatives(self, parameters: np.ndarray, weights: np.ndarray) -> Derivatives:
        loglik = 0.0
        gradient = np.zeros(len(parameters))
        hessian = np.zeros((len(parameters), len(parameters)))
        for chunk in self._chunks:
            integrated = self._integrate(chunk, parameters)
            weight = weights[chunk.people]
            mean_scores = integrated.mean_scores
            loglik += float(weight @ integrated.loglik)
            gradient += weight @ mean_scores

            # Louis's identity: the mean Hessian over the posterior, plus the variance of the score.
            weighted_shares = integrated.shares * weight
            expected = np.einsum("dqr,qr->dr", integrated.rows, weighted_shares[:, chunk.person])
            hessian[:-1, :-1] += self._cells.gathered(expected, chunk.profile).hessian
            hessian[-1, -1] -= 2 * (weighted_shares * integrated.squared).sum()
            centred = (integrated.scores - mean_scores) * np.sqrt(weighted_shares)[..., None]
            centred = centred.reshape(-1, len(parameters))
            hessian += centred.T @ centred
        return Derivatives(loglik, gradient, hessian)

    def by_person(self, parameters: np.ndarray, people: int) -> tuple[np.ndarray, np.ndarray]:
        loglik = np.zeros(people)
        scores = np.zeros((people, len(parameters)))
        for chunk in self._chunks:
            integrated = self._integrate(chunk, parameters)
            loglik[chunk.people] = integrated.loglik
            scores[chunk.people] = integrated.mean_scores
        return loglik, scores
