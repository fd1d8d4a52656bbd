"""Arrays and problems as they travel between the harness and a plugin."""

import mmap
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from . import rombench_pb2 as pb
from .equation import Equation, Terms, Time
from .formula import Expression, arity
from .pointwise import Pointwise
from .problem import Affine, Array, Box, Domain, Problem
from .sparse import Matrix

CHUNK = 256 << 10

ANY_SIZE = ("grpc.max_receive_message_length", -1)
"""The option that lifts gRPC's limit of 4 MiB on a message."""


def chunks(array: Array) -> Iterator[pb.Chunk]:
    """Cut an array into chunks."""
    data = np.ascontiguousarray(array, dtype="<f8").reshape(-1).view(np.uint8)
    for start in range(0, len(data), CHUNK):
        yield pb.Chunk(data=data[start:start + CHUNK].tobytes())


def numbers(stream: Iterable[pb.Chunk]) -> Array:
    """Join chunks into a flat array."""
    return np.frombuffer(bytearray().join(chunk.data for chunk in stream), dtype="<f8")


class Reader:
    """Takes arrays off a stream of chunks, and holds no more than one chunk itself."""

    def __init__(self, stream: Iterable[pb.Chunk]) -> None:
        self._stream = iter(stream)
        self._left = memoryview(b"")

    def _take(self, size: int) -> bytearray:
        data = bytearray(size)
        filled = 0
        while filled < size:
            if not self._left:
                chunk = next(self._stream, None)
                if chunk is None:
                    raise RuntimeError("the harness sent fewer numbers than it announced")
                self._left = memoryview(chunk.data)
            piece = self._left[:size - filled]
            data[filled:filled + len(piece)] = piece
            filled += len(piece)
            self._left = self._left[len(piece):]
        return data

    def _indices(self, count: int) -> NDArray[np.int32]:
        return np.frombuffer(self._take(4 * count), dtype="<i4")

    def rows(self, count: int, width: int) -> Array:
        return np.frombuffer(self._take(8 * count * width), dtype="<f8").reshape(count, width)

    def matrix(self, size: pb.MatrixSize, order: int) -> Matrix:
        # Only the rows that have entries travel, while SciPy wants a start for every row.
        rows = self._indices(size.rows)
        starts = self._indices(size.rows + 1)
        columns = self._indices(size.entries)
        lengths = np.zeros(order + 1, dtype=np.int32)
        lengths[rows + 1] = np.diff(starts)
        return Matrix((self.rows(1, size.entries)[0], columns, np.cumsum(lengths)), shape=(order, order))

    def pointwise(self, message: pb.Pointwise, unknowns: int) -> Pointwise:
        weights, *data = self.rows(1 + message.data, message.points)
        maps = []
        for entries in message.maps:
            starts = self._indices(message.points + 1)
            columns = self._indices(entries)
            maps.append(Matrix((self.rows(1, entries)[0], columns, starts), shape=(message.points, unknowns)))
        formulas = [decode_expression(e) for e in message.values]
        return Pointwise(weights, [maps[k] for k in message.inputs], [maps[k] for k in message.into], formulas, data)


def open_window(request: pb.LoadRequest) -> Array | None:
    """Map the memory that the harness shares, if there is any within reach."""
    try:
        with open(request.window_path, "r+b") as file:
            return np.frombuffer(mmap.mmap(file.fileno(), 8 * request.window_size), dtype="<f8")
    except OSError:
        return None


def decode_domain(d: pb.Domain) -> Domain:
    box = Box(np.array(d.lo), np.array(d.hi))
    definite = Box(np.array(d.definite_lo), np.array(d.definite_hi))
    return Domain(box, np.array(d.log, dtype=bool), np.array(d.rho), definite)


def decode_expression(message: pb.Expression) -> Expression:
    stack: list[Expression] = []
    earlier: list[Expression] = []
    for node in message.nodes:
        if node.op == "repeat":
            stack.append(earlier[node.index])
        else:
            first = len(stack) - arity(node.op)
            stack[first:] = [Expression(node.op, tuple(stack[first:]), node.value, node.index)]
        earlier.append(stack[-1])
    return stack[0]


def decode_problem(request: pb.LoadRequest, stream: Iterable[pb.Chunk]) -> tuple[Problem, Array]:
    """Read the answer of Truth.Operators: the problem, and its training points if it is a data set."""
    reader = Reader(stream)
    n = request.unknowns
    domain = decode_domain(request.setting.domain)
    d = len(domain.log)
    elliptic = request.setting.rung == pb.RUNG_ELLIPTIC
    affine = request.affine
    load_count = 1 if elliptic else len(affine.phi)
    loads = reader.rows(load_count, n)
    outputs = reader.rows(request.outputs, n)
    matrices = [reader.matrix(size, n) for size in request.matrices]
    training = reader.rows(request.training_points, d)
    if elliptic:
        # The inner product follows the terms, unless it is the constant term.
        inner = matrices[1 + d] if len(matrices) > 1 + d else matrices[0]
        return Problem(domain, matrices[0], matrices[1:1 + d], loads[0], inner, outputs, request.inner_lo), training
    theta = [decode_expression(e) for e in affine.theta]
    phi = [decode_expression(e) for e in affine.phi]
    general = Affine(matrices[:-1], theta, loads, phi, affine.definite, affine.complex) if theta else None
    return Problem(domain, Matrix((0, 0)), [], np.empty(0), matrices[-1], outputs, general=general), training


def decode_equation(request: pb.LoadRequest, stream: Iterable[pb.Chunk]) -> Equation:
    """Read the answer of Dynamics.Equation."""
    reader = Reader(stream)
    n = request.unknowns
    message = request.equation

    def operator(terms: pb.Terms) -> Terms:
        return Terms([reader.matrix(size, n) for size in terms.matrices], [decode_expression(e) for e in terms.coefficients])

    def vector(terms: pb.Terms) -> Terms:
        return Terms(list(reader.rows(len(terms.coefficients), n)), [decode_expression(e) for e in terms.coefficients])

    # All the parts travel first, and then the pointwise terms in the same order.
    operators = [message.acceleration, message.rate, message.stiffness]
    vectors = [message.load, message.initial, message.initial_rate]
    sums = [*map(operator, operators), *map(vector, vectors)]
    acceleration, rate, stiffness, load, initial, initial_rate = (
        replace(terms, pointwise=[reader.pointwise(term, n) for term in announced.pointwise])
        for terms, announced in zip(sums, operators + vectors))
    time = Time(message.end, message.steps, message.every, message.theta) if message.steps else None
    return Equation(n, time, acceleration, rate, stiffness, load, initial, initial_rate, message.complex)
