"""A non-intrusive strategy: POD, with each coefficient fitted by a polynomial in y.

It sees only snapshots and the inner product, as it would with a solver that is a black box.
The polynomials are products of Chebyshev polynomials on a lower set, fitted by least squares
at points from the Chebyshev density, which keeps the fit stable up to the faces of the box
(Chkifa, Cohen, Migliorati, Nobile and Tempone, ESAIM: M2AN 49, 2015).
"""

import heapq
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

import rombench
from rombench import Array, Option


def lower_set(domain: rombench.Domain, size: int) -> NDArray[np.int_]:
    """Return the degrees, one multi-index a row, whose coefficients are expected to be largest."""
    # Coefficients decay with the radius of the largest Bernstein ellipse on which u is holomorphic.
    # Where the problem does not say, all directions weigh the same.
    cost = np.arccosh(np.minimum(domain.rho, 1e100)) if len(domain.rho) else np.ones(len(domain.log))
    # On a logarithmic scale the poles lie at a distance of pi from the real axis.
    if len(domain.rho):
        cost[domain.log] = np.arcsinh(2 * np.pi / np.log(domain.box.hi[domain.log] / domain.box.lo[domain.log]))
    queue: list[tuple[float, tuple[int, ...]]] = [(0.0, ())]  # an index lists its directions in order, with repeats
    degrees = np.zeros((size, len(cost)), dtype=int)
    for row in degrees:
        total, index = heapq.heappop(queue)
        np.add.at(row, list(index), 1)
        for j in range(max(index, default=0), len(cost)):
            heapq.heappush(queue, (total + cost[j], (*index, j)))
    return degrees


class Regression(rombench.Library):
    """The modes of a POD, and a polynomial for the coefficient of each."""

    def __init__(self, task: rombench.Task) -> None:
        oversampling = task.options.get("oversampling", int)
        count = task.budget(oversampling * task.options.get("terms", int))
        degrees = lower_set(task.domain, max(1, count // oversampling))
        # Each product keeps only its few factors of nonzero degree.
        self._directions = np.argsort(-degrees, axis=1)[:, :max(1, np.count_nonzero(degrees, axis=1).max())]
        self._degrees = np.take_along_axis(degrees, self._directions, axis=1)
        self._domain, self._dimension = task.domain, task.dimension

        angles = np.pi * task.rng.random((count, degrees.shape[1]))
        points = task.domain.from_unit((1 + np.cos(angles)) / 2)
        snapshots = task.truth.snapshots(points)
        sizes = task.problem.norms(snapshots)[:, np.newaxis] if task.relative_tolerance else np.ones((count, 1))
        sizes[sizes == 0] = sizes.max()
        self._modes, _ = rombench.pod(task.problem.inner, snapshots / sizes)
        coefficients = snapshots @ (task.problem.inner @ self._modes.T)
        self._fit = np.linalg.lstsq(self._polynomials(points) / sizes, coefficients / sizes, rcond=None)[0].T.copy()

    def _polynomials(self, y: Array) -> Array:
        angles = np.arccos(np.clip(2 * self._domain.to_unit(y) - 1, -1, 1))
        return np.asarray(np.cos(self._degrees * angles[..., self._directions]).prod(axis=-1))

    def cells(self) -> Sequence[rombench.Cell]:
        return [rombench.Cell(self._modes[:self._dimension])]

    def grow(self, dimension: int) -> None:
        self._dimension = dimension

    def evaluate(self, y: Array, dimension: int) -> tuple[int, Array]:
        return 0, self._fit[:dimension] @ self._polynomials(y)

    def evaluate_batch(self, points: Array, dimension: int) -> tuple[NDArray[np.int_], Array]:
        return np.zeros(len(points), dtype=int), self._polynomials(points) @ self._fit[:dimension].T


class PODRegression(rombench.Strategy):
    name = "pod-regression"
    version = "1.0.0"
    summary = "POD with polynomial least squares for the coefficients"
    needs = rombench.Rung.SNAPSHOTS
    nested = True
    options = (
        Option("terms", 200, "polynomials in the fit", min=1, max=5000),
        Option("oversampling", 3, "snapshots for each polynomial", min=1, max=100),
    )

    def build(self, task: rombench.Task) -> Regression:
        return Regression(task)


if __name__ == "__main__":
    rombench.serve(PODRegression())
