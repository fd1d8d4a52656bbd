"""Nonlinear heat conduction with a source that moves, solved by FEniCSx:

    -div((1 + k u^2) grad u) = 100 exp(-|p - (x, y)|^2 / 0.02) on the unit square, u = 0 around it.

    solve.py POINTS SOLUTIONS    is how rombench calls it
    solve.py --mass FILE         writes the mass matrix, for the norm
"""
import csv
import sys
from collections.abc import Callable

import dolfinx.fem.petsc
import numpy as np
import scipy.io
import scipy.sparse
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI

CELLS = 64
VERSION = tuple(int(part) for part in dolfinx.__version__.split(".")[:2])


def newton(residual: ufl.Form, u: fem.Function, held: object) -> Callable[[], int]:
    """Returns a function that solves for u and tells the number of steps. It raises an error if it does not converge."""
    if VERSION < (0, 10):  # Later versions replace this class by PETSc's SNES.
        from dolfinx.nls.petsc import NewtonSolver

        solver = NewtonSolver(MPI.COMM_SELF, fem.petsc.NonlinearProblem(residual, u, bcs=[held]))
        return lambda: int(solver.solve(u)[0])

    options = {"snes_rtol": 1e-9, "snes_atol": 1e-10, "snes_error_if_not_converged": True, "ksp_type": "preonly", "pc_type": "lu"}
    problem = fem.petsc.NonlinearProblem(residual, u, bcs=[held], petsc_options_prefix="heat_", petsc_options=options)

    def solve() -> int:
        problem.solve()
        return int(problem.solver.getIterationNumber())

    return solve


class Heat:
    def __init__(self) -> None:
        square = mesh.create_unit_square(MPI.COMM_SELF, CELLS, CELLS)
        make_space = fem.FunctionSpace if VERSION < (0, 7) else fem.functionspace
        self.space = make_space(square, ("Lagrange", 1))
        self.parameters = {name: fem.Constant(square, 0.0) for name in ("k", "x", "y")}
        self.u = fem.Function(self.space)

        k, x, y = self.parameters.values()
        u, v, p = self.u, ufl.TestFunction(self.space), ufl.SpatialCoordinate(square)
        source = 100 * ufl.exp(-((p[0] - x) ** 2 + (p[1] - y) ** 2) / 0.02)
        residual = ((1 + k * u**2) * ufl.dot(ufl.grad(u), ufl.grad(v)) - source * v) * ufl.dx
        edges = mesh.locate_entities_boundary(square, 1, lambda points: np.full(points.shape[1], True))
        held = fem.dirichletbc(0.0, fem.locate_dofs_topological(self.space, 1, edges), self.space)
        self.newton = newton(residual, u, held)

    def solve(self, point: dict[str, str]) -> int:
        """Sets u, and returns the Newton steps. It starts from zero, so that u does not depend on the points before."""
        for name, constant in self.parameters.items():
            constant.value = float(point[name])
        self.u.x.array[:] = 0
        return self.newton()

    def write_mass(self, path: str) -> None:
        matrix = fem.petsc.assemble_matrix(fem.form(ufl.TrialFunction(self.space) * ufl.TestFunction(self.space) * ufl.dx))
        matrix.assemble()
        scipy.io.mmwrite(path, scipy.sparse.csr_matrix(matrix.getValuesCSR()[::-1]), precision=17)

    def write_solutions(self, points_path: str, path: str) -> None:
        """Writes row by row, so that rombench keeps each solution as soon as it is known."""
        with open(points_path, newline="") as file:
            points = list(csv.DictReader(file))
        with open(path, "wb") as out:
            header = {"descr": "<f8", "fortran_order": False, "shape": (len(points), self.u.x.array.size)}
            np.lib.format.write_array_header_1_0(out, header)  # type: ignore[no-untyped-call]
            for point in points:
                steps = self.solve(point)
                out.write(self.u.x.array.astype("<f8").tobytes())
                out.flush()
                print(f"solved {point} in {steps} Newton steps")


if __name__ == "__main__":
    if sys.argv[1] == "--mass":
        Heat().write_mass(sys.argv[2])
    else:
        Heat().write_solutions(sys.argv[1], sys.argv[2])
