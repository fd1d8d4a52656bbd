"""These run the studies that they write, and so need rombench on the PATH."""

import csv
import importlib.util
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose
from scipy import sparse

import rombench

HAS_PYMOR = importlib.util.find_spec("pymor") is not None
if HAS_PYMOR:
    from pymor import basic as pymor
    from pymor.operators.constructions import ConstantOperator

    pymor.set_log_levels({"pymor": "WARNING"})


def expression(text):
    return pymor.ExpressionParameterFunctional(text, {"p": 3, "q": 1})


def identity_model(coefficients):
    """Return a model whose solution is the vector of the coefficients."""
    identity = pymor.NumpyMatrixOperator(np.eye(len(coefficients)))
    loads = [pymor.NumpyMatrixOperator(column[:, np.newaxis]) for column in identity.matrix]
    return pymor.StationaryModel(identity, pymor.LincombOperator(loads, coefficients), output_functional=identity)


@unittest.skipUnless(shutil.which("rombench"), "this test needs rombench on the PATH")
class StudyCase(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def solve(self, study):
        """Return the first few samples, and the outputs there."""
        subprocess.run(["rombench", "truth", study, "--fields", "--out", self.folder / "out"], check=True, stdout=subprocess.DEVNULL)
        with open(self.folder / "out/truth.csv") as file:
            outputs = [float(row["output_1"]) + 1j * float(row.get("output_1_im", 0)) for row in csv.DictReader(file)]
        return np.load(self.folder / "out/fields/1/samples.npy")[:5], outputs[:5]


class ExportTest(StudyCase):
    def test_scipy_matrices(self):
        a, f, c = sparse.diags([-1.2, 2, -0.8], [-1, 0, 1], (30, 30)), np.linspace(1, 2, 30), np.arange(30.0)
        parameters = [rombench.Parameter("mu", 0.1, 10, log=True), rombench.Parameter("w", 1, 2)]
        arguments = self.folder / "study", parameters, [(a, "1/mu"), (sparse.identity(30), "i*w"), (a.T, 0.5)], [(f, "cos(w)")]
        points, outputs = self.solve(rombench.write_study(*arguments, outputs=c, general=True, name='a "name" \\ é'))
        expected = [c @ np.linalg.solve((a / mu + a.T / 2).toarray() + 1j * w * np.eye(30), np.cos(w) * f) for mu, w in points]
        assert_allclose(outputs, expected, rtol=1e-10)
        self.assertRaises(FileExistsError, rombench.write_study, *arguments)

    def test_outputs_with_coefficients(self):
        f, c, d = np.array([1.0, 2, 3]), np.array([1.0, 0, 1]), np.array([0.0, 5, 0])
        study = rombench.write_study(
            self.folder / "study", [rombench.Parameter("mu", 1, 2)], [(sparse.identity(3), "mu")], [(f, 1)],
            outputs=c, output_terms=[(d, "mu^3")])
        points, outputs = self.solve(study)
        assert_allclose(outputs, [4 / mu + 10 * mu**2 for mu, in points], rtol=1e-12)


@unittest.skipUnless(HAS_PYMOR, "this test needs pyMOR")
class PyMORTest(StudyCase):
    ranges = {"p": (0.1, 0.9), "q": (1, 2)}

    def test_the_thermal_block(self):
        problem = pymor.thermal_block_problem((2, 1))
        source = pymor.LincombFunction([problem.rhs], [pymor.ExpressionParameterFunctional("1 + q[0]**2", {"q": 1})])
        model, _ = pymor.discretize_stationary_cg(problem.with_(rhs=source, outputs=[("l2", problem.rhs)]), diameter=1 / 6)
        ranges = {"diffusion": (0.1, 1), "q": (1, 2)}
        points, outputs = self.solve(rombench.write_pymor_study(
            self.folder / "study", model, ranges, log=["diffusion"], product=model.h1_0_semi_product))
        assert_allclose(outputs, [model.output(model.parameters.parse(y)).item() for y in points], rtol=1e-9)

    def test_outputs_that_depend_on_the_parameters(self):
        model = identity_model([expression("q[0]"), expression("p[0]"), 1.0])
        first, second = (pymor.NumpyMatrixOperator(rows) for rows in (np.triu(np.ones((3, 3))), np.arange(9.0).reshape(3, 3)))
        model = model.with_(output_functional=first * expression("sin(p[1])") + second * expression("1j*q[0]") + second)
        points, outputs = self.solve(rombench.write_pymor_study(self.folder / "study", model, self.ranges))
        assert_allclose(outputs, [model.output(model.parameters.parse(y)).flat[0] for y in points], rtol=1e-11)

    def assert_translated(self, coefficients):
        model = identity_model(coefficients)
        points, _ = self.solve(rombench.write_pymor_study(self.folder / "study", model, self.ranges))
        with open(self.folder / "out/truth.csv") as file:
            rows = list(csv.DictReader(file))
        for y, row in zip(points, rows):
            for k, coefficient in enumerate(coefficients, 1):
                got = float(row[f"output_{k}"]) + 1j * float(row.get(f"output_{k}_im", 0))
                want = coefficient(model.parameters.parse(y))
                assert_allclose(got, want, rtol=1e-11, err_msg=getattr(coefficient, "expression", coefficient.name))

    def test_real_expressions_keep_their_values(self):
        functions = "sin cos tan exp exp2 abs sign sinh cosh tanh arcsin arccos arctan arcsinh arctanh".split()
        texts = [f"{name}({sign}p[0])" for name in functions for sign in ("", "-")]
        texts += [f"{name}(q[0])" for name in "log log2 log10 sqrt arccosh".split()]
        texts += [f"{name}(p)" for name in "sum prod min max norm".split()]
        texts += [
            "e**q * pi", "-q[0]**2", "(-q[0])**2", "2**-q[0]**p[1]", "p[0]/p[1]/p[2]", "p[0] - (p[1] - p[2])", "1_000*q[0] + 0x10",
            "sum(p*[1, -2, 3])", "(2*p + q)[1]", "max([p[0], 0.5])", "sum([[p[0], 1], [2, q[0]]]*[1, 3])",
            "sinh(1e-12*q[0])", "tanh(1000*q[0])", "arcsinh(-1e9*q[0])",
        ]
        p = pymor.ProjectionParameterFunctional("p", 3, 2)
        self.assert_translated([expression(text) for text in texts] + [p.conjugate(), 2 - 3 * p * p, -p + expression("q[0]")])

    def test_complex_expressions_keep_their_values(self):
        z = expression("p[0] - 2j*q[0]")
        texts = ["exp(1j*q[0])", "sqrt(-q[0] + 0j)", "arctan(abs(p[0] + 1j))", "norm(p + 1j)", "tanh(p[0] + 1j)"]
        self.assert_translated([z, z.conjugate(), (1 - 1j) * z] + [expression(text) for text in texts])

    def assert_refused(self, message, model, ranges=ranges, **options):
        with self.subTest(message):
            with self.assertRaises(ValueError) as refusal:
                rombench.write_pymor_study(self.folder / "study", model, ranges, **options)
            self.assertIn(message, str(refusal.exception))
            self.assertFalse((self.folder / "study").exists())

    def test_a_coefficient_without_a_formula_is_named(self):
        for text, part in [
            ("1 + (p[0] > 0.5)", '">"'), ("p[0] % 0.3", '"%"'), ("angle([p[0], p[1]])", '"angle"'),
            ("sign(1j*q[0])", '"sign" of a complex number'), ("2*p", "3 values"),
        ]:
            self.assert_refused(f'"{text}" has {part}', identity_model([expression(text)]))
        generic = pymor.GenericParameterFunctional(lambda mu: mu["q"][0], {"q": 1}, name="mine")
        self.assert_refused('"mine" is a GenericParameterFunctional', identity_model([generic]))
        self.assert_refused("10000 characters", identity_model([expression("arcsinh(" * 6 + "q[0]" + ")" * 6)]))
        self.assert_refused("not finite", identity_model([np.inf * expression("q[0]")]))

    def test_a_model_whose_meaning_would_be_lost_is_refused(self):
        class OwnSolver(pymor.StationaryModel):
            def solve(self, mu):
                return 2 * super().solve(mu)

        model = identity_model([expression("q[0]")])
        a, f = model.operator, model.rhs
        one = a.source.ones()
        moving = a * expression("q[0]")
        self.assert_refused("LTIModel is not a StationaryModel", pymor.LTIModel(moving, a, a))
        self.assert_refused("its own solve", OwnSolver(a, f))
        self.assert_refused("is not linear", model.with_(operator=moving + ConstantOperator(one, a.source)))
        self.assert_refused("output functional", model.with_(output_functional=moving + ConstantOperator(one, a.source)))
        self.assert_refused("the product", model, product=moving)
        self.assert_refused("no parameters", identity_model([1.0]))
        self.assert_refused("ranges['q']", model, {"p": (0, 1)})
        self.assert_refused("log names 'k'", model, log=["k"])
