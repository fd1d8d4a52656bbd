"""Pointwise terms, and the equations that have them."""

import unittest
from dataclasses import replace

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import rombench
from rombench import Expression, testing
from rombench.derivative import derivative
from rombench.formula import _OPERATIONS, arity
from rombench.online import Online
from rombench.sparse import Matrix

Y = np.array([2.5, 2.0, 1.5])


def number(value):
    return Expression("constant", value=value)


def variable(index):
    return Expression("parameter", index=index)


def of(op, *args):
    return Expression(op, args)


def scalar_term(formula):
    """Return a term of one unknown, which is variable 2 after one parameter and t."""
    one = Matrix(np.eye(1))
    return rombench.Terms(pointwise=[rombench.Pointwise(np.ones(1), [one], [one], [formula])])


class Reducer(rombench.Strategy):
    knows_time = True
    knows_pointwise = True

    def build(self, task):
        raise NotImplementedError


class DerivativeTest(unittest.TestCase):
    def test_every_operation_agrees_with_differences(self):
        x = variable(0)
        real = [of("+", number(1.5), of("*", x, x)), of("exp", x)]
        twisted = [of("+", arg, of("*", of("i"), x)) for arg in real]
        points = np.array([[-0.7], [0.3], [1.6]])
        for op in _OPERATIONS:
            for args in real, twisted, [of("neg", real[0]), twisted[1]], [twisted[0], number(3.0)]:
                if op in ("log", "log10", "sqrt") and args[0].op == "neg":
                    continue
                f = of(op, *args[:arity(op)])
                differences = (f(points + 1e-6) - f(points - 1e-6)) / 2e-6
                assert_allclose(derivative(f, 0)(points), differences, rtol=1e-6, atol=1e-7, equal_nan=False, err_msg=op)

    def test_powers_kinks_and_jumps_have_finite_derivatives(self):
        x = variable(0)
        cases = [(of("^", x, number(2.0)), [-2, 0]), (of("abs", x), [-1, -1]), (of("*", x, of("step", x)), [0, 0])]
        for f, slopes in cases:
            assert_array_equal(derivative(f, 0)(np.array([[-1.0], [0.0]])), slopes)


class TermTest(unittest.TestCase):
    def setUp(self):
        self.term, = testing.nonlinear_rod().equation.pointwise
        self.u = 0.1 * np.random.default_rng(1).random(59)

    def test_values_and_slopes_are_those_of_the_formula(self):
        middle = np.convolve(self.u, [0.5, 0.5])
        x, = self.term.data
        assert_allclose(self.term.values(Y, self.u), [20 * x * np.sinh(5 * middle)])
        assert_allclose(self.term.slopes(Y, self.u), [[100 * x * np.cosh(5 * middle)]])

    def test_the_jacobian_agrees_with_differences(self):
        changes = [(self.term.apply(Y, self.u + h) - self.term.apply(Y, self.u - h)) / 2e-6 for h in 1e-6 * np.eye(59)]
        assert_allclose(self.term.jacobian(Y, self.u).toarray(), np.transpose(changes), atol=1e-8)

    def test_a_rule_adds_up_the_shares_of_its_points(self):
        basis = np.random.default_rng(2).random((3, 59))
        c = np.array([0.1, -0.05, 0.02])
        projected = self.term.project(basis)
        assert_allclose(projected.apply(Y, c), basis @ self.term.apply(Y, c @ basis))
        assert_allclose(projected.restrict([40, 7], [2, 3]).apply(Y, c), [2, 3] @ projected.shares(Y, c)[[40, 7]])
        assert_array_equal(projected.restrict([], []).jacobian(Y, c), np.zeros((3, 3)))

    def test_interpolation_is_exact_in_the_span_of_its_modes(self):
        modes = np.vstack([self.term.values(Y, self.u), np.ones(60)])
        for points in [5, 50], [5, 20, 50]:
            assert_allclose(self.term.interpolate(points, [modes]).apply(Y, self.u), self.term.apply(Y, self.u))

    def test_what_does_not_fit_is_named(self):
        self.assertRaisesRegex(ValueError, "has 1 weights", self.term.restrict, [1, 2], [1.0])
        self.assertRaisesRegex(ValueError, r"\(count, 60\)", self.term.interpolate, [1], [np.ones((60, 1))])
        self.assertRaisesRegex(ValueError, "1 pointwise terms, not 0", testing.nonlinear_rod().equation.with_pointwise, [])


class SolutionTest(unittest.TestCase):
    def test_a_step_that_overshoots_is_shortened(self):
        equation = rombench.Equation(1, stiffness=scalar_term(of("-", of("exp", variable(2)), variable(0))))
        assert_allclose(equation.solve(np.array([1e6])), [np.log(1e6)], rtol=1e-13)

    def test_an_equation_without_a_solution_gives_nan(self):
        equation = rombench.Equation(1, stiffness=scalar_term(of("+", of("cos", variable(2)), variable(0))))
        projected = equation.with_pointwise([equation.pointwise[0].project(np.eye(1))])
        self.assertTrue(np.isnan(projected.solve(np.array([2.0]), guess=np.ones(1))).all())

    def test_each_scheme_converges_at_its_order(self):
        """The equation y u' + u^2 = 0 from u = 1 has the solution 1/(1 + t/y)."""
        u = variable(2)
        for theta, order in (1, 1), (0.5, 2):
            equations = [
                rombench.Equation(
                    1, rombench.Time(1, steps, steps, theta), rate=scalar_term(of("*", variable(0), u)),
                    stiffness=scalar_term(of("*", u, u)), initial=rombench.Terms([np.ones(1)], [number(1.0)]))
                for steps in (10, 20)]
            coarse, fine = (abs(e.solve(np.array([2.0])).item() - 2 / 3) for e in equations)
            self.assertAlmostEqual(np.log2(coarse / fine), order, delta=0.05)

    def test_a_projection_onto_everything_is_exact(self):
        for in_time in False, True:
            task = testing.local_task(Reducer(), testing.nonlinear_rod(in_time), 1e-3, 59)
            model = rombench.SteppedGalerkin(task, np.eye(59))
            self.assertTrue(task.has_pointwise)
            self.assertLess(testing.errors(task, model, task.draw(1)).max(), 1e-9)
            self.assertEqual(Online(model, 59, task.times).outline().points, 60)

    def test_the_nearest_snapshot_chooses_the_root(self):
        task = testing.local_task(Reducer(), testing.rod(elements=2, materials=1), 1e-3, 1)
        task = replace(task, problem=replace(task.problem, inner=Matrix(np.eye(1))))
        equation = rombench.Equation(1, stiffness=scalar_term(of("-", of("*", variable(2), variable(2)), variable(0))))
        starts = np.array([[1.0], [3.0]]), np.array([[1.0], [-np.sqrt(3)]])
        model = rombench.Projected(task, np.eye(1), equation.project(task.problem, np.eye(1)), starts=starts)
        assert_allclose([model.evaluate(np.array([y]), 1)[1] for y in (1.21, 2.56)], [[1.1], [-1.6]])

    def test_a_strategy_that_does_not_know_of_them_has_only_snapshots(self):
        unaware = Reducer()
        unaware.knows_pointwise = False
        task = testing.local_task(unaware, testing.nonlinear_rod(), 1e-3, 8)
        self.assertEqual((task.rung, task.has_equation, task.has_pointwise), (rombench.Rung.SNAPSHOTS, False, False))
        self.assertEqual(task.truth.snapshots(task.draw(2)).shape, (2, 59))
