"""A case's design as a function, for an optimizer of your own."""

from __future__ import annotations

import json
import math
import os
import weakref
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import SupportsFloat, Union

from camber import _decode
from camber._decode import Json
from camber._process import Process
from camber.errors import InputError
from camber.results import Event, Gradients, Output, Result, Values

Design = Iterable[SupportsFloat]
ByPoint = Union[None, SupportsFloat, Iterable[SupportsFloat]]
"""One number for all operating points, or one for each. None is for the case's own."""


class Session:
    """Starts Camber, and solves a case at its first design. Use it in a `with` statement, or call `close`.

    `overrides` are like --set: {"flow.mach": 0.7}, or ["flow.mach=0.7"]. The ranks are `ranks` goroutines, one for each
    core by default, or the processes of a `launcher` such as ["mpirun", "-np", "64"]. With `precise`, flows and adjoints
    are converged far enough to be differenced. Each solve starts from the last flows that converged.
    """

    start: list[float]
    lower: list[float]
    upper: list[float]
    step: list[float]
    """A typical change of each variable, to scale it by."""
    constraints: list[str]
    """Their names. The first `equalities` of them must be 0, and the others must not be negative."""
    equalities: int
    mach: list[float]
    alpha: list[float]
    """The case's, at each operating point. It is NaN where the lift is given."""

    def __init__(
        self,
        case: str | os.PathLike[str] | None = None,
        *,
        overrides: Mapping[str, Json] | Sequence[str] = (),
        ranks: int | None = None,
        launcher: Sequence[str] = (),
        precise: bool = False,
        progress: Callable[[Event], None] | None = None,
    ) -> None:
        if ranks is not None and launcher:
            raise InputError("give ranks or a launcher, not both")
        if isinstance(launcher, str) or isinstance(overrides, str):
            raise InputError('launcher and overrides are lists, such as ["mpirun", "-np", "4"] and ["flow.mach=0.7"]')
        self.precise = precise
        self._case = {"case": os.path.abspath(case) if case is not None else "", "set": _settings(overrides)}
        self._process = Process(launcher, [] if ranks is None else ["--ranks", str(ranks)], progress)
        self._close = weakref.finalize(self, self._process.close)
        try:
            problem = _decode.table(self._process.ask("open", self._case))
        except BaseException:
            self.close()
            raise
        self.start, self.step, self.mach, self.alpha = (_decode.numbers(problem[name]) for name in ("start", "step", "mach", "alpha"))
        self.lower, self.upper = _decode.numbers(problem["lower"], -math.inf), _decode.numbers(problem["upper"], math.inf)
        self.constraints = [str(name) for name in _decode.items(problem["constraints"])]
        self.equalities = int(_decode.number(problem["equalities"]))

    def __enter__(self) -> Session:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Ends the binary, and waits for it."""
        self._close()

    def evaluate(self, x: Design, *, mach: ByPoint = None, alpha: ByPoint = None) -> Values:
        """Solves the flows. Raises NotConverged if the design has none."""
        return _decode.values(self._process.ask("evaluate", self._at(x, mach, alpha)))

    def gradient(self, x: Design, *, mach: ByPoint = None, alpha: ByPoint = None) -> Gradients:
        """Solves the adjoints, and first the flows if the design is new. At a point with a given lift, that stays constant."""
        return _decode.gradients(self._process.ask("gradient", self._at(x, mach, alpha)))

    def outputs(self, x: Design, formulas: Sequence[str], *, mach: ByPoint = None, alpha: ByPoint = None) -> list[dict[str, Output]]:
        """Returns, for each operating point, some formulas in the forces such as "cl" or "root_bending", with their derivatives."""
        wanted = [formulas] if isinstance(formulas, str) else list(formulas)
        reply = _decode.table(self._process.ask("outputs", {**self._at(x, mach, alpha), "outputs": wanted}))
        return [{name: _decode.output(own) for name, own in _decode.table(point).items()} for point in _decode.items(reply["points"])]

    def adapt(self, x: Design, *, mach: ByPoint = None, alpha: ByPoint = None) -> Values:
        """Makes new meshes for a design, and returns its values with error bars. Later designs use those meshes too."""
        return _decode.values(self._process.ask("adapt", self._at(x, mach, alpha)))

    def write(self, x: Design, folder: str | os.PathLike[str], *, mach: ByPoint = None, alpha: ByPoint = None) -> Result:
        """Writes a design's shape, flows and report into a folder."""
        return _decode.result(self._process.ask("write", {**self._at(x, mach, alpha), "folder": os.path.abspath(folder)}))

    def run(self, command: str, folder: str | os.PathLike[str] | None = None, *, resume: bool = False) -> Result:
        """Does one of Camber's own commands on the case, such as "solve" or "optimize". Without a folder it writes nothing."""
        where = os.path.abspath(folder) if folder is not None else ""
        return _decode.result(self._process.ask("run", {**self._case, "command": command, "folder": where, "resume": resume}))

    def _at(self, x: Design, mach: ByPoint, alpha: ByPoint) -> dict[str, Json]:
        return {"x": _numbers(x), "mach": self._by_point(mach), "alpha": self._by_point(alpha), "precise": self.precise}

    def _by_point(self, given: ByPoint) -> Json:
        if given is None:
            return None
        return _numbers(given if isinstance(given, Iterable) else [given] * len(self.mach))


def _numbers(given: Iterable[SupportsFloat]) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in map(float, given)]


def _settings(overrides: Mapping[str, Json] | Sequence[str]) -> list[str]:
    if isinstance(overrides, Mapping):
        return [f"{key}={_toml(value)}" for key, value in overrides.items()]
    return list(overrides)


def _toml(value: Json) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{json.dumps(key)} = {_toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, Iterable) and not isinstance(value, str):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False, default=lambda other: os.fspath(other) if isinstance(other, os.PathLike) else float(other))
