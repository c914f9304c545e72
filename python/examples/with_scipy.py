"""Optimizes a case with SciPy's SLSQP.

python with_scipy.py CASE.toml [LAUNCHER...]
"""

import sys
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

import camber

Vector = NDArray[np.float64]


def optimize(session: camber.Session) -> Vector:
    # SLSQP starts from a unit Hessian, so it works in typical steps of the variables, and with an objective of unit slope.
    step = np.array(session.step)
    first = session.gradient(session.start)
    unit = float(np.linalg.norm(first.objective * step))

    @lru_cache(maxsize=1)
    def values(*z: float) -> tuple[float, Vector]:
        try:
            found = session.evaluate(z * step)
        except camber.NotConverged:  # a large value makes the line search step back
            return 1e3, np.zeros(len(session.constraints))
        return found.objective / unit, np.array(found.constraints)

    @lru_cache(maxsize=1)
    def slopes(*z: float) -> tuple[Vector, Vector]:
        found = session.gradient(z * step)
        return found.objective * step / unit, np.reshape(found.constraints, (-1, len(step))) * step

    def constraints(kind: str, rows: slice) -> dict[str, object]:
        return {"type": kind, "fun": lambda z: values(*z)[1][rows], "jac": lambda z: slopes(*z)[1][rows]}

    best = minimize(
        lambda z: values(*z)[0],
        session.start / step,
        jac=lambda z: slopes(*z)[0],
        method="SLSQP",
        bounds=list(zip(session.lower / step, session.upper / step)),
        constraints=[constraints("eq", slice(session.equalities)), constraints("ineq", slice(session.equalities, None))],
        options={"ftol": 1e-7 / unit, "maxiter": 200},
    )
    if not best.success:
        raise RuntimeError(best.message)
    return best.x * step


if __name__ == "__main__":
    with camber.Session(sys.argv[1], launcher=sys.argv[2:]) as opened:
        x = optimize(opened)
        print("objective", opened.evaluate(x).objective)
        print(opened.write(x, "out/scipy").summary, end="")
