"""Writes diffusion on a graded Delaunay mesh as Matrix Market files, with a study that reads them.

It stands for the models that users bring: linear elements on the unit square or cube, unknowns in random order,
and the conductivity a = sum_j y_j w_j(x) for four Gaussians w_j. There are two families.

- "triangles" and "tetrahedra" have random nodes and u = 0 around them. Their w_j are wide, and overlap everywhere.
- The "insulated" ones have the nodes of a jittered grid, so their cells are well shaped, and no fixed values.
  Their w_j are narrower and lie at random. A weak uniform diffusion and a mass make a constant term.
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

DIMENSIONS = {"triangles": 2, "tetrahedra": 3, "insulated-triangles": 2, "insulated-tetrahedra": 3}
UNKNOWNS = {2: 40_000, 3: 27_000}  # by default, in each dimension
WEAK_DIFFUSION = 0.01


def graded(points: Array) -> Array:
    """Moves points of the unit cube so that they are four times as close at the origin as opposite it."""
    moved: Array = (4**points - 1) / 3
    return moved


def random_nodes(random: np.random.RandomState, dimension: int, unknowns: int) -> Array:
    """Random points: the unknowns first, and then the boundary's."""
    parts = [random.rand(unknowns, dimension), np.array(list(itertools.product([0.0, 1.0], repeat=dimension)))]
    for axis, side in itertools.product(range(dimension), [0, 1]):
        face = random.rand(round(unknowns ** (1 - 1 / dimension)), dimension)
        face[:, axis] = side
        parts.append(face)
    return np.vstack(parts)


def jittered_nodes(random: np.random.RandomState, dimension: int, unknowns: int) -> Array:
    """A grid in random order, whose points have moved by up to a quarter of a step, but not off their faces."""
    side = round(unknowns ** (1 / dimension))
    grid = np.array(list(itertools.product(np.linspace(0, 1, side), repeat=dimension)))
    jitter = random.uniform(-0.25, 0.25, grid.shape) / (side - 1)
    inside = (grid > 0) & (grid < 1)
    points: Array = random.permutation(grid + jitter * inside)
    return points


class Mesh:
    """The Delaunay cells of some points, of which the first are the unknowns."""

    def __init__(self, points: Array, unknowns: int) -> None:
        dimension = points.shape[1]
        cells = scipy.spatial.Delaunay(points).simplices
        # The inverse of the rows (1, x_i) has the coefficients of the hat functions in its columns.
        vandermonde = np.insert(points[cells], 0, 1, axis=2)
        volumes = np.abs(np.linalg.det(vandermonde)) / math.factorial(dimension)
        kept = (cells.min(axis=1) < unknowns) & (volumes > 1e-16)  # those within a face are flat
        gradients = np.linalg.inv(vandermonde[kept])[:, 1:]
        self.unknowns = unknowns
        self.cells = cells[kept]
        self.volumes = volumes[kept]
        self.centres = points[self.cells].mean(axis=1)
        self.stiffness = np.einsum("c,cki,ckj->cij", self.volumes, gradients, gradients)
        corners = dimension + 1
        self.mass = self.volumes[:, None, None] * (1 + np.eye(corners)) / (corners * (corners + 1))

    def write_matrix(self, path: pathlib.Path, of_cells: Array) -> None:
        corners = self.cells.shape[1]
        rows = np.repeat(self.cells, corners, axis=1).ravel()
        columns = np.tile(self.cells, corners).ravel()
        matrix = scipy.sparse.csr_matrix((of_cells.ravel(), (rows, columns)))
        scipy.io.mmwrite(path, matrix[: self.unknowns, : self.unknowns], symmetry="symmetric", precision=17)

    def write_load(self, path: pathlib.Path, source: Array) -> None:
        corners = self.cells.shape[1]
        load = np.bincount(self.cells.ravel(), np.repeat(source * self.volumes / corners, corners))
        scipy.io.mmwrite(path, load[: self.unknowns, None], precision=17)


def write(folder: pathlib.Path, shape: str, unknowns: int, samples: int, seed: int) -> None:
    dimension = DIMENSIONS[shape]
    random = np.random.RandomState(seed)
    folder.mkdir(parents=True, exist_ok=True)
    terms = ""
    keys = 'rhs = "f.mtx"\n'
    if shape.startswith("insulated"):
        centres = random.rand(4, dimension)
        width = 0.15
        points = jittered_nodes(random, dimension, unknowns)
        mesh = Mesh(graded(points), len(points))
        source = mesh.centres[:, 0]  # a uniform one would give u = 1 for all y
        mesh.write_matrix(folder / "A0.mtx", WEAK_DIFFUSION * mesh.stiffness + mesh.mass)
        keys += 'constant = "A0.mtx"\n'
    else:
        centres = np.array([[1, 1, 1], [3, 1, 3], [1, 3, 3], [3, 3, 1]])[:, :dimension] / 4
        width = 0.25
        mesh = Mesh(graded(random_nodes(random, dimension, unknowns)), unknowns)
        source = np.ones(len(mesh.cells))

    for j, centre in enumerate(centres, 1):
        weights = np.exp(-((mesh.centres - centre) ** 2).sum(axis=1) / (2 * width**2))
        mesh.write_matrix(folder / f"A{j}.mtx", weights[:, None, None] * mesh.stiffness)
        terms += f'  {{ matrix = "A{j}.mtx", range = [0.1, 10], spacing = "log" }},\n'
    mesh.write_load(folder / "f.mtx", source)
    (folder / "study.toml").write_text(
        f'[samples]\ncount = {samples}\n\n[[problem]]\nkind = "matrices"\nname = "{shape}"\nterms = [\n{terms}]\n{keys}'
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shape", choices=DIMENSIONS)
    parser.add_argument("folder", type=pathlib.Path)
    parser.add_argument("--unknowns", type=int)
    parser.add_argument("--samples", type=int, default=400)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    write(args.folder, args.shape, args.unknowns or UNKNOWNS[DIMENSIONS[args.shape]], args.samples, args.seed)
