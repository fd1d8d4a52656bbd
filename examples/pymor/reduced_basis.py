"""pyMOR's reduced basis method as a plugin: its weak greedy, its reductor and its reduced model.

Only the solves of full size are handed to the harness, so that they are counted, and cost what they cost every strategy.
"""

from collections.abc import Sequence

import numpy as np
from pymor.algorithms.greedy import rb_greedy
from pymor.core.logger import set_log_levels
from pymor.models.basic import StationaryModel
from pymor.operators.constructions import LincombOperator, VectorOperator
from pymor.operators.numpy import NumpyMatrixOperator
from pymor.parameters.base import Mu
from pymor.parameters.functionals import GenericParameterFunctional
from pymor.reductors.coercive import CoerciveRBReductor
from pymor.vectorarrays.interface import VectorArray

import rombench
from rombench import Array


def full_model(task: rombench.Task) -> tuple[StationaryModel, NumpyMatrixOperator]:
    """Return the problem and its inner product in pyMOR's terms, where vectors are columns."""
    class FullModel(StationaryModel):  # type: ignore[misc]
        def solve(self, mu: Mu) -> VectorArray:
            return self.solution_space.from_numpy(task.truth.snapshots(mu["y"][np.newaxis]).T)

    class Product(NumpyMatrixOperator):  # type: ignore[misc]
        def apply_inverse(self, functionals: VectorArray, **_: object) -> VectorArray:
            return self.source.from_numpy(task.truth.riesz(functionals.to_numpy().T).T)

    def coefficient(f: rombench.Expression) -> GenericParameterFunctional:
        return GenericParameterFunctional(lambda mu: float(f(mu["y"])), {"y": len(task.domain.log)})

    affine, product = task.problem.affine, Product(task.problem.inner)
    operator = LincombOperator([NumpyMatrixOperator(a) for a in affine.matrices], [coefficient(f) for f in affine.theta])
    load = LincombOperator([VectorOperator(product.source.from_numpy(f)) for f in affine.loads], [coefficient(f) for f in affine.phi])
    return FullModel(operator, load), product


class ReducedBasis(rombench.Library):
    def __init__(self, task: rombench.Task) -> None:
        model, product = full_model(task)
        self._reductor = CoerciveRBReductor(model, product=product)
        training = [Mu(y=y) for y in task.draw(task.options.get("training", int))]
        rb_greedy(model, self._reductor, training, max_extensions=task.budget(task.dimension))
        self._basis = self._reductor.bases["RB"].to_numpy().T
        self._models = {len(self._basis): self._reductor.reduce()}

    def cells(self) -> Sequence[rombench.Cell]:
        return [rombench.Cell(self._basis)]

    def evaluate(self, y: Array, dimension: int) -> tuple[int, Array]:
        size = min(dimension, len(self._basis))
        if size not in self._models:  # only while the harness looks for the dimension
            self._models[size] = self._reductor.reduce(size)
        return 0, self._models[size].solve(Mu(y=y)).to_numpy()[:, 0]


class PyMOR(rombench.Strategy):
    name = "pymor-rb"
    version = "1.0.0"
    summary = "pyMOR's weak greedy on the residual, with Galerkin projection"
    needs = rombench.Rung.OPERATORS
    nested = True
    options = (rombench.Option("training", 200, "size of the training set", min=1, max=100_000),)

    def build(self, task: rombench.Task) -> ReducedBasis:
        return ReducedBasis(task)


if __name__ == "__main__":
    set_log_levels({"pymor": "WARNING"})
    rombench.serve(PyMOR())
