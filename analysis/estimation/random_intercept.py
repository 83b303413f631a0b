"""The cTTO part with a normal random intercept for each person, by adaptive Gauss-Hermite quadrature."""

import numpy as np
from scipy.sparse import csr_array

from analysis.estimation.errors import D_M, D_MM, D_S, LOGLIK, Answers
from analysis.estimation.parts import CellPart, Derivatives, person_as_unit

# A person whose answers are all censored has a skewed posterior, which needs this many.
NODES = 25
ROWS_AT_ONCE = 4000  # keeps the arrays in the processor's cache, and memory flat


class _Chunk:
    """Some people's rows, in the order that `Answers` needs."""

    def __init__(self, cells: CellPart, rows: np.ndarray) -> None:
        rows = rows[np.argsort(cells.cell[rows], kind="stable")]
        self.people, self.person = np.unique(cells.person[rows], return_inverse=True)
        self.profile, cell = cells.profile[rows], cells.cell[rows]
        self.answers = Answers(cells.answers.low[cell], cells.answers.high[cell], cells.answers.distribution)
        self.by_person = csr_array((np.ones(len(rows)), (self.person, np.arange(len(rows)))))
        self.modes = np.zeros(len(self.people))  # the last ones found, as a start for the next

    def summed(self, amounts: np.ndarray) -> np.ndarray:
        """Over each person's rows, which run along the last axis."""
        return (self.by_person @ amounts.T).T

    def posterior(
        self, mean: np.ndarray, log_scale: np.ndarray, variance: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """Each person's mode and the spread there: Newton steps, with bisection for any that overshoot."""
        mode, below, above = self.modes, np.full(len(self.people), -np.inf), np.full(len(self.people), np.inf)
        for _ in range(60):
            rows = self.answers.evaluate(mean + mode[self.person], log_scale)
            slope, bend = self.summed(rows[D_M]) - mode / variance, self.summed(rows[D_MM]) - 1 / variance
            below, above = np.where(slope > 0, mode, below), np.where(slope < 0, mode, above)
            step = -slope / bend
            overshoots = (mode + step < below) | (mode + step > above)
            mode = mode + step
            mode[overshoots] = (below[overshoots] + above[overshoots]) / 2
            if not np.abs(step * np.sqrt(-bend)).max() > 1e-6:
                break
        if np.isfinite(mode).all():
            self.modes = mode
        return mode, 1 / np.sqrt(-bend)


class RandomInterceptPart:
    """y = x'β + u + σε, where u ~ N(0, τ²) is shared by one person's answers and LNSIGMA_PERSON is log τ.

    A person's likelihood is the product of their answers' given u, integrated over u around its posterior mode.
    """

    def __init__(self, cells: CellPart) -> None:
        self._cells, self.design, self.person = cells, cells.design, cells.person
        self.own_names = [*cells.own_names, "LNSIGMA_PERSON"]
        chunk_of_person = np.cumsum(np.bincount(cells.person)) // ROWS_AT_ONCE
        chunk_of_row = chunk_of_person[cells.person]
        self._chunks = [
            _Chunk(cells, np.flatnonzero(chunk_of_row == chunk)) for chunk in np.unique(chunk_of_row)
        ]
        nodes, weights = np.polynomial.hermite_e.hermegauss(NODES)
        self._nodes = nodes[:, None]
        self._log_weights = (np.log(weights) + nodes**2 / 2 - np.log(2 * np.pi) / 2)[:, None]

    def weigh(self, people: np.ndarray) -> np.ndarray:
        return people

    def _integrate(self, chunk: _Chunk, parameters: np.ndarray) -> tuple[np.ndarray, ...]:
        """Each person's log-likelihood; then by node its share, the rows' derivatives, (intercept/SD)² and scores."""
        cells, log_sd = self._cells, parameters[-1]
        mean, log_scale = cells.predictors(parameters, chunk.profile)
        mode, spread = chunk.posterior(mean, log_scale, np.exp(2 * log_sd))
        intercepts = mode + spread * self._nodes
        rows = chunk.answers.evaluate(mean + intercepts[:, chunk.person], log_scale)
        squared = (intercepts * np.exp(-log_sd)) ** 2
        joint = chunk.summed(rows[LOGLIK]) - squared / 2 - log_sd + self._log_weights + np.log(spread)
        peak = joint.max(axis=0)
        loglik = peak + np.log(np.exp(joint - peak).sum(axis=0))

        order, starts = chunk.by_person.indices, chunk.by_person.indptr
        pointers = np.append(
            (starts[:-1] + len(order) * np.arange(NODES)[:, None]).ravel(), NODES * len(order)
        )
        layout = (np.tile(chunk.profile[order], NODES), pointers)
        scores = [
            csr_array((rows[row][:, order].ravel(), *layout), shape=(squared.size, len(x))) @ x
            for row, x in ((D_M, cells.design), (D_S, cells.scale_design))
        ]
        by_node = np.column_stack([*scores, squared.ravel() - 1]).reshape(*squared.shape, -1)
        return loglik, np.exp(joint - loglik), rows, squared, by_node

    def derivatives(self, parameters: np.ndarray, weights: np.ndarray) -> Derivatives:
        summed_loglik, gradient, hessian = 0.0, np.zeros(len(parameters)), np.zeros((len(parameters),) * 2)
        for chunk in self._chunks:
            loglik, shares, rows, squared, by_node = self._integrate(chunk, parameters)
            weight = weights[chunk.people]
            weighted = shares * weight
            scores = np.einsum("qi,qip->ip", shares, by_node)
            summed_loglik += float(weight @ loglik)
            gradient += weight @ scores
            # Louis's identity: the mean Hessian over the posterior, plus the variance of the score.
            expected = np.einsum("dqr,qr->dr", rows, weighted[:, chunk.person])
            hessian[:-1, :-1] += self._cells.gathered(expected, chunk.profile)[2]
            hessian[-1, -1] -= 2 * (weighted * squared).sum()
            centred = ((by_node - scores) * np.sqrt(weighted)[..., None]).reshape(-1, len(parameters))
            hessian += centred.T @ centred
        return summed_loglik, gradient, hessian

    def by_person(self, parameters: np.ndarray, people: int) -> tuple[np.ndarray, np.ndarray]:
        loglik, scores = np.zeros(people), np.zeros((people, len(parameters)))
        for chunk in self._chunks:
            loglik[chunk.people], shares, _, _, by_node = self._integrate(chunk, parameters)
            scores[chunk.people] = np.einsum("qi,qip->ip", shares, by_node)
        return loglik, scores

    def by_unit(self, parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return person_as_unit(self, parameters)
