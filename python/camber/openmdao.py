"""Camber as an OpenMDAO component. Only this module needs OpenMDAO."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, MutableMapping, Sequence
from contextlib import contextmanager

import numpy as np
import openmdao.api as om
from numpy.typing import ArrayLike, NDArray

from camber.errors import NotConverged
from camber.session import Session

FORCES = ("cl", "cd", "cm", "root_bending")
OF_THE_CASE = ("objective", "constraints")

Inputs = Mapping[str, NDArray[np.float64]]


class Aerodynamics(om.ExplicitComponent):
    """The flows around a session's design.

    Its inputs are the design `x`, and `mach` and `alpha` with an entry for each operating point; alpha has no effect
    where the case gives the lift. The option `outputs` chooses among cl, cd, cm and root_bending, each by point, and
    the case's own objective and constraints. Each force costs an adjoint. A design that fails raises an AnalysisError.
    """

    def initialize(self) -> None:
        self.options.declare("session", types=Session, recordable=False, desc="stays open while the component is in use")
        self.options.declare("outputs", default=("cl", "cd", "cm"), types=(list, tuple), check_valid=_check_outputs)

    def setup(self) -> None:
        session: Session = self.options["session"]
        self.add_input("x", val=np.array(session.start))
        self.add_input("mach", val=np.array(session.mach))
        self.add_input("alpha", val=np.nan_to_num(session.alpha), units="deg")
        sizes = {"objective": 1, "constraints": len(session.constraints)}
        for name in self.options["outputs"]:
            self.add_output(name, shape=sizes.get(name, len(session.mach)))
        self.declare_partials("*", "*")

    def compute(self, inputs: Inputs, outputs: MutableMapping[str, ArrayLike]) -> None:
        with _failure_as_analysis_error():
            values = self.options["session"].evaluate(inputs["x"], mach=inputs["mach"], alpha=inputs["alpha"])
        for name in self.options["outputs"]:
            outputs[name] = [getattr(point, name) for point in values.points] if name in FORCES else getattr(values, name)

    def compute_partials(self, inputs: Inputs, partials: MutableMapping[tuple[str, str], ArrayLike]) -> None:
        session: Session = self.options["session"]
        x, mach, alpha = inputs["x"], inputs["mach"], inputs["alpha"]
        forces = [name for name in self.options["outputs"] if name in FORCES]
        others = [name for name in self.options["outputs"] if name in OF_THE_CASE]
        with _failure_as_analysis_error():
            points = session.outputs(x, forces, mach=mach, alpha=alpha) if forces else []
            gradients = session.gradient(x, mach=mach, alpha=alpha) if others else None
        for name in forces:
            partials[name, "x"] = [point[name].gradient for point in points]
            partials[name, "mach"] = np.diag([point[name].by_mach for point in points])
            partials[name, "alpha"] = np.diag([point[name].by_alpha for point in points])
        if gradients is not None:
            for name in others:
                for by, slopes in (("x", gradients), ("mach", gradients.by_mach), ("alpha", gradients.by_alpha)):
                    partials[name, by] = np.reshape(getattr(slopes, name), (-1, len(inputs[by])))


def _check_outputs(option: str, names: Sequence[str]) -> None:
    for name in names:
        if name not in FORCES + OF_THE_CASE:
            raise ValueError(f"{option} must be among {FORCES + OF_THE_CASE}, not {name!r}")


@contextmanager
def _failure_as_analysis_error() -> Iterator[None]:
    try:
        yield
    except NotConverged as failure:
        raise om.AnalysisError(str(failure)) from failure
