"""Arrays and problems as they travel between the harness and a plugin."""

import io
import mmap
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix

from . import rombench_pb2 as pb
from .problem import Array, Box, Domain, Problem

CHUNK = 256 << 10


def chunks(array: Array) -> Iterator[pb.Chunk]:
    """Cut an array into chunks."""
    data = np.ascontiguousarray(array, dtype="<f8").reshape(-1).view(np.uint8)
    for start in range(0, len(data), CHUNK):
        yield pb.Chunk(data=data[start:start + CHUNK].tobytes())


def numbers(stream: Iterable[pb.Chunk]) -> Array:
    """Join chunks into a flat array."""
    return np.frombuffer(bytearray().join(chunk.data for chunk in stream), dtype="<f8")


def open_window(request: pb.LoadRequest) -> Array | None:
    """Map the memory that the harness shares, if there is any within reach."""
    try:
        with open(request.window_path, "r+b") as file:
            return np.frombuffer(mmap.mmap(file.fileno(), 8 * request.window_size), dtype="<f8")
    except OSError:
        return None


def decode_domain(d: pb.Domain) -> Domain:
    box, definite = Box(np.array(d.lo), np.array(d.hi)), Box(np.array(d.definite_lo), np.array(d.definite_hi))
    return Domain(box, np.array(d.log, dtype=bool), np.array(d.rho), definite)


def decode_problem(request: pb.LoadRequest, stream: Iterable[pb.Chunk]) -> Problem:
    """Read the answer of Truth.Operators."""
    data, n = io.BytesIO(b"".join(chunk.data for chunk in stream)), request.unknowns

    def reals(count: int) -> Array:
        return np.frombuffer(data.read(8 * count), dtype="<f8").copy()

    def indices(count: int) -> NDArray[np.int32]:
        return np.frombuffer(data.read(4 * count), dtype="<i4").copy()

    def matrix(size: pb.MatrixSize) -> csr_matrix:
        rows, starts, columns = indices(size.rows), indices(size.rows + 1), indices(size.entries)
        lengths = np.zeros(n + 1, dtype=np.int32)
        lengths[rows + 1] = np.diff(starts)
        return csr_matrix((reals(size.entries), columns, np.cumsum(lengths)), shape=(n, n))

    domain = decode_domain(request.setting.domain)
    load, outputs = reals(n), reals(request.outputs * n).reshape(-1, n)
    constant, *others = map(matrix, request.matrices)
    terms, inner = others[:len(domain.rho)], others[len(domain.rho):] or [constant]
    return Problem(domain, constant, terms, load, inner[0], outputs, request.inner_lo)
