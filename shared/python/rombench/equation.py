"""The equation of a problem with time, its Galerkin projection, and the steps that solve either."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.linalg import splu

from .formula import Expression
from .problem import Array, Problem
from .sparse import Matrix

Part: TypeAlias = Matrix | Array
"""A sparse matrix, a dense one, or a vector."""

INSISTENCE = 1e6
"""How far a row that fixes a value outweighs the others in a projection."""


@dataclass(frozen=True)
class Time:
    """So many equal steps from 0 to the end. The state after each every-th is stored."""

    end: float
    steps: int
    every: int = 1
    theta: float = 1.0
    """The weight of the new time in a step: 1 for backward Euler, and 0.5 for the trapezoidal rule."""

    def __post_init__(self) -> None:
        if not 0 < self.end < np.inf or self.steps < 1:
            raise ValueError(f"the end and the number of steps must be positive and finite, not {self.end} and {self.steps}")
        if self.every < 1 or self.steps % self.every:
            raise ValueError(f"every = {self.every} does not divide the {self.steps} steps; choose a number that does")

    @property
    def length(self) -> float:
        """That of a step."""
        return self.end / self.steps

    @property
    def grid(self) -> Array:
        """The initial time, and the time after each step."""
        return np.asarray(self.end * np.arange(self.steps + 1) / self.steps)

    @property
    def stored(self) -> tuple[float, ...]:
        """The times of the stored states. The initial state is not among them."""
        return tuple(self.grid[self.every::self.every].tolist())


@dataclass(frozen=True)
class Terms:
    """A sum of fixed matrices, or of vectors, each times a formula in which t is the parameter after the last."""

    parts: Sequence[Part] = ()
    coefficients: Sequence[Expression] = ()

    def weights(self, y: Array, times: Array) -> Array:
        """Return the coefficients at y, in a row for each time."""
        points = np.column_stack([np.tile(y, (len(times), 1)), times])
        return np.reshape([f(points) for f in self.coefficients], (-1, len(times))).T

    def combine(self, weights: Array, start: Part) -> Part:
        """Return start plus each part times its weight."""
        return sum((float(weight) * part for weight, part in zip(weights, self.parts)), start)

    def map(self, change: Callable[[Part], Part]) -> "Terms":
        """Return the same sum, with each part changed."""
        return Terms([change(part) for part in self.parts], self.coefficients)


@dataclass(frozen=True)
class Equation:
    """M u'' + E u' + A u = f, where M is acceleration, E is rate, A is stiffness and f is load.

    The harness's equation has SciPy's sparse matrices, and a projected one has arrays. Terms without parts are zero.
    """

    unknowns: int
    time: Time
    acceleration: Terms = Terms()
    rate: Terms = Terms()
    stiffness: Terms = Terms()
    load: Terms = Terms()
    initial: Terms = Terms()
    """u at t = 0."""
    initial_rate: Terms = Terms()
    """u' at t = 0."""
    complex: bool = False
    """This is the real form of a complex equation, and a vector is [Re u; Im u]."""
    _projected_old: tuple[Terms, Terms] | None = field(default=None, kw_only=True, repr=False)

    def solve(self, y: Array) -> Array:
        """Return the states at the stored times, one a row."""
        return self.steps(y)[self.time.every::self.time.every]

    @np.errstate(all="ignore")
    def steps(self, y: Array) -> Array:
        """Return the initial state and the state after every step. A model that blows up gives infinities or NaN.

        These are the steps of the harness. With v = u', r = A u - f and the step h, they are

            M (v1 - v0)/h + E (u1 - u0)/h + theta r1 + (1 - theta) r0 = 0,    (u1 - u0)/h = theta v1 + (1 - theta) v0

        from which v1 is eliminated. M and E are taken at t0 + theta h.
        """
        theta = self.time.theta
        h = self.time.length
        weights = self._step_weights(y)
        # The matrices are formed and factorised in the first step, and again whenever a coefficient has changed.
        changes = np.append(True, np.diff(np.hstack(weights), axis=0).any(axis=1))
        u = np.empty((self.time.steps + 1, self.unknowns))
        u[0] = self._at_start(self.initial, y)
        v = self._at_start(self.initial_rate, y)
        for k, load in enumerate(self._step_loads(y)):
            if changes[k]:
                left, on_state, on_rate = self._step_matrices(*(w[k] for w in weights))
                solve = _factorise(left)
            if self.acceleration.parts:
                u[k + 1] = solve(on_state @ u[k] + on_rate @ v + load)
                v = (u[k + 1] - u[k]) / (theta * h) - (1 - theta) / theta * v
            else:
                u[k + 1] = solve(on_state @ u[k] + load)
        return u

    def project(self, problem: Problem, basis: Array) -> "Equation":
        """Return Galerkin's equation for the coefficients in a basis that is orthonormal in the problem's inner product.

        M, E and A are projected apart, so an equation of second order keeps its form, and with that its energy.
        """
        tests = basis * self._row_scales(problem.domain.box.centre)
        return self._mapped(
            len(basis), matrix=lambda a: tests @ (a @ basis.T), load=lambda f: tests @ f, state=lambda u: basis @ (problem.inner @ u))

    def leading(self, dimension: int) -> "Equation":
        """Return the projection onto only the first vectors of this projection's basis."""
        return self._mapped(
            dimension, matrix=lambda a: a[:dimension, :dimension], load=lambda f: f[:dimension], state=lambda u: u[:dimension])

    def _mapped(
        self, unknowns: int, matrix: Callable[[Part], Part], load: Callable[[Part], Part], state: Callable[[Part], Part],
    ) -> "Equation":
        old_stiffness, old_load = self._old
        return Equation(
            unknowns, self.time, self.acceleration.map(matrix), self.rate.map(matrix), self.stiffness.map(matrix),
            self.load.map(load), self.initial.map(state), self.initial_rate.map(state), self.complex,
            _projected_old=(old_stiffness.map(matrix), old_load.map(load)))

    def _at_start(self, terms: Terms, y: Array) -> Array:
        return np.asarray(terms.combine(terms.weights(y, np.zeros(1))[0], np.zeros(self.unknowns)))

    def _at_both_ends(self, terms: Terms, y: Array) -> tuple[Array, Array]:
        """Return the weights of some terms at the new and at the old time of each step."""
        theta = self.time.theta
        values = terms.weights(y, self.time.grid)
        # Backward Euler does not look at the old time, so it can take a load that is infinite at t = 0.
        return theta * values[1:], (1 - theta) * values[:-1] if theta < 1 else np.zeros_like(values[1:])

    def _step_weights(self, y: Array) -> list[Array]:
        """Return the weights of M, of E, of A, and of A at the old time, each with a row for each step."""
        theta = self.time.theta
        h = self.time.length
        within = self.time.grid[:-1] + theta * h
        return [
            self.acceleration.weights(y, within) / (theta * h),
            self.rate.weights(y, within) / h,
            *self._at_both_ends(self.stiffness, y),
        ]

    def _step_matrices(self, acceleration: Array, rate: Array, new: Array, old: Array) -> tuple[Part, Part, Part]:
        """Return the matrices of a step, which is left u1 = on_state u0 + on_rate v0 + load."""
        shape = self.unknowns, self.unknowns
        is_sparse = any(map(sparse.issparse, [*self.acceleration.parts, *self.rate.parts, *self.stiffness.parts]))
        on_rate = self.acceleration.combine(acceleration, Matrix(shape) if is_sparse else np.zeros(shape))
        inertia = self.rate.combine(rate, on_rate / self.time.length)
        return self.stiffness.combine(new, inertia), self._old[0].combine(-old, inertia), on_rate

    def _step_loads(self, y: Array) -> Array:
        vectors = np.reshape([*self.load.parts, *self._old[1].parts], (-1, self.unknowns))
        return np.asarray(np.hstack(self._at_both_ends(self.load, y)) @ vectors)

    @cached_property
    def _evolves(self) -> Array:
        """Return 1 for each row that has a time derivative, and 0 for each constraint."""
        sizes = sum((_row_sizes(a) for a in [*self.acceleration.parts, *self.rate.parts]), np.zeros(self.unknowns))
        return np.asarray(np.sign(sizes))

    @cached_property
    def _old(self) -> tuple[Terms, Terms]:
        """Return A and f at the old time of a step. They lack the constraints, which hold at the new time alone."""
        if self._projected_old is not None:
            return self._projected_old
        rows = Matrix(sparse.diags(self._evolves))
        return self.stiffness.map(lambda a: rows @ a), self.load.map(lambda f: rows @ f)

    @np.errstate(all="ignore")
    def _row_scales(self, centre: Array) -> Array:
        """Return the weight of each row in a projection.

        A constraint with only a diagonal entry fixes a value, and its scale is arbitrary. Added to the other rows as it
        stands, it would let the value drift, which can make the model unstable. With a large weight the model keeps the value.
        """
        acceleration, rate, stiffness, _ = (w[0] for w in self._step_weights(centre))
        weights = np.nan_to_num([*acceleration / self.time.length, *rate, *stiffness], nan=1, posinf=1, neginf=1)
        free = self._evolves > 0
        diagonal = np.zeros(self.unknowns)
        sizes = np.zeros(self.unknowns)
        for weight, part in zip(weights, [*self.acceleration.parts, *self.rate.parts, *self.stiffness.parts]):
            entries = sparse.coo_array(part)
            free[entries.row[entries.row != entries.col]] = True
            diagonal += weight * entries.diagonal()
            sizes += abs(weight) * _row_sizes(part)
        largest = sizes[free].max(initial=0)
        return np.where(~free & (diagonal != 0) & (largest > 0), INSISTENCE * largest / diagonal, 1.0)


def _row_sizes(matrix: Part) -> Array:
    return np.asarray(abs(matrix).sum(axis=1)).ravel()


def _factorise(matrix: Part) -> Callable[[Array], Array]:
    """Return the function that solves with a matrix. With a dense one that is singular, it gives infinities or NaN."""
    if isinstance(matrix, np.ndarray):
        # SciPy's lu_solve would take several times as long as a small solve itself.
        factors, pivots, _ = lapack.dgetrf(matrix)
        return lambda b: np.asarray(lapack.dgetrs(factors, pivots, b)[0])
    solver = splu(matrix.tocsc())
    return lambda b: np.asarray(solver.solve(b))
