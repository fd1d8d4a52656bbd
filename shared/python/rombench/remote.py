"""The client of the harness's truth solver."""

import itertools
import threading
from collections.abc import Iterator

import grpc
import numpy as np

from . import rombench_pb2 as pb
from . import transport
from .problem import Array, Domain
from .training import seeded_points

BLOCK = 16
"""The number of vectors that the solver works on together."""


def _sampled_alike(a: Domain, b: Domain) -> bool:
    return np.array_equal(a.box.lo, b.box.lo) and np.array_equal(a.box.hi, b.box.hi) and np.array_equal(a.log, b.log)


class RemoteTruth:
    """Implements strategy.Truth. Calls from several threads take turns."""

    def __init__(self, request: pb.LoadRequest) -> None:
        options = [("grpc.default_authority", "localhost"), transport.ANY_SIZE]
        channel = grpc.insecure_channel("unix:" + request.truth_socket, options)
        operators = channel.unary_stream("/rombench.v1.Truth/Operators", pb.Empty.SerializeToString, pb.Chunk.FromString)
        self._solve = channel.stream_stream("/rombench.v1.Truth/Solve", pb.SolveRequest.SerializeToString, pb.Chunk.FromString)
        self._draw = channel.unary_stream("/rombench.v1.Training/Draw", pb.DrawRequest.SerializeToString, pb.Chunk.FromString)
        self._lock = threading.Lock()
        self._seed = request.seed
        self._is_data = request.setting.rung == pb.RUNG_DATA
        self.problem, self._data_points = transport.decode_problem(request, operators(pb.Empty()))
        self.window = transport.open_window(request)
        self.caller: grpc.ServicerContext = None
        """The harness's call that is being served. Solves end when it does."""

    def training_points(self, domain: Domain, count: int) -> Array:
        """Return the first count points of the training sequence, or all that a data set has.

        They come from the harness because Go's powers differ from NumPy's in the last digits,
        and a solver's cache knows a point by all of its digits.
        """
        if self._is_data:
            return self._data_points
        if _sampled_alike(domain, self.problem.domain):
            try:
                return transport.numbers(self._draw(pb.DrawRequest(count=count))).reshape(count, -1)
            except grpc.RpcError as error:
                if error.code() != grpc.StatusCode.UNIMPLEMENTED:  # An older harness lacks the call.
                    raise RuntimeError(f"training points: {error.details()}") from None
        return seeded_points(self._seed, domain, count)

    def snapshots(self, points: Array) -> Array:
        return self._batch(pb.SolveHeader.KIND_SNAPSHOTS, points)

    def solve(self, y: Array, vectors: Array) -> Array:
        return self._batch(pb.SolveHeader.KIND_OPERATOR, vectors, y)

    def riesz(self, functionals: Array) -> Array:
        return self._batch(pb.SolveHeader.KIND_RIESZ, functionals)

    def dual_norms(self, functionals: Array) -> Array:
        return self._batch(pb.SolveHeader.KIND_DUAL_NORMS, functionals)[:, 0]

    def _batch(self, kind: pb.SolveHeader.Kind, rows: Array, y: Array | None = None) -> Array:
        n = self.problem.unknowns
        rows = np.asarray(rows, dtype=float)
        takes_vectors = kind != pb.SolveHeader.KIND_SNAPSHOTS
        gives_vectors = kind != pb.SolveHeader.KIND_DUAL_NORMS
        width = n if takes_vectors else len(self.problem.domain.log)
        if rows.ndim != 2 or rows.shape[1] != width:
            raise ValueError(f"the truth solver takes an array of shape (count, {width}), not {rows.shape}")
        result = np.empty((len(rows), n if gives_vectors else 1))
        size = 2 * BLOCK if self.window is None else len(self.window) // n
        with self._lock:
            for start in range(0, len(rows), size):
                given = rows[start:start + size]
                wanted = result[start:start + size]
                header = pb.SolveHeader(kind=kind, count=len(given), point=[] if y is None else y)
                if self.window is None:
                    wanted[:] = self._call(header, given).reshape(wanted.shape)
                    continue
                # Vectors go through the shared window, while points and norms travel in the call.
                header.window_offset = 0
                shared = self.window[:len(given) * n].reshape(-1, n)
                if takes_vectors:
                    shared[:] = given
                    given = given[:0]
                answer = self._call(header, given)
                wanted[:] = shared if gives_vectors else answer[:, np.newaxis]
        return result

    def _call(self, header: pb.SolveHeader, rows: Array) -> Array:
        body: Iterator[pb.SolveRequest] = (pb.SolveRequest(chunk=c) for c in transport.chunks(rows))
        call = self._solve(itertools.chain([pb.SolveRequest(header=header)], body))
        if not self.caller.add_callback(call.cancel):
            call.cancel()
        try:
            return transport.numbers(call)
        except grpc.RpcError as error:
            raise RuntimeError(f"truth solver: {error.details()}") from None
