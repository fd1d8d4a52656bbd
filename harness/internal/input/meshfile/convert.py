"""Rewrites a mesh that meshio reads as a Gmsh file of version 2.2, with its sets and integer labels as groups."""

import contextlib
import io
import sys
from typing import Any, Iterator, NamedTuple, TextIO

import meshio  # type: ignore
import numpy as np

# Gmsh's number for each type of element, with the count of the nodes that are kept. Corners come first in every format.
# The edges of a solid of second order are numbered differently in Gmsh, and ORDER brings them into its order.
TYPES = {
    "vertex": (15, 1), "line": (1, 2), "triangle": (2, 3), "quad": (3, 4), "tetra": (4, 4), "hexahedron": (5, 8),
    "line3": (8, 3), "triangle6": (9, 6), "quad8": (16, 8), "quad9": (16, 8), "tetra10": (11, 10),
    "hexahedron20": (17, 20), "hexahedron27": (17, 20),
}
ORDER = {
    11: [0, 1, 2, 3, 4, 5, 6, 7, 9, 8],
    17: [0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 16, 9, 17, 10, 18, 19, 12, 15, 13, 14],
}


class Part(NamedTuple):
    """Elements of one type in one group. The group is a name, a number, or 0 for none."""

    type: str
    dimension: int
    nodes: Any
    group: Any


def read(path: str) -> Any:
    # For some faults meshio prints its reason and exits, and for others it raises whatever its parser met.
    printed = io.StringIO()
    try:
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
            return meshio.read(path)
    except ImportError as error:
        sys.exit(f"meshio needs the Python package {error.name} for this format; install it, or save the mesh from Gmsh")
    except (Exception, SystemExit) as error:
        reason = " ".join((printed.getvalue() or f"{type(error).__name__}: {error}").split())[:300]
        sys.exit(f"meshio cannot read the file ({reason}); check that it is a whole mesh, with the ending of its format")


def labels(mesh: Any) -> Any:
    """Returns the array of integers that numbers the groups, block by block, or None."""
    found = {
        name: blocks for name, blocks in mesh.cell_data.items()
        if name != "gmsh:geometrical"
        and all(block.dtype.kind in "iu" and block.size == len(block) for block in blocks)
    }
    if "gmsh:physical" in found:
        return found["gmsh:physical"]
    if len(found) > 1:
        sys.exit(f"the cells have several arrays of integers ({', '.join(found)}), and any could be their groups; "
                 "save the mesh with only one")
    return next(iter(found.values()), None)


def parts(mesh: Any) -> Iterator[Part]:
    numbers = labels(mesh)
    for k, block in enumerate(mesh.cells):
        if block.type not in TYPES:
            sys.exit(f"the mesh has elements of the type {block.type}; "
                     "mesh it with intervals, triangles, quadrilaterals, tetrahedra or hexahedra, of order 1 or 2")
        # The block is listed whole first, so that the cells keep their order.
        yield Part(block.type, block.dim, block.data, 0)
        if numbers is not None:
            for number in np.unique(numbers[k]):
                if number != 0:
                    yield Part(block.type, block.dim, block.data[numbers[k].ravel() == number], abs(int(number)))
        for name, members in mesh.cell_sets.items():
            if not name.startswith("gmsh:") and members[k] is not None and len(members[k]) > 0:
                yield Part(block.type, block.dim, block.data[members[k]], name)
    for name, members in mesh.point_sets.items():
        yield Part("vertex", 0, np.reshape(members, (-1, 1)), name)


def write(mesh: Any, out: TextIO) -> None:
    listed = list(parts(mesh))
    # Names get numbers that no label has.
    highest = max((part.group for part in listed if isinstance(part.group, int)), default=0)
    named = dict.fromkeys((part.dimension, part.group) for part in listed if isinstance(part.group, str))
    numbers = {group: highest + 1 + k for k, group in enumerate(named)}

    print("$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$PhysicalNames", len(numbers), sep="\n", file=out)
    for (dimension, name), number in numbers.items():
        print(dimension, number, '"' + " ".join(name.splitlines()) + '"', file=out)
    print("$EndPhysicalNames", "$Nodes", len(mesh.points), sep="\n", file=out)
    for tag, point in enumerate(mesh.points.tolist(), 1):
        print(tag, *(point + [0, 0])[:3], file=out)
    print("$EndNodes", "$Elements", sum(len(part.nodes) for part in listed), sep="\n", file=out)
    tag = 0
    for part in listed:
        kind, kept = TYPES[part.type]
        group = numbers.get((part.dimension, part.group), part.group)
        for nodes in (part.nodes[:, ORDER.get(kind, list(range(kept)))] + 1).tolist():
            tag += 1
            print(tag, kind, 1, group, *nodes, file=out)
    print("$EndElements", file=out)


def convert(path: str) -> Iterator[bytes]:
    converted = io.StringIO()
    write(read(path), converted)
    yield converted.getvalue().encode()
