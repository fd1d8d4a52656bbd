"""A solver for rombench, which runs it as: python3 solve.py POINTS SOLUTIONS

It solves -u'' + reaction u^3 = exp(-((x - source) / 0.1)^2) on (0, 1), with u = 0 at both ends.
Put your own problem in solve(), and its parameters in study.toml.
"""
import csv
import math
import struct
import sys

NODES = 199


def solve(reaction: float, source: float) -> list[float]:
    """Returns u at the inner nodes, by finite differences and Newton's method."""
    h = 1 / (NODES + 1)
    u = [0.0] * (NODES + 2)
    for _ in range(50):
        # The Jacobian is tridiagonal: eliminate downwards, and substitute upwards.
        pivot, step = [math.inf] * (NODES + 2), [0.0] * (NODES + 2)
        for i in range(1, NODES + 1):
            load = math.exp(-((i * h - source) / 0.1) ** 2) - reaction * u[i] ** 3
            step[i] = h * h * load + u[i - 1] - 2 * u[i] + u[i + 1] + step[i - 1] / pivot[i - 1]
            pivot[i] = 2 + 3 * h * h * reaction * u[i] ** 2 - 1 / pivot[i - 1]
        for i in range(NODES, 0, -1):
            step[i] = (step[i] + step[i + 1]) / pivot[i]
            u[i] += step[i]
        if math.hypot(*step) < 1e-10 * math.hypot(*u):
            return u[1:-1]
    raise RuntimeError("Newton's method did not converge")


def main(points_path: str, solutions_path: str) -> None:
    """Writes a .npy file row by row, so that a crash or a kill does not lose the solutions so far."""
    with open(points_path, newline="") as file:
        points = [{name: float(value) for name, value in row.items()} for row in csv.DictReader(file)]
    with open(solutions_path, "wb") as out:
        for count, point in enumerate(points):
            u = solve(**point)
            if count == 0:
                header = str({"descr": "<f8", "fortran_order": False, "shape": (len(points), len(u))})
                out.write(b"\x93NUMPY\x01\x00\x76\x00" + header.ljust(117).encode() + b"\n")
            out.write(struct.pack(f"<{len(u)}d", *u))
            out.flush()


if __name__ == "__main__":
    main(*sys.argv[1:])
