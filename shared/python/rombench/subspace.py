"""Orthonormal bases, proper orthogonal decomposition and Galerkin projection."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from .equation import Equation
from .problem import Array
from .sparse import Matrix
from .strategy import Cell, Library, Task

DEPENDENT = 2e-12
"""A smaller part of a vector is mostly the rounding error of the truth solver."""


def orthonormalize(inner: Matrix, vectors: Array) -> Array:
    """Orthonormalise the rows in order, by Gram-Schmidt done twice, and drop dependent ones."""
    basis = np.empty(vectors.shape)
    images = np.empty(vectors.shape)  # of the basis, under the inner product's matrix
    rank = 0
    for v in vectors:
        floor = DEPENDENT**2 * (v @ (inner @ v))
        for _ in range(2):
            v = v - (images[:rank] @ v) @ basis[:rank]
        image = inner @ v
        square = v @ image
        if square > floor:
            basis[rank] = v / np.sqrt(square)
            images[rank] = image / np.sqrt(square)
            rank += 1
    return basis[:rank]


def pod(inner: Matrix, snapshots: Array) -> tuple[Array, Array]:
    """Return the modes, orthonormal in the inner product, and their singular values.

    It avoids the Gram matrix of the snapshots, which would lose everything below 1e-8. It factorises them as QR,
    and the Gram matrix of Q, which is well conditioned, as UᵀU. Then Q U⁻¹ is orthonormal in the inner
    product, and the singular value decomposition is of the snapshots' coordinates UR in that basis.
    """
    scale = np.sqrt(inner.diagonal())[:, np.newaxis]
    q, r = linalg.qr(scale * snapshots.T, mode="economic")
    q /= scale
    root = linalg.cholesky(q.T @ (inner @ q))
    directions, singular, _ = linalg.svd(root @ r, full_matrices=False)
    keep = singular > DEPENDENT * singular[0]
    return linalg.solve_triangular(root, directions[:, keep]).T @ q.T, singular[keep]


def streaming_pod(inner: Matrix, batches: Iterable[Array], keep: int = 200) -> tuple[Array, Array]:
    """Return what pod would for all batches of snapshots together, up to `keep` modes, in memory that does not grow.

    The modes so far, each times its singular value, stand in for the snapshots so far. The result is exact if the
    snapshots span no more than `keep` dimensions, and otherwise the last modes suffer first: keep well more than you use.
    A nested strategy must not let `keep` depend on the task's dimension.
    """
    modes = np.empty((0, inner.shape[0]))
    singular = np.empty(0)
    for snapshots in _gathered(batches, keep):
        modes, singular = pod(inner, np.vstack([singular[:, np.newaxis] * modes, snapshots]))
        modes = modes[:keep]
        singular = singular[:keep]
    return modes, singular


def _gathered(batches: Iterable[Array], size: int) -> Iterator[Array]:
    """Yield the same rows in batches of one size, but for the last."""
    waiting: list[Array] = []
    for batch in batches:
        for row in batch:
            waiting.append(row)
            if len(waiting) == size:
                yield np.array(waiting)
                waiting = []
    if waiting:
        yield np.array(waiting)


class Galerkin(Library):
    """The Galerkin projection onto the span of some vectors: a nested library of one cell.

    It works on any problem with operators, and has an error bound on an elliptic one.
    """

    def __init__(self, task: Task, vectors: Array) -> None:
        self._problem = task.problem
        self._truth = task.truth
        self._basis = basis = orthonormalize(task.problem.inner, vectors)
        self._terms = np.stack([basis @ (a @ basis.T) for a in task.problem.affine.matrices], axis=-1)
        self._loads = basis @ task.problem.affine.loads.T
        self.bounded = task.problem.elliptic

    def cells(self) -> Sequence[Cell]:
        return [Cell(self._basis)]

    def evaluate(self, y: Array, dimension: int) -> tuple[int, Array]:
        theta, phi = self._problem.weights(y)
        system = self._terms[:dimension, :dimension] @ theta
        load = self._loads[:dimension] @ phi
        try:
            return 0, np.linalg.solve(system, load)
        except np.linalg.LinAlgError:  # a projection that is not definite may be singular, which is only a large error
            if not (np.isfinite(system).all() and np.isfinite(load).all()):
                return 0, np.full(len(load), np.nan)
            return 0, np.linalg.lstsq(system, load, rcond=None)[0]

    def evaluate_batch(self, points: Array, dimension: int) -> tuple[NDArray[np.int_], Array]:
        rows = []
        batches = 1 + len(points) * dimension**2 // 2**22  # The systems of a batch then take about 32 MiB at most.
        for batch in np.array_split(points, batches):
            theta, phi = self._problem.weights(batch)
            systems = np.tensordot(theta, self._terms[:dimension, :dimension], (1, 2))
            loads = phi @ self._loads[:dimension].T
            try:
                rows.append(np.linalg.solve(systems, loads[..., np.newaxis])[..., 0])
            except np.linalg.LinAlgError:
                rows.append(np.array([self.evaluate(y, dimension)[1] for y in batch]))
        return np.zeros(len(points), dtype=int), np.vstack(rows)

    def bound(self, points: Array, dimension: int) -> Array:
        """The dual norm of the residual, at one truth solve a point, over the coercivity constant."""
        problem = self._problem
        norms = []
        for batch in np.array_split(points, 1 + len(points) // 64):
            u = self._basis[:dimension].T @ np.array([self.evaluate(y, dimension)[1] for y in batch]).T
            images = sum((term @ u * batch[:, j] for j, term in enumerate(problem.terms)), problem.constant @ u)
            residuals = problem.load - images.T
            answered = np.isfinite(residuals).all(axis=1)  # The truth solver refuses a vector that is not finite.
            batch_norms = np.full(len(batch), np.inf)
            batch_norms[answered] = self._truth.dual_norms(residuals[answered])
            norms.append(batch_norms)
        alpha = np.array([problem.coercivity(y) for y in points])
        return np.asarray(np.divide(np.concatenate(norms), alpha, out=np.full(len(points), np.inf), where=alpha > 0))


class Projected(Library):
    """A projected equation, steady or in time, with its basis: a nested library of one cell.

    Every dimension keeps the same points of the pointwise terms. A steady equation may be given
    snapshots and their points. Newton's method then starts from the one that is nearest to the query.
    """

    def __init__(self, task: Task, basis: Array, equation: Equation, *, starts: tuple[Array, Array] | None = None) -> None:
        if equation.unknowns != len(basis):
            raise ValueError(f"the equation has {equation.unknowns} unknowns and the basis {len(basis)} vectors; project it first")
        self._basis = basis
        self._equation = equation
        self._leading = equation
        self._domain = task.domain
        self._starts: tuple[Array, Array] | None = None
        if starts is not None:
            points, snapshots = starts
            self._starts = task.domain.to_unit(points), snapshots @ (task.problem.inner @ basis.T)
        self.pointwise_points = equation.points

    def cells(self) -> Sequence[Cell]:
        return [Cell(self._basis)]

    def evaluate(self, y: Array, dimension: int) -> tuple[int, Array]:
        if self._equation.time is not None:
            raise TypeError("the equation has time, so the model answers only for whole trajectories; call evolve")
        guess = None
        if self._starts is not None:
            places, coefficients = self._starts
            nearest = np.square(places - self._domain.to_unit(y)).sum(axis=1).argmin()
            guess = coefficients[nearest, :dimension]
        return 0, self._of_dimension(dimension).solve(y, guess)

    def evolve(self, y: Array, dimension: int) -> tuple[int, Array]:
        return 0, self._of_dimension(dimension).solve(y)

    def _of_dimension(self, dimension: int) -> Equation:
        dimension = min(dimension, len(self._basis))
        if self._leading.unknowns != dimension:
            self._leading = self._equation.leading(dimension)
        return self._leading


class SteppedGalerkin(Projected):
    """The Galerkin projection of a task's equation onto the span of some vectors, stepped as the truth is."""

    def __init__(self, task: Task, vectors: Array) -> None:
        basis = orthonormalize(task.problem.inner, vectors)
        super().__init__(task, basis, task.equation.project(task.problem, basis))
