"""Equations in time, and models that answer for trajectories."""

import unittest

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import rombench
from rombench import rombench_pb2 as pb
from rombench import testing, transport
from rombench.online import Online
from rombench.sparse import Matrix

ONE = rombench.Expression("constant", value=1.0)
Y = rombench.Expression("parameter", index=0)
TIMES = (0.5, 1.0, 1.5)


class Stepper(rombench.Strategy):
    knows_time = True

    def build(self, task):
        raise NotImplementedError


def scalar(coefficient):
    return rombench.Terms([Matrix(np.eye(1))], [coefficient])


class EquationTest(unittest.TestCase):
    def test_each_scheme_converges_at_its_order(self):
        start = rombench.Terms([np.ones(1)], [ONE])
        cases = [({"rate": scalar(ONE)}, np.exp(-1)), ({"acceleration": scalar(ONE), "initial_rate": start}, np.cos(1) + np.sin(1))]
        for parts, exact in cases:
            for theta, order in (1, 1), (0.5, 2):
                equations = [
                    rombench.Equation(1, rombench.Time(1, steps, steps, theta), stiffness=scalar(Y), initial=start, **parts)
                    for steps in (200, 400)]
                coarse, fine = (abs(e.solve(np.ones(1)).item() - exact) for e in equations)
                self.assertAlmostEqual(np.log2(coarse / fine), order, delta=0.05)

    def test_steps_that_cannot_be_stored_are_refused(self):
        self.assertRaisesRegex(ValueError, "every = 3 does not divide", rombench.Time, 1, 10, 3)
        self.assertRaisesRegex(ValueError, "positive", rombench.Time, -1, 10)

    def test_a_projection_onto_everything_is_exact(self):
        for order in 1, 2:
            task = testing.local_task(Stepper(), testing.rod_in_time(order), 1e-3, 59)
            model = rombench.SteppedGalerkin(task, np.eye(59))
            self.assertLess(testing.errors(task, model, task.draw(2)).max(), 1e-10)

    def test_a_projection_is_nested(self):
        task = testing.local_task(Stepper(), testing.rod_in_time(2), 1e-3, 8)
        modes, _ = rombench.streaming_pod(task.problem.inner, task.dynamics.steps(task.draw(3)))
        y, = task.draw(1)
        large, small = (rombench.SteppedGalerkin(task, modes[:size]).evolve(y, 3)[1] for size in (8, 3))
        assert_allclose(large, small, atol=1e-12)

    def test_trajectories_end_at_train_until(self):
        task = testing.local_task(Stepper(), testing.rod_in_time(train_until=0.5), 1e-3, 8)
        points = task.draw(1)
        (stored,), (steps,) = task.dynamics.trajectories(points), task.dynamics.steps(points)
        self.assertEqual((len(task.times), task.training_times, len(steps)), (20, 10, 21))
        assert_array_equal(stored, task.equation.solve(points[0])[:10])

    def test_a_steady_task_says_what_it_lacks(self):
        task = testing.local_task(Stepper(), testing.rod(), 1e-3, 8)
        self.assertRaisesRegex(ValueError, "steady", lambda: task.dynamics)
        self.assertRaisesRegex(ValueError, "has_equation", lambda: task.equation)


class StreamTest(unittest.TestCase):
    def test_streaming_pod_finds_the_modes_of_all_snapshots(self):
        inner = testing.rod().inner
        rng = np.random.default_rng(1)
        snapshots = (rng.normal(size=(500, 59)) * 0.3 ** np.arange(59)) @ rng.normal(size=(59, 59))
        modes, singular = rombench.streaming_pod(inner, np.array_split(snapshots, 37), keep=16)
        all_modes, all_singular = rombench.pod(inner, snapshots)
        self.assertEqual(len(modes), 16)
        assert_allclose(singular[:8], all_singular[:8], rtol=1e-7)
        assert_allclose(abs(modes[:8] @ inner @ all_modes[:8].T), np.eye(8), atol=1e-6)

    def test_streaming_pod_of_nothing_has_no_modes(self):
        for batches in [], [np.zeros((5, 59))]:
            self.assertEqual(rombench.streaming_pod(testing.rod().inner, batches)[0].shape, (0, 59))

    def test_chunks_may_be_cut_anywhere(self):
        data = np.arange(12.0).tobytes()
        reader = transport.Reader(pb.Chunk(data=data[start:start + 13]) for start in range(0, len(data), 13))
        assert_array_equal([reader.rows(2, 3), reader.rows(2, 3)], np.arange(12.0).reshape(2, 2, 3))
        self.assertRaisesRegex(RuntimeError, "fewer numbers", reader.rows, 1, 1)


class Pointwise(rombench.Library):
    def cells(self):
        early = rombench.Box(np.array([0, 0.5]), np.array([4, 1.0]))
        return [rombench.Cell(np.eye(2)[:1], early), rombench.Cell(np.eye(2), rombench.Box(np.zeros(1), np.full(1, 4.0)))]

    def evaluate(self, y, dimension):
        return (1, y) if y[1] > 1 else (0, y[:1])

    def evaluate_batch(self, points, dimension):
        raise AssertionError


class Whole(rombench.Unsteady, Pointwise):
    def evolve(self, y, dimension):
        return np.array([0, 0, 1]), np.array([[y[0], 0], [y[0], 0], [y[0], 1.5]])


class PointwiseDecoder(rombench.Decoder):
    latent = 2
    stored = 0
    decoded = 0

    def evaluate(self, y):
        return y

    def decode(self, latent):
        self.decoded += 1
        return latent


class WholeDecoder(rombench.Unsteady, PointwiseDecoder):
    def evolve(self, y):
        return np.array([[y[0], t] for t in TIMES])


class OnlineTest(unittest.TestCase):
    points = np.array([[2.0], [3.0]])

    def test_a_library_answers_for_each_stored_time(self):
        for model in Pointwise(), Whole():
            online = Online(model, 2, TIMES)
            assert_array_equal(
                online.answers(self.points, 2, batch=False), [[0, 2, 0], [0, 2, 0], [1, 2, 1.5], [0, 3, 0], [0, 3, 0], [1, 3, 1.5]])
            assert_array_equal(online.corners(1), [[[0, 0.5], [4, 1]], [[0, 0.5], [4, 1.5]]])
            self.assertFalse(online.outline().batch)

    def test_a_decoder_is_timed_to_all_its_states(self):
        for model in PointwiseDecoder(), WholeDecoder():
            online = Online(model, 2, TIMES)
            assert_array_equal(online.answers(self.points, 2, batch=False), [[0, y, t] for y in (2, 3) for t in TIMES])
            online.loop(pb.RepeatRequest.WORK_QUERIES, self.points, 2)
            online.loop(pb.RepeatRequest.WORK_STATES, self.points, 2)
            self.assertEqual(model.decoded, 6)

    def test_a_trajectory_of_the_wrong_shape_is_named(self):
        for answer, message in [
            ((0, np.ones((4, 1))), r"shape \(4, 1\); return a real one of shape \(3, 1\)"),
            ((1, np.ones((3, 1))), r"of shape \(3, 2\)"),
            ((0, np.ones((3, 3))), r"of shape \(3, 2\)"),
            ((np.zeros(2), np.ones((3, 1))), "each of the 3 stored times"),
        ]:
            model = Whole()
            model.evolve = lambda y, dimension: answer
            self.assertRaisesRegex(ValueError, message, Online(model, 2, TIMES).answers, self.points, 2, False)
