import dataclasses
import subprocess
import sys
import unittest

import numpy as np
from numpy.testing import assert_allclose

import rombench
from rombench import Expression, online, testing, transport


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

    def test_a_general_problem_is_projected_and_has_no_bound(self):
        rod, y = self.task.problem, [Expression("parameter", index=j) for j in range(3)]
        flow = rombench.sparse.Matrix(np.eye(59, k=1) - np.eye(59, k=-1))
        affine = rombench.Affine([*rod.terms, flow], [*y, Expression("exp", y[:1])], rod.outputs, [Expression("sin", y[2:])])
        task = testing.local_task(Nothing(), dataclasses.replace(rod, terms=[], load=np.empty(0), general=affine), 1e-4, 4)
        points = task.draw(9)
        u = task.truth.snapshots(points)
        assert_allclose((rod.assemble(points[0]) + np.exp(points[0, 0]) * flow) @ u[0], np.sin(points[0, 2]) * rod.load, rtol=1e-9)
        model = rombench.Galerkin(task, u[:4])
        self.assertLess(testing.errors(task, model, points[:4]).max(), 1e-12)
        assert_allclose(model.evaluate_batch(points, 4)[1], [model.evaluate(y, 4)[1] for y in points], rtol=1e-8, atol=1e-14)
        self.assertFalse(online.Online(model, 59).outline().bound)

    def test_an_inherited_batch_is_not_offered_for_another_evaluate(self):
        class Own(rombench.Galerkin):
            def evaluate(self, y, dimension):
                return 0, np.zeros(dimension)

        vectors = self.task.truth.snapshots(self.task.draw(2))
        self.assertEqual([online.Online(kind(self.task, vectors), 59).outline().batch for kind in (rombench.Galerkin, Own)], [True, False])

    def test_galerkin_has_no_bound_where_it_has_no_answer(self):
        class Partial(rombench.Galerkin):
            def evaluate(self, y, dimension):
                return (0, np.full(dimension, np.nan)) if y[0] > 2 else super().evaluate(y, dimension)

        model = Partial(self.task, self.task.truth.snapshots(self.task.draw(2)))
        points = np.array([[1.5, 1, 3], [2.5, 1, 3]])
        self.assertEqual(np.isposinf(model.bound(points, 2)).tolist(), [False, True])
        answers = online.Online(model, 59).answers(points, 2, batch=False)
        self.assertEqual(np.isnan(answers).tolist(), [[False, False, False], [False, True, True]])

    def test_only_what_depends_on_i_is_complex(self):
        y, points = Expression("parameter"), np.array([[4.0], [-4.0]])
        root = Expression("sqrt", [Expression("*", [y, Expression("*", [Expression("i"), Expression("i")])])])
        assert_allclose([root(points), Expression("im", [root])(points)], [[0, 2], [2, 0]], atol=1e-15)
        with np.errstate(invalid="ignore"):
            assert_allclose(Expression("sqrt", [y])(points), [2, np.nan])

    def test_the_seed_chooses_the_draws(self):
        first, again, other = (testing.local_task(Nothing(), testing.rod(), 1, 1, training_seed=s).draw(1).tolist() for s in (1, 1, 2))
        self.assertTrue(first == again != other)

    def test_star_stays_the_matrix_product_without_csr_matrix(self):
        subprocess.run([sys.executable, "-c", """if True:
            import numpy as np, scipy.sparse, scipy.sparse.linalg, scipy.io
            del scipy.sparse.csr_matrix
            from rombench import testing
            a = testing.rod().assemble(np.array([1.0, 2, 3]))
            full, v = a.toarray(), np.arange(59.0)
            for got, want in ((a * v, full @ v), (v * a, v @ full), (a.T * v, v @ full), ((2 * a * 3 + a) * v, 7 * full @ v),
                              ((a * a).toarray(), full @ full), (a**2 * v, full @ full @ v), (a.tocsc() * full, full @ full)):
                np.testing.assert_allclose(got, want, atol=1e-6)
            """], check=True)

    def test_log_scale(self):
        box = rombench.Box(np.array([1e-4, -1]), np.array([1.0, 3]))
        domain = rombench.Domain(box, np.array([True, False]), np.ones(2), box)
        assert_allclose(domain.from_unit(np.array([0.5, 0.5])), [1e-2, 1])
        assert_allclose(domain.to_unit(np.array([[1e-3, 2]])), [[0.25, 0.75]])

    def test_a_large_strided_array_survives_transport(self):
        array = np.arange(700_000.0).reshape(700, 1000).T
        np.testing.assert_array_equal(transport.numbers(transport.chunks(array)), array.reshape(-1))
