"""Newton's method, on sparse systems and on dense ones."""

import math
from collections.abc import Callable

import numpy as np
from scipy.linalg import lapack
from scipy.sparse.linalg import splu

from .problem import Array, Part

TOLERANCE = 1e-10
"""The method stops at a correction of this size, relative to the solution."""
ROUNDING = 1e-8
"""A correction this small that leads to no smaller one is put down to rounding."""
SHORT = 1e-3
"""At a kink of a formula no step may gain. One that is this short need only do little harm."""
SHORTEST = 1e-12
MOST_ITERATIONS = 100


@np.errstate(all="ignore")
def newton(residual: Callable[[Array], Array], jacobian: Callable[[Array], Part], guess: Array) -> Array:
    """Return the x near the guess at which the residual is zero, or NaN if none is found.

    As in the harness, a step is halved until the correction that would follow it, by the same Jacobian, is smaller than its own.
    """
    x = guess
    r = residual(x)
    floor = 1e-6 * _norm(guess)  # for a solution that is zero
    for _ in range(MOST_ITERATIONS):
        solve = factorise(jacobian(x))
        correction = solve(r)
        size = _norm(correction)
        scale = max(_norm(x), floor)
        if not math.isfinite(size):
            break
        if size <= TOLERANCE * scale:
            return x - correction
        length = 1.0
        while length >= SHORTEST:
            trial = x - length * correction
            r = residual(trial)
            following = solve(r)
            remaining = _norm(following)
            if remaining <= (1 - length / 4) * size or length <= SHORT and remaining <= 2 * size:
                break
            if size <= ROUNDING * scale:
                return x - correction
            length /= 2
        else:
            break
        if remaining <= TOLERANCE * scale:
            return trial - following
        x = trial
    return np.full(len(guess), np.nan)


def _norm(x: Array) -> float:
    return math.sqrt(x @ x)


def factorise(matrix: Part) -> Callable[[Array], Array]:
    """Return the function that solves with a matrix. With a dense one that is singular, it gives infinities or NaN."""
    if isinstance(matrix, np.ndarray):
        # SciPy's lu_solve would take several times as long as a small solve itself.
        factors, pivots, _ = lapack.dgetrf(matrix)
        return lambda b: np.asarray(lapack.dgetrs(factors, pivots, b)[0])
    solver = splu(matrix.tocsc())
    return lambda b: np.asarray(solver.solve(b))
