"""Tests the package against the binary that $CAMBER names."""

from __future__ import annotations

import importlib.util
import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
import unittest
import warnings
from pathlib import Path
from unittest import mock

import numpy as np

import camber

PACKAGE = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(PACKAGE / "examples"))

SMALL = {
    "geometry.airfoil": "naca0012",
    "flow.mach": 0.78,
    "flow.cl": 0.3,
    "mesh.elements": 300,
    "solver.order": 1,
    "design": {"variables": 4, "constraints": ["area >= 100%"]},
}
TWO_POINTS = {**{key: value for key, value in SMALL.items() if key != "flow.cl"}, "point": [{"mach": 0.5, "alpha": 2}, {"cl": 0.3}]}

# Open MPI would refuse root, as in a container, and more ranks than cores.
os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1", OMPI_MCA_rmaps_base_oversubscribe="1")


def need(test: unittest.TestCase, is_there: object, what: str) -> None:
    if not is_there:
        (test.fail if os.environ.get("CI") else test.skipTest)(f"{what} is not installed")


def children_of(parent: int) -> list[int]:
    listing = subprocess.run(["ps", "-A", "-o", "pid=,ppid="], capture_output=True, text=True, check=True).stdout
    own = [int(pid) for pid, ppid in map(str.split, listing.splitlines()) if int(ppid) == parent]
    return own + [pid for child in own for pid in children_of(child)]


def is_running(pid: int) -> bool:
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout.strip()
    return state != "" and not state.startswith("Z")


