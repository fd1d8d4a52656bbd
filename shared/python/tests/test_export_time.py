"""These run the studies with time that they write, and so need rombench on the PATH."""

import csv
import subprocess
import unittest

import numpy as np
from numpy.testing import assert_allclose
from scipy import sparse

import rombench
from test_export import HAS_PYMOR, StudyCase

if HAS_PYMOR:
    from pymor import basic as pymor
    from pymor.algorithms import timestepping


class SeriesCase(StudyCase):
    def series(self, study):
        """Return the first few samples, and for each the rows (time, first output)."""
        study.write_text("samples.count = 10\n" + study.read_text())
        out = study.parent / "out"
        subprocess.run(["rombench", "truth", study, "--fields", "--out", out], check=True, stdout=subprocess.DEVNULL)
        with open(out / "series.csv") as file:
            rows = [(float(row["time"]), float(row["output_1"])) for row in csv.DictReader(file)]
        return np.load(out / "fields/1/samples.npy")[:3], np.reshape(rows, (10, -1, 2))[:3]


class ExportTest(SeriesCase):
    def test_the_keys_of_time(self):
        # The trapezoidal rule is exact for the solution 1 + 2t + k t^2 of 3u'' + u' + u = f.
        one = sparse.identity(1)
        study = rombench.write_study(
            self.folder / "study", [rombench.Parameter("k", 1, 2)], [(one, 1)], [([1.0], "6*k + 3 + 2*(k + 1)*t + k*t^2")],
            outputs=[1.0], time=rombench.Time(2, 8, every=2, theta=0.5), acceleration=[(one, 3)], rate=[(one, 1)],
            initial=[([1.0], 1)], initial_rate=[([1.0], 2)], train_until=1)
        for (k,), series in zip(*self.series(study)):
            assert_allclose(series, [(t, 1 + 2 * t + k * t**2) for t in (0.5, 1, 1.5, 2)], rtol=1e-12)

    def test_a_derivative_needs_time(self):
        terms = [(sparse.identity(1), 1)]
        arguments = self.folder / "study", [], terms, []
        self.assertRaisesRegex(ValueError, "need time", rombench.write_study, *arguments, rate=terms)
        self.assertRaisesRegex(ValueError, "theta = 0.7", rombench.write_study, *arguments, time=rombench.Time(1, 2, theta=0.7))
        self.assertFalse((self.folder / "study").exists())


@unittest.skipUnless(HAS_PYMOR, "this test needs pyMOR")
class PyMORTest(SeriesCase):
    ranges = {"diffusion": (0.1, 1)}

    def setUp(self):
        super().setUp()
        block = pymor.thermal_block_problem((2, 1))
        bump = pymor.ExpressionFunction("x[0]*(1 - x[0])*x[1]*(1 - x[1])", 2)
        problem = pymor.InstationaryProblem(block.with_(outputs=[("l2", block.rhs)]), bump, T=0.3)
        self.model, _ = pymor.discretize_instationary_cg(problem, diameter=1 / 4, nt=12)
        self.pulse = pymor.ExpressionParameterFunctional("1 + sin(9*t[0])", {"t": 1})

    def assert_same_outputs(self, name, model):
        points, series = self.series(rombench.write_pymor_study(self.folder / name, model, self.ranges, product=model.h1_product))
        for y, rows in zip(points, series):
            mu = model.parameters.parse(y)
            states = model.solve(mu)[1:]
            assert_allclose(rows[:, 0], np.linspace(0, 0.3, len(states) + 1)[1:], rtol=1e-12)
            outputs = [model.output_functional.apply(u, mu=mu.at_time(t)).to_numpy().item() for u, t in zip(states, rows[:, 0])]
            assert_allclose(rows[:, 1], outputs, rtol=1e-9)

    def test_implicit_euler_with_everything_moving(self):
        model = self.model
        self.assert_same_outputs("euler", model.with_(
            operator=model.operator * self.pulse, rhs=model.rhs * self.pulse, output_functional=model.output_functional * self.pulse,
            initial_data=model.initial_data * pymor.ProjectionParameterFunctional("diffusion", 2, 1), num_values=5))

    def test_the_midpoint_rule(self):
        stepper = timestepping.ImplicitMidpointTimeStepper(6)
        self.assert_same_outputs("midpoint", self.model.with_(time_stepper=stepper))
        self.assert_same_outputs("bare", self.model.with_(time_stepper=stepper, mass=None, rhs=None))

    def test_a_model_whose_meaning_would_be_lost_is_refused(self):
        model = self.model
        midpoint = model.with_(time_stepper=timestepping.ImplicitMidpointTimeStepper(6))
        singular = pymor.NumpyMatrixOperator(sparse.diags(np.arange(float(model.order))).tocsc())
        for message, refused in {
            "ExplicitEulerTimeStepper": model.with_(time_stepper=timestepping.ExplicitEulerTimeStepper(6)),
            "right-hand side depends on t": midpoint.with_(rhs=model.rhs * self.pulse),
            "operator depends on t": midpoint.with_(operator=model.operator * self.pulse),
            "row of zeros": midpoint.with_(mass=singular),
            "num_values = 6": model.with_(num_values=6),
            "has an input": model.with_(rhs=model.rhs * pymor.ProjectionParameterFunctional("input")),
            "pass train_until": model.with_(operator=model.mass),
        }.items():
            self.assertRaisesRegex(ValueError, message, rombench.write_pymor_study, self.folder / "study", refused, self.ranges)
            self.assertFalse((self.folder / "study").exists())
