"""Serving a strategy to the harness, with go-plugin's handshake."""

import contextlib
import os
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping

import grpc
import numpy as np

from . import rombench_pb2 as pb
from . import transport
from .executor import CallerExecutor
from .online import Online
from .problem import Array, Rung
from .remote import RemoteDynamics, RemoteTruth
from .strategy import Decoder, Library, Loader, NotApplicable, OptionError, Options, Saver, Setting, Strategy, Task, Value
from .training import TrainingSequence

PROTOCOL = 1


def serve(strategy: Strategy) -> None:
    """Run the strategy as a plugin until the harness ends it.

    Nothing may be printed to standard output before the call. Whatever is printed afterwards goes to the row's log.
    The strategy and its models run on the thread that calls serve. If that is the main thread, they can handle signals.
    """
    if os.environ.get("ROMBENCH_PLUGIN") != "strategy":
        sys.exit("This is a rombench plugin. Name it in a study, or try it with: rombench plugin check COMMAND")
    calls = CallerExecutor()
    server = grpc.server(calls, handlers=_Service(strategy).handlers(), options=[transport.ANY_SIZE])
    socket = os.path.join(os.environ["PLUGIN_UNIX_SOCKET_DIR"], "plugin")
    server.add_insecure_port("unix:" + socket)
    server.start()
    print(f"1|{PROTOCOL}|unix|{socket}|grpc", flush=True)
    calls.run()


def _encode(value: Value) -> pb.Value:
    if isinstance(value, bool):
        return pb.Value(flag=value)
    if isinstance(value, int):
        return pb.Value(integer=value)
    return pb.Value(real=value) if isinstance(value, float) else pb.Value(text=value)


def _decode(setting: pb.Setting) -> Setting:
    values = {name: getattr(value, str(value.WhichOneof("kind"))) for name, value in setting.options.items()}
    return Setting(
        Options(values, frozenset(setting.given)),
        transport.decode_domain(setting.domain),
        setting.tolerance,
        rung=Rung(setting.rung),
        relative_tolerance=setting.relative_tolerance,
        max_snapshots=setting.max_snapshots,
        fixed_dimension=setting.fixed_dimension,
        times=tuple(setting.times.stored),
        training_times=setting.times.training,
        has_equation=setting.equation,
        has_pointwise=setting.pointwise,
    )


