"""Serving a strategy to the harness, with go-plugin's handshake."""

import contextlib
import os
import sys
import threading
import traceback
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

import grpc
import numpy as np

from . import rombench_pb2 as pb
from . import transport
from .problem import Array
from .remote import RemoteTruth
from .strategy import Cell, Library, OptionError, Options, Setting, Strategy, Task, Value

PROTOCOL = 1


def serve(strategy: Strategy) -> None:
    """Run the strategy as a plugin until the harness ends it.

    Nothing may be printed to standard output before the call. Whatever is printed afterwards goes to the row's log.
    """
    if os.environ.get("ROMBENCH_PLUGIN") != "strategy":
        sys.exit("This is a rombench plugin. Name it in a study, or try it with: rombench plugin check COMMAND")
    server = grpc.server(ThreadPoolExecutor(4), handlers=[_Service(strategy).handler()])
    socket = os.path.join(os.environ["PLUGIN_UNIX_SOCKET_DIR"], "plugin")
    server.add_insecure_port("unix:" + socket)
    server.start()
    print(f"1|{PROTOCOL}|unix|{socket}|grpc", flush=True)
    server.wait_for_termination()


def _encode(value: Value) -> pb.Value:
    if isinstance(value, bool):
        return pb.Value(flag=value)
    if isinstance(value, int):
        return pb.Value(integer=value)
    return pb.Value(real=value) if isinstance(value, float) else pb.Value(text=value)


def _decode(setting: pb.Setting) -> Setting:
    values = {name: getattr(value, str(value.WhichOneof("kind"))) for name, value in setting.options.items()}
    return Setting(Options(values, frozenset(setting.given)), transport.decode_domain(setting.domain), setting.tolerance)


def _offers(library: Library, method: str) -> bool:
    return getattr(type(library), method) is not getattr(Library, method)


