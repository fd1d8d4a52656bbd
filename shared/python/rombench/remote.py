"""The client of the harness's truth solver."""

import itertools
import threading
from collections.abc import Iterator

import grpc
import numpy as np

from . import rombench_pb2 as pb
from . import transport
from .problem import Array

BLOCK = 16
"""The number of vectors that the solver works on together."""


class RemoteTruth:
    """Implements strategy.Truth. Calls from several threads take turns."""

    def __init__(self, request: pb.LoadRequest) -> None:
        channel = grpc.insecure_channel("unix:" + request.truth_socket, [("grpc.default_authority", "localhost")])
        operators = channel.unary_stream("/rombench.v1.Truth/Operators", pb.Empty.SerializeToString, pb.Chunk.FromString)
        self._solve = channel.stream_stream("/rombench.v1.Truth/Solve", pb.SolveRequest.SerializeToString, pb.Chunk.FromString)
        self._lock = threading.Lock()
        self.problem, self.training = transport.decode_problem(request, operators(pb.Empty()))
        self.window = transport.open_window(request)
        self.caller: grpc.ServicerContext = None
        """The harness's call that is being served. Solves end when it does."""

    def snapshots(self, points: Array) -> Array:
        return self._batch(pb.SolveHeader.KIND_SNAPSHOTS, points)

    def solve(self, y: Array, vectors: Array) -> Array:
        return self._batch(pb.SolveHeader.KIND_OPERATOR, vectors, y)

    def riesz(self, functionals: Array) -> Array:
        return self._batch(pb.SolveHeader.KIND_RIESZ, functionals)

    def dual_norms(self, functionals: Array) -> Array:
        return self._batch(pb.SolveHeader.KIND_DUAL_NORMS, functionals)[:, 0]

    def _batch(self, kind: pb.SolveHeader.Kind, rows: Array, y: Array | None = None) -> Array:
        n, rows = self.problem.unknowns, np.asarray(rows, dtype=float)
        takes_vectors, gives_vectors = kind != pb.SolveHeader.KIND_SNAPSHOTS, kind != pb.SolveHeader.KIND_DUAL_NORMS
        width = n if takes_vectors else len(self.problem.domain.log)
        if rows.ndim != 2 or rows.shape[1] != width:
            raise ValueError(f"the truth solver takes an array of shape (count, {width}), not {rows.shape}")
        result = np.empty((len(rows), n if gives_vectors else 1))
        size = 2 * BLOCK if self.window is None else len(self.window) // n
        with self._lock:
            for start in range(0, len(rows), size):
                given, wanted = rows[start:start + size], result[start:start + size]
                header = pb.SolveHeader(kind=kind, count=len(given), point=[] if y is None else y)
                if self.window is None:
                    wanted[:] = self._call(header, given).reshape(wanted.shape)
                    continue
                header.window_offset, shared = 0, self.window[:len(given) * n].reshape(-1, n)
                if takes_vectors:
                    shared[:], given = given, given[:0]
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
