"""Optimizes a case with pyOptSparse's SLSQP. Any of its other optimizers takes the same problem.

python with_pyoptsparse.py CASE.toml [LAUNCHER...]
"""

import sys

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pyoptsparse import SLSQP, Optimization

import camber

Vector = NDArray[np.float64]


def optimize(session: camber.Session) -> Vector:
    step, count = np.array(session.step), len(session.constraints)
    unit = float(np.linalg.norm(session.gradient(session.start).objective * step))

    def values(design: dict[str, Vector]) -> tuple[dict[str, ArrayLike], bool]:
        try:
            found = session.evaluate(design["x"])
        except camber.NotConverged:  # SNOPT and IPOPT step back at the flag, and SLSQP at the large value
            return {"objective": 1e3 * unit, "constraints": np.zeros(count)}, True
        return {"objective": found.objective, "constraints": np.array(found.constraints)}, False

    def slopes(design: dict[str, Vector], _: object) -> dict[str, dict[str, Vector]]:
        found = session.gradient(design["x"])
        return {"objective": {"x": np.array(found.objective)}, "constraints": {"x": np.array(found.constraints)}}

    problem = Optimization("camber", values)
    problem.addVarGroup("x", len(step), value=session.start, lower=session.lower, upper=session.upper, scale=1 / step)
    problem.addObj("objective", scale=1 / unit)
    if count > 0:
        problem.addConGroup("constraints", count, lower=0, upper=[0 if i < session.equalities else None for i in range(count)])
    best = SLSQP(options={"ACC": 1e-7 / unit, "MAXIT": 200, "IPRINT": -1})(problem, sens=slopes)
    print("SLSQP ended with", best.optInform)
    return best.xStar["x"]


if __name__ == "__main__":
    with camber.Session(sys.argv[1], launcher=sys.argv[2:]) as opened:
        x = optimize(opened)
        print("objective", opened.evaluate(x).objective)
        print(opened.write(x, "out/pyoptsparse").summary, end="")
