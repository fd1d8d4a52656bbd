"""These play the harness to a plugin process, and so can make calls that a small study never makes."""

import os
import subprocess
import sys
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import grpc
import numpy as np
from numpy.testing import assert_array_equal

import rombench
from rombench import rombench_pb2 as pb
from rombench import training, transport

PLUGIN = """
import signal
import numpy as np
import rombench

def needs_the_main_thread():
    signal.signal(signal.SIGUSR1, signal.SIG_IGN)

class Network(rombench.Decoder, rombench.Saver):
    latent = 1
    stored = 1

    def evaluate(self, y):
        return np.where(y > 0.9, np.nan, y)

    def decode(self, latent):
        needs_the_main_thread()
        if not np.isfinite(latent).all() or latent[0] < 0:
            raise ValueError("the network refuses its input")
        return np.where(latent > 0.8, np.inf, latent)

    def evaluate_batch(self, points):
        needs_the_main_thread()
        return self.evaluate(points)

    def save(self, file):
        file.write(self.note.encode())

class Strategy(rombench.Strategy, rombench.Loader):
    def load(self, task, file):
        model = Network()
        model.note = f"{file.read().decode()} in dimension {task.dimension}"
        return model

    def plan(self, setting):
        needs_the_main_thread()
        return rombench.Plan(False, len(setting.options.get("text", str)))

    def build(self, task):
        needs_the_main_thread()
        model = Network()
        model.note = repr(task.draw(1).item())
        return model

rombench.serve(Strategy())
"""

DOMAIN = pb.Domain(lo=[0], hi=[1], log=[False])
SEED = 7


class ServerTest(unittest.TestCase):
    """The problem has one parameter and one unknown, and the harness is one from before the service Training."""

    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        identity = np.array([0, 0, 1, 0], dtype="<i4").tobytes() + np.ones(1).tobytes()
        operators = grpc.unary_stream_rpc_method_handler(lambda *_: iter([pb.Chunk(data=identity).SerializeToString()]))
        truth = grpc.server(ThreadPoolExecutor(1), [grpc.method_handlers_generic_handler("rombench.v1.Truth", {"Operators": operators})])
        socket = os.path.join(scratch.name, "truth")
        truth.add_insecure_port("unix:" + socket)

        environment = os.environ | {
            "ROMBENCH_PLUGIN": "strategy", "PLUGIN_UNIX_SOCKET_DIR": scratch.name, "PYTHONPATH": str(Path(rombench.__file__).parents[1])}
        plugin = subprocess.Popen([sys.executable, "-c", PLUGIN], env=environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        cls.addClassCleanup(plugin.communicate)
        cls.addClassCleanup(plugin.kill)
        cls.channel = grpc.insecure_channel("unix:" + plugin.stdout.readline().decode().split("|")[3])
        cls.addClassCleanup(cls.channel.close)
        truth.start()
        cls.addClassCleanup(truth.stop, None)

        setting = pb.Setting(domain=DOMAIN, rung=pb.RUNG_SNAPSHOTS)
        matrices = [pb.MatrixSize(rows=1, entries=1)]
        cls.call("Load", pb.LoadRequest(setting=setting, seed=SEED, truth_socket=socket, unknowns=1, matrices=matrices))
        cls.built = cls.call("Build", pb.BuildRequest(dimension=1), pb.BuildReply)

    @classmethod
    def call(cls, name, request, reply=pb.Empty, service="Strategy"):
        return reply.FromString(cls.channel.unary_unary(f"/rombench.v1.{service}/{name}")(request.SerializeToString()))

    def numbers(self, name, request):
        stream = self.channel.unary_stream("/rombench.v1." + name, response_deserializer=pb.Chunk.FromString)
        return transport.numbers(stream(request.SerializeToString()))

    def set_points(self, *chunks):
        self.channel.stream_unary("/rombench.v1.Strategy/SetPoints", pb.Chunk.SerializeToString)(iter(chunks))

    def test_an_older_harness_still_gives_the_shared_sequence(self):
        self.assertEqual(float(self.built.note), training.seeded_points(SEED, transport.decode_domain(DOMAIN), 1).item())

    def test_a_saved_model_is_loaded_with_its_task(self):
        self.assertTrue(self.built.saves)
        with tempfile.NamedTemporaryFile() as file:
            self.call("Save", pb.SaveRequest(path=file.name), service="Storage")
            loaded = self.call("Restore", pb.RestoreRequest(path=file.name, dimension=3), pb.BuildReply, "Storage")
        self.assertEqual(loaded.note, self.built.note + " in dimension 3")

    def test_numbers_that_are_not_finite_reach_the_harness(self):
        self.set_points(*transport.chunks(np.array([0.5, 0.85, 0.95])))
        for batch in False, True:
            assert_array_equal(self.numbers("Strategy/Evaluate", pb.Query(dimension=1, batch=batch)), [0, 0.5, 0, 0.85, 0, np.nan])
        latent = np.array([0.5, 0.85, np.nan, np.inf])
        assert_array_equal(self.numbers("Decoder/Decode", pb.DecodeRequest(latent=latent.tobytes())), [0.5, np.inf, np.nan, np.nan])
        for work in pb.RepeatRequest.Work.values():
            self.call("Repeat", pb.RepeatRequest(dimension=1, loops=1, work=work))

    def test_a_fault_at_finite_coordinates_is_still_an_error(self):
        self.set_points(*transport.chunks(np.array([-1.0])))
        with self.assertRaisesRegex(grpc.RpcError, "the network refuses its input"):
            self.call("Repeat", pb.RepeatRequest(dimension=1, loops=1, work=pb.RepeatRequest.WORK_STATES))

    def test_messages_may_pass_four_mebibytes(self):
        size = 5 << 20
        setting = pb.Setting(domain=DOMAIN, options={"text": pb.Value(text="x" * size)})
        self.assertEqual(self.call("Plan", setting, pb.PlanReply).cells, size)

        points = np.linspace(0, 0.5, size // 8)
        self.set_points(pb.Chunk(data=points.tobytes()))
        assert_array_equal(self.numbers("Strategy/Evaluate", pb.Query(dimension=1, batch=True))[1::2], points)

        unanswered = np.full(size // 8, np.nan)
        assert_array_equal(self.numbers("Decoder/Decode", pb.DecodeRequest(latent=unanswered.tobytes())), unanswered)
