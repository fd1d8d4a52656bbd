"""Trying a strategy without the harness, in its own tests."""

from functools import partial

import numpy as np
from scipy.sparse.linalg import splu

from .problem import Array, Box, Domain, Problem, Rung
from .sparse import Matrix
from .strategy import Decoder, Library, Options, Strategy, Task, Value
from .training import TrainingSequence, seeded_points


def rod(elements: int = 60, materials: int = 3) -> Problem:
    """Return -(a u')' = 1 on (0, 1), where a is y[j], from 1 to 3, on the j-th part of the rod."""
    slope = Matrix(np.eye(elements, elements - 1) - np.eye(elements, elements - 1, -1))
    part = np.arange(elements) * materials // elements
    terms = [Matrix(elements * slope[part == j].T @ slope[part == j]) for j in range(materials)]
    one = np.ones(materials)
    load = np.full(elements - 1, 1 / elements)
    domain = Domain(Box(one, 3 * one), np.zeros(materials, dtype=bool), 1.5 * one, Box(0 * one, np.inf * one))
    return Problem(domain, 0 * terms[0], terms, load, 2 * sum(terms), load[np.newaxis])


class LocalTruth:
    """Implements strategy.Truth with SciPy."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def snapshots(self, points: Array) -> Array:
        return np.vstack([self.solve(y, self._problem.load_at(y)[np.newaxis]) for y in points])

    def solve(self, y: Array, vectors: Array) -> Array:
        return np.asarray(splu(self._problem.assemble(y).tocsc()).solve(vectors.T).T)

    def riesz(self, functionals: Array) -> Array:
        return np.asarray(splu(self._problem.inner.tocsc()).solve(functionals.T).T)

    def dual_norms(self, functionals: Array) -> Array:
        return self._problem.norms(self.riesz(functionals))


def local_task(
    strategy: Strategy, problem: Problem, tolerance: float, dimension: int, *, training_seed: int = 1, **options: Value,
) -> Task:
    """Return a task whose truth solver runs in this process."""
    values = Options({o.name: o.default for o in strategy.options} | options, frozenset(options))
    rung = Rung.ELLIPTIC if problem.elliptic else Rung.OPERATORS
    return Task(
        values, problem.domain, tolerance, problem, LocalTruth(problem), dimension, np.random.default_rng(training_seed),
        rung=rung, _training=TrainingSequence(partial(seeded_points, training_seed)))


def errors(task: Task, library: Library | Decoder, points: Array) -> Array:
    """Return the error of a model at each point, in the problem's norm."""
    differences = task.truth.snapshots(points)
    for y, difference in zip(points, differences):
        if isinstance(library, Decoder):
            difference -= library.decode(library.evaluate(y))
        else:
            cell, coefficients = library.evaluate(y, task.dimension)
            difference -= coefficients @ library.cells()[cell].basis[:len(coefficients)]
    return task.problem.norms(differences)
