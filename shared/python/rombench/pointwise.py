"""The terms of an equation that are worked out point by point."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .derivative import derivative, is_zero
from .formula import Expression, Program
from .problem import Array, Part
from .sparse import Matrix


@dataclass(frozen=True)
class Pointwise:
    """The term sum(into[k].T @ (weights * formulas[k])), which may be nonlinear in u, and need not be affine in y.

    Each matrix of inputs and into has a row for each point, and a column for each unknown: it is sparse in the harness's
    equation, and an array in a projected one. The points are quadrature points, faces or nodes.
    The variables of the formulas are the parameters, then t, then inputs[j] @ u for each j, and then the data.
    """

    weights: Array
    inputs: Sequence[Part]
    into: Sequence[Part]
    formulas: Sequence[Expression]
    data: Sequence[Array] = ()
    """Lists with a number for each point, such as a coordinate."""
    _into_at_old_time: Sequence[Part] = field(default=(), kw_only=True, repr=False)
    """Those of into without the rows of constraints, if the equation has any. A projection cannot tell those rows later."""

    def __post_init__(self) -> None:
        if len(self.formulas) != len(self.into) or not self.into:
            raise ValueError(f"the term has {len(self.formulas)} formulas and {len(self.into)} matrices in into; give one for each")
        if any(part.shape[0] != self.points for part in [*self.inputs, *self.into, *self.data]):
            raise ValueError(f"the term has {self.points} weights, so inputs, into and data must each have that many rows")

    @property
    def points(self) -> int:
        return len(self.weights)

    def values(self, y: Array, u: Array, t: float = 0.0) -> Array:
        """Return the formulas without the weights: [k, i] is formula k at point i."""
        values = np.empty((len(self.formulas), self.points))
        for row, value in zip(values, self._program(self._variables(y, u, t))):
            row[:] = value
        return values

    def slopes(self, y: Array, u: Array, t: float = 0.0) -> Array:
        """Return their exact derivatives: [k, j, i] is that of formula k by input j at point i."""
        slopes = np.zeros((len(self.formulas), len(self.inputs), self.points))
        for (k, j), slope in self._nonzero_slopes(y, u, t):
            slopes[k, j] = slope
        return slopes

    def apply(self, y: Array, u: Array, t: float = 0.0) -> Array:
        """Return the vector that the term adds to the equation."""
        values = self._program(self._variables(y, u, t))
        first, *others = (into.T @ (self.weights * value) for into, value in zip(self.into, values))
        return np.asarray(sum(others, first))

    def jacobian(self, y: Array, u: Array, t: float = 0.0) -> Part:
        """Return the derivative of apply by u, which is sparse if the term's matrices are."""
        changes: dict[int, Part] = {}
        for (k, j), slope in self._nonzero_slopes(y, u, t):
            change = _scale_rows(self.inputs[j], self.weights * slope)
            changes[k] = changes[k] + change if k in changes else change
        if not changes:
            shape = self.into[0].shape[1], len(u)
            return Matrix(shape) if sparse.issparse(self.into[0]) else np.zeros(shape)
        first, *others = (self.into[k].T @ change for k, change in changes.items())
        return sum(others, first)

    def shares(self, y: Array, u: Array, t: float = 0.0) -> Part:
        """Return what each point adds for a weight of 1, in a row for each, so that apply is weights @ shares."""
        first, *others = map(_scale_rows, self.into, self.values(y, u, t))
        return sum(others, first)

    def restrict(self, points: ArrayLike, weights: ArrayLike) -> "Pointwise":
        """Return the term on some of its points, with new weights in place of theirs. That is a quadrature rule."""
        chosen = np.asarray(points, dtype=int)
        return Pointwise(
            np.asarray(weights, dtype=float), [a[chosen] for a in self.inputs], [a[chosen] for a in self.into], self.formulas,
            [data[chosen] for data in self.data], _into_at_old_time=[a[chosen] for a in self._into_at_old_time])

    def interpolate(self, points: ArrayLike, modes: Sequence[Array]) -> "Pointwise":
        """Return the term that is worked out on some of its points, and inferred on the rest, as in DEIM.

        Formula k is taken to be the combination of the rows of modes[k] that fits
        it on those points: exactly, or by least squares if there are more points than rows.
        """
        if len(modes) != len(self.formulas) or any(np.shape(rows)[1:] != (self.points,) for rows in modes):
            raise ValueError(f"give an array of shape (count, {self.points}) as the modes of each of the {len(self.formulas)} formulas")
        chosen = np.asarray(points, dtype=int)

        def inferred(into: Sequence[Part]) -> list[Part]:
            return [np.linalg.pinv(rows[:, chosen]) @ ((rows * self.weights) @ a) for rows, a in zip(modes, into)]

        few = self.restrict(chosen, np.ones(len(chosen)))
        return replace(few, into=inferred(self.into), _into_at_old_time=inferred(self._into_at_old_time))

    def project(self, basis: Array, tests: Array | None = None) -> "Pointwise":
        """Return the term that takes coefficients in a basis, and gives its products with the tests: by default that basis."""
        against = basis if tests is None else tests
        return self._mapped(inputs=lambda a: a @ basis.T, into=lambda a: a @ against.T)

    def leading(self, dimension: int) -> "Pointwise":
        """Return the projection onto only the first vectors of this projection's basis."""
        def first(a: Part) -> Part:
            return np.ascontiguousarray(a[:, :dimension])

        return self._mapped(first, first)

    def _mapped(self, inputs: Callable[[Part], Part], into: Callable[[Part], Part]) -> "Pointwise":
        return replace(
            self, inputs=[inputs(a) for a in self.inputs], into=[into(a) for a in self.into],
            _into_at_old_time=[into(a) for a in self._into_at_old_time])

    def _knowing_constraints(self, evolves: Array) -> "Pointwise":
        """Return the same term, told which rows have a time derivative."""
        if self._into_at_old_time or evolves.all():
            return self
        return replace(self, _into_at_old_time=[a @ Matrix(sparse.diags(evolves)) for a in self.into])

    @cached_property
    def _at_old_time(self) -> "Pointwise":
        return replace(self, into=self._into_at_old_time or self.into)

    def _variables(self, y: Array, u: Array, t: float) -> list[float | Array]:
        return [*y, t, *[a @ u for a in self.inputs], *self.data]

    @cached_property
    def _program(self) -> Program:
        return Program(self.formulas)

    @cached_property
    def _derivatives(self) -> dict[int, tuple[list[tuple[int, int]], Program]]:
        """The derivatives that are not always zero, by the number of parameters, which the term learns only from y."""
        return {}

    def _nonzero_slopes(self, y: Array, u: Array, t: float) -> list[tuple[tuple[int, int], Array]]:
        if len(y) not in self._derivatives:
            every = {(k, j): derivative(f, len(y) + 1 + j) for k, f in enumerate(self.formulas) for j in range(len(self.inputs))}
            pairs = [pair for pair, slope in every.items() if not is_zero(slope)]
            self._derivatives[len(y)] = pairs, Program([every[pair] for pair in pairs])
        pairs, program = self._derivatives[len(y)]
        return list(zip(pairs, program(self._variables(y, u, t))))


def _scale_rows(matrix: Part, factors: Array) -> Part:
    if isinstance(matrix, np.ndarray):
        return factors[:, np.newaxis] * matrix
    return Matrix(sparse.diags(factors)) @ matrix
