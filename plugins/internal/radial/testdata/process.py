"""Fit scikit-learn's Gaussian process to the JSON on standard input, and print what the tests compare."""

import json
import sys

import numpy as np
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, Matern, WhiteKernel

given = json.load(sys.stdin)
sites = np.array(given["Sites"])
values = np.array(given["Values"]).T
queries = np.array(given["Queries"])
nugget = WhiteKernel(1e-10, "fixed")

free = ConstantKernel(1, (1e-6, 1e9)) * (Matern(np.ones(sites.shape[1]), (1e-2, 1e3), nu=2.5) + nugget)
fitted = GaussianProcessRegressor(free, alpha=0, n_restarts_optimizer=2, random_state=0).fit(sites, values - values.mean(axis=0))
matern = fitted.kernel_.k2.k1

# scikit-learn takes the mean as known. The estimate by generalised least squares follows from a fit to the constant 1.
fixed = GaussianProcessRegressor(matern + nugget, alpha=0, optimizer=None)
weights = fixed.fit(sites, np.ones(len(sites))).alpha_
mean = weights @ values / weights.sum()

json.dump({
    "Lengths": matern.length_scale.tolist(),
    "LogLikelihood": fitted.log_marginal_likelihood_value_,
    "Correlations": matern(queries[:1], sites)[0].tolist(),
    "Predictions": (mean + fixed.fit(sites, values - mean).predict(queries)).tolist(),
}, sys.stdout)
