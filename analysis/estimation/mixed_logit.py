"""The choices' part with normal coefficients that are fixed within a person, by simulated maximum likelihood."""

from typing import NamedTuple

import numpy as np

from analysis.estimation.draws import Draws
from analysis.estimation.options import Model
from analysis.estimation.parts import ByPerson, CellPart, Derivatives, Part, WeightFromLoglik
from groundwork.cores import on_all_cores
from groundwork.errors import InputError, quoted
from groundwork.messages import Option, problem

CELLS_AT_ONCE = 100_000  # keeps the arrays in the processor's cache
CHUNKS_TO_A_TASK = 8
MOST_CORRELATED = 20


class _Chunk(NamedTuple):
    """Some people who made the same number of choices."""

    people: np.ndarray
    x: np.ndarray  # by person, choice and column: how much worse the state is that they did not choose


class _Simulated(NamedTuple):
    loglik: np.ndarray  # by person
    scores: np.ndarray  # by person and parameter
    z: np.ndarray  # by person, term and draw
    other: np.ndarray  # by person, choice and draw: the chance of the other answer
    shares: np.ndarray  # by person and draw: its share of their likelihood


def random_terms(columns: list[str], model: Model) -> list[str]:
    unknown = [name for name in model.mixed if name not in ("ALL", *columns)]
    if unknown:
        raise InputError(
            problem(
                "unknown_random_term",
                "{mixed} takes all, or some of the model's terms, and {given} is none of them: {terms}.",
                mixed=Option("mixed"),
                given=quoted(unknown[0]),
                terms=", ".join(columns),
            )
        )
    terms = [name for name in columns if name in model.mixed or "ALL" in model.mixed]
    if model.correlated and not 2 <= len(terms) <= MOST_CORRELATED:
        raise InputError(
            problem(
                "correlated_terms_out_of_range",
                "{correlated} needs 2 to {most} terms under {mixed}.",
                correlated=Option("correlated"),
                most=MOST_CORRELATED,
                mixed=Option("mixed"),
            )
        )
    return terms


