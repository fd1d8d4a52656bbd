"""Orthonormal bases, proper orthogonal decomposition and Galerkin projection."""

from collections.abc import Sequence

import numpy as np
from scipy import linalg
from scipy.sparse import csr_matrix

from .problem import Array
from .strategy import Cell, Library, Task

DEPENDENT = 2e-12
"""A smaller part of a vector is mostly the rounding error of the truth solver."""


def orthonormalize(inner: csr_matrix, vectors: Array) -> Array:
    """Orthonormalise the rows in order, by Gram-Schmidt done twice, and drop dependent ones."""
    basis, images, rank = np.empty(vectors.shape), np.empty(vectors.shape), 0
    for v in vectors:
        floor = DEPENDENT**2 * (v @ (inner @ v))
        for _ in range(2):
            v = v - (images[:rank] @ v) @ basis[:rank]
        image = inner @ v
        if (square := v @ image) > floor:
            basis[rank], images[rank] = v / np.sqrt(square), image / np.sqrt(square)
            rank += 1
    return basis[:rank]


def pod(inner: csr_matrix, snapshots: Array) -> tuple[Array, Array]:
    """Return the modes, orthonormal in the inner product, and their singular values.

    It avoids the Gram matrix of the snapshots, which would lose everything below 1e-8.
    """
    scale = np.sqrt(inner.diagonal())[:, np.newaxis]
    q, r = linalg.qr(scale * snapshots.T, mode="economic")
    q /= scale
    root = linalg.cholesky(q.T @ (inner @ q))
    directions, singular, _ = linalg.svd(root @ r, full_matrices=False)
    keep = singular > DEPENDENT * singular[0]
    return linalg.solve_triangular(root, directions[:, keep]).T @ q.T, singular[keep]


class Galerkin(Library):
    """The Galerkin projection onto the span of some vectors: a nested library of one cell, with an error bound."""

    def __init__(self, task: Task, vectors: Array) -> None:
        self._problem, self._truth = task.problem, task.truth
        self._basis = basis = orthonormalize(task.problem.inner, vectors)
        self._constant: Array = basis @ (task.problem.constant @ basis.T)
        self._terms = np.stack([basis @ (term @ basis.T) for term in task.problem.terms], axis=-1)
        self._load = basis @ task.problem.load

    def cells(self) -> Sequence[Cell]:
        return [Cell(self._basis)]

    def evaluate(self, y: Array, dimension: int) -> tuple[int, Array]:
        system = self._constant[:dimension, :dimension] + self._terms[:dimension, :dimension] @ y
        return 0, np.linalg.solve(system, self._load[:dimension])

    def bound(self, points: Array, dimension: int) -> Array:
        """The dual norm of the residual, at one truth solve a point, over the coercivity constant."""
        problem, norms = self._problem, []
        for batch in np.array_split(points, 1 + len(points) // 64):
            u = self._basis[:dimension].T @ np.array([self.evaluate(y, dimension)[1] for y in batch]).T
            images = sum((term @ u * batch[:, j] for j, term in enumerate(problem.terms)), problem.constant @ u)
            norms.append(self._truth.dual_norms(problem.load - images.T))
        alpha = np.array([problem.coercivity(y) for y in points])
        return np.asarray(np.divide(np.concatenate(norms), alpha, out=np.full(len(points), np.inf), where=alpha > 0))
