"""POD-Galerkin with Q-DEIM: the points of each pointwise term are the pivots of a QR factorisation of its modes."""

import numpy as np
from scipy import linalg

import rombench
from rombench import Array

Sample = tuple[Array, Array, float]
"""A parameter point, a state, and its time."""


def solve_for_training(task: rombench.Task, points: Array) -> list[Sample]:
    """Return the solution at each point or, with time, up to 50 states of its trajectory from the first step on."""
    if not task.times:
        return [(y, u, 0.0) for y, u in zip(points, task.truth.snapshots(points))]
    times = task.equation.stepping.grid
    samples = []
    for y, states in zip(points, task.dynamics.steps(points)):
        steps = np.unique(np.linspace(1, len(states) - 1, 50, dtype=int))
        samples += [(y, u, t) for u, t in zip(states[steps], times[steps])]
    return samples


def interpolation(term: rombench.Pointwise, samples: list[Sample], accuracy: float) -> tuple[list[int], list[Array]]:
    """Return a few of a term's points, and for each of its formulas the modes that are fitted there."""
    values = np.stack([term.values(y, u, t) for y, u, t in samples], axis=1)
    points: set[int] = set()
    modes = []
    for of_formula in values:
        _, singular, directions = linalg.svd(of_formula, full_matrices=False)
        kept = directions[singular > accuracy * singular[0]]
        modes.append(kept)
        if len(kept) > 0:
            _, pivots = linalg.qr(kept, mode="r", pivoting=True)
            points.update(pivots[:len(kept)])
    return sorted(points), modes


class QDEIM(rombench.Strategy):
    name = "q-deim"
    version = "1.0.0"
    summary = "POD-Galerkin, with the pointwise terms interpolated at the pivots of a QR factorisation"
    needs = rombench.Rung.OPERATORS
    knows_time = True
    knows_pointwise = True
    options = (
        rombench.Option("snapshots", 100, "size of the training set", min=1, max=100_000),
        rombench.Option("accuracy", 1e-4, "the least singular value of a term that is kept, over the largest", min=1e-12, max=0.5),
    )

    def plan(self, setting: rombench.Setting) -> rombench.Plan:
        if not setting.has_pointwise:
            raise rombench.NotApplicable("the problem has no pointwise terms to interpolate")
        # The points do not depend on the dimension, so the first m vectors are the model of dimension m.
        return rombench.Plan(nested=True)

    def build(self, task: rombench.Task) -> rombench.Library:
        points = task.draw(task.budget(task.options.get("snapshots", int)))
        samples = solve_for_training(task, points)
        states = np.array([u for _, u, _ in samples])
        basis = rombench.pod(task.problem.inner, states)[0][:task.dimension]
        projected = task.equation.project(task.problem, basis)
        terms = [
            reduced.interpolate(*interpolation(full, samples, task.options.get("accuracy", float)))
            for full, reduced in zip(task.equation.pointwise, projected.pointwise)
        ]
        return rombench.Projected(task, basis, projected.with_pointwise(terms), starts=None if task.times else (points, states))


if __name__ == "__main__":
    rombench.serve(QDEIM())
