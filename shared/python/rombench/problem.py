"""Parametric problems."""

import enum
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .formula import Expression
from .sparse import Matrix

Array = NDArray[np.float64]

Part: TypeAlias = Matrix | Array
"""A sparse matrix, a dense one, or a vector."""


class Rung(enum.IntEnum):
    """How much of a problem can be relied on. Each rung has all that the later ones have."""

    ELLIPTIC = 0
    """A(y) is linear in y and positive definite, the load is fixed, and there are the weights rho."""
    OPERATORS = 1
    """There is Problem.affine, and solves with A(y)."""
    SNAPSHOTS = 2
    """There are snapshots at any point, and an inner product."""
    DATA = 3
    """There are snapshots only at the points that Task.draw gives."""


@dataclass(frozen=True)
class Box:
    """The product of the intervals [lo[j], hi[j]]."""

    lo: Array
    hi: Array

    @property
    def centre(self) -> Array:
        return (self.lo + self.hi) / 2

    @property
    def half_widths(self) -> Array:
        return (self.hi - self.lo) / 2


@dataclass(frozen=True)
class Domain:
    """The parameter box, with what is known of A(y) along each direction. Only an elliptic problem has rho and definite."""

    box: Box
    log: NDArray[np.bool_]
    """Which parameters are sampled on a logarithmic scale."""
    rho: Array
    """u is holomorphic within rho half-widths of the centre."""
    definite: Box
    """A larger box, perhaps unbounded, on which A(y) is positive semidefinite."""

    def from_unit(self, t: Array) -> Array:
        """Map points of the unit cube to the box, on each parameter's own scale."""
        lo, hi = self._scaled(self.box.lo), self._scaled(self.box.hi)
        y = lo + t * (hi - lo)
        y[..., self.log] = np.exp(y[..., self.log])
        return np.clip(y, self.box.lo, self.box.hi)

    def to_unit(self, y: Array) -> Array:
        """The inverse of from_unit. A parameter whose range is a single value maps to 0."""
        lo, hi = self._scaled(self.box.lo), self._scaled(self.box.hi)
        return np.asarray((self._scaled(y) - lo) / np.where(hi > lo, hi - lo, 1))

    def _scaled(self, y: Array) -> Array:
        return np.log(y, out=np.array(y, dtype=float), where=self.log)


@dataclass(frozen=True)
class Affine:
    """The system A(y) u = f(y), with A(y) = sum(theta[q](y) * matrices[q]) and f(y) = sum(phi[r](y) * loads[r])."""

    matrices: Sequence[Matrix]
    theta: Sequence[Expression]
    loads: Array
    phi: Sequence[Expression]
    definite: bool = False
    """The matrices are symmetric, and A(y) was positive definite wherever it was tried."""
    complex: bool = False
    """This is the real form of a complex system, and a vector is [Re u; Im u]."""


@dataclass(frozen=True)
class Problem:
    """An elliptic problem is A(y) u = load, with A(y) = constant + sum(y[j] * terms[j]) symmetric positive definite.

    For any other those three are empty. It has general or, if only its solutions are known, no system at all.
    """

    domain: Domain
    constant: Matrix
    terms: list[Matrix]
    load: Array
    inner: Matrix
    """The inner product in which errors are measured."""
    outputs: Array
    inner_lo: float = 1.0
    """A lower bound on the eigenvalues of A(centre) relative to inner."""
    general: Affine | None = None

    @property
    def unknowns(self) -> int:
        return int(self.inner.shape[0])

    @property
    def elliptic(self) -> bool:
        return len(self.load) > 0

    @property
    def affine(self) -> Affine:
        """The system, in the one form that serves every problem with operators."""
        if self.general is not None:
            return self.general
        if not self.elliptic:
            raise ValueError("the problem has no operators; say that the strategy needs Rung.OPERATORS")
        one = Expression("constant", value=1.0)
        y = [Expression("parameter", index=j) for j in range(len(self.terms))]
        return Affine([self.constant, *self.terms], [one, *y], self.load[np.newaxis], [one], definite=True)

    def weights(self, y: Array) -> tuple[Array, Array]:
        """Return theta and phi at a point, or with a row for each row."""
        if self.elliptic:
            one = np.ones((*np.shape(y)[:-1], 1))
            return np.concatenate([one, y], axis=-1), one
        return np.stack([f(y) for f in self.affine.theta], axis=-1), np.stack([f(y) for f in self.affine.phi], axis=-1)

    def assemble(self, y: Array) -> Matrix:
        """Return A(y)."""
        first, *others = (float(theta) * a for theta, a in zip(self.weights(y)[0], self.affine.matrices))
        return sum(others, first)

    def load_at(self, y: Array) -> Array:
        """Return f(y)."""
        return self.weights(y)[1] @ self.affine.loads

    def norms(self, vectors: Array) -> Array:
        """Return the norm of each row."""
        squares = np.einsum("ij,ji->i", vectors, self.inner @ vectors.T)
        return np.asarray(np.sqrt(np.maximum(squares, 0)))

    def coercivity(self, y: Array) -> float:
        """Return a lower bound on v @ A(y) @ v over the unit vectors v. The problem must be elliptic."""
        centre = self.domain.box.centre
        definite = self.domain.definite
        # A(y) is at least a share of A(centre), which falls linearly from 1 there to 0 on the faces of the definite box.
        face = np.where(y > centre, definite.hi, definite.lo)
        return self.inner_lo * float(1 - np.max((y - centre) / (face - centre)))
