import unittest

import numpy as np
from numpy.testing import assert_allclose

import rombench
from rombench import testing, transport


class Nothing(rombench.Strategy):
    def build(self, task):
        raise NotImplementedError


class SDKTest(unittest.TestCase):
    def setUp(self):
        self.task = testing.local_task(Nothing(), testing.rod(), 1e-4, 3)
        self.inner = self.task.problem.inner

    def test_the_rod_has_the_known_solution(self):
        x = np.arange(1, 60) / 60
        assert_allclose(self.task.truth.snapshots(np.full((1, 3), 2.0))[0], x * (1 - x) / 4, rtol=1e-11)

    def test_pod_and_gram_schmidt_reveal_the_rank(self):
        # On each third u' is a combination of 1 and x, and the whole integrates to zero: rank 5.
        snapshots = self.task.truth.snapshots(self.task.draw(30))
        modes, singular = rombench.pod(self.inner, snapshots)
        for basis in modes, rombench.orthonormalize(self.inner, snapshots):
            assert_allclose(basis @ self.inner @ basis.T, np.eye(5), atol=1e-12)
        assert_allclose(np.linalg.norm(singular), np.linalg.norm(self.task.problem.norms(snapshots)))

    def test_galerkin_reproduces_its_snapshots_and_bounds_its_error(self):
        points = self.task.draw(20)
        model = rombench.Galerkin(self.task, self.task.truth.snapshots(points[:3]))
        errors = testing.errors(self.task, model, points)
        self.assertLess(errors[:3].max(), 1e-13)
        effectivity = model.bound(points[3:], 3) / errors[3:]
        self.assertTrue(1 <= effectivity.min() and effectivity.max() <= 3, effectivity)

    def test_log_scale(self):
        box = rombench.Box(np.array([1e-4, -1]), np.array([1.0, 3]))
        domain = rombench.Domain(box, np.array([True, False]), np.ones(2), box)
        assert_allclose(domain.from_unit(np.array([0.5, 0.5])), [1e-2, 1])
        assert_allclose(domain.to_unit(np.array([[1e-3, 2]])), [[0.25, 0.75]])

    def test_a_large_strided_array_survives_transport(self):
        array = np.arange(700_000.0).reshape(700, 1000).T
        np.testing.assert_array_equal(transport.numbers(transport.chunks(array)), array.reshape(-1))
