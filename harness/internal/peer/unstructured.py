"""Writes diffusion on a graded Delaunay mesh as Matrix Market files, with a study that reads them.

It stands for the models that users bring: -div(a grad u) = 1 on the unit square or cube with u = 0 around it,
linear elements, a = sum_j y_j w_j(x) for four smooth w_j that overlap everywhere, and unknowns in random order.
"""
import argparse
import itertools
import math
import pathlib

import numpy as np
import scipy.io
import scipy.sparse
import scipy.spatial
from numpy.typing import NDArray

Array = NDArray[np.float64]

SHAPES = {"triangles": (2, 40_000), "tetrahedra": (3, 27_000)}  # the dimension, and the unknowns by default
CENTRES = np.array([[1, 1, 1], [3, 1, 3], [1, 3, 3], [3, 3, 1]]) / 4  # of the Gaussians w_j
WIDTH = 0.25


def nodes(dimension: int, unknowns: int) -> Array:
    """Random points, the unknowns first and then the boundary's, four times as close at the origin as opposite it."""
    random = np.random.RandomState(1)
    parts = [random.rand(unknowns, dimension), np.array(list(itertools.product([0.0, 1.0], repeat=dimension)))]
    for axis, side in itertools.product(range(dimension), [0, 1]):
        face = random.rand(round(unknowns ** (1 - 1 / dimension)), dimension)
        face[:, axis] = side
        parts.append(face)
    points: Array = (4 ** np.vstack(parts) - 1) / 3
    return points


def write(folder: pathlib.Path, shape: str, unknowns: int, samples: int) -> None:
    dimension = SHAPES[shape][0]
    points = nodes(dimension, unknowns)
    cells = scipy.spatial.Delaunay(points).simplices
    cells = cells[cells.min(axis=1) < unknowns]  # the others add nothing, and may be flat
    corners = points[cells]
    # The inverse of the rows (1, x_i) has the coefficients of the hat functions in its columns.
    vandermonde = np.insert(corners, 0, 1, axis=2)
    gradients = np.linalg.inv(vandermonde)[:, 1:]
    volumes = np.abs(np.linalg.det(vandermonde)) / math.factorial(dimension)
    stiffness = np.einsum("c,cki,ckj->cij", volumes, gradients, gradients)
    rows, columns = np.repeat(cells, dimension + 1, axis=1).ravel(), np.tile(cells, dimension + 1).ravel()

    folder.mkdir(parents=True, exist_ok=True)
    terms = ""
    for j, centre in enumerate(CENTRES[:, :dimension], 1):
        weights = np.exp(-((corners.mean(axis=1) - centre) ** 2).sum(axis=1) / (2 * WIDTH**2))
        term = scipy.sparse.csr_matrix(((weights[:, None, None] * stiffness).ravel(), (rows, columns)))
        scipy.io.mmwrite(folder / f"A{j}.mtx", term[:unknowns, :unknowns], symmetry="symmetric", precision=17)
        terms += f'  {{ matrix = "A{j}.mtx", range = [0.1, 10], spacing = "log" }},\n'
    load = np.bincount(cells.ravel(), np.repeat(volumes / (dimension + 1), dimension + 1))
    scipy.io.mmwrite(folder / "f.mtx", load[:unknowns, None], precision=17)
    (folder / "study.toml").write_text(
        f'[samples]\ncount = {samples}\n\n[[problem]]\nkind = "matrices"\nname = "{shape}"\nterms = [\n{terms}]\nrhs = "f.mtx"\n'
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shape", choices=SHAPES)
    parser.add_argument("folder", type=pathlib.Path)
    parser.add_argument("--unknowns", type=int)
    parser.add_argument("--samples", type=int, default=400)
    args = parser.parse_args()
    write(args.folder, args.shape, args.unknowns or SHAPES[args.shape][1], args.samples)
