"""Two strategies that learn by PyTorch, from snapshots alone: POD-NN, and an autoencoder on POD coefficients.

Both map the parameters, with the time if there is one, to a few numbers. For POD-NN those are the coefficients of
the POD modes. For the autoencoder they are latent coordinates, from which a second network gets the coefficients.
"""

from collections.abc import Callable, Sequence
from typing import BinaryIO

import numpy as np
import torch
from torch import Tensor, nn

import rombench
from rombench import Array, Option

Arrays = dict[str, Array]
"""All that a trained model consists of: its modes, and the weights and biases of its networks."""

BATCH = 256


def network(inputs: int, width: int, outputs: int) -> nn.Sequential:
    return nn.Sequential(nn.Linear(inputs, width), nn.Tanh(), nn.Linear(width, width), nn.Tanh(), nn.Linear(width, outputs))


def train(networks: Sequence[nn.Module], loss: Callable[[Tensor], Tensor], count: int, steps: int) -> None:
    """Lower the loss of random batches of `count` examples, by Adam with a learning rate that rises and then falls."""
    optimiser = torch.optim.Adam([weights for each in networks for weights in each.parameters()])
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, max_lr=0.02, total_steps=steps)
    for _ in range(steps):
        optimiser.zero_grad()
        loss(torch.randperm(count)[:BATCH]).backward()
        optimiser.step()
        schedule.step()


def misfit(got: Tensor, want: Tensor) -> Tensor:
    return (got - want).square().sum(dim=1).mean()


def to_arrays(name: str, trained: nn.Sequential) -> Arrays:
    return {f"{name}.{key}": value.double().numpy() for key, value in trained.state_dict().items()}


class Layers:
    """A trained network in NumPy, so that a query does not pay for the machinery of training."""

    def __init__(self, name: str, arrays: Arrays) -> None:
        *self._hidden, self._last = [(arrays[f"{name}.{k}.weight"].T, arrays[f"{name}.{k}.bias"]) for k in (0, 2, 4)]
        self.outputs = len(self._last[1])

    def __call__(self, x: Array) -> Array:
        for weights, bias in self._hidden:
            x = np.tanh(x @ weights + bias)
        weights, bias = self._last
        return np.asarray(x @ weights + bias)


def features(setting: rombench.Setting, points: Array) -> Array:
    """Return a row in [-1, 1] for each point. With time there is one for each stored time of each point, and t comes last."""
    unit = setting.domain.to_unit(points)
    if setting.times:
        times = np.array(setting.times) / np.abs(setting.times).max()
        unit = np.column_stack([np.repeat(unit, len(times), axis=0), np.tile(times, len(points))])
    return np.asarray(2 * unit - 1)


def compress(task: rombench.Task, points: Array, most: int) -> tuple[Array, Array]:
    """Return the leading POD modes of the states at the points, and a row of coefficients for each state."""
    states = np.vstack(list(task.dynamics.trajectories(points))) if task.times else task.truth.snapshots(points)
    modes = rombench.streaming_pod(task.problem.inner, [states], keep=max(200, 2 * most))[0][:most]
    return modes, states @ (task.problem.inner @ modes.T)


def learn(task: rombench.Task) -> Arrays:
    torch.manual_seed(int(task.rng.integers(2**32)))  # for the first weights and the batches
    width = task.options.get("width", int)
    steps = task.options.get("steps", int)
    is_linear = task.options.get("model", str) == "pod-nn"
    most = task.options.get("modes", int)
    if is_linear:
        most = task.fixed_dimension or min(most, task.dimension)
    points = task.draw(task.budget(task.options.get("snapshots", int)))
    modes, coefficients = compress(task, points, most)

    # One scale serves all modes, so that the loss is the squared error in the problem's norm.
    mean = coefficients.mean(axis=0)
    scale = coefficients.std(axis=0).max() or 1.0
    x = torch.tensor(features(task, points), dtype=torch.float32)
    c = torch.tensor((coefficients - mean) / scale, dtype=torch.float32)
    arrays = {"modes": scale * modes, "mean": mean / scale}
    if is_linear:
        regressor = network(x.shape[1], width, len(modes))
        train([regressor], lambda batch: misfit(regressor(x[batch]), c[batch]), len(x), steps)
        return arrays | to_arrays("regressor", regressor)

    latent = task.fixed_dimension or min(x.shape[1] + 1, task.dimension)
    regressor = network(x.shape[1], width, latent)
    encoder = network(len(modes), width, latent)
    decoder = network(latent, width, len(modes))

    def loss(batch: Tensor) -> Tensor:
        """The states are to come back both from their own codes and from the regressor's, and the two are to agree."""
        code = encoder(c[batch])
        guess = regressor(x[batch])
        return misfit(decoder(code), c[batch]) + misfit(decoder(guess), c[batch]) + misfit(guess, code)

    train([regressor, encoder, decoder], loss, len(x), steps)
    return arrays | to_arrays("regressor", regressor) | to_arrays("decoder", decoder)


