"""Trades a wing's drag against the weight that its root bending moment costs, by its twist.

python with_openmdao.py [--check]

The lift must carry a fixed load and the wing itself. A loading that falls off toward the tip has more
induced drag than the elliptic one at the same lift, but needs a lighter wing. All forces are coefficients.
"""

import sys
from pathlib import Path

import numpy as np
import openmdao.api as om

import camber
from camber.openmdao import Aerodynamics


def build(session: camber.Session) -> om.Problem:
    problem = om.Problem(reports=False)
    model = problem.model
    model.add_subsystem("aerodynamics", Aerodynamics(session=session, outputs=["cl", "cd", "root_bending"]), promotes=["*"])
    model.add_subsystem("structure", om.ExecComp("weight = 0.12 + 0.25 * root_bending"), promotes=["*"])
    model.add_subsystem("level_flight", om.ExecComp("excess_lift = cl - weight"), promotes=["*"])
    # OpenMDAO's SciPy driver cannot step back from a failed flow, so the bounds, in degrees, keep the angles moderate.
    model.add_design_var("x", lower=-3, upper=1)
    model.add_design_var("alpha", lower=1, upper=4)
    model.add_constraint("excess_lift", equals=0, scaler=10)
    model.add_objective("cd", scaler=1e3)
    problem.driver = om.ScipyOptimizeDriver(optimizer="SLSQP", tol=1e-4, disp=False)
    problem.setup()
    return problem


def worst_derivative(problem: om.Problem) -> float:
    """Returns the largest error of any total derivative against central differences, relative to its length."""
    problem.run_model()
    checks = problem.check_totals(of=["cd", "excess_lift"], wrt=["x", "alpha", "mach"], form="central", step=1e-4, out_stream=None)
    return max(float(np.linalg.norm(c.get("J_rev", c.get("J_fwd")) - c["J_fd"]) / np.linalg.norm(c["J_fd"])) for c in checks.values())


if __name__ == "__main__":
    check = "--check" in sys.argv
    with camber.Session(Path(__file__).with_name("wing.toml"), precise=check) as opened:
        wing = build(opened)
        if check:
            error = worst_derivative(wing)
            print("largest relative error", error)
            sys.exit(0 if error < 1e-5 else 1)
        if not wing.run_driver().success:
            sys.exit("the optimizer did not converge")
        for name in ("x", "alpha", "cl", "cd", "root_bending"):
            print(name, wing.get_val(name))
        print(opened.write(wing.get_val("x"), "out/openmdao", alpha=wing.get_val("alpha")).summary, end="")
