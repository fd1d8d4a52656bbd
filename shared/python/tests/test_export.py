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


@unittest.skipUnless(shutil.which("rombench"), "this test needs rombench on the PATH")
class ExportTest(unittest.TestCase):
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

    def test_scipy_matrices(self):
        a, f, c = sparse.diags([-1.2, 2, -0.8], [-1, 0, 1], (30, 30)), np.linspace(1, 2, 30), np.arange(30.0)
        parameters = [rombench.Parameter("mu", 0.1, 10, log=True), rombench.Parameter("w", 1, 2)]
        arguments = self.folder / "study", parameters, [(a, "1/mu"), (sparse.identity(30), "i*w"), (a.T, 0.5)], [(f, "cos(w)")]
        points, outputs = self.solve(rombench.write_study(*arguments, outputs=c, general=True, name='a "name" \\ é'))
        expected = [c @ np.linalg.solve((a / mu + a.T / 2).toarray() + 1j * w * np.eye(30), np.cos(w) * f) for mu, w in points]
        assert_allclose(outputs, expected, rtol=1e-10)
        self.assertRaises(FileExistsError, rombench.write_study, *arguments)

    @unittest.skipUnless(importlib.util.find_spec("pymor"), "this test needs pyMOR")
    def test_pymor_model(self):
        from pymor import basic as pymor

        pymor.set_log_levels({"pymor": "WARNING"})
        problem = pymor.thermal_block_problem((2, 1))
        source = pymor.LincombFunction([problem.rhs], [pymor.ExpressionParameterFunctional("1 + q[0]**2", {"q": 1})])
        model, _ = pymor.discretize_stationary_cg(problem.with_(rhs=source, outputs=[("l2", problem.rhs)]), diameter=1 / 6)
        ranges = {"diffusion": (0.1, 1), "q": (1, 2)}
        points, outputs = self.solve(rombench.write_pymor_study(
            self.folder / "study", model, ranges, log=["diffusion"], product=model.h1_0_semi_product))
        assert_allclose(outputs, [model.output(model.parameters.parse(y)).item() for y in points], rtol=1e-9)
