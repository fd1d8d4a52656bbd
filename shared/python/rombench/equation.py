"""The equation of a problem with time or with pointwise terms, its Galerkin projection, and the solution of either."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from .formula import Expression
from .newton import factorise, newton
from .pointwise import Pointwise
from .problem import Array, Part, Problem
from .sparse import Matrix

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
    """A sum of fixed matrices, or of vectors, each times a formula in which t is the parameter after the last.

    Pointwise terms are added to it. In M and E they are linear, and act on u'' and u'. In an initial state they have no inputs.
    """

    parts: Sequence[Part] = ()
    coefficients: Sequence[Expression] = ()
    pointwise: Sequence[Pointwise] = ()

    def weights(self, y: Array, times: Array) -> Array:
        """Return the coefficients at y, in a row for each time."""
        points = np.column_stack([np.tile(y, (len(times), 1)), times])
        return np.reshape([f(points) for f in self.coefficients], (-1, len(times))).T

    def combine(self, weights: Array, start: Part) -> Part:
        """Return start plus each part times its weight."""
        return sum((float(weight) * part for weight, part in zip(weights, self.parts)), start)

    def map(self, change: Callable[[Part], Part], change_term: Callable[[Pointwise], Pointwise] = lambda term: term) -> "Terms":
        """Return the same sum, with each part and each pointwise term changed."""
        return Terms([change(part) for part in self.parts], self.coefficients, [change_term(term) for term in self.pointwise])


_Use = tuple[float, Pointwise, float]
"""A weight, a term, and the time at which it is taken."""


@dataclass(frozen=True)
class Equation:
    """M u'' + E u' + A u = f, where M is acceleration, E is rate, A is stiffness and f is load.

    The harness's equation has SciPy's sparse matrices, and a projected one has arrays. Empty Terms are zero.
    A load has no pointwise terms: they stand in stiffness, with the other sign.
    """

    unknowns: int
    time: Time | None = None
    """None for a steady equation, in whose formulas t is 0."""
    acceleration: Terms = Terms()
    rate: Terms = Terms()
    stiffness: Terms = Terms()
    load: Terms = Terms()
    initial: Terms = Terms()
    """u at t = 0. In a steady equation, the guess from which Newton's method starts."""
    initial_rate: Terms = Terms()
    """u' at t = 0."""
    complex: bool = False
    """This is the real form of a complex equation, and a vector is [Re u; Im u]."""
    _projected_old: tuple[Terms, Terms] | None = field(default=None, kw_only=True, repr=False)

    @property
    def pointwise(self) -> list[Pointwise]:
        """The pointwise terms of M, of E and of A, in this order."""
        return [*self.acceleration.pointwise, *self.rate.pointwise, *self.stiffness.pointwise]

    @property
    def points(self) -> int:
        """The number of points in all of those."""
        return sum(term.points for term in self.pointwise)

    @property
    def stepping(self) -> Time:
        """The time of an equation that is known to have one."""
        if self.time is None:
            raise ValueError("the equation is steady, so it has no steps; call solve")
        return self.time

    def with_pointwise(self, terms: Sequence[Pointwise]) -> "Equation":
        """Return the equation with other terms, such as ones on fewer points, in place of each of pointwise."""
        if len(terms) != len(self.pointwise):
            raise ValueError(f"the equation has {len(self.pointwise)} pointwise terms, not {len(terms)}; give one in place of each")
        remaining = iter(terms)
        acceleration, rate, stiffness = (
            replace(o, pointwise=[next(remaining) for _ in o.pointwise]) for o in (self.acceleration, self.rate, self.stiffness))
        return replace(self, acceleration=acceleration, rate=rate, stiffness=stiffness)

    def solve(self, y: Array, guess: Array | None = None) -> Array:
        """Return the states at the stored times, one a row, or the one state of a steady equation.

        That is found by Newton's method, from the guess if there is one. Where the method fails, states are NaN.
        """
        if self.time is not None:
            return self.steps(y)[self.time.every::self.time.every]
        left = self.stiffness.combine(self.stiffness.weights(y, np.zeros(1))[0], self._zero_matrix())
        uses = [(1.0, term, 0.0) for term in self.stiffness.pointwise]
        return _settle(left, uses, self._at_start(self.load, y), y, self._at_start(self.initial, y) if guess is None else guess)

    @np.errstate(all="ignore")
    def steps(self, y: Array) -> Array:
        """Return the initial state and the state after every step. A model that blows up gives infinities or NaN.

        These are the steps of the harness. With v = u', r = A u - f and the step h, they are

            M (v1 - v0)/h + E (u1 - u0)/h + theta r1 + (1 - theta) r0 = 0,    (u1 - u0)/h = theta v1 + (1 - theta) v0

        from which v1 is eliminated. M and E are taken at t0 + theta h. With pointwise terms, each is solved by Newton's method.
        """
        theta = self.stepping.theta
        h = self.stepping.length
        weights = self._step_weights(y)
        is_pointwise = bool(self.pointwise)
        is_second_order = bool(self.acceleration.parts or self.acceleration.pointwise)
        # The matrices are formed and factorised in the first step, and again whenever a coefficient has changed.
        changes = np.append(True, np.diff(np.hstack(weights), axis=0).any(axis=1))
        u = np.full((self.stepping.steps + 1, self.unknowns), np.nan)
        u[0] = self._at_start(self.initial, y)
        v = self._at_start(self.initial_rate, y)
        for k, load in enumerate(self._step_loads(y)):
            if changes[k]:
                left, on_state, on_rate = self._step_matrices(*(w[k] for w in weights))
                solve = None if is_pointwise else factorise(left)
            right = on_state @ u[k] + load
            if is_second_order:
                right += on_rate @ v
            if solve is not None:
                u[k + 1] = solve(right)
            elif np.isfinite(u[k]).all():
                uses, known = self._step_pointwise(y, k, u[k], v)
                u[k + 1] = _settle(left, uses, right + known, y, guess=u[k])
            if is_second_order:
                v = (u[k + 1] - u[k]) / (theta * h) - (1 - theta) / theta * v
        return u

    def project(self, problem: Problem, basis: Array) -> "Equation":
        """Return Galerkin's equation for the coefficients in a basis that is orthonormal in the problem's inner product.

        M, E and A are projected apart, so an equation of second order keeps its form, and with that its energy.
        Pointwise terms keep all their points.
        """
        tests = basis * self._row_scales(problem.domain.box.centre)
        duals = basis @ problem.inner
        return self._mapped(
            len(basis), matrix=lambda a: tests @ (a @ basis.T), load=lambda f: tests @ f, state=lambda u: duals @ u,
            term=lambda term: self._marked(term).project(basis, tests), state_term=lambda term: term.project(basis, duals))

    def leading(self, dimension: int) -> "Equation":
        """Return the projection onto only the first vectors of this projection's basis."""
        return self._mapped(
            dimension, matrix=lambda a: a[:dimension, :dimension], load=lambda f: f[:dimension], state=lambda u: u[:dimension],
            term=lambda term: term.leading(dimension), state_term=lambda term: term.leading(dimension))

    def _mapped(
        self, unknowns: int, matrix: Callable[[Part], Part], load: Callable[[Part], Part], state: Callable[[Part], Part],
        term: Callable[[Pointwise], Pointwise], state_term: Callable[[Pointwise], Pointwise],
    ) -> "Equation":
        old_stiffness, old_load = self._old
        return Equation(
            unknowns, self.time, self.acceleration.map(matrix, term), self.rate.map(matrix, term), self.stiffness.map(matrix, term),
            self.load.map(load), self.initial.map(state, state_term), self.initial_rate.map(state, state_term), self.complex,
            _projected_old=(old_stiffness.map(matrix), old_load.map(load)))

    def _at_start(self, terms: Terms, y: Array) -> Array:
        zero = np.zeros(self.unknowns)
        pointwise = sum((term.apply(y, zero) for term in terms.pointwise), zero)
        return np.asarray(terms.combine(terms.weights(y, np.zeros(1))[0], pointwise))

    def _zero_matrix(self) -> Part:
        shape = self.unknowns, self.unknowns
        matrices = [*self.acceleration.parts, *self.rate.parts, *self.stiffness.parts, *(term.into[0] for term in self.pointwise)]
        return np.zeros(shape) if all(isinstance(a, np.ndarray) for a in matrices) else Matrix(shape)

    def _at_both_ends(self, terms: Terms, y: Array) -> tuple[Array, Array]:
        """Return the weights of some terms at the new and at the old time of each step."""
        theta = self.stepping.theta
        values = terms.weights(y, self.stepping.grid)
        # Backward Euler does not look at the old time, so it can take a load that is infinite at t = 0.
        return theta * values[1:], (1 - theta) * values[:-1] if theta < 1 else np.zeros_like(values[1:])

    def _step_weights(self, y: Array) -> list[Array]:
        """Return the weights of M, of E, of A, and of A at the old time, each with a row for each step."""
        theta = self.stepping.theta
        h = self.stepping.length
        within = self.stepping.grid[:-1] + theta * h
        return [
            self.acceleration.weights(y, within) / (theta * h),
            self.rate.weights(y, within) / h,
            *self._at_both_ends(self.stiffness, y),
        ]

    def _step_matrices(self, acceleration: Array, rate: Array, new: Array, old: Array) -> tuple[Part, Part, Part]:
        """Return the matrices of a step, which is left u1 = on_state u0 + on_rate v0 + load."""
        on_rate = self.acceleration.combine(acceleration, self._zero_matrix())
        inertia = self.rate.combine(rate, on_rate / self.stepping.length)
        return self.stiffness.combine(new, inertia), self._old[0].combine(-old, inertia), on_rate

    def _step_loads(self, y: Array) -> Array:
        vectors = np.reshape([*self.load.parts, *self._old[1].parts], (-1, self.unknowns))
        return np.asarray(np.hstack(self._at_both_ends(self.load, y)) @ vectors)

    def _step_pointwise(self, y: Array, step: int, u: Array, v: Array) -> tuple[list[_Use], Array]:
        """Return the terms that act on the new state of a step, and what the old state adds to its right-hand side."""
        time = self.stepping
        theta = time.theta
        h = time.length
        start = time.end * step / time.steps
        within = start + theta * h
        # The terms of M and E are linear, so what they make of a difference of two states is a difference of two values.
        differences = [(1 / (theta * h * h), term, u + h * v) for term in self.acceleration.pointwise]
        differences += [(1 / h, term, u) for term in self.rate.pointwise]
        uses = [(weight, term, within) for weight, term, _ in differences]
        uses += [(theta, term, time.end * (step + 1) / time.steps) for term in self.stiffness.pointwise]
        known = np.zeros(self.unknowns)
        for weight, term, origin in differences:
            known += weight * term.apply(y, origin, within)
        if theta < 1:
            for term in self._old_pointwise:
                known -= (1 - theta) * term.apply(y, u, start)
        return uses, known

    @cached_property
    def _evolves(self) -> Array:
        """Return 1 for each row that has a time derivative, and 0 for each constraint."""
        into = [a.T for term in [*self.acceleration.pointwise, *self.rate.pointwise] for a in term.into]
        sizes = sum((_row_sizes(a) for a in [*self.acceleration.parts, *self.rate.parts, *into]), np.zeros(self.unknowns))
        return np.asarray(np.sign(sizes))

    @cached_property
    def _old(self) -> tuple[Terms, Terms]:
        """Return the parts of A and f at the old time of a step. They lack the constraints, which hold at the new time alone."""
        if self._projected_old is not None:
            return self._projected_old
        rows = Matrix(sparse.diags(self._evolves))
        return replace(self.stiffness, pointwise=()).map(lambda a: rows @ a), self.load.map(lambda f: rows @ f)

    @cached_property
    def _old_pointwise(self) -> list[Pointwise]:
        """Return the pointwise terms of A at the old time of a step, likewise."""
        return [self._marked(term)._at_old_time for term in self.stiffness.pointwise]

    def _marked(self, term: Pointwise) -> Pointwise:
        """Tell a term of the constraints, if the steps look at the old time. That of a projection has been told already."""
        if self.time is None or self.time.theta == 1 or self._projected_old is not None:
            return term
        return term._knowing_constraints(self._evolves)

    @np.errstate(all="ignore")
    def _row_scales(self, centre: Array) -> Array:
        """Return the weight of each row in a projection.

        A constraint with only a diagonal entry fixes a value, and its scale is arbitrary. Added to the other rows as it
        stands, it would let the value drift, which can make the model unstable. With a large weight the model keeps the value.
        """
        if self.time is None:
            weights = self.stiffness.weights(centre, np.zeros(1))[0]
        else:
            acceleration, rate, stiffness, _ = (w[0] for w in self._step_weights(centre))
            weights = np.array([*acceleration / self.time.length, *rate, *stiffness])
        weights = np.nan_to_num(weights, nan=1, posinf=1, neginf=1)
        free = self._evolves > 0
        for into in (a for term in self.stiffness.pointwise if term.inputs for a in term.into):
            free |= _row_sizes(into.T) > 0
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


def _settle(left: Part, uses: Sequence[_Use], right: Array, y: Array, guess: Array) -> Array:
    """Return the u at which left @ u and the pointwise terms add up to right."""
    def residual(u: Array) -> Array:
        return np.asarray(sum((weight * term.apply(y, u, t) for weight, term, t in uses), left @ u - right))

    def jacobian(u: Array) -> Part:
        return sum((weight * term.jacobian(y, u, t) for weight, term, t in uses if term.inputs), left)

    return newton(residual, jacobian, guess)
