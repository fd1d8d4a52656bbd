"""The client of the harness's truth solver."""

import contextlib
import itertools
import threading
from collections.abc import Iterator

import grpc
import numpy as np

from . import rombench_pb2 as pb
from . import transport
from .equation import Equation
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
        self.channel = channel = grpc.insecure_channel("unix:" + request.truth_socket, options)
        operators = channel.unary_stream("/rombench.v1.Truth/Operators", pb.Empty.SerializeToString, pb.Chunk.FromString)
        self._solve = channel.stream_stream("/rombench.v1.Truth/Solve", pb.SolveRequest.SerializeToString, pb.Chunk.FromString)
        self._draw = channel.unary_stream("/rombench.v1.Training/Draw", pb.DrawRequest.SerializeToString, pb.Chunk.FromString)
        self._lock = threading.Lock()
        self._seed = request.seed
        self._has_time = bool(request.setting.times.stored)
        self._is_data = request.setting.rung == pb.RUNG_DATA
        self.problem, self._data_points = transport.decode_problem(request, operators(pb.Empty()))
        self.equation: Equation | None = None
        if request.setting.equation:
            fetch = channel.unary_stream("/rombench.v1.Dynamics/Equation", pb.Empty.SerializeToString, pb.Chunk.FromString)
            self.equation = transport.decode_equation(request, fetch(pb.Empty()))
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
        if self._has_time:
            raise ValueError("the problem has time, so its solutions come from task.dynamics.trajectories")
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
        with self.pending(call):
            return transport.numbers(call)

    @contextlib.contextmanager
    def pending(self, call: grpc.Call) -> Iterator[None]:
        """Withdraw a call when its reader or the harness gives up, and turn its failure into a plain exception."""
        if not self.caller.add_callback(call.cancel):
            call.cancel()
        try:
            yield
        except grpc.RpcError as error:
            raise RuntimeError(f"truth solver: {error.details()}") from None
        finally:
            call.cancel()


class RemoteDynamics:
    """Implements strategy.Dynamics."""

    def __init__(self, request: pb.LoadRequest, truth: RemoteTruth) -> None:
        self._truth = truth
        self._training_times = request.setting.times.training
        self._trajectories = truth.channel.unary_stream(
            "/rombench.v1.Dynamics/Trajectories", pb.TrajectoryRequest.SerializeToString, pb.Chunk.FromString)

    def trajectories(self, points: Array) -> Iterator[Array]:
        return self._fetch(self._checked(points), self._training_times, every_step=False)

    def steps(self, points: Array) -> Iterator[Array]:
        if self._truth.equation is None:
            raise ValueError("the problem has no equation, so its trajectories have only their stored states")
        return self._fetch(self._checked(points), 1 + self._training_times * self._truth.equation.stepping.every, every_step=True)

    def _checked(self, points: Array) -> Array:
        points = np.array(points, dtype="<f8")
        width = len(self._truth.problem.domain.log)
        if points.ndim != 2 or points.shape[1] != width:
            raise ValueError(f"the truth solver takes an array of shape (count, {width}), not {points.shape}")
        return points

    def _fetch(self, points: Array, states: int, every_step: bool) -> Iterator[Array]:
        most = max(1, transport.CHUNK // (8 * points.shape[1]))
        for start in range(0, len(points), most):
            some = points[start:start + most]
            call = self._trajectories(pb.TrajectoryRequest(points=some.tobytes(), every_step=every_step))
            with self._truth.pending(call):
                reader = transport.Reader(call)
                for _ in some:
                    yield reader.rows(states, self._truth.problem.unknowns)