class _Service:
    """The Strategy, Decoder and Storage services of rombench.proto. Its calls come one at a time."""

    _task: pb.LoadRequest
    _truth: RemoteTruth
    _dynamics: RemoteDynamics | None = None
    _model: Online
    _saver: Saver | None = None
    _grows = False
    _points: Array

    def __init__(self, strategy: Strategy) -> None:
        self._strategy = strategy

    def handlers(self) -> list[grpc.GenericRpcHandler]:
        unary = grpc.unary_unary_rpc_method_handler
        streaming = grpc.unary_stream_rpc_method_handler
        strategy = {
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
        services: dict[str, Mapping[str, tuple[Callable[..., grpc.RpcMethodHandler], object, object]]] = {
            "Strategy": strategy,
            "Decoder": {"Decode": (streaming, self._decode, pb.DecodeRequest)},
            "Storage": {"Save": (unary, self._save, pb.SaveRequest), "Restore": (unary, self._restore, pb.RestoreRequest)},
        }
        return [grpc.method_handlers_generic_handler(f"rombench.v1.{service}", {
            name: kind(method, getattr(request, "FromString"), lambda reply: reply.SerializeToString())
            for name, (kind, method, request) in calls.items()
        }) for service, calls in services.items()]

    @contextlib.contextmanager
    def _serving(self, context: grpc.ServicerContext) -> Iterator[None]:
        """Tie the solves to the call, and turn its exception into a status, with the traceback in the log."""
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
            options = [
                pb.Option(name=o.name, help=o.help, default_value=_encode(o.default), min=o.min, max=o.max, choices=o.choices)
                for o in s.options
            ]
            return pb.Description(
                name=s.name, version=s.version, summary=s.summary, needs=pb.Rung.Name(s.needs), language="python",
                options=options, time=s.knows_time, pointwise=s.knows_pointwise, one_thread=s.one_thread)

    def _plan(self, setting: pb.Setting, context: grpc.ServicerContext) -> pb.PlanReply:
        with self._serving(context):
            try:
                plan = self._strategy.plan(_decode(setting))
            except OptionError as error:
                return pb.PlanReply(refusal=error.reason, refused_option=error.option)
            except NotApplicable as reason:
                return pb.PlanReply(not_applicable=str(reason) or "the strategy does not apply")
            return pb.PlanReply(nested=plan.nested, cells=plan.cells)

    def _load(self, request: pb.LoadRequest, context: grpc.ServicerContext) -> pb.Empty:
        with self._serving(context):
            self._truth = RemoteTruth(request)
            if request.setting.times.stored:
                self._dynamics = RemoteDynamics(request, self._truth)
            self._task = request
            return pb.Empty()

    def _build(self, request: pb.BuildRequest, context: grpc.ServicerContext) -> pb.BuildReply:
        with self._serving(context):
            grows = self._grows
            self._grows = False  # A model whose growth fails must not be grown again.
            if grows:
                return self._adopt(self._model.grown(request.dimension))
            return self._adopt(self._strategy.build(self._new_task(request.dimension)))

    def _new_task(self, dimension: int) -> Task:
        """Return the task, with its random draws at the start."""
        return Task(
            **vars(_decode(self._task.setting)),
            problem=self._truth.problem,
            truth=self._truth,
            dimension=dimension,
            rng=np.random.default_rng(self._task.seed),
            _training=TrainingSequence(self._truth.training_points),
            _dynamics=self._dynamics,
            _equation=self._truth.equation,
        )

    def _adopt(self, model: Library | Decoder) -> pb.BuildReply:
        """Serve a model from now on, and return its outline."""
        self._model = Online(model, self._task.unknowns, tuple(self._task.setting.times.stored))
        self._saver = model if isinstance(model, Saver) and isinstance(self._strategy, Loader) else None
        reply = self._model.outline()
        reply.saves = self._saver is not None
        self._grows = reply.grows
        return reply

    def _save(self, request: pb.SaveRequest, context: grpc.ServicerContext) -> pb.Empty:
        with self._serving(context):
            if self._saver is None:
                raise TypeError("the model cannot be saved")
            with open(request.path, "wb") as file:
                self._saver.save(file)
            return pb.Empty()

    def _restore(self, request: pb.RestoreRequest, context: grpc.ServicerContext) -> pb.BuildReply:
        with self._serving(context):
            if not isinstance(self._strategy, Loader):
                raise TypeError("the strategy cannot load a model")
            with open(request.path, "rb") as file:
                return self._adopt(self._strategy.load(self._new_task(request.dimension), file))

    def _boxes(self, _: pb.Empty, context: grpc.ServicerContext) -> Iterator[pb.Chunk]:
        with self._serving(context):
            return transport.chunks(self._model.corners(len(self._task.setting.domain.lo)))

    def _basis(self, request: pb.BasisRequest, context: grpc.ServicerContext) -> Iterator[pb.Chunk]:
        with self._serving(context):
            vectors = np.asarray(self._model.cells[request.cell].basis[request.first:request.first + request.count])
            if not request.fits_window or self._truth.window is None:
                return transport.chunks(vectors)
            self._truth.window[:vectors.size] = vectors.reshape(-1)
            return iter(())

    def _set_points(self, stream: Iterator[pb.Chunk], context: grpc.ServicerContext) -> pb.Empty:
        with self._serving(context):
            self._points = transport.numbers(stream).reshape(-1, len(self._task.setting.domain.lo))
            self._points.flags.writeable = False
            return pb.Empty()

    def _chosen(self, query: pb.Query) -> Array:
        return self._points[list(query.points)] if query.points else self._points

    def _evaluate(self, query: pb.Query, context: grpc.ServicerContext) -> Iterator[pb.Chunk]:
        with self._serving(context):
            return transport.chunks(self._model.answers(self._chosen(query), query.dimension, query.batch))

    def _repeat(self, request: pb.RepeatRequest, context: grpc.ServicerContext) -> pb.Empty:
        with self._serving(context):
            for _ in range(request.loops):
                self._model.loop(request.work, self._points, request.dimension)
            return pb.Empty()

    def _decode(self, request: pb.DecodeRequest, context: grpc.ServicerContext) -> Iterator[pb.Chunk]:
        with self._serving(context):
            return transport.chunks(self._model.states(np.frombuffer(request.latent, dtype="<f8").copy()))

    def _bound(self, query: pb.Query, context: grpc.ServicerContext) -> Iterator[pb.Chunk]:
        with self._serving(context):
            return transport.chunks(self._model.library.bound(self._chosen(query), query.dimension))
