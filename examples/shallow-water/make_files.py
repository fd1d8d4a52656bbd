"""Writes the files that study.toml reads: a channel of equal cells between two walls.

The unknowns are the depths h of all cells, and then their discharges q.
"""

from pathlib import Path

import numpy as np
from scipy import io, sparse

CELLS = 100
LENGTH = 10.0
WIDTH = LENGTH / CELLS


def write(name: str, matrix: sparse.spmatrix) -> None:
    io.mmwrite(Path(__file__).with_name(name + ".mtx"), sparse.coo_matrix(matrix), symmetry="general")


def beside_faces(right: bool, mirror: float) -> sparse.spmatrix:
    """Returns the matrix that reads a field on one side of each face. Beyond a wall it is mirror times the value inside."""
    matrix = sparse.eye(CELLS + 1, CELLS, 0 if right else -1, format="lil")
    wall = -1 if right else 0
    matrix[wall, wall] = mirror
    return matrix


# A Kronecker product with one of these picks out that field from the unknowns.
DEPTH = np.array([[1.0, 0.0]])
DISCHARGE = np.array([[0.0, 1.0]])

for side in "left", "right":
    write("h_" + side, sparse.kron(DEPTH, beside_faces(side == "right", 1), format="csr"))
    write("q_" + side, sparse.kron(DISCHARGE, beside_faces(side == "right", -1), format="csr"))

# A cell loses what flows through its right face, and gains what flows through its left one.
divergence = (sparse.eye(CELLS, CELLS + 1, 1) - sparse.eye(CELLS, CELLS + 1)) / WIDTH
write("into_h", sparse.kron(DEPTH.T, divergence, format="csr"))
write("into_q", sparse.kron(DISCHARGE.T, divergence, format="csr"))

behind = np.arange(CELLS) < CELLS // 2
write("halves", sparse.kron(DEPTH.T, np.column_stack([behind, ~behind]), format="csr"))

mass = np.full(CELLS, WIDTH)
gauge = np.arange(CELLS) == CELLS - 1
write("outputs", sparse.kron(DEPTH, np.array([mass, gauge]), format="csr"))