class MixedLogitPart(Part):
    """A person's coefficients are β + Lz, with z standard normal. Its own parameters are the free entries of L.

    L is diagonal, or with correlations lower triangular. A person's likelihood is the mean, over their draws of z,
    of the product of their choices' chances.

    The arithmetic works in place, as nearly all of a fit's time is spent here (`people_differ` in docs/benchmarks.md).
    """

    def __init__(self, cells: CellPart, columns: list[str], model: Model) -> None:
        self.design = cells.design
        self.person = cells.person
        self.terms = random_terms(columns, model)
        self._random = [columns.index(name) for name in self.terms]
        self._is_correlated = model.correlated
        # Where each of its own parameters is in L: the diagonal, and then any entries below it.
        count = len(self.terms)
        self._row, self._column = np.diag_indices(count)
        if model.correlated:
            self._row, self._column = np.hstack([np.diag_indices(count), np.tril_indices(count, -1)])
        self.own_names = [f"SD_{term}" for term in self.terms]
        for row, column in zip(self._row[count:], self._column[count:], strict=True):
            self.own_names.append(f"CORR_{self.terms[column]}_{self.terms[row]}")
        self.draws = Draws(cells.person.max() + 1, count, model.draws, model.seed)
        chunks = self._chunks(cells, model.draws)
        self._tasks = [chunks[at : at + CHUNKS_TO_A_TASK] for at in range(0, len(chunks), CHUNKS_TO_A_TASK)]

    def _chunks(self, cells: CellPart, draws: int) -> list[_Chunk]:
        went_left = np.isinf(cells.answers.high[cells.cell])
        x = cells.design[cells.profile] * np.where(went_left, 1, -1)[:, None]
        choices_of_person = np.bincount(cells.person)
        by_person = np.argsort(cells.person, kind="stable")
        chunks = []
        for count in np.unique(choices_of_person[choices_of_person > 0]):
            made_so_many = choices_of_person[cells.person[by_person]] == count
            rows = by_person[made_so_many].reshape(-1, count)  # by person and choice
            people_at_once = max(1, CELLS_AT_ONCE // (draws * (count + len(self.own_names))))
            for first in range(0, len(rows), people_at_once):
                of_chunk = rows[first : first + people_at_once]
                chunks.append(_Chunk(cells.person[of_chunk[:, 0]], x[of_chunk]))
        return chunks

    def _root(self, own: np.ndarray) -> np.ndarray:
        """L, a square root of the coefficients' covariance."""
        root = np.zeros((len(self.terms), len(self.terms)), own.dtype)
        root[self._row, self._column] = own
        return root

    def as_reported(self, own: np.ndarray) -> np.ndarray:
        """The SDs, and then any correlations."""
        covariance = self._root(own) @ self._root(own).T
        sds = np.sqrt(covariance.diagonal())
        correlations = covariance / np.outer(sds, sds)
        return np.append(sds, correlations[self._row, self._column][len(sds) :])

    def is_a_loss(self) -> np.ndarray:
        return self._row == self._column  # an SD is, and a correlation is not

    def lack(self) -> str:
        if np.bincount(self.person).max() < 2:
            return "A panel mixed logit needs people who made more than one choice."
        return ""

    def _simulate(self, chunk: _Chunk, parameters: np.ndarray) -> _Simulated:
        means, own = np.split(parameters, [self.design.shape[1]])
        z = self.draws.of(chunk.people)
        random = chunk.x[..., self._random]

        # The chance of each choice in each draw is 1 / (1 + exp(−x'(β + Lz))).
        chance = (random @ -self._root(own)) @ z
        chance -= (chunk.x @ means)[..., None]
        np.exp(chance, out=chance)
        chance += 1
        np.reciprocal(chance, out=chance)

        shares = chance.prod(axis=1)
        total = shares.sum(axis=1)
        shares /= total[:, None]
        loglik = np.log(total / z.shape[2])

        # The slope of a choice's log chance in its utility is the chance of the other answer.
        other = np.subtract(1, chance, out=chance)
        weighted = other * shares[:, None]
        of_means = (weighted.sum(axis=2)[:, None] @ chunk.x)[:, 0]
        of_root = (random.mT @ (weighted @ z.mT))[:, self._row, self._column]
        return _Simulated(loglik, np.hstack([of_means, of_root]), z, other, shares)

    def _hessian(self, chunk: _Chunk, found: _Simulated, weights: np.ndarray) -> np.ndarray:
        """By Louis's identity: over the draws, the mean of (score × score' + Hessian), less mean score × mean score'.

        Single precision halves the time, and the estimates rest on the gradient alone.
        """
        x = chunk.x
        people, choices, columns = x.shape
        draws = found.z.shape[2]
        random = x[..., self._random].astype(np.float32)
        z = found.z.astype(np.float32)
        other = found.other.astype(np.float32)
        root_share = np.sqrt(found.shares * weights[:, None], dtype=np.float32)[:, None]

        # Each draw's score: in each choice's utility, and then in the root's entries.
        utilities = slice(0, choices)
        entries = slice(choices, None)
        scores = np.empty((people, choices + len(self._row), draws), np.float32)
        of_utility = np.multiply(other, root_share, out=scores[:, utilities])
        of_terms = random.mT @ of_utility
        if self._is_correlated:
            np.multiply(of_terms[:, self._row], z[:, self._column], out=scores[:, entries])
        else:
            np.multiply(of_terms, z, out=scores[:, entries])
        outer = scores @ scores.mT

        # A choice's second derivative in its utility is −p(1 − p). It is summed over the draws alone, times z, and
        # times z × z'.
        bend = of_utility * (1 - other) * root_share
        times_z = bend @ z.mT
        by_draw = (bend[:, :, None] * z[:, None]).reshape(people, -1, draws)
        times_z_twice = (by_draw @ z.mT).reshape(people * choices, len(self.terms), -1)
        outer[:, range(choices), range(choices)] -= bend.sum(axis=2)
        cross = outer[:, utilities, entries] - random[..., self._row] * times_z[..., self._column]

        # From the utilities to the means, through x.
        means = slice(0, columns)
        root = slice(columns, None)
        x_by_row = x.reshape(-1, columns)
        hessian = -(found.scores.T * weights) @ found.scores
        hessian[means, means] += x_by_row.T @ (outer[:, utilities, utilities] @ x).reshape(x_by_row.shape)
        hessian[means, root] += x_by_row.T @ cross.reshape(len(x_by_row), -1)
        hessian[root, means] = hessian[means, root].T
        bend_of_root = self._bend_of_root(random.reshape(people * choices, -1), times_z_twice)
        hessian[root, root] += outer[:, entries, entries].sum(axis=0) - bend_of_root
        return hessian

    def _bend_of_root(self, x: np.ndarray, second: np.ndarray) -> np.ndarray:
        """For entries (a, b) and (c, d) of the root, the sum over the choices of x[a] × x[c] × second[b, d]."""
        pairs = x[:, :, None] * x[:, None]
        if not self._is_correlated:
            return (pairs * second).sum(axis=0)
        a = self._row[:, None]
        b = self._column[:, None]
        return np.tensordot(pairs, second, (0, 0))[a, a.T, b, b.T]

    def derivatives(self, parameters: np.ndarray, weights: np.ndarray) -> Derivatives:
        found = self.by_person_with_hessian(parameters, len(weights), lambda people, _: weights[people])
        return Derivatives(float(weights @ found.loglik), weights @ found.scores, found.hessian)

    def by_person_with_hessian(
        self, parameters: np.ndarray, people: int, weight_of: WeightFromLoglik
    ) -> ByPerson:
        """In one pass, so that each person's draws are simulated once."""
        loglik = np.zeros(people)
        scores = np.zeros((people, len(parameters)))

        @np.errstate(all="ignore")  # a step that goes too far is shortened
        def hessian_of(chunks: list[_Chunk]) -> np.ndarray:
            hessian = np.zeros((len(parameters), len(parameters)))
            for chunk in chunks:
                found = self._simulate(chunk, parameters)
                loglik[chunk.people] = found.loglik
                scores[chunk.people] = found.scores
                hessian += self._hessian(chunk, found, weight_of(chunk.people, found.loglik))
            return hessian

        # The sum adds as it goes, so that memory does not grow with the number of tasks.
        hessian = sum(on_all_cores(hessian_of, self._tasks), np.zeros((len(parameters), len(parameters))))
        return ByPerson(loglik, scores, (hessian + hessian.T) / 2)

    def by_person(self, parameters: np.ndarray, people: int) -> tuple[np.ndarray, np.ndarray]:
        loglik = np.zeros(people)
        scores = np.zeros((people, len(parameters)))

        @np.errstate(all="ignore")
        def fill(chunks: list[_Chunk]) -> None:
            for chunk in chunks:
                found = self._simulate(chunk, parameters)
                loglik[chunk.people] = found.loglik
                scores[chunk.people] = found.scores

        list(on_all_cores(fill, self._tasks))
        return loglik, scores
