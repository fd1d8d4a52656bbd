"""Trying a strategy without the harness, in its own tests."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.sparse.linalg import splu

from .equation import Equation, Terms, Time
from .formula import Expression
from .online import Online
from .pointwise import Pointwise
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


@dataclass(frozen=True)
class WithEquation:
    """A problem with time or with pointwise terms. Of `problem`, only the domain, the inner product and the outputs are used."""

    problem: Problem
    equation: Equation
    train_until: float = np.inf


def rod_in_time(order: int = 1, train_until: float = np.inf) -> WithEquation:
    """Return the rod as it is heated (order 1) or shaken (order 2) by the load 1 + sin(6t), from a bent state.

    Its 20 stored times run up to t = 1.
    """
    if order not in (1, 2):
        raise ValueError(f"the order in time is 1 or 2, not {order}")
    problem = rod()
    n = problem.unknowns
    one = Expression("constant", value=1.0)
    t = Expression("parameter", index=len(problem.terms))
    pulse = Expression("+", [one, Expression("sin", [Expression("*", [Expression("constant", value=6.0), t])])])
    mass = Terms([Matrix(np.eye(n) / (n + 1))], [one])
    equation = Equation(
        unknowns=n,
        time=Time(end=1, steps=40, every=2, theta=1 / order),
        acceleration=mass if order == 2 else Terms(),
        rate=mass if order == 1 else Terms(),
        stiffness=Terms(problem.affine.matrices, problem.affine.theta),
        load=Terms([problem.load], [pulse]),
        initial=Terms([0.05 * np.sin(np.pi * np.arange(1, n + 1) / (n + 1))], [one]),
    )
    return WithEquation(problem, equation, train_until)


def nonlinear_rod(in_time: bool = False) -> WithEquation:
    """Return the rod with the further term 20 x sinh(y[0] y[1] u) on the left, which is taken at the middle of each element.

    It is steady, or heated as in rod_in_time.
    """
    heated = rod_in_time()
    elements = heated.problem.unknowns + 1
    middle = Matrix(np.eye(elements, elements - 1) + np.eye(elements, elements - 1, -1)) / 2
    first, second, _, _, u, x = (Expression("parameter", index=j) for j in range(6))
    exponent = Expression("*", [Expression("*", [first, second]), u])
    twice_sinh = Expression("-", [Expression("exp", [exponent]), Expression("exp", [Expression("neg", [exponent])])])
    formula = Expression("*", [Expression("*", [Expression("constant", value=10.0), x]), twice_sinh])
    reaction = Pointwise(np.full(elements, 1 / elements), [middle], [middle], [formula], [(np.arange(elements) + 0.5) / elements])
    stiffness = replace(heated.equation.stiffness, pointwise=[reaction])
    if in_time:
        return replace(heated, equation=replace(heated.equation, stiffness=stiffness))
    return replace(heated, equation=Equation(elements - 1, stiffness=stiffness, load=heated.equation.load))


class LocalDynamics:
    """Implements strategy.Dynamics by stepping an equation."""

    def __init__(self, equation: Equation, training_times: int) -> None:
        self._equation = equation
        self._last_step = training_times * equation.stepping.every

    def trajectories(self, points: Array) -> Iterator[Array]:
        every = self._equation.stepping.every
        return (states[every::every] for states in self.steps(points))

    def steps(self, points: Array) -> Iterator[Array]:
        return (self._equation.steps(y)[:1 + self._last_step] for y in points)


class LocalTruth:
    """Implements strategy.Truth with SciPy."""

    def __init__(self, problem: Problem, equation: Equation | None = None) -> None:
        self._problem = problem
        self._equation = equation

    def snapshots(self, points: Array) -> Array:
        if self._equation is not None:
            return np.array([self._equation.solve(y) for y in points])
        return np.vstack([self.solve(y, self._problem.load_at(y)[np.newaxis]) for y in points])

    def solve(self, y: Array, vectors: Array) -> Array:
        return np.asarray(splu(self._problem.assemble(y).tocsc()).solve(vectors.T).T)

    def riesz(self, functionals: Array) -> Array:
        return np.asarray(splu(self._problem.inner.tocsc()).solve(functionals.T).T)

    def dual_norms(self, functionals: Array) -> Array:
        return self._problem.norms(self.riesz(functionals))


def local_task(
    strategy: Strategy, problem: Problem | WithEquation, tolerance: float, dimension: int, *,
    training_seed: int = 1, **options: Value,
) -> Task:
    """Return a task whose truth solver runs in this process."""
    if isinstance(problem, WithEquation):
        space = replace(problem.problem, constant=Matrix((0, 0)), terms=[], load=np.empty(0), general=None)
        task = local_task(strategy, space, tolerance, dimension, training_seed=training_seed, **options)
        return _with_equation(task, strategy, problem)
    values = Options({o.name: o.default for o in strategy.options} | options, frozenset(options))
    rung = Rung.ELLIPTIC if problem.elliptic else Rung.OPERATORS
    return Task(
        values, problem.domain, tolerance, problem, LocalTruth(problem), dimension, np.random.default_rng(training_seed),
        rung=rung, _training=TrainingSequence(partial(seeded_points, training_seed)))


def _with_equation(task: Task, strategy: Strategy, problem: WithEquation) -> Task:
    equation = problem.equation
    task = replace(task, rung=Rung.SNAPSHOTS)
    has_pointwise = bool(equation.pointwise or equation.initial.pointwise or equation.initial_rate.pointwise)
    if strategy.knows_pointwise or not has_pointwise:
        task = replace(task, has_equation=True, has_pointwise=has_pointwise, _equation=equation)
    if equation.time is None:
        return replace(task, truth=LocalTruth(task.problem, equation))
    if not strategy.knows_time:
        raise ValueError("a local problem with time needs a strategy that sets knows_time")
    if not task.has_equation:
        raise ValueError("a local problem with time and pointwise terms needs a strategy that sets knows_pointwise")
    times = equation.time.stored
    training = sum(t <= problem.train_until for t in times)
    if training == 0:
        raise ValueError(f"train_until = {problem.train_until} is before the first stored time, {times[0]}")
    return replace(task, times=times, training_times=training, _dynamics=LocalDynamics(equation, training))


def errors(task: Task, library: Library | Decoder, points: Array) -> Array:
    """Return the error of a model at each point, in the problem's norm.

    With time that is the root mean square over all stored times, those after train_until included.
    """
    if task.times:
        return np.array([_trajectory_error(task, library, y) for y in points])
    differences = task.truth.snapshots(points)
    for y, difference in zip(points, differences):
        if isinstance(library, Decoder):
            difference -= library.decode(library.evaluate(y))
        else:
            cell, coefficients = library.evaluate(y, task.dimension)
            difference -= coefficients @ library.cells()[cell].basis[:len(coefficients)]
    return task.problem.norms(differences)


def _trajectory_error(task: Task, library: Library | Decoder, y: Array) -> float:
    model = Online(library, task.problem.unknowns, task.times)
    dimension = library.latent if isinstance(library, Decoder) else task.dimension
    differences = task.equation.solve(y)
    for answer, difference in zip(model.answers(y[np.newaxis], dimension, batch=False), differences):
        if isinstance(library, Decoder):
            difference -= library.decode(answer[1:])
        else:
            basis = model.cells[int(answer[0])].basis[:dimension]
            difference -= answer[1:1 + len(basis)] @ basis
    return float(np.sqrt(np.mean(task.problem.norms(differences) ** 2)))