class SessionTest(unittest.TestCase):
    def setUp(self) -> None:
        warnings.simplefilter("ignore", camber.Notice)

    def test_scipy_finds_the_built_in_optimum(self) -> None:
        from with_scipy import optimize

        with camber.Session(overrides=SMALL, ranks=1) as session, tempfile.TemporaryDirectory() as folder:
            x = optimize(session)
            best, own = session.evaluate(x), session.run("optimize").optimum
            assert own is not None
            self.assertLess(best.objective, 0.9 * own.initial_objective)
            self.assertAlmostEqual(best.objective, own.objective, delta=2e-5)
            self.assertGreater(min(best.constraints), -1e-6)
            self.assertAlmostEqual(session.write(x, folder).points[0].cd, best.objective, delta=1e-9)
            self.assertTrue(Path(folder, "optimized.dat").exists())
            self.assertAlmostEqual(session.evaluate(session.start).objective, own.initial_objective, delta=1e-8)

    def test_derivatives_by_mach_and_alpha_match_differences(self) -> None:
        with camber.Session(overrides=TWO_POINTS, ranks=3, precise=True) as session:
            x, step = np.array(session.step) / 10, 1e-5
            self.assertTrue(session.alpha[0] == 2 and math.isnan(session.alpha[1]))
            at = {"mach": np.array([0.55, 0.7]), "alpha": np.array([1.0, 0.0])}
            gradients, outputs = session.gradient(x, **at), session.outputs(x, ["cm"], **at)
            for name, point in (("mach", 0), ("mach", 1), ("alpha", 0)):
                above, below = (session.evaluate(x, **{**at, name: at[name] + sign * step * np.eye(2)[point]}) for sign in (1, -1))
                slope = getattr(gradients, "by_" + name).objective[point]
                self.assertAlmostEqual((above.objective - below.objective) / (2 * step) / slope, 1, delta=1e-5)
                slope = getattr(outputs[point]["cm"], "by_" + name)
                self.assertAlmostEqual((above.points[point].cm - below.points[point].cm) / (2 * step) / slope, 1, delta=1e-5)

    def test_a_session_outlives_bad_requests_and_designs(self) -> None:
        with camber.Session(overrides=SMALL, ranks=1) as session:
            first = session.evaluate(session.start).objective
            with self.assertRaises(camber.NotConverged):
                session.evaluate([-5, 5, -5, 5], mach=0.6)
            for x, mach in (([0], None), ([math.nan] * 4, None), (session.start, -1), (session.start, [0.5, 0.6])):
                with self.assertRaises(camber.InputError):
                    session.evaluate(x, mach=mach)
            with self.assertRaisesRegex(camber.InputError, "lift"):
                session.outputs(session.start, ["lift"])
            self.assertAlmostEqual(session.evaluate(tuple(session.start)).objective, first, delta=1e-9)
        with self.assertRaises(camber.SessionEnded):
            session.evaluate(session.start)

    def test_adapt_gives_error_bars(self) -> None:
        with camber.Session(overrides={**SMALL, "flow.mach": 0.4, "solver.order": 2}, ranks=1) as session:
            point = session.adapt(session.start).points[0]
            self.assertLess(abs(point.cd), point.error_bar["cd"])  # the exact drag is 0
            self.assertLess(point.error_bar["cd"], 1e-4)

    def test_faults_at_the_start_are_named(self) -> None:
        with self.assertRaisesRegex(camber.InputError, "missing.toml"):
            camber.Session("missing.toml")
        with mock.patch.dict(os.environ, CAMBER="no-such-program"), self.assertRaisesRegex(camber.SessionEnded, "no-such-program"):
            camber.Session(overrides=SMALL)

    def test_notices_are_warnings_and_progress_is_told(self) -> None:
        events: list[camber.Event] = []
        uneven = {**TWO_POINTS, "point": [{"alpha": 1}, {"alpha": 2, "weight": 0}]}
        with self.assertWarnsRegex(camber.Notice, "weights"), camber.Session(overrides=uneven, ranks=1, progress=events.append):
            self.assertTrue(any(event.text.startswith("mesh:") for event in events))

    def test_a_launcher_gives_the_same_values(self) -> None:
        need(self, shutil.which("mpirun"), "MPI")
        slopes = []
        for start in ({"ranks": 1}, {"launcher": ["mpirun", "-np", "2"]}, {"launcher": ["mpirun", "-np", "3"]}):
            with camber.Session(overrides=TWO_POINTS, precise=True, **start) as session:
                slopes.append(session.gradient(np.array(session.step) / 10).objective)
        np.testing.assert_allclose(slopes[1:], [slopes[0]] * 2, rtol=1e-6)

    def test_killing_the_script_leaves_no_process(self) -> None:
        need(self, shutil.which("mpirun"), "MPI")
        for launcher in ([], ["mpirun", "-np", "2"]):
            # The adaptation would take hours.
            script = f"""import camber
session = camber.Session(overrides={SMALL}, launcher={launcher})
print(flush=True)
session._process.ask("run", dict(command="adapt", set=session._case["set"] + ["adapt.tolerance=1e-10"]))"""
            with subprocess.Popen([sys.executable, "-c", script], cwd=PACKAGE, stdout=subprocess.PIPE) as python:
                assert python.stdout
                python.stdout.readline()
                time.sleep(0.3)
                started = children_of(python.pid)
                python.kill()
            self.assertGreaterEqual(len(started), 3 if launcher else 1)
            for _ in range(600):
                started = list(filter(is_running, started))
                time.sleep(0.1 if started else 0)
            self.assertEqual(started, [])

    def test_openmdao_totals_match_differences(self) -> None:
        need(self, importlib.util.find_spec("openmdao"), "OpenMDAO")
        import openmdao.api as om

        from camber.openmdao import Aerodynamics

        with camber.Session(overrides=TWO_POINTS, ranks=1, precise=True) as session:
            problem = om.Problem(reports=False)
            problem.model.add_subsystem("flow", Aerodynamics(session=session, outputs=["cd", "objective", "constraints"]), promotes=["*"])
            problem.setup()
            problem.run_model()
            checks = problem.check_totals(
                ["cd", "objective", "constraints"], ["x", "mach", "alpha"], form="central", step=3e-6, out_stream=None
            )
            for names, check in checks.items():
                found = check.get("J_rev", check.get("J_fwd"))
                self.assertLessEqual(np.linalg.norm(found - check["J_fd"]), 1e-5 * np.linalg.norm(found), names)
            problem.set_val("x", [-5, 5, -5, 5])
            with self.assertRaises(om.AnalysisError):
                problem.run_model()
