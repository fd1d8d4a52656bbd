"""A model that is not a linear space: an autoencoder on POD coefficients, with its latent coordinates interpolated in y.

It follows POD-DL-ROM (Fresca and Manzoni, Comput. Methods Appl. Mech. Engrg. 388, 2022), at a size that trains in seconds.
"""

import warnings

import numpy as np
from scipy.interpolate import RBFInterpolator
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPRegressor

import rombench
from rombench import Array, Option

Layer = tuple[Array, Array]


def forward(layers: list[Layer], x: Array) -> Array:
    """Apply layers, each an affine map followed by tanh."""
    for weights, bias in layers:
        x = np.tanh(x @ weights + bias)
    return x


class Model(rombench.Decoder):
    def __init__(self, task: rombench.Task) -> None:
        points = task.draw(task.budget(task.options.get("snapshots", int)))
        snapshots = task.truth.snapshots(points)
        mean = snapshots.mean(axis=0)
        modes = rombench.pod(task.problem.inner, snapshots - mean)[0][:task.options.get("modes", int)]
        coefficients = (snapshots - mean) @ (task.problem.inner @ modes.T)
        scale = coefficients[:, 0].std()  # one for all, so that the loss is the error in the problem's norm

        self.latent = task.fixed_dimension or min(points.shape[1] + 1, task.dimension)
        width = task.options.get("width", int)
        network = MLPRegressor(
            (width, self.latent, width), activation="tanh", solver="lbfgs", alpha=1e-6, tol=1e-12,
            max_iter=task.options.get("iterations", int), random_state=int(task.rng.integers(2**32)))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)  # the iterations are the budget
            network.fit(coefficients / scale, np.squeeze(coefficients / scale))
        *layers, (weights, bias) = zip(network.coefs_, network.intercepts_)

        self._domain = task.domain
        self._interpolant = RBFInterpolator(task.domain.to_unit(points), forward(layers[:2], coefficients / scale), kernel="cubic")
        # The last layer and the modes are both linear.
        self._hidden, self._basis, self._offset = layers[2:], scale * weights @ modes, mean + scale * bias @ modes
        self.stored = self._basis.size + self._offset.size + (self.latent + 1) * width + points.size + len(points) * self.latent

    def evaluate(self, y: Array) -> Array:
        return np.asarray(self.evaluate_batch(y[np.newaxis])[0])

    def evaluate_batch(self, points: Array) -> Array:
        return np.asarray(self._interpolant(self._domain.to_unit(points)))

    def decode(self, latent: Array) -> Array:
        return np.asarray(self._offset + forward(self._hidden, latent) @ self._basis)


class Autoencoder(rombench.Strategy):
    name = "autoencoder"
    version = "1.0.0"
    summary = "an autoencoder on POD coefficients, with interpolated latent coordinates"
    needs = rombench.Rung.DATA
    one_thread = True  # Training magnifies the rounding of threaded sums.
    options = (
        Option("snapshots", 300, "size of the training set", min=10, max=10_000),
        Option("modes", 30, "POD coefficients that the network sees", min=1, max=1000),
        Option("width", 32, "neurons of each hidden layer", min=1, max=1000),
        Option("iterations", 2000, "of L-BFGS", min=1, max=1_000_000),
    )

    def build(self, task: rombench.Task) -> Model:
        return Model(task)


if __name__ == "__main__":
    rombench.serve(Autoencoder())
