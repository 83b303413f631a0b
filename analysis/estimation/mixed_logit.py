"""The choices' part with normal coefficients that are fixed within a person, by simulated maximum likelihood."""

from typing import NamedTuple

import numpy as np

from analysis.estimation.draws import Draws
from analysis.estimation.options import Model
from analysis.estimation.parts import CellPart, Derivatives, person_as_unit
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
    loglik: np.ndarray
    scores: np.ndarray
    z: np.ndarray  # by person, term and draw
    other: np.ndarray  # by person, choice and draw: the chance of the other answer
    shares: np.ndarray  # by person and draw: its share of their likelihood


def random_terms(columns: list[str], model: Model) -> list[str]:
    if unknown := [name for name in model.mixed if name not in ("ALL", *columns)]:
        raise InputError(
            problem(
                "unknown_random_term",
                "{mixed} takes all, or some of the model's terms, and {given} is none of them: {terms}.",
                mixed=Option("mixed"),
                given=quoted(unknown[0]),
                terms=", ".join(columns),
            )
        )
    terms = [name for name in columns if {name, "ALL"} & set(model.mixed)]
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


class MixedLogitPart:
    """A person's coefficients are β + Lz, with z standard normal. Its own parameters are the free entries of L.

    L is diagonal, or with correlations lower triangular. A person's likelihood is the mean, over their draws of z,
    of the product of their choices' chances.
    """

    def __init__(self, cells: CellPart, columns: list[str], model: Model) -> None:
        self.design, self.person = cells.design, cells.person
        self.terms = random_terms(columns, model)
        self._random, count = [columns.index(name) for name in self.terms], len(self.terms)
        self._is_correlated = model.correlated
        self._row, self._column = np.diag_indices(count)
        if model.correlated:
            self._row, self._column = np.hstack([np.diag_indices(count), np.tril_indices(count, -1)])
        self.own_names = [
            f"SD_{self.terms[row]}" if row == column else f"CORR_{self.terms[column]}_{self.terms[row]}"
            for row, column in zip(self._row, self._column, strict=True)
        ]
        self.draws = Draws(cells.person.max() + 1, count, model.draws, model.seed)
        chunks = self._chunks(cells, model.draws)
        self._tasks = [chunks[at : at + CHUNKS_TO_A_TASK] for at in range(0, len(chunks), CHUNKS_TO_A_TASK)]

    def _chunks(self, cells: CellPart, draws: int) -> list[_Chunk]:
        went_left = np.isinf(cells.answers.high[cells.cell])
        x = cells.design[cells.profile] * np.where(went_left, 1, -1)[:, None]
        choices, by_person, chunks = np.bincount(cells.person), np.argsort(cells.person, kind="stable"), []
        for count in np.unique(choices[choices > 0]):
            rows = by_person[choices[cells.person[by_person]] == count].reshape(-1, count)
            size = max(1, CELLS_AT_ONCE // (draws * (count + len(self.own_names))))
            chunks += [
                _Chunk(cells.person[own[:, 0]], x[own])
                for own in np.split(rows, range(size, len(rows), size))
            ]
        return chunks

    def _root(self, own: np.ndarray) -> np.ndarray:
        root = np.zeros((len(self.terms),) * 2, own.dtype)
        root[self._row, self._column] = own
        return root

    def spreads(self, own: np.ndarray) -> np.ndarray:
        """What `own_names` name: the SDs, and then any correlations."""
        covariance = self._root(own) @ self._root(own).T
        sd = np.sqrt(covariance.diagonal())
        return np.append(sd, (covariance / np.outer(sd, sd))[self._row, self._column][len(sd) :])

    def _simulate(self, chunk: _Chunk, parameters: np.ndarray) -> _Simulated:
        means, own = np.split(parameters, [self.design.shape[1]])
        z, random = self.draws.of(chunk.people), chunk.x[..., self._random]
        chance = (random @ -self._root(own)) @ z
        chance -= (chunk.x @ means)[..., None]
        np.exp(chance, out=chance)
        chance += 1
        np.reciprocal(chance, out=chance)
        shares = chance.prod(axis=1)
        total = shares.sum(axis=1)
        shares /= total[:, None]
        other = np.subtract(1, chance, out=chance)
        weighted = other * shares[:, None]
        of_means = (weighted.sum(axis=2)[:, None] @ chunk.x)[:, 0]
        of_root = (random.mT @ (weighted @ z.mT))[:, self._row, self._column]
        return _Simulated(np.log(total / z.shape[2]), np.hstack([of_means, of_root]), z, other, shares)

    def _hessian(self, chunk: _Chunk, found: _Simulated, weights: np.ndarray) -> np.ndarray:
        """Louis's identity. Single precision halves the time, and the estimates rest on the gradient alone."""
        x, random = chunk.x, chunk.x[..., self._random].astype(np.float32)
        people, choices, columns = x.shape
        z, other = found.z.astype(np.float32), found.other.astype(np.float32)
        root_share = np.sqrt(found.shares * weights[:, None], dtype=np.float32)[:, None]

        # Each draw's score: in each choice's utility, and then in the root's entries.
        scores = np.empty((people, choices + len(self._row), z.shape[2]), np.float32)
        of_utility = np.multiply(other, root_share, out=scores[:, :choices])
        of_terms = random.mT @ of_utility
        if self._is_correlated:
            np.multiply(of_terms[:, self._row], z[:, self._column], out=scores[:, choices:])
        else:
            np.multiply(of_terms, z, out=scores[:, choices:])
        outer = scores @ scores.mT

        bend = of_utility * (1 - other) * root_share
        by_draw = (bend[:, :, None] * z[:, None]).reshape(people, -1, z.shape[2])
        first, second = bend @ z.mT, (by_draw @ z.mT).reshape(people * choices, len(self.terms), -1)
        outer[:, range(choices), range(choices)] -= bend.sum(axis=2)
        cross = outer[:, :choices, choices:] - random[..., self._row] * first[..., self._column]

        flat, rows = x.reshape(-1, columns), random.reshape(people * choices, -1)
        hessian = -(found.scores.T * weights) @ found.scores
        hessian[:columns, :columns] += flat.T @ (outer[:, :choices, :choices] @ x).reshape(flat.shape)
        hessian[:columns, columns:] += flat.T @ cross.reshape(len(flat), -1)
        hessian[columns:, :columns] = hessian[:columns, columns:].T
        hessian[columns:, columns:] += outer[:, choices:, choices:].sum(axis=0) - self._bend_of_root(
            rows, second
        )
        return hessian

    def _bend_of_root(self, rows: np.ndarray, second: np.ndarray) -> np.ndarray:
        """For entries (a, b) and (c, d) of the root, the sum over the choices of x[a] × x[c] × second[b, d]."""
        pairs = rows[:, :, None] * rows[:, None]
        if not self._is_correlated:
            return (pairs * second).sum(axis=0)
        a, b = self._row[:, None], self._column[:, None]
        return np.tensordot(pairs, second, (0, 0))[a, a.T, b, b.T]

    def weigh(self, people: np.ndarray) -> np.ndarray:
        return people

    def derivatives(self, parameters: np.ndarray, weights: np.ndarray) -> Derivatives:
        @np.errstate(all="ignore")  # a step that goes too far is shortened
        def summed(chunks: list[_Chunk]) -> Derivatives:
            loglik, gradient, hessian = 0.0, np.zeros(len(parameters)), np.zeros((len(parameters),) * 2)
            for chunk in chunks:
                found, weight = self._simulate(chunk, parameters), weights[chunk.people]
                loglik += weight @ found.loglik
                gradient += weight @ found.scores
                hessian += self._hessian(chunk, found, weight)
            return loglik, gradient, hessian

        loglik, gradient, hessian = 0.0, np.zeros(len(parameters)), np.zeros((len(parameters),) * 2)
        for own in on_all_cores(summed, self._tasks):
            loglik, gradient, hessian = loglik + float(own[0]), gradient + own[1], hessian + own[2]
        return loglik, gradient, (hessian + hessian.T) / 2

    def by_person(self, parameters: np.ndarray, people: int) -> tuple[np.ndarray, np.ndarray]:
        loglik, scores = np.zeros(people), np.zeros((people, len(parameters)))

        @np.errstate(all="ignore")
        def fill(chunks: list[_Chunk]) -> None:
            for chunk in chunks:
                loglik[chunk.people], scores[chunk.people], *_ = self._simulate(chunk, parameters)

        list(on_all_cores(fill, self._tasks))
        return loglik, scores

    def by_unit(self, parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return person_as_unit(self, parameters)
