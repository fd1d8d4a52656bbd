"""Affine parametric problems."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix

Array = NDArray[np.float64]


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
    """The parameter box, with what is known of A(y) along each direction."""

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
        """The inverse of from_unit."""
        lo, hi = self._scaled(self.box.lo), self._scaled(self.box.hi)
        return (self._scaled(y) - lo) / (hi - lo)

    def _scaled(self, y: Array) -> Array:
        return np.log(y, out=np.array(y, dtype=float), where=self.log)


@dataclass(frozen=True)
class Problem:
    """The system A(y) u = load, with A(y) = constant + sum(y[j] * terms[j]) symmetric positive definite."""

    domain: Domain
    constant: csr_matrix
    terms: list[csr_matrix]
    load: Array
    inner: csr_matrix
    """The inner product in which errors are measured."""
    outputs: Array
    inner_lo: float = 1.0
    """A lower bound on the eigenvalues of A(centre) relative to inner."""

    def assemble(self, y: Array) -> csr_matrix:
        """Return A(y)."""
        return sum((v * term for v, term in zip(y, self.terms)), self.constant)

    def norms(self, vectors: Array) -> Array:
        """Return the norm of each row."""
        squares = np.einsum("ij,ji->i", vectors, self.inner @ vectors.T)
        return np.asarray(np.sqrt(np.maximum(squares, 0)))

    def coercivity(self, y: Array) -> float:
        """Return a lower bound on v @ A(y) @ v over the unit vectors v."""
        centre, definite = self.domain.box.centre, self.domain.definite
        face = np.where(y > centre, definite.hi, definite.lo)
        return self.inner_lo * float(1 - np.max((y - centre) / (face - centre)))