class Trained(rombench.Saver):
    """What the two models share. Each is made of its arrays alone, so one that is loaded is the one that was built."""

    def __init__(self, setting: rombench.Setting, arrays: Arrays) -> None:
        self._setting = setting
        self._arrays = arrays
        self._regressor = Layers("regressor", arrays)

    def predict(self, y: Array) -> Array:
        """Return a row for each stored time, or a single one if the problem is steady."""
        return self._regressor(features(self._setting, y[np.newaxis]))

    def save(self, file: BinaryIO) -> None:
        np.savez(file, **self._arrays)


class PODNN(Trained, rombench.Library):
    def cells(self) -> list[rombench.Cell]:
        return [rombench.Cell(self._arrays["modes"])]

    def evolve(self, y: Array, dimension: int) -> tuple[int, Array]:
        return 0, (self._arrays["mean"] + self.predict(y))[:, :dimension]

    def evaluate(self, y: Array, dimension: int) -> tuple[int, Array]:
        return 0, self.evolve(y, dimension)[1][0]


class Autoencoder(Trained, rombench.Decoder):
    def __init__(self, setting: rombench.Setting, arrays: Arrays) -> None:
        super().__init__(setting, arrays)
        self._decoder = Layers("decoder", arrays)
        self.latent = self._regressor.outputs
        self.stored = sum(array.size for array in arrays.values())

    def evolve(self, y: Array) -> Array:
        return self.predict(y)

    def evaluate(self, y: Array) -> Array:
        return np.asarray(self.predict(y)[0])

    def decode(self, latent: Array) -> Array:
        return np.asarray((self._arrays["mean"] + self._decoder(latent)) @ self._arrays["modes"])


def assemble(task: rombench.Task, arrays: Arrays) -> PODNN | Autoencoder:
    return PODNN(task, arrays) if task.options.get("model", str) == "pod-nn" else Autoencoder(task, arrays)


class Neural(rombench.Strategy, rombench.Loader):
    name = "neural"
    version = "1.0.0"
    summary = "POD-NN, or an autoencoder on POD coefficients, trained by PyTorch"
    needs = rombench.Rung.DATA
    knows_time = True
    one_thread = True  # Training magnifies the rounding of threaded sums.
    options = (
        Option("model", "pod-nn", "the kind of model", choices=("pod-nn", "autoencoder")),
        Option("snapshots", 200, "size of the training set; with time, in trajectories", min=2, max=100_000),
        Option("modes", 40, "POD coefficients that are learnt; for pod-nn the study's dimension overrides it", min=1, max=1000),
        Option("width", 64, "neurons of each hidden layer", min=1, max=10_000),
        Option("steps", 4000, "of Adam", min=10, max=100_000_000),
    )

    def plan(self, setting: rombench.Setting) -> rombench.Plan:
        if setting.training_times < len(setting.times):
            raise rombench.NotApplicable("it takes the time as one more input, so it cannot forecast the times after train_until")
        return rombench.Plan(nested=False)

    def build(self, task: rombench.Task) -> PODNN | Autoencoder:
        return assemble(task, learn(task))

    def load(self, task: rombench.Task, file: BinaryIO) -> PODNN | Autoencoder:
        return assemble(task, dict(np.load(file, allow_pickle=False)))


if __name__ == "__main__":
    rombench.serve(Neural())
