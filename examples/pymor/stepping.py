"""pyMOR's reduced model of a problem in time as a plugin: its Galerkin projection and its implicit Euler method.

The basis comes from the SDK's POD of every step, as that of the bundled pod does, so that the two differ in their queries alone.
"""

from collections.abc import Sequence

import numpy as np
from pymor.algorithms.timestepping import ImplicitEulerTimeStepper
from pymor.core.logger import set_log_levels
from pymor.models.basic import InstationaryModel
from pymor.operators.constructions import LincombOperator, VectorOperator
from pymor.operators.numpy import NumpyMatrixOperator
from pymor.parameters.base import Mu
from pymor.parameters.functionals import GenericParameterFunctional
from pymor.reductors.basic import InstationaryRBReductor
from pymor.vectorarrays.numpy import NumpyVectorSpace

import rombench
from rombench import Array


def coefficient(f: rombench.Expression, count: int) -> float | GenericParameterFunctional:
    """Only a formula that uses t may say so, or pyMOR would factorise in every step."""
    if f.op == "constant":
        return f.value
    if uses(f, count):
        return GenericParameterFunctional(lambda mu: float(f(np.append(mu["y"], mu["t"]))), {"y": count, "t": 1})
    return GenericParameterFunctional(lambda mu: float(f(np.append(mu["y"], 0))), {"y": count})


def uses(f: rombench.Expression, index: int) -> bool:
    return (f.op == "parameter" and f.index == index) or any(uses(arg, index) for arg in f.args)


def full_model(equation: rombench.Equation, count: int) -> InstationaryModel:
    """Return the equation in pyMOR's terms, where vectors are columns."""
    def coefficients(terms: rombench.Terms) -> list[float | GenericParameterFunctional]:
        return [coefficient(f, count) for f in terms.coefficients]

    def matrices(terms: rombench.Terms) -> LincombOperator:
        return LincombOperator([NumpyMatrixOperator(a) for a in terms.parts], coefficients(terms))

    def vectors(terms: rombench.Terms) -> LincombOperator | VectorOperator:
        if not terms.parts:
            return VectorOperator(NumpyVectorSpace(equation.unknowns).zeros())
        return LincombOperator([VectorOperator(NumpyVectorSpace.from_numpy(f)) for f in terms.parts], coefficients(terms))

    time = equation.stepping
    return InstationaryModel(
        T=time.end, initial_data=vectors(equation.initial), operator=matrices(equation.stiffness), rhs=vectors(equation.load),
        mass=matrices(equation.rate).assemble(), time_stepper=ImplicitEulerTimeStepper(time.steps), num_values=len(time.stored) + 1)


class Model(rombench.Unsteady, rombench.Library):
    def __init__(self, task: rombench.Task) -> None:
        points = task.draw(task.budget(task.options.get("snapshots", int)))
        modes, _ = rombench.streaming_pod(task.problem.inner, task.dynamics.steps(points))
        self._basis = modes[:task.fixed_dimension or task.options.get("dimension", int)]
        full = full_model(task.equation, len(task.domain.log))
        basis = full.solution_space.from_numpy(self._basis.T)
        self._reduced = InstationaryRBReductor(full, basis, product=NumpyMatrixOperator(task.problem.inner)).reduce()

    def cells(self) -> Sequence[rombench.Cell]:
        return [rombench.Cell(self._basis)]

    def evolve(self, y: Array, dimension: int) -> tuple[int, Array]:
        # The first of pyMOR's states is the initial one, which is not stored.
        return 0, self._reduced.solve(Mu(y=y)).to_numpy().T[1:]


class PyMOR(rombench.Strategy):
    name = "pymor-stepping"
    version = "1.0.0"
    summary = "pyMOR's Galerkin projection and implicit Euler method, for a linear equation of first order"
    needs = rombench.Rung.OPERATORS
    knows_time = True
    options = (
        rombench.Option("snapshots", 100, "number of training trajectories", min=1, max=100_000),
        rombench.Option("dimension", 60, "number of vectors, unless the study fixes it", min=1, max=150),
    )

    def plan(self, setting: rombench.Setting) -> rombench.Plan:
        if not setting.times:
            raise rombench.NotApplicable("the strategy steps in time, and the problem is steady")
        return rombench.Plan(nested=False)

    def build(self, task: rombench.Task) -> Model:
        equation = task.equation
        has_fixed_mass = bool(equation.rate.parts) and all(f.op == "constant" for f in equation.rate.coefficients)
        if equation.acceleration.parts or not has_fixed_mass or equation.stepping.theta != 1:
            raise ValueError("the equation must be of first order, with a constant mass matrix and the backward Euler scheme")
        return Model(task)


if __name__ == "__main__":
    set_log_levels({"pymor": "WARNING"})
    rombench.serve(PyMOR())
