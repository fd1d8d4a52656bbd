"""pyMOR's POD-DEIM as a plugin: its POD, its points, its projection of operators, and its Newton method.

The operator that pyMOR interpolates takes a state to the values of a pointwise term, so that its choice is one of points too.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from pymor.algorithms.ei import deim
from pymor.algorithms.pod import pod
from pymor.algorithms.projection import project
from pymor.core.logger import set_log_levels
from pymor.operators.constructions import LincombOperator, VectorOperator
from pymor.operators.ei import EmpiricalInterpolatedOperator
from pymor.operators.interface import Operator
from pymor.operators.numpy import NumpyMatrixOperator
from pymor.parameters.base import Mu
from pymor.parameters.functionals import GenericParameterFunctional
from pymor.solvers.newton import NewtonSolver
from pymor.vectorarrays.interface import VectorArray
from pymor.vectorarrays.numpy import NumpyVectorSpace

import rombench
from rombench import Array


class Values(Operator):  # type: ignore[misc]
    """The values of a term that has one formula. In pyMOR vectors are columns."""

    linear = False

    def __init__(self, term: rombench.Pointwise, count: int) -> None:
        self.term = term
        self.count = count
        self.parameters_own = {"y": count}
        self.source = NumpyVectorSpace(term.inputs[0].shape[1])
        self.range = NumpyVectorSpace(term.points)

    def apply(self, states: VectorArray, mu: Mu) -> VectorArray:
        return self.range.make_array(np.array([self.term.values(mu["y"], u)[0] for u in states.to_numpy().T]).T)

    def jacobian(self, state: VectorArray, mu: Mu) -> NumpyMatrixOperator:
        """Only a restriction is differentiated, and its matrices are dense."""
        slopes, = self.term.slopes(mu["y"], state.to_numpy()[:, 0])
        return NumpyMatrixOperator(sum(slope[:, np.newaxis] * a for slope, a in zip(slopes, self.term.inputs)))

    def restricted(self, points: NDArray[np.int_]) -> tuple["Values", NDArray[np.int_]]:
        few = self.term.restrict(points, np.ones(len(points)))
        unknowns = np.unique(np.concatenate([a.nonzero()[1] for a in few.inputs]))
        selection = np.zeros((len(unknowns), self.source.dim))
        selection[np.arange(len(unknowns)), unknowns] = 1
        return Values(few.project(selection), self.count), unknowns


def linear_part(equation: rombench.Equation, count: int) -> tuple[Operator, Operator]:
    """Return A and f without the pointwise term."""
    def coefficients(terms: rombench.Terms) -> list[float | GenericParameterFunctional]:
        return [coefficient(f) for f in terms.coefficients]

    def coefficient(f: rombench.Expression) -> float | GenericParameterFunctional:
        if f.op == "constant":
            return f.value
        return GenericParameterFunctional(lambda mu: float(f(np.append(mu["y"], 0))), {"y": count})

    matrices = [NumpyMatrixOperator(a) for a in equation.stiffness.parts]
    loads = [VectorOperator(NumpyVectorSpace.from_numpy(f)) for f in equation.load.parts]
    return LincombOperator(matrices, coefficients(equation.stiffness)), LincombOperator(loads, coefficients(equation.load))


class Model(rombench.Library):
    def __init__(self, task: rombench.Task) -> None:
        term, = task.equation.pointwise
        count = len(task.domain.log)
        points = task.draw(task.budget(task.options.get("snapshots", int)))
        product = NumpyMatrixOperator(task.problem.inner)
        snapshots = product.source.from_numpy(task.truth.snapshots(points).T)
        basis, _ = pod(snapshots, product=product, modes=task.fixed_dimension or task.options.get("dimension", int))
        coefficients = basis.inner(snapshots, product)

        # As in the bundled pod, the term is fitted on the projected snapshots, to a relative accuracy in the mean square.
        values = Values(term, count)
        examples = values.range.empty()
        for y, state in zip(points, basis.lincomb(coefficients)):
            examples.append(values.apply(state, Mu(y=y)))
        accuracy = task.options.get("accuracy", float)
        lost = accuracy * np.linalg.norm(examples.norm())
        chosen, modes, _ = deim(examples, pod_options={"l2_err": lost})

        interpolated = EmpiricalInterpolatedOperator(values, chosen, modes, triangular=False)
        tests = values.range.from_numpy(term.weights[:, np.newaxis] * (term.into[0] @ basis.to_numpy()))
        operator, load = linear_part(task.equation, count)
        self._operator = project(operator, basis, basis) + project(interpolated, tests, basis)
        self._load = project(load, basis, None)
        self._solver = NewtonSolver(rtol=accuracy / 1000)  # where the bundled pod stops too
        self._basis = basis.to_numpy().T
        self._domain = task.domain
        self._places = task.domain.to_unit(points)
        self._guesses = self._operator.source.from_numpy(coefficients)
        self.pointwise_points = len(chosen)
        self.note = f"its points are {chosen.tolist()}"

    def cells(self) -> Sequence[rombench.Cell]:
        return [rombench.Cell(self._basis)]

    def evaluate(self, y: Array, dimension: int) -> tuple[int, Array]:
        mu = Mu(y=y)
        nearest = np.square(self._places - self._domain.to_unit(y)).sum(axis=1).argmin()
        load = self._load.as_range_array(mu)
        return 0, self._solver.solve(self._operator, load, mu=mu, initial_guess=self._guesses[int(nearest)]).to_numpy()[:, 0]


class PyMOR(rombench.Strategy):
    name = "pymor-deim"
    version = "1.0.0"
    summary = "pyMOR's POD-Galerkin with DEIM, for a steady problem whose one pointwise term has one formula"
    needs = rombench.Rung.OPERATORS
    knows_pointwise = True
    options = (
        rombench.Option("snapshots", 100, "size of the training set", min=1, max=100_000),
        rombench.Option("dimension", 8, "number of vectors, unless the study fixes it", min=1, max=1000),
        rombench.Option("accuracy", 1e-4, "relative error to which its modes hold the pointwise term", min=1e-7, max=0.5),
    )

    def plan(self, setting: rombench.Setting) -> rombench.Plan:
        if not setting.has_pointwise:
            raise rombench.NotApplicable("the problem has no pointwise terms to interpolate")
        return rombench.Plan(nested=False)

    def build(self, task: rombench.Task) -> Model:
        if [(len(term.formulas), bool(term.inputs)) for term in task.equation.pointwise] != [(1, True)]:
            raise ValueError("the problem must have one pointwise term, with one formula that uses the state")
        return Model(task)


if __name__ == "__main__":
    set_log_levels({"pymor": "WARNING"})
    rombench.serve(PyMOR())