class _Service:
    """The Strategy service of rombench.proto."""

    _task: pb.LoadRequest
    _truth: RemoteTruth
    _library: Library
    _cells: Sequence[Cell] = ()
    _points: Array

    def __init__(self, strategy: Strategy) -> None:
        self._strategy, self._lock = strategy, threading.Lock()

    def handler(self) -> grpc.GenericRpcHandler:
        unary, streaming = grpc.unary_unary_rpc_method_handler, grpc.unary_stream_rpc_method_handler
        methods = {
            "Describe": (unary, self._describe, pb.Empty),
            "Plan": (unary, self._plan, pb.Setting),
            "Load": (unary, self._load, pb.LoadRequest),
            "Build": (unary, self._build, pb.BuildRequest),
            "Boxes": (streaming, self._boxes, pb.Empty),
            "Basis": (streaming, self._basis, pb.BasisRequest),
            "SetPoints": (grpc.stream_unary_rpc_method_handler, self._set_points, pb.Chunk),
            "Evaluate": (streaming, self._evaluate, pb.Query),
            "Repeat": (unary, self._repeat, pb.RepeatRequest),
            "Bound": (streaming, self._bound, pb.Query),
        }
        return grpc.method_handlers_generic_handler("rombench.v1.Strategy", {
            name: kind(method, getattr(request, "FromString"), lambda reply: reply.SerializeToString())
            for name, (kind, method, request) in methods.items()
        })

    @contextlib.contextmanager
    def _serving(self, context: grpc.ServicerContext) -> Iterator[None]:
        """Let one call in at a time, and turn its exception into a status, with the traceback in the log."""
        with self._lock:
            if hasattr(self, "_truth"):
                self._truth.caller = context
            try:
                yield
            except (Exception, SystemExit) as error:
                traceback.print_exc()
                context.abort(grpc.StatusCode.UNKNOWN, f"{type(error).__name__}: {error}"[:1000])

    def _describe(self, _: pb.Empty, context: grpc.ServicerContext) -> pb.Description:
        with self._serving(context):
            s = self._strategy
            return pb.Description(name=s.name, version=s.version, summary=s.summary, options=[
                pb.Option(name=o.name, help=o.help, default_value=_encode(o.default), min=o.min, max=o.max, choices=o.choices)
                for o in s.options
            ])

    def _plan(self, setting: pb.Setting, context: grpc.ServicerContext) -> pb.PlanReply:
        with self._serving(context):
            try:
                plan = self._strategy.plan(_decode(setting))
            except OptionError as error:
                return pb.PlanReply(refusal=error.reason, refused_option=error.option)
            return pb.PlanReply(nested=plan.nested, cells=plan.cells)

    def _load(self, request: pb.LoadRequest, context: grpc.ServicerContext) -> pb.Empty:
        with self._serving(context):
            self._task, self._truth = request, RemoteTruth(request)
            return pb.Empty()

    def _build(self, request: pb.BuildRequest, context: grpc.ServicerContext) -> pb.BuildReply:
        with self._serving(context):
            built, self._cells = bool(self._cells), ()
            if built and _offers(self._library, "grow"):
                self._library.grow(request.dimension)
            else:
                s, truth = _decode(self._task.setting), self._truth
                rng = np.random.default_rng(self._task.seed)
                self._library = self._strategy.build(Task(s.options, s.domain, s.tolerance, truth.problem, truth, request.dimension, rng))
            library, n = self._library, self._task.unknowns
            cells = library.cells()
            for k, cell in enumerate(cells):
                if np.shape(cell.basis)[1:] != (n,) or np.iscomplexobj(cell.basis):
                    raise ValueError(f"the basis of cell {k} has shape {np.shape(cell.basis)}; make it real, of shape (vectors, {n})")
            self._cells = cells
            return pb.BuildReply(
                sizes=[len(cell.basis) for cell in cells], boxes=any(cell.box for cell in cells),
                grows=_offers(library, "grow"), bound=_offers(library, "bound"), note=library.note)

    def _boxes(self, _: pb.Empty, context: grpc.ServicerContext) -> Iterator[pb.Chunk]:
        with self._serving(context):
            return transport.chunks(np.array([(cell.box.lo, cell.box.hi) for cell in self._cells if cell.box]))

    def _basis(self, request: pb.BasisRequest, context: grpc.ServicerContext) -> Iterator[pb.Chunk]:
        with self._serving(context):
            vectors = np.asarray(self._cells[request.cell].basis[request.first:request.first + request.count])
            if not request.fits_window or self._truth.window is None:
                return transport.chunks(vectors)
            self._truth.window[:vectors.size] = vectors.reshape(-1)
            return iter(())

    def _set_points(self, stream: Iterator[pb.Chunk], context: grpc.ServicerContext) -> pb.Empty:
        with self._serving(context):
            self._points = transport.numbers(stream).reshape(-1, len(self._truth.problem.terms))
            self._points.flags.writeable = False
            return pb.Empty()

    def _chosen(self, query: pb.Query) -> Array:
        return self._points[list(query.points)] if query.points else self._points

    def _evaluate(self, query: pb.Query, context: grpc.ServicerContext) -> Iterator[pb.Chunk]:
        with self._serving(context):
            points = self._chosen(query)
            answers = np.zeros((len(points), 1 + query.dimension))
            for y, answer in zip(points, answers):
                cell, coefficients = self._library.evaluate(y, query.dimension)
                answer[0] = cell
                if 0 <= cell < len(self._cells):  # the harness reports one that is not
                    size = min(query.dimension, len(self._cells[cell].basis))
                    if np.shape(coefficients) != (size,):
                        raise ValueError(f"evaluate gave coefficients of shape {np.shape(coefficients)}; return shape ({size},)")
                    answer[1:1 + size] = coefficients
            return transport.chunks(answers)

    def _repeat(self, request: pb.RepeatRequest, context: grpc.ServicerContext) -> pb.Empty:
        with self._serving(context):
            evaluate, dimension = self._library.evaluate, request.dimension
            for _ in range(request.loops):
                for y in self._points:
                    evaluate(y, dimension)
            return pb.Empty()

    def _bound(self, query: pb.Query, context: grpc.ServicerContext) -> Iterator[pb.Chunk]:
        with self._serving(context):
            return transport.chunks(self._library.bound(self._chosen(query), query.dimension))
